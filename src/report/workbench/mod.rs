//! The views of the workbench, as pieces of HTML.
//!
//! They are the report's own exhibits. A cell that can be chosen carries its `Action` as JSON, and
//! the page sends that back.

mod assumptions;
mod changes;
mod classes;
mod factors;
mod lines;
mod parts;
mod ultimates;
mod view;

pub use changes::file_diff;
pub use parts::{caution, in_full, problems};
pub use view::{Review, View, Wanted};
