//! Data that is small enough to hold whole: wide files, tables and typed grids.

mod by_age;
mod columns;
mod headings;
mod index_first;
mod last_diagonal;
mod layout;
mod matrix;
mod matrix_layout;
mod orientation;
mod outline;
mod pages;
mod reader;
mod rows;
mod series;
mod table;
mod table_dates;
mod table_rows;
mod transposed;
mod wide;

pub use pages::{Page, Sheet};
use reader::SheetReader;

use super::loaded::Loaded;
use super::request::{Request, Target};
use crate::diagnostic::Result;

pub fn read(sheet: &Sheet, request: &Request) -> Result<Loaded> {
    let moved = index_first::index_first(sheet, request);
    let mut reader = SheetReader::new(moved.as_ref().unwrap_or(sheet), request)?;
    let loaded = match request.target {
        Target::Triangle(form, _) => reader.triangles(form),
        Target::Series { .. } => reader.series(),
        Target::SeriesByAge => reader.series_by_age(),
        Target::Table => reader.tables(),
    };
    loaded.map_err(|error| reader.problem(error))
}
