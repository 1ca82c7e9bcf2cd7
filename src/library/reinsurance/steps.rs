//! The arguments of `programme` that step its deductible.

use crate::library::prelude::*;
use crate::reserving::reinsurance::deductibles::{Counted, Step, Steps};

pub const STEPS: Parameter = optional(
    "steps",
    &[Want::Number, Want::List],
    "what the deductible becomes at each step, as a share of the first",
);
pub const AFTER_CLAIMS: Parameter = optional(
    "after_claims",
    &[Want::Number, Want::List],
    "each step comes once this many of an area's claims have borne their deductible in full",
);
pub const AFTER_RETAINED: Parameter = optional(
    "after_retained",
    &[Want::Number, Want::List],
    "or once the deductibles borne in an area add up to this",
);

pub fn check_steps(kinds: &Kinds) -> Result<()> {
    kinds.not_both("after_claims", "after_retained")?;
    kinds.both_or_neither("steps", counted_by(kinds.has("after_retained")).0)?;
    if kinds.has("steps") {
        kinds.both_or_neither("steps", "deductible")?;
    }
    Ok(())
}

fn counted_by(is_retained: bool) -> (&'static str, Counted) {
    if is_retained {
        ("after_retained", Counted::Retained)
    } else {
        ("after_claims", Counted::Claims)
    }
}

fn is_percentage(value: &Value) -> bool {
    value.kind().nature.unit == Some(Unit::Ratio)
}

pub fn steps(call: &Call) -> Result<Option<Steps>> {
    if !call.has("steps") {
        return Ok(None);
    }
    let (name, counted_in) = counted_by(call.has("after_retained"));
    // A bare 50 is more likely an amount than fifty times the deductible.
    let are_percentages = call.value("steps")?.items().iter().all(is_percentage);
    let bound = if are_percentages {
        Bound::NotNegative
    } else {
        Bound::Share
    };
    let shares = values_of(&call.terms("steps", bound)?);
    for point in call.value(name)?.items() {
        if is_percentage(point) {
            let message = format!("`{name}` cannot be a percentage");
            let help =
                "Give a number of claims as `after_claims`, or an amount as `after_retained`.";
            return Err(call.error(Code::WrongKind, name, message).help(help));
        }
        if counted_in == Counted::Claims {
            call.about(name, point.whole(0, usize::MAX))?;
        }
    }
    let points = values_of(&call.terms(name, Bound::NotNegative)?);
    if points.len() != shares.len() || !points.is_sorted_by(|one, next| one < next) {
        let message = format!("`{name}` needs one figure for each step, each above the last");
        let help =
            "Count from the start of the year, as in `steps: [50%, 25%], after_claims: [1, 3]`.";
        return Err(call.error(Code::BadValue, name, message).help(help));
    }
    let step = |(after, share)| Step { after, share };
    let steps = points.into_iter().zip(shares).map(step).collect();
    Ok(Some(Steps { counted_in, steps }))
}
