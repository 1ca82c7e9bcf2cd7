//! Checks a script, and runs it statement by statement.

use std::sync::Arc;

use super::accept::acceptance;
use super::expression::Evaluator;
use super::run::Assertion;
use super::{Run, Session, Shown};
use crate::check::scope::Item;
use crate::check::valuation::require_month_end;
use crate::diagnostic::{Problem, Result, Severity};
use crate::library::statements;
use crate::reserving::figures::ExchangeRate;
use crate::syntax::Script;
use crate::syntax::ast::{Expr, Statement, StatementKind, Word};
use crate::value::{Binding, Fields, Name, Value, Warnings};

impl Session {
    /// Everything that can be found wrong without reading data.
    pub fn check(&mut self, script: &Script) -> Run {
        let mut problems = script.problems.clone();
        problems.extend(self.checker.check(script));
        problems.sort_by_key(Problem::span);
        self.acceptances.extend(
            script
                .statements
                .iter()
                .filter(|statement| acceptance(statement).is_some())
                .cloned(),
        );
        let mut run = Run::default();
        self.report(&mut run, problems, script, None);
        run
    }

    /// As `check`, with warnings of unused names once there is no error.
    pub fn lint(&mut self, script: &Script) -> Run {
        let mut run = self.check(script);
        if !run.has_error() {
            self.report(&mut run, crate::check::names::unused(script), script, None);
        }
        run
    }

    /// Checks a script and, if that finds no error, runs it up to its first error.
    pub fn run(&mut self, script: &Script) -> Run {
        self.run_by(script, |session, index, warnings, run| {
            let statements = &script.statements;
            session.execute(&statements[index], &statements[index + 1..], warnings, run)
        })
    }

    /// As `run`, where `execute` does the work of the statement at a position.
    pub(super) fn run_by(
        &mut self,
        script: &Script,
        mut execute: impl FnMut(&mut Session, usize, &Warnings, &mut Run) -> Result<()>,
    ) -> Run {
        let mut run = self.check(script);
        if run.has_error() {
            return run;
        }
        for (index, statement) in script.statements.iter().enumerate() {
            let warnings = Warnings::default();
            let outcome = execute(self, index, &warnings, &mut run);
            if outcome.is_ok() {
                self.compare_with_last_review(&script.statements[..=index], &warnings);
            }
            let warnings = warnings
                .take()
                .into_iter()
                .map(|warning| self.raised_by(statement, warning))
                .collect();
            self.report(&mut run, warnings, script, Some(statement));
            if let Err(problem) = outcome {
                let goes_on = problem.severity == Severity::Failure;
                run.problems.push(self.raised_by(statement, problem));
                if !goes_on {
                    break;
                }
            }
        }
        run
    }

    /// Works out one expression with the names now in force. `name` is what messages call it.
    pub fn evaluate(&mut self, name: &str, text: &str) -> Run {
        let script = self.load_expression(name, text);
        self.run(&script)
    }

    /// The value of a part of a statement that has run.
    pub fn value_of(&self, expr: &Expr) -> Result<Value> {
        let evaluator = Evaluator {
            scope: &self.scope,
            warnings: &Warnings::default(),
        };
        evaluator.value(expr)
    }

    /// A method's line may run many times, so a problem there says in which use it arose.
    fn raised_by(&self, statement: &Statement, mut problem: Problem) -> Problem {
        if let Some(within) = &statement.within {
            problem.message += &format!(", in `{}`", within.text);
        }
        for (span, _) in &mut problem.labels {
            *span = self.sources.current(*span);
        }
        problem.at(statement.span)
    }

    /// A review may be declared before the tables of rates are, so a copy of the session runs ahead
    /// to them.
    fn todays_rates(&self, later: &[Statement]) -> Vec<ExchangeRate> {
        let mut ahead = self.clone();
        for statement in Session::behind_rates(later) {
            // A fault is reported when the statement's turn comes.
            let _ = ahead.execute(statement, &[], &Warnings::default(), &mut Run::default());
        }
        ahead.rates_with_those_of(later)
    }

