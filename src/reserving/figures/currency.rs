//! The currencies that converted amounts were first in.

use std::sync::Arc;

use super::Data;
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

impl BookedRates {
    /// What takes an amount that was converted at `worth` today back to the booked rate.
    pub fn factor_back(&self, currency: &str, worth: f64) -> f64 {
        let mut moved = self.moved.iter();
        let own = moved.find(|(today, _)| today.is_for(currency) && today.worth == worth);
        own.map_or(1.0, |(_, then)| then / worth)
    }
}

/// A book moves an origin's recoveries to today's rates in step with its gross claims. This gives
/// what they really move by, less that.
pub type ExchangeCorrection = Box<dyn Fn(&BookedRates, Period) -> Result<f64> + Send + Sync>;
