use super::time_value::undiscounted;
use crate::library::change::emergence;
use crate::library::prelude::*;
use crate::reserving::flows::actual_vs_expected::{ActualVsExpected, Interval, actual_vs_expected};
use crate::value::Unavailable;

pub const ACTUAL: Field = Field::by_origin("actual", "the movement that took place");
pub const EXPECTED: Field = Field::by_origin("expected", "the movement that was projected");
pub const DIFFERENCE: Field = Field::by_origin("difference", "actual less expected");

const FLAGGED: Field = Field {
    name: "flagged",
    summary: "whether the difference is large enough to matter",
    kind: |_| Shape::BY_ORIGIN.of(Unit::Truth),
};

pub static TRACKED: RecordType = RecordType {
    name: "an actual against expected",
    fields: &[ACTUAL, EXPECTED, DIFFERENCE, FLAGGED],
    is_estimate: false,
};

pub static ACTUAL_VS_EXPECTED: Function = Function {
    name: "actual_vs_expected",
    summary: "The claims since a valuation, against what its ultimates or cash flows foresaw.",
    details: "From ultimates, the expected is (ultimate − claims then) × (d₁ − d₀) ÷ (1 − d₀), \
        where d₀ and d₁ are the shares developed then and now. The claims may be paid or \
        incurred, and the span any number of months. Origins and segments that are new or gone \
        are named and left out. A difference is flagged if it is above both `tolerance` and \
        `materiality`. Cash flows take none of the options, and need paid claims to the end of \
        one of their periods.",
    source: "Claims Reserving Manual, L5",
    example: indoc! {"
        let flows = cash_flows(chain_ladder(as_at(paid, 2005), dev), tail_spread: [100%])
        assert actual_vs_expected(paid, flows).actual == [148, 422, 744, 1_007, 1_536]

        let booked = expected_loss(premium, 80%).ultimate[..2005]
        let tracked = actual_vs_expected(paid, booked, factors: dev, previous: as_at(paid, 2005))
        let share = (dev.ldf[12] - 1) / (dev.cdf[12] - 1)
        assert tracked.expected[2005] == (80% * 7_482 - 1_725) * share within 1e-9
    "},
    parameters: &[
        required("triangle", &[Want::Claims], "the claims, at a later date").role(Role::Claims),
        required(
            "flows",
            &[Want::Triangle, Want::Estimate, Want::ByOrigin],
            "the earlier cash flows, or the earlier ultimates for whole periods",
        )
        .role(Role::Amount),
        optional(
            "factors",
            &[Want::Factors],
            "the earlier pattern of these claims, unless the estimate brings it",
        ),
        optional(
            "previous",
            &[Want::Claims, Want::ByOrigin],
            "the claims as they stood when the ultimates were set, which also give that date",
        )
        .role(Role::EarlierClaims),
        optional(
            "tolerance",
            &[Want::Number],
            "the share of the expected that a difference may reach unflagged; 10% by default",
        ),
        optional(
            "materiality",
            &[Want::Number],
            "the amount that a difference may reach unflagged; by default, 1% of all that was to \
             come in the segment",
        ),
    ],
    is_judgment: true,
    spans_segments: false,
    gives,
    run,
};

/// Ultimates may be for other segments than today's, so the function matches those itself.
pub fn tracks_ultimates(function: &Function, slots: &[Slot], values: &[Value]) -> bool {
    let is_ultimates = |(slot, value): (&Slot, &Value)| {
        slot.parameter.name == "flows" && value.kind().shape != Shape::Triangle
    };
    std::ptr::eq(function, &ACTUAL_VS_EXPECTED) && slots.iter().zip(values).any(is_ultimates)
}

fn gives(kinds: &Kinds) -> Result<Kind> {
    if kinds.of("flows").shape != Shape::Triangle {
        return Ok(Shape::Record(&TRACKED).of(emergence::nature(kinds)?));
    }
    let options = ["factors", "previous", "tolerance", "materiality"];
    if let Some(name) = options.into_iter().find(|name| kinds.has(name)) {
        let message = format!("`{name}` goes with ultimates, but these are cash flows");
        let help = "Take it out, or give the estimate in place of its cash flows.";
        return Err(kinds.error(Code::WrongArguments, name, message).help(help));
    }
    kinds.must_be_paid("triangle")?;
    let flows = undiscounted(kinds)?.nature;
    let shared = flows.sharing_origins(kinds.nature("triangle"))?;
    Ok(Shape::Record(&TRACKED).of(shared.at_ultimate().undated().covering(None)))
}

const NOT_FLAGGED: Unavailable = Unavailable {
    because: "it was made from cash flows",
    help: "Give the estimate in place of its cash flows.",
};

fn run(call: &Call) -> Result<Value> {
    if call.value("flows")?.kind().shape != Shape::Triangle {
        return emergence::run(call, &TRACKED);
    }
    let paid = call.claims("triangle")?;
    let flows = call.figures("flows")?;
    let (Interval { then, now }, movements) =
        actual_vs_expected(&paid, flows, call.nature, &call.doubts())?;
    let title = format!("Actual against expected, {then} to {now}");
    let record = with_movements(Record::new(&TRACKED, title, call.nature), movements);
    Ok(record.without("flagged", NOT_FLAGGED).into())
}

/// Adds the columns and fields that set one movement against another.
pub fn tracked(record: Record, actual: Figures, expected: Figures) -> Record {
    with_movements(record, ActualVsExpected::new(actual, expected))
}

fn with_movements(record: Record, movements: ActualVsExpected) -> Record {
    let ActualVsExpected {
        actual,
        expected,
        difference,
        deviation,
    } = movements;
    record
        .columns([&actual, &expected, &difference, &deviation])
        .with("actual", actual)
        .with("expected", expected)
        .with("difference", difference)
}
