//! A series from a file that needs no options: two columns, or two rows.

use std::sync::Arc;

use super::pages::{LocatedField, Record};
use super::reader::SheetReader;
use crate::data::cell::{is_date_or_period, is_missing, is_number, is_total};
use crate::data::fault::{Location, ReadResult};
use crate::data::loaded::{Content, Loaded, Part};
use crate::data::places::{Trace, Traces};
use crate::data::row::Line;
use crate::data::skipped_rows::SkippedRow;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::{Period, Series};

/// A period's cell, and its figure's.
type Pair<'a> = (LocatedField<'a>, LocatedField<'a>);

/// One of a series' figures.
struct Figure {
    period: Period,
    value: Option<f64>,
    label_location: Location,
    value_location: Location,
}

impl<'a> SheetReader<'a> {
    pub fn series(&mut self) -> ReadResult<Loaded> {
        let why = "needs the columns to be named";
        self.request
            .refuse_any(&["segments", "where"], why, &self.help_to_name_columns())?;
        let (label_cells, value_cells): (Vec<_>, Vec<_>) = self.pairs()?.into_iter().unzip();
        let (periods, labels) = self.periods(&label_cells)?;
        let (values, percent) = self.figures(&value_cells)?;
        let mut figures = Vec::new();
        for (index, &period) in periods.iter().enumerate() {
            let (_, label_location) = label_cells[index];
            let (_, value_location) = value_cells[index];
            figures.push(Figure {
                period,
                value: values[index],
                label_location,
                value_location,
            });
        }
        let figures = self.known_in_order(figures)?;

        let zero = self.settings.says_zero().then_some(0.0);
        let series: Series<Period> = figures
            .iter()
            .map(|figure| (figure.period, figure.value.or(zero)))
            .collect();
        let traces = Traces {
            provenance: self.provenance(),
            periods: series.labels().clone(),
            ages: Arc::default(),
            traces: figures
                .iter()
                .map(|figure| Trace::one(figure.value_location))
                .collect(),
        };
        let part = Part {
            key: Arc::default(),
            content: Content::Series(series),
            places: Arc::new(traces),
            earlier_closes: None,
        };
        let mut loaded = self.finish(vec![part], percent)?;
        if labels.dates_parts_of_years(periods[0].grain(), self.settings.year_end) {
            loaded.year_end = Some(self.settings.year_end);
        }
        Ok(loaded)
    }

    fn help_to_name_columns(&self) -> String {
        let label = self.request.label_option();
        format!("Name its columns with `{label}` and `value`.")
    }

    fn pairs(&mut self) -> Result<Vec<Pair<'a>>> {
        let first_row = self.settings.header_row.unwrap_or(0);
        let mut pairs = Vec::new();
        let mut skipped = Vec::new();
        for (index, page) in self.sheet.pages.iter().enumerate() {
            let lines = page.lines.iter().filter(|line| line.number >= first_row);
            let records: Vec<_> = lines.map(|line| Record { page: index, line }).collect();
            let Some(found) = down(&records, &mut skipped).or_else(|| across(&records)) else {
                let title = page.document.title();
                let message = format!("{title} is not just periods and their figures");
                return Err(
                    Problem::error(Code::BadLayout, message).help(self.help_to_name_columns())
                );
            };
            pairs.extend(found);
        }
        self.note_skipped(&skipped);
        Ok(pairs)
    }

    /// The figures whose periods had begun by the cut-off. There is at least one.
    fn known_in_order(&self, mut figures: Vec<Figure>) -> ReadResult<Vec<Figure>> {
        let top_label = figures.first().map(|figure| figure.label_location);
        figures.retain(|figure| self.settings.has_begun(figure.period));
        figures.sort_by_key(|figure| figure.period);
        for [figure, next] in figures.array_windows() {
            if figure.period == next.period {
                let label = self.request.label_option();
                let message = format!("{} has a figure already", next.period);
                let help = format!(
                    "If the figures add up, name the columns with `{label}` and `value`, and add \
                     `repeats: \"sum\"`."
                );
                return Err(next.label_location.fault(message, help).into());
            }
        }
        let (Some(first), Some(top_label)) = (figures.first(), top_label) else {
            return Err(self.nothing_known());
        };
        if let Some(wanted) = self.settings.grain
            && wanted != first.period.grain()
        {
            let message = format!("{{}} is not a whole {}", wanted.name());
            let help = format!(
                "{} Then add `repeats: \"sum\"`.",
                self.help_to_name_columns()
            );
            return Err(top_label.fault(message, help).into());
        }
        Ok(figures)
    }
}

