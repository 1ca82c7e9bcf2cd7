//! From ultimates to the figures on the balance sheet.

mod kinds;
mod ultimates;

use self::kinds::check_kinds;
use self::ultimates::{check_coverage, is_projected, ultimates};
use super::arguments::premium_if_given;
use super::cautions::warn_if_far_below;
use super::earned;
use crate::library::prelude::*;
use crate::reserving::Basis;
use crate::reserving::methods::reserves::{Reserves, position};
use crate::value::{Cover, Prices, Unavailable};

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
        Field::by_origin(
            "reinstatement_premium",
            "for ceded reserves, what it will cost to reinstate the cover that they use",
        ),
        Field::by_origin(
            "allowance",
            "for a reinsurer's reserves, the allowance for default",
        ),
        Field::by_origin("reserve", "ultimate less paid"),
        Field::by_origin("ultimate", "ultimate claims, or their earned part"),
        Field {
            name: "earned",
            summary: "the earned share of each origin",
            kind: |_| Shape::BY_ORIGIN.of(Unit::Ratio),
        },
        Field {
            name: "premium",
            summary: "premium, or its earned part",
            kind: |of| Shape::BY_ORIGIN.of(of.beside(Unit::Amount)),
        },
        Field {
            name: "loss_ratio",
            summary: "ultimate over premium",
            kind: |of| Shape::BY_ORIGIN.of(of.beside(Unit::Ratio)),
        },
        Field::by_origin(
            "exchange",
            "for reserves from a book, the reserve at today's rates less the reserve as booked",
        ),
    ],
    is_estimate: false,
};

pub static RESERVES: Function = Function {
    name: "reserves",
    summary: "The reserve and IBNR that an estimate implies.",
    details: "Reserve = ultimate − paid, and IBNR = reserve − case. An accident period that is \
        still running projects to a whole period's claims, so it needs `earned`. With earned \
        share e and developed share d, its ultimate becomes latest + emerging × (e − d) ÷ (1 − \
        d), and its premium is multiplied by e. On policy and underwriting years the reserve \
        includes unexpired cover unless `earned` is given.",
    source: "Claims Reserving Manual, I1",
    example: indoc! {"
        let result = reserves(expected_loss(premium, 80%), paid, case: case)
        assert result.reserve[2004] == 5_272 - 3_880
        assert result.ibnr[2004] == 5_272 - 3_880 - 1_796
    "},
    parameters: &[
        required("estimate", ULTIMATES, "an estimate, or ultimates by origin").role(Role::Ultimate),
        required("paid", &[Want::Claims, Want::ByOrigin], "paid claims").role(Role::Claims),
        optional(
            "case",
            &[Want::Outstanding, Want::ByOrigin],
            "case reserves, for IBNR",
        )
        .role(Role::Claims),
        optional(
            "premium",
            &[Want::ByOrigin],
            "premium for whole origin periods, for loss ratios",
        )
        .role(Role::Exposure),
        optional(
            "earned",
            &[Want::ByOrigin, Want::Rule(RuleKind::Earning)],
            "`pro_rata`, or the share of each origin that is earned; origins before the first one \
             given count as fully earned",
        )
        .role(Role::Rate),
    ],
    is_judgment: true,
    spans_segments: false,
    gives,
    run,
};

fn gives(kinds: &Kinds) -> Result<Kind> {
    check_kinds(kinds)?;
    let mut nature = kinds.nature("paid").in_unit(Unit::Amount);
    for name in ["estimate", "case", "premium"] {
        nature = kinds.about(name, nature.sharing_origins(kinds.nature(name)))?;
    }
    Ok(Shape::Record(&RESERVES_TYPE).of(nature))
}

const NO_CASE: Unavailable = Unavailable {
    because: "no case reserves were given",
    help: "Add them, as in `reserves(estimate, paid, case: case)`.",
};

const NO_SHARES: Unavailable = Unavailable {
    because: "no earned shares were given",
    help: "Add them, as in `reserves(estimate, paid, earned: pro_rata)`.",
};

pub const NO_PREMIUM: Unavailable = Unavailable {
    because: "no premium was given",
    help: "Add it, as in `reserves(estimate, paid, premium: premium)`.",
};

fn run(call: &Call) -> Result<Value> {
    let paid = position(call.figures("paid")?, "Paid")?;
    let origins = paid.by_origin()?.labels();
    call.about("paid", for_origins(&paid, origins, "Paid"))?;
    check_coverage(call, origins)?;
    let case = call.read("case", |case| case_reserves(case.figures()?, origins))?;
    let nature = dated_nature(call);
    let earned = earned::shares(call, origins, nature)?;
    let (ultimate, steps) = ultimates(call, origins, earned.as_ref(), nature)?;
    warn_if_far_below(call, "estimate", &ultimate, &paid);
    let premium = premium_if_given(call, origins)?;

    let cover = ultimate.nature().cover;
    let reserves = Reserves::new(ultimate, paid);
    let mut record = Record::new(&RESERVES_TYPE, "Reserves", nature.covering(cover))
        .columns([&reserves.paid])
        .columns(&case)
        .columns(&steps)
        .columns([&reserves.ultimate, &reserves.reserve])
        .with("paid", &reserves.paid)
        .with("ultimate", &reserves.ultimate)
        .with("reserve", &reserves.reserve);
    if call.figures("paid")?.triangle().is_ok() {
        record.triangle = Some(call.claims("paid")?);
    }
    record = match case {
        Some(case) => {
            let ibnr = reserves.ibnr(&case);
            record
                .columns([&ibnr])
                .with("case", case)
                .with("ibnr", ibnr)
        }
        None => record.without("case", NO_CASE).without("ibnr", NO_CASE),
    };
    record = match premium {
        Some(premium) => {
            let loss_ratio = reserves.loss_ratio(premium, earned.as_ref());
            record
                .columns([&loss_ratio.premium, &loss_ratio.ratio])
                .with("premium", loss_ratio.premium)
                .with("loss_ratio", loss_ratio.ratio)
        }
        None => record
            .without("premium", NO_PREMIUM)
            .without("loss_ratio", NO_PREMIUM),
    };
    record = match &earned {
        Some(shares) => record.with("earned", shares),
        None => record.without("earned", NO_SHARES),
    };
    let is_earned = earned.is_some() || cover.is_some_and(Cover::is_earned);
    Ok(with_notes(record, is_earned).into())
}

fn case_reserves(case: &Figures, origins: &Arc<[Period]>) -> Result<Figures> {
    let today = position(case, "Case")?;
    if today.by_origin()?.labels() == origins && !today.data().has_hole() {
        return Ok(today);
    }
    Ok(for_origins(&today, origins, "Case")?)
}

/// Typed paid claims are taken to stand at the date of the case reserves, or else of the estimate.
fn dated_nature(call: &Call) -> Nature {
    let date_of = |name| call.get(name)?.kind().nature.valuation;
    let projected_at = date_of("estimate").filter(|_| is_projected(call));
    Nature {
        valuation: date_of("paid").or(date_of("case")).or(projected_at),
        ..call.nature
    }
}

/// Tells the reader what the reserve includes or leaves out, where that is not the usual.
fn with_notes(mut record: Record, is_earned: bool) -> Record {
    if !is_earned && let Some(basis @ (Basis::Policy | Basis::Underwriting)) = record.nature.basis {
        record = record.note(format!(
            "On {basis} basis the reserve includes unexpired cover."
        ));
    }
    if record.nature.prices == Some(Prices::Constant) {
        record = record.note("At constant prices, the reserve leaves future inflation out.");
    }
    record
}
