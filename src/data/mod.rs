//! Readers that turn files and typed grids into triangles, series and tables.
//!
//! A declaration's `Request` goes through these steps, and comes back as `Loaded`:
//!
//! - `pass` reads each file once for all the requests, and `source` turns its bytes into rows;
//! - `columns` gives rows that are stored by column, from Parquet or from memory;
//! - `long` streams files with one figure in each row, and `sheet` holds wide files and tables;
//! - `warehouse` writes queries, and hands `long` the sums that they gave;
//! - `cell` reads the numbers, dates and ages in them;
//! - `axes` and `shape` decide which cells a triangle has.

mod axes;
mod cell;
mod columns;
mod data_files;
mod dated_tables;
mod document;
mod empty_segments;
mod fault;
mod files;
mod filter;
mod final_checks;
mod header;
mod holes;
mod loaded;
mod long;
mod options;
mod packed;
mod parsing;
mod pass;
mod places;
mod replaced;
mod request;
mod row;
mod row_formula;
mod segments;
mod settings;
mod shape;
mod sheet;
mod skipped_rows;
mod source;
#[cfg(test)]
mod tests;
mod versioned_tables;
mod walk;
mod warehouse;

use std::path::Path;

pub use data_files::{DataFile, find, search};
pub use files::{Bytes, Confined, Disk, Files, Logged, real_path, tidy};
pub use loaded::{Address, Cells, Column, Content, Loaded, Part, Place, Places, Table};
pub use long::rates::of as rates_of;
pub use options::{grid_options, options};
use pass::Pass;
pub use replaced::Replaced;
pub use request::{Choice, Filter, OptionSpec, Request, Setting, Takes, Target};
pub use row_formula::{RowFormula, Sign, Term};
use sheet::Sheet;
use source::Access;
#[cfg(feature = "python")]
pub use source::{ArrowFrame, SharedFrame};
pub use walk::{Folders, IN_ANY_CASE, walk};
pub use warehouse::{Answer, Dialect, Pull};

use crate::diagnostic::{Result, Span};

/// One result for each request. Those that agree on sheet, range, delimiter and encoding share one
/// pass.
pub fn read(
    files: &dyn Files,
    folder: &Path,
    path: &str,
    requests: &[Request],
) -> Vec<Result<Loaded>> {
    if requests.iter().any(|request| request.table.is_some()) {
        return warehouse::read(files, folder, path, requests);
    }
    let (data_files, notes) = match data_files::find(files, folder, path) {
        Ok(found) => found,
        Err(problem) => return requests.iter().map(|_| Err(problem.clone())).collect(),
    };
    let mut results = Vec::new();
    let mut groups: Vec<(Access, Vec<usize>)> = Vec::new();
    for (index, request) in requests.iter().enumerate() {
        match Access::of(request) {
            Err(problem) => results.push((index, Err(problem))),
            Ok(access) => match groups.iter_mut().find(|(shared, _)| *shared == access) {
                Some((_, members)) => members.push(index),
                None => groups.push((access, vec![index])),
            },
        }
    }
    for (access, members) in groups {
        let pass = Pass {
            files,
            name: path,
            data_files: &data_files,
            access: &access,
            requests: members.iter().map(|&index| &requests[index]).collect(),
        };
        results.extend(members.into_iter().zip(pass.run()));
    }
    results.sort_by_key(|&(index, _)| index);
    let mut results: Vec<_> = results.into_iter().map(|(_, result)| result).collect();
    for loaded in results.iter_mut().flatten() {
        loaded.warnings.extend(notes.iter().cloned());
    }
    results
}

/// A triangle or a table typed into a script.
pub fn read_grid(rows: &[Vec<(&str, Span)>], span: Span, request: &Request) -> Result<Loaded> {
    sheet::read(&Sheet::typed(rows, span), request)
        .and_then(|loaded| final_checks::check(loaded, request))
        .map_err(|problem| problem.at(span))
}
