//! Notices a sum that lacks some segments meeting a sum that has them.
//!
//! Values that are still split lose the same segments when they meet. Their sums cannot, so the
//! segments of each sum follow names, as omissions do.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::omissions::names_used;
use crate::diagnostic::{Code, Problem};
use crate::reserving::listed;
use crate::syntax::ast::{Statement, StatementKind};
use crate::value::{Split, Value, Warnings, segment_name};

/// The segments of each `combine` that a name's value rests on.
#[derive(Clone, Default)]
pub struct Sums(FxHashMap<Arc<str>, Vec<Arc<Split>>>);

impl Sums {
    pub(super) fn keep_from(&mut self, earlier: &Sums, name: &Arc<str>) {
        self.0
            .extend(earlier.0.get(name).map(|sums| (name.clone(), sums.clone())));
    }

    /// Warns if a statement that has just given `value` is the first to bring such sums together.
    pub(super) fn follow(&mut self, statement: &Statement, value: &Value, warnings: &Warnings) {
        let mut sums = warnings.take_sums();
        let mut has_been_said = matches!(statement.kind, StatementKind::Fields { .. });
        for name in names_used(statement) {
            let inherited = self.0.get(&name).map_or(&[][..], Vec::as_slice);
            has_been_said |= !lacking_in_some(inherited).is_empty();
            for sum in inherited {
                if !sums.contains(sum) {
                    sums.push(sum.clone());
                }
            }
        }
        // A sum that has gone back into each segment, as a market pattern does, is only an input.
        if let Some(whole) = value.segmented() {
            sums.retain(|sum| sum.columns != whole.split.columns);
        }
        let lacking = lacking_in_some(&sums);
        if !lacking.is_empty() && !has_been_said {
            warnings.add(part_meets_whole(lacking));
        }
        if let Some(name) = statement.name() {
            self.0.insert(name.text.clone(), sums);
        }
    }
}

/// The segments that `where_possible` left out of one sum, and that are in another.
fn lacking_in_some(sums: &[Arc<Split>]) -> Vec<String> {
    let left_out = sums.iter().flat_map(|sum| &sum.left_out);
    let in_another = left_out.filter(|key| sums.iter().any(|sum| sum.keys.contains(key)));
    let mut names: Vec<String> = in_another.map(|key| segment_name(key)).collect();
    names.sort();
    names.dedup();
    names
}

fn part_meets_whole(lacking: Vec<String>) -> Problem {
    let message = format!(
        "one sum here leaves out {}, but another does not",
        listed(lacking)
    );
    let help = "Add up the same segments in both. A `tabulate` of the split values drops the same \
        ones from every column, and can then be given to `combine`.";
    Problem::warning(Code::PartMeetsWhole, message).help(help)
}
