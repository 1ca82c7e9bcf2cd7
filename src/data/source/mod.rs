//! Files of every kind, as batches of rows.

mod access;
mod batch;
mod book;
mod book_xml;
mod by_column;
mod cannot_open;
mod file;
#[cfg(feature = "python")]
mod frame;
mod gzip;
mod pandas_index;
mod parallel;
mod parquet;
mod split;
mod text;
mod workbook;
mod worksheet;

pub use access::Access;
pub use batch::Batch;
pub use by_column::SharedFrame;
pub use file::Source;
#[cfg(feature = "python")]
pub use frame::ArrowFrame;
pub use parallel::{LARGE_FILE, in_order};
