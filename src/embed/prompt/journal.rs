//! Every statement that the REPL has kept, and which earlier ones each rests on.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::check::options;
use crate::check::row_formula::row_formula;
use crate::data::Setting;
use crate::diagnostic::{Sources, Span};
use crate::eval::{Run, Script};
use crate::syntax::ast::{AmendmentKind, Expr, ExprKind, Input, Statement, StatementKind, Word};
use crate::syntax::{Token, tokens};

#[derive(Clone, Default)]
pub struct Journal {
    pub lines: Vec<Arc<Line>>,
    /// The line that gives each name its present meaning.
    bound: HashMap<Arc<str>, usize>,
}

/// A statement with its comments, or comments alone.
#[derive(Default)]
pub struct Line {
    /// The comments before it.
    pub above: String,
    pub statement: Option<Statement>,
    /// The comment at the end of its line.
    pub after: String,
    pub uses: Vec<Use>,
    /// The outermost `include` that brought it in.
    pub included_by: Option<usize>,
    /// Whether it was entered at the prompt, and not read from a file.
    pub typed: bool,
    /// Whether it is an assertion that did not hold.
    pub failed: bool,
}

/// A place where a statement names what an earlier line bound.
pub struct Use {
    pub span: Span,
    pub line: usize,
}

impl Line {
    pub fn name(&self) -> Option<&Word> {
        self.statement.as_ref()?.name()
    }

    pub fn is_valuation(&self) -> bool {
        let kind = self.statement.as_ref().map(|statement| &statement.kind);
        matches!(kind, Some(StatementKind::Valuation(_)))
    }

    fn is_callable(&self) -> bool {
        self.statement.as_ref().is_some_and(Statement::is_callable)
    }

    /// The data files and the scripts that it reads.
    pub fn paths(&self) -> Vec<&Word> {
        let mut paths = Vec::new();
        for statement in self.statement.iter().flat_map(with_body) {
            if let (StatementKind::Include { path } | StatementKind::Review { path, .. }, _)
            | (
                _,
                Some(Input::File {
                    path, table: None, ..
                }),
            ) = (&statement.kind, statement.input())
            {
                paths.push(path);
            }
            for amendment in statement.amendments() {
                amendment.walk(&mut |part| {
                    if let AmendmentKind::Include(path) = &part.kind {
                        paths.push(path);
                    }
                });
            }
        }
        paths
    }
}

fn with_body(statement: &Statement) -> impl Iterator<Item = &Statement> {
    std::iter::once(statement).chain(statement.body())
}

impl Journal {
    /// Adds a script that has run. `typed` is its text, if it came from the prompt.
    pub fn record(&mut self, script: &Script, run: &Run, sources: &Sources, typed: Option<&str>) {
        let Some(main_file) = script.file() else {
            if let Some(comment) = typed {
                let above = comment.trim().into();
                self.lines.push(Arc::new(Line {
                    above,
                    ..Line::default()
                }));
            }
            return;
        };
        let mut latest_in_main_file = 0;
        let mut recorded_up_to = HashMap::new();
        for (index, statement) in script.written.iter().enumerate() {
            let span = statement.span;
            let text = &sources.get(span.file).text;
            let end = end_of_comments(span, text, &script.written[index + 1..]);
            let start = recorded_up_to.insert(span.file, end).unwrap_or(0);
            if matches!(statement.kind, StatementKind::Show { bare: true, .. }) {
                continue;
            }
            let is_included = span.file != main_file;
            if !is_included {
                latest_in_main_file = self.lines.len();
            }
            let above = text.get(start..span.start).unwrap_or_default();
            let mut assertions = run.assertions.iter();
            let line = Line {
                above: above.trim().into(),
                statement: Some(statement.clone()),
                after: text[span.end..end].trim_end().into(),
                uses: self.uses(statement, sources),
                included_by: is_included.then_some(latest_in_main_file),
                typed: typed.is_some() && !is_included,
                failed: assertions.any(|assertion| assertion.span == span && !assertion.holds),
            };
            if let Some(name) = statement.name() {
                self.bound.insert(name.text.clone(), self.lines.len());
            }
            self.lines.push(Arc::new(line));
        }
    }

