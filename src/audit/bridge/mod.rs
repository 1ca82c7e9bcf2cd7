//! From an old result to a new one, a change at a time.

mod changes;
mod pairing;
mod roll_forward;

use std::sync::Arc;

use changes::{Change, changes, is_data};
pub use pairing::{PairedTargets, Versions, pair_targets};
use roll_forward::RollForward;

use super::target::{Target, Totals};
use super::trial::{Draft, Trial};
use crate::diagnostic::{Result, Span};
use crate::eval::{Script, Session};
use crate::value::Value;

/// A share of the result so small that only the order of a sum can have left it over.
const ROUNDING: f64 = 1e-12;

pub struct Bridge {
    pub title: String,
    pub old: Totals,
    pub new: Totals,
    pub steps: Vec<Step>,
    /// Whether it opens with the steps of an analysis of change.
    pub rolls_forward: bool,
}

pub struct Step {
    pub label: String,
    pub span: Option<Span>,
    pub reasons: Vec<Arc<str>>,
    /// The result before and after it.
    pub from: f64,
    pub to: f64,
}

/// `session` has loaded both scripts, and run neither.
pub fn bridge(
    session: &Session,
    scripts: &Versions<Script>,
    targets: &Versions<Target>,
) -> Result<Bridge> {
    let old = Draft::of(&scripts.old, &targets.old.expr);
    let new = Draft::of(&scripts.new, &targets.new.expr);
    let mut before = old.run(session)?;
    let closing = new.run(session)?;
    let mut bridge = Bridge {
        title: targets.new.title.clone(),
        old: before.totals.clone(),
        new: closing.totals.clone(),
        steps: Vec::new(),
        rolls_forward: false,
    };
    let spans_dates = before.valuation() != closing.valuation();
    let mut roll_forward = None;
    let mut reached = before.totals.all;
    let mut waiting = changes(&old, &new, &session.sources);
    let mut draft = old.clone().with_additions(&new);
    while let Some(next) = smallest_step(session, &before, &draft, &waiting) {
        let mut made = take(&mut waiting, &next.changes);
        let moves_date = spans_dates && made.iter().any(Change::is_of_data);
        if moves_date {
            roll_forward = RollForward::between(&before, &next.trial, &closing);
        }
        let from = reached;
        reached = match &roll_forward {
            Some(roll_forward) => roll_forward.level_of(&next.trial),
            None => next.trial.totals.all,
        };
        if moves_date {
            let (data, needed) = made.split_at(1);
            bridge.steps.extend(match &roll_forward {
                Some(roll_forward) => Step::chained(roll_forward.movements(), from, reached),
                None => vec![Step::of(data, from, reached)],
            });
            let needed = needed
                .iter()
                .map(|change| Step::needed_by_data(change, reached));
            bridge.steps.extend(needed);
        } else {
            // The change of data is always made, but is listed only if it changed something.
            let one_change_moved_it = made.len() == 1 && from != reached;
            made.retain(|change| {
                !change.is_of_data()
                    || one_change_moved_it
                    || data_differs(&next.draft, &before, &next.trial)
            });
            if !made.is_empty() {
                let step = Step::of(&made, from, reached);
                bridge
                    .steps
                    .push(step.with_new_statements(&old, &draft, &next.draft));
            }
        }
        draft = next.draft;
        before = next.trial;
    }
    bridge.rolls_forward = roll_forward.is_some();
    bridge.close(reached, &waiting);
    Ok(bridge)
}

impl Bridge {
    /// Makes the steps end on the new result. Only a name that has come to hide one of the
    /// library's, or the order of a sum, can leave anything over.
    fn close(&mut self, reached: f64, unmade: &[Change]) {
        let end = self.new.all;
        let is_rounding = (end - reached).abs() <= ROUNDING * end.abs();
        match self.steps.last_mut() {
            Some(last) if unmade.is_empty() && is_rounding => last.to = end,
            _ if unmade.is_empty() && end == reached => {}
            _ => self.steps.push(Step::of(unmade, reached, end)),
        }
    }
}

