//! Results as people and programs read them. `exhibits` lays values out, and `formats` writes them.

pub mod exhibits;
pub mod formats;
pub mod formula;
mod layout;

pub use layout::{Cell, Exhibit, Heading, Role, Row, Table};
