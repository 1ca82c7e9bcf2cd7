//! `ceded_reserves`

use super::outlook::{self, ABOVE, Assumed, COUNT, FACTORS, GROSS, RECOVERED, SIZE, SPREAD};
use super::recoveries::Whole;
use super::reserves_record::{Amounts, with_premium};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::library::prelude::*;
use crate::library::ranges::simulation::{SEED, SIMULATIONS, simulation};
use crate::reserving::ranges::draws::Correlations;
use crate::reserving::treaties::ibnr::{CededUltimates, Outlook, Projection};
use crate::reserving::treaties::reserves::{Grounds, TreatyYear, total, treaty_years};
use crate::reserving::treaties::simulate::simulate;
use crate::reserving::treaties::triangles::CededTriangles;
use crate::syntax::ast::ExprKind;
use crate::value::watched;

pub static CEDED_RESERVES: Function = Function {
    name: "ceded_reserves",
    summary: "The reinsurers' share of gross reserves, with its IBNR by a stated method.",
    details: "Each method takes the claims to the gross ultimates and runs them through the \
        programme, so no treaty pays more than the cover that it has left. \"proportional\" gives \
        each layer the share of an origin's ultimate that it has of the incurred claims. \"large \
        claims\" develops each open large claim by `factors`. \"frequency severity\" adds \
        unreported claims by `count` and `size`, and takes the mean of a simulation. Under the \
        last two, the rest of the IBNR reaches no excess of loss treaty.",
    source: "",
    example: indoc! {r#"
        declare treaty risk { type: "per risk", excess: 100, aggregate_limit: 250 }
        declare table large {
          claim  origin  valuation  paid  incurred
          A      2006    2006       0     300
        }
        declare series expected { 2006: 450 }
        let recovered = recoveries(risk, large)
        let gross = reserves(expected, recovered.gross_paid)
        assert ceded_reserves(gross, recovered, "proportional").ibnr[2006] == 250 - 200
    "#},
    parameters: &[
        GROSS,
        RECOVERED,
        required(
            "method",
            &[Want::Word(&[
                "proportional",
                "large claims",
                "frequency severity",
            ])],
            "the method for the ceded IBNR",
        ),
        FACTORS,
        ABOVE,
        COUNT,
        SIZE,
        SPREAD,
        Parameter {
            need: Need::Optional,
            ..SEED
        },
        SIMULATIONS,
        optional(
            "premium",
            &[Want::ByOrigin],
            "ceded premium for whole origin periods",
        )
        .role(Role::Exposure),
    ],
    is_judgment: true,
    spans_segments: true,
    gives,
    run,
};

/// What a segment's ceded reserves are made of, and what they were made from.
pub struct Parts {
    pub years: Vec<TreatyYear>,
    pub gross_ultimate: Figures,
    pub gross_case: Figures,
}

fn gives(kinds: &Kinds) -> Result<Kind> {
    if let Some(ExprKind::Text(method)) = kinds.slot("method").map(|slot| &slot.expr.kind) {
        check_method(kinds, method)?;
    }
    outlook::check_kinds(kinds)?;
    Ok(Shape::Record(&RESERVES_TYPE).of(kinds.nature("gross")))
}

fn check_method<T>(arguments: &crate::library::Arguments<T>, method: &str) -> Result<()> {
    const SIMULATED: &[&str] = &["count", "size", "spread", "seed", "simulations"];
    let (needed, unused): (&[_], Vec<_>) = match method {
        "proportional" => (&[], [&["factors", "above"], SIMULATED].concat()),
        "large claims" => (&["factors", "above"], SIMULATED.to_vec()),
        "frequency severity" => (&["count", "size", "seed"], Vec::new()),
        _ => return Ok(()),
    };
    if let Some(name) = needed.iter().find(|name| !arguments.has(name)) {
        let message = format!("the method \"{method}\" needs `{name}`");
        return Err(arguments
            .error(Code::WrongArguments, "method", message)
            .help(format!("Add `{name}: …`.")));
    }
    if let Some(name) = unused.into_iter().find(|name| arguments.has(name)) {
        let message = format!("the method \"{method}\" has no use for `{name}`");
        return Err(arguments
            .error(Code::WrongArguments, name, message)
            .help("Take it out, or choose another method."));
    }
    Ok(())
}

fn run(call: &Call) -> Result<Value> {
    let method = call.need("method", Value::text)?;
    check_method(call, method)?;
    let whole = outlook::whole(call)?;
    let (outlooks, assumed) = outlook::outlooks(call, whole)?;
    let (ultimates, how) = ceded_ultimates(call, method, whole, &outlooks)?;
    let premiums = whole.segments.parts(call, "premium")?;
    let is_charged = whole.account.programme().charges_to_reinstate();
    let mut records = Vec::new();
    for (
        segment,
        Assumed {
            gross,
            inputs,
            earns_count,
        },
    ) in assumed.into_iter().enumerate()
    {
        let triangles = &whole.triangles[segment];
        let grounds = Grounds {
            how: &how,
            gross_incurred: &triangles.gross.incurred.latest("")?,
            gross_ultimate: &outlooks[segment].ultimate,
            assumptions: inputs,
            exchange: whole.exchange.as_ref(),
        };
        let years = treaty_years(&ultimates, segment, &grounds);
        let mut record =
            record(gross, triangles, years, is_charged)?.note(format!("The IBNR is {how}."));
        if earns_count {
            record = record.note("The count of unreported claims is cut to its earned share.");
        }
        let premium = premiums[segment].map(Value::figures).transpose()?;
        records.push(call.about("premium", with_premium(record, premium))?.into());
    }
    Ok(whole.segments.gather(records))
}

/// With the method in words.
fn ceded_ultimates(
    call: &Call,
    method: &str,
    whole: &Whole,
    outlooks: &[Outlook],
) -> Result<(CededUltimates, String)> {
    if method == "proportional" {
        let ceded = Projection::in_proportion(&whole.account, outlooks, &call.doubts())?.ceded();
        return Ok((ceded, "in proportion to incurred claims".into()));
    }
    let projection = Projection::claim_by_claim(&whole.account, outlooks, &call.doubts())?;
    if method == "large claims" {
        return Ok((projection.ceded(), "from developed large claims".into()));
    }
    let simulation = simulation(call)?;
    let independent = Correlations::default();
    let simulated = watched(simulation, |watch| {
        simulate(projection, independent, simulation, watch)
    })?;
    simulated.unreported.warn_if_mean_is_missed(&call.doubts());
    let (count, seed) = (simulation.count, simulation.seed);
    let how = format!("from frequency and severity, in {count} simulations with seed {seed}");
    Ok((simulated.mean, how))
}

fn record(
    gross: &Record,
    triangles: &CededTriangles,
    years: Vec<TreatyYear>,
    is_charged: bool,
) -> Result<Record> {
    let like = gross.figures("ultimate")?;
    let amounts = Amounts::new(
        triangles.ceded.paid.latest("Paid")?,
        triangles.ceded.case.latest("Case")?,
        total("IBNR", like, &years, |year| &year.ibnr),
        like,
    );
    let premium = total("Reinstatement premium", like, &years, |year| {
        &year.reinstatement_premium
    });
    let mut record = amounts
        .record("Ceded reserves", gross)
        .columns(amounts.columns());
    record = record.columns(is_charged.then_some(&premium));
    record = record.with("reinstatement_premium", premium);
    record.triangle = Some(triangles.ceded.paid.clone());
    record.model = Some(Arc::new(Parts {
        years,
        gross_ultimate: like.clone(),
        gross_case: triangles.gross.case.latest("Case")?,
    }));
    Ok(record)
}
