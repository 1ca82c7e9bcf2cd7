//! Works a result out from altered statements, running only those that it needs.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::target::Totals;
use crate::check::names::references;
use crate::diagnostic::{Code, Problem, Result, Span};
use crate::eval::{Results, Script, Session, rates_option};
use crate::reserving::Month;
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind};
use crate::value::Value;

/// A result and the statements that bind names, in a form that can be edited and run again. The
/// statements may come from two versions of a script.
#[derive(Clone)]
pub struct Draft {
    pub statements: IndexMap<Arc<str>, Arc<Statement>>,
    pub result: Expr,
    /// The `valuation` line, which binds no name but cuts all the data.
    pub valuation: Option<Statement>,
    /// Where a name means one of those statements, and not the library's.
    references: Arc<FxHashSet<Span>>,
}

/// What a draft gave when it was run.
pub struct Trial {
    pub totals: Totals,
    pub result: Value,
    /// Where the script gives the result.
    pub span: Span,
    /// Has run the draft.
    pub session: Session,
    results: Results,
}

impl Trial {
    /// The date of the data that the result rests on.
    pub fn valuation(&self) -> Option<Month> {
        let of_script = self.session.valuation().map(Month::of);
        self.result.kind().nature.valuation.or(of_script)
    }
}

impl Draft {
    pub fn of(script: &Script, result: &Expr) -> Draft {
        let mut statements = script.statements.clone();
        let mut result = result.clone();
        let names: FxHashSet<&str> = script
            .statements
            .iter()
            .filter_map(|statement| Some(&*statement.name()?.text))
            .collect();
        result.join_fields(&|name| names.contains(name));
        // A result that the script shows sees only the names above it.
        if script.statement_at(result.span).is_none() {
            statements.push(Statement::showing(result.clone()));
        }
        let references = references(&statements);
        let spans = references.iter().map(|reference| reference.span).collect();
        // Their uses have been written out, and it is those that differ between versions.
        statements.retain(|statement| {
            !matches!(
                statement.kind,
                StatementKind::Method { .. } | StatementKind::Source { .. }
            )
        });
        let by_name =
            |statement: Statement| Some((statement.name()?.text.clone(), Arc::new(statement)));
        let is_valuation = |it: &&Statement| matches!(it.kind, StatementKind::Valuation(_));
        Draft {
            valuation: statements.iter().find(is_valuation).cloned(),
            statements: statements.into_iter().filter_map(by_name).collect(),
            result,
            references: Arc::new(spans),
        }
    }

    /// Takes in the names that only the other draft has.
    pub fn with_additions(mut self, other: &Draft) -> Draft {
        for (name, statement) in &other.statements {
            self.statements
                .entry(name.clone())
                .or_insert_with(|| statement.clone());
        }
        self.references = Arc::new(self.references.union(&other.references).copied().collect());
        self
    }

    pub fn statement(&mut self, name: &str) -> Option<&mut Statement> {
        self.statements.get_mut(name).map(Arc::make_mut)
    }

    /// The names that the result rests on, each after those that it uses.
    pub fn needed(&self) -> IndexSet<Arc<str>> {
        let mut used = Dependencies::within(self);
        used.add_names_in(&self.result);
        // Script order decides whether a name hides the library's, so it is kept wherever it can
        // be.
        let mut in_script_order = Dependencies::within(self);
        for name in self.statements.keys() {
            if used.ordered.contains(name) {
                in_script_order.add(name);
            }
        }
        in_script_order.ordered
    }

    /// `session` has loaded the scripts, and run nothing.
    pub fn run(&self, session: &Session) -> Result<Trial> {
        self.run_after(session, None)
    }

    /// As `run`, keeping whatever an earlier trial in the same session gave and this does not change.
    pub fn run_after(&self, session: &Session, earlier: Option<&Trial>) -> Result<Trial> {
        let mut script = Script::default();
        script.statements.extend(self.valuation.clone());
        for name in self.needed() {
            script
                .statements
                .push(Statement::clone(&self.statements[&name]));
        }
        script
            .statements
            .push(Statement::showing(self.result.clone()));
        let mut session = session.clone();
        let earlier = earlier.map(|trial| (&trial.session, &trial.results));
        let (run, results) = session.run_after(&script, earlier);
        let Some(shown) = run.shown.last() else {
            let error = run.problems.into_iter().find(Problem::is_error);
            return Err(error.unwrap_or(Problem::error(Code::NoResult, "there is no result")));
        };
        let totals = Totals::of(shown).map_err(|problem| problem.at(self.result.span))?;
        Ok(Trial {
            totals,
            result: shown.value.clone(),
            span: self.result.span,
            session,
            results,
        })
    }
}

/// A depth-first search, which lists each name after those that it uses.
struct Dependencies<'a> {
    draft: &'a Draft,
    visited: FxHashSet<Arc<str>>,
    ordered: IndexSet<Arc<str>>,
}

impl Dependencies<'_> {
    fn within(draft: &Draft) -> Dependencies<'_> {
        Dependencies {
            draft,
            visited: FxHashSet::default(),
            ordered: IndexSet::new(),
        }
    }

    fn add(&mut self, name: &Arc<str>) {
        if self.visited.insert(name.clone())
            && let Some(statement) = self.draft.statements.get(name)
        {
            for expr in statement.expressions() {
                self.add_names_in(expr);
            }
            // A review is read at the rates of exchange that the declarations use.
            if let StatementKind::Review { .. } = statement.kind {
                let statements = self.draft.statements.iter();
                let converted = statements.filter(|(_, other)| rates_option(other).is_some());
                converted.for_each(|(name, _)| self.add(name));
            }
            self.ordered.insert(name.clone());
        }
    }

    fn add_names_in(&mut self, expr: &Expr) {
        let references = &self.draft.references;
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Name(name) if references.contains(&part.span) => self.add(name),
            ExprKind::Call(name, _) if references.contains(&name.span) => self.add(&name.text),
            _ => {}
        });
    }
}
