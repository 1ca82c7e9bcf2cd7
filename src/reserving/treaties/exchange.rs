//! How recoveries move with the rates of exchange.
//!
//! An excess is in the reporting currency, so a recovery does not move in step with its claim. The
//! claims go through the programme again at other rates to find how it does.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::{Mutex, PoisonError};

use super::account::Account;
use super::recover::{Recoveries, Recovery};
use crate::reserving::Month;
use crate::reserving::figures::{BookedRates, ClaimRate, MovesWithRates};
use crate::reserving::prelude::*;
use crate::reserving::sum::subtract;

/// The rise in a rate over which a slope is measured. Recoveries run in straight lines, so it need
/// only be too small for many claims to cross the edge of a layer.
const RISE: f64 = 1.0 / 1024.0;

/// The share of a recovery that measuring a slope can lose to rounding.
const NOISE: f64 = 1e-11;

pub struct Exchange {
    account: Arc<Account>,
    rates: Vec<ClaimRate>,
    /// Every treaty, segment and origin asks about the same few runs.
    runs: Mutex<Vec<Reruns>>,
}

/// The account at its rates times some factors, and its recoveries at the months asked about.
struct Reruns {
    factors: Vec<f64>,
    account: Account,
    recoveries: BTreeMap<Month, Recoveries>,
}

/// Which recoveries some figures hold.
pub(super) struct Held {
    pub exchange: Arc<Exchange>,
    pub treaty: usize,
    pub lots: BTreeMap<Period, Vec<usize>>,
    pub amount: fn(&Recovery) -> f64,
}

impl Exchange {
    /// `None` if no claim was converted.
    pub fn of(account: &Arc<Account>) -> Option<Arc<Exchange>> {
        let mut rates = Vec::new();
        for rate in account.claims().flat_map(|claim| claim.rates()) {
            if !rates.contains(rate) {
                rates.push(rate.clone());
            }
        }
        let (account, runs) = (account.clone(), Mutex::default());
        (!rates.is_empty()).then(|| {
            Arc::new(Exchange {
                account,
                rates,
                runs,
            })
        })
    }

    /// `factors` has one for each rate.
    fn rerun(
        &self,
        factors: &[f64],
        month: Month,
        read: impl Fn(&Recoveries) -> f64,
    ) -> Result<f64> {
        let mut runs = self.runs.lock().unwrap_or_else(PoisonError::into_inner);
        let position = match runs.iter().position(|run| run.factors == factors) {
            Some(position) => position,
            None => {
                let factor = |rate: &ClaimRate| {
                    self.rates
                        .iter()
                        .position(|own| own == rate)
                        .map_or(1.0, |own| factors[own])
                };
                runs.push(Reruns {
                    factors: factors.into(),
                    account: self.account.at_rates(&factor)?,
                    recoveries: BTreeMap::new(),
                });
                runs.len() - 1
            }
        };
        let Reruns {
            account,
            recoveries,
            ..
        } = &mut runs[position];
        Ok(read(match recoveries.entry(month) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(account.recoveries_at(month)?),
        }))
    }
}

impl Held {
    /// Of one origin, or else of all.
    fn amount(&self, factors: &[f64], month: Month, origin: Option<Period>) -> Result<f64> {
        self.exchange.rerun(factors, month, |recoveries| {
            let origins = self
                .lots
                .iter()
                .filter(|(own, _)| origin.is_none_or(|origin| origin == **own));
            // A lot that only unreported claims fill has no recovery yet.
            let known = origins
                .flat_map(|(_, lots)| lots)
                .filter_map(|&lot| recoveries[self.treaty].get(lot));
            known.map(self.amount).sum()
        })
    }

    /// How much of the amount moves with each rate.
    fn parts_at(&self, factors: &[f64], month: Month, origin: Option<Period>) -> Result<Vec<f64>> {
        let amount = self.amount(factors, month, origin)?;
        let part = |rate: usize| {
            let mut raised = factors.to_vec();
            raised[rate] *= 1.0 + RISE;
            Ok(subtract(self.amount(&raised, month, origin)?, amount) / RISE)
        };
        (0..factors.len()).map(part).collect()
    }
}

impl MovesWithRates for Held {
    fn parts(&self, at: At) -> Result<Vec<(ClaimRate, f64)>> {
        let Exchange { account, rates, .. } = &*self.exchange;
        let month = match at {
            At::Cell(origin, age) => account.year_end.valuation(origin, age),
            _ => account.valuation,
        };
        let parts = self.parts_at(&vec![1.0; rates.len()], month, at.period())?;
        Ok(rates.iter().cloned().zip(parts).collect())
    }

    fn correction(&self, booked: &BookedRates, origin: Period) -> Result<f64> {
        let (rates, month, origin) = (&self.exchange.rates, booked.month, Some(origin));
        let back: Vec<f64> = rates.iter().map(|rate| booked.factor_back(rate)).collect();
        let parts = self.parts_at(&back, month, origin)?.into_iter().zip(&back);
        let foretold: f64 = parts.map(|(part, back)| part * (1.0 / back - 1.0)).sum();
        let today = self.amount(&vec![1.0; rates.len()], month, origin)?;
        let missed = today - (self.amount(&back, month, origin)? + foretold);
        Ok(if missed.abs() > NOISE * today.abs() {
            missed
        } else {
            0.0
        })
    }
}
