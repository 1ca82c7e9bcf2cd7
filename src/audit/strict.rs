//! `--strict`: every judgment has its reason, and every tail is stated.

use super::judgments::judgments;
use crate::diagnostic::Problem;
use crate::eval::Script;
use crate::syntax::ast::{ExprKind, StatementKind};

pub fn faults(script: &Script) -> Vec<Problem> {
    let unexplained = judgments(script).into_iter().filter(|judgment| judgment.reason.is_none());
    let mut faults: Vec<Problem> = unexplained
        .map(|judgment| {
            Problem::error(format!("this {} has no reason", judgment.sort.name()))
                .at(judgment.span)
                .help("Add `because \"…\"` after it, or after its block to cover every entry.")
        })
        .collect();
    for statement in &script.statements {
        let has_tail = statement.entries().iter().any(|entry| entry.word() == Some("tail") && entry.segment.is_empty());
        if let (StatementKind::Factors { name, .. }, false) = (&statement.kind, has_tail) {
            let fault = Problem::error(format!("`{}` states no tail", name.text)).at(statement.span.to(name.span));
            faults.push(fault.help("Add `tail: 1  because \"…\"` if development stops at the last age."));
        }
        for expr in
            statement.expressions().into_iter().filter(|_| !matches!(statement.kind, StatementKind::Assert { .. }))
        {
            expr.walk(&mut |expr| {
                if matches!(&expr.kind, ExprKind::Call(name, given) if &*name.text == "chain_ladder" && given.len() == 1) {
                    let fault = Problem::error("this projection states no factors, and so no tail").at(expr.span);
                    faults.push(fault.help("Give it factors from `select factors`."));
                }
            });
        }
    }
    faults.sort_by_key(Problem::span);
    faults
}
