//! Where `valuation` may stand: once, and before any data that it would cut.

use chrono::NaiveDate;

use crate::diagnostic::{Code, Problem, Result, Span};
use crate::reserving::Month;
use crate::syntax::ast::{Statement, StatementKind};

/// What has been met so far, in this script or at the prompt.
#[derive(Clone, Default)]
pub struct ValuationOrder {
    valuation: Option<(NaiveDate, Span)>,
    first_declaration: Option<Span>,
}

impl ValuationOrder {
    pub fn check(&mut self, statements: &[Statement], is_prompt: bool) -> Vec<Problem> {
        let mut problems = Vec::new();
        // Loading a file again repeats its date.
        let mut repeatable = self.valuation.map(|(date, _)| date).filter(|_| is_prompt);
        for statement in statements {
            match statement.kind {
                StatementKind::Valuation(date) if repeatable.take() == Some(date) => {}
                StatementKind::Valuation(date) => {
                    let outcome = self.place(statement.span, is_prompt);
                    problems.extend(
                        outcome
                            .and(require_month_end(date))
                            .err()
                            .map(|problem| problem.at(statement.span)),
                    );
                    self.valuation.get_or_insert((date, statement.span));
                }
                StatementKind::Triangle { .. }
                | StatementKind::Series { .. }
                | StatementKind::Table { .. }
                | StatementKind::Source { .. }
                | StatementKind::Review { .. } => {
                    self.first_declaration.get_or_insert(statement.span);
                }
                _ => {}
            }
        }
        problems
    }

    fn place(&self, span: Span, is_prompt: bool) -> Result<()> {
        let (message, earlier, label, help) = match (self.valuation, self.first_declaration) {
            (Some((_, first)), _) => (
                "the valuation date is already set",
                first,
                "first set here",
                "Keep one `valuation` line. To run at another date, use `--as-at`.",
            ),
            (None, Some(declaration)) => (
                "`valuation` comes after a declaration, whose data it would not cut",
                declaration,
                "declared here",
                "Move it above the first declaration, and above any `include` that holds one.",
            ),
            (None, None) => return Ok(()),
        };
        let help = if is_prompt {
            "Start a new session, which in a notebook is `%runoff :reset`, and give `valuation` before any declaration."
        } else {
            help
        };
        let problem = Problem::error(Code::BadValuation, message).label(span, "set here");
        Err(problem.label(earlier, label).help(help))
    }
}

/// Ages are whole months, so claims can be valued only as a month ends.
pub fn require_month_end(date: NaiveDate) -> Result<()> {
    let last_day = Month::of(date).last_day();
    if date == last_day {
        return Ok(());
    }
    let message = format!("a valuation is at the end of a month, but {date} is not");
    let help = format!("Give the month's last day, {last_day}.");
    Err(Problem::error(Code::BadValuation, message).help(help))
}
