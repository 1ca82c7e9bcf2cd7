//! Brings excluded ratios back, by cutting down the entries that exclude them.

use super::home::Home;
use super::subject::Subject;
use super::text::Change;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::development::{Column, links};
use crate::reserving::{Period, Triangle};
use crate::syntax::ast::{Entry, Expr, ExprKind, Key, Label};
use crate::value::{Exclusion, Rule};

/// An origin, and the position of a column.
type Ratio = (Period, usize);

struct Ratios<'a> {
    triangle: &'a Triangle,
    columns: &'a [Column],
}

/// One of the things that an `exclude` entry lists.
struct Item<'a> {
    expr: &'a Expr,
    /// `None` for a condition, or for a list that has a name.
    exclusion: Option<Exclusion>,
}

pub fn as_exclusion(subject: &Subject, expr: &Expr) -> Option<Exclusion> {
    match subject.evaluate(expr)?.rule()? {
        Rule::Exclusion(exclusion) => Some(*exclusion),
        _ => None,
    }
}

pub fn bring_back(
    subject: &Subject,
    home: &Home,
    chosen: Exclusion,
    cautions: &mut Vec<String>,
) -> Result<Vec<Change>> {
    let Some(ratios) = Ratios::of(subject) else {
        return Ok(Vec::new());
    };
    let wanted = ratios.caught_by(chosen);
    let entries = subject
        .entries()
        .filter(|entry| entry.word() == Some("exclude"));
    let entries: Vec<(&Entry, Vec<Item>)> = entries
        .map(|entry| (entry, items(subject, entry)))
        .collect();
    // A diagonal that was excluded as one comes back as one, and a ratio within it that has a
    // reason of its own stays out.
    let is_same = |item: &Item| item.exclusion == Some(chosen);
    let is_whole = wanted.len() > 1 && entries.iter().flat_map(|(_, items)| items).any(is_same);

    let (mut changes, mut emptied) = (Vec::new(), Vec::new());
    for (entry, items) in &entries {
        let (mut removed, mut narrowed) = (Vec::new(), Vec::new());
        for item in items.iter().filter(|item| !is_whole || is_same(item)) {
            let Some(exclusion) = item.exclusion else {
                continue;
            };
            let (freed, kept): (Vec<Ratio>, Vec<Ratio>) = ratios
                .caught_by(exclusion)
                .into_iter()
                .partition(|ratio| wanted.contains(ratio));
            if freed.is_empty() {
                continue;
            }
            if !home.owns(entry) {
                return Err(not_its_own(subject, entry));
            }
            if !kept.is_empty() && matches!(exclusion, Exclusion::Origin(_)) {
                cautions.push(format!(
                    "This ends `{exclusion}`, so that origin's later ratios will count."
                ));
            }
            let is_listed = item.expr.span != entry.value.span;
            match &ratios.written(&kept)[..] {
                [] => removed.push(Change::Remove(item.expr.span)),
                kept if is_listed || kept.len() == 1 => {
                    narrowed.push(Change::Replace(item.expr.span, kept.join(", ")))
                }
                kept => narrowed.push(Change::Replace(
                    item.expr.span,
                    format!("[{}]", kept.join(", ")),
                )),
            }
        }
        if !removed.is_empty() && removed.len() == items.len() {
            emptied.push(*entry);
        } else {
            changes.extend(removed.into_iter().chain(narrowed));
        }
    }
    emptied.extend(ratios.factors_typed_for(&emptied, &wanted, home));
    changes.extend(home.remove(&emptied));

    let notes = wanted
        .iter()
        .filter_map(|&(origin, column)| ratios.columns[column].exclusion(origin));
    let mut excluding = notes.filter_map(|note| subject.entry_behind(note));
    match excluding.next().filter(|_| changes.is_empty()) {
        Some(entry) if home.owns(entry) => {
            let help =
                "Change the rule in the script, or remove its line from the list below the table.";
            let problem =
                Problem::error(Code::BadAmendment, "a rule excludes this, and not its name");
            Err(problem.at(entry.value.span).help(help))
        }
        Some(entry) => Err(not_its_own(subject, entry)),
        None => Ok(changes),
    }
}

fn not_its_own(subject: &Subject, entry: &Entry) -> Problem {
    let place = subject.sources().short_place(entry.span);
    let message = format!("{place} excludes this, and that line is not this class's own");
    let help =
        "Exclusions add up, so no class can undo one. Move the line to the classes that need it.";
    Problem::error(Code::BadAmendment, message)
        .at(entry.span)
        .help(help)
}

fn items<'a>(subject: &Subject, entry: &'a Entry) -> Vec<Item<'a>> {
    let listed = match &entry.value.kind {
        ExprKind::List(items) => &items[..],
        _ => std::slice::from_ref(&entry.value),
    };
    let item = |expr| Item {
        expr,
        exclusion: as_exclusion(subject, expr),
    };
    listed.iter().map(item).collect()
}

impl<'a> Ratios<'a> {
    fn of(subject: &Subject<'a>) -> Option<Ratios<'a>> {
        let selection = subject.value.factors().ok()?.selection.as_ref()?;
        Some(Ratios {
            triangle: selection.triangle.as_ref()?.triangle().ok()?,
            columns: &selection.columns,
        })
    }

    /// By origin, and then by age.
    fn caught_by(&self, exclusion: Exclusion) -> Vec<Ratio> {
        let mut caught = Vec::new();
        for &origin in self.triangle.origins().iter() {
            for (position, column) in self.columns.iter().enumerate() {
                let step = [column.from, column.to];
                let exists = step
                    .iter()
                    .all(|&age| self.triangle.cell(origin, age).is_inside());
                if exists && exclusion.catches(self.triangle.year_end(), origin, step) {
                    caught.push((origin, position));
                }
            }
        }
        caught
    }

    /// Those that an exclusion brought with it, for ages that it left with no ratio. They have its
    /// reason.
    fn factors_typed_for<'e>(
        &self,
        exclusions: &[&Entry],
        freed: &[Ratio],
        home: &Home<'e>,
    ) -> Vec<&'e Entry> {
        let reason = |entry: &Entry| entry.reason.as_ref().map(|reason| reason.text.clone());
        let has_no_ratio = |column: &Column| {
            links(self.triangle, column.from, column.to)
                .iter()
                .all(|link| column.excludes(link.origin))
        };
        let columns = freed.iter().map(|&(_, column)| &self.columns[column]);
        let keys: Vec<Key> = columns
            .filter(|column| has_no_ratio(column))
            .map(|column| Key::One(Label::Whole(column.from.months())))
            .collect();
        let mut own = home.entries();
        own.retain(|entry| {
            let has_same_reason = exclusions
                .iter()
                .any(|other| reason(other) == reason(entry));
            keys.contains(&entry.key) && entry.reason.is_some() && has_same_reason
        });
        own
    }

    /// Such as `2021 at 24..60`, for each run of one origin's ratios.
    fn written(&self, ratios: &[Ratio]) -> Vec<String> {
        let follows = |one: &Ratio, next: &Ratio| *next == (one.0, one.1 + 1);
        let age = |ratio: &Ratio| self.columns[ratio.1].from.months();
        let run = |run: &[Ratio]| match run {
            [first, .., last] => format!("{} at {}..{}", first.0, age(first), age(last)),
            _ => format!("{} at {}", run[0].0, age(&run[0])),
        };
        ratios.chunk_by(follows).map(run).collect()
    }
}
