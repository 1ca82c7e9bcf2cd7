//! The analysis of change: the steps from one valuation's reserve to the next.

use std::collections::BTreeSet;

use crate::reserving::figures::Cover;
use crate::reserving::methods::earned::{Running, is_written, pro_rata};
use crate::reserving::prelude::*;

/// One segment's reserves at one valuation. All the figures have the same origins.
#[derive(Clone)]
pub struct Position {
    pub paid: Figures,
    pub case: Option<Figures>,
    /// Earned, where an origin is still running.
    pub ultimate: Figures,
    pub reserve: Figures,
    /// The earned share of each origin, if one was given.
    pub earned: Option<Figures>,
    /// For a position that is restated at later exchange rates, what that added to its reserve.
    pub exchange: Option<Figures>,
    pub nature: Nature,
}

/// Opening − paid + new exposure + exchange + experience + assumptions = closing, for each origin
/// that either valuation has.
pub struct Change {
    /// As it was booked.
    pub opening: Figures,
    pub paid: Figures,
    pub new_exposure: Figures,
    pub exchange: Figures,
    pub experience: Figures,
    pub assumptions: Figures,
    pub closing: Figures,
    /// The origins that only the opening has. Their reserves leave as negative new exposure.
    pub gone: Vec<Period>,
}

/// One origin's row of a `Change`.
struct Steps {
    opening: Formula,
    paid: Formula,
    new_exposure: Formula,
    exchange: Formula,
    experience: Formula,
    assumptions: Formula,
    closing: Formula,
}

/// A new segment has no `opening`, and one that has gone has no `closing`.
///
/// `rolled` is the opening's assumptions on the closing's data. Wherever it has no figure, the
/// closing stands in, so that experience takes in any change of assumptions.
pub fn analysis_of_change(
    opening: Option<&Position>,
    rolled: Option<&Position>,
    closing: Option<&Position>,
    nature: Nature,
) -> Result<Change> {
    if let Some((opening, closing)) = opening.zip(closing) {
        check_sequence(opening, closing)?;
    }
    if let Some((rolled, closing)) = rolled.zip(closing) {
        check_same_data(rolled, closing)?;
    }
    let positions = opening.into_iter().chain(closing);
    let origins: BTreeSet<Period> = positions.flat_map(Position::origins).collect();

    let mut rows = Vec::new();
    let mut gone = Vec::new();
    for origin in origins {
        let [opening, rolled, closing] =
            [opening, rolled, closing].map(|position| position.filter(|it| it.has(origin)));
        if closing.is_none() {
            gone.push(origin);
        }
        rows.push((origin, steps(origin, opening, rolled, closing)?));
    }
    let column = |title: &'static str, step: fn(&Steps) -> &Formula| {
        let cell = |(origin, steps): &(Period, Steps)| (At::from(*origin), step(steps).clone());
        Figures::listing(title, nature, Axis::Origin, rows.iter().map(cell).collect())
    };
    Ok(Change {
        opening: column("Opening", |steps| &steps.opening),
        paid: column("Paid", |steps| &steps.paid),
        new_exposure: column("New exposure", |steps| &steps.new_exposure),
        exchange: column("Exchange", |steps| &steps.exchange),
        experience: column("Experience", |steps| &steps.experience),
        assumptions: column("Assumptions", |steps| &steps.assumptions),
        closing: column("Closing", |steps| &steps.closing),
        gone,
    })
}

