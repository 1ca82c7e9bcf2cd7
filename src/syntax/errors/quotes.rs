//! Quotes that are missing, unclosed, or pasted from a word processor.

use super::{ParseFailure, excerpt, syntax_error};
use crate::diagnostic::{Problem, Span};
use crate::syntax::grammar::Rule;
use crate::syntax::lexeme::{Kind, Lexeme};

impl ParseFailure<'_> {
    /// A reason, a path, a title or a segment with no quotes round it.
    pub(super) fn missing_quotes(&self) -> Option<Problem> {
        let has_quote = matches!(self.found.kind, Kind::UnclosedText | Kind::Misquoted);
        if has_quote || !self.expects_any(&[Rule::text, Rule::include]) {
            return None;
        }
        let keyword = self.previous.text;
        let (noun, example) = match keyword {
            "because" => ("reason", "One large fire"),
            "from" => ("file name", "paid.csv"),
            "include" => ("file name", "standards.runoff"),
            "as" => ("title", "Booked reserves"),
            "for" => ("segment", "Motor"),
            _ => return None,
        };
        let Some(last) = self.last_unquoted_word() else {
            let message = format!("`{keyword}` needs a {noun} after it");
            let help = format!("Give it in double quotes, as in `{keyword} \"{example}\"`.");
            return Some(syntax_error(self.previous.span(self.file), message, help));
        };
        let written = excerpt(&self.text[self.found.start..last.end()]);
        let span = self.span().to(last.span(self.file));
        if let Some(table) = written.strip_prefix("table ").filter(|_| keyword == "from") {
            let help = format!("Write `from table \"{}\"`.", table.trim());
            return Some(syntax_error(
                span,
                "the table's name needs double quotes",
                help,
            ));
        }
        let message = format!("the {noun} needs double quotes");
        let help = format!("Write `{keyword} \"{written}\"`.");
        Some(syntax_error(span, message, help))
    }

    /// The end of what should have been quoted. `None` if the text was left out altogether.
    fn last_unquoted_word(&self) -> Option<&Lexeme<'_>> {
        let terminator = if self.previous.text == "for" {
            ":"
        } else {
            "{"
        };
        let is_in_text =
            |lexeme: &&Lexeme| lexeme.kind != Kind::LineEnd && !lexeme.is(&[terminator, "}"]);
        let words = self.rest.iter().take_while(is_in_text);
        let is_next_entry = self.at_line_start() && words.clone().any(|word| word.is(&[":"]));
        if is_next_entry || self.found.is(&[","]) {
            return None;
        }
        words.last()
    }

    pub(super) fn bad_quote(&self) -> Option<Problem> {
        let text = self.found.text;
        let quote = text.chars().next()?;
        let (message, help) = match self.found.kind {
            Kind::Misquoted if quote == '\'' => (
                "a text needs double quotes",
                "Put `\"` at each end, in place of `'`.",
            ),
            Kind::Misquoted => (
                "curly quotes cannot mark a text",
                "Type a straight `\"` at each end. Word processors turn straight quotes into \
                 curly ones.",
            ),
            Kind::UnclosedText if text.contains(['”', '“']) => (
                "this text ends with a curly quote",
                "Type a straight `\"` in its place.",
            ),
            Kind::UnclosedText if text.contains("\\\"") => (
                "this text has no closing quote",
                "`\\\"` stands for a quote inside a text. To end a text with a backslash, write \
                 `\\\\\"`.",
            ),
            Kind::UnclosedText => (
                "this text has no closing quote",
                "Add `\"` at its end, on the same line.",
            ),
            _ => return None,
        };
        let opening_quote = Span {
            end: self.found.start + quote.len_utf8(),
            ..self.span()
        };
        Some(syntax_error(opening_quote, message, help))
    }
}
