//! What each judgment is worth, found by running the script again without it.

use super::find::judgments;
use super::judgment::{Judgment, Sort};
use crate::audit::target::{Target, Totals};
use crate::audit::trial::Draft;
use crate::diagnostic::{Result, Span, interrupt};
use crate::eval::{Script, Session};
use crate::syntax::ast::{Entry, ExprKind, Key, Word};

/// The judgments, with what each is worth to some results.
pub struct Register {
    pub judgments: Vec<Judgment>,
    pub effects: Vec<Effects>,
}

pub struct Effects {
    pub title: String,
    pub result: Totals,
    /// For each judgment, the result less what it would be with the mechanical alternative, if that
    /// gives one.
    pub of_each: Vec<Option<f64>>,
}

impl Register {
    /// `session` has loaded the script, and run nothing.
    pub fn of(session: &Session, script: &Script, targets: &[Target]) -> Result<Register> {
        let judgments = judgments(script);
        let mut effects = Vec::new();
        for target in targets {
            effects.push(Effects::on(target, &judgments, session, script)?);
        }
        Ok(Register { judgments, effects })
    }
}

impl Effects {
    fn on(
        target: &Target,
        judgments: &[Judgment],
        session: &Session,
        script: &Script,
    ) -> Result<Effects> {
        let draft = Draft::of(script, &target.expr);
        let trial = draft.run(session)?;
        let needed = draft.needed();
        let effect = |judgment: &Judgment| {
            let mechanical = without(judgment, &draft)?;
            if !needed.contains(&judgment.owner) {
                return Some(0.0);
            }
            let without_it = mechanical.run_after(session, Some(&trial)).ok()?;
            Some(trial.totals.all - without_it.totals.all)
        };
        let of_each = judgments.iter().map(effect).collect();
        interrupt::check()?;
        Ok(Effects {
            title: target.title.clone(),
            result: trial.totals,
            of_each,
        })
    }
}

/// The draft with the mechanical alternative in the place of a judgment, if there is one.
fn without(judgment: &Judgment, draft: &Draft) -> Option<Draft> {
    judgment.sort.alternative()?;
    let index = judgment.entry?;
    let mut draft = draft.clone();
    let entries = draft.statement(&judgment.owner)?.entries_mut()?;
    let Entry { key, value, .. } = entries.get_mut(index)?;
    match judgment.sort {
        Sort::Factor | Sort::Average => value.kind = volume_average(value.span),
        Sort::Tail => {
            // `tail from 36: 1` would undo the later factors too.
            *key = Key::Word("tail".into());
            value.kind = ExprKind::Number {
                value: 1.0,
                percent: false,
            }
        }
        Sort::Adjustment => {
            value.kind = ExprKind::Number {
                value: 0.0,
                percent: true,
            }
        }
        _ => {
            entries.remove(index);
        }
    }
    Some(draft)
}

fn volume_average(replaced: Span) -> ExprKind {
    // No name of the script's stands at an empty span, so it is the library's `volume` that is
    // called.
    let span = Span {
        end: replaced.start,
        ..replaced
    };
    let name = Word {
        text: "volume".into(),
        span,
    };
    ExprKind::Call(name, Vec::new())
}
