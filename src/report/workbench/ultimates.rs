//! The view of one `select ultimates`: the methods side by side.

use indexmap::IndexMap;

use super::lines::lines;
use super::parts::{data, drawn, offer, section};
use crate::edit::{Action, Subject, label};
use crate::library::statements::shares;
use crate::report::charts::side_by_side;
use crate::report::html::{Numbering, tables};
use crate::report::{Cell, Role, Row, Table};
use crate::syntax::ast::{Binary, Entry, Expr, ExprKind, Statement};
use crate::value::display::Style;
use crate::value::{At, Axis, Figures, Formula};

pub fn view(subject: &Subject, selected: &Figures, numbering: &mut dyn Numbering) -> String {
    let methods = methods(subject);
    let origins: Vec<At> = selected.data().places().collect();
    let entries: Vec<Option<&Entry>> = origins
        .iter()
        .map(|&at| subject.entry_behind(selected.formula(at).note()?))
        .collect();
    let choice =
        |row: usize| entries[row].map_or(String::new(), |entry| subject.written(&entry.value));

    let mut columns: Vec<Figures> = methods
        .iter()
        .map(|(name, figures)| column(name, figures, selected))
        .collect();
    columns.push(column("Selected", selected, selected));
    let chart = side_by_side(&columns);
    columns.extend(
        selected
            .last_review()
            .map(|booked| column("Last review", booked, selected)),
    );

    let style = Style::fitting(selected.unit(), selected.data().known());
    let cell = |figures: &Figures, at| match figures.get(at) {
        Some(_) => Cell::of(figures, at, style),
        None => Cell::Blank,
    };
    let headings = columns.iter().map(Figures::title).chain(["Selection"]);
    let mut table = Table::headed("Origin", headings);
    for (row, &origin) in origins.iter().enumerate() {
        let figures = columns.iter().map(|figures| cell(figures, origin));
        table.rows.push(Row::new(
            Role::Body,
            label(origin),
            figures.chain([Cell::Text(choice(row))]),
        ));
    }
    if selected.unit().unsummable().is_none() {
        let totals = columns
            .iter()
            .map(|figures| cell(&figures.total("Total"), At::Whole));
        table.rows.push(Row::new(Role::Result, "Total", totals));
    }

    let labels: Vec<String> = origins.iter().copied().map(label).collect();
    let attributes = |row: &Row, position: Option<usize>| {
        let (position, index) = (
            position?,
            labels.iter().position(|label| *label == row.label)?,
        );
        let select = |value| {
            offer(&Action::Select {
                first: row.label.clone(),
                last: row.label.clone(),
                value,
            })
        };
        match methods.get_index(position) {
            Some(_) if row.cells[position].is_blank() => None,
            Some((name, _)) => {
                let parts = entries[index]
                    .map(|entry| parts(subject, entry))
                    .unwrap_or_default();
                Some(select(name.clone()) + &data("chosen", &parts.contains_key(name)))
            }
            None => (position == methods.len() || position == columns.len())
                .then(|| select(choice(index))),
        }
    };
    let table = tables::table_with(&table, numbering, &|row, position| {
        attributes(row, position).unwrap_or_default()
    });
    let content = format!(
        "<div class=grid>{table}</div>{}{}",
        lines(subject, |_| None),
        drawn(chart)
    );
    let choices = data("labels", &labels) + &data("methods", &Vec::from_iter(methods.keys()));
    section(subject, &choices, &content)
}

/// Some figures at the origins of the selection.
fn column(title: &str, figures: &Figures, selected: &Figures) -> Figures {
    let cell = |at| {
        (
            at,
            if figures.get(at).is_some() {
                figures.at(at)
            } else {
                Formula::Missing
            },
        )
    };
    let cells = selected.data().places().map(cell).collect();
    Figures::listing(title.to_string(), figures.nature(), Axis::Origin, cells)
}

/// The estimates above the selection, and whatever else it draws on, as a script would write them.
fn methods(subject: &Subject) -> IndexMap<String, Figures> {
    let owner = |statement: &Statement| statement.within.as_ref().map(|it| it.text.clone());
    let prefix = owner(subject.statement).map_or(String::new(), |owner| format!("{owner}."));
    let above = subject
        .script
        .statements
        .iter()
        .take_while(|it| !std::ptr::eq(*it, subject.statement));
    let named = |statement: &Statement| {
        let name = &statement.name()?.text;
        let value = subject.part_of(subject.session.scope.value(name)?)?;
        let estimate = value.record().filter(|record| record.of.is_estimate)?;
        Some((
            name.strip_prefix(&prefix)?.to_string(),
            estimate.figures("ultimate").ok()?.clone(),
        ))
    };
    let mut methods: IndexMap<String, Figures> = above.filter_map(named).collect();
    for (name, expr) in subject.entries().flat_map(|entry| parts(subject, entry)) {
        if !methods.contains_key(&name)
            && let Some(value) = subject.evaluate(expr)
            && let Ok(ultimates) = value.ultimates()
            && ultimates.by_origin().is_ok()
        {
            methods.insert(name, ultimates.clone());
        }
    }
    methods
}

/// What an entry selects or weights, each under a text that can follow `of`.
fn parts<'a>(subject: &Subject, entry: &'a Entry) -> IndexMap<String, &'a Expr> {
    let weighted = shares(&entry.value).unwrap_or_default();
    let mut parts: Vec<&Expr> = weighted.into_iter().map(|(_, part)| part).collect();
    if parts.is_empty() {
        parts.push(&entry.value);
    }
    let written = |expr: &Expr| match expr.kind {
        ExprKind::Binary(Binary::Add | Binary::Subtract, ref left, _)
            if left.span.start == expr.span.start =>
        {
            format!("({})", subject.written(expr))
        }
        _ => subject.written(expr),
    };
    parts
        .into_iter()
        .map(|part| (written(part), part))
        .collect()
}
