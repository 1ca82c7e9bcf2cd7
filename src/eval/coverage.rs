//! Amounts that a sum over segments would count more than once, or not at all.

use rustc_hash::FxHashSet;

use super::statements::is_override;
use crate::diagnostic::Problem;
use crate::library::Slot;
use crate::reserving::listed;
use crate::value::{Segmented, Shape, Split, Value, Warnings, segment_name};

/// The parameters that take a segment's own amounts. A rate or a set of factors can serve many.
const AMOUNTS: [&str; 8] = ["triangle", "paid", "case", "premium", "exposure", "prior", "estimate", "ultimate"];

pub fn warn_if_miscounted(slots: &[Slot], values: &[Value], result: &Value, warnings: &Warnings) {
    let Some(result) = result.segmented().filter(|_| matches!(result.kind().shape, Shape::Record(_))) else { return };
    let split = &result.split;
    for (slot, value) in slots.iter().zip(values) {
        if is_override(slot) || !AMOUNTS.contains(&slot.parameter.name) || value.kind().shape == Shape::Number {
            continue;
        }
        let warning = match value.segmented() {
            Some(own) if own.split.columns.len() == split.columns.len() => left_out(own, split),
            own if own.map_or(1, |own| own.parts.len()) < split.keys.len() => Some(shared(slot)),
            _ => None,
        };
        warning.into_iter().for_each(|warning| warnings.add(warning.at(slot.expr.span)));
    }
}

fn shared(slot: &Slot) -> Problem {
    let role = slot.role();
    Problem::warning(format!(
        "the whole of this serves as {role} for several segments, so their sum counts it more than once"
    ))
    .help("Read it with the same `segments` as the claims, or give each segment its own with `portfolio`.")
}

/// A new line of business has premium before it has a row of claims.
fn left_out(amounts: &Segmented, split: &Split) -> Option<Problem> {
    if !split.is_as_read || amounts.parts.len() <= split.keys.len() || amounts.split.columns != split.columns {
        return None;
    }
    let used: FxHashSet<_> = split.keys.iter().collect();
    let has_some = |part: &Value| part.ultimates().is_ok_and(|own| own.data().known().any(|figure| figure != 0.0));
    let unused = amounts.iter().filter(|(key, part)| !used.contains(key) && has_some(part));
    let names: Vec<String> = unused.map(|(key, _)| segment_name(key)).collect();
    (!names.is_empty()).then(|| {
        Problem::warning(format!("this has figures for {}, which the result leaves out", listed(names)))
            .help("Give the claims a row of zero for each such segment, or leave it out here too with `where`.")
    })
}
