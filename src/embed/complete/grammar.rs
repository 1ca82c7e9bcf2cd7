//! What the language allows at each place in a statement.

use std::path::PathBuf;

use super::choices::Choice;
use super::cursor::Cursor;
use crate::check::scope::{Scope, Template};
use crate::data::{self, OptionSpec, Takes, Target};
use crate::diagnostic::Sources;
use crate::embed::help::{fields_of, kind_of};
use crate::library::statements::{BLOCKS, Block};
use crate::library::{self, Need, Want};
use crate::reserving::{Basis, Form, Measure};
use crate::syntax::{self, STATEMENT_WORDS};
use crate::value::Kind;

pub fn choices(cursor: &Cursor, scope: &Scope<Kind>) -> Vec<Choice> {
    let last = cursor.last_word();
    if last == "." {
        return fields(cursor, scope).unwrap_or_default();
    }
    let mut choices = values(scope);
    match cursor.innermost_bracket() {
        Some("{") if cursor.starts_line || matches!(last, "{" | ",") => {
            return entry_starts(cursor);
        }
        Some("(") if matches!(last, "(" | ",") => {
            // An option's name is often that of the value to give it, as in `case: case`.
            for name in call_options(cursor, scope).unwrap_or_default() {
                choices.push(Choice::new(name).followed_by(": "));
            }
        }
        None if cursor.starts_line => {
            choices.extend(spaced(STATEMENT_WORDS));
            choices.extend(spaced(&["because"]));
        }
        None if let Some(words) = heading_words(&cursor.words) => return spaced(&words),
        _ if last == ":" => {}
        _ => {
            let keywords = keywords_after_a_value(cursor);
            let follows_literal_or_bracket = last.ends_with(['"', ')', ']', '}', '%'])
                || last.starts_with(|first: char| first.is_ascii_digit());
            let follows_name = scope.value(last).is_some() || library::find(last).is_some();
            if follows_name || follows_literal_or_bracket && !keywords.is_empty() {
                return spaced(keywords);
            }
        }
    }
    choices
}

fn spaced(words: &[&str]) -> Vec<Choice> {
    let with_space = |word: &&str| Choice::new(word).followed_by(" ");
    words.iter().map(with_space).collect()
}

fn values(scope: &Scope<Kind>) -> Vec<Choice> {
    // The names within a use of a method are offered after its point.
    let names = scope
        .values()
        .filter(|(name, _)| !name.contains(['.', '(']));
    let mut choices: Vec<Choice> = names.map(|(name, _)| Choice::new(name)).collect();
    for (name, template) in scope.templates() {
        if let Template::Method(_) = template {
            choices.push(Choice::new(name).followed_by("("));
        }
    }
    for (name, _) in scope.functions().filter(|(name, _)| !name.contains('.')) {
        choices.push(Choice::new(name).followed_by("("));
    }
    for function in library::functions() {
        let bracket = if function.stands_alone() { "" } else { "(" };
        choices.push(Choice::new(function.name).followed_by(bracket));
    }
    choices
}

/// The fields of what stands before the final point.
fn fields(cursor: &Cursor, scope: &Scope<Kind>) -> Option<Vec<Choice>> {
    let text = cursor.before_point()?;
    let file = Sources::default().add("", PathBuf::new(), text);
    let expr = syntax::parse_expression(file, text).ok()?;
    let of_library = fields_of(kind_of(&expr, scope))
        .iter()
        .map(|field| field.name);
    let of_method = scope.values().filter_map(|(name, _)| {
        let field = name.strip_prefix(text)?.strip_prefix('.')?;
        (!field.contains(['.', '('])).then_some(field)
    });
    Some(of_library.chain(of_method).map(Choice::new).collect())
}

fn keywords_after_a_value(cursor: &Cursor) -> &'static [&'static str] {
    match (cursor.innermost_bracket(), &cursor.words[..]) {
        (Some("{"), _) => &["because"],
        (Some(_), _) => &[],
        (None, ["adjust", ..]) => &["by diagonal", "because"],
        (None, ["assert", ..]) => &["within", "relative", "because"],
        (None, ["show" | "lead", _, ..]) => &["as", "in thousands", "in millions", "because"],
        (None, ["apply", ..]) => &["as", "because"],
        (None, _) => &["because"],
    }
}

