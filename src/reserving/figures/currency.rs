//! The currencies that converted amounts were first in.

use std::sync::Arc;

use super::{At, Data};
use crate::reserving::{Month, Period, Result};

/// A currency, as one table of rates has it.
#[derive(Clone, Debug, PartialEq)]
pub struct ExchangeRate {
    /// What the script calls the table.
    pub table: Arc<str>,
    pub currency: Arc<str>,
    /// What one unit of the currency is worth.
    pub worth: f64,
}

impl ExchangeRate {
    pub fn is_for(&self, currency: &str) -> bool {
        self.currency.eq_ignore_ascii_case(currency)
    }

    pub fn is_same_row(&self, other: &ExchangeRate) -> bool {
        self.table == other.table && self.is_for(&other.currency)
    }
}

/// How much of each figure of a value was converted at one rate.
pub struct CurrencyPart {
    pub rate: ExchangeRate,
    pub amounts: Data,
}

/// The rates of an earlier review, where they differ from today's.
#[derive(Clone, PartialEq)]
pub struct BookedRates {
    pub month: Month,
    /// Today's rate, and what the currency was worth then.
    pub moved: Vec<(ExchangeRate, f64)>,
}

/// A currency and its worth, which is all that a claim knows of its rate.
#[derive(Clone, Debug, PartialEq)]
pub struct ClaimRate {
    pub currency: Arc<str>,
    pub worth: f64,
}

impl ClaimRate {
    pub fn is(&self, rate: &ExchangeRate) -> bool {
        rate.is_for(&self.currency) && rate.worth == self.worth
    }
}

impl BookedRates {
    /// What takes an amount at today's rate back to the booked one.
    pub fn factor_back(&self, rate: &ClaimRate) -> f64 {
        let own = self.moved.iter().find(|(today, _)| rate.is(today));
        own.map_or(1.0, |(_, then)| then / rate.worth)
    }
}

/// Recoveries do not move in step with their claims, so they say for themselves how they move.
pub trait MovesWithRates: Send + Sync {
    /// How much of a figure moves with each rate, for a small change in it.
    fn parts(&self, at: At) -> Result<Vec<(ClaimRate, f64)>>;

    /// What an origin's figure at an earlier date moves by, less what its `parts` then foretold.
    fn correction(&self, rates: &BookedRates, origin: Period) -> Result<f64>;
}
