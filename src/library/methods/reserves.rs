//! From ultimates to the figures on the balance sheet.

use super::cautions::{EARNED, is_written, months_run, partly_run, same_prices, warn_if_far_below, warn_unless_earned};
use crate::library::prelude::*;
use crate::reserving::{Basis, Triangle};
use crate::value::{Lack, Prices};

pub static RESERVES_TYPE: RecordType = RecordType {
    name: "a reserves exhibit",
    fields: &[
        Field {
            name: "paid",
            summary: "claims paid so far",
            kind: |of| Shape::BY_ORIGIN.of(of.in_form(Form::Cumulative)),
        },
        Field {
            name: "case",
            summary: "case reserves",
            kind: |of| Shape::BY_ORIGIN.of(of.at_ultimate().in_form(Form::Outstanding)),
        },
        Field::by_origin("ibnr", "reserve less case"),
        Field::by_origin("reserve", "ultimate less paid"),
        Field::by_origin("ultimate", "ultimate claims, or their earned part"),
        Field {
            name: "loss_ratio",
            summary: "ultimate over premium",
            kind: |of| Shape::BY_ORIGIN.of(of.beside(Unit::Ratio)),
        },
    ],
    is_estimate: false,
};

pub static RESERVES: Function = Function {
    name: "reserves",
    summary: "The reserve and IBNR that an estimate implies.",
    details: "Reserve = ultimate − paid, and IBNR = reserve − case. An accident period that is still running projects to a whole period's claims, so it needs `earned`, which scales its ultimate and its premium. On policy and underwriting years the reserve includes unexpired cover unless `earned` is given.",
    source: "Claims Reserving Manual, I1",
    example: "let result = reserves(expected_loss(premium, 80%), paid, case: case)\nassert result.reserve[2004] == 5_272 - 3_880\nassert result.ibnr[2004] == 5_272 - 3_880 - 1_796",
    parameters: &[
        required("estimate", ULTIMATES, "an estimate, or ultimates by origin"),
        required("paid", &[Want::Claims, Want::ByOrigin], "paid claims"),
        optional("case", &[Want::Outstanding, Want::ByOrigin], "case reserves, for IBNR"),
        optional("premium", &[Want::ByOrigin], "premium for whole origin periods, for loss ratios"),
        optional(
            "earned",
            &[Want::ByOrigin, Want::Rule(RuleKind::Earning)],
            "`pro_rata`, or the share of each origin that is earned; origins before the first one given count as fully earned",
        ),
    ],
    gives,
    run,
};

pub static PRO_RATA: Function = Function {
    name: "pro_rata",
    summary: "Earns a running accident period evenly over its months, for `earned` in `reserves`.",
    details: "",
    source: "",
    example: "declare triangle september cumulative {\n         9   21\n  2023  30   90\n  2024  40\n}\nselect factors f from september { all: volume, tail: 1 }\nassert reserves(chain_ladder(september, f), september, earned: pro_rata).ultimate[2024] == 120 * 9 / 12",
    parameters: &[],
    gives: |_| Ok(Shape::Rule(RuleKind::Earning).into()),
    run: |_| Ok(Rule::ProRata.into()),
};

fn gives(kinds: &Kinds) -> Outcome<Kind> {
    let (estimate, paid, case) = (kinds.nature("estimate"), kinds.of("paid"), kinds.nature("case"));
    if paid.nature.measure == Some(Measure::Incurred) {
        return Err(kinds
            .error("paid", "these are incurred claims, but `reserves` needs paid claims")
            .help("The reserve is ultimate less paid. Give the paid claims here, and the case reserves as `case:`."));
    }
    if let (Shape::Series(_), Some(form @ (Form::Incremental | Form::Outstanding))) = (paid.shape, paid.nature.form) {
        return Err(kinds
            .error("paid", format!("these figures are {form}, but `reserves` needs all that has been paid so far"))
            .help("Give the paid triangle itself."));
    }
    if matches!(case.form, Some(Form::Cumulative | Form::Incremental)) {
        return Err(kinds
            .error("case", "these figures are not outstanding amounts")
            .help("Give the case reserves, such as `outstanding(incurred - paid)`."));
    }
    for name in ["estimate", "paid", "case"] {
        if let Some(plural) = kinds.nature(name).unit.and_then(Unit::unsummable) {
            return Err(kinds.error(name, format!("`reserves` needs amounts, but these are {plural}")).help("Multiply them by the premium or the claim numbers first. If they really are amounts, say so with `as_amount(…)`."));
        }
    }
    if let (Some(a), Some(b)) = (estimate.measure, paid.nature.measure)
        && (a == Measure::Count) != (b == Measure::Count)
    {
        return Err(kinds
            .error("estimate", "this mixes claim numbers with amounts of money")
            .help("Give an estimate of the same thing as the paid triangle."));
    }
    same_prices(kinds, "estimate")?;
    let shared = |nature: Nature, name| kinds.about(name, nature.sharing_origins(kinds.nature(name)));
    Ok(Shape::Record(&RESERVES_TYPE)
        .of(["estimate", "case", "premium"].into_iter().try_fold(paid.nature.in_unit(Unit::Amount), shared)?))
}