fn steps(
    origin: Period,
    opening: Option<&Position>,
    rolled: Option<&Position>,
    closing: Option<&Position>,
) -> Result<Steps> {
    let zero = || Formula::Constant(0.0);
    let mut steps = Steps {
        opening: zero(),
        paid: zero(),
        new_exposure: zero(),
        exchange: zero(),
        experience: zero(),
        assumptions: zero(),
        closing: zero(),
    };
    if let Some(opening) = opening {
        steps.opening = opening.reserve.at(origin);
        if let Some(exchange) = &opening.exchange {
            steps.opening = steps.opening - exchange.at(origin);
            steps.exchange = exchange.at(origin);
        }
    }
    let Some(closing) = closing else {
        if let Some(opening) = opening {
            let removed = opening.reserve.at(origin).call(Operation::Negate);
            steps.new_exposure = removed.noted(Note::saying("gone since the opening"));
        }
        return Ok(steps);
    };
    steps.closing = closing.reserve.at(origin);
    let Some(opening) = opening else {
        steps.paid = closing.paid.at(origin);
        let added = closing.ultimate.at(origin);
        steps.new_exposure = added.noted(Note::saying("new since the opening"));
        return Ok(steps);
    };
    steps.paid = closing.paid.at(origin) - opening.paid.at(origin);
    let estimate = rolled.unwrap_or(closing);
    steps.experience = estimate.ultimate.at(origin) - opening.ultimate.at(origin);
    if let Some(rolled) = rolled {
        steps.assumptions = closing.ultimate.at(origin) - rolled.ultimate.at(origin);
    }
    let (before, after) = (
        opening.earned_share(origin)?,
        estimate.earned_share(origin)?,
    );
    if before.evaluate() == after.evaluate() {
        return Ok(steps);
    }

    // The origin has earned more, which costs what the estimate expects of that much exposure.
    let cost = estimate
        .ultimate
        .cost_before_earning(origin, &before, &after);
    let cost = Figures::single("Cost of a whole period", Unit::Amount, cost);
    let earned = (after.clone() - before.clone()) * cost.at(At::Whole);
    steps.new_exposure = earned.noted(Note::saying("earned since the opening"));
    steps.experience = steps.experience - steps.new_exposure.clone();

    // As for a new origin, new assumptions are part of what the new months cost.
    if rolled.is_some() && after.evaluate() > Some(0.0) {
        let old_share = before / after;
        let on_new_months = steps.assumptions.clone() * (1.0 - old_share.clone());
        steps.new_exposure = steps.new_exposure + on_new_months;
        steps.assumptions = steps.assumptions * old_share;
    }
    Ok(steps)
}

impl Position {
    fn origins(&self) -> impl Iterator<Item = Period> + '_ {
        self.reserve.data().places().filter_map(At::period)
    }

    fn has(&self, origin: Period) -> bool {
        self.reserve.data().has(origin.into())
    }

    /// With no shares given, a running accident period has been earned evenly. A policy year is
    /// reserved whole.
    fn earned_share(&self, origin: Period) -> Result<Formula> {
        if let Some(shares) = &self.earned {
            return Ok(shares.at(origin));
        }
        let earned = self.nature.cover.and_then(Cover::earned_part);
        let is_dated_by_accident = !is_written(self.nature) && self.nature.valuation.is_some();
        if !is_dated_by_accident && earned.is_some_and(|earned| earned.from <= origin) {
            let message = format!("the ultimate of {origin} is earned, but by no known share");
            let advice = "Add the same `earned` to this `reserves`. It leaves an ultimate that is \
                already earned as it is.";
            return Err(Error::new(Code::Unearned, message).advise(advice));
        }
        Ok(pro_rata(origin, Running::among(&[origin], self.nature)))
    }
}

fn check_sequence(opening: &Position, closing: &Position) -> Result<()> {
    if let Some((then, now)) = opening.nature.valuation.zip(closing.nature.valuation)
        && then > now
    {
        let message = format!("the opening is at {then}, which is after the closing at {now}");
        let error = Error::new(Code::TwoDates, message).advise("Give the earlier reserves first.");
        return Err(error.about("opening"));
    }
    let grain = |position: &Position| position.origins().next().map(Period::grain);
    if let Some((then, now)) = grain(opening).zip(grain(closing))
        && then != now
    {
        let (then, now) = (then.name(), now.name());
        let message = format!("each origin was a {then} at the opening, but is now a {now}");
        let advice = "Make both with the same origins. `regrain` adds short periods up.";
        let error = Error::new(Code::PeriodsDiffer, message).advise(advice);
        return Err(error.about("closing"));
    }
    Ok(())
}

/// Otherwise a movement in the data would pass for a change of assumptions.
fn check_same_data(rolled: &Position, closing: &Position) -> Result<()> {
    let advice = "Give `reserves` of the last review's assumptions on today's paid claims, net of \
        today's treaties if the closing is.";
    if let Some((one, other)) = rolled.nature.valuation.zip(closing.nature.valuation)
        && one != other
    {
        let message = format!("`rolled` is at {one}, but the closing is at {other}");
        let error = Error::new(Code::TwoDates, message).advise(advice);
        return Err(error.about("rolled"));
    }
    let differs = |&origin: &Period| {
        let gap = rolled.paid.at(origin) - closing.paid.at(origin);
        gap.evaluate() != Some(0.0)
    };
    let unlike = listed(
        rolled
            .origins()
            .filter(|&it| closing.has(it))
            .filter(differs),
    );
    if unlike.is_empty() {
        return Ok(());
    }
    let message = format!("`rolled` and the closing have different paid claims for {unlike}");
    let error = Error::new(Code::UnsuitableData, message).advise(advice);
    Err(error.about("rolled"))
}
