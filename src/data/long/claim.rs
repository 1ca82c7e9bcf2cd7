//! Follows one claim through its rows, to count it, cap it or turn its balances into movements.

use super::amount::Amount;
use super::entry::{ClaimRow, Entry, epoch};
use super::plan::{Count, Plan, Repeats};
use super::readers::ColumnReaders;
use super::subtotals::Subtotals;
use crate::data::fault::Fault;
use crate::reserving::Month;

pub struct Claim<'a> {
    /// Oldest first.
    rows: &'a [ClaimRow],
    first: &'a ClaimRow,
    subtotals: &'a mut Subtotals,
    plan: &'a Plan,
    readers: &'a ColumnReaders,
}

impl Claim<'_> {
    /// Adds a claim's movements to the subtotals. `rows` come oldest first.
    pub fn follow(
        rows: &[ClaimRow],
        subtotals: &mut Subtotals,
        plan: &Plan,
        readers: &ColumnReaders,
    ) -> Result<(), Fault> {
        let Some(first) = rows.first() else {
            return Ok(());
        };
        let mut claim = Claim {
            rows,
            first,
            subtotals,
            plan,
            readers,
        };
        claim.check_rows_agree()?;
        match plan.count {
            Some(count) => claim.add_counts(count),
            None => claim.add_amounts(),
        }
    }

    fn check_rows_agree(&self) -> Result<(), Fault> {
        let first = self.first;
        let differs = |row: &ClaimRow, what: &str, help: &str| {
            let message = format!(
                "this claim has another {what} in row {}",
                first.location.row
            );
            Err(row.location.fault(message, help))
        };
        let rows = || self.rows.iter();
        if let Some(row) = rows().find(|row| row.entry.origin != first.entry.origin) {
            let help =
                "Give all of a claim's rows one origin, or give separate claims separate numbers.";
            return differs(row, "origin", help);
        }
        if self.plan.balances
            && let Some(row) = rows().find(|row| row.detail.currency != first.detail.currency)
        {
            return differs(
                row,
                "currency",
                "Keep each claim's balances in one currency.",
            );
        }
        Ok(())
    }

    /// Adds a change in the count at a row's own date.
    fn count(&mut self, row: &ClaimRow, change: f64) {
        self.count_at(row, row.entry.development, change);
    }

    /// The same at the valuation that first includes a month.
    fn count_in(&mut self, row: &ClaimRow, month: Month, change: f64) {
        let valuation = self.readers.gathered(month, self.plan);
        self.count_at(row, valuation.since(epoch()), change);
    }

    fn count_at(&mut self, row: &ClaimRow, development: i32, change: f64) {
        // A warehouse's sum stands for many claims.
        let change = match self.plan.summed {
            Some(_) => change * row.entry.value.rounded(),
            None => change,
        };
        let entry = Entry {
            development,
            value: Amount::of(change),
            ..row.entry
        };
        let rows_behind = u32::from(change != 0.0);
        self.subtotals.add(entry, row.location, rows_behind);
    }

    fn add_counts(&mut self, count: Count) -> Result<(), Fault> {
        let first = self.first;
        // A row that changes no count still shows how far the data runs.
        for row in self.rows {
            self.count(row, 0.0);
            if let Some(month) = row.detail.settled
                && month >= first.detail.date.month
            {
                self.count_in(row, month, 0.0);
            }
        }
        let (on_report, on_settlement) = match count {
            Count::Reported => {
                self.count(first, 1.0);
                return Ok(());
            }
            Count::Settled => (0.0, 1.0),
            Count::Open => (1.0, -1.0),
        };
        self.count(first, on_report);
        if self.plan.roles.status.is_some() {
            self.count_changes_of_status(on_settlement);
            Ok(())
        } else {
            self.count_settlement(on_settlement)
        }
    }

    fn count_changes_of_status(&mut self, on_settlement: f64) {
        let mut was_closed = false;
        for row in self.rows {
            let is_closed = row.detail.settled.is_some();
            if is_closed != was_closed {
                self.count(
                    row,
                    if is_closed {
                        on_settlement
                    } else {
                        -on_settlement
                    },
                );
            }
            was_closed = is_closed;
        }
    }

    /// Of several settlement dates, the last that was known by the cut-off stands.
    fn count_settlement(&mut self, on_settlement: f64) -> Result<(), Fault> {
        let cutoff = self.plan.settings.cutoff;
        let is_known = |month: Month| cutoff.is_none_or(|cutoff| month <= cutoff);
        let settlements = self
            .rows
            .iter()
            .filter_map(|row| Some((row.detail.settled?, row)));
        let Some((month, row)) = settlements.max_by_key(|&(month, _)| (is_known(month), month))
        else {
            return Ok(());
        };
        if month < self.first.detail.date.month {
            let message = "this claim was settled before it was reported";
            return Err(row.location.fault(message, "Correct one of the dates."));
        }
        self.count_in(row, month, on_settlement);
        Ok(())
    }

    /// Adds each day's change in the part of the claim that lies between `excess` and `cap`.
    fn add_amounts(&mut self) -> Result<(), Fault> {
        let mut total = Amount::default();
        let mut added = Amount::default();
        for day in self
            .rows
            .chunk_by(|row, next| row.detail.date == next.detail.date)
        {
            let [first, ..] = day else { continue };
            total = total_after(day, total, self.plan)?;
            let in_layer = part_in_layer(total, self.plan);
            let entry = Entry {
                value: in_layer.minus(added),
                ..first.entry
            };
            self.subtotals.add(entry, first.location, day.len() as u32);
            added = in_layer;
        }
        Ok(())
    }
}

/// A claim's total after one day's rows, where it was `before`.
pub fn total_after(day: &[ClaimRow], before: Amount, plan: &Plan) -> Result<Amount, Fault> {
    let mut values = day.iter().map(|row| row.entry.value);
    if !plan.balances {
        return Ok(values.fold(before, Amount::plus));
    }
    match plan.repeats {
        Repeats::Sum => return Ok(values.fold(Amount::default(), Amount::plus)),
        Repeats::Latest => {}
        Repeats::Same | Repeats::Refuse => check_one_balance_at_a_time(day)?,
    }
    Ok(values.next_back().unwrap_or(before))
}

fn check_one_balance_at_a_time(day: &[ClaimRow]) -> Result<(), Fault> {
    for [row, next] in day.array_windows() {
        if row.detail.time == next.detail.time && row.entry.value != next.entry.value {
            let earlier = row.location.row;
            let message =
                format!("{{}} differs from this claim's balance at the same date in row {earlier}");
            let help = "Add `repeats: \"latest\"` if the lower row stands, or `repeats: \"sum\"` \
                if the rows add up.";
            return Err(next.location.fault(message, help));
        }
    }
    Ok(())
}

fn part_in_layer(total: Amount, plan: &Plan) -> Amount {
    let is_converted = !plan.rates.is_empty();
    let exceeds =
        |amount: Amount, limit: f64| amount.minus(Amount::of(limit)).total(is_converted) > 0.0;
    let capped = match plan.cap {
        Some(cap) if exceeds(total, cap) => Amount::of(cap),
        _ => total,
    };
    match plan.excess {
        Some(excess) if exceeds(capped, excess) => capped.minus(Amount::of(excess)),
        Some(_) => Amount::default(),
        None => capped,
    }
}
