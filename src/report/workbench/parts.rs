//! Pieces that several views use.

use serde::Serialize;

use crate::diagnostic::{Problem, Severity, Sources};
use crate::edit::{Action, Subject};
use crate::report::charts::{Chart, svg};
use crate::report::html::escape;

/// An attribute that holds JSON.
pub fn data(name: &str, value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    format!(" data-{name}=\"{}\"", escape(&json))
}

pub fn offer(action: &Action) -> String {
    data("action", action)
}

pub fn button(label: &str, action: &Action, attributes: &str) -> String {
    format!(
        "<button{}{attributes}>{}</button>",
        offer(action),
        escape(label)
    )
}

/// A row of buttons under one label. Empty if there are none.
pub fn strip(label: &str, buttons: impl IntoIterator<Item = String>) -> String {
    let buttons: String = buttons.into_iter().collect();
    if buttons.is_empty() {
        return buttons;
    }
    format!(
        "<div class=strip role=toolbar aria-label=\"{label}\"><span>{label}</span>{buttons}</div>"
    )
}

/// All the choices within it are about this subject.
pub fn section(subject: &Subject, attributes: &str, content: &str) -> String {
    let scope = data("shared", &subject.segment.is_empty());
    format!(
        "<section{}{scope}{attributes}>{content}</section>",
        data("block", &subject.name)
    )
}

pub fn drawn(charts: impl IntoIterator<Item = Chart>) -> String {
    let figures: String = charts
        .into_iter()
        .map(|chart| svg::figure(&chart))
        .collect();
    format!("<div class=parts>{figures}</div>")
}

pub fn caution(text: &str) -> String {
    format!("<p class=warning>{}</p>", escape(text))
}

/// With their lines of script and data, as at the command line.
pub fn in_full<'a>(errors: impl Iterator<Item = &'a Problem>, sources: &Sources) -> String {
    let text: String = errors.map(|error| error.render(sources, false)).collect();
    format!("<pre class=failure>{}</pre>", escape(&text))
}

/// A paragraph for each, but for notes.
pub fn problems<'a>(all: impl IntoIterator<Item = &'a Problem>, sources: &Sources) -> String {
    let describe = |problem: &Problem| {
        let class = if problem.severity == Severity::Warning {
            "warning"
        } else {
            "failure"
        };
        let place = problem
            .span()
            .map(|span| sources.short_place(span))
            .unwrap_or_default();
        let help = problem.help.as_deref().unwrap_or_default();
        let [message, place, help] = [&problem.headline(), &place, help].map(escape);
        format!(
            "<p class={class}><b>{message}.</b> {help} <code>{place} [{}]</code></p>",
            problem.code
        )
    };
    let worth_showing = all
        .into_iter()
        .filter(|problem| problem.severity != Severity::Note);
    worth_showing.map(describe).collect()
}
