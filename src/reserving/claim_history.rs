//! One claim behind a triangle: what is known of it, and its amount from month to month.

use std::sync::Arc;

use super::Month;
use super::figures::ClaimRate;

/// The months in which something may have happened. A date gives one, and a year twelve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Months {
    pub first: Month,
    pub last: Month,
}

/// What a treaty may need to know of a claim, besides its amounts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Particulars {
    pub event: Option<Arc<str>>,
    pub occurred: Option<Months>,
    /// Of its policy.
    pub inception: Option<Months>,
    pub sum_insured: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct ClaimHistory {
    pub name: Arc<str>,
    /// As it is written, before it is gathered into a period.
    pub origin: Months,
    pub particulars: Particulars,
    pub amounts: Positions,
    /// The parts of `amounts`, if it was read with rates of exchange.
    pub currencies: Vec<InCurrency>,
}

/// The part of a claim that was in one currency, once it is converted.
#[derive(Clone, Debug)]
pub struct InCurrency {
    pub rate: ClaimRate,
    pub amounts: Positions,
}

/// The amount at the end of each month in which it moved, oldest first.
#[derive(Clone, Debug, Default)]
pub struct Positions(pub Arc<[(Month, f64)]>);

impl Months {
    pub fn only(month: Month) -> Months {
        Months {
            first: month,
            last: month,
        }
    }
}

impl Particulars {
    /// Codes that differ only in their capitals, or in the spaces round them, name one event.
    pub fn event_code(written: &str) -> Arc<str> {
        written.trim().to_uppercase().into()
    }

    /// Takes what `other` knows besides. If the two disagree, the error says about what.
    pub fn complete(&mut self, other: &Particulars) -> Result<(), &'static str> {
        fn agree<T: Clone + PartialEq>(known: &mut Option<T>, other: &Option<T>) -> bool {
            let Some(other) = other else { return true };
            known.get_or_insert_with(|| other.clone()) == other
        }
        let checks = [
            ("event", agree(&mut self.event, &other.event)),
            ("date of loss", agree(&mut self.occurred, &other.occurred)),
            ("inception", agree(&mut self.inception, &other.inception)),
            (
                "sum insured",
                agree(&mut self.sum_insured, &other.sum_insured),
            ),
        ];
        let failed = checks.into_iter().find(|(_, agrees)| !agrees);
        failed.map_or(Ok(()), |(what, _)| Err(what))
    }
}

impl Positions {
    pub fn at(&self, month: Month) -> f64 {
        let known = self.0.partition_point(|&(moved, _)| moved <= month);
        self.0[..known].last().map_or(0.0, |&(_, amount)| amount)
    }

    pub fn has_begun_by(&self, month: Month) -> bool {
        self.0.first().is_some_and(|&(first, _)| first <= month)
    }

    /// Those up to the end of `last`.
    pub fn up_to(&self, last: Month) -> impl Iterator<Item = (Month, f64)> {
        self.0
            .iter()
            .copied()
            .take_while(move |&(month, _)| month <= last)
    }
}
