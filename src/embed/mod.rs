//! The one way into the engine, for the command line and for other programs.
//!
//! What is exported with `pub` is promised for ever, so it is opaque and shows no type of the
//! folders below. What is `pub(crate)` serves the command line, and may change.

#![warn(missing_docs)]

mod book;
pub(crate) mod comparison;
pub(crate) mod complete;
pub(crate) mod editor;
mod exhibit;
mod finished;
#[cfg(feature = "python")]
mod for_notebooks;
mod format;
#[cfg(feature = "python")]
mod frames;
pub(crate) mod help;
pub(crate) mod hooks;
mod job;
mod layout;
mod memory;
#[cfg(test)]
mod mutation;
mod options;
mod problems;
pub(crate) mod prompt;
mod record;
mod report;
mod review;
mod session;
mod stack;
pub(crate) mod stamp;
pub(crate) mod workbench;
// Only Python can connect to a database, and so write an extract.
#[cfg_attr(not(feature = "python"), allow(dead_code))]
pub(crate) mod warehouse;

pub use exhibit::Exhibit;
pub(crate) use exhibit::export_kind;
pub use format::Format;
#[cfg(feature = "python")]
pub(crate) use frames::Frames;
pub use memory::Memory;
pub use options::Options;
pub(crate) use options::parse_date;
pub use problems::{Diagnostic, Error, Status};
pub(crate) use record::Recorded;
pub use review::Review;
pub use session::Session;
pub(crate) use stack::with_large_stack;

pub use crate::data::{Bytes, Disk, Files};
pub(crate) use crate::data::{real_path, tidy};
pub use crate::diagnostic::Severity;
pub(crate) use crate::report::count;
#[cfg(feature = "python")]
pub(crate) use crate::report::flat::FlatCell;
