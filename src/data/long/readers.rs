//! How a long file's columns are being read.

use super::plan::Plan;
use super::roles::Roles;
use crate::data::axes::{LastAges, gcd};
use crate::data::cell::{AgeColumn, DateColumn, Notation, NumberColumn};
use crate::data::fault::Location;
use crate::data::filter::FilterState;
use crate::data::row::Row;
use crate::reserving::{Grain, Month};

/// The months left over after whole periods. Dividing by constants is much the quicker.
#[inline(always)]
fn remainder(months: i32, grain: Grain) -> i32 {
    match grain {
        Grain::Month => 0,
        Grain::Quarter => months.rem_euclid(3),
        Grain::Half => months.rem_euclid(6),
        Grain::Year => months.rem_euclid(12),
    }
}

/// How rows are being read, and what they have shown of their columns.
#[derive(Clone, Debug)]
pub struct ColumnReaders {
    pub origins: DateColumn,
    pub valuations: DateColumn,
    pub settlements: DateColumn,
    pub ages: AgeColumn,
    pub values: NumberColumn,
    pub tested: FilterState,
    /// The periods into which origins are gathered as they are read.
    pub grain: Option<Grain>,
    /// The same for the dates of movements.
    pub step: Option<Grain>,
    /// The latest month of any row kept, before it was gathered.
    pub latest: Option<(Month, Location)>,
    /// For a series, the last month of any row's period, before it was gathered.
    pub last_origin: Option<Month>,
    /// Whether a row was dropped for being valued after `as_at`.
    pub has_rows_after_as_at: bool,
    /// The last valuation in the rows that `where` leaves out.
    pub left_out_valuation: Option<Month>,
    /// The same for a file of ages.
    pub left_out_ages: LastAges,
}

impl ColumnReaders {
    pub fn new(plan: &Plan) -> ColumnReaders {
        let settings = &plan.settings;
        let [origins, valuations, settlements] = plan.date_columns();
        ColumnReaders {
            origins,
            valuations,
            settlements,
            ages: AgeColumn::default(),
            values: NumberColumn::new(settings.decimal),
            tested: plan
                .condition
                .as_ref()
                .map(|condition| condition.start(settings))
                .unwrap_or_default(),
            grain: settings.grain,
            step: settings
                .development_grain
                .filter(|_| plan.holds_movements && plan.roles.valuation.is_some()),
            latest: None,
            last_origin: None,
            has_rows_after_as_at: false,
            left_out_valuation: None,
            left_out_ages: LastAges::default(),
        }
    }

    /// Starts from what an abandoned pass found out.
    pub fn inherit(&mut self, earlier: &ColumnReaders) {
        self.origins = earlier.origins.restarted();
        self.valuations = earlier.valuations.restarted();
        self.settlements = earlier.settlements.restarted();
        (self.values, self.tested) = (earlier.values, earlier.tested.clone());
        (self.grain, self.step) = (earlier.grain, earlier.step);
    }

    /// Whether origins named as short periods are gathered into long ones. Positions at a date
    /// cannot be: a missing one must leave a hole.
    pub fn gathers_periods(&self, plan: &Plan) -> bool {
        plan.form.is_none() || self.step.is_some()
    }

    /// Whether rows are single events, so that the data is complete from the first origin to the
    /// valuation date.
    pub fn lists_transactions(&self, plan: &Plan) -> bool {
        self.step.is_some() && self.valuations.first_date.is_some()
            || plan.is_by_claim()
            || plan.count.is_some()
    }

    pub fn merge(&mut self, later: &ColumnReaders) {
        self.last_origin = self.last_origin.max(later.last_origin);
        self.origins.merge(&later.origins);
        self.valuations.merge(&later.valuations);
        self.settlements.merge(&later.settlements);
        self.ages.merge(&later.ages);
        self.values.merge(&later.values);
        self.tested.merge(&later.tested);
        self.latest = self.latest.max(later.latest);
        self.has_rows_after_as_at |= later.has_rows_after_as_at;
        self.left_out_valuation = self.left_out_valuation.max(later.left_out_valuation);
        for (origin, age) in later.left_out_ages.iter() {
            self.left_out_ages.note(origin, age);
        }
    }

    /// The date order that the file's date columns prove between them.
    pub fn date_order(&self) -> Option<Notation> {
        let columns = [&self.origins, &self.valuations, &self.settlements];
        let mut proven = columns.into_iter().filter_map(|dates| dates.order.proven());
        let first = proven.next()?;
        proven.all(|other| other == first).then_some(first)
    }

    /// Corrects whatever the rows so far show to have been wrongly assumed. True if they must be
    /// read again.
    pub fn revise(&mut self, plan: &Plan) -> bool {
        let date_order = self.date_order();
        let mut was_misread = self.values.mark.revise(None) | self.tested.revise();
        for dates in [
            &mut self.origins,
            &mut self.valuations,
            &mut self.settlements,
        ] {
            was_misread |= dates.order.revise(date_order);
        }
        if was_misread {
            let fresh = ColumnReaders::new(plan);
            (self.grain, self.step) = (fresh.grain, fresh.step);
            return true;
        }
        // Dates on any day are gathered into years, and development follows the origins, unless
        // options say otherwise.
        let before = (self.grain, self.step);
        if self.origins.is_daily() {
            self.grain.get_or_insert(Grain::Year);
        }
        if self.lacks_step(plan) {
            self.step = self.grain.or(self.origins.longest_grain());
        }
        (self.grain, self.step) != before
    }

