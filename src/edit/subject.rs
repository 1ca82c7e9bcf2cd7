//! A block or an assumption, as one class sees it.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::diagnostic::Sources;
use crate::eval::{Script, Session};
use crate::syntax::ast::{Entry, Expr, Statement, StatementKind};
use crate::value::{Note, SegmentKey, Split, Value};

pub struct Subject<'a> {
    pub script: &'a Script,
    /// Has run the script.
    pub session: &'a Session,
    /// As it ran, with its amendments among its entries.
    pub statement: &'a Statement,
    pub name: &'a str,
    /// Empty where one judgment serves every class.
    pub segment: &'a [Arc<str>],
    /// The class's part.
    pub value: &'a Value,
    class: &'a [Arc<str>],
}

/// The segments for which factors or ultimates are selected.
pub fn classes(script: &Script, session: &Session) -> Vec<SegmentKey> {
    let mut keys = IndexSet::new();
    for statement in &script.statements {
        if let StatementKind::Factors { name, .. } | StatementKind::Ultimates { name, .. } =
            &statement.kind
            && let Some(whole) = session.scope.value(&name.text).and_then(Value::segmented)
        {
            keys.extend(whole.split.keys.iter().cloned());
        }
    }
    keys.into_iter().collect()
}

/// `None` if the value is split, and lacks the class.
fn part_for<'a>(value: &'a Value, class: &[Arc<str>]) -> Option<&'a Value> {
    let Some(whole) = value.segmented() else {
        return Some(value);
    };
    let found = whole.iter().find(|(key, _)| ***key == *class);
    found.map(|(_, part)| part)
}

impl<'a> Subject<'a> {
    /// In the script's order.
    pub fn all(
        script: &'a Script,
        session: &'a Session,
        class: &'a [Arc<str>],
    ) -> Vec<Subject<'a>> {
        let subject = |statement| Subject::of(statement, script, session, class);
        script.statements.iter().filter_map(subject).collect()
    }

    /// `None` unless the statement makes a judgment that holds for the class.
    pub fn of(
        statement: &'a Statement,
        script: &'a Script,
        session: &'a Session,
        class: &'a [Arc<str>],
    ) -> Option<Subject<'a>> {
        let name = &*statement.name()?.text;
        let whole = session.scope.value(name)?;
        let is_split = match &statement.kind {
            // Only an amendment can give an assumption a value for one class.
            StatementKind::Assume { segments_from, .. } => {
                let given = segments_from.iter().flat_map(|it| session.value_of(it));
                let mut candidates = given.chain([whole.clone()]);
                let split = candidates.find(|value| value.segmented().is_some());
                statement.within.is_some()
                    && split.is_some_and(|value| part_for(&value, class).is_some())
            }
            StatementKind::Factors { .. }
            | StatementKind::Ultimates { .. }
            | StatementKind::Blend { .. }
            | StatementKind::Trend { .. } => whole.segmented().is_some(),
            _ => return None,
        };
        Some(Subject {
            script,
            session,
            statement,
            name,
            segment: if is_split { class } else { &[] },
            value: part_for(whole, class)?,
            class,
        })
    }

    pub fn sources(&self) -> &'a Sources {
        &self.session.sources
    }

    /// The entries that apply to the class, whoever wrote them.
    pub fn entries(&self) -> impl Iterator<Item = &'a Entry> {
        let segment = self.segment;
        let applies = move |entry: &&Entry| {
            entry.segment.is_empty() || Split::fits(segment, &entry.segment_names())
        };
        self.statement.entries().iter().filter(applies)
    }

    /// Of the entries for a word such as `tail`, the one that wins.
    pub fn entry_for(&self, word: &str) -> Option<&'a Entry> {
        let rivals = self.entries().filter(|entry| entry.word() == Some(word));
        rivals.max_by_key(|entry| entry.rank())
    }

    /// The entry that a figure's note cites.
    pub fn entry_behind(&self, note: &Note) -> Option<&'a Entry> {
        let place = self.sources().current(note.span()?);
        self.entries().find(|entry| entry.span.contains(place))
    }

    /// The class's part of a name's value.
    pub fn part_of(&self, value: &'a Value) -> Option<&'a Value> {
        part_for(value, self.class)
    }

    /// The class's part of something in the statement.
    pub fn evaluate(&self, expr: &Expr) -> Option<Value> {
        part_for(&self.session.value_of(expr).ok()?, self.class).cloned()
    }

    /// An expression as it was written.
    pub fn written(&self, expr: &Expr) -> String {
        self.sources().one_line(expr.span)
    }
}
