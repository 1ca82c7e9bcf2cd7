//! Small pieces of English.

use crate::eval::Run;
use crate::value::display::Style;

/// "1 error", "2,000 errors"
pub fn count(number: usize, noun: &str) -> String {
    let figure = Style::Decimals(0).write(Some(number as f64));
    let plural = if number == 1 { "" } else { "s" };
    format!("{figure} {noun}{plural}")
}

pub fn capitalise(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}

/// "1 of 3 assertions failed", if any did.
pub fn failures(run: &Run) -> Option<String> {
    let failed = run
        .assertions
        .iter()
        .filter(|assertion| !assertion.holds)
        .count();
    let all = count(run.assertions.len(), "assertion");
    (failed > 0).then(|| format!("{failed} of {all} failed"))
}

/// A change, which shows its sign unless it is nothing.
pub fn signed(change: f64, style: Style) -> String {
    let written = style.write(Some(change));
    let is_rise = change > 0.0 && written != style.write(Some(0.0));
    if is_rise {
        format!("+{written}")
    } else {
        written
    }
}
