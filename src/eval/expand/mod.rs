//! Writes each use of a method out as ordinary statements, under names such as `gross.dev`.
//!
//! Every statement and entry keeps its place in the script. So the checker, the evaluator and the
//! audit commands need know nothing of methods, and still point at the line that won.

mod amend;
mod define;
mod definitions;
mod names;
mod source;
mod uses;

use amend::{Change, amend};
pub use definitions::Definitions;
use definitions::{Locals, Meaning, OuterName};

use crate::diagnostic::{Problem, Result, Sources};
use crate::syntax::Script;
use crate::syntax::ast::{ExprKind, Input, Statement, StatementKind, Word};

/// Fills in the script's statements as they run, from those that were written.
pub fn expand(script: &mut Script, definitions: &mut Definitions, sources: &Sources) {
    let written = script.written.clone();
    let mut expander = Expander {
        script,
        definitions,
        sources,
        outer_names: Vec::new(),
        written_out: 0,
        depth: 0,
    };
    for statement in written {
        expander.statement(statement, &[], Vec::new());
    }
}

struct Expander<'a> {
    script: &'a mut Script,
    definitions: &'a mut Definitions,
    sources: &'a Sources,
    /// Those met so far in the method that is being defined.
    outer_names: Vec<OuterName>,
    written_out: usize,
    depth: usize,
}

impl Expander<'_> {
    fn report(&mut self, problem: Problem) {
        problem.add_once(&mut self.script.problems);
    }

    /// `scope` holds the use that the statement stands in, if there is one.
    fn statement(&mut self, mut statement: Statement, scope: &[Locals], changes: Vec<Change>) {
        let name = statement.name().cloned();
        if let Some(locals) = scope.first() {
            self.rename_for(locals, &mut statement);
        }
        if let Err(problem) = self.write_out(statement, scope, changes) {
            self.report(problem);
            let qualified = |name: Word| match scope.first() {
                Some(locals) => Word {
                    text: locals.qualified(&name.text),
                    ..name
                },
                None => name,
            };
            self.script.broken_names.extend(name.map(qualified));
        }
    }

    fn rename_for(&self, locals: &Locals, statement: &mut Statement) {
        statement.within = Some(locals.owner.clone());
        if let Some(name) = statement.name_mut() {
            name.text = locals.qualified(&name.text);
        }
        let span = statement.span;
        match &mut statement.kind {
            StatementKind::Accept(acceptance) => match &mut acceptance.owner {
                Some(owner) => owner.text = locals.qualified(&owner.text),
                None => acceptance.owner = Some(locals.owner.clone()),
            },
            StatementKind::Show { value, title, .. } => {
                let heading = match title {
                    Some(title) => title.text.to_string(),
                    None => self.sources.one_line(value.span),
                };
                let text = format!("{}: {heading}", locals.owner.text).into();
                *title = Some(Word { text, span });
            }
            _ => {}
        }
    }

    fn write_out(
        &mut self,
        mut statement: Statement,
        scope: &[Locals],
        changes: Vec<Change>,
    ) -> Result<()> {
        if matches!(statement.kind, StatementKind::Method { .. }) {
            return self.define(statement);
        }
        self.let_as_apply(&mut statement, scope);
        let parameters = statement.parameters().to_vec();
        let in_function = statement.is_callable().then_some(&parameters[..]);
        for expr in statement.head_expressions_mut() {
            self.resolve(expr, scope, in_function);
        }
        for entry in statement.entries_mut().into_iter().flatten() {
            self.resolve(&mut entry.value, scope, None);
        }
        if matches!(statement.kind, StatementKind::Apply { .. }) {
            return self.apply(&statement, scope, changes);
        }
        if let Some(input) = statement.input_mut() {
            source::name_extract(input, self.sources);
            let source = source::fill_in(input, self.definitions)?;
            self.script.used_names.extend(source);
        }
        self.make_changes(&mut statement, scope, changes);
        let meaning = match &statement.kind {
            StatementKind::Function { .. } => Meaning::Function,
            StatementKind::Source {
                input:
                    Input::File {
                        path,
                        table,
                        options,
                    },
                ..
            } => Meaning::Source(path.clone(), table.clone(), options[..].into()),
            _ => Meaning::Value,
        };
        self.add(statement, meaning);
        Ok(())
    }

    fn add(&mut self, statement: Statement, meaning: Meaning) {
        if let Some(name) = statement.name() {
            self.definitions.bind(name, meaning);
        }
        self.script.statements.push(statement);
    }

    fn make_changes(&mut self, statement: &mut Statement, scope: &[Locals], changes: Vec<Change>) {
        let mut amendments = Vec::new();
        for change in changes {
            if let Err(problem) = change.check_suits(statement) {
                self.report(problem);
                continue;
            }
            let scopes = [scope, &change.scopes].concat();
            for mut entry in change.entries {
                self.resolve(&mut entry.value, &scopes, None);
                amendments.push(entry);
            }
        }
        if !amendments.is_empty()
            && let Err(problem) = amend(statement, amendments, self.sources)
        {
            self.report(problem);
        }
    }

    /// `let x = house(a)` is `apply house(a) as x`.
    fn let_as_apply(&self, statement: &mut Statement, scope: &[Locals]) {
        if let StatementKind::Let { name, value } = &statement.kind
            && let ExprKind::Call(method, arguments) = &value.kind
            && self.local(&method.text, true, scope).is_none()
            && self.definitions.method(&method.text).is_some()
        {
            statement.kind = StatementKind::Apply {
                name: name.clone(),
                method: method.clone(),
                arguments: arguments.clone(),
                amendments: Vec::new(),
            };
        }
    }
}
