//! A segment's gross claims: its triangles, and each claim's part in them.

use std::collections::BTreeMap;

use super::sharing::Stages;
use crate::reserving::claim_history::{InCurrency, Months, Particulars, Positions};
use crate::reserving::figures::ClaimRate;
use crate::reserving::prelude::*;
use crate::reserving::{Form, Measure, Month};

/// The triangles that were given, each of which knows its claims.
pub struct Given<'a> {
    pub paid: &'a Figures,
    /// Case reserves, or incurred claims.
    pub reported: &'a Figures,
    pub paid_expenses: Option<&'a Figures>,
    pub case_expenses: Option<&'a Figures>,
}

pub struct GrossClaims {
    /// Cumulative, and with any expenses.
    pub paid: Figures,
    pub incurred: Figures,
    pub claims: Vec<Claim>,
}

#[derive(Clone)]
pub struct Claim {
    pub name: Arc<str>,
    pub origin: Months,
    pub particulars: Particulars,
    /// In the order of the fields of `Given`.
    amounts: [Positions; 4],
    /// The parts of each of those, if they were read with rates of exchange.
    currencies: [Vec<InCurrency>; 4],
    reports_incurred: bool,
}

impl Claim {
    pub fn payments(&self) -> &Positions {
        &self.amounts[0]
    }

    pub fn is_known_by(&self, month: Month) -> bool {
        self.amounts
            .iter()
            .any(|amounts| amounts.has_begun_by(month))
    }

    pub fn rates(&self) -> impl Iterator<Item = &ClaimRate> {
        self.currencies.iter().flatten().map(|part| &part.rate)
    }

    /// The claim at its rates times `factor`. Its sum insured goes with its first
    /// currency.
    pub fn at_rates(&self, factor: &dyn Fn(&ClaimRate) -> f64) -> Claim {
        let mut claim = self.clone();
        for (amounts, parts) in claim.amounts.iter_mut().zip(&self.currencies) {
            let moved = |&(month, amount): &(Month, f64)| {
                let change =
                    |part: &InCurrency| part.amounts.at(month) * (factor(&part.rate) - 1.0);
                (month, amount + parts.iter().map(change).sum::<f64>())
            };
            *amounts = Positions(amounts.0.iter().map(moved).collect());
        }
        if let Some(sum_insured) = &mut claim.particulars.sum_insured {
            *sum_insured *= self.rates().next().map_or(1.0, factor);
        }
        claim
    }

    /// The loss and the expenses. Their ultimates are what is incurred.
    pub fn at(&self, month: Month) -> (Stages, Stages) {
        let [paid, reported, paid_expenses, case_expenses] =
            self.amounts.each_ref().map(|amounts| amounts.at(month));
        let incurred = if self.reports_incurred {
            reported
        } else {
            paid + reported
        };
        let expenses = paid_expenses + case_expenses;
        (
            [paid, incurred, incurred],
            [paid_expenses, expenses, expenses],
        )
    }
}

impl GrossClaims {
    pub fn incurred_today(&self, origin: Period) -> Option<f64> {
        self.incurred
            .get((origin, self.incurred.latest_age(origin)?))
    }

    pub fn of(given: &Given) -> Result<GrossClaims> {
        let reports_incurred = given.reported.nature().form != Some(Form::Outstanding);
        let inputs = [
            ("paid", Some(given.paid)),
            ("case", Some(given.reported)),
            ("paid_expenses", given.paid_expenses),
            ("case_expenses", given.case_expenses),
        ];
        let paid = given.paid.cumulative()?;
        let mut claims = BTreeMap::new();
        let mut triangles: [Option<Formula>; 4] = Default::default();
        for (position, (input, figures)) in inputs.into_iter().enumerate() {
            let Some(figures) = figures else { continue };
            let positions = figures.cumulative()?;
            check_cells(&positions, &paid).map_err(|error| error.about(input))?;
            add_claims(&mut claims, figures, position, reports_incurred)
                .map_err(|error| error.about(input))?;
            triangles[position] = Some(Formula::from(&positions));
        }

        let sum = |title, measure, parts: &[Option<Formula>]| {
            let nature = Nature {
                measure: Some(measure),
                ..paid.nature()
            };
            let sum = parts
                .iter()
                .flatten()
                .cloned()
                .reduce(|sum, part| sum + part);
            Figures::compute(title, nature, paid.data(), sum.unwrap_or(Formula::Missing))
        };
        let all_paid = [triangles[0].clone(), triangles[2].clone()];
        let all_incurred = &triangles[usize::from(reports_incurred)..];
        let valuation = paid.triangle()?.valuation();
        let is_known = |claim: &Claim| valuation.is_some_and(|month| claim.is_known_by(month));
        Ok(GrossClaims {
            paid: sum("Gross paid", Measure::Paid, &all_paid),
            incurred: sum("Gross incurred", Measure::Incurred, all_incurred),
            claims: claims.into_values().filter(is_known).collect(),
        })
    }
}

fn check_cells(triangle: &Figures, paid: &Figures) -> Result<()> {
    if let Some(hole) = triangle.data().holes().next() {
        let message = format!("the claims have no figure for {hole}");
        let advice = "Every transaction needs an amount.";
        return Err(Error::new(Code::MissingFigure, message).advise(advice));
    }
    if !triangle.data().places().eq(paid.data().places()) {
        let message = "this triangle has other origins or ages than the paid claims";
        let advice = "Read both from one source. If `where` parts them, add `others: \"zero\"`.";
        return Err(Error::new(Code::LabelsDiffer, message).advise(advice));
    }
    Ok(())
}

fn add_claims(
    claims: &mut BTreeMap<Arc<str>, Claim>,
    triangle: &Figures,
    position: usize,
    reports_incurred: bool,
) -> Result<()> {
    let histories = triangle.claims().ok_or_else(|| {
        let advice = "Give it just as it was declared, with `claim: \"…\"` and with no `cap` or \
            `excess`. It must come from a file, since a warehouse's extract holds no claims.";
        Error::new(
            Code::WrongKind,
            "this triangle does not know its single claims",
        )
        .advise(advice)
    })?;
    for history in histories {
        let claim = claims.entry(history.name.clone()).or_insert_with(|| Claim {
            name: history.name.clone(),
            origin: history.origin,
            particulars: Particulars::default(),
            amounts: Default::default(),
            currencies: Default::default(),
            reports_incurred,
        });
        let agreement = if claim.origin == history.origin {
            claim.particulars.complete(&history.particulars)
        } else {
            Err("origin")
        };
        agreement.map_err(|what| {
            let message = format!("claim {} has another {what} in this triangle", claim.name);
            Error::new(Code::UnsuitableData, message).advise("Read them all from one source.")
        })?;
        claim.amounts[position] = history.amounts.clone();
        claim.currencies[position] = history.currencies.clone();
    }
    Ok(())
}
