//! How messages name a file and show its rows.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::columns::Meaning;
use super::fault::{CellFault, clipped};
use super::row::Line;
use crate::diagnostic::{Code, Excerpt, Problem};
use crate::reserving::{Form, YearEnd};

/// A file, or one sheet of it.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// What messages call the file, or the data frame that stands in for it.
    pub file: Arc<str>,
    pub sheet: Option<Arc<str>>,
    /// What its figures are, if it says.
    pub form: Option<Form>,
    /// Only a text file has one.
    pub delimiter: Option<u8>,
    /// How many columns lie to the left of the cells read.
    pub columns_skipped: usize,
    /// The row and column of each cell that repeats a merged number. As a label the number holds
    /// for every row, but as a figure it must count only once.
    pub repeated_numbers: Arc<BTreeSet<(u32, usize)>>,
    pub period_columns: Vec<PeriodColumn>,
    /// What labels the rows of a Parquet file or a data frame from pandas.
    pub index: Vec<IndexLevel>,
}

#[derive(Clone, Debug)]
pub enum IndexLevel {
    /// The position of a column. pandas puts it after the others.
    Column(usize),
    /// Evenly spaced numbers, for which pandas stores no column.
    Range { name: String, start: f64, step: f64 },
}

/// A column of years or quarters, for which the file says when the year ends.
#[derive(Clone, Debug)]
pub struct PeriodColumn {
    pub position: usize,
    pub name: String,
    pub year_end: YearEnd,
}

impl PeriodColumn {
    /// From the name and the meaning of every column.
    pub fn among<'a>(columns: impl Iterator<Item = (&'a str, Meaning)>) -> Vec<PeriodColumn> {
        let of_periods = |(position, (name, meaning)): (usize, (&str, Meaning))| match meaning {
            Meaning::Periods(frequency) => Some(PeriodColumn {
                position,
                name: name.into(),
                year_end: frequency.year_end()?,
            }),
            _ => None,
        };
        columns.enumerate().filter_map(of_periods).collect()
    }

    /// Under another year end, the periods' names would stand for other months.
    pub fn check(&self, year_end: YearEnd) -> Result<(), Problem> {
        if self.year_end == year_end {
            return Ok(());
        }
        let (name, month) = (clipped(&self.name), self.year_end.month());
        let message = format!(
            "the years of column \"{name}\" end in month {month}, but those of the declaration \
             end in month {}",
            year_end.month()
        );
        let help = format!("Give `year_end: {month}`, or export the column as dates.");
        Err(Problem::error(Code::BadOption, message).help(help))
    }
}

impl Document {
    pub fn title(&self) -> String {
        match &self.sheet {
            Some(sheet) => format!("{}, sheet \"{sheet}\"", self.file),
            None => self.file.to_string(),
        }
    }

    /// A column's letters, as a spreadsheet shows them.
    pub fn letters(&self, column: usize) -> String {
        let mut letters = String::new();
        let mut left = column + self.columns_skipped + 1;
        while left > 0 {
            letters.insert(0, char::from(b'A' + ((left - 1) % 26) as u8));
            left = (left - 1) / 26;
        }
        letters
    }

    pub fn unreadable(&self, why: &str) -> Problem {
        Problem::error(
            Code::CannotRead,
            format!("cannot read {}: {why}", self.title()),
        )
    }

    /// A fault as a problem that shows its row.
    pub fn problem(&self, fault: &CellFault, line: &Line, header: Option<&Line>) -> Problem {
        let column = fault.location.column as usize;
        let heading = header
            .filter(|header| header.number != line.number)
            .map(|header| header.field(column));
        let heading = match heading.filter(|heading| !heading.is_empty()) {
            Some(heading) => format!("\"{}\"", clipped(&heading.to_string())),
            None => self.letters(column),
        };
        let message = format!(
            "{} (row {}, column {heading} of {})",
            fault.message(line),
            line.number,
            self.title()
        );
        Problem::error(Code::BadCell, message)
            .help(&fault.help)
            .excerpt(self.excerpt(line, column))
    }

    /// The cell and its neighbours.
    pub fn excerpt(&self, line: &Line, column: usize) -> Excerpt {
        let separator = match self.delimiter {
            None | Some(b'\t') => " | ".to_string(),
            Some(delimiter) => char::from(delimiter).to_string(),
        };
        let first = column.saturating_sub(6);
        let end = (column + 5).min(line.cells.len()).max(column + 1);
        let mut text = String::from(if first > 0 { "…" } else { "" });
        let mut cell = 0..0;
        for index in first..end {
            if index > 0 {
                text += &separator;
            }
            let start = text.len();
            let shown = clipped(&line.field(index).to_string());
            if shown.contains(&separator) {
                text += &format!("\"{shown}\"");
            } else {
                text += &shown;
            }
            if index == column {
                cell = start..text.len();
            }
        }
        if end < line.cells.len() {
            text += &format!("{separator}…");
        }
        Excerpt {
            file: self.title(),
            row: line.number.into(),
            text,
            cell,
            label: "here".into(),
        }
    }
}
