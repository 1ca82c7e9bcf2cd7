//! Puts the recoveries within booked reserves at today's rates of exchange.
//!
//! A book moves them in a straight line, which a claim leaves when it crosses the edge of a layer.
//! The difference would pass for money paid, even on a closed claim.

use rustc_hash::FxHashMap;

use super::analysis::Position;
use crate::reserving::figures::BookedRates;
use crate::reserving::prelude::*;

/// The opening is taken to hold recoveries in the way that the closing does.
pub fn correct_recoveries(
    opening: &mut Position,
    closing: &Position,
    rates: &BookedRates,
) -> Result<()> {
    if let Some(paid) = corrections(&closing.paid, &opening.paid, rates)? {
        opening.paid = plus(&opening.paid, &paid);
        opening.ultimate = plus(&opening.ultimate, &paid);
    }
    if let (Some(now), Some(then)) = (&closing.case, &opening.case)
        && let Some(case) = corrections(now, then, rates)?
    {
        opening.reserve = plus(&opening.reserve, &case);
        opening.ultimate = plus(&opening.ultimate, &case);
        opening.exchange = opening
            .exchange
            .as_ref()
            .map(|exchange| plus(exchange, &case));
    }
    Ok(())
}

fn plus(booked: &Figures, correction: &Figures) -> Figures {
    let title = booked.title().to_string();
    Figures::compute(title, booked.nature(), booked.data(), booked + correction)
}

/// What to add to `booked`, for the recoveries that `today` rests on. `None` if that is nothing.
fn corrections(today: &Figures, booked: &Figures, rates: &BookedRates) -> Result<Option<Figures>> {
    let mut amounts = FxHashMap::default();
    for origin in today.data().places().filter_map(At::period) {
        let mut search = Search {
            rates,
            origin,
            seen: FxHashMap::default(),
        };
        amounts.insert(At::from(origin), search.within(&today.at(origin))?);
    }
    let data = booked
        .data()
        .map(|at| Some(amounts.get(&at).copied().unwrap_or(0.0)));
    if data.known().all(|amount| amount == 0.0) {
        return Ok(None);
    }
    let how: Arc<str> =
        "each claim through the programme at the booked date, at both rates of exchange".into();
    let working = working!([booked], |at| Some(Formula::Modelled(
        how.clone(),
        vec![booked.at(at)]
    )));
    Ok(Some(Figures::new(
        "Exchange on recoveries",
        booked.nature(),
        data,
        working,
    )))
}

/// Follows one origin's formulas down to the recoveries.
struct Search<'a> {
    rates: &'a BookedRates,
    origin: Period,
    /// It holds each figure too, so that its id is not given to another.
    seen: FxHashMap<(usize, At), (Figures, f64)>,
}

impl Search<'_> {
    fn within(&mut self, formula: &Formula) -> Result<f64> {
        if let Formula::Cell(figures, at) = formula.bare() {
            return self.cell(figures, *at);
        }
        let mut sum = 0.0;
        for (term, slope) in formula.slopes().unwrap_or_default() {
            sum += slope * self.within(term)?;
        }
        Ok(sum)
    }

    fn cell(&mut self, figures: &Figures, at: At) -> Result<f64> {
        if let Some(recoveries) = figures.recoveries() {
            // Movements add up to the latest figure, so only that one counts.
            let origin = at.period().unwrap_or(self.origin);
            let is_latest = at
                .age()
                .is_none_or(|age| figures.latest_age(origin) == Some(age));
            return if is_latest {
                recoveries.correction(self.rates, origin)
            } else {
                Ok(0.0)
            };
        }
        if let Some((_, found)) = self.seen.get(&(figures.id(), at)) {
            return Ok(*found);
        }
        // A script can chain any number of statements.
        let found = stacker::maybe_grow(64 << 10, 1 << 20, || self.within(&figures.formula(at)))?;
        self.seen
            .insert((figures.id(), at), (figures.clone(), found));
        Ok(found)
    }
}
