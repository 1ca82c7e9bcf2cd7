//! A book that has been read, and its rates of exchange.

use std::sync::Arc;

use chrono::NaiveDate;

use super::format::Book;
use super::labels::Parsed;
use super::translate::todays_rate;
use crate::reserving::Month;
use crate::reserving::figures::{BookedRates, ExchangeRate};

/// A book that has passed its checks.
pub struct Opened {
    /// What messages call it.
    pub file: Arc<str>,
    pub date: NaiveDate,
    pub book: Book,
}

impl Opened {
    pub fn has_rates(&self) -> bool {
        !self.book.rates.is_empty()
    }

    /// `None` if every rate is as it was booked.
    pub(super) fn moved_rates(&self, today: &[ExchangeRate]) -> Option<BookedRates> {
        let mut moved = Vec::new();
        for (table, rates) in &self.book.rates {
            for then in rates.keys().flat_map(|currency| self.rate(table, currency)) {
                let now = todays_rate(&then, today).filter(|now| now.worth != then.worth);
                moved.extend(now.map(|now| (now.clone(), then.worth)));
            }
        }
        let month = Month::of(self.date);
        (!moved.is_empty()).then_some(BookedRates { month, moved })
    }

    pub(super) fn rate(&self, table: &str, currency: &str) -> Parsed<ExchangeRate> {
        let worth = self
            .book
            .rates
            .get(table)
            .and_then(|rates| rates.get(currency));
        let worth = worth.copied().filter(|&worth| worth > 0.0);
        Ok(ExchangeRate {
            table: table.into(),
            currency: currency.into(),
            worth: worth.ok_or_else(|| format!("it has no rate for {currency}"))?,
        })
    }
}
