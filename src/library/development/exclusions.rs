//! The ratios that `exclude` leaves out of the averages.

use std::sync::atomic::Ordering;

use crate::library::prelude::*;
use crate::reserving::{Triangle, YearEnd};
use crate::value::Exclusion;

pub const EXCLUDED: &[Want] = &[Want::Rule(RuleKind::Exclusion), Want::Condition, Want::List];

/// The ages that a ratio runs from and to. A rate on one cell has that cell's age for both.
type Step = [Age; 2];

pub struct Exclusions {
    entries: Vec<(Test, Arc<Note>)>,
    year_end: YearEnd,
}

enum Test {
    Named(Exclusion),
    /// Leaves a ratio out where it is true, and keeps it where it is false or missing.
    Condition(Figures),
}

impl Test {
    fn catches(&self, year_end: YearEnd, origin: Period, [from, to]: Step) -> bool {
        match self {
            Test::Named(exclusion) => exclusion.catches(year_end, origin, [from, to]),
            Test::Condition(truths) => truths.get((origin, from)).is_some_and(|truth| truth != 0.0),
        }
    }
}

impl Exclusions {
    /// `averaged` says whether the figure for a step is an average, which an exclusion can move.
    pub fn read(
        call: &Call,
        triangle: Option<&Triangle>,
        steps: &[Step],
        averaged: impl Fn(usize) -> bool,
    ) -> Result<Exclusions> {
        let year_end = triangle.map_or(YearEnd::DECEMBER, Triangle::year_end);
        let mut entries = Vec::new();
        for &(slot, value) in call.all("exclude") {
            let Some(triangle) = triangle else {
                let message = "there is no triangle to exclude ratios from";
                return Err(Problem::error(Code::WrongArguments, message)
                    .at(slot.expr.span)
                    .help("Write `select factors NAME from TRIANGLE { … }`."));
            };
            let mut all_matched = true;
            for item in value.items() {
                let test = test_of(item, triangle, steps);
                let test = test.map_err(|problem| problem.at(slot.expr.span))?;
                // A condition may well hold for no ratio.
                if let Test::Named(exclusion) = test {
                    let columns = columns_caught(&test, triangle, steps);
                    if columns.is_empty() {
                        all_matched = false;
                        call.warn(no_match(slot, exclusion));
                    } else if !columns.into_iter().any(&averaged) {
                        call.warn(idle(slot, exclusion));
                    }
                }
                entries.push((test, slot.note.clone()));
            }
            slot.matched.fetch_or(all_matched, Ordering::Relaxed);
        }
        Ok(Exclusions { entries, year_end })
    }

    /// The entry that excludes an origin's ratio between two ages.
    pub fn find(&self, origin: Period, from: Age, to: Age) -> Option<Arc<Note>> {
        let mut entries = self.entries.iter();
        let (_, note) =
            entries.find(|(test, _)| test.catches(self.year_end, origin, [from, to]))?;
        Some(note.clone())
    }
}

fn test_of(item: &Value, triangle: &Triangle, steps: &[Step]) -> Result<Test> {
    match (item, item.rule()) {
        (_, Some(&Rule::Exclusion(exclusion))) => Ok(Test::Named(exclusion)),
        (Value::Figures(truths), _) if truths.unit() == Unit::Truth => {
            check_condition(truths.data(), triangle)?;
            if steps.iter().any(|[from, to]| from == to) {
                refuse_starting_ages(truths.data(), triangle)?;
            }
            Ok(Test::Condition(truths.clone()))
        }
        _ => Err(item
            .kind()
            .is_not(RuleKind::Exclusion.name())
            .help("Write a list as in `[2003 at 12, diagonal 2004]`.")),
    }
}

/// A condition about other origins or ages would quietly exclude nothing.
fn check_condition(truths: &Data, triangle: &Triangle) -> Result<()> {
    let is_answered = |(origin, age, _)| truths.has(truths.narrow(At::Cell(origin, age)));
    let has_answers = truths.places().next().is_some();
    let suits = match truths {
        Data::Triangle(other) if other.frame().step != triangle.frame().step => false,
        Data::Triangle(_) | Data::ByOrigin(_) | Data::ByAge(_) => {
            !has_answers || triangle.cells().any(is_answered)
        }
        _ => false,
    };
    if suits {
        return Ok(());
    }
    let message = "this condition is not about the triangle's origins and ages";
    let help = "Give one answer for each ratio, as in `link_ratios(paid) > 10`.";
    Err(Problem::error(Code::LabelsDiffer, message).help(help))
}

/// A link ratio stands at the age that it starts from, and so has no last diagonal. A rate stands
/// at the age that it ends at, so a condition on link ratios would catch the wrong one.
fn refuse_starting_ages(truths: &Data, triangle: &Triangle) -> Result<()> {
    let has_latest = |&origin: &Period| {
        let latest = triangle.latest_age(origin);
        latest.is_some_and(|age| truths.has(truths.narrow(At::Cell(origin, age))))
    };
    if matches!(truths, Data::ByOrigin(_)) || triangle.origins().iter().any(has_latest) {
        return Ok(());
    }
    let message = "this condition goes by the age that a period starts at, but these rates go by \
        the age that it ends at";
    let help = "Test the movements themselves, as in `incremental(paid) / premium > 40%`.";
    Err(Problem::error(Code::LabelsDiffer, message).help(help))
}

/// The positions of the steps at which a test leaves some ratio out.
fn columns_caught(test: &Test, triangle: &Triangle, steps: &[Step]) -> Vec<usize> {
    let is_caught = |origin, step: Step| {
        step.iter()
            .all(|&age| triangle.cell(origin, age).is_inside())
            && test.catches(triangle.year_end(), origin, step)
    };
    let origins = || triangle.origins().iter();
    (0..steps.len())
        .filter(|&column| origins().any(|&origin| is_caught(origin, steps[column])))
        .collect()
}

/// A block makes this an error if no segment matches. A function sees only one segment.
fn no_match(slot: &Slot, exclusion: Exclusion) -> Problem {
    if slot.entry.is_none() {
        return Problem::warning(
            Code::IdleExclusion,
            format!("`{exclusion}` matches no rate"),
        )
        .at(slot.expr.span)
        .help("`2003 at 24` is origin 2003's rate for the period that ends at 24 months.");
    }
    Problem::error(
        Code::NoSuchLabel,
        format!("`{exclusion}` matches no link ratio"),
    )
    .at(slot.expr.span)
    .ahead_if(true)
    .help(
        "`2003 at 12` is origin 2003's ratio from 12 months to the next age, so it needs both \
             figures. `diagonal 2004` is every ratio that ends in 2004.",
    )
}

fn idle(slot: &Slot, exclusion: Exclusion) -> Problem {
    let message =
        format!("excluding `{exclusion}` changes nothing, because no average is taken at that age");
    Problem::warning(Code::IdleExclusion, message)
        .at(slot.expr.span)
        .help("Take the exclusion out, or select an average there.")
}
