//! The view of a class's assumptions and loss ratios.

use super::lines::{line, lines};
use super::parts::{data, offer, section};
use crate::edit::{Action, Subject, label};
use crate::report::exhibits::{fits_one_cell, one_cell};
use crate::report::html::{Numbering, escape, tables};
use crate::report::{Cell, Role, Row, Table};
use crate::syntax::ast::{Entry, ExprKind, Key, StatementKind};
use crate::value::display::Style;
use crate::value::{At, Figures, Value};

/// The reserve rests on `main`, and not on `others`.
pub fn view(main: &[&Subject], others: &[&Subject], numbering: &mut dyn Numbering) -> String {
    let (mut html, others) = (sections(main, numbering), sections(others, numbering));
    if html.is_empty() {
        html += "<p>The reserve rests on no assumption or loss ratio.</p>";
    }
    if !others.is_empty() {
        html += &format!(
            "<details><summary>Those that the reserve does not rest on</summary>{others}</details>"
        );
    }
    html
}

fn sections(subjects: &[&Subject], numbering: &mut dyn Numbering) -> String {
    let mut html = String::new();
    for subject in subjects {
        let (figures, lines) = match &subject.statement.kind {
            StatementKind::Assume { .. } => assumption(subject),
            StatementKind::Trend { .. } => (
                Some(subject.value),
                lines(subject, |entry| change(subject, entry)),
            ),
            StatementKind::Blend { .. } => {
                let ratio = subject
                    .value
                    .record()
                    .and_then(|it| it.field("loss_ratio").ok());
                (ratio, lines(subject, |entry| change(subject, entry)))
            }
            _ => continue,
        };
        let scope = if subject.segment.is_empty() {
            " <small class=shared>for every class</small>"
        } else {
            ""
        };
        let figures = figures
            .map(|value| shown(subject, value, numbering))
            .unwrap_or_default();
        let content = format!(
            "<h4>{}{scope}</h4><div>{lines}{figures}</div>",
            escape(subject.name)
        );
        let origins = subject.value.figures().map(labels).unwrap_or_default();
        html += &section(
            subject,
            &(data("labels", &origins) + " class=assumption"),
            &content,
        );
    }
    html
}

fn labels(figures: &Figures) -> Vec<String> {
    figures.data().places().map(label).collect()
}

/// Its value, unless that is typed, and its line.
fn assumption<'a>(subject: &Subject<'a>) -> (Option<&'a Value>, String) {
    let statement = subject.statement;
    let StatementKind::Assume { value, .. } = &statement.kind else {
        return Default::default();
    };
    let (value, reason, place) = match subject.entries().max_by_key(|entry| entry.rank()) {
        Some(entry) => (&entry.value, entry.reason.as_ref(), entry.span),
        None => (value, statement.reason.as_ref(), statement.span),
    };
    let text = subject.written(value);
    let change = Action::Assume {
        value: text.clone(),
    };
    let is_typed = matches!(value.kind, ExprKind::Number { .. });
    let line = line(subject, &text, reason, place, Some(change));
    (
        (!is_typed).then_some(subject.value),
        format!("<table class=lines>{line}</table>"),
    )
}

/// An origin's entry is changed from its figure.
fn change(subject: &Subject, entry: &Entry) -> Option<Action> {
    let key = if entry.key == Key::All {
        "all"
    } else {
        entry.word()?
    };
    Some(Action::Set {
        key: key.into(),
        value: subject.written(&entry.value),
    })
}

/// One figure, or one for each origin. Those of a trend can be typed over.
fn shown(subject: &Subject, value: &Value, numbering: &mut dyn Numbering) -> String {
    let Ok(figures) = value.figures() else {
        return String::new();
    };
    let is_assumed = matches!(subject.statement.kind, StatementKind::Assume { .. });
    let title = if is_assumed { "Value" } else { "Loss ratio" };
    let table = if fits_one_cell(value) {
        Table::default().with_rows([Row::new(Role::Body, title, [one_cell(value)])])
    } else if figures.by_origin().is_ok() {
        let style = Style::fitting(figures.unit(), figures.data().known());
        let cells = figures
            .data()
            .places()
            .map(|at: At| Cell::of(figures, at, style));
        Table::headed("", labels(figures)).with_rows([Row::new(Role::Body, title, cells)])
    } else {
        return String::new();
    };
    let is_trend = matches!(subject.statement.kind, StatementKind::Trend { .. });
    let origins = labels(figures);
    let attributes = |row: &Row, position: Option<usize>| match position.filter(|_| is_trend) {
        Some(position) => offer(&Action::Select {
            first: origins[position].clone(),
            last: origins[position].clone(),
            value: row.cells[position].text().replace(',', ""),
        }),
        None => String::new(),
    };
    format!(
        "<div class=grid>{}</div>",
        tables::table_with(&table, numbering, &attributes)
    )
}
