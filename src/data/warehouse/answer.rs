//! Checks the rows that a query gave, and puts them as an extract has them.

use std::collections::BTreeMap;

use chrono::Datelike;

use super::decimal::Decimal;
use super::extract::Section;
use super::query::{Query, quoted};
use super::reading;
use super::sql::{FAULTS, KEPT, MOST_ROWS};
use crate::data::cell::iso;
use crate::data::long::names_valuations;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::{Grain, Month};

/// The rows that a query gave. Every cell is text, or null.
pub type Answer = Vec<Vec<Option<String>>>;

pub fn too_large() -> Problem {
    let message = "the extract would be too large: the limit is a million sums a query, and 256 MB";
    Problem::error(Code::OverLimit, message).help("Use fewer segments or a longer grain.")
}

fn unreadable() -> Problem {
    let message = "the database's answer is not what the query asks for, or its sums are too large";
    Problem::error(Code::PullFailed, message).help("Check that `dialect` names this database.")
}

/// With the number of rows in the table.
pub fn section(query: &Query, columns: &[String], answer: &Answer) -> Result<(Section, u64)> {
    if answer.len() > MOST_ROWS {
        return Err(too_large());
    }
    let (headings, signs) = (query.headings(), query.signs());
    let tidied = |row: &Vec<Option<String>>| tidy(row, query.measures().len(), headings.len());
    let is_whole = |row: &Vec<Option<String>>| row.len() == headings.len() + signs.len();
    let rows = answer.iter().map(|row| is_whole(row).then(|| tidied(row))?);
    let mut rows: Vec<Vec<String>> = rows.collect::<Option<_>>().ok_or_else(unreadable)?;
    rows.iter_mut().for_each(|row| start_origin(row, query));
    // By segment, and then by date.
    let last_key = query.keys().len();
    let segments = last_key + 1 - query.plan.roles.segments.len()..last_key + 1;
    let order = |row: &Vec<String>| {
        let gives_figures = matches!(&*row[0], KEPT | "nil");
        (
            !gives_figures,
            row[segments.clone()].to_vec(),
            row[1..=last_key].to_vec(),
            row[last_key + 2].is_empty(),
            row[last_key + 1..].to_vec(),
            row[0].clone(),
        )
    };
    rows.sort_by_cached_key(order);
    refuse_faults(query, &rows)?;
    let (totals, table_rows) = control_totals(query, &rows).ok_or_else(unreadable)?;
    let flags = answer.first().map_or(&[][..], |row| &row[headings.len()..]);
    let found = signs
        .into_iter()
        .zip(flags)
        .filter(|(_, flag)| flag.as_deref() == Some("1"));
    let section = Section {
        description: query.description(),
        up_to: query.plan.settings.as_at.map(Month::last_day),
        is_by_quarter: query.suits_quarters(),
        unnamed_valuation: unnamed_valuation(query, columns),
        found: found.map(|((_, words), _)| words).collect(),
        totals,
        headings,
        rows: rows.into_iter().map(|row| (0, row)).collect(),
        ..Section::default()
    };
    Ok((section, table_rows))
}

/// The first so many cells, with the figures at their end written alike for every database.
fn tidy(row: &[Option<String>], figures: usize, width: usize) -> Option<Vec<String>> {
    let cells = row[..width].iter().cloned();
    let mut cells: Vec<String> = cells.map(Option::unwrap_or_default).collect();
    for cell in cells[width - figures..]
        .iter_mut()
        .filter(|it| !it.is_empty())
    {
        *cell = Decimal::parse(cell)?.to_string();
    }
    Some(cells)
}

/// Dates a triangle's sum at the start of its origin, so that an origin's sums stand together. That
/// must wait where the reader has yet to see whether the valuation is early.
fn start_origin(row: &mut [String], query: &Query) {
    let (plan, keys) = (&query.plan, query.keys().len());
    let day = |cell: &str| iso(cell.as_bytes())?.date();
    let is_checked = plan.roles.valuation.is_none() || day(&row[2]).is_some();
    let has_figure =
        matches!(&*row[0], KEPT | "nil" | "later" | "later nil") && !row[keys + 2].is_empty();
    if let Some(origin) = day(&row[1]).filter(|origin| origin.day() == 15)
        && plan.form.is_some()
        && is_checked
        && has_figure
    {
        let (grain, year_end) = (
            plan.settings.grain.unwrap_or(Grain::Year),
            plan.settings.year_end,
        );
        let start = year_end.first_month(year_end.period_of(Month::of(origin), grain));
        row[1] = format!("{:04}-{:02}-15", start.year(), start.number());
    }
}

fn refuse_faults(query: &Query, rows: &[Vec<String>]) -> Result<()> {
    for fault in FAULTS {
        let prefix = format!("{}: ", fault.name);
        let Some(first) = rows.iter().find(|row| row[0].starts_with(&prefix)) else {
            continue;
        };
        let alike: Vec<_> = rows.iter().filter(|row| row[0] == first[0]).collect();
        let place = reading::place(query, first[0].strip_prefix(&prefix), &alike);
        let message = format!("{} ({place})", fault.message);
        return Err(Problem::error(Code::BadCell, message).help(fault.help));
    }
    Ok(())
}

/// What became of the table's rows, and what those kept add up to in each currency.
fn control_totals(query: &Query, rows: &[Vec<String>]) -> Option<(Vec<String>, u64)> {
    let keys = query.keys();
    let currency = keys.iter().position(|key| key.name == "currency");
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    let mut sums: BTreeMap<Option<&str>, Decimal> = BTreeMap::new();
    for row in rows {
        let [count, amount] = [1, 2].map(|place| &row[keys.len() + place]);
        let fate = match &*row[0] {
            KEPT | "nil" => "rows kept",
            "later" | "later nil" => "rows after the valuation date",
            "out" => "rows that `where` leaves out",
            "unused" => "empty rows before their origins",
            _ => return None,
        };
        let counted = counts.entry(fate).or_default();
        *counted = counted.checked_add(count.parse().ok()?)?;
        if row[0] == KEPT && !amount.is_empty() {
            let sum = sums
                .entry(currency.map(|place| &*row[place + 1]))
                .or_default();
            *sum = sum.plus(Decimal::parse(amount)?)?;
        }
    }
    let mut totals = Vec::from_iter(
        counts
            .iter()
            .map(|(fate, count)| format!("{fate}: {count}")),
    );
    totals.extend(sums.iter().map(|(currency, sum)| match currency {
        Some(currency) if query.converts() => format!("total from {}: {sum}", quoted(currency)),
        Some(currency) => format!("total in {}: {sum}", quoted(currency)),
        None => format!("total: {sum}"),
    }));
    Some((totals, counts.into_values().try_fold(0, u64::checked_add)?))
}

fn unnamed_valuation(query: &Query, columns: &[String]) -> Option<String> {
    let (plan, keys) = (&query.plan, query.keys());
    let is_free = |name: &&String| {
        !keys
            .iter()
            .any(|it| it.column.name.eq_ignore_ascii_case(name))
    };
    let found = columns
        .iter()
        .filter(is_free)
        .find(|name| names_valuations(name));
    found
        .filter(|_| plan.form.is_none() && plan.roles.development().is_none())
        .cloned()
}
