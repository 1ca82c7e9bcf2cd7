use super::projection::{Start, estimate_kind};
use crate::library::development::select::volume_factors;
use crate::library::prelude::*;
use crate::reserving::methods::chain_ladder::project;

pub static CHAIN_LADDER: Function = Function {
    name: "chain_ladder",
    summary: "Projects each origin's latest figure to ultimate.",
    details: "Ultimate = latest × factor to ultimate. It assumes that each origin will develop in proportion to what it has reached, as earlier ones did. A latest figure of zero projects to zero, with a warning.",
    source: "Claims Reserving Manual, E5 to E9",
    example: "assert chain_ladder(paid, dev).ultimate[2002] == 3_844 * 3_483 / 3_335 * 1.064",
    parameters: &[
        CLAIMS,
        optional("factors", &[Want::Factors], "the factors; if absent, all-year volume averages with no tail"),
    ],
    gives: estimate_kind,
    run,
};

fn run(call: &Call) -> Outcome<Value> {
    let start = Start::from(call, "triangle")?;
    let factors = match call.read("factors", Value::factors)? {
        Some(factors) => factors.clone(),
        None => volume_factors(&start.triangle, call)?,
    };
    let (latest, to_ultimate) = (&start.latest, start.factors_to_ultimate(call, &factors)?);
    let mut zeros = latest
        .by_origin()?
        .iter()
        .filter(|&(origin, latest)| latest == Some(0.0) && to_ultimate.get(origin) != Some(1.0))
        .peekable();
    if zeros.peek().is_some() {
        let message = format!(
            "the latest figure is zero for {}, so the chain ladder expects no claims there",
            listed(zeros.map(|zero| zero.0))
        );
        call.warn(
            Problem::warning(message)
                .help("If claims may still come, use `blend bf` or `expected_loss` for that origin."),
        );
    }
    let ultimate = start.ultimate(project(latest.by_origin()?, to_ultimate.by_origin()?), latest * &to_ultimate);
    Ok(start.estimate("Chain ladder", &[&to_ultimate], &ultimate).developed_by(&factors).into())
}
