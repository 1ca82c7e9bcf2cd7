//! `net_reserves`

use super::ceded::Parts;
use super::outlook::GROSS;
use super::reserves_record::{Amounts, with_premium};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::library::prelude::*;
use crate::value::display::exact;

pub static NET_RESERVES: Function = Function {
    name: "net_reserves",
    summary: "Gross reserves less ceded, with all three side by side in one exhibit.",
    details: "Its fields are the net figures. Both sides need case reserves, unless the ceded ones \
        come from `ceded_reserves`. If both have premium, so does the result. Reinstatement premiums \
        and any allowance for default are not in it.",
    source: "",
    example: indoc! {"
        let gross = reserves(expected_loss(premium, 80%), paid, case: case)
        let ceded = reserves(gross.ultimate * 25%, paid * 25%, case: case * 25%)
        assert net_reserves(gross, ceded).reserve[2004] == (5_272 - 3_880) * 75%
    "},
    parameters: &[
        GROSS,
        required(
            "ceded",
            &[Want::Record(&RESERVES_TYPE)],
            "the ceded reserves",
        )
        .role(Role::Claims),
    ],
    is_judgment: false,
    spans_segments: false,
    gives: |kinds| {
        let nature = kinds.nature("gross").sharing_origins(kinds.nature("ceded"));
        Ok(Shape::Record(&RESERVES_TYPE).of(kinds.about("ceded", nature)?))
    },
    run,
};

fn run(call: &Call) -> Result<Value> {
    let (gross, ceded) = (call.record("gross")?, call.record("ceded")?);
    let origins = gross.figures("paid")?.by_origin()?.labels();
    if ceded.figures("paid")?.by_origin()?.labels() != origins {
        let message = "the ceded reserves have other origins than the gross";
        return Err(call
            .error(Code::LabelsDiffer, "ceded", message)
            .help("Give both for the same origins."));
    }
    check_sides(call, gross, ceded)?;
    // The gross, the ceded and the net column of one field.
    let three = |field: &str, noun: &str| -> Result<[Figures; 3]> {
        let gross = call
            .about("gross", gross_field(gross, ceded, field))?
            .titled(format!("Gross {noun}"));
        let ceded = call
            .about("ceded", ceded.figures(field))?
            .titled(format!("Ceded {noun}"));
        let net = Figures::compute(
            format!("Net {noun}"),
            gross.nature(),
            gross.data(),
            &gross - &ceded,
        );
        Ok([gross, ceded, net])
    };
    let shown = [
        three("case", "case")?,
        three("ibnr", "IBNR")?,
        three("reserve", "reserve")?,
    ];
    let [case, ibnr, reserve] = shown.each_ref().map(|[_, _, net]| net.clone());
    let ([_, _, paid], [_, _, ultimate]) = (three("paid", "paid")?, three("ultimate", "ultimate")?);
    let net = Amounts {
        paid,
        case,
        ibnr,
        reserve,
        ultimate,
    };

    let mut record = net.record("Gross, ceded and net reserves", gross);
    for side in 0..3 {
        record = record.columns(shown.iter().map(|columns| &columns[side]));
    }
    if let (Some(gross), Some(ceded)) = (&gross.triangle, &ceded.triangle)
        && gross.data().places().eq(ceded.data().places())
    {
        record.triangle = Some(Figures::compute(
            "Net paid",
            gross.nature(),
            gross.data(),
            gross - ceded,
        ));
    }
    let Ok([_, _, premium]) = three("premium", "premium") else {
        return Ok(with_premium(record, None)?.into());
    };
    let nature = net.ultimate.nature().beside(Unit::Ratio);
    let ratio = net.ultimate.over(&premium, "Net loss ratio", nature);
    Ok(record
        .columns([&net.ultimate, &premium, &ratio])
        .with("premium", premium)
        .with("loss_ratio", ratio)
        .into())
}

/// The ceded reserves must be a part of these gross ones.
fn check_sides(call: &Call, gross: &Record, ceded: &Record) -> Result<()> {
    const ORDER: &str = "Give the gross reserves first, as in `net_reserves(gross, ceded)`.";
    if gross.model::<Parts>().is_ok() {
        let message = "these are ceded reserves, but the gross ones are needed here";
        return Err(call
            .error(Code::WrongArguments, "gross", message)
            .help(ORDER));
    }
    let ultimate = gross.figures("ultimate")?;
    let Ok(Parts { gross_ultimate, .. }) = ceded.model() else {
        let [gross, ceded] =
            [ultimate, ceded.figures("ultimate")?].map(|it| it.data().known().sum::<f64>());
        if gross >= 0.0 && ceded > gross * (1.0 + 1e-9) + 0.01 {
            let warning = Problem::warning(
                Code::LowUltimate,
                "the ceded ultimates come to more than the gross",
            );
            call.warn(warning.at(call.span_of("ceded")).help(ORDER));
        }
        return Ok(());
    };
    for (at, given) in ultimate.data().cells() {
        let used = gross_ultimate.get(at);
        let differs = |(given, used): (f64, f64)| (given - used).abs() > 0.01 + 1e-9 * used.abs();
        if given.zip(used).is_some_and(differs) {
            let [given, used] = [given, used].map(|amount| exact(amount, Unit::Amount));
            let message = format!(
                "for {at}, the gross ultimate is {given}, but the ceded reserves were made from one of {used}"
            );
            let help = "Give `ceded_reserves` and `net_reserves` the same gross reserves.";
            return Err(call
                .error(Code::UnsuitableData, "ceded", message)
                .help(help));
        }
    }
    Ok(())
}

/// Gross reserves that have no case reserves take those of the claims that were ceded.
fn gross_field(gross: &Record, ceded: &Record, field: &str) -> Result<Figures> {
    match (gross.figures(field), ceded.model(), field) {
        (Err(_), Ok(Parts { gross_case, .. }), "case") => Ok(gross_case.clone()),
        (Err(_), Ok(Parts { gross_case, .. }), "ibnr") => {
            let reserve = gross.figures("reserve")?;
            let ibnr = reserve - gross_case;
            Ok(Figures::compute(
                "IBNR",
                reserve.nature(),
                reserve.data(),
                ibnr,
            ))
        }
        (own, ..) => own.cloned(),
    }
}
