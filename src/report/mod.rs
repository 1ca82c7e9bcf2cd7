//! Results as people and programs read them. `exhibits` lays values out, and `formats`, `html` and
//! `workbook` write them.

pub mod audit;
pub mod charts;
pub mod exhibits;
pub mod export;
pub mod flat;
pub mod formats;
mod formula;
pub mod html;
mod layout;
pub mod omissions;
mod review;
mod wording;
pub mod workbench;
pub mod workbook;
mod year_layout;

pub use layout::{Cell, Exhibit, Heading, RatioMark, Role, Row, Table};
pub use review::Review;
pub use wording::{capitalise, count, failures, signed};
