//! The classic exhibit: link ratios, averages to compare, the selection and its reasons.

use super::footnotes::Footnotes;
use super::last_review;
use crate::diagnostic::Sources;
use crate::report::{Cell, RatioMark, Role, Row, Table};
use crate::reserving::development::{
    AtClose, Average, Column, Link, Mean, RatioSources, Sample, Standing, links,
};
use crate::reserving::{Age, Period, Triangle};
use crate::value::display::Style;
use crate::value::{At, Data, Development, Figures, Unit, working};

const FACTOR: Style = Style::Decimals(3);

/// With no `sources`, it has no footnotes of lines and reasons.
pub fn table(development: &Development, sources: Option<&Sources>) -> Table {
    let mut table = Table::headed("Months", step_headings(&development.ages));
    let mut footnotes = Footnotes::of_all_entries();
    if let Some(history) = History::of(development) {
        table.rows.extend(history.ratio_rows());
        table.notes.extend(mark_notes(&table.rows));
        table.rows.extend(history.average_rows());
        table.rows.extend(history.lending_rows());
    }
    if let Some(selection) = &development.selection {
        if let Some(rounding) = &selection.rounding {
            footnotes.add_note(rounding);
        }
        for column in &selection.columns {
            footnotes.add_note(&column.note);
            for (_, exclusion) in &column.excluded {
                footnotes.add_note(exclusion);
            }
            if !column.note.what.is_empty() {
                let note = format!("{}-{}: {}", column.from, column.to, column.note.what);
                table.notes.push(note);
            }
        }
    }
    footnotes.add_figures(&development.tail);

    if let Some(fitted) = &development.fitted {
        table.rows.push(tail_curve_row(development, fitted));
        if let Some(note) = development.tail.formula(At::Whole).note() {
            table.notes.push(format!("The tail is the {}.", note.what));
        }
    }
    for (title, figures, style) in [
        ("Selected", &development.ldf, FACTOR),
        ("To ultimate", &development.cdf, FACTOR),
        ("Developed", &development.developed, Style::Percent(1)),
    ] {
        table
            .rows
            .extend(result_rows(development, title, figures, style));
    }
    if let Some(at_close) = at_close(development) {
        table.rows.extend(close_row(development, &at_close));
        table.notes.push(at_close.description());
        table
            .notes
            .extend(first_period_note(development, &at_close));
    }
    table
        .rows
        .extend(last_review::factor_rows(development, FACTOR));
    table.notes.extend(
        sources
            .into_iter()
            .flat_map(|sources| footnotes.lines(sources)),
    );
    if !development.tail_stated {
        table.notes.push("No tail is given, so it is 1.".into());
    }
    table
}

fn at_close(development: &Development) -> Option<AtClose> {
    AtClose::of(
        development,
        development.selection.as_ref()?.triangle.as_ref()?,
    )
}

/// Under each step, the factor to ultimate of the origin that is part of the way through it.
fn close_row(development: &Development, at_close: &AtClose) -> Option<Row> {
    let (cdf, months) = (&at_close.factors.cdf, at_close.close.months);
    cdf.by_age().ok()?;
    let ages = development.ages.iter();
    let cells = ages.map(|age| Cell::of(cdf, age.plus(months), FACTOR));
    Some(Row::new(
        Role::Result,
        format!("To ultimate, {months}m on"),
        cells,
    ))
}

/// The running origin is younger than any column.
fn first_period_note(development: &Development, at_close: &AtClose) -> Option<String> {
    let (age, factor) = at_close.factors.cdf.by_age().ok()?.iter().next()?;
    let note = format!(
        "From {age} months, the factor to ultimate is {:.3}.",
        factor?
    );
    (Some(&age) < development.ages.first()).then_some(note)
}

