//! Decodes Parquet files into batches of columns.

mod arrow_schema;
mod decoder;
mod dictionary;
mod file;
mod group;
mod schema;
mod shared_bytes;

pub use file::ParquetFile;
