//! What differs between two versions of a script, in the smallest pieces that mean something.

use std::sync::Arc;

use super::pairing::{Versions, pair_entries};
use crate::audit::trial::Draft;
use crate::check::options::declared;
use crate::diagnostic::{Sources, Span};
use crate::syntax::ast::{Entry, Expr, Statement, StatementKind};

pub struct Change {
    pub label: String,
    /// In the new script or, for what was taken out, in the old.
    pub span: Option<Span>,
    pub reason: Option<Arc<str>>,
    pub edit: Edit,
}

pub enum Edit {
    Data {
        declarations: Vec<Arc<Statement>>,
        valuation: Option<Box<Statement>>,
    },
    Statement(Arc<Statement>),
    /// All but the entries.
    Head(Arc<Statement>),
    Entry {
        owner: Arc<str>,
        old: Option<Span>,
        new: Option<Box<Entry>>,
    },
    Result(Expr),
}

impl Change {
    pub fn is_of_data(&self) -> bool {
        matches!(self.edit, Edit::Data { .. })
    }
}

impl Edit {
    pub fn apply(&self, draft: &mut Draft) {
        match self {
            Edit::Data {
                declarations,
                valuation,
            } => {
                draft.valuation = valuation.as_deref().cloned();
                for declaration in declarations {
                    replace(draft, declaration);
                }
            }
            Edit::Statement(statement) => replace(draft, statement),
            Edit::Head(new) => {
                let Some(statement) = new.name().and_then(|name| draft.statement(&name.text))
                else {
                    return;
                };
                let kept = statement.entries().to_vec();
                *statement = Statement::clone(new);
                if let Some(entries) = statement.entries_mut() {
                    *entries = kept;
                }
            }
            Edit::Entry { owner, old, new } => {
                let Some(entries) = draft.statement(owner).and_then(Statement::entries_mut) else {
                    return;
                };
                entries.retain(|entry| Some(entry.span) != *old);
                entries.extend(new.as_deref().cloned());
            }
            Edit::Result(expr) => draft.result = expr.clone(),
        }
    }
}

fn replace(draft: &mut Draft, statement: &Arc<Statement>) {
    if let Some(name) = statement.name() {
        draft
            .statements
            .insert(name.text.clone(), statement.clone());
    }
}

pub fn is_data(statement: &Statement) -> bool {
    declared(statement).is_some()
}

/// An earlier review and the list of a method's fields hold no choice, so they change with the data.
fn is_taken_whole(statement: &Statement) -> bool {
    is_data(statement)
        || matches!(
            statement.kind,
            StatementKind::Fields { .. } | StatementKind::Review { .. }
        )
}

/// The data first, whether or not it differs, then the rest in the new script's order.
pub fn changes(old: &Draft, new: &Draft, sources: &Sources) -> Vec<Change> {
    let data = new
        .statements
        .values()
        .filter(|statement| is_taken_whole(statement));
    let mut changes = vec![Change {
        label: "Data".into(),
        span: None,
        reason: None,
        edit: Edit::Data {
            declarations: data.cloned().collect(),
            valuation: new.valuation.clone().map(Box::new),
        },
    }];
    let (needed_then, needed_now) = (old.needed(), new.needed());
    let mut made: Vec<(bool, Change)> = Vec::new();
    for (name, now) in &new.statements {
        if !is_taken_whole(now)
            && let Some(was) = old.statements.get(name)
            && was.canonical() != now.canonical()
        {
            let is_needed = needed_then.contains(name) || needed_now.contains(name);
            let own = statement_changes(name, was, now, sources).into_iter();
            made.extend(own.map(|change| (is_needed, change)));
        }
    }
    // A class's file may serve two uses of a method. Its line is a step once, where it counts.
    let place = |change: &Change| {
        change
            .span
            .map(|span| (&sources.get(span.file).name, span.start))
    };
    let counted: Vec<_> = made
        .iter()
        .filter(|it| it.0)
        .map(|it| place(&it.1))
        .collect();
    made.retain(|(is_needed, change)| *is_needed || !counted.contains(&place(change)));
    changes.extend(made.into_iter().map(|(_, change)| change));
    if old.result.canonical() != new.result.canonical() {
        let was = sources.one_line(old.result.span);
        let now = sources.one_line(new.result.span);
        changes.push(Change {
            label: format!("{was} → {now}"),
            span: Some(new.result.span),
            reason: None,
            edit: Edit::Result(new.result.clone()),
        });
    }
    changes
}

fn statement_changes(
    name: &Arc<str>,
    was: &Statement,
    now: &Arc<Statement>,
    sources: &Sources,
) -> Vec<Change> {
    let change = |edit| Change {
        label: format!("{name}: {} → {}", head(was, sources), head(now, sources)),
        span: Some(now.span),
        reason: now.reason.as_ref().map(|reason| reason.text.clone()),
        edit,
    };
    if std::mem::discriminant(&was.kind) != std::mem::discriminant(&now.kind) {
        return vec![change(Edit::Statement(now.clone()))];
    }
    let mut changes = Vec::new();
    if was.canonical_head() != now.canonical_head() {
        changes.push(change(Edit::Head(now.clone())));
    }
    for entries in pair_entries(was.entries(), now.entries()) {
        changes.push(entry_change(name, now, entries, sources));
    }
    changes
}

/// The expression that stands before a statement's entries or, if there is none, its first words.
fn head(statement: &Statement, sources: &Sources) -> String {
    let span = match (statement.head_expressions().first(), statement.name()) {
        (Some(first), _) => first.span,
        (_, Some(name)) => statement.span.to(name.span),
        (_, None) => statement.span,
    };
    sources.one_line(span)
}

fn entry_change(
    owner: &Arc<str>,
    block: &Statement,
    Versions { old, new }: Versions<Option<&Entry>>,
    sources: &Sources,
) -> Change {
    let text = |entry: &Entry| entry.text(sources);
    let what = match (old, new) {
        (Some(old), Some(new)) if old.canonical_key() == new.canonical_key() => {
            format!("{} → {}", text(old), sources.one_line(new.value.span))
        }
        (Some(old), Some(new)) => format!("{} → {}", text(old), text(new)),
        (Some(old), None) => format!("{} (taken out)", text(old)),
        (None, new) => format!("{} (new)", new.map(text).unwrap_or_default()),
    };
    let reason = new.and_then(|new| block.reason_for(new));
    Change {
        label: format!("{owner}, {what}"),
        span: new.or(old).map(|entry| entry.span),
        reason: reason.map(|reason| reason.text.clone()),
        edit: Edit::Entry {
            owner: owner.clone(),
            old: old.map(|old| old.span),
            new: new.cloned().map(Box::new),
        },
    }
}
