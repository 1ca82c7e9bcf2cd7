//! Runs a new version of a script, and works out again only what rests on a change.
//!
//! A statement keeps its result if its text is the same, and so are the results that it names. The
//! caller must know that no data file has changed.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::omissions::names_used;
use super::{Run, Script, Session, Shown};
use crate::check::options::declared;
use crate::diagnostic::{Problem, Span};
use crate::syntax::ast::{Input, Statement, StatementKind};
use crate::value::Warnings;

/// What each statement of a run gave, under its `identity`.
#[derive(Default)]
pub struct Results(FxHashMap<String, Arc<Outcome>>);

struct Outcome {
    /// Where the statement stood when it ran. Its figures and warnings point there.
    places: Vec<Span>,
    /// The script's own names that it used.
    uses: Vec<Arc<str>>,
    is_input: bool,
    warnings: Vec<Problem>,
    shown: Option<Shown>,
}

impl Session {
    /// `earlier` ran to its end, and this session has the texts of its scripts.
    pub fn run_after(
        &mut self,
        script: &Script,
        earlier: Option<(&Session, &Results)>,
    ) -> (Run, Results) {
        let statements = &script.statements;
        let identities: Vec<String> = statements.iter().map(identity).collect();
        let uses = own_names_used(statements);
        let kept = earlier
            .and_then(|(_, results)| self.unchanged(statements, &identities, &uses, results));
        let earlier = earlier.map(|(session, _)| session).zip(kept);

        let mut moves = Vec::new();
        if let Some((session, kept)) = &earlier {
            self.conversions.clone_from(&session.conversions);
            self.reads_booked_rates = session.reads_booked_rates;
            for (statement, outcome) in statements.iter().zip(kept) {
                let then = outcome
                    .iter()
                    .flat_map(|outcome| outcome.places.iter().copied());
                moves.extend(then.zip(places(statement)));
            }
        }
        self.sources.set_moves(moves);

        let mut results = Results::default();
        let run = self.run_by(script, |session, index, warnings, run| {
            let statement = &statements[index];
            let outcome = if let Some((earlier, kept)) = &earlier
                && let Some(outcome) = kept[index].clone().filter(|_| gives_result(statement))
            {
                session.take_over(statement, earlier, &outcome, warnings, run);
                outcome
            } else {
                let shown_before = run.shown.len();
                session.execute(statement, &statements[index + 1..], warnings, run)?;
                let raised = warnings.take();
                raised
                    .iter()
                    .for_each(|warning| warnings.add(warning.clone()));
                Arc::new(Outcome {
                    places: places(statement),
                    uses: uses[index].clone(),
                    is_input: is_input(statement),
                    warnings: raised,
                    shown: run.shown.get(shown_before).cloned(),
                })
            };
            results.0.insert(identities[index].clone(), outcome);
            Ok(())
        });
        (run, results)
    }

    /// For each statement, its earlier outcome if that still holds. `None` if an input has changed.
    fn unchanged(
        &self,
        statements: &[Statement],
        identities: &[String],
        uses: &[Vec<Arc<str>>],
        earlier: &Results,
    ) -> Option<Vec<Option<Arc<Outcome>>>> {
        let reads_the_same = |(then, now): (&Span, Span)| {
            let [old, new] = [then.file, now.file].map(|file| &self.sources.get(file).name);
            old == new && self.sources.text(*then) == self.sources.text(now)
        };
        let mut changed = FxHashSet::default();
        let mut kept = Vec::new();
        for ((statement, identity), uses) in statements.iter().zip(identities).zip(uses) {
            let places = places(statement);
            let outcome = earlier.0.get(identity).filter(|outcome| {
                outcome.uses == *uses
                    && !uses.iter().any(|name| changed.contains(name))
                    && outcome.places.len() == places.len()
                    && outcome.places.iter().zip(places).all(reads_the_same)
            });
            if outcome.is_none() {
                if is_input(statement) {
                    return None;
                }
                changed.extend(statement.name().map(|name| name.text.clone()));
            }
            kept.push(outcome.cloned());
        }
        let inputs_then = earlier
            .0
            .values()
            .filter(|outcome| outcome.is_input)
            .count();
        let inputs_now = statements.iter().filter(|it| is_input(it)).count();
        (inputs_then == inputs_now).then_some(kept)
    }

    fn take_over(
        &mut self,
        statement: &Statement,
        earlier: &Session,
        outcome: &Outcome,
        warnings: &Warnings,
        run: &mut Run,
    ) {
        for warning in &outcome.warnings {
            warnings.add(warning.clone());
        }
        run.shown.extend(outcome.shown.clone().map(|shown| Shown {
            span: statement.span,
            ..shown
        }));
        let Some(name) = statement.name() else { return };
        if let StatementKind::Review { .. } = statement.kind {
            self.last_review.get_or_insert_with(|| name.text.clone());
        }
        self.omissions.keep_from(&earlier.omissions, &name.text);
        self.sums.keep_from(&earlier.sums, &name.text);
        if let Some(item) = earlier.scope.item(&name.text) {
            self.scope.bind(name, item);
        }
    }
}

fn identity(statement: &Statement) -> String {
    let within = statement.within.as_ref().map_or("", |within| &within.text);
    format!("{within} {}", statement.canonical())
}

/// These bear on statements that do not name them, through dates and rates of exchange.
fn is_input(statement: &Statement) -> bool {
    declared(statement).is_some()
        || matches!(
            statement.kind,
            StatementKind::Valuation(_) | StatementKind::Review { .. }
        )
}

fn gives_result(statement: &Statement) -> bool {
    statement.name().is_some() || matches!(statement.kind, StatementKind::Show { .. })
}

fn own_names_used(statements: &[Statement]) -> Vec<Vec<Arc<str>>> {
    let mut bound = FxHashSet::default();
    let of_statement = |statement: &Statement| {
        let mut names = names_used(statement);
        names.retain(|name| bound.contains(name));
        bound.extend(statement.name().map(|name| name.text.clone()));
        names
    };
    statements.iter().map(of_statement).collect()
}

/// All the text that a statement is made of. Amendments and a source's options stand elsewhere.
fn places(statement: &Statement) -> Vec<Span> {
    let entries = statement.entries();
    let reasons = entries.iter().flat_map(|entry| &entry.reason);
    let words = reasons.chain(&statement.reason).chain(statement.name());
    let mut places = vec![statement.span];
    places.extend(entries.iter().map(|entry| entry.span));
    places.extend(words.map(|word| word.span));
    if let Some(Input::File { path, .. }) = statement.input() {
        places.push(path.span);
    }
    places
}
