//! Turns one batch of rows into entries. This is the work that threads share.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::plan::{Plan, Roles};
use crate::data::cell::{AgeColumn, NumberColumn, When, WhenColumn, is_missing, is_only_total, plain};
use crate::data::fault::{Fault, Spot};
use crate::data::filter::Formats;
use crate::data::header::{Aside, check_width};
use crate::data::source::{Field, Line, Row};
use crate::reserving::{Grain, Month};

/// Parts the texts of a segment's key.
pub const KEY_BREAK: char = '\u{1f}';

pub type Names = IndexSet<Box<str>, FxBuildHasher>;

/// Months are kept as counts from this one, so that they share a key with ages.
pub fn epoch() -> Month {
    Month::new(0, 1)
}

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

/// An empty cell counts as cents.
#[inline(always)]
fn is_cents(amount: f64) -> bool {
    // Adding this rounds to a whole number, without a call.
    const SHIFT: f64 = (3u64 << 51) as f64;
    let cents = amount * 100.0;
    amount.is_nan() | ((cents + SHIFT - SHIFT - cents).abs() <= cents.abs() * f64::EPSILON)
}

/// How rows are being read, and what they have shown of their columns.
#[derive(Clone, Debug)]
pub struct Readers {
    pub origins: WhenColumn,
    pub valuations: WhenColumn,
    pub settlements: WhenColumn,
    pub ages: AgeColumn,
    pub values: NumberColumn,
    pub tested: Formats,
    /// The periods into which origins are gathered as they are read.
    pub grain: Option<Grain>,
    /// The same for the dates of movements.
    pub step: Option<Grain>,
    /// The latest month of any row kept, before it was gathered.
    pub latest: Option<(Month, Spot)>,
    /// Whether every amount is a whole number of cents.
    pub in_cents: bool,
}

impl Readers {
    pub fn new(plan: &Plan) -> Readers {
        let settings = &plan.settings;
        let dates = WhenColumn::new(settings.date_order, settings.year_end);
        Readers {
            origins: dates,
            valuations: dates,
            settlements: dates,
            ages: AgeColumn::default(),
            values: NumberColumn::new(settings.decimal),
            tested: plan.condition.as_ref().map(|condition| condition.formats(settings)).unwrap_or_default(),
            grain: settings.grain,
            step: settings.development_grain.filter(|_| plan.flows && plan.roles.valuation.is_some()),
            latest: None,
            in_cents: plan.cap.into_iter().chain(plan.excess).all(is_cents),
        }
    }

    /// Starts from what an abandoned pass found out.
    pub fn inherit(&mut self, earlier: &Readers) {
        self.origins = earlier.origins.afresh();
        self.valuations = earlier.valuations.afresh();
        self.settlements = earlier.settlements.afresh();
        (self.values, self.tested) = (earlier.values, earlier.tested.clone());
        (self.grain, self.step) = (earlier.grain, earlier.step);
    }

    /// Whether origins named as short periods are gathered into long ones. Positions at a date cannot be:
    /// a missing one must leave a hole.
    pub fn gathers_periods(&self, plan: &Plan) -> bool {
        plan.form.is_none() || self.step.is_some()
    }

    /// Whether rows are single events, so that the data is complete from the first origin to the valuation date.
    pub fn lists_transactions(&self, plan: &Plan) -> bool {
        self.step.is_some() && self.valuations.first_date.is_some()
            || plan.roles.claim.is_some()
            || plan.count.is_some()
    }

    pub fn absorb(&mut self, later: &Readers) {
        self.origins.absorb(&later.origins);
        self.valuations.absorb(&later.valuations);
        self.settlements.absorb(&later.settlements);
        self.ages.absorb(&later.ages);
        self.values.absorb(&later.values);
        self.tested.absorb(&later.tested);
        self.latest = self.latest.max(later.latest);
        self.in_cents &= later.in_cents;
    }

    /// A sum of cents is itself in cents. This takes off the binary dust, which depends on the order of the rows,
    /// and would keep a closed claim's reserve from being zero.
    pub fn exact(&self, sum: f64) -> f64 {
        if self.in_cents && sum.abs() < 1e13 { (sum * 100.0).round() / 100.0 + 0.0 } else { sum }
    }

