//! Classes the pieces of a text, finished or not, for colouring.

use std::ops::Range;

use super::heading::Heading;
use super::lexeme::{Kind, Lexeme};
use super::lexer::lex;
use super::split::{RawStatement, split_statements};
use super::{RESERVED, STATEMENT_WORDS};
use crate::reserving::{Basis, Form, Measure};

/// Words that join one part of a statement to the next.
const CONNECTING_WORDS: &[&str] = &[
    "from", "over", "by", "on", "as", "in", "at", "for", "relative",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Keyword,
    Name,
    /// Also a period or a date.
    Number,
    Text,
    Comment,
    Punctuation,
    /// A symbol that is no part of the language.
    Unknown,
}

/// Everything but the space, in order.
pub fn tokens(text: &str) -> Vec<(Range<usize>, Token)> {
    let lexed = lex(text);
    let mut tokens = Vec::new();
    for comment in &lexed.comments {
        tokens.push((comment.start..comment.end(), Token::Comment));
    }
    for raw in split_statements(&lexed.lexemes) {
        push_statement_tokens(&raw, &mut tokens);
    }
    tokens.sort_by_key(|(range, _)| range.start);
    tokens
}

fn push_statement_tokens(raw: &RawStatement, tokens: &mut Vec<(Range<usize>, Token)>) {
    if let Some(method) = &raw.method {
        let parts = [&method.heading].into_iter().chain(&method.body);
        for part in parts.chain(&method.end) {
            push_statement_tokens(part, tokens);
        }
        return;
    }
    let lexemes = raw.lexemes;
    let heading = Heading::of(lexemes).filter(|_| raw.starts_with(STATEMENT_WORDS));
    let heading_length = heading.map_or(0, |heading| heading.length_in(lexemes));
    let holds_amendments = raw.starts_with(&["apply", "for"]);
    let mut previous = None;
    for (position, lexeme) in lexemes.iter().enumerate() {
        let in_heading = position < heading_length;
        let next = lexemes.get(position + 1);
        let token = match lexeme.kind {
            Kind::Word if in_heading || is_keyword(previous, lexeme, next) => Token::Keyword,
            Kind::Word if holds_amendments && starts_amendment(lexeme, next) => Token::Keyword,
            Kind::Word => Token::Name,
            Kind::Cell if lexeme.text.starts_with(char::is_alphabetic) => Token::Name,
            Kind::Number | Kind::Cell => Token::Number,
            Kind::Text | Kind::UnclosedText => Token::Text,
            Kind::Symbol => Token::Punctuation,
            Kind::Unknown | Kind::Misquoted => Token::Unknown,
            Kind::Comment | Kind::LineEnd => {
                previous = None;
                continue;
            }
        };
        previous = (!in_heading).then_some((lexeme, token));
        tokens.push((lexeme.start..lexeme.end(), token));
    }
}

fn starts_amendment(word: &Lexeme, next: Option<&Lexeme>) -> bool {
    next.is_some_and(|next| match word.text {
        "for" => next.kind == Kind::Text || next.is(&["["]) && !word.touches(next),
        "include" | "accept" => next.can_follow_statement_word(),
        _ => false,
    })
}

/// Most keywords are also legal names, so their neighbours decide.
fn is_keyword(previous: Option<(&Lexeme, Token)>, word: &Lexeme, next: Option<&Lexeme>) -> bool {
    let is_field = previous.is_some_and(|(previous, _)| previous.is(&["."]));
    if is_field {
        return false;
    }
    let number_follows = next.is_some_and(|next| next.kind == Kind::Number);
    if word.is(RESERVED) || number_follows && word.is(&["last", "diagonal", "origin"]) {
        return true;
    }
    let text_follows = next.is_some_and(|next| next.kind == Kind::Text);
    match previous {
        Some((from, Token::Keyword)) if from.is(&["from"]) => text_follows && word.is(&["table"]),
        Some((keyword, Token::Keyword)) => is_keyword_after(keyword, word),
        Some((value, _)) => {
            value.ends_value() && (word.is(CONNECTING_WORDS) || word.is(Form::WORDS))
        }
        None => false,
    }
}

fn is_keyword_after(keyword: &Lexeme, word: &Lexeme) -> bool {
    match keyword.text {
        "by" => word.is(&["calendar", "age", "diagonal"]),
        "on" => word.is(Basis::WORDS),
        "basis" => word.is(CONNECTING_WORDS),
        _ if keyword.is(Basis::WORDS) => word.is(&["basis"]),
        _ if keyword.is(Form::WORDS) => word.is(Measure::WORDS) || word.is(CONNECTING_WORDS),
        _ => keyword.is(Measure::WORDS) && word.is(CONNECTING_WORDS),
    }
}