    fn uses(&self, statement: &Statement, sources: &Sources) -> Vec<Use> {
        let mut own_names: Vec<&Word> = statement.parameters().iter().collect();
        let mut uses = self.uses_besides(&own_names, statement, sources);
        for inner in statement.body() {
            let hidden = [own_names.clone(), inner.parameters().iter().collect()].concat();
            uses.extend(self.uses_besides(&hidden, inner, sources));
            own_names.extend(inner.name());
        }
        uses
    }

    /// The line that a name stands for. A value never hides a function, nor a function a value.
    fn line_of(&self, name: &str, is_called: bool) -> Option<usize> {
        let line = self.bound.get(name).copied();
        line.filter(|&line| self.lines[line].is_callable() == is_called)
    }

    fn uses_besides(&self, hidden: &[&Word], statement: &Statement, sources: &Sources) -> Vec<Use> {
        let mut uses = Vec::new();
        let named = match (&statement.kind, statement.input()) {
            (StatementKind::Apply { method, .. }, _) => Some((method, true)),
            (_, Some(Input::Source { name, .. })) => Some((name, false)),
            _ => None,
        };
        let mut hidden = hidden.to_vec();
        let mut amended = Vec::new();
        if let Some((name, is_called)) = named
            && let Some(line) = self.line_of(&name.text, is_called)
        {
            uses.push(Use {
                span: name.span,
                line,
            });
            amended.extend(&self.lines[line].statement);
        }
        for expr in self.own_expressions(statement) {
            self.add_uses(&expr, &hidden, sources, &mut uses);
        }
        // An amendment sees the method's own names first.
        for method in amended {
            hidden.extend(method.parameters());
            hidden.extend(method.body().iter().filter_map(Statement::name));
        }
        for amendment in statement.amendments() {
            amendment.walk(&mut |part| {
                for entry in part.entries() {
                    self.add_uses(&entry.value, &hidden, sources, &mut uses);
                }
            });
        }
        uses
    }

    /// A statement's expressions, less the columns that `where` and `value` name.
    fn own_expressions(&self, statement: &Statement) -> Vec<Expr> {
        let is_option = |word: &str, expr: &Expr| {
            let mut entries = statement.entries().iter();
            statement.input().is_some()
                && entries.any(|entry| entry.word() == Some(word) && entry.value.span == expr.span)
        };
        let mut found = Vec::new();
        // The statement has run, so its options are sound.
        for expr in statement.expressions() {
            if is_option("where", expr) {
                let _ = options::row_filter(expr, &mut |right| {
                    found.push(right.clone());
                    Ok(Setting::Truth(true))
                });
            } else if is_option("value", expr) {
                let _ = row_formula(expr, &mut |part| {
                    if !self.is_column(part) {
                        found.push(part.clone());
                    }
                    Ok(Some(Setting::Text(Arc::default())))
                });
            } else {
                found.push(expr.clone());
            }
        }
        found
    }

    /// Only `let` and `assume` can name a text or a number, so any other name in `value` is a column.
    fn is_column(&self, part: &Expr) -> bool {
        let ExprKind::Name(name) = &part.kind else {
            return false;
        };
        let kind = self.definition(name).map(|statement| &statement.kind);
        !matches!(
            kind,
            Some(StatementKind::Let { .. } | StatementKind::Assume { .. })
        )
    }

    fn add_uses(&self, expr: &Expr, hidden: &[&Word], sources: &Sources, uses: &mut Vec<Use>) {
        expr.walk(&mut |part| {
            let (name, span, is_called) = match &part.kind {
                ExprKind::Name(name) if hidden.iter().any(|word| word.text == *name) => return,
                ExprKind::Name(name) => (name, within_brackets(part.span, sources), false),
                ExprKind::Call(name, _) => (&name.text, name.span, true),
                _ => return,
            };
            uses.extend(self.line_of(name, is_called).map(|line| Use { span, line }));
        });
    }