/// Today's figures: a triangle's latest diagonal, or a series as it is.
fn position(figures: &Figures, title: &'static str) -> Outcome<Figures> {
    if figures.triangle().is_ok() { figures.cumulative()?.latest(title) } else { Ok(figures.titled(title)) }
}

fn run(call: &Call) -> Outcome<Value> {
    let paid = position(call.figures("paid")?, "Paid")?;
    let origins = paid.by_origin()?.labels();
    call.about("paid", for_origins(&paid, origins, "Paid"))?;
    let projected = call
        .value("estimate")?
        .record()
        .and_then(|estimate| estimate.triangle.as_ref())
        .map(Figures::triangle)
        .transpose()?;
    let paid_triangle = call.figures("paid")?.triangle().ok();
    check_coverage(call, origins, paid_triangle, projected)?;

    let mut record = Record::new(&RESERVES_TYPE, "Reserves", call.nature).columns([&paid]).with("paid", &paid);
    record.triangle = paid_triangle.map(|_| call.claims("paid")).transpose()?;
    let case = call.read("case", |case| {
        let today = position(case.figures()?, "Case")?;
        if today.by_origin()?.labels() == origins && !today.data().has_hole() {
            return Ok(today);
        }
        for_origins(&today, origins, "Case")
    })?;
    record = record.columns(&case);
    let whole = |title| call.need("estimate", |estimate| for_origins(estimate.ultimates()?, origins, title));
    let amount = |title, formula: Formula| Figures::compute(title, call.nature.at_ultimate(), paid.data(), formula);
    let earned = earned_shares(call, origins, paid_triangle.or(projected))?;
    if let (None, None, Some(&newest)) = (&earned, paid_triangle.or(projected), origins.last())
        && let Formula::Cell(claims, At::Cell(..)) = call.figures("paid")?.formula(newest.into())
    {
        warn_unless_earned(call, call.need("estimate", Value::ultimates)?, &claims);
    }
    let ultimate = match &earned {
        Some(earned) => {
            let whole = whole("Whole period")?;
            record = record.columns([&whole, earned]);
            amount("Ultimate", &whole * earned)
        }
        None => whole("Ultimate")
            .and(call.need("estimate", Value::ultimates))
            .map(|ultimates| amount("Ultimate", ultimates.into()))?,
    };
    warn_if_far_below(call, "estimate", &ultimate, &paid);
    let reserve = amount("Reserve", &ultimate - &paid);
    record = record.columns([&ultimate, &reserve]).with("ultimate", &ultimate).with("reserve", &reserve);

    let no_case = Lack {
        because: "no case reserves were given",
        help: "Add them, as in `reserves(estimate, paid, case: case)`.",
    };
    record = match case {
        Some(case) => {
            let ibnr = amount("IBNR", &reserve - &case);
            record.columns([&ibnr]).with("case", case).with("ibnr", ibnr)
        }
        None => record.without("case", no_case).without("ibnr", no_case),
    };
    record = match call.read("premium", |premium| for_origins(premium.figures()?, origins, "Premium"))? {
        Some(premium) => {
            let premium = earned.as_ref().map_or(premium.clone(), |earned| amount("Earned premium", &premium * earned));
            let loss_ratio = ultimate.over(&premium, "Loss ratio", call.nature.beside(Unit::Ratio));
            record.columns([&premium, &loss_ratio]).with("loss_ratio", loss_ratio)
        }
        None => record.without(
            "loss_ratio",
            Lack {
                because: "no premium was given",
                help: "Add it, as in `reserves(estimate, paid, premium: premium)`.",
            },
        ),
    };
    if let (Some(basis @ (Basis::Policy | Basis::Underwriting)), None) = (call.nature.basis, earned) {
        record = record.note(format!("On {basis} basis the reserve includes unexpired cover."));
    }
    if call.nature.prices == Some(Prices::Constant) {
        record = record.note("At constant prices, the reserve leaves future inflation out.");
    }
    Ok(record.into())
}

