//! Turns one batch of rows into entries. This is the work that threads share.

use super::amount::Amount;
use super::claim::Claim;
use super::entry::{ClaimDetail, ClaimRow, Entry};
use super::file_layout::FileLayout;
use super::held_rows::{ClaimNumbers, HeldRows};
use super::keys::{Names, RecentKeys, join, number_of};
use super::known_dates::{Keyed, KnownDates, UsualRow};
use super::known_keys::KnownKeys;
use super::particulars::ClaimFacts;
use super::payments;
use super::plan::Plan;
use super::readers::ColumnReaders;
use super::roles::Roles;
use super::row_values::{RowValues, origin_month, too_early};
use super::subtotals::Subtotals;
use crate::data::cell::{DateOrPeriod, Day, is_closed, is_missing, refuse_error, time_of_day};
use crate::data::columns::Columns;
use crate::data::fault::{Fault, Location, earliest};
use crate::data::header::check_width;
use crate::data::row::{Field, Line, Row, Run};
use crate::data::skipped_rows::SkippedRow;
use crate::reserving::Month;

/// A group of no more rows hands its entries on as they are. Its cells have too few rows each for
/// subtotals to save time.
const MOST_ENTRIES_HELD: usize = 1 << 17;

/// How many rows running may miss a fast path before it is tried less often.
const MOST_MISSES: usize = 150;

/// What a thread needs to parse any batch of one file.
pub struct BatchParser<'a> {
    pub plan: &'a Plan,
    pub layout: FileLayout,
    /// As they stood at the start of the file.
    pub readers: ColumnReaders,
}

impl BatchParser<'_> {
    /// The positions of the columns that it reads.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.layout.columns.all().copied()
    }

    pub fn start(&self) -> ParsedBatch {
        ParsedBatch {
            readers: self.readers.clone(),
            segments: Names::default(),
            subtotals: Subtotals::default(),
            held: Vec::new(),
            claim_numbers: ClaimNumbers::default(),
            makes_subtotals: false,
            known_dates: None,
            key_lists: Vec::new(),
            entries: Vec::with_capacity(2048),
            details: Vec::new(),
            facts: Vec::new(),
            zeros: Vec::new(),
            skipped: Vec::new(),
            fault: None,
            kept: 0,
            currencies: vec![false; self.plan.rates.len()],
            key: String::new(),
            recent_segments: RecentKeys::new(),
            known_keys: KnownKeys::of(self.plan, &self.layout),
            misses: 0,
        }
    }

    /// As `start`, for a group of so many rows that are stored by column.
    pub fn start_group(&self, row_count: usize) -> ParsedBatch {
        ParsedBatch {
            known_dates: KnownDates::of(self.plan, &self.layout, row_count),
            makes_subtotals: self.plan.adds_up() && row_count > MOST_ENTRIES_HELD,
            ..self.start()
        }
    }
}

pub struct ParsedBatch {
    pub readers: ColumnReaders,
    /// Entries name their segments by their places in these.
    pub segments: Names,
    pub entries: Vec<Entry>,
    /// What has become of the entries that were added up.
    pub subtotals: Subtotals,
    /// What has become of those with claim numbers.
    pub held: Vec<HeldRows>,
    /// One for each entry if claims are followed, and otherwise none.
    details: Vec<ClaimDetail>,
    /// One for each entry if claims are kept, and otherwise none.
    facts: Vec<ClaimFacts>,
    /// One for each entry if claims have numbers.
    claim_numbers: ClaimNumbers,
    /// The cells of the rows that `where` leaves out, if those count as zero.
    pub zeros: Vec<Entry>,
    pub skipped: Vec<(SkippedRow, Location)>,
    pub fault: Option<Fault>,
    /// How many rows met the condition, whatever their date.
    pub kept: u64,
    /// For each of the plan's rates, whether a row has used it.
    pub currencies: Vec<bool>,
    /// Room in which to build a segment's name.
    key: String,
    recent_segments: RecentKeys,
    /// `None` unless the plan is plain.
    known_keys: Option<KnownKeys>,
    /// Whether the entries of typed columns are added up batch by batch.
    makes_subtotals: bool,
    known_dates: Option<KnownDates>,
    /// What each typed column's keys referred to in the last batch.
    key_lists: Vec<Option<usize>>,
    /// How many times running the next row has missed the fast path.
    misses: usize,
}