    /// The lines that an `include` brought in.
    pub fn included_by(&self, include: usize) -> Range<usize> {
        let first = include + 1;
        let later = self.lines.iter().skip(first);
        let included = later.take_while(|line| line.included_by == Some(include));
        first..first + included.count()
    }

    pub fn definition(&self, name: &str) -> Option<&Statement> {
        self.lines[*self.bound.get(name)?].statement.as_ref()
    }

    /// Whether a later line has bound this line's name again.
    pub fn is_replaced(&self, index: usize) -> bool {
        self.lines[index]
            .name()
            .is_some_and(|name| self.bound.get(&name.text) != Some(&index))
    }

    /// The names in force, oldest first, each with its line.
    pub fn names(&self) -> impl Iterator<Item = (usize, &str)> {
        let lines = self.lines.iter().enumerate();
        let named = lines.filter_map(|(index, line)| Some((index, &*line.name()?.text)));
        named.filter(|(index, _)| !self.is_replaced(*index))
    }

    /// For each line, whether it rests on a meaning that a name no longer has.
    pub fn stale(&self) -> Vec<bool> {
        self.stale_since(0)
    }

    /// The stale names that a new entry uses, and does not define again.
    pub fn stale_used_by(&self, script: &Script, sources: &Sources) -> Vec<&str> {
        let statements = || script.written.iter();
        let uses = statements().flat_map(|statement| self.uses(statement, sources));
        let used: Vec<usize> = uses.map(|used| used.line).collect();
        let is_defined = |name: &str| {
            statements()
                .filter_map(Statement::name)
                .any(|new| &*new.text == name)
        };
        let stale = self.stale();
        let names = self
            .names()
            .filter(|&(line, name)| stale[line] && used.contains(&line) && !is_defined(name));
        names.map(|(_, name)| name).collect()
    }

    /// The earlier names that the lines from `first` on have made stale.
    pub fn made_stale(&self, first: usize) -> Vec<&str> {
        let stale = self.stale_since(first);
        self.names()
            .filter(|(index, _)| *index < first && stale[*index])
            .map(|(_, name)| name)
            .collect()
    }

    /// As `stale`, counting only the names that were bound again from line `first` on.
    fn stale_since(&self, first: usize) -> Vec<bool> {
        let mut stale = Vec::new();
        for line in &self.lines {
            let bound_again = |used: usize| {
                let Some(name) = self.lines[used].name() else {
                    return false;
                };
                // `let x = x + 1` is meant to rest on the earlier `x`.
                let is_same_name = line.name().is_some_and(|bound| bound.text == name.text);
                !is_same_name && self.is_replaced(used) && self.bound[&name.text] >= first
            };
            let mut uses = line.uses.iter();
            let is_stale = uses.any(|used| stale[used.line] || bound_again(used.line));
            stale.push(is_stale);
        }
        stale
    }

    /// For each line, whether it is one of these or one of them rests on it.
    pub fn supporting(&self, lines: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut needed = vec![false; self.lines.len()];
        for index in lines {
            needed[index] = true;
        }
        for (index, line) in self.lines.iter().enumerate().rev() {
            if needed[index] {
                for used in &line.uses {
                    needed[used.line] = true;
                }
            }
        }
        needed
    }
}

/// The end of a statement's line or, if it is the last in its file, the end of the file.
fn end_of_comments(statement: Span, text: &str, later: &[Statement]) -> usize {
    let is_last = later.iter().all(|other| other.span.file != statement.file);
    match text[statement.end..].find('\n') {
        Some(length) if !is_last => statement.end + length,
        _ => text.len(),
    }
}

/// The name itself, since an expression's span takes in its brackets.
fn within_brackets(span: Span, sources: &Sources) -> Span {
    let text = sources.text(span);
    if !text.starts_with('(') {
        return span;
    }
    let mut tokens = tokens(text).into_iter();
    let word = tokens.find(|(_, token)| matches!(token, Token::Name | Token::Keyword));
    word.map_or(span, |(range, _)| Span {
        start: span.start + range.start,
        end: span.start + range.end,
        ..span
    })
}