    /// The valuation that first includes a month. Diagonals count back from `as_at`, or else from the year end.
    #[inline]
    pub fn gathered(&self, month: Month, plan: &Plan) -> Month {
        let Some(step) = self.step else { return month };
        let anchor = plan.settings.as_at.unwrap_or(Month::new(0, plan.settings.year_end.month()));
        month.plus(remainder(anchor.since(month), step))
    }
}

/// One row's figure.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub segment: u32,
    pub row: u32,
    pub origin: Month,
    /// An age as written, or a valuation in months from the epoch.
    pub at: i32,
    /// NaN for an empty cell, until the tally counts it as one.
    pub value: f64,
}

/// What an entry adds when rows are followed claim by claim.
#[derive(Clone, Copy, Debug)]
pub struct Detail {
    pub claim: u32,
    pub date: (Month, u8),
    pub currency: u16,
    /// The month in which the claim was settled, if this row says that it was.
    pub settled: Option<Month>,
}

/// Where a file keeps the columns of a plan.
#[derive(Clone, Debug)]
pub struct Binding {
    pub file: u32,
    pub header: Line,
    pub columns: Roles<usize>,
    /// How many cells a row should have, if a delimiter in the wrong place could shift them.
    pub width: Option<usize>,
    /// The columns that play no part, if rows that differ in them are added up.
    pub merged: Vec<usize>,
}

pub struct Parsed {
    pub readers: Readers,
    pub segments: Names,
    pub claims: Names,
    pub entries: Vec<Entry>,
    pub details: Vec<Detail>,
    pub asides: Vec<(Aside, Spot)>,
    pub fault: Option<Fault>,
    /// How many rows met the condition, whatever their date.
    pub kept: u64,
    key: String,
    last_segment: usize,
    in_run: bool,
}

impl Parsed {
    pub fn new(readers: Readers) -> Parsed {
        Parsed {
            readers,
            segments: Names::default(),
            claims: Names::default(),
            entries: Vec::new(),
            details: Vec::new(),
            asides: Vec::new(),
            fault: None,
            kept: 0,
            key: String::new(),
            last_segment: 0,
            in_run: false,
        }
    }

    /// Reading goes on after a fault, since later rows may show that a column was misjudged.
    #[inline]
    pub fn take(&mut self, row: Row, plan: &Plan, binding: &Binding) {
        let spot = Spot { file: binding.file, row: row.number, column: 0 };
        if row.number > binding.header.number
            && let Err(fault) = self.read(row, spot, plan, binding)
        {
            self.set_aside(row, spot, fault, binding);
        }
    }

    #[cold]
    fn set_aside(&mut self, row: Row, spot: Spot, fault: Fault, binding: &Binding) {
        let columns = &binding.columns;
        // A subtotal may keep its origin, and say "Total" where the valuation would be.
        let label =
            [columns.valuation, columns.age].into_iter().flatten().find(|&column| column == fault.spot.column as usize);
        // Parquet, whose headings are in no row, has nothing but data.
        match Aside::of(row, &binding.header, label.unwrap_or(columns.origin)).filter(|_| binding.header.number > 0) {
            Some(Aside::Nothing) => {}
            Some(aside) => self.asides.push((aside, spot)),
            None => drop(self.fault.get_or_insert(fault)),
        }
    }