/// "12-24", "24-36", "36-ult"
fn step_headings(ages: &[Age]) -> impl Iterator<Item = String> {
    let steps = ages
        .array_windows()
        .map(|[from, to]| format!("{from}-{to}"));
    steps.chain(ages.last().map(|last| format!("{last}-ult")))
}

/// The meaning of each mark that the rows use.
fn mark_notes(rows: &[Row]) -> Vec<String> {
    let mut notes = Vec::new();
    for (mark, meaning) in [
        (RatioMark::Excluded, "excluded, from every average"),
        (RatioMark::Dropped, "dropped as highest or lowest"),
    ] {
        let mut cells = rows.iter().flat_map(|row| &row.cells);
        if cells.any(|cell| cell.mark() == Some(mark)) {
            notes.push(format!("{} {meaning}", mark.symbol()));
        }
    }
    notes
}

fn tail_curve_row(development: &Development, fitted: &Figures) -> Row {
    let ages = &development.ages;
    let cell = |&age| {
        let is_last = Some(&age) == ages.last();
        let figures = if is_last { &development.tail } else { fitted };
        Cell::of(figures, age, FACTOR)
    };
    Row::new(Role::Comparison, "Tail curve", ages.iter().map(cell))
}

/// One row for factors that all origins share, or else one for each origin.
fn result_rows(
    development: &Development,
    title: &str,
    figures: &Figures,
    style: Style,
) -> Vec<Row> {
    let ages = &development.ages;
    let cell = |at: At| {
        if figures.data().has(at) {
            Cell::of(figures, at, style)
        } else if at.age().as_ref() == ages.last() {
            Cell::of(&development.tail, At::Whole, style)
        } else {
            Cell::Blank
        }
    };
    let Data::Triangle(by_origin) = figures.data() else {
        let cells = ages.iter().map(|&age| cell(At::Age(age)));
        return vec![Row::new(Role::Result, title, cells)];
    };
    let row = |&origin: &Period| {
        let cells = ages.iter().map(|&age| cell(At::Cell(origin, age)));
        Row::new(Role::Result, format!("{title} {origin}"), cells)
    };
    by_origin.origins().iter().map(row).collect()
}

/// An average that stands beside the selection.
pub struct Compared {
    pub title: &'static str,
    /// As a script writes it.
    pub written: &'static str,
    pub average: Average,
    /// With fewer, it would only repeat another.
    ratios_needed: usize,
}

pub fn compared_averages() -> [Compared; 5] {
    let volume_of_last = |count| Average {
        last: Some(count),
        ..Average::of(Mean::Volume)
    };
    let medial = Average {
        drop_high: 1,
        drop_low: 1,
        ..Average::of(Mean::Simple)
    };
    [
        ("Volume", "volume", Average::of(Mean::Volume), 1),
        ("Volume last 5", "volume(last: 5)", volume_of_last(5), 6),
        ("Volume last 3", "volume(last: 3)", volume_of_last(3), 4),
        ("Simple", "simple", Average::of(Mean::Simple), 1),
        (
            "Simple ex hi-lo",
            "simple(drop_high: 1, drop_low: 1)",
            medial,
            4,
        ),
    ]
    .map(|(title, written, average, ratios_needed)| Compared {
        title,
        written,
        average,
        ratios_needed,
    })
}

/// The triangle that the factors were selected from.
struct History<'a> {
    claims: &'a Figures,
    triangle: &'a Triangle,
    ratios: Figures,
    columns: &'a [Column],
}

