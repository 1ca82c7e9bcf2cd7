//! Lays each kind of value out as an actuary would.

mod cells;
mod describe;
mod detail;
pub mod distribution;
pub mod factors;
mod figures;
mod footnotes;
mod key_figures;
mod last_review;
mod listing;
pub mod portfolio;
mod scale;
mod tabulation;
pub mod working;
mod year_layout;

pub use cells::{fits_one_cell, one_cell};
pub use describe::describe;
pub use detail::Detail;

use super::{Exhibit, Role, Row, Table, capitalise};
use crate::diagnostic::Sources;
use crate::eval::Shown;
use crate::reserving::Measure;
use crate::value::{Record, Segmented, Value, segment_name};

/// Up to this many segments are shown in full, one after another.
const MAX_SEGMENTS_IN_FULL: usize = 4;

pub fn exhibit(shown: &Shown, sources: &Sources, detail: Detail) -> Exhibit {
    with_tables(shown, tables(&shown.value, sources, detail), detail)
}

/// For a page that gives a portfolio's segments elsewhere.
pub fn overview(shown: &Shown, sources: &Sources) -> Exhibit {
    match segments_apart(&shown.value) {
        Some(segmented) => {
            let summary = portfolio::summary(segmented, Detail::Summary);
            with_tables(shown, Vec::from_iter(summary), Detail::Summary)
        }
        None => exhibit(shown, sources, Detail::Summary),
    }
}

/// A portfolio has its summary first, and then every segment.
pub fn in_full(shown: &Shown, sources: &Sources) -> Exhibit {
    let summary = segments_apart(&shown.value)
        .filter(|segmented| !segmented.parts.iter().all(fits_one_cell))
        .and_then(|segmented| portfolio::summary(segmented, Detail::Full));
    let mut all = Vec::from_iter(summary);
    all.extend(tables(&shown.value, sources, Detail::Full));
    with_tables(shown, all, Detail::Full)
}

/// A value's segments, unless one table holds them all in full.
pub fn segments_apart(value: &Value) -> Option<&Segmented> {
    value.segmented().filter(|_| !value.kind().is_tabulation())
}

/// The exhibit of a value that is laid out in these tables.
fn with_tables(shown: &Shown, tables: Vec<Table>, detail: Detail) -> Exhibit {
    let title = shown.heading().to_string();
    let description = describe(&shown.value);
    // The subtitle does not repeat the title.
    let subtitle = match description.strip_prefix(&title) {
        Some(rest) if rest.is_empty() || rest.starts_with([',', ';']) => {
            capitalise(rest.trim_start_matches([',', ';', ' ']))
        }
        _ => description,
    };
    let mut exhibit = Exhibit {
        title,
        subtitle,
        tables,
    };
    if let Some(scale) = shown.scale
        && shown.value.kind().nature.measure != Some(Measure::Count)
    {
        scale::apply(scale, &mut exhibit);
    }
    exhibit.leaving_out(&shown.left_out, detail.most_rows())
}

fn tables(value: &Value, sources: &Sources, detail: Detail) -> Vec<Table> {
    match value {
        _ if value.kind().is_tabulation() => vec![tabulation::table(value, sources)],
        Value::Figures(figures) if !fits_one_cell(value) => {
            vec![figures::table(figures, sources, detail)]
        }
        Value::Factors(development) => vec![factors::table(development, Some(sources))],
        Value::Distribution(distribution) => distribution::tables(distribution),
        Value::Record(record) => record_tables(record, sources, detail),
        Value::Table(rows) => vec![listing::data_table(&rows.table, detail)],
        Value::Fields(fields) => vec![listing::fields_table(fields)],
        Value::List(items) if items.iter().all(fits_one_cell) => {
            vec![listing::list_table(items, detail)]
        }
        Value::List(items) => items
            .iter()
            .flat_map(|item| tables(item, sources, detail))
            .collect(),
        Value::Segmented(segmented) => segment_tables(segmented, sources, detail),
        _ => {
            let row = Row::new(Role::Body, "", [cells::one_cell(value)]);
            vec![Table::default().with_rows([row])]
        }
    }
}

/// The working, and then each annex under its caption.
fn record_tables(record: &Record, sources: &Sources, detail: Detail) -> Vec<Table> {
    if let Some(table) = year_layout::table(record) {
        return vec![table];
    }
    let mut all = working::tables(record, sources);
    for (caption, annex) in &record.annexes {
        for (index, table) in tables(annex, sources, detail).into_iter().enumerate() {
            let caption = if index == 0 { caption } else { "" };
            all.push(Table {
                caption: caption.into(),
                ..table
            });
        }
    }
    all
}

fn segment_tables(segmented: &Segmented, sources: &Sources, detail: Detail) -> Vec<Table> {
    if segmented.parts.iter().all(fits_one_cell) {
        return Vec::from_iter(portfolio::summary(segmented, detail));
    }
    if detail == Detail::Summary
        && segmented.parts.len() > MAX_SEGMENTS_IN_FULL
        && let Some(mut summary) = portfolio::summary(segmented, detail)
    {
        let key = segmented.split.keys[0].join("\", \"");
        let hint = format!("To see one segment in full, add its name, as in `[\"{key}\"]`.");
        summary.notes.push(hint);
        return vec![summary];
    }
    let mut all = Vec::new();
    for (key, part) in segmented.iter() {
        for table in tables(part, sources, detail) {
            let mut caption = segment_name(key);
            if !table.caption.is_empty() {
                caption += &format!(": {}", table.caption);
            }
            all.push(Table { caption, ..table });
        }
    }
    all
}
