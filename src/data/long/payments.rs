//! The run of the mill in a file of transactions: two ISO dates, a known segment and an amount.

use super::familiar::figure;
use super::keys::Recent;
use super::parse::{Binding, Entry};
use super::plan::Plan;
use super::readers::{Readers, epoch};
use crate::data::cell::{When, bare, iso};
use crate::data::source::Run;

/// Adds the entries of the run's rows up to the first that needs reading in full, and says how many those were.
/// The plan must be plain, and both columns of dates must already have proved to be daily.
#[inline(never)]
pub fn take(
    run: Run,
    plan: &Plan,
    binding: &Binding,
    readers: &mut Readers,
    recent: &mut Recent,
    entries: &mut Vec<Entry>,
) -> usize {
    let columns = &binding.columns;
    let (Some(date_column), Some(value_column), Some((latest, _))) = (columns.valuation, columns.value, readers.latest)
    else {
        return 0;
    };
    if run.width != binding.header.cells.len() || plan.form.is_none() {
        return 0;
    }
    let (start, text) = (entries.len(), run.text.as_bytes());
    let mut take = |index: usize| {
        let bounds = run.bounds.get(index * run.width..)?.get(..=run.width)?;
        let cell = |column: usize| {
            let cell = text.get(*bounds.get(column)? as usize..*bounds.get(column + 1)? as usize - 1)?;
            Some(cell.strip_suffix(b"\r").unwrap_or(cell))
        };
        let When::Day { month: accident, day: accident_day, .. } = iso(cell(columns.origin)?)? else { return None };
        let When::Day { month, day, .. } = iso(cell(date_column)?)? else { return None };
        // A later month than any so far has yet to be held against `as_at`, and noted.
        if (month < accident) | (month == accident) & (day < accident_day) | (month > latest) {
            return None;
        }
        let segment = recent.number(run.row(index), &columns.segments, || Err(())).ok()?;
        let value = match bare(cell(value_column)?).and_then(|reading| readers.values.mark.already_noted(reading)) {
            Some(value) => readers.noting_cents(value),
            None => figure(run.row(index), value_column, binding, readers)?,
        };
        let (origin, at) = (readers.gathered_origin(accident, plan), readers.gathered(month, plan).since(epoch()));
        entries.push(Entry { segment, row: run.first_row.saturating_add(index as u32), origin, at, value });
        Some(())
    };
    (0..).try_for_each(&mut take);
    entries.len() - start
}
