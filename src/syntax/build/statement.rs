//! Builds statements.

use rustc_hash::FxHashSet;

use super::{Builder, child, children};
use crate::diagnostic::{Code, Problem, Result, Span};
use crate::reserving::figures::Axis;
use crate::reserving::{Basis, Form, Measure};
use crate::syntax::ast::{Entry, Expr, Input, Scale, Statement, StatementKind, Tolerance, Word};
use crate::syntax::grammar::{Pair, Pairs, Rule};

impl Builder<'_> {
    pub fn statement(&self, mut pairs: Pairs, span: Span) -> Result<Statement> {
        // The first pair is the statement's first word, and the second is the rest of it.
        let keyword = self.required(pairs.next())?;
        let body = self.required(pairs.next())?;
        let kind = match keyword.as_rule() {
            Rule::kw_declare if body.as_rule() == Rule::review => StatementKind::Review {
                name: self.required_word(&body, Rule::name)?,
                path: self.required_word(&body, Rule::text)?,
            },
            Rule::kw_declare if body.as_rule() == Rule::treaty => self.block_statement(&body)?,
            Rule::kw_valuation => {
                StatementKind::Valuation(self.date(&self.required(child(&body, Rule::date))?)?)
            }
            Rule::kw_declare => self.declaration(&body)?,
            Rule::kw_adjust | Rule::kw_select | Rule::kw_trend | Rule::kw_blend => {
                self.block_statement(&body)?
            }
            Rule::kw_show | Rule::kw_lead => self.exhibit(&body)?,
            Rule::kw_apply => self.apply(&body)?,
            Rule::kw_tabulate => self.tabulate(&body)?,
            _ => self.simple_statement(&body)?,
        };
        Ok(Statement {
            reason: self.reason_among(pairs)?,
            ..Statement::new(kind, span)
        })
    }

    pub fn reason_among(&self, mut pairs: Pairs) -> Result<Option<Word>> {
        self.reason(pairs.find(|pair| pair.as_rule() == Rule::because))
    }

    fn exhibit(&self, body: &Pair) -> Result<StatementKind> {
        let (value, scale) = Scale::split_from(self.value_in(body)?);
        let last = body.clone().into_inner().next_back();
        let after_title = last.filter(|last| last.as_rule() != Rule::expression);
        Ok(StatementKind::Show {
            value,
            title: self.words(body, Rule::text).pop(),
            scale: after_title
                .and_then(|word| Scale::named(word.as_str()))
                .or(scale),
            leads: body.as_rule() == Rule::lead,
            bare: false,
        })
    }

    fn apply(&self, body: &Pair) -> Result<StatementKind> {
        let mut names = self.words(body, Rule::name).into_iter();
        Ok(StatementKind::Apply {
            method: self.required(names.next())?,
            name: self.required(names.next())?,
            arguments: self.arguments_in(body)?,
            amendments: self.amendments_in(body)?,
        })
    }

    fn tabulate(&self, body: &Pair) -> Result<StatementKind> {
        let columns = children(body, Rule::column);
        let entries = columns.map(|column| self.named_entry(&column, Rule::text));
        Ok(StatementKind::Tabulate {
            name: self.required_word(body, Rule::name)?,
            entries: entries.collect::<Result<_>>()?,
        })
    }

    fn declaration(&self, body: &Pair) -> Result<StatementKind> {
        let name = self.required_word(body, Rule::name)?;
        let input = self.input(body)?;
        let text_of = |rule| child(body, rule).map_or("", |pair| pair.as_str());
        Ok(match body.as_rule() {
            Rule::triangle => StatementKind::Triangle {
                name,
                form: self.required(Form::named(text_of(Rule::form)))?,
                measure: Measure::named(text_of(Rule::measure)),
                basis: Basis::named(text_of(Rule::basis)).unwrap_or(Basis::Accident),
                input,
            },
            Rule::series => StatementKind::Series {
                name,
                along: match (child(body, Rule::kw_calendar), child(body, Rule::kw_age)) {
                    (Some(_), _) => Axis::Calendar,
                    (_, Some(_)) => Axis::Age,
                    _ => Axis::Origin,
                },
                input,
            },
            Rule::table => StatementKind::Table { name, input },
            Rule::source => StatementKind::Source { name, input },
            _ => return Err(self.internal_error()),
        })
    }

    /// A statement whose judgments are the entries of a block.
    fn block_statement(&self, body: &Pair) -> Result<StatementKind> {
        let name = self.required_word(body, Rule::name)?;
        let subject = match child(body, Rule::expression) {
            Some(_) => Some(self.value_in(body)?),
            None => None,
        };
        let entries = self.block_in(body)?;
        Ok(match (body.as_rule(), subject) {
            (Rule::adjust, Some(from)) => StatementKind::Adjust {
                name,
                from,
                entries,
            },
            (Rule::factors, from) => StatementKind::Factors {
                name,
                from,
                entries,
            },
            (Rule::ultimates, None) => StatementKind::Ultimates { name, entries },
            (Rule::treaty, None) => StatementKind::Treaty { name, entries },
            (Rule::trend, Some(over)) => StatementKind::Trend {
                name,
                over,
                entries,
            },
            (Rule::blend, Some(from)) => StatementKind::Blend {
                name,
                from,
                entries,
            },
            _ => return Err(self.internal_error()),
        })
    }

    /// A statement that has no block.
    fn simple_statement(&self, body: &Pair) -> Result<StatementKind> {
        let name = || self.required_word(body, Rule::name);
        Ok(match body.as_rule() {
            Rule::assume => StatementKind::Assume {
                name: name()?,
                value: self.value_in(body)?,
                amendments: Vec::new(),
                segments_from: Vec::new(),
            },
            Rule::method => StatementKind::Method {
                name: name()?,
                parameters: self.parameters(&self.required(child(body, Rule::parameters))?)?,
                body: Vec::new(),
            },
            Rule::definition => match child(body, Rule::parameters) {
                Some(list) => StatementKind::Function {
                    name: name()?,
                    parameters: self.parameters(&list)?,
                    body: self.value_in(body)?,
                },
                None => StatementKind::Let {
                    name: name()?,
                    value: self.value_in(body)?,
                },
            },
            Rule::include => StatementKind::Include {
                path: self.required_word(body, Rule::text)?,
            },
            Rule::accept => StatementKind::Accept(self.acceptance(body)?),
            Rule::assert => StatementKind::Assert {
                condition: self.value_in(body)?,
                within: self.tolerance_in(body)?,
            },
            _ => return Err(self.internal_error()),
        })
    }

    pub(super) fn value_in(&self, parent: &Pair) -> Result<Expr> {
        self.first_expression(parent.clone().into_inner())
    }

    fn block_in(&self, parent: &Pair) -> Result<Vec<Entry>> {
        match child(parent, Rule::block) {
            Some(block) => self.entries(&block),
            None => Ok(Vec::new()),
        }
    }

    fn input(&self, body: &Pair) -> Result<Input> {
        if let Some(file) = child(body, Rule::file) {
            let options = self.block_in(&file)?;
            return Ok(match self.words(&file, Rule::source_name).pop() {
                Some(name) => Input::Source { name, options },
                None if child(&file, Rule::in_warehouse).is_some() => {
                    self.warehouse_table(body, &file, options)?
                }
                None => Input::File {
                    path: self.required_word(&file, Rule::text)?,
                    table: None,
                    options,
                },
            });
        }
        if let Some(grid) = child(body, Rule::grid) {
            let rows = self.required(child(&grid, Rule::rows))?;
            let is_table = body.as_rule() == Rule::table;
            return Ok(Input::Grid {
                rows: self.rows(&rows, is_table),
                options: self.entries(&grid)?,
            });
        }
        Ok(Input::Entries(self.block_in(body)?))
    }

    fn warehouse_table(&self, body: &Pair, file: &Pair, options: Vec<Entry>) -> Result<Input> {
        let table = self.required_word(file, Rule::text)?;
        if body.as_rule() != Rule::source {
            let help = format!(
                "Write `declare source claims from table \"{}\"` above, and `from claims` here.",
                table.text
            );
            let problem = Problem::error(Code::Syntax, "only a source can name a table");
            return Err(problem.at(table.span).help(help));
        }
        let source = self.required_word(body, Rule::name)?;
        let path = Word {
            text: format!("{}.extract", source.text).into(),
            span: table.span,
        };
        let table = Some(table);
        Ok(Input::File {
            path,
            table,
            options,
        })
    }

    fn tolerance_in(&self, assertion: &Pair) -> Result<Option<Tolerance>> {
        let Some(within) = child(assertion, Rule::tolerance) else {
            return Ok(None);
        };
        Ok(Some(Tolerance {
            amount: self.value_in(&within)?,
            relative: child(&within, Rule::kw_relative).is_some(),
        }))
    }

    fn parameters(&self, list: &Pair) -> Result<Vec<Word>> {
        let parameters = self.words(list, Rule::name);
        let mut seen = FxHashSet::default();
        for Word { text, span } in &parameters {
            if !seen.insert(text.clone()) {
                let message = format!("two parameters are called `{text}`");
                let help = "Give each parameter a name of its own.";
                return Err(Problem::error(Code::NamedTwice, message)
                    .at(*span)
                    .help(help));
            }
        }
        Ok(parameters)
    }
}
