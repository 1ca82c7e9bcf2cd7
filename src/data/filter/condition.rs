//! A declaration's condition, and the warnings about what it kept.

use std::sync::Arc;

use super::compare::{TestedColumn, compare_text};
use super::test::{Comparison, Test};
use crate::data::cell::{
    DateColumn, is_closed, is_error, is_missing, is_number, is_total, names_a_sum,
};
use crate::data::fault::{Fault, Location};
use crate::data::request::{ColumnName, Request, Setting};
use crate::data::row::{Field, Line, Row};
use crate::data::settings::Settings;
use crate::diagnostic::{Code, Problem, Result};

#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Test,
    /// In the order in which the test numbers them.
    pub columns: Vec<ColumnName>,
    labels: Vec<Label>,
    /// The columns that are tested for a label, and never for an empty cell.
    label_columns: Vec<usize>,
    /// Whether each column is known to hold dates.
    pub holds_dates: Vec<bool>,
}

/// A text that a column's cells are to equal or not, and so one that some row should have.
#[derive(Clone, Debug)]
struct Label {
    column: usize,
    text: Arc<str>,
}

impl Label {
    fn of(comparison: &Comparison) -> Option<Label> {
        let text = comparison.text()?;
        let field = Field::Text(text);
        // A guard against empty cells, errors or totals need not match any row.
        let is_guard = is_missing(field) || is_error(field) || is_total(field);
        (comparison.tests_equality() && !is_guard).then(|| Label {
            column: comparison.column,
            text: text.clone(),
        })
    }
}

/// What the rows have shown of a condition's columns.
#[derive(Clone, Debug, Default)]
pub struct FilterState {
    columns: Vec<TestedColumn>,
    /// Whether some row has had each label.
    labels_met: Vec<bool>,
    /// The first row of figures with no label where one is tested, and which column that is.
    unlabelled: Option<(Location, usize)>,
}

impl Condition {
    pub fn of(request: &Request) -> Result<Option<Condition>> {
        let Some(choice) = request.choice("where") else {
            return Ok(None);
        };
        let Setting::Filter(filter) = &choice.setting else {
            return Err(choice.needs("a condition on columns, such as `Line == \"Motor\"`"));
        };
        let mut names = Vec::new();
        let test = Test::of(filter, &mut names);
        let comparisons = test.comparisons();
        let labels: Vec<Label> = comparisons.iter().copied().filter_map(Label::of).collect();
        let tests_for_empty = |column: usize| {
            comparisons.iter().any(|comparison| {
                comparison.column == column && comparison.text().is_some_and(|text| text.is_empty())
            })
        };
        let label_columns = labels
            .iter()
            .map(|label| label.column)
            .filter(|&column| !tests_for_empty(column))
            .collect();
        let date_columns: Vec<_> = ["origin", "valuation", "period", "settled"]
            .iter()
            .filter_map(|option| request.text(option).ok()?)
            .collect();
        let holds_dates = names
            .iter()
            .map(|name| {
                date_columns
                    .iter()
                    .any(|dates| dates.eq_ignore_ascii_case(name))
            })
            .collect();
        let span = Some(choice.span);
        let columns = names
            .into_iter()
            .map(|name| ColumnName { name, span })
            .collect();
        Ok(Some(Condition {
            test,
            columns,
            labels,
            label_columns,
            holds_dates,
        }))
    }

    /// Each text that some row should have, after the place of its column.
    pub fn labels(&self) -> impl Iterator<Item = (usize, &Arc<str>)> {
        self.labels.iter().map(|label| (label.column, &label.text))
    }

