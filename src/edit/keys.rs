//! Makes room for a range of ages or origins among the keys of a class's own entries.

use std::ops::RangeInclusive;

use super::subject::Subject;
use super::text::{Change, starts_line};
use crate::diagnostic::Span;
use crate::library::statements::keys_of;
use crate::reserving::YearEnd;
use crate::syntax::ast::{Entry, Key, Label};
use crate::value::{At, Keys, Value};

/// As a key writes it.
pub fn label(at: At) -> String {
    Keys::one(as_label(at)).to_string()
}

fn as_label(at: At) -> Label {
    match at {
        At::Period(period) => Label::Period(period),
        other => Label::Whole(other.age().map_or(0, |age| age.months())),
    }
}

/// What a block's keys choose among.
pub struct Labels {
    all: Vec<At>,
    year_end: YearEnd,
}

/// What must be done before a range can have an entry.
#[derive(Default)]
pub struct Room<'a> {
    /// The entries that cover nothing else, each with whether it covers the whole range.
    pub replaced: Vec<(&'a Entry, bool)>,
    /// To those that reach outside it.
    pub narrowings: Vec<Change>,
    pub cautions: Vec<String>,
    pub neighbour: Option<Neighbour<'a>>,
}

/// The entry beside which a new one stands in order.
pub enum Neighbour<'a> {
    Earlier(&'a Entry),
    Later(&'a Entry),
}

impl Labels {
    pub fn of(subject: &Subject) -> Labels {
        let all = match subject.value {
            Value::Factors(factors) => factors
                .ages
                .array_windows()
                .map(|&[from, _]| At::Age(from))
                .collect(),
            other => other
                .ultimates()
                .map_or(Vec::new(), |it| it.data().places().collect()),
        };
        let year_end = subject.value.kind().nature.year_end;
        Labels {
            all,
            year_end: year_end.unwrap_or(YearEnd::DECEMBER),
        }
    }

    /// The positions from one label to another, in either order.
    pub fn range(&self, first: &str, last: &str) -> Option<RangeInclusive<usize>> {
        let position = |text: &str| self.all.iter().position(|&at| label(at) == text);
        let (first, last) = (position(first)?, position(last)?);
        Some(first.min(last)..=first.max(last))
    }

    pub fn key(&self, range: &RangeInclusive<usize>) -> String {
        let [first, last] = [*range.start(), *range.end()].map(|at| Some(as_label(self.all[at])));
        Keys { first, last }.to_string()
    }

    fn covered_by(&self, key: &Key) -> Option<RangeInclusive<usize>> {
        if let Key::Last(count) = key {
            return Some(self.all.len().saturating_sub(*count)..=self.all.len().checked_sub(1)?);
        }
        let keys = keys_of(key)?;
        let is_covered = |&at: &At| keys.covers(at, self.year_end);
        Some(self.all.iter().position(is_covered)?..=self.all.iter().rposition(is_covered)?)
    }

    pub fn make_room<'a>(
        &self,
        range: &RangeInclusive<usize>,
        own: &[&'a Entry],
        subject: &Subject,
    ) -> Room<'a> {
        let (mut room, mut narrowed) = (Room::default(), None);
        for &entry in own {
            let overlaps = |covered: &RangeInclusive<usize>| {
                covered.start() <= range.end() && range.start() <= covered.end()
            };
            let Some(covered) = self.covered_by(&entry.key) else {
                continue;
            };
            let text = &subject.sources().get(entry.span.file).text;
            if covered.end() < range.start() && starts_line(text, entry.span.start) {
                room.neighbour = Some(Neighbour::Earlier(entry));
            }
            if !overlaps(&covered) {
                continue;
            }
            let is_rolling = matches!(entry.key, Key::Last(_) | Key::Range(_, None));
            if is_rolling && covered != *range && covered.end() <= range.end() {
                let key = subject.sources().one_line(entry.key_span);
                room.cautions.push(format!("This ends `{key}`, which would have gone on to cover new periods at later closes."));
            }
            let mut left = self.keys_left(&entry.key, &covered, range).into_iter();
            let Some(first) = left.next() else {
                room.replaced.push((entry, covered == *range));
                continue;
            };
            narrowed.get_or_insert(match covered.start() < range.start() {
                true => Neighbour::Earlier(entry),
                false => Neighbour::Later(entry),
            });
            room.narrowings.push(Change::Replace(entry.key_span, first));
            let after_key = subject.sources().text(Span {
                start: entry.key_span.end,
                ..entry.span
            });
            room.narrowings
                .extend(left.map(|second| Change::AddAfter(entry.span, second + after_key)));
        }
        room.neighbour = narrowed.or(room.neighbour);
        room
    }

    /// The parts of a key before and after `taken`. An open end stays open, for later closes.
    fn keys_left(
        &self,
        key: &Key,
        covered: &RangeInclusive<usize>,
        taken: &RangeInclusive<usize>,
    ) -> Vec<String> {
        let at = |position: usize| as_label(self.all[position]);
        // A year may stand for its quarters, but both ends of a range must be of one length.
        let end = |written: Option<Label>, position: usize| match self.all[position] {
            At::Age(_) => written,
            _ => written.map(|_| at(position)),
        };
        let whole = keys_of(key).unwrap_or(Keys::one(at(*covered.start())));
        let mut left = Vec::new();
        if covered.start() < taken.start() {
            let (first, last) = (
                end(whole.first, *covered.start()),
                Some(at(taken.start() - 1)),
            );
            left.push(Keys { first, last }.to_string());
        }
        if covered.end() > taken.end() {
            let (first, last) = (Some(at(taken.end() + 1)), end(whole.last, *covered.end()));
            left.push(match key {
                Key::Last(_) => format!("last {}", covered.end() - taken.end()),
                _ => Keys { first, last }.to_string(),
            });
        }
        left
    }
}