/// Only Parquet and data frames have a row 0, which holds the column names.
fn holds_names(record: &Record) -> bool {
    record.line.number == 0
}

/// The column of a row's first cell, if that is a date or a period.
fn label_column(record: &Record) -> Option<usize> {
    let (column, field) = record.row().filled().next()?;
    is_date_or_period(field).then_some(column)
}

/// Periods in one column and figures in the next, below any titles and headings.
fn down<'a>(
    records: &[Record<'a>],
    skipped: &mut Vec<(SkippedRow, Location)>,
) -> Option<Vec<Pair<'a>>> {
    let is_period_and_figure = |record: &Record| {
        let figure = label_column(record).map(|column| record.field(column + 1));
        !holds_names(record) && figure.is_some_and(|figure| is_number(figure) || is_missing(figure))
    };
    let first_good_row = records.iter().position(is_period_and_figure)?;
    let labels = label_column(&records[first_good_row])?;
    let figures = labels + 1;
    // pandas names a column 0 if it has no other name.
    let has_figure = |record: &Record| !holds_names(record) && is_number(record.field(figures));
    // A period with a bad figure is no title, and nor is a figure with a bad period.
    let is_title = |record: &Record| {
        label_column(record) != Some(labels)
            && (record.field(labels).is_empty() || !has_figure(record))
    };
    let last_title = records[..first_good_row].iter().rposition(is_title);
    let (titles, rows) = records.split_at(last_title.map_or(0, |title| title + 1));
    let mut columns_used = rows.iter().flat_map(|record| record.row().filled_columns());
    if columns_used.any(|column| column != labels && column != figures)
        || titles.iter().any(has_figure)
    {
        return None;
    }
    let no_header = Line::default();
    let header = titles.last().map_or(&no_header, |header| header.line);
    let mut pairs = Vec::new();
    for &record in rows {
        let has_label = is_date_or_period(record.field(labels));
        match SkippedRow::of(record.row(), header, labels).filter(|_| !has_label) {
            Some(reason) => skipped.push((reason, record.location(0))),
            None => pairs.push((record.cell(labels), record.cell(figures))),
        }
    }
    Some(pairs)
}

/// Periods in one row and figures in the last.
fn across<'a>(records: &[Record<'a>]) -> Option<Vec<Pair<'a>>> {
    let &[ref titles @ .., periods, figures] = records else {
        return None;
    };
    let columns: Vec<usize> = periods
        .row()
        .filled()
        .skip_while(|&(_, field)| !is_date_or_period(field))
        .filter(|&(_, field)| !is_total(field))
        .map(|(column, _)| column)
        .collect();
    let &first = columns.first()?;
    let lacks_period = |column: usize| column >= first && periods.field(column).is_empty();
    // The foot of a list that runs down, with labels that are no periods, must not pass for two
    // rows of its own.
    let may_be_a_figure = matches!(periods.field(first).to_string().parse(), Ok(0..100));
    let is_title = |title: &Record| match title.row().filled().count() {
        2 => columns.len() > 1 || !may_be_a_figure && !is_number(title.field(first)),
        width => width < 2,
    };
    let is_one_named_column = columns.len() == 1 && titles.first().is_some_and(holds_names);
    if is_one_named_column
        || !titles.iter().all(is_title)
        || figures.row().filled_columns().any(lacks_period)
    {
        return None;
    }
    let pair = |&column: &usize| (periods.cell(column), figures.cell(column));
    Some(columns.iter().map(pair).collect())
}
