//! Changes to a script's text that leave the lines round them as they are.

use std::ops::Range;

use crate::diagnostic::Span;
use crate::syntax::{self, Token};

const BLANKS: [char; 2] = [' ', '\t'];
const INDENT: &str = "  ";
/// An item that would take its line past this many characters starts another.
const WIDTH: usize = 99;

pub enum Change {
    Replace(Span, String),
    /// Takes an item out of a block or a list, with its comma or its line.
    Remove(Span),
    /// Adds an item to a block, after this one.
    AddAfter(Span, String),
    AddBefore(Span, String),
    /// Adds the first item to the empty block within this span.
    AddWithin(Span, String),
}

impl Change {
    pub fn span(&self) -> Span {
        match self {
            Change::Replace(span, _)
            | Change::Remove(span)
            | Change::AddAfter(span, _)
            | Change::AddBefore(span, _)
            | Change::AddWithin(span, _) => *span,
        }
    }

    fn position(&self) -> usize {
        match self {
            Change::AddAfter(span, _) => span.end,
            other => other.span().start,
        }
    }
}

pub fn changed(text: &str, mut changes: Vec<Change>) -> String {
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    // From the last to the first, so that no change moves one that is still to be made.
    changes.sort_by_key(Change::position);
    let mut text = text.to_string();
    for change in changes.into_iter().rev() {
        let (range, new) = match change {
            Change::Replace(span, new) => (span.start..span.end, new),
            Change::Remove(span) => (with_separator(&text, span), String::new()),
            Change::AddAfter(span, item) => after(&text, span, &item),
            Change::AddBefore(span, item) => before(&text, span, &item),
            Change::AddWithin(span, item) => within(&text, span, &item),
        };
        text.replace_range(range, &new.replace("\r\n", "\n").replace('\n', line_end));
    }
    text
}

/// As a script writes a text.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A block with one item, on lines of its own.
pub fn braced(heading: &str, item: &str) -> String {
    format!("{heading} {{{}\n}}", on_new_lines(item, INDENT))
}

fn on_new_lines(item: &str, indent: &str) -> String {
    item.lines()
        .map(|line| format!("\n{indent}{line}"))
        .collect()
}

fn line_start(text: &str, position: usize) -> usize {
    text[..position].rfind('\n').map_or(0, |end| end + 1)
}

fn line_end(text: &str, position: usize) -> usize {
    let length = text[position..].find(['\r', '\n']);
    length.map_or(text.len(), |length| position + length)
}

fn indent_at(text: &str, position: usize) -> &str {
    let line = &text[line_start(text, position)..];
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// Whether only a comma and a comment may follow on the line.
fn ends_line(text: &str, position: usize) -> bool {
    let rest = text[position..line_end(text, position)].trim_start_matches([' ', '\t', ',']);
    rest.is_empty() || rest.starts_with('#')
}

fn after(text: &str, span: Span, item: &str) -> (Range<usize>, String) {
    if !ends_line(text, span.end) {
        let line = &text[line_start(text, span.end)..line_end(text, span.end)];
        let gap = match line.chars().count() + item.chars().count() < WIDTH {
            true => " ".into(),
            false => format!("\n{}{INDENT}", indent_at(text, span.start)),
        };
        return (span.end..span.end, format!(",{gap}{item}"));
    }
    let end = line_end(text, span.end);
    (end..end, on_new_lines(item, indent_at(text, span.start)))
}

pub fn starts_line(text: &str, position: usize) -> bool {
    line_start(text, position) + indent_at(text, position).len() == position
}

fn before(text: &str, span: Span, item: &str) -> (Range<usize>, String) {
    let gap = match starts_line(text, span.start) {
        true => format!("\n{}", indent_at(text, span.start)),
        false => ", ".into(),
    };
    (span.start..span.start, format!("{item}{gap}"))
}

fn within(text: &str, span: Span, item: &str) -> (Range<usize>, String) {
    let indent = indent_at(text, span.start);
    let lines = on_new_lines(item, &format!("{indent}{INDENT}"));
    let is_brace = |(range, token): &(Range<usize>, Token)| {
        range.start >= span.start && *token == Token::Punctuation && &text[range.clone()] == "{"
    };
    let brace = syntax::tokens(text).into_iter().find(is_brace);
    let inside = brace.map_or(span.end, |(range, _)| range.end);
    if ends_line(text, inside) {
        let end = line_end(text, inside);
        return (end..end, lines);
    }
    let close = text.len() - text[inside..].trim_start_matches(BLANKS).len();
    (inside..close, format!("{lines}\n{indent}"))
}

fn with_separator(text: &str, span: Span) -> Range<usize> {
    let before = text[..span.start].trim_end_matches(BLANKS);
    let rest = text[span.end..].trim_start_matches(BLANKS);
    let past_comma = rest
        .strip_prefix(',')
        .map(|rest| rest.trim_start_matches(BLANKS));
    let rest = past_comma.unwrap_or(rest);
    let end = text.len() - rest.len();
    let next_line = rest.strip_prefix("\r\n").or(rest.strip_prefix('\n'));
    match (next_line, before.strip_suffix(',')) {
        (Some(next), _) if before.len() == line_start(text, span.start) => {
            before.len()..text.len() - next.len()
        }
        (_, Some(before)) if past_comma.is_none() => before.len()..span.end,
        (Some(_), _) => before.len()..end,
        _ => span.start..end,
    }
}
