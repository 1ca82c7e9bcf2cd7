//! Slips that any use of an estimate can make.

use crate::library::prelude::*;
use crate::reserving::{Basis, Month, Triangle};
use crate::value::Prices;

/// The title of the column of earned shares in `reserves`.
pub const EARNED: &str = "Earned";

/// The months for which an origin has run, if it has not yet ended.
pub fn months_run(triangle: &Triangle, origin: Period) -> Option<i32> {
    // An origin with a whole period's age has ended, whatever the others have reached.
    if triangle.latest_age(origin).is_some_and(|age| age.months() >= origin.grain().months()) {
        return None;
    }
    let months = triangle.year_end().age(origin, triangle.valuation()?).months();
    (months < origin.grain().months()).then_some(months)
}

/// The latest accident period and the months for which it has run, if it has not yet ended.
fn running_origin(claims: &Figures) -> Option<(Period, i32)> {
    let triangle = claims.triangle().ok().filter(|_| !is_written(claims.nature()))?;
    let origin = *triangle.origins().last()?;
    Some((origin, months_run(triangle, origin)?))
}

/// Says so if the latest accident period is still running, since a method projects the whole of it.
pub fn still_running(claims: &Figures) -> Option<String> {
    running_origin(claims).map(|(origin, months)| partly_run(origin, months))
}

pub fn partly_run(origin: Period, months: i32) -> String {
    format!("{origin} has run for only {months} months, but its ultimate is for the whole period")
}

/// Whether an origin holds the business written in it, which stays in force after it has ended.
pub fn is_written(nature: Nature) -> bool {
    matches!(nature.basis, Some(Basis::Policy | Basis::Underwriting))
}

pub fn warn_if_running(call: &Call, claims: &Figures) {
    if let Some(message) = still_running(claims) {
        call.warn(Problem::warning(message).help(
            "These figures include claims that have not yet happened. For those that have, use shorter origin periods, or `reserves` with `earned`.",
        ));
    }
}

/// Bare ultimates do not say what they cover, but their working shows whether `reserves` has earned them.
pub fn warn_unless_earned(call: &Call, ultimates: &Figures, claims: &Figures) {
    fn is_earned(figures: &Figures, at: At, steps: u8) -> bool {
        let mut found = figures.title() == EARNED;
        if steps > 0 && figures.data().axis() == Some(Axis::Origin) {
            figures
                .formula(at)
                .each_reference(&mut |source, from| found = found || from == at && is_earned(source, at, steps - 1));
        }
        found
    }
    if let Some((origin, months)) = running_origin(claims)
        && !is_earned(ultimates, origin.into(), 4)
    {
        let message =
            format!("{origin} has run for only {months} months, but its ultimate may be for the whole period");
        call.warn(Problem::warning(message).help(
            "It would then include claims that have not yet happened. Take it from `reserves(estimate, paid, earned: pro_rata)`, with the paid triangle.",
        ));
    }
}

/// The newest origins have premium before they have a row of claims, and are those that most need an estimate.
pub fn warn_if_origins_unused(call: &Call, name: &'static str, claims: &Figures) {
    let given = call.get(name).and_then(|given| given.ultimates().ok()).map(Figures::data);
    let (Some(Data::ByOrigin(given)), Data::Triangle(triangle)) = (given, claims.data()) else { return };
    let Some(&last) = triangle.origins().last() else { return };
    let has_begun = |origin: Period| Some(triangle.year_end().first_month(origin)) <= triangle.valuation();
    let later =
        given.iter().filter(|own| own.0 > last && own.1.is_some_and(|figure| figure != 0.0) && has_begun(own.0));
    let unused: Vec<Period> = later.map(|own| own.0).collect();
    if !unused.is_empty() {
        let warning =
            Problem::warning(format!("the claims have no row for {}, so the estimate leaves that out", listed(unused)));
        call.warn(
            warning
                .at(call.span_of(name))
                .help("Give the claims a row of zero for it, or take the same range of both."),
        );
    }
}

/// Finds a reserve given as an ultimate, and movements declared as cumulative.
pub fn warn_if_far_below(call: &Call, name: &'static str, ultimate: &Figures, latest: &Figures) {
    let is_low =
        |at: &At| latest.get(*at).zip(ultimate.get(*at)).is_some_and(|(now, end)| now > 0.0 && end < now / 2.0);
    let low = listed(latest.data().places().filter(is_low));
    if !low.is_empty() {
        let warning = Problem::warning(format!("the ultimate is under half of the claims so far, for {low}"));
        call.warn(warning.at(call.span_of(name)).help(
            "Check that these are ultimates and not reserves, and that a triangle declared `cumulative` does not hold movements.",
        ));
    }
}

/// The origins of `claims` whose latest figure is `now` another. Sums taken in another order differ in their last digits.
pub fn restated_origins(claims: &Triangle, now: impl Fn(Period) -> Option<f64>) -> String {
    let differs = |&(origin, was): &(Period, Option<f64>)| {
        was.zip(now(origin)).is_some_and(|(was, is)| (was - is).abs() > 1e-9 * was.abs())
    };
    listed(claims.last_cells().iter().filter(differs).map(|own| own.0))
}

/// Two valuation dates that differ, if the triangles among these have any.
pub fn two_dates<'a>(claims: impl Iterator<Item = &'a Figures>) -> Option<[Month; 2]> {
    let known = claims.filter(|own| own.nature().flows_from.is_none());
    let mut dates = known.filter_map(|own| if let Data::Triangle(own) = own.data() { own.valuation() } else { None });
    let one = dates.next()?;
    Some([one, dates.find(|&other| other != one)?])
}

/// An estimate at constant prices less the claims as they were paid is no reserve.
pub fn same_prices(kinds: &Kinds, estimates: &'static str) -> Outcome<()> {
    let as_paid =
        kinds.has("paid") && kinds.of("paid").shape != Shape::Unknown && kinds.nature("paid").prices.is_none();
    match kinds.all(estimates).find(|own| as_paid && own.1.nature.prices == Some(Prices::Constant)) {
        Some((slot, _)) => Err(Problem::error("the estimate is at constant prices, but the paid claims are as they were paid")
            .at(slot.expr.span)
            .help("Their difference is no reserve. Use `inflate(cash_flows(estimate), rate)`, or give the restated paid claims.")),
        None => Ok(()),
    }
}