impl ParsedBatch {
    /// Takes most rows of a plain file by a fast path, and any other in full.
    pub fn take_run(&mut self, run: Run, plan: &Plan, layout: &FileLayout) {
        let mut rest = Some(run);
        while let Some(run) = rest {
            let (readers, entries) = (&mut self.readers, &mut self.entries);
            let is_daily = readers.origins.is_daily() && readers.valuations.is_daily();
            let taken = match &mut self.known_keys {
                Some(_) if is_daily => payments::take(
                    run,
                    plan,
                    layout,
                    readers,
                    &mut self.recent_segments,
                    entries,
                ),
                Some(known_keys) => known_keys.take(run, layout, readers, entries),
                None => 0,
            };
            self.kept += taken as u64;
            self.misses = if taken == 0 { self.misses + 1 } else { 0 };
            let Some(run) = run.after(taken) else { break };
            // Where a fast path seldom serves, it is not tried at every row.
            let gives_up = self.misses > MOST_MISSES && !self.misses.is_multiple_of(8);
            if self.known_keys.is_none() || gives_up {
                run.rows().for_each(|row| self.take(row, plan, layout));
                break;
            }
            let row = run.row(0);
            let next_entry = self.entries.len();
            self.take(row, plan, layout);
            if let Some(known_keys) = &mut self.known_keys
                && let Some(&entry) = self.entries.get(next_entry)
                && !run.unquoted
                && !is_daily
            {
                known_keys.learn(row, layout, entry);
            }
            rest = run.after(1);
        }
    }

    /// Takes most rows of typed columns by a fast path, and any other in full.
    pub fn take_columns(&mut self, batch: &Columns, plan: &Plan, layout: &FileLayout) {
        self.forget_stale_keys(batch, layout);
        if let Some(mut dates) = self.known_dates.take() {
            let keyed = dates.keyed(batch, layout);
            for index in 0..batch.row_count {
                let taken = self.take_usual(&keyed, index, &mut dates, plan, layout);
                if taken.is_none() {
                    self.take_in_full(batch, index, plan, layout);
                }
            }
            self.known_dates = Some(dates);
        } else {
            (0..batch.row_count).for_each(|index| self.take_in_full(batch, index, plan, layout));
        }
        self.put_claims_away(plan, layout);
        if self.makes_subtotals {
            let figures = layout.figure_location(0);
            for (entries, rows_behind) in [(&mut self.zeros, 0), (&mut self.entries, 1)] {
                for entry in entries.drain(..) {
                    let row = entry.row;
                    self.subtotals
                        .add(entry, Location { row, ..figures }, rows_behind);
                }
            }
        }
    }

    fn forget_stale_keys(&mut self, batch: &Columns, layout: &FileLayout) {
        self.key_lists.resize(batch.columns.len(), None);
        for &column in layout.columns.all() {
            let list = batch.columns[column].key_list();
            if std::mem::replace(&mut self.key_lists[column], list) == list {
                continue;
            }
            if layout.columns.segments.contains(&column) {
                self.recent_segments = RecentKeys::new();
            }
            if let Some(dates) = &mut self.known_dates {
                dates.forget(column);
            }
        }
    }

    /// `None` for a row that needs reading in full. Whatever was noted of it, that would note too.
    #[inline(always)]
    fn take_usual(
        &mut self,
        keyed: &Keyed,
        index: usize,
        dates: &mut KnownDates,
        plan: &Plan,
        layout: &FileLayout,
    ) -> Option<()> {
        if plan.condition.is_some() && !self.keeps(keyed.batch, index, plan, layout)? {
            return (!plan.others_are_zero).then_some(());
        }
        if let UsualRow::Entry(entry) = dates.read(keyed, index, plan, layout, &mut self.readers)? {
            let segment = match self.recent_segments.known(keyed.segment(index)) {
                Some(segment) => segment,
                None => self.segment_at(keyed.batch, index, layout)?,
            };
            self.entries.push(Entry { segment, ..entry });
        }
        self.kept += 1;
        Some(())
    }

    // These three are out of line, so that the fast path need not make a `Row`.

    #[inline(never)]
    fn keeps(
        &mut self,
        batch: &Columns,
        index: usize,
        plan: &Plan,
        layout: &FileLayout,
    ) -> Option<bool> {
        let row = batch.row(index);
        let location = layout.location(row.number, 0);
        self.meets_condition(row, location, plan, &layout.columns)
            .ok()
    }

    #[inline(never)]
    fn segment_at(&mut self, batch: &Columns, index: usize, layout: &FileLayout) -> Option<u32> {
        let row = batch.row(index);
        let location = layout.location(row.number, 0);
        self.segment(row, location, &layout.columns).ok()
    }

    #[inline(never)]
    fn take_in_full(&mut self, batch: &Columns, index: usize, plan: &Plan, layout: &FileLayout) {
        self.take(batch.row(index), plan, layout);
    }

