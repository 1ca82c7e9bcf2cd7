//! What each statement binds, and what can be wrong with it.

use super::Pass;
use super::options::{self, typed_grid};
use super::row_formula::{can_stand_in_value, row_formula};
use super::tabulate::check_columns;
use crate::check::scope::{Item, Scope, Template};
use crate::data::{OptionSpec, Request, Setting, Takes, Target};
use crate::diagnostic::{Code, Problem, Result, did_you_mean, nearest};
use crate::library::Want;
use crate::library::statements::block_of;
use crate::syntax::ast::{
    Acceptance, Binary, Comparison, Entry, Expr, ExprKind, Input, Statement, StatementKind,
    Tolerance, Word,
};
use crate::value::{Kind, Nature, Shape, TABULATION};

impl Pass<'_> {
    pub(super) fn statement(
        &mut self,
        scope: &Scope<Kind>,
        statement: &Statement,
    ) -> Option<Item<Kind>> {
        if let Some(block) = block_of(statement) {
            let (slots, problems) = block.slots(statement);
            let sound = problems.is_empty();
            problems
                .into_iter()
                .for_each(|problem| self.report(problem));
            let span = statement.span.to(statement.name()?.span);
            let kind = self.apply(scope, &slots, span, block.gives);
            // An entry that was refused would only be missed again here.
            return if sound {
                self.settle(kind, span)
            } else {
                kind.ok()
            }
            .map(Item::Value);
        }
        if let Some((target, input)) = options::declared(statement) {
            return Some(Item::Value(
                self.declaration(scope, statement, target, input),
            ));
        }
        match &statement.kind {
            StatementKind::Method {
                name,
                parameters,
                body,
            } => {
                self.method(scope, name, parameters, body);
                Some(Item::Template(Template::Method(parameters.clone())))
            }
            StatementKind::Tabulate { name, entries } => {
                let kind = |entry: &Entry| self.kind(scope, &entry.value);
                let kinds: Vec<Kind> = entries.iter().map(kind).collect();
                self.settle(check_columns(statement, &kinds), name.span);
                Some(Item::Value(Shape::Record(&TABULATION).into()))
            }
            StatementKind::Source { .. } => Some(Item::Template(Template::Source)),
            StatementKind::Fields { .. } | StatementKind::Review { .. } => {
                Some(Item::Value(Shape::Fields.into()))
            }
            StatementKind::Assume {
                value, amendments, ..
            } if !amendments.is_empty() => {
                let mut kind = self.kind(scope, value);
                for entry in amendments {
                    if self.kind(scope, &entry.value) != kind {
                        kind = Kind::unknown();
                    }
                }
                Some(Item::Value(kind))
            }
            StatementKind::Assume { value, .. }
            | StatementKind::Let { value, .. }
            | StatementKind::Show { value, .. } => Some(Item::Value(self.kind(scope, value))),
            StatementKind::Function {
                parameters, body, ..
            } => {
                self.kind(
                    &scope.with(
                        parameters
                            .iter()
                            .map(|parameter| (parameter.clone(), Kind::unknown())),
                    ),
                    body,
                );
                Some(Item::Function(scope.define(parameters, body)))
            }
            StatementKind::Assert { condition, within } => {
                self.assertion(scope, condition, within.as_ref());
                None
            }
            StatementKind::Accept(accepted) => {
                let outcome = self.acceptance(scope, statement, accepted);
                self.settle(outcome, statement.span);
                None
            }
            _ => None,
        }
    }

    fn acceptance(
        &self,
        scope: &Scope<Kind>,
        statement: &Statement,
        accepted: &Acceptance,
    ) -> Result<()> {
        let written = &accepted.code;
        let Some(code) = Code::named(&written.text) else {
            let near = nearest(
                &written.text,
                Code::all().filter(|code| code.can_warn()).map(Code::name),
            );
            let help = near.map_or(
                "A warning's code stands in square brackets after its message.".into(),
                |near| format!("Did you mean `{near}`?"),
            );
            return Err(Problem::error(
                Code::UnknownName,
                format!("no warning has the code `{}`", written.text),
            )
            .at(written.span)
            .help(help));
        };
        if !code.can_warn() {
            return Err(Problem::error(
                Code::BadValue,
                format!("`{code}` is never a warning, so it cannot be accepted"),
            )
            .at(written.span)
            .help("Take this line out, and do what the message itself advises."));
        }
        let names = || {
            self.script
                .statements
                .iter()
                .filter_map(Statement::name)
                .chain(&self.script.broken_names)
                .map(|name| &*name.text)
        };
        let is_unknown = |owner: &&Word| {
            scope.place(&owner.text).is_none() && names().all(|name| name != &*owner.text)
        };
        if let Some(owner) = accepted
            .owner
            .as_ref()
            .filter(is_unknown)
            .filter(|_| !self.script.incomplete)
        {
            let help = nearest(&owner.text, names()).map_or(
                "Give the name of the statement that the warning points at.".into(),
                |near| format!("Did you mean `{near}`?"),
            );
            return Err(Problem::error(
                Code::UnknownName,
                format!("nothing is called `{}`", owner.text),
            )
            .at(owner.span)
            .help(help));
        }
        if statement.reason.is_none() {
            return Err(
                Problem::error(Code::NoReason, "a warning is accepted only with a reason")
                    .help("Add `because \"…\"`."),
            );
        }
        Ok(())
    }

    fn assertion(&mut self, scope: &Scope<Kind>, condition: &Expr, within: Option<&Tolerance>) {
        let kind = self.kind(scope, condition);
        if !Want::Condition.admits(kind) {
            self.report(
                kind.is_not("a condition")
                    .at(condition.span)
                    .help("Write a comparison, such as `assert x > 0`."),
            );
        }
        let Some(Tolerance { amount, .. }) = within else {
            return;
        };
        if !matches!(
            condition.kind,
            ExprKind::Binary(Binary::Compare(Comparison::Equal), ..)
        ) {
            self.report(
                Problem::error(Code::WrongArguments, "`within` goes only with one `==`")
                    .at(amount.span)
                    .help(
                        "Write `assert a == b within 0.01`, with each comparison in an assertion \
                         of its own.",
                    ),
            );
        }
        let tolerance = self.kind(scope, amount);
        if !Want::Number.admits(tolerance) {
            self.report(
                tolerance
                    .is_not("a number")
                    .at(amount.span)
                    .help("Write `within 0.01`, or `within 1% relative`."),
            );
        }
    }

    fn option(&mut self, scope: &Scope<Kind>, spec: &OptionSpec, value: &Expr) -> Result<()> {
        let span = value.span;
        match (spec.takes, &value.kind) {
            (Takes::Filter, _) => options::row_filter(value, &mut |expr| {
                Ok(Setting::Truth(self.kind(scope, expr).shape == Shape::List))
            })
            .map(drop),
            (Takes::Formula, _) => row_formula(value, &mut |expr| {
                if let ExprKind::Name(name) = &expr.kind
                    && !scope
                        .value(name)
                        .is_some_and(|&kind| can_stand_in_value(kind))
                {
                    return Ok(None);
                }
                Ok(Some(match self.kind(scope, expr).shape {
                    Shape::Text | Shape::Unknown => Setting::Text(Default::default()),
                    Shape::Number => Setting::Number(1.0),
                    _ => Setting::Truth(false),
                }))
            })
            .map(drop),
            (Takes::OneOf(words), ExprKind::Text(text))
                if !words.iter().any(|word| word.eq_ignore_ascii_case(text)) =>
            {
                Err(Problem::error(
                    Code::BadValue,
                    format!("\"{text}\" is not a choice for `{}`", spec.name),
                )
                .help(did_you_mean(text, words.iter().copied())))
            }
            (Takes::Text | Takes::Texts | Takes::OneOf(_), ExprKind::Name(name))
                if scope.value(name).is_none() =>
            {
                Err(
                    Problem::error(Code::WrongArguments, format!("`{name}` needs quotes here"))
                        .help(format!("Write `{}: \"{name}\"`.", spec.name)),
                )
            }
            _ => options::as_parameter(spec).check(
                &format!("`{}`", spec.name),
                self.kind(scope, value),
                span,
            ),
        }
    }

    fn declaration(
        &mut self,
        scope: &Scope<Kind>,
        statement: &Statement,
        target: Target,
        input: &Input,
    ) -> Kind {
        let (entries, allowed) = (statement.entries(), options::allowed(target, input));
        for (index, entry) in entries.iter().enumerate() {
            let Some(spec) = self.settle(options::spec_of(entries, index, &allowed), entry.span)
            else {
                continue;
            };
            let outcome = self.option(scope, spec, &entry.value);
            self.settle(outcome, entry.value.span);
        }
        // A file may turn out to hold percentages, so its unit is known only once it is read.
        let mut unit = None;
        if let (Input::Grid { rows, .. }, []) = (input, entries) {
            let loaded = typed_grid(
                rows,
                statement.span,
                &Request {
                    target,
                    choices: Vec::new(),
                    known_at: None,
                    valuation: None,
                    only_currency: None,
                    table: None,
                },
            );
            unit = self
                .settle(loaded, statement.span)
                .map(|loaded| options::unit_of(&loaded, target));
        }
        match statement.kind {
            StatementKind::Triangle {
                form,
                measure,
                basis,
                ..
            } => Shape::Triangle.of(Nature {
                unit,
                form: Some(form),
                measure,
                basis: Some(basis),
                ..Nature::default()
            }),
            StatementKind::Series { along, .. } => Shape::Series(Some(along)).into(),
            _ => Shape::Table.into(),
        }
    }
}
