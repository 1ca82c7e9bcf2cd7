//! Turns a choice, such as "leave this ratio out", into the smallest edit of a script's text.
//!
//! A `Subject` is a block or an assumption as one class sees it. Its `Home` is where that class's
//! own entries stand. `keys` and `exclusions` decide what to change there, and `text` changes it.

mod action;
mod exclusions;
mod home;
mod keys;
mod subject;
mod text;

pub use action::{Action, FileEdit, edit};
pub use keys::label;
pub use subject::{Subject, classes};