    /// Packs or counts the rows of claims taken so far. It must follow the batch's last row.
    pub fn put_claims_away(&mut self, plan: &Plan, layout: &FileLayout) {
        if self.details.is_empty() {
            return;
        }
        let (entries, details) = (&self.entries, &self.details);
        if layout.columns.claim.is_some() {
            let held = HeldRows::of(
                entries,
                details,
                &self.facts,
                &self.claim_numbers,
                plan,
                layout,
            );
            self.held.push(held);
        } else {
            // With no claim numbers, each row is a whole claim.
            for (&entry, &detail) in entries.iter().zip(details) {
                let row = ClaimRow {
                    entry,
                    detail,
                    location: layout.figure_location(entry.row),
                };
                let outcome = Claim::follow(&[row], &mut self.subtotals, plan, &self.readers);
                self.fault = earliest(self.fault.take(), outcome.err());
            }
        }
        self.entries.clear();
        self.details.clear();
        self.facts.clear();
        self.claim_numbers.clear();
    }

    /// Reading goes on after a fault, since later rows may show that a column was misread.
    #[inline]
    pub fn take(&mut self, row: Row, plan: &Plan, layout: &FileLayout) {
        let location = layout.location(row.number, 0);
        let emptied = layout.without_repeated_figures(row);
        let row = emptied.as_ref().map_or(row, Line::row);
        if row.number > layout.header.number
            && let Err(fault) = self.read(row, location, plan, layout)
        {
            self.skip_or_refuse(row, location, fault, layout);
        }
    }

    /// A row that cannot be read is no fault if it is a total, a remark or the like.
    #[cold]
    fn skip_or_refuse(&mut self, row: Row, location: Location, fault: Fault, layout: &FileLayout) {
        // A subtotal may keep its origin, and say "Total" where the valuation would be.
        let label_column = match layout.columns.development() {
            Some(&column) if column == fault.location.column as usize => column,
            _ => layout.columns.origin,
        };
        // Parquet, whose headings are in no row, has nothing but data.
        let may_skip = layout.header.number > 0;
        match SkippedRow::of(row, &layout.header, label_column).filter(|_| may_skip) {
            Some(SkippedRow::Blank) => {}
            Some(kind) => self.skipped.push((kind, location)),
            None => {
                self.fault.get_or_insert(fault);
            }
        }
    }

    #[inline]
    fn read(
        &mut self,
        row: Row,
        location: Location,
        plan: &Plan,
        layout: &FileLayout,
    ) -> Result<(), Fault> {
        let columns = &layout.columns;
        if row.width() != layout.header.cells.len()
            && let Some(usual) = layout.width
        {
            check_width(row, &layout.header, usual, location)?;
        }
        if !self.meets_condition(row, location, plan, columns)? {
            if plan.others_are_zero {
                // `where` may be there to leave out rows that cannot be read.
                let _ = self.count_as_zero(row, location, plan, columns);
            }
            return Ok(());
        }
        let values = RowValues::read(row, location, plan, columns, &mut self.readers)?;
        if let DateOrPeriod::Period(_) = values.origin
            && let Some(column) = layout.total_mark(row)
        {
            return Err(counted_twice(location.in_column(column)));
        }
        self.kept += 1;
        if !values.is_in_time(row, location, plan, columns, &mut self.readers)? {
            return Ok(());
        }
        let (currency, value) = match columns.currency {
            Some(column) => {
                let currency = rate_of(row.field(column), location.in_column(column), plan)?;
                self.currencies[currency] = true;
                (
                    currency,
                    Amount::converted(values.figure, plan.rates[currency].worth),
                )
            }
            None => (0, Amount::of(values.figure)),
        };
        let segment = self.segment(row, location, columns)?;
        if columns.claim.is_some() || plan.count.is_some() {
            let detail = self.claim_detail(row, location, values.date, plan, columns)?;
            let number = |column| claim_number(row.field(column), location.in_column(column));
            let number = columns.claim.map(number).transpose()?;
            if plan.keeps_claims() {
                let worth = plan.rates.get(currency).map_or(1.0, |rate| rate.worth);
                let readers = &mut self.readers;
                let facts =
                    ClaimFacts::read((row, location), &values, worth, plan, columns, readers);
                self.facts.push(facts?);
            }
            if let Some(number) = number {
                self.claim_numbers.push(number);
            }
            let currency = currency as u16;
            self.details.push(ClaimDetail { currency, ..detail });
        }
        self.entries.push(Entry {
            segment,
            row: row.number,
            origin: origin_month(values.origin, plan, &self.readers),
            development: values.development,
            value,
        });
        Ok(())
    }