/// No origin with claims may drop out of the total, and all figures must be of one date.
fn check_coverage(
    call: &Call,
    origins: &[Period],
    paid: Option<&Triangle>,
    projected: Option<&Triangle>,
) -> Outcome<()> {
    let valuation = paid.and_then(Triangle::valuation);
    let begun = |origin: Period| match (paid, valuation) {
        (Some(paid), Some(valuation)) => paid.year_end().first_month(origin) <= valuation,
        _ => Some(&origin) < origins.last() || projected.is_some(),
    };
    for name in ["estimate", "case"] {
        let Some(figures) = call.read(name, Value::ultimates)? else { continue };
        let own = figures.triangle().map(Triangle::origins).or_else(|_| figures.by_origin().map(Series::labels))?;
        let extra: Vec<_> =
            own.iter().filter(|&&origin| origins.binary_search(&origin).is_err() && begun(origin)).collect();
        if !extra.is_empty() {
            let message =
                format!("the paid claims have no figure for {}, so the reserve leaves that out", listed(extra));
            let help =
                "Add the origin to the paid claims, with zero if nothing is paid, or take the same range of both.";
            if projected.is_some() || name == "case" {
                return Err(call.error("paid", message).help(help));
            }
            call.warn(Problem::warning(message).at(call.span_of("paid")).help(help));
        }
    }
    let case = call.get("case").and_then(|case| case.figures().ok()?.triangle().ok());
    let other_date =
        |triangle: Option<&Triangle>| valuation.zip(triangle?.valuation()).filter(|(paid, other)| paid != other);
    if let Some((paid, case)) = other_date(case) {
        return Err(call
            .error("case", format!("the paid claims run to {paid}, but the case reserves to {case}"))
            .help("Bring both to one valuation date, with `as_at(triangle, date)`."));
    }
    if let Some((paid, estimate)) = other_date(projected) {
        call.warn(
            Problem::warning(format!("the paid claims run to {paid}, but the estimate rests on data to {estimate}"))
                .help("The reserve is as at the paid claims' date. If that is meant, pass the estimate's `.ultimate`."),
        );
    }
    Ok(())
}

fn earned_shares(call: &Call, origins: &Arc<[Period]>, triangle: Option<&Triangle>) -> Outcome<Option<Figures>> {
    let written = is_written(call.nature);
    let months_run = |origin: Period| months_run(triangle?, origin);
    let running = origins.iter().find_map(|&origin| Some((origin, months_run(origin)?)));
    let share: Box<dyn Fn(Period) -> Formula> = match (call.get("earned").map(|earned| earned.figures()), running) {
        (None, Some((origin, months))) if !written => {
            return Err(Problem::error(partly_run(origin, months))
                .help("The reserve would include claims that have not yet happened. Add `earned: pro_rata`, or give the earned share of each origin."));
        }
        (None, _) => return Ok(None),
        (Some(Ok(shares)), _) => {
            let first = shares.by_origin()?.labels().first().copied();
            let needed: Arc<[Period]> = origins
                .iter()
                .copied()
                .filter(|&origin| {
                    Some(origin) >= first
                        || months_run(origin).is_some()
                        || first.map(Period::grain) != Some(origin.grain())
                })
                .collect();
            let given = call.about("earned", for_origins(shares, &needed, "Earned share"))?;
            if given.data().known().any(|share| !(0.0..=1.0).contains(&share)) {
                return Err(call
                    .error("earned", "an earned share must lie between 0% and 100%")
                    .help("Give the share of each origin's exposure that has expired."));
            }
            Box::new(move |origin| if needed.contains(&origin) { shares.at(origin) } else { 1.0.into() })
        }
        (Some(Err(_)), _) if written || triangle.is_none() => {
            let why = if written {
                "policies stay in force after their year has ended"
            } else {
                "there is no triangle to give the valuation date"
            };
            return Err(call
                .error("earned", format!("`pro_rata` cannot be used here, because {why}"))
                .help("Give the earned share of each origin as a series."));
        }
        (Some(Err(_)), _) => Box::new(|origin| {
            months_run(origin)
                .map_or(1.0.into(), |months| Formula::Constant(months.into()) / f64::from(origin.grain().months()))
        }),
    };
    let shares: Vec<Formula> = origins.iter().map(|&origin| share(origin)).collect();
    let like = Series::over(origins.clone(), |_| None).into();
    Ok(Some(Figures::compute(
        EARNED,
        Unit::Ratio,
        &like,
        working!([origins], |at| shares.get(origins.binary_search(&at.period()?).ok()?).cloned()),
    )))
}