    #[inline]
    fn read(&mut self, row: Row, spot: Spot, plan: &Plan, binding: &Binding) -> Result<(), Fault> {
        let (columns, readers, year_end) = (&binding.columns, &mut self.readers, plan.settings.year_end);
        if row.width() != binding.header.cells.len()
            && let Some(usual) = binding.width
        {
            check_width(row, &binding.header, usual, spot)?;
        }
        if let Some(condition) = &plan.condition
            && !condition.keeps(row, spot, &columns.tested, &mut readers.tested)?
        {
            readers.overhear(row, spot, columns);
            return Ok(());
        }
        let origin = readers.origins.read(row.field(columns.origin), spot.in_column(columns.origin))?;
        let mut date = (epoch(), 0);
        let at = match (columns.valuation, columns.age) {
            (Some(column), _) => {
                date = readers.valuations.read(row.field(column), spot.in_column(column))?.last_day(year_end);
                readers.gathered(date.0, plan).since(epoch())
            }
            (None, Some(column)) => readers.ages.read(row.field(column), spot.in_column(column))?,
            (None, None) => 0,
        };
        let mut value = match columns.value {
            Some(column) => readers.values.read(row.field(column), spot.in_column(column))?.unwrap_or(f64::NAN),
            None => 1.0,
        };
        if let When::Period(_) = origin
            && let Some(&column) = binding.merged.iter().find(|&&column| is_only_total(row.field(column)))
        {
            return Err(counted_twice(spot.in_column(column)));
        }
        self.kept += 1;
        if plan.form.is_none()
            && plan.adds_up()
            && plan.settings.cutoff.is_some_and(|end| origin.first_month(year_end) > end)
        {
            return Ok(());
        }
        if let Some(column) = columns.valuation {
            if date < origin.first_day(year_end) && plan.form.is_some() {
                // A square laid out by calendar period has empty cells before each origin starts.
                let idle = value.is_nan() || value == 0.0 && matches!(origin, When::Period(_));
                return if idle { Ok(()) } else { Err(too_early(row, spot.in_column(column), columns.origin)) };
            }
            if plan.settings.as_at.is_some_and(|as_at| date.0 > as_at) {
                return Ok(());
            }
            if readers.latest.is_none_or(|latest| date.0 > latest.0) {
                readers.latest = Some((date.0, spot.in_column(column)));
            }
        }
        let mut currency = 0;
        if let Some(column) = columns.currency {
            currency = rate_of(row.field(column), spot.in_column(column), plan)?;
            value *= plan.rates[currency].1;
        }
        readers.in_cents &= is_cents(value);
        let month = origin.first_month(year_end);
        let gathers = matches!(origin, When::Day { .. }) || readers.gathers_periods(plan);
        let origin = match readers.grain {
            Some(grain) if gathers => month.plus(-remainder(month.since(Month::new(0, year_end.month())) - 1, grain)),
            _ => month,
        };
        let known = self.segments.len();
        let segment = self.segment(row, &columns.segments);
        if self.segments.len() > known {
            columns.segments.iter().try_for_each(|&column| spot.in_column(column).refuse_error(row.field(column)))?;
        }
        if columns.claim.is_some() || plan.count.is_some() {
            let settled = self.settled(row, spot, date, plan, columns)?;
            let claim = columns.claim.map(|column| self.claim(row, spot, &columns.segments, column)).transpose()?;
            self.details.push(Detail { claim: claim.unwrap_or(0), date, currency: currency as u16, settled });
        }
        self.entries.push(Entry { segment, row: row.number, origin, at, value });
        Ok(())
    }

    #[inline(always)]
    fn segment(&mut self, row: Row, columns: &[usize]) -> u32 {
        // Guessing that the segment has not changed pays only in a sorted file.
        if !self.in_run || !self.segments.get_index(self.last_segment).is_some_and(|last| has_key(row, columns, last)) {
            let key = match *columns {
                [column] if let Field::Text(text) = row.field(column) => text,
                _ => join(row, columns.iter().copied(), &mut self.key),
            };
            let number = number_of(key, &mut self.segments);
            self.in_run = std::mem::replace(&mut self.last_segment, number) == number;
        }
        self.last_segment as u32
    }

    /// Two segments may use the same claim number.
    fn claim(&mut self, row: Row, spot: Spot, segments: &[usize], column: usize) -> Result<u32, Fault> {
        spot.in_column(column).refuse_error(row.field(column))?;
        if is_missing(row.field(column)) {
            let help = "Fill it in, or leave such rows out with `where`.";
            return Err(spot.in_column(column).fault("this row has no claim number", help));
        }
        Ok(number_of(join(row, segments.iter().copied().chain([column]), &mut self.key), &mut self.claims) as u32)
    }

