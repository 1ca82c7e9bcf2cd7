//! Remembers where each figure came from.

use std::sync::Arc;

use super::document::Document;
use super::fault::Location;
use super::loaded::{Address, Place, Places};
use crate::diagnostic::Span;
use crate::reserving::{Age, Period};

/// The rows behind one figure.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    pub count: u32,
    pub first: Location,
}

impl Trace {
    pub fn one(first: Location) -> Trace {
        Trace { count: 1, first }
    }

    pub fn add(&mut self, more: Trace) {
        if self.count == 0 {
            self.first = more.first;
        }
        self.count = self.count.saturating_add(more.count);
    }
}

/// What all the figures of one declaration share.
#[derive(Debug)]
pub enum Provenance {
    Grid(GridSpans),
    Files(FilesRead),
}

/// Where a typed grid is in the script.
#[derive(Clone, Debug)]
pub struct GridSpans {
    /// Row by row.
    pub cells: Vec<Vec<Span>>,
    pub whole: Span,
}

impl GridSpans {
    pub fn row(&self, number: u32) -> &[Span] {
        let row = self.cells.get((number as usize).wrapping_sub(1));
        row.map_or(&[], Vec::as_slice)
    }

    fn place(&self, trace: Trace) -> Place {
        let cell = self.row(trace.first.row).get(trace.first.column as usize);
        let span = cell.filter(|_| trace.count > 0).unwrap_or(&self.whole);
        Place::Typed((*span).into())
    }
}

#[derive(Debug)]
pub struct FilesRead {
    /// The path or pattern that the script gave.
    pub name: Arc<str>,
    /// Each file, with the name of each of its columns.
    pub documents: Vec<(Document, Vec<Arc<str>>)>,
    /// How a figure comes from its rows, in words.
    pub how: Arc<str>,
    /// Whether a figure from one row is that row's cell, unchanged.
    pub verbatim: bool,
}

impl FilesRead {
    fn place(&self, Trace { count, first }: Trace) -> Place {
        match self.documents.get(first.file as usize) {
            Some((document, headings)) if count == 1 && self.verbatim => {
                let column = first.column as usize;
                let heading = headings.get(column).filter(|heading| !heading.is_empty());
                Place::Cell {
                    file: document.file.clone(),
                    sheet: document.sheet.clone(),
                    row: first.row.into(),
                    column: heading
                        .cloned()
                        .unwrap_or_else(|| document.letters(column).into()),
                }
            }
            found => Place::Rows {
                file: match &self.documents[..] {
                    [(only, _)] if only.file.ends_with(&*self.name) => only.file.clone(),
                    _ => self.name.clone(),
                },
                sheet: found.and_then(|(document, _)| document.sheet.clone()),
                count: count.into(),
                how: self.how.clone(),
            },
        }
    }
}

impl Provenance {
    fn place(&self, trace: Trace) -> Place {
        match self {
            Provenance::Grid(spans) => spans.place(trace),
            Provenance::Files(files) => files.place(trace),
        }
    }
}

/// One trace for each figure, row by row. A series has only periods, or only ages.
#[derive(Debug)]
pub struct Traces {
    pub provenance: Arc<Provenance>,
    pub periods: Arc<[Period]>,
    pub ages: Arc<[Age]>,
    pub traces: Vec<Trace>,
}

impl Traces {
    fn find(&self, address: Address) -> Option<Trace> {
        let index = match address {
            Address::Cell(origin, age) => {
                let row = self.periods.binary_search(&origin).ok()?;
                row * self.ages.len() + self.ages.binary_search(&age).ok()?
            }
            Address::Period(period) => self.periods.binary_search(&period).ok()?,
            Address::Age(age) => self.ages.binary_search(&age).ok()?,
            Address::Table { .. } => return None,
        };
        self.traces.get(index).copied()
    }
}

impl Places for Traces {
    fn of(&self, address: Address) -> Place {
        self.provenance
            .place(self.find(address).unwrap_or_default())
    }
}

/// One trace for each row of a table.
#[derive(Debug)]
pub struct TableTraces {
    pub provenance: Arc<Provenance>,
    /// Where each file keeps the table's columns.
    pub positions: Arc<[Vec<usize>]>,
    pub traces: Vec<Trace>,
}

impl TableTraces {
    fn find(&self, address: Address) -> Option<Trace> {
        let Address::Table { row, column } = address else {
            return None;
        };
        let first = self.traces.get(row)?.first;
        let position = *self.positions.get(first.file as usize)?.get(column)?;
        Some(Trace::one(first.in_column(position)))
    }
}

impl Places for TableTraces {
    fn of(&self, address: Address) -> Place {
        self.provenance
            .place(self.find(address).unwrap_or_default())
    }
}
