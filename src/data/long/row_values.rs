//! Reads the dates and the figure of one row in full.

use super::entry::epoch;
use super::plan::Plan;
use super::readers::ColumnReaders;
use super::roles::Roles;
use super::worked_figure;
use crate::data::cell::{DateOrPeriod, Day};
use crate::data::fault::{Fault, Location};
use crate::data::row::Row;
use crate::reserving::Month;

pub struct RowValues {
    pub origin: DateOrPeriod,
    /// The valuation as it is written, if the file has valuations.
    pub date: Day,
    /// As in an `Entry`.
    pub development: i32,
    /// NaN for an empty cell.
    pub figure: f64,
}

impl RowValues {
    #[inline(always)]
    pub fn read(
        row: Row,
        location: Location,
        plan: &Plan,
        columns: &Roles<usize>,
        readers: &mut ColumnReaders,
    ) -> Result<RowValues, Fault> {
        let dates = RowValues::with_zero(row, location, plan, columns, readers)?;
        let numbers = &mut readers.values;
        let figure = match (&plan.formula, columns.value) {
            (None, Some(column)) => numbers.read_in(row, location.in_column(column))?,
            (Some(formula), _) => worked_figure::read(
                formula,
                row,
                location,
                &columns.terms,
                &plan.settings,
                numbers,
            )?,
            // The row counts a claim.
            (None, None) => Some(1.0),
        };
        Ok(RowValues {
            figure: figure.unwrap_or(f64::NAN),
            ..dates
        })
    }

    /// The row's dates, with zero in place of its figure.
    #[inline(always)]
    pub fn with_zero(
        row: Row,
        location: Location,
        plan: &Plan,
        columns: &Roles<usize>,
        readers: &mut ColumnReaders,
    ) -> Result<RowValues, Fault> {
        let parts = &columns.date_parts;
        let origin =
            readers
                .origins
                .read_with(row, location.in_column(columns.origin), &parts.origin)?;
        let mut date = Day {
            month: epoch(),
            number: 0,
        };
        let development = if let Some(column) = columns.valuation {
            let valuation =
                readers
                    .valuations
                    .read_with(row, location.in_column(column), &parts.valuation)?;
            date = valuation.last_day(plan.settings.year_end);
            readers.gathered(date.month, plan).since(epoch())
        } else if let Some(column) = columns.age {
            readers
                .ages
                .read(row.field(column), location.in_column(column))?
        } else {
            0
        };
        Ok(RowValues {
            origin,
            date,
            development,
            figure: 0.0,
        })
    }

    /// Whether the row lies between its origin's start and the valuation date. Notes in `readers`
    /// how far the rows run.
    #[inline(always)]
    pub fn is_in_time(
        &self,
        row: Row,
        location: Location,
        plan: &Plan,
        columns: &Roles<usize>,
        readers: &mut ColumnReaders,
    ) -> Result<bool, Fault> {
        let (settings, year_end) = (&plan.settings, plan.settings.year_end);
        if plan.form.is_none() && plan.adds_up() {
            let start = self.origin.first_month(year_end);
            let stays_whole =
                settings.keeps_origins_whole && matches!(self.origin, DateOrPeriod::Period(_));
            if !stays_whole && settings.cutoff.is_some_and(|cutoff| start > cutoff) {
                return Ok(false);
            }
            readers.last_origin = readers
                .last_origin
                .max(Some(self.origin.last_month(year_end)));
        }
        let Some(column) = columns.valuation else {
            return Ok(true);
        };
        if plan.is_before(self.date, self.origin.first_day(year_end)) && plan.form.is_some() {
            // A square laid out by calendar period has empty cells before each origin starts.
            let is_period = matches!(self.origin, DateOrPeriod::Period(_));
            if self.figure.is_nan() || self.figure == 0.0 && is_period && plan.is_nil(row) {
                return Ok(false);
            }
            let location = location.in_column(column);
            return Err(if columns.date_parts.is_empty() {
                too_early(row, location, columns.origin)
            } else {
                let message = "this row is dated before its own origin";
                location.fault(message, "Correct one of the two dates.")
            });
        }
        let month = self.date.month;
        if settings.as_at.is_some_and(|as_at| month > as_at) {
            readers.has_rows_after_as_at = true;
            return Ok(false);
        }
        if readers.latest.is_none_or(|(latest, _)| month > latest) {
            readers.latest = Some((month, location.in_column(column)));
        }
        Ok(true)
    }
}

/// An origin as an `Entry` keeps it.
#[inline(always)]
pub fn origin_month(origin: DateOrPeriod, plan: &Plan, readers: &ColumnReaders) -> Month {
    let month = origin.first_month(plan.settings.year_end);
    if matches!(origin, DateOrPeriod::Day { .. }) || readers.gathers_periods(plan) {
        readers.gathered_origin(month, plan)
    } else {
        month
    }
}

/// For a date that comes before the one in `start_column`.
#[cold]
pub fn too_early(row: Row, location: Location, start_column: usize) -> Fault {
    let start = row.field(start_column);
    let message = format!("{{}} is earlier than the row's own start, {start}");
    let help = "Correct one of the two dates. If this column holds ages, name it with `age`, not \
         `valuation`.";
    location.fault(message, help)
}