    fn settled(
        &mut self,
        row: Row,
        spot: Spot,
        date: (Month, u8),
        plan: &Plan,
        columns: &Roles<usize>,
    ) -> Result<Option<Month>, Fault> {
        if let Some(column) = columns.status {
            return match plain(&row.field(column).to_string()).as_str() {
                "closed" | "settled" | "reclosed" | "finalised" | "finalized" | "c" => Ok(Some(date.0)),
                "open" | "opened" | "reopen" | "reopened" | "o" => Ok(None),
                _ => Err(spot
                    .in_column(column)
                    .fault("{} does not say open or closed", "Write Open, Reopened, Closed or Settled.")),
            };
        }
        let Some(column) = columns.settled.filter(|&column| !is_missing(row.field(column))) else { return Ok(None) };
        let spot = spot.in_column(column);
        let settled = self.readers.settlements.read(row.field(column), spot)?.last_day(plan.settings.year_end);
        if let Some(reported) = columns.valuation.filter(|_| settled < date && columns.claim.is_none()) {
            return Err(too_early(row, spot, reported));
        }
        if plan.settings.as_at.is_some_and(|as_at| settled.0 > as_at) {
            return Ok(None);
        }
        self.readers.latest = self.readers.latest.max(Some((settled.0, spot)));
        Ok(Some(settled.0))
    }
}

impl Readers {
    /// A row that is left out still shows how its columns are written.
    fn overhear(&mut self, row: Row, spot: Spot, columns: &Roles<usize>) {
        for (dates, column) in [(&mut self.origins, Some(columns.origin)), (&mut self.valuations, columns.valuation)] {
            if let Some(column) = column.filter(|_| dates.order.proven().is_none()) {
                let mut heard = *dates;
                let _ = heard.read(row.field(column), spot.in_column(column));
                dates.order.learn(&heard.order);
            }
        }
        if let Some(column) = columns.value.filter(|_| self.values.mark.proven().is_none()) {
            let mut heard = self.values;
            let _ = heard.read(row.field(column), spot.in_column(column));
            self.values.mark.learn(&heard.mark);
        }
    }
}

/// Keys are short, so a loop is quicker than a call.
#[inline(always)]
fn has_key(row: Row, columns: &[usize], key: &str) -> bool {
    let mut rest = key.as_bytes();
    for &column in columns {
        let Field::Text(text) = row.field(column) else { return false };
        rest = match rest.split_at_checked(text.len()) {
            Some((own, _)) if own.iter().zip(text.bytes()).any(|(&a, b)| a != b) => return false,
            Some((_, [])) => &[],
            Some((_, [next, later @ ..])) if char::from(*next) == KEY_BREAK => later,
            _ => return false,
        };
    }
    rest.is_empty()
}

#[inline]
fn join<'k>(row: Row, columns: impl Iterator<Item = usize>, key: &'k mut String) -> &'k str {
    key.clear();
    for (index, column) in columns.enumerate() {
        key.extend((index > 0).then_some(KEY_BREAK));
        row.field(column).push_to(key);
    }
    key
}

#[inline]
pub fn number_of(name: &str, names: &mut Names) -> usize {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0)
}

#[cold]
fn too_early(row: Row, spot: Spot, start: usize) -> Fault {
    let message = format!("{{}} is earlier than the row's own start, {}", row.field(start));
    spot.fault(message, "Correct one of the two dates. If this column holds ages, name it with `age`, not `valuation`.")
}

#[cold]
fn counted_twice(spot: Spot) -> Fault {
    let message = "{} marks a total, which would be added to the rows that it totals";
    spot.fault(message, "Choose the rows with `where`, or name this column in `segments`.")
}

fn rate_of(field: Field, spot: Spot, plan: &Plan) -> Result<usize, Fault> {
    let found =
        plan.rates.iter().position(|(name, _)| matches!(field, Field::Text(text) if text.eq_ignore_ascii_case(name)));
    found.ok_or_else(|| {
        spot.fault("there is no rate for {}", "Add it to the table of rates. The home currency's rate is 1.")
    })
}
