//! The lines of script that hold for a class, with their reasons.

use super::parts::button;
use crate::diagnostic::Span;
use crate::edit::{Action, Subject};
use crate::report::html::escape;
use crate::syntax::ast::{Entry, Word};

/// `change` gives the action that changes an entry, where the view offers no other way.
pub fn lines(subject: &Subject, change: impl Fn(&Entry) -> Option<Action>) -> String {
    let row = |entry: &Entry| {
        let key = subject.sources().one_line(entry.key_span);
        let text = format!("{key}: {}", subject.written(&entry.value));
        line(
            subject,
            &text,
            subject.statement.reason_for(entry),
            entry.span,
            change(entry),
        )
    };
    let rows: String = subject
        .entries()
        .filter(|entry| !is_outranked(subject, entry))
        .map(row)
        .collect();
    format!("<table class=lines>{rows}</table>")
}

fn is_outranked(subject: &Subject, entry: &Entry) -> bool {
    let has_same_key = |other: &Entry| match entry.word() {
        Some(word) => word != "exclude" && other.word() == Some(word),
        None => other.key == entry.key,
    };
    subject
        .entries()
        .any(|other| other.rank() > entry.rank() && has_same_key(other))
}

pub fn line(
    subject: &Subject,
    text: &str,
    reason: Option<&Word>,
    place: Span,
    change: Option<Action>,
) -> String {
    let own = subject.own_entries().iter().position(|own| *own == place);
    let remove = own.map(|entry| button("Remove", &Action::Remove { entry }, ""));
    let change = change.map(|action| button("Change", &action, ""));
    format!(
        "<tr><td><code>{}</code><td>{}<td><small>{}</small><td>{}{}",
        escape(text),
        escape(reason.map_or("", |reason| &reason.text)),
        escape(&subject.sources().short_place(place)),
        change.unwrap_or_default(),
        remove.unwrap_or_default(),
    )
}