/// The names by which arguments can be given to the function being called.
fn call_options<'a>(cursor: &Cursor, scope: &'a Scope<Kind>) -> Option<Vec<&'a str>> {
    let called = cursor.called()?;
    if let Some((_, defined)) = scope.functions().find(|(name, _)| *name == called) {
        let parameters = defined.parameters.iter();
        return Some(parameters.map(|parameter| &*parameter.text).collect());
    }
    if let Some(Template::Method(parameters)) = scope.template(called) {
        return Some(parameters.iter().map(|name| &*name.text).collect());
    }
    let parameters = library::find(called)?.parameters.iter();
    let optional = parameters.filter(|parameter| parameter.need == Need::Optional);
    Some(optional.map(|parameter| parameter.name).collect())
}

fn block(cursor: &Cursor) -> Option<&'static Block> {
    BLOCKS.iter().copied().find(|block| {
        let first_words: Vec<&str> = block.name.split(' ').collect();
        cursor.words.starts_with(&first_words)
    })
}

fn file_options(cursor: &Cursor) -> Option<Vec<&'static OptionSpec>> {
    let target = match cursor.heading()? {
        ["declare", "triangle" | "source", ..] => Target::Triangle(Form::Cumulative, None),
        ["declare", "series", _, by @ .., "from", _] => Target::Series {
            by_calendar: !by.is_empty(),
        },
        ["declare", "table", ..] => Target::Table,
        _ => return None,
    };
    Some(data::options(target))
}

/// What can start an entry within braces.
fn entry_starts(cursor: &Cursor) -> Vec<Choice> {
    let key = |name: &str| Choice::new(name).followed_by(if name == "last" { " " } else { ": " });
    let mut choices = Vec::new();
    if let Some(options) = file_options(cursor) {
        choices.extend(options.iter().map(|option| key(option.name)));
    } else if let Some(block) = block(cursor) {
        choices.extend(block.words.iter().map(|word| key(word.name)));
        if block.keyed.is_some() && block.name != "declare series" {
            choices.extend([key("all"), key("last")]);
        }
    }
    if cursor.starts_line {
        choices.extend(spaced(&["because"]));
    }
    choices
}

/// The texts that the option before the cursor allows, if it allows only some.
pub fn allowed_texts(cursor: &Cursor) -> Option<&'static [&'static str]> {
    let [.., key, ":"] = cursor.words[..] else {
        return None;
    };
    let parameters = match (cursor.called(), file_options(cursor)) {
        (Some(name), _) => library::find(name)?.parameters,
        (None, Some(options)) => {
            return options.iter().find_map(|option| match option.takes {
                Takes::OneOf(words) if option.name == key => Some(words),
                _ => None,
            });
        }
        (None, None) => block(cursor)?.words,
    };
    let parameter = parameters.iter().find(|parameter| parameter.name == key)?;
    parameter.wants.iter().find_map(|want| match want {
        Want::Word(words) => Some(*words),
        _ => None,
    })
}

/// The fixed words that may follow the start of a statement. `None` where an expression follows.
fn heading_words(words: &[&str]) -> Option<Vec<&'static str>> {
    Some(match words {
        ["declare"] => vec!["triangle", "series", "table", "source", "review", "treaty"],
        ["lead"] => vec!["with"],
        ["adjust"] => vec!["case reserves"],
        ["adjust", "case"] => vec!["reserves"],
        ["select"] => vec!["factors", "ultimates"],
        ["trend"] => vec!["loss ratio"],
        ["trend", "loss"] => vec!["ratio"],
        ["blend"] => vec!["bf"],
        ["declare", "triangle", _] => Form::WORDS.to_vec(),
        ["declare", "triangle", _, _] => [Measure::WORDS, &["on", "from"]].concat(),
        ["declare", "triangle", _, .., "on"] => Basis::WORDS.to_vec(),
        ["declare", "triangle", _, .., "on", _] => vec!["basis"],
        ["declare", "triangle", _, _, measure] if Measure::WORDS.contains(measure) => {
            vec!["on", "from"]
        }
        ["declare", "series", _] => vec!["by age", "by calendar", "from"],
        ["declare", "series", _, "by"] => vec!["age", "calendar"],
        ["adjust", .., "by"] => vec!["diagonal"],
        ["trend", "loss", "ratio", _] => vec!["over"],
        ["declare", "table" | "source" | "review", _]
        | ["select", "factors", _]
        | ["blend", "bf", _]
        | ["adjust", "case", "reserves", _] => {
            vec!["from"]
        }
        ["declare", _, _, .., "basis" | "calendar"] => vec!["from"],
        // A new name goes here.
        ["let" | "assume" | "method" | "tabulate"]
        | ["declare" | "select" | "blend", _]
        | ["adjust" | "trend", _, _] => Vec::new(),
        ["declare", "source", _, "from"] => vec!["table"],
        ["include"] | ["declare", .., "from"] | ["declare", .., "from", "table"] => Vec::new(),
        _ => return None,
    })
}
