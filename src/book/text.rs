//! A book as text: JSON with one labelled row on each line, and a digest of the rest at its end.

use std::io::Read;

use chrono::{Datelike, NaiveDate};
use serde::Deserialize;
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use super::format::{Book, FORMAT, FORMAT_VERSION};
use crate::diagnostic::{Code, Problem, Result};

const MOST_MEGABYTES: usize = 200;
const MOST_BYTES: usize = MOST_MEGABYTES * 1_000_000;
const BEFORE_DIGEST: &str = ",\n  \"digest\": \"";
const AFTER_DIGEST: &str = "\"\n}";
const RESTORE: &str = "Restore it from git or from a backup. A book is never edited: to correct \
    one, move it away and book that review again.";
const NARROW: &str = "Keep books in a folder of their own, or narrow the pattern.";

/// What every format starts with.
#[derive(Deserialize)]
struct Heading {
    format: Option<Json>,
    format_version: Option<u64>,
}

pub fn write(book: &Book) -> Result<String> {
    let json = serde_json::to_value(book)
        .map_err(|error| Problem::error(Code::CannotWrite, error.to_string()))?;
    let mut text = String::new();
    lay_out(&json, "", 0, &mut text);
    let body = text.strip_suffix("\n}").unwrap_or(&text);
    let text = format!("{body}{BEFORE_DIGEST}{}{AFTER_DIGEST}\n", digest(body));
    if text.len() > MOST_BYTES {
        let message = format!("the book would be over {MOST_MEGABYTES} MB");
        let help = "Book a script that names fewer triangles, or split the review in two.";
        return Err(Problem::error(Code::OverLimit, message).help(help));
    }
    Ok(text)
}

fn digest(body: &str) -> String {
    hex::encode(Sha256::digest(body))
}

fn lay_out(json: &Json, key: &str, depth: usize, text: &mut String) {
    let is_single = |item: &Json| !item.is_array() && !item.is_object();
    let (brackets, items): (_, Vec<(Option<&str>, &Json)>) = match json {
        Json::Array(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
        Json::Object(fields) => {
            let fields = fields.iter().map(|(name, item)| (Some(&**name), item));
            (['{', '}'], fields.collect())
        }
        single => return text.push_str(&single.to_string()),
    };
    let is_row =
        json.is_array() && key != "judgments" && items.iter().all(|item| is_single(item.1));
    let is_one_line = is_row || items.is_empty() || key == "meaning";
    let new_line = |depth: usize| format!("\n{}", "  ".repeat(depth));
    text.push(brackets[0]);
    for (position, (name, item)) in items.into_iter().enumerate() {
        match (is_one_line, position) {
            (true, 0) => {}
            (true, _) => text.push_str(", "),
            (false, 0) => text.push_str(&new_line(depth + 1)),
            (false, _) => text.push_str(&format!(",{}", new_line(depth + 1))),
        }
        if let Some(name) = name {
            text.push_str(&format!("{}: ", Json::from(name)));
        }
        match is_one_line {
            true => text.push_str(&item.to_string()),
            false => lay_out(item, name.unwrap_or_default(), depth + 1, text),
        }
    }
    if !is_one_line {
        text.push_str(&new_line(depth));
    }
    text.push(brackets[1]);
}

/// A book and its date. `name` is what messages call the file.
pub fn read(name: &str, file: impl Read) -> Result<(Book, NaiveDate)> {
    let refusal = |cause: &str| Problem::error(Code::BadBook, format!("{name} {cause}"));
    let damaged = |cause: String| damaged(name, &cause);
    let mut bytes = Vec::new();
    let mut within_limit = file.take(MOST_BYTES as u64 + 1);
    within_limit.read_to_end(&mut bytes).map_err(|error| {
        Problem::error(Code::CannotRead, format!("{name} cannot be read: {error}"))
    })?;
    if bytes.len() > MOST_BYTES {
        let message = format!("{name} is over {MOST_MEGABYTES} MB, which no book is");
        return Err(Problem::error(Code::OverLimit, message).help(NARROW));
    }
    // git may give the file Windows line ends.
    bytes.retain(|&byte| byte != b'\r');
    let text = String::from_utf8(bytes).map_err(|_| damaged("it is not text".into()))?;
    let text = text.trim_start_matches('\u{feff}').trim_end();

    let heading: Heading = serde_json::from_str(text).map_err(|error| match error.is_data() {
        true => refusal("is not a book").help(NARROW),
        false if error.is_eof() => damaged("it is cut short".into()),
        false => damaged(error.to_string()),
    })?;
    if heading.format != Some(FORMAT.into()) {
        return Err(refusal("is not a book").help(NARROW));
    }
    if let Some(later) = heading
        .format_version
        .filter(|&it| it > FORMAT_VERSION.into())
    {
        let cause = format!("is a book of format {later}, which a later Runoff wrote");
        return Err(refusal(&cause).help("Upgrade Runoff."));
    }
    let signed = text.strip_suffix(AFTER_DIGEST);
    let signed = signed.and_then(|signed| signed.rsplit_once(BEFORE_DIGEST));
    if signed.is_none_or(|(body, stated)| digest(body) != stated) {
        let cause = "has been changed since it was booked: its digest does not match";
        return Err(refusal(cause).help(RESTORE));
    }
    let book: Book = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
    let date = NaiveDate::parse_from_str(&book.valuation, "%Y-%m-%d").ok();
    let date = date.filter(|date| (1..=9999).contains(&date.year()));
    let date = date.ok_or_else(|| damaged("its valuation is not a date".into()))?;
    Ok((book, date))
}

pub fn damaged(name: &str, cause: &str) -> Problem {
    Problem::error(Code::BadBook, format!("{name} is damaged: {cause}")).help(RESTORE)
}