impl History<'_> {
    fn of(development: &Development) -> Option<History<'_>> {
        let selection = development.selection.as_ref()?;
        let claims = selection.triangle.as_ref()?;
        Some(History {
            claims,
            triangle: claims.triangle().ok()?,
            ratios: claims.link_ratios().ok()?,
            columns: &selection.columns,
        })
    }

    fn ratio_rows(&self) -> Vec<Row> {
        let sample_of = |column: &Column| Some(column.sample(column.average()?, self.triangle));
        let samples: Vec<Option<Sample>> = self.columns.iter().map(sample_of).collect();
        let mut rows = Vec::new();
        for &origin in self.triangle.origins().iter() {
            let columns = self.columns.iter().zip(&samples);
            let cells =
                columns.map(|(column, sample)| self.ratio_cell(origin, column, sample.as_ref()));
            let row = Row::new(Role::Body, origin, cells);
            if !row.cells.iter().all(Cell::is_blank) {
                rows.push(row);
            }
        }
        rows
    }

    fn ratio_cell(&self, origin: Period, column: &Column, sample: Option<&Sample>) -> Cell {
        let start = self.triangle.cell(origin, column.from);
        let end = self.triangle.cell(origin, column.to);
        if !start.is_inside() || !end.is_inside() {
            return Cell::Blank;
        }
        let value = match (start.value(), end.value()) {
            (Some(from), Some(to)) => Link { origin, from, to }.ratio(),
            _ => None,
        };
        let mark = match sample.and_then(|sample| sample.standing(origin)) {
            _ if column.excludes(origin) => Some(RatioMark::Excluded),
            Some(Standing::DroppedHigh | Standing::DroppedLow) => Some(RatioMark::Dropped),
            _ => None,
        };
        let at = At::Cell(origin, column.from);
        let source = (self.ratios.get(at) == value).then(|| (self.ratios.clone(), at));
        Cell::Figure {
            is_money: false,
            value,
            style: FACTOR,
            mark,
            source,
        }
    }

    fn average_rows(&self) -> Vec<Row> {
        let links_of = |column: &Column| links(self.triangle, column.from, column.to);
        let links: Vec<Vec<Link>> = self.columns.iter().map(links_of).collect();
        let longest_column = links.iter().map(Vec::len).max().unwrap_or(0);
        let mut rows = Vec::new();
        for Compared {
            title,
            average,
            ratios_needed,
            ..
        } in compared_averages()
        {
            if longest_column < ratios_needed {
                continue;
            }
            let cells = self.columns.iter().zip(&links).map(|(column, links)| {
                let sample =
                    average.sample(links.iter().copied(), |origin| column.excludes(origin));
                self.average_cell(title, column, sample)
            });
            rows.push(Row::new(Role::Comparison, title, cells));
        }
        rows
    }

    /// What the peers lend, at the ages whose average is `credible`.
    fn lending_rows(&self) -> Vec<Row> {
        let (mut factors, mut weights) = (Vec::new(), Vec::new());
        for column in self.columns {
            let (factor, weight) = match column.average().map(|average| &average.mean) {
                Some(Mean::Credible(lending, age)) => (
                    Cell::of(&lending.peers_factor, *age, FACTOR),
                    Cell::of(&lending.weight, *age, Style::Percent(1)),
                ),
                _ => (Cell::Blank, Cell::Blank),
            };
            factors.push(factor);
            weights.push(weight);
        }
        if weights.iter().all(Cell::is_blank) {
            return Vec::new();
        }
        vec![
            Row::new(Role::Comparison, "Peers' factor", factors),
            Row::new(Role::Comparison, "Own weight", weights),
        ]
    }

    fn average_cell(&self, title: &'static str, column: &Column, sample: Sample) -> Cell {
        let (claims, ratios) = (self.claims, &self.ratios);
        let (from, to) = (column.from, column.to);
        // These averages are the same for every origin.
        let any_origin = Period::year(0);
        let value = Data::Number(sample.average(any_origin).ok());
        let working = working!([claims, ratios], |_| {
            let sources = RatioSources {
                from: &|origin| claims.at((origin, from)),
                to: &|origin| claims.at((origin, to)),
                ratio: Some(&|origin| ratios.at((origin, from))),
            };
            sample.formula(None, &sources)
        });
        let average = Figures::new(title, Unit::Factor, value, working);
        Cell::of(&average, At::Whole, FACTOR)
    }
}
