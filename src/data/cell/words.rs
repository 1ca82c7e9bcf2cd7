//! Words with a meaning of their own.

use crate::data::fault::{Fault, Location};
use crate::data::row::Field;

pub const MISSING_WORDS: [&str; 11] = [
    "", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "\\n", "<na>", ".",
];
pub const TRUE_WORDS: [&str; 5] = ["true", "yes", "y", "t", "1"];
pub const FALSE_WORDS: [&str; 5] = ["false", "no", "n", "f", "0"];
pub const CLOSED_WORDS: [&str; 6] = [
    "closed",
    "settled",
    "reclosed",
    "finalised",
    "finalized",
    "c",
];
pub const OPEN_WORDS: [&str; 5] = ["open", "opened", "reopen", "reopened", "o"];

/// A heading without its case, spaces and punctuation.
pub fn simplified(text: &str) -> String {
    text.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

fn among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn is_missing(field: Field) -> bool {
    matches!(field, Field::Text(text) if among(text, &MISSING_WORDS))
}

/// What a spreadsheet shows for a formula that failed, in any language, or for a figure too wide
/// for its column.
#[inline]
pub fn is_error(field: Field) -> bool {
    let Field::Text(text) = field else {
        return false;
    };
    match text.as_bytes() {
        [b'#', _, .., b'!' | b'?' | b'#'] | [b'E', b'r', b'r', b':', b'5', _, _] => true,
        [b'#', ..] => among(
            text,
            &[
                "#n/a",
                "#na",
                "#nv",
                "#n/d",
                "#n/b",
                "#i/t",
                "#n/v",
                "#getting_data",
            ],
        ),
        _ => false,
    }
}

#[inline]
pub fn refuse_error(field: Field, location: Location) -> Result<(), Fault> {
    if is_error(field) {
        return Err(location.spreadsheet_error());
    }
    Ok(())
}

/// A stricter test than `is_total`, for a cell that could as well be data, such as "Total loss".
pub fn is_only_total(field: Field) -> bool {
    let Field::Text(text) = field else {
        return false;
    };
    let text = text.trim_end_matches([':', 's', 'S']).as_bytes();
    text.last_chunk::<5>()
        .is_some_and(|end| end.eq_ignore_ascii_case(b"total"))
}

/// Whether a cell labels a total.
pub fn is_total(field: Field) -> bool {
    const WORDS: [&str; 12] = [
        "total", "totals", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "totalt",
        "totaux", "suma", "somme",
    ];
    let Field::Text(text) = field else {
        return false;
    };
    let words: Vec<&str> = text
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let mut ends = words.first().into_iter().chain(words.last());
    ends.any(|word| among(word, &WORDS)) || among(text, &["all", "all years"])
}

/// Whether a label is worded as a sum of others would be. "Total loss" and "All risks" are kinds of
/// claim.
pub fn names_a_sum(name: &str) -> bool {
    const WHOLES: [&str; 9] = [
        "",
        "lines",
        "classes",
        "segments",
        "business",
        "products",
        "companies",
        "regions",
        "lobs",
    ];
    let (first, rest) = name.split_once(' ').unwrap_or((name, ""));
    is_only_total(Field::Text(name))
        || among(first, &["all", "combined", "overall"]) && among(rest, &WHOLES)
        || among(first, &["total", "subtotal"])
            && !among(rest, &["loss", "losses", "disability", "theft"])
}

pub fn truth(field: Field) -> Option<bool> {
    match field {
        Field::Text(text) if among(text, &TRUE_WORDS) => Some(true),
        Field::Text(text) if among(text, &FALSE_WORDS) => Some(false),
        Field::Number(number) if number == 0.0 || number == 1.0 => Some(number == 1.0),
        _ => None,
    }
}

/// What a claim's status says, if it is one.
pub fn is_closed(status: &str) -> Option<bool> {
    match simplified(status).as_str() {
        word if CLOSED_WORDS.contains(&word) => Some(true),
        word if OPEN_WORDS.contains(&word) => Some(false),
        _ => None,
    }
}
