//! Where one file keeps the columns of a plan.

use std::collections::BTreeSet;

use super::plan::{Plan, Repeats};
use super::roles::Roles;
use crate::data::cell::{is_only_total, simplified};
use crate::data::document::Document;
use crate::data::fault::Location;
use crate::data::header;
use crate::data::request::ColumnName;
use crate::data::row::{Line, Row, Stored};
use crate::diagnostic::{Code, Problem, Result};

#[derive(Clone, Debug)]
pub struct FileLayout {
    /// The file's number, among those of a glob.
    pub file: u32,
    pub header: Line,
    pub columns: Roles<usize>,
    /// How many cells a row should have, if a delimiter in the wrong place could shift them.
    pub width: Option<usize>,
    /// The columns that play no part, if rows that differ in them are added up.
    pub summed_over: Vec<usize>,
    /// The row and column of each figure that only repeats a merged cell above it.
    repeated_figures: BTreeSet<(u32, usize)>,
}

impl FileLayout {
    /// `head` is the file's first rows.
    pub fn of(plan: &Plan, file: u32, head: &[Line], document: &Document) -> Result<FileLayout> {
        let names: Vec<_> = plan.roles.all().cloned().collect();
        let header = header::find(head, &names, plan.settings.header_row, document)?;
        let header = &if names.iter().any(ColumnName::is_unnamed) {
            header::with_corner(header, head)
        } else {
            header.clone()
        };
        let columns = plan
            .roles
            .try_map(|name| header::column(header, name, document))?;
        refuse_two_meanings(plan, header)?;
        let dates = [
            Some(columns.origin),
            columns.valuation,
            columns.settled,
            columns.occurred,
            columns.inception,
        ];
        for periods in &document.period_columns {
            if dates.contains(&Some(periods.position)) {
                periods.check(plan.settings.year_end)?;
            }
        }
        let is_unused = |column: &usize| !columns.all().any(|used| used == column);
        let summed_over = (0..header.cells.len())
            .filter(|column| plan.adds_up() && is_unused(column))
            .collect();
        let is_figure = |column| columns.value == Some(column) || columns.terms.contains(&column);
        let repeated = document.repeated_numbers.iter().copied();
        let repeated_figures = repeated
            .filter(|&(_, column)| plan.repeats != Repeats::Same && is_figure(column))
            .collect();
        Ok(FileLayout {
            file,
            header: header.clone(),
            columns,
            width: document
                .delimiter
                .map(|_| header::usual_width(head, header)),
            summed_over,
            repeated_figures,
        })
    }

    /// For rows that hold nothing but data, in known places.
    pub fn without_headings(columns: Roles<usize>) -> FileLayout {
        FileLayout {
            file: 0,
            header: Line::default(),
            columns,
            width: None,
            summed_over: Vec::new(),
            repeated_figures: BTreeSet::new(),
        }
    }

    /// The row with any such figures emptied, if it has some.
    #[inline]
    pub fn without_repeated_figures(&self, row: Row) -> Option<Line> {
        self.repeated_figures.first()?;
        let in_row = (row.number, 0)..=(row.number, usize::MAX);
        let mut line = None;
        for &(_, column) in self.repeated_figures.range(in_row) {
            let line = line.get_or_insert_with(|| row.keep());
            *line.cells.get_mut(column)? = Stored::default();
        }
        line
    }

    #[inline(always)]
    pub fn location(&self, row: u32, column: usize) -> Location {
        Location {
            file: self.file,
            row,
            column: column as u32,
        }
    }

    /// The cell that stands for a row's figure.
    #[inline(always)]
    pub fn figure_location(&self, row: u32) -> Location {
        let columns = &self.columns;
        self.location(
            row,
            columns.value.or(columns.claim).unwrap_or(columns.origin),
        )
    }

    /// The column that marks a row as a total of the rows to which it would be added.
    #[inline]
    pub fn total_mark(&self, row: Row) -> Option<usize> {
        let mut columns = self.summed_over.iter().copied();
        columns.find(|&column| is_only_total(row.field(column)))
    }

    /// The heading of a column that seems to hold valuations or ages.
    pub fn likely_valuation_column(&self) -> Option<String> {
        let columns = &self.columns;
        let is_free = |column: usize| {
            column != columns.origin
                && !columns.date_parts.origin.contains(&column)
                && !columns.segments.contains(&column)
        };
        self.header
            .row()
            .filled()
            .filter(|&(column, _)| is_free(column))
            .map(|(_, field)| field.to_string())
            .find(|heading| names_valuations(heading))
    }
}

/// A name in `value` must not be both a number in the script and a column of the file.
fn refuse_two_meanings(plan: &Plan, header: &Line) -> Result<()> {
    let mut names = plan
        .formula
        .iter()
        .flat_map(|formula| &formula.named_numbers);
    let heads_a_column = |name: &str| {
        let headings = header.texts();
        headings
            .iter()
            .any(|heading| simplified(heading) == simplified(name))
    };
    let Some(name) = names.find(|name| heads_a_column(name)) else {
        return Ok(());
    };
    let message = format!("`{name}` is both a number in the script and a column of the file");
    let help = "Put it in quotes for the column, or give the number another name.";
    let problem = Problem::error(Code::BadOption, message).help(help);
    Err(
        match plan.roles.value.as_ref().and_then(|value| value.span) {
            Some(span) => problem.at(span),
            None => problem,
        },
    )
}

pub fn names_valuations(heading: &str) -> bool {
    const STEMS: [&str; 11] = [
        "development",
        "dev",
        "valuation",
        "evaluation",
        "eval",
        "calendar",
        "asat",
        "asof",
        "lag",
        "age",
        "maturity",
    ];
    const ENDINGS: [&str; 9] = [
        "year", "yr", "quarter", "month", "months", "period", "date", "lag", "age",
    ];
    let heading = simplified(heading);
    let stem = ENDINGS
        .iter()
        .find_map(|ending| heading.strip_suffix(ending).filter(|stem| !stem.is_empty()));
    STEMS.contains(&heading.as_str()) || stem.is_some_and(|stem| STEMS.contains(&stem))
}
