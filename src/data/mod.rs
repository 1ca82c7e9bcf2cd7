//! Readers that turn files and typed grids into triangles, series and tables.

mod files;
mod loaded;
mod request;

pub use files::{Disk, Files};
pub use loaded::*;
pub use request::*;
