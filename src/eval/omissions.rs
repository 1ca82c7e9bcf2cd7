//! `where_possible`, and the record of what it left out.
//!
//! A sum over segments has no segments of its own to tell what it lacks. So omissions follow
//! names: a statement has those of its own calls, and those of every name that it uses.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Evaluator;
use crate::diagnostic::{Code, Problem, Result, Span};
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind, Word};
use crate::value::{Omission, Value, Warnings};

impl Evaluator<'_> {
    /// The value of `expr` in the segments for which it has one. `call` is the whole call.
    pub(super) fn where_possible(&self, expr: &Expr, call: Span) -> Result<Value> {
        let raised = Warnings::keeping_errors();
        let lenient = Evaluator {
            warnings: &raised,
            ..*self
        };
        let value = lenient.value(expr)?;
        let (errors, warnings): (Vec<_>, Vec<_>) =
            raised.take().into_iter().partition(Problem::is_error);

        let mut failed = FxHashSet::default();
        for error in &errors {
            let segments = error.segments.iter();
            for segment in segments.filter(|&segment| failed.insert(segment)) {
                self.warnings.omit([Omission {
                    segment: segment.clone(),
                    reason: error.message.as_str().into(),
                }]);
                self.warnings.add(left_out(call).in_segment(segment));
            }
        }
        self.warnings.omit(raised.take_omissions());
        for warning in warnings {
            if !warning.segments.iter().any(|key| failed.contains(key)) {
                self.warnings.add(warning);
            }
        }
        Ok(value)
    }
}

fn left_out(call: Span) -> Problem {
    Problem::warning(
        Code::SegmentLeftOut,
        "this gives no result, so it is left out",
    )
    .at(call)
    .help("Every exhibit that rests on this lists the segments left out, with their reasons.")
}

/// What each name's value, or each function's result, is missing.
#[derive(Clone, Default)]
pub struct Omissions(FxHashMap<Arc<str>, Arc<[Omission]>>);

impl Omissions {
    pub(super) fn under(&self, name: &str) -> &[Omission] {
        self.0.get(name).map_or(&[], |found| found)
    }

    pub(super) fn keep_from(&mut self, earlier: &Omissions, name: &Arc<str>) {
        self.0.extend(
            earlier
                .0
                .get(name)
                .map(|found| (name.clone(), found.clone())),
        );
    }

    /// Those of a statement that has just run with `warnings`. They are kept under its name.
    pub(super) fn of(&mut self, statement: &Statement, warnings: &Warnings) -> Arc<[Omission]> {
        let mut found: IndexSet<Omission> = warnings.take_omissions().into_iter().collect();
        for name in names_used(statement) {
            if let Some(inherited) = self.0.get(&name) {
                found.extend(inherited.iter().cloned());
            }
        }
        let found: Arc<[Omission]> = found.into_iter().collect();
        match statement.name() {
            Some(name) if found.is_empty() => drop(self.0.remove(&name.text)),
            Some(name) => drop(self.0.insert(name.text.clone(), found.clone())),
            None => {}
        }
        found
    }
}

/// The values and functions that a statement names, apart from its own parameters.
pub(super) fn names_used(statement: &Statement) -> Vec<Arc<str>> {
    let (expressions, parameters): (_, &[Word]) = match &statement.kind {
        StatementKind::Function {
            parameters, body, ..
        } => (vec![body], parameters),
        _ => (statement.expressions(), &[]),
    };
    let mut names = Vec::new();
    for expr in expressions {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Name(name) if parameters.iter().all(|own| own.text != *name) => {
                names.push(name.clone());
            }
            ExprKind::Call(name, _) => names.push(name.text.clone()),
            _ => {}
        });
    }
    names
}
