//! What a change in the rates of exchange does to the recoveries of an earlier date.
//!
//! An excess is in the reporting currency, so a recovery does not move in step with its claim. A
//! book holds no claims, and can only assume that it does. Today's claims can put that right: they
//! go through the programme as they stood at the book's date, once at each set of rates.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::account::Account;
use super::placement::Cell;
use super::recover::{Recoveries, Recovery};
use super::sharing::{Stages, add_to};
use crate::reserving::figures::BookedRates;
use crate::reserving::prelude::*;
use crate::reserving::sum::subtract;

pub struct Exchange {
    account: Arc<Account>,
    /// Every treaty, segment and origin asks about the same book.
    latest: Mutex<Option<Arc<AtBothRates>>>,
}

struct AtBothRates {
    rates: BookedRates,
    as_booked: Recoveries,
    today: Recoveries,
    /// By how much a book moves each origin's gross claims, as a share of them.
    gross_moves: BTreeMap<Cell, Stages>,
}

/// Which recoveries some figures hold.
pub(super) struct Held {
    pub treaty: usize,
    pub lots: BTreeMap<Period, Vec<usize>>,
    pub amount: fn(&Recovery) -> f64,
    /// The stage of the gross claims that their formulas rest on.
    pub gross_stage: usize,
}

impl Exchange {
    /// `None` if no claim was converted.
    pub fn of(account: &Arc<Account>) -> Option<Arc<Exchange>> {
        let mut claims = account.claims_by_cell();
        claims.any(|(_, claim)| claim.is_converted()).then(|| {
            Arc::new(Exchange {
                account: account.clone(),
                latest: Mutex::default(),
            })
        })
    }

    pub(super) fn correct(self: &Arc<Exchange>, figures: &Figures, held: Held) {
        let exchange = self.clone();
        figures.correct_exchange_by(Box::new(move |rates, origin| {
            let both = exchange.at_both(rates)?;
            let lots = held.lots.get(&origin).into_iter().flatten();
            let corrections = lots.filter_map(|&lot| {
                // A lot that only unreported claims fill had no recovery.
                let cell = exchange.account.placement.lots.get_index(lot)?.cell;
                let gross_move = both.gross_moves.get(&cell)?[held.gross_stage];
                let as_booked = (held.amount)(&both.as_booked[held.treaty][lot]);
                let today = (held.amount)(&both.today[held.treaty][lot]);
                Some(subtract(today, as_booked * (1.0 + gross_move)))
            });
            Ok(corrections.sum())
        }));
    }

    fn at_both(&self, rates: &BookedRates) -> Result<Arc<AtBothRates>> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(both) = latest.as_ref().filter(|both| both.rates == *rates) {
            return Ok(both.clone());
        }
        let both = Arc::new(AtBothRates {
            rates: rates.clone(),
            as_booked: self.account.at_rates(rates)?.recoveries_at(rates.month)?,
            today: self.account.recoveries_at(rates.month)?,
            gross_moves: gross_moves(&self.account, rates),
        });
        Ok(latest.insert(both).clone())
    }
}

/// As in a book, each currency counts by the size of its total, whatever its sign.
fn gross_moves(account: &Account, rates: &BookedRates) -> BTreeMap<Cell, Stages> {
    let mut totals = BTreeMap::<Cell, BTreeMap<&str, (f64, Stages)>>::new();
    for (cell, claim) in account.claims_by_cell() {
        for (part, stages) in claim.by_currency(rates.month) {
            let back = rates.factor_back(&part.currency, part.worth);
            let currencies = totals.entry(cell).or_default();
            let (_, total) = currencies.entry(&part.currency).or_insert((back, [0.0; 3]));
            add_to(total, stages);
        }
    }
    let moves = |currencies: BTreeMap<&str, (f64, Stages)>| {
        std::array::from_fn(|stage| {
            let (mut as_booked, mut today) = (0.0, 0.0);
            for (back, total) in currencies.values() {
                as_booked += total[stage].abs() * back;
                today += total[stage].abs();
            }
            if as_booked > 0.0 {
                today / as_booked - 1.0
            } else {
                0.0
            }
        })
    };
    let cells = totals.into_iter();
    cells
        .map(|(cell, currencies)| (cell, moves(currencies)))
        .collect()
}