    pub fn compared_with_empty(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&column| self.compares(column, ""))
    }

    /// The state before any row has been tested.
    pub fn start(&self, settings: &Settings) -> FilterState {
        let new_column = |&holds_dates: &bool| TestedColumn::new(settings, holds_dates);
        FilterState {
            columns: self.holds_dates.iter().map(new_column).collect(),
            labels_met: vec![false; self.labels.len()],
            unlabelled: None,
        }
    }

    /// `positions` says where each of the condition's columns is in the row.
    pub fn keeps(
        &self,
        row: Row,
        location: Location,
        positions: &[usize],
        state: &mut FilterState,
    ) -> Result<bool, Fault> {
        // Every row is searched for the labels not yet met, even one whose test is settled before
        // it comes to them.
        for (label, is_met) in self.labels.iter().zip(&mut state.labels_met) {
            if !*is_met {
                *is_met = compare_text(row.field(positions[label.column]), &label.text).is_eq();
            }
        }
        if state.unlabelled.is_none()
            && let Some(column) = self.missing_label(row, positions)
        {
            state.unlabelled = Some((location, column));
        }
        self.test.passes(&mut |comparison| {
            let position = positions[comparison.column];
            let column = &mut state.columns[comparison.column];
            column.compare(
                row.field(position),
                &comparison.setting,
                location.in_column(position),
            )
        })
    }

    /// The column in which a row of figures lacks its label. Merged labels stand at the left of a
    /// sheet, so an empty cell further in is just an empty cell.
    #[inline]
    fn missing_label(&self, row: Row, positions: &[usize]) -> Option<usize> {
        let is_blank_up_to =
            |position: usize| (0..=position).rev().all(|left| row.field(left).is_empty());
        let mut columns = self.label_columns.iter().copied();
        let column = columns.find(|&column| is_blank_up_to(positions[column]))?;
        (row.fields().any(is_number) && !row.fields().any(is_total)).then_some(column)
    }

    /// A misspelt label would keep or drop its rows unseen, and so would one that is merged over
    /// several rows.
    pub fn warnings(&self, state: &FilterState, request: &Request) -> Vec<Problem> {
        let mut warnings = Vec::new();
        if let Some(index) = state.labels_met.iter().position(|&is_met| !is_met) {
            let Label { column, text } = &self.labels[index];
            let name = &self.columns[*column].name;
            let message = format!("no row has \"{text}\" in column \"{name}\"");
            let help = "Check its spelling against the data, or take it out.";
            let warning = Problem::warning(Code::FilterMisses, message).help(help);
            warnings.push(request.at_option("where", warning));
        }
        if let Some((Location { row, .. }, column)) = state.unlabelled {
            let name = &self.columns[column].name;
            let message =
                format!("some rows, such as row {row}, have nothing in column \"{name}\"");
            let help = "If a label is merged or written once for several rows, give it in each. \
                 Otherwise say what becomes of them, by comparing the column with \"\" too.";
            let warning = Problem::warning(Code::FilterBlanks, message).help(help);
            warnings.push(request.at_option("where", warning));
        }
        for (index, (column, tested)) in self.columns.iter().zip(&state.columns).enumerate() {
            let names = |word: &str| self.compares(index, word);
            let warning = tested.missing_words.warning(&column.name, names);
            warnings.extend(warning.map(|warning| request.at_option("where", warning)));
        }
        warnings
    }

    fn compares(&self, column: usize, word: &str) -> bool {
        self.test.comparisons().iter().any(|comparison| {
            let text = comparison.text();
            comparison.column == column && text.is_some_and(|text| text.eq_ignore_ascii_case(word))
        })
    }

    /// Whether it only picks labels out, as `segments` would. Any other condition may be meant to
    /// cut the data off at a date.
    pub fn chooses_by_label(&self) -> bool {
        self.test.comparisons().into_iter().all(|comparison| {
            let is_date = matches!(comparison.setting, Setting::Date(_) | Setting::Period(_));
            comparison.tests_equality() && !is_date
        })
    }

    /// Whether it deals with rows of totals itself.
    pub fn names_a_total(&self) -> bool {
        let mut texts = self
            .test
            .comparisons()
            .into_iter()
            .filter_map(Comparison::text);
        texts.any(|text| is_total(Field::Text(text)) || names_a_sum(text))
    }

    /// Warns of a test on a status, for claims that are followed from row to row.
    pub fn cuts_claims_short(&self, request: &Request) -> Option<Problem> {
        let mut texts = self.labels.iter().map(|label| &label.text);
        let status = texts.find(|text| text.len() > 1 && is_closed(text).is_some())?;
        let message =
            format!("choosing rows by \"{status}\" can leave out the rows that close claims");
        let help = "A claim stays as it was in the last row kept. Keep all of its rows.";
        let warning = Problem::warning(Code::FilterOnStatus, message).help(help);
        Some(request.at_option("where", warning))
    }
}

impl FilterState {
    /// Prepares for the rows below these headings. Parquet's are in no row.
    pub fn start_file(&mut self, header: &Line) {
        for column in &mut self.columns {
            column.missing_words.file_has_nulls = header.number == 0;
        }
    }

    /// Has the column at `position` read as `dates` are, if the condition tests it. `positions` are
    /// those of the condition's columns.
    pub fn read_like(&mut self, dates: &DateColumn, position: usize, positions: &[usize]) {
        for (column, &tested) in self.columns.iter_mut().zip(positions) {
            if tested == position {
                column.dates = dates.restarted();
            }
        }
    }

    /// Takes in what a query has found: some labels, and `NA` in some columns.
    pub fn meet(&mut self, labels: &[usize], missing_words: &[usize]) {
        for &label in labels {
            self.labels_met[label] = true;
        }
        for &column in missing_words {
            self.columns[column]
                .missing_words
                .is_empty(Field::Text("NA"));
        }
    }

    pub fn date_columns(&self) -> impl Iterator<Item = &DateColumn> {
        self.columns.iter().map(|column| &column.dates)
    }

    /// Takes in what later rows have shown.
    pub fn merge(&mut self, later: &FilterState) {
        for (is_met, is_met_later) in self.labels_met.iter_mut().zip(&later.labels_met) {
            *is_met |= is_met_later;
        }
        self.unlabelled = self.unlabelled.or(later.unlabelled);
        for (column, later_column) in self.columns.iter_mut().zip(&later.columns) {
            column.numbers.merge(&later_column.numbers);
            column.dates.merge(&later_column.dates);
            column.missing_words.merge(&later_column.missing_words);
        }
    }

    /// True if rows were tested on a wrong assumption, which is now put right.
    pub fn revise(&mut self) -> bool {
        let mut was_misread = false;
        for column in &mut self.columns {
            was_misread |= column.numbers.mark.revise(None);
            was_misread |= column.dates.order.revise(None);
        }
        was_misread
    }

    /// Refuses a column whose decimal mark or date order is not clear.
    pub fn check(&self, delimiter: Option<u8>) -> Result<(), Fault> {
        for column in &self.columns {
            column.numbers.check(delimiter)?;
            column.dates.check(None)?;
        }
        Ok(())
    }
}

pub fn keeps_nothing(request: &Request) -> Problem {
    let problem = Problem::error(Code::NoData, "no row meets this condition");
    request.at_option(
        "where",
        problem.help("Check its spelling against the data."),
    )
}