    /// Whether movements are dated on any day, but have no periods to be gathered into yet.
    pub fn lacks_step(&self, plan: &Plan) -> bool {
        let are_daily = self.valuations.is_daily() || self.settlements.is_daily();
        plan.holds_movements && are_daily && self.step.is_none()
    }

    /// Whether movements have origins shorter than `origin_grain`, but no development periods to be
    /// gathered into. The meaning of month labels must have been settled.
    pub fn has_ungathered_origins(&self, plan: &Plan) -> bool {
        let grains = self.origins.longest_grain().zip(plan.settings.grain);
        let are_dated = plan.holds_movements && plan.roles.valuation.is_some();
        let is_ungathered = plan.form.is_some() && are_dated && self.step.is_none();
        is_ungathered && grains.is_some_and(|(written, wanted)| written < wanted)
    }

    /// Whether movements are transactions, though too few for their days to show it. Taken as
    /// whole periods, they would have no diagonal at the script's `valuation`.
    pub fn are_sparse_transactions(&self, plan: &Plan) -> bool {
        let (dates, settings) = (&self.valuations, &plan.settings);
        let months = || (1..=12).filter(|&month| dates.has_month(month));
        let (Some(close), Some(first)) = (settings.as_at, months().next()) else {
            return false;
        };
        let spacing = months().fold(12, |spacing, month| gcd(spacing, month - first));
        let misses_close = settings.keeps_ages && (close.number() - first) % spacing != 0;
        let ends_quarter = |month: i32| (month - settings.year_end.month()) % 3 == 0;
        let are_closes = dates.all_last && months().all(ends_quarter);
        let is_by_claim = self.origins.is_daily() || plan.is_by_claim();
        let is_ungathered =
            plan.holds_movements && dates.first_date.is_some() && self.step.is_none();
        is_ungathered && is_by_claim && misses_close && !are_closes
    }

    /// A row that is left out still shows how far the file runs, if its dates can be read.
    #[inline(never)]
    pub fn note_date_left_out(&mut self, row: Row, columns: &Roles<usize>, plan: &Plan) {
        let settings = &plan.settings;
        // A condition on this column chooses its own valuation date.
        let Some(&column) = columns
            .development()
            .filter(|column| !columns.tested.contains(column))
        else {
            return;
        };
        let (field, parts, order) = (row.field(column), &columns.date_parts, settings.date_order);
        if columns.valuation.is_some() {
            let valuation = self
                .valuations
                .certain(row, column, &parts.valuation, order);
            let month = valuation.map(|date| date.last_month(settings.year_end));
            self.left_out_valuation = self.left_out_valuation.max(month);
        } else if let Some(origin) = self
            .origins
            .certain(row, columns.origin, &parts.origin, order)
            && let Ok(age) = AgeColumn::default().read(field, Location::default())
        {
            self.left_out_ages
                .note(origin.first_month(settings.year_end), age);
        }
    }

    /// A row's figure, unless it is missing or at fault, which is for the full reader to deal with.
    #[inline(always)]
    pub fn figure(&mut self, row: Row, location: Location) -> Option<f64> {
        self.values.read_in(row, location).ok()?
    }

    /// The first month of the origin period into which a month is gathered.
    #[inline(always)]
    pub fn gathered_origin(&self, month: Month, plan: &Plan) -> Month {
        let Some(grain) = self.grain else {
            return month;
        };
        let year_end = Month::new(0, plan.settings.year_end.month());
        month.plus(-remainder(month.since(year_end) - 1, grain))
    }

    /// The valuation that first includes a month. Diagonals count back from `as_at`, or else from
    /// the year end. Under `valuation` they count from both, so that each period is split at the
    /// month of the close.
    #[inline(always)]
    pub fn gathered(&self, month: Month, plan: &Plan) -> Month {
        let Some(step) = self.step else { return month };
        let settings = &plan.settings;
        let months_to = |anchor: Month| remainder(anchor.since(month), step);
        month.plus(match settings.as_at {
            Some(as_at) if settings.keeps_ages => {
                months_to(as_at).min(months_to(settings.a_year_end()))
            }
            Some(as_at) => months_to(as_at),
            None => months_to(settings.a_year_end()),
        })
    }

    /// A row that is left out still shows how its columns are written.
    #[inline(never)]
    pub fn learn_notation(&mut self, row: Row, location: Location, columns: &Roles<usize>) {
        for (dates, column) in [
            (&mut self.origins, Some(columns.origin)),
            (&mut self.valuations, columns.valuation),
        ] {
            if let Some(column) = column.filter(|_| dates.order.proven().is_none()) {
                let mut trial = *dates;
                let _ = trial.read(row.field(column), location.in_column(column));
                dates.order.learn(&trial.order);
                dates.labels = trial.labels;
            }
        }
        if let Some(column) = columns
            .value
            .filter(|_| self.values.mark.proven().is_none())
        {
            let mut trial = self.values;
            let _ = trial.read(row.field(column), location.in_column(column));
            self.values.mark.learn(&trial.mark);
        }
    }
}
