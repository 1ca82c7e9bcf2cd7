//! A book: one review, frozen, for later reviews to read back.

mod cells;
mod currencies;
mod format;
mod freeze;
mod labels;
mod meaning;
mod opened;
mod restore;
mod text;
mod translate;

pub use freeze::{Named, freeze};
pub use opened::Opened;
pub use restore::Reader;
pub use text::{read, write};
