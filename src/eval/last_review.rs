//! Sets today's factors and ultimates beside those that the last book holds under the same name.

use rustc_hash::FxHashMap;

use super::Session;
use crate::diagnostic::{Code, Problem};
use crate::reserving::figures::display::exact;
use crate::syntax::ast::{ExprKind, Key, Statement, StatementKind};
use crate::value::{
    At, Development, Fields, Formula, Operation, SegmentKey, Shape, Unit, Value, Warnings,
};

impl Session {
    /// `done` ends with the statement that has just run. A review is compared with all before it.
    pub(super) fn compare_with_last_review(&self, done: &[Statement], warnings: &Warnings) {
        let Some((last, earlier)) = done.split_last() else {
            return;
        };
        let Some(review) = self.last_review.as_ref() else {
            return;
        };
        let statements = match &last.kind {
            StatementKind::Review { name, .. } if name.text == *review => earlier,
            _ => std::slice::from_ref(last),
        };
        if let Some(Value::Fields(review)) = self.scope.value(review) {
            for statement in statements {
                self.compare(statement, review, warnings);
            }
        }
    }

    fn compare(&self, statement: &Statement, review: &Fields, warnings: &Warnings) -> Option<()> {
        let name = &statement.name()?.text;
        let today = self.scope.value(name)?;
        let is_compared = match today.kind().shape {
            Shape::Record(of) => of.is_estimate,
            shape => shape == Shape::Factors,
        };
        let booked = booked_as(name, review).filter(|_| is_compared)?;
        let for_new_segment = booked.segmented().map(|whole| whole.parts[0].stand_in());
        let booked: FxHashMap<Option<&SegmentKey>, &Value> = booked.parts().into_iter().collect();
        for (key, today) in today.parts() {
            let same_segment = booked.get(&key).copied();
            match (today, same_segment.or(key.and(for_new_segment.as_ref()))) {
                (Value::Factors(today), Some(Value::Factors(booked)))
                    if !today.is_booked() && today.grain == booked.grain =>
                {
                    today.ldf.set_last_review(&booked.ldf);
                    today.cdf.set_last_review(&booked.cdf);
                    let slid = slid_tail(statement, self, today, booked);
                    if let Some(warning) = slid {
                        warnings.add(key.into_iter().fold(warning, Problem::in_segment));
                    }
                }
                (Value::Record(today), Some(Value::Record(booked)))
                    if booked.of.is_estimate && today.booked.is_none() =>
                {
                    let ultimates = [today, booked].map(|estimate| estimate.figures("ultimate"));
                    if let [Ok(today), Ok(booked)] = ultimates {
                        today.set_last_review(booked);
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}

/// `name` has points in it if it is within a method.
fn booked_as<'a>(name: &str, review: &'a Fields) -> Option<&'a Value> {
    let Some((first, rest)) = name.split_once('.') else {
        return review.get(name);
    };
    match review.get(first)? {
        Value::Fields(fields) => booked_as(rest, fields),
        _ => None,
    }
}

/// A tail that nobody has changed, though the triangle has grown into the ages that it was for.
fn slid_tail(
    statement: &Statement,
    Session { scope, sources, .. }: &Session,
    today: &Development,
    booked: &Development,
) -> Option<Problem> {
    let (then, now) = (booked.ages.last()?, today.ages.last()?);
    let tail = today.tail_factor();
    if now <= then || tail == 1.0 || tail != booked.tail_factor() {
        return None;
    }
    let formula = today.tail.formula(At::Whole);
    let place = sources.current(formula.note()?.span()?);
    let entry = statement
        .entries()
        .iter()
        .find(|entry| entry.span.contains(place))?;
    let is_typed = matches!(
        formula.bare(),
        Formula::Cell(..) | Formula::Call(Operation::Round, _)
    );
    // A tail that is taken from other factors moves with them.
    let names_factors = matches!(&entry.value.kind, ExprKind::Name(name)
        if scope.value(name).is_some_and(|value| value.kind().shape == Shape::Factors));
    if !is_typed || names_factors || matches!(entry.key, Key::TailFrom(_)) {
        return None;
    }
    let tail = exact(Some(tail), Unit::Plain);
    let message =
        format!("this tail ran from {then} months in the last book, and now runs from {now}");
    let help = format!(
        "The development in between is counted twice. Write `tail from {then}: {tail}` to keep it \
         at that age, or `tail from {now}: {tail}` if it is meant."
    );
    Some(
        Problem::warning(Code::SlidTail, message)
            .at(entry.key_span)
            .help(help),
    )
}