impl Step {
    fn of(changes: &[Change], from: f64, to: f64) -> Step {
        let labels: Vec<&str> = changes.iter().map(|change| &*change.label).collect();
        let label = if labels.is_empty() {
            "Other changes".into()
        } else {
            labels.join("; ")
        };
        let reasons = changes.iter().filter_map(|change| change.reason.clone());
        Step {
            label,
            span: changes.iter().find_map(|change| change.span),
            reasons: reasons.collect(),
            from,
            to,
        }
    }

    /// Its effect cannot be told from the data's, so it is given none.
    fn needed_by_data(change: &Change, level: f64) -> Step {
        let mut step = Step::of(std::slice::from_ref(change), level, level);
        step.label += " (the new data needs this, so any effect is in the steps above)";
        step
    }

    /// Steps that follow one another. The last ends exactly at `end`.
    fn chained(movements: Vec<(&str, f64)>, start: f64, end: f64) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut from = start;
        for (label, movement) in movements {
            let to = from + movement;
            steps.push(Step {
                label: label.into(),
                span: None,
                reasons: Vec::new(),
                from,
                to,
            });
            from = to;
        }
        if let Some(last) = steps.last_mut() {
            last.to = end;
        }
        steps
    }

    /// A new statement has no effect until a change comes to use it.
    fn with_new_statements(mut self, old: &Draft, before: &Draft, after: &Draft) -> Step {
        for name in after.needed().difference(&before.needed()) {
            if old.statements.contains_key(name) {
                continue;
            }
            let statement = &after.statements[name];
            let of_entries = statement.entries().iter().flat_map(|entry| &entry.reason);
            for reason in statement.reason.iter().chain(of_entries) {
                self.reasons.push(reason.text.clone());
            }
            self.label += &format!("; {name} (new)");
        }
        self.reasons.dedup();
        self
    }
}

/// Takes out the changes at some positions, which are in rising order.
fn take(waiting: &mut Vec<Change>, positions: &[usize]) -> Vec<Change> {
    let from_the_end = positions.iter().rev();
    let mut taken: Vec<Change> = from_the_end.map(|&index| waiting.remove(index)).collect();
    taken.reverse();
    taken
}

/// A draft that runs with some more changes made.
struct Attempt {
    /// Their positions among those waiting.
    changes: Vec<usize>,
    draft: Draft,
    trial: Trial,
}

/// The first waiting change, with only those others that it cannot run without.
fn smallest_step(
    session: &Session,
    before: &Trial,
    draft: &Draft,
    waiting: &[Change],
) -> Option<Attempt> {
    let attempt = |changes: Vec<usize>| {
        let mut draft = draft.clone();
        for &index in &changes {
            waiting[index].edit.apply(&mut draft);
        }
        let trial = draft.run_after(session, Some(before)).ok()?;
        Some(Attempt {
            changes,
            draft,
            trial,
        })
    };
    let mut best = (1..=waiting.len()).find_map(|count| attempt((0..count).collect()))?;
    // The first is the change to make, and the last is known to be needed.
    let last = best.changes.len() - 1;
    for spare in 1..last {
        let mut fewer = best.changes.clone();
        fewer.retain(|&index| index != spare);
        if let Some(smaller) = attempt(fewer) {
            best = smaller;
        }
    }
    Some(best)
}

fn data_differs(draft: &Draft, before: &Trial, after: &Trial) -> bool {
    let differs = |name: &str| match (
        before.session.scope.value(name),
        after.session.scope.value(name),
    ) {
        (Some(old), Some(new)) => !same_in_every_segment(old, new),
        _ => false,
    };
    let mut statements = draft.statements.iter();
    statements.any(|(name, statement)| is_data(statement) && differs(name))
}

fn same_in_every_segment(old: &Value, new: &Value) -> bool {
    let same = |old: &Value, new: &Value| match (old, new) {
        (Value::Figures(old), Value::Figures(new)) => old.data() == new.data(),
        (Value::Table(old), Value::Table(new)) => old.table == new.table,
        _ => false,
    };
    let (old, new) = (old.parts(), new.parts());
    let mut segments = old.iter().zip(&new);
    old.len() == new.len()
        && segments.all(|((old_key, old), (new_key, new))| old_key == new_key && same(old, new))
}
