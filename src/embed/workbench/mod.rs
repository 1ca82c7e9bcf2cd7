//! The workbench, without its server. The scripts on the disk are its only state.
//!
//! It runs each version of them once, and keeps the results for the next. A choice is an edit,
//! which is run in memory before anything is written.

mod changes;
mod choice;
mod data_files;
mod editing;
mod effect;
mod figures;
mod overlay;
mod reserves;
mod state;
mod version;

pub use choice::Choice;
pub use editing::Direction;
pub use state::{Refusal, Workbench};

pub use crate::report::html::STYLE_SHEET;
pub use crate::report::workbench::Wanted;
