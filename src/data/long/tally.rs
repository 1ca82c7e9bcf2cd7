//! Adds entries up, always in the order of the file, so that sums do not depend on threads.

use std::collections::hash_map;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parse::{Entry, KEY_BREAK, Names};
use super::plan::{Plan, Repeats};
use crate::data::fault::{Fault, Spot};
use crate::data::places::Trace;
use crate::reserving::Month;

const MOST_SLOTS: usize = 20_000_000;

/// The rows for one origin at one age or valuation.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// NaN once any of the rows is empty.
    sum: f64,
    pub trace: Trace,
}

impl Slot {
    pub fn value(&self) -> Option<f64> {
        Some(self.sum).filter(|sum| sum.is_finite())
    }
}

pub type Slots = FxHashMap<(Month, i32), Slot>;

#[derive(Default)]
pub struct Tally {
    pub keys: Names,
    pub segments: Vec<Slots>,
    pub first_empty: Option<Spot>,
    slots: usize,
}

impl Tally {
    /// `rows` is 1, or 0 for an entry that only shows that its origin exists.
    #[inline]
    pub fn add(&mut self, entry: Entry, spot: Spot, rows: u32, plan: &Plan, repeats: Repeats) -> Result<(), Fault> {
        let mut value = entry.value;
        if value.is_nan() {
            value = self.empty(spot, plan);
        }
        let segment = entry.segment as usize;
        if segment >= self.segments.len() {
            self.open(segment);
        }
        let trace = Trace { count: rows, first: spot };
        match self.segments[segment].entry((entry.origin, entry.at)) {
            hash_map::Entry::Vacant(vacant) => {
                vacant.insert(Slot { sum: value, trace });
                self.slots += 1;
                if self.slots > MOST_SLOTS {
                    return Err(spot.fault(
                        "the data has over 20 million separate figures",
                        "Use fewer segments or a longer grain.",
                    ));
                }
            }
            hash_map::Entry::Occupied(occupied) => {
                let slot = occupied.into_mut();
                match repeats {
                    Repeats::Sum => {
                        slot.sum += value;
                        slot.trace.add(trace);
                    }
                    Repeats::Same if slot.sum == value || value.is_nan() => {}
                    Repeats::Same if slot.sum.is_nan() => *slot = Slot { sum: value, trace },
                    _ => return Err(repeated(spot, slot.trace.first, plan, repeats)),
                }
            }
        }
        Ok(())
    }

    #[cold]
    pub fn empty(&mut self, spot: Spot, plan: &Plan) -> f64 {
        if plan.settings.absent_is_zero == Some(true) {
            return 0.0;
        }
        self.first_empty.get_or_insert(spot);
        f64::NAN
    }

    /// In a file sorted by segment, each is likely to be the size of the one before.
    #[cold]
    fn open(&mut self, segment: usize) {
        let likely = self.segments.last().map_or(0, |slots| slots.len().min(128));
        self.segments.resize_with(segment, Slots::default);
        self.segments.push(Slots::with_capacity_and_hasher(likely, Default::default()));
    }

    /// Each segment that has a figure, with its key.
    pub fn into_segments(self) -> impl Iterator<Item = (Vec<Arc<str>>, Slots)> {
        let keys = self.keys.into_iter().map(|key| key.split_terminator(KEY_BREAK).map(Arc::from).collect());
        keys.zip(self.segments).filter(|(_, slots)| !slots.is_empty())
    }
}

#[cold]
fn repeated(spot: Spot, earlier: Spot, plan: &Plan, repeats: Repeats) -> Fault {
    let place = format!("row {}{}", earlier.row, if earlier.file == spot.file { "" } else { " of an earlier file" });
    let cell = if plan.form.is_some() { "cell" } else { "period" };
    let message = match repeats {
        Repeats::Same => format!("{{}} differs from {place}, which is for the same {cell}"),
        _ => format!("{{}} is for the same {cell} as {place}"),
    };
    let mut help = "If the rows add up, add `repeats: \"sum\"`; if they give one figure again, `repeats: \"same\"`. \
                    If a column tells them apart, name it in `segments` or `where`."
        .to_string();
    help.push_str(match plan.form {
        Some(_) => " If they are transactions, add `movements: true`.",
        None => " To take the newest, name the `valuation` or `age` column and add `repeats: \"latest\"`.",
    });
    spot.fault(message, help)
}
