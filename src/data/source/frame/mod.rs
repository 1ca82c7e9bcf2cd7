//! Reads a data frame where it lies, from the arrays of an Arrow stream.

mod arrays;
mod codes;
mod contents;
mod group;
mod hash;
mod reader;

pub use reader::ArrowFrame;