    #[inline(never)]
    fn count_as_zero(
        &mut self,
        row: Row,
        location: Location,
        plan: &Plan,
        columns: &Roles<usize>,
    ) -> Result<(), Fault> {
        let values = RowValues::with_zero(row, location, plan, columns, &mut self.readers)?;
        self.kept += 1;
        if values.is_in_time(row, location, plan, columns, &mut self.readers)? {
            let segment = self.segment(row, location, columns)?;
            self.zeros.push(Entry {
                segment,
                row: row.number,
                origin: origin_month(values.origin, plan, &self.readers),
                development: values.development,
                value: Amount::default(),
            });
        }
        Ok(())
    }

    #[inline(always)]
    fn meets_condition(
        &mut self,
        row: Row,
        location: Location,
        plan: &Plan,
        columns: &Roles<usize>,
    ) -> Result<bool, Fault> {
        let Some(condition) = &plan.condition else {
            return Ok(true);
        };
        let is_met = match plan.summed {
            Some(_) => row.field(0) != Field::Text("out"),
            None => condition.keeps(row, location, &columns.tested, &mut self.readers.tested)?,
        };
        if !is_met {
            self.readers.learn_notation(row, location, columns);
            if plan.form.is_some() && plan.settings.says_zero() {
                self.readers.note_date_left_out(row, columns, plan);
            }
        }
        Ok(is_met)
    }

    #[inline(always)]
    fn segment(
        &mut self,
        row: Row,
        location: Location,
        columns: &Roles<usize>,
    ) -> Result<u32, Fault> {
        self.recent_segments.number(row, &columns.segments, || {
            for &column in &columns.segments {
                refuse_error(row.field(column), location.in_column(column))?;
            }
            let name = join(row, columns.segments.iter().copied(), &mut self.key);
            Ok(number_of(name, &mut self.segments) as u32)
        })
    }

    /// All but the currency.
    #[inline(never)]
    fn claim_detail(
        &mut self,
        row: Row,
        location: Location,
        date: Day,
        plan: &Plan,
        columns: &Roles<usize>,
    ) -> Result<ClaimDetail, Fault> {
        let settled = match columns.status {
            Some(column) => {
                says_closed(row.field(column), location.in_column(column))?.then_some(date.month)
            }
            None => self.settlement(row, location, date, plan, columns)?,
        };
        let order_matters = plan.balances || columns.status.is_some();
        let time = match columns.valuation {
            Some(column) if order_matters => time_of_day(row.field(column)),
            _ => 0,
        };
        Ok(ClaimDetail {
            date,
            time,
            currency: 0,
            settled,
        })
    }

    /// The month of the row's settlement date, if it has one by `as_at`.
    fn settlement(
        &mut self,
        row: Row,
        location: Location,
        date: Day,
        plan: &Plan,
        columns: &Roles<usize>,
    ) -> Result<Option<Month>, Fault> {
        let Some(column) = columns
            .settled
            .filter(|&column| !is_missing(row.field(column)))
        else {
            return Ok(None);
        };
        let location = location.in_column(column);
        let parts = &columns.date_parts.settled;
        let written = self.readers.settlements.read_with(row, location, parts)?;
        let settled = written.last_day(plan.settings.year_end);
        if let Some(report_column) = columns.valuation
            && plan.is_before(settled, date)
            && columns.claim.is_none()
        {
            return Err(too_early(row, location, report_column));
        }
        if plan
            .settings
            .as_at
            .is_some_and(|as_at| settled.month > as_at)
        {
            return Ok(None);
        }
        self.readers.latest = self.readers.latest.max(Some((settled.month, location)));
        Ok(Some(settled.month))
    }
}

fn claim_number(field: Field, location: Location) -> Result<Field, Fault> {
    refuse_error(field, location)?;
    if is_missing(field) {
        let help = "Fill it in, or leave such rows out with `where`.";
        return Err(location.fault("this row has no claim number", help));
    }
    Ok(field)
}

fn says_closed(status: Field, location: Location) -> Result<bool, Fault> {
    let help = "Write Open, Reopened, Closed or Settled.";
    is_closed(&status.to_string())
        .ok_or_else(|| location.fault("{} does not say open or closed", help))
}

#[cold]
fn counted_twice(location: Location) -> Fault {
    let message = "{} marks a total, which would be added to the rows that it totals";
    let help = "Choose the rows with `where`, or name this column in `segments`.";
    location.fault(message, help)
}

/// The place of a cell's currency among the plan's rates.
fn rate_of(field: Field, location: Location, plan: &Plan) -> Result<usize, Fault> {
    if let Field::Text(text) = field
        && let Some(place) = plan
            .rates
            .iter()
            .position(|rate| text.eq_ignore_ascii_case(&rate.currency))
    {
        return Ok(place);
    }
    let help = "Add it to the table of rates. The home currency's rate is 1.";
    Err(location.fault("there is no rate for {}", help))
}