    pub(super) fn execute(
        &mut self,
        statement: &Statement,
        later: &[Statement],
        warnings: &Warnings,
        run: &mut Run,
    ) -> Result<()> {
        let evaluator = Evaluator {
            scope: &self.scope,
            warnings,
        };
        let value = match &statement.kind {
            StatementKind::Include { .. }
            | StatementKind::Accept(_)
            | StatementKind::Method { .. }
            | StatementKind::Apply { .. }
            | StatementKind::Source { .. } => return Ok(()),
            StatementKind::Valuation(date) => {
                require_month_end(self.known_at.unwrap_or(*date))?;
                self.stated_valuation = Some(*date);
                return Ok(());
            }
            StatementKind::Fields { fields, .. } => {
                let names = fields.iter().map(|(name, _)| name.clone());
                let values = evaluator.values(fields.iter().map(|(_, value)| value))?;
                Fields::of(names.zip(values).collect()).into()
            }
            StatementKind::Function {
                name,
                parameters,
                body,
            } => {
                self.omissions.of(statement, warnings);
                self.scope
                    .bind(name, Item::Function(self.scope.define(parameters, body)));
                return Ok(());
            }
            StatementKind::Show {
                value,
                title,
                scale,
                leads,
                ..
            } => {
                let expression = self.sources.one_line(value.span);
                let title = title.as_ref().map(|title| title.text.clone());
                let value = evaluator.value(value)?;
                self.sums.follow(statement, &value, warnings);
                run.shown.push(Shown {
                    title,
                    expression,
                    value,
                    left_out: self.omissions.of(statement, warnings),
                    scale: *scale,
                    leads: *leads,
                    span: statement.span,
                });
                return Ok(());
            }
            StatementKind::Review { name, path } => {
                let rates = self.todays_rates(later);
                let review = self.review(statement, [name, path], rates, warnings)?;
                self.last_review.get_or_insert_with(|| name.text.clone());
                review
            }
            StatementKind::Tabulate { name, .. } => evaluator.tabulate(name, statement)?,
            StatementKind::Assert { condition, within } => {
                let outcome = evaluator.assert(condition, within.as_ref());
                if !outcome.as_ref().is_err_and(Problem::is_error) {
                    run.assertions.push(Assertion {
                        span: statement.span,
                        holds: outcome.is_ok(),
                    });
                }
                return outcome;
            }
            StatementKind::Assume {
                name,
                value,
                amendments,
                segments_from,
            } if !amendments.is_empty() => {
                let general = evaluator.value(value)?;
                name_figures(&general, name, statement);
                evaluator.by_segment(name, general, amendments, segments_from, self.known_at)?
            }
            StatementKind::Assume { value, .. } | StatementKind::Let { value, .. } => {
                evaluator.value(value)?
            }
            _ => match statements::block_of(statement) {
                Some(block) => {
                    let value = evaluator.block(block, statement, self.known_at)?;
                    self.as_known(statement, value, warnings)
                }
                None => {
                    let value = self.declare(statement, later, warnings)?;
                    self.warn_of_earlier_diagonal(statement, &value, warnings);
                    self.note_conversion(statement, &value)?;
                    value
                }
            },
        };
        if let Some(name) = statement.name() {
            self.omissions.of(statement, warnings);
            self.sums.follow(statement, &value, warnings);
            name_figures(&value, name, statement);
            self.scope.bind(name, Item::Value(value));
        }
        Ok(())
    }
}

/// Names the figures that have no name yet, for explanations.
fn name_figures(value: &Value, name: &Word, statement: &Statement) {
    let binding = Arc::new(Binding {
        name: name.text.clone(),
        citation: statement.span.into(),
        reason: statement.reason.as_ref().map(|reason| reason.text.clone()),
    });
    value.each_figures(&mut |figures, segment, field| {
        figures.name_once(|| Name {
            binding: binding.clone(),
            segment: segment.cloned(),
            field,
        })
    });
}
