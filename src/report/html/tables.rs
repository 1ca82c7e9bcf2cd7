//! Exhibits as HTML tables.
//!
//! The tags that HTML closes by itself are left open, which keeps a portfolio's report small.

use super::explanations::{Explanations, Numbering};
use super::markup::escape;
use crate::report::charts::{Chart, svg};
use crate::report::exhibits::distribution::is_histogram;
use crate::report::layout::is_formula_note;
use crate::report::{Cell, Exhibit, RatioMark, Role, Row, Table};

/// A table with more columns is styled as a wide one.
const MAX_NARROW_COLUMNS: usize = 14;

/// `lead` stands between the heading and the tables.
pub fn exhibit(
    exhibit: &Exhibit,
    lead: &str,
    charts: &[Chart],
    explanations: &mut Explanations,
) -> String {
    let mut parts = String::new();
    for part in &exhibit.tables {
        // A chart takes the place of the histogram that is drawn in text.
        if !is_histogram(part) {
            parts += &format!("<div>{}</div>", table(part, explanations));
        }
    }
    explanations.write_pending();
    parts.extend(charts.iter().map(svg::figure));
    let (title, subtitle) = (escape(&exhibit.title), escape(&exhibit.subtitle));
    format!(
        "<section class=exhibit><h3>{title}</h3><p class=subtitle>{subtitle}</p>{lead}\
         <div class=parts>{parts}</div></section>\n"
    )
}

/// Further attributes for a row's cell at a position, or for its label.
pub type Attributes<'a> = &'a dyn Fn(&Row, Option<usize>) -> String;

pub fn table(table: &Table, numbering: &mut dyn Numbering) -> String {
    table_with(table, numbering, &|_, _| String::new())
}

pub fn table_with(table: &Table, numbering: &mut dyn Numbering, attributes: Attributes) -> String {
    let mut html = String::new();
    if !table.caption.is_empty() {
        html += &format!("<h4>{}</h4>", escape(&table.caption));
    }
    html += if table.headings.len() > MAX_NARROW_COLUMNS {
        "<div class=\"scroll wide\"><table>"
    } else {
        "<div class=scroll><table>"
    };
    if !table.headings.is_empty() {
        html += &head(table);
    }
    html += &body(table, numbering, attributes);
    html += "</table></div>";
    if !table.notes.is_empty() {
        html += &notes(&table.notes);
    }
    html
}

fn head(table: &Table) -> String {
    let mut html = String::from("<thead><tr>");
    for (column, heading) in table.headings.iter().enumerate() {
        html += if table.is_text(column) {
            "<th class=words>"
        } else {
            "<th>"
        };
        html += &escape(&heading.title);
        if let Some(number) = heading.number {
            html += &format!("<small>({number})</small>");
        }
    }
    html
}

fn body(table: &Table, numbering: &mut dyn Numbering, attributes: Attributes) -> String {
    let mut html = String::from("<tbody>");
    let cells_per_row = table.cells_per_row();
    for row in &table.rows {
        html += match row.role {
            Role::Body => "<tr><th",
            Role::Comparison => "<tr class=comparison><th",
            Role::Result => "<tr class=result><th",
        };
        html += &format!("{}>{}", attributes(row, None), escape(&row.label));
        for column in 0..cells_per_row {
            let cell = row.cells.get(column).unwrap_or(&Cell::Blank);
            push_cell(&mut html, cell, numbering, &attributes(row, Some(column)));
        }
    }
    html
}

fn push_cell(html: &mut String, cell: &Cell, numbering: &mut dyn Numbering, attributes: &str) {
    *html += match cell {
        Cell::Text(_) => "<td class=words",
        _ if cell.mark() == Some(RatioMark::Excluded) => "<td class=excluded",
        _ => "<td",
    };
    if let Some((figures, at)) = cell.source()
        && let Some(number) = numbering.number_for(figures, at)
    {
        *html += &format!(" data-n={number}");
    }
    *html += attributes;
    *html += ">";
    *html += &escape(&cell.text());
}

fn notes(notes: &[String]) -> String {
    let mut html = String::from("<ul class=notes>");
    for note in notes {
        html += if is_formula_note(note) {
            "<li class=formula>"
        } else {
            "<li>"
        };
        html += &escape(note);
    }
    html + "</ul>"
}
