//! Matches a programme and a call's other arguments to the segments of the claims.

use crate::diagnostic::nearest;
use crate::library::prelude::*;
use crate::reserving::treaties::account::LinesBySegment;
use crate::reserving::treaties::treaty::{Inuring, Line, Treaty};
use crate::value::{Matching, Segmented, Split, segment_name};

/// The segments of the claims. With no split, all the claims are one.
#[derive(Clone)]
pub struct Segments(pub Option<Arc<Split>>);

impl Segments {
    pub fn of(value: &Value) -> Segments {
        Segments(value.segmented().map(|whole| whole.split.clone()))
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |split| split.keys.len())
    }

    /// Each segment's part of an argument, if it is given. An amount must be split as the claims
    /// are, but a rate or a choice may serve many segments.
    pub fn parts<'a>(&self, call: &Call<'a>, name: &'static str) -> Result<Vec<Option<&'a Value>>> {
        let (Some(&value), Some(slot)) = (call.get(name), call.slot(name)) else {
            return Ok(vec![None; self.count()]);
        };
        let may_be_shared = matches!(slot.parameter.role, Role::Setting | Role::Rate);
        let parts = match (value.segmented(), &self.0) {
            (None, None) => vec![value],
            (None, Some(_)) if may_be_shared => vec![value; self.count()],
            (Some(whole), Some(split)) if may_be_shared => {
                call.about(name, whole.parts_for(split, Matching::Leading))?
            }
            (Some(whole), Some(split)) if whole.split.columns.len() == split.columns.len() => {
                let parts = whole.parts_for(split, Matching::Exact);
                call.about(name, parts.map_err(|problem| problem.help(ALL_TOGETHER)))?
            }
            _ => {
                let message = format!("`{name}` is not split into the segments of the claims");
                return Err(call
                    .error(Code::LabelsDiffer, name, message)
                    .help(ALL_TOGETHER));
            }
        };
        Ok(parts.into_iter().map(Some).collect())
    }

    /// One value from a part for each segment.
    pub fn gather(&self, mut parts: Vec<Value>) -> Value {
        match &self.0 {
            Some(split) => {
                let split = split.clone();
                Value::Segmented(Arc::new(Segmented { split, parts }))
            }
            None => parts.swap_remove(0),
        }
    }

    /// The lines of each treaty that apply to each segment.
    pub fn lines(&self, programme: &Inuring, call: &Call) -> Result<LinesBySegment> {
        for treaty in &programme.treaties {
            self.check_names(treaty, call)?;
            self.warn_if_others_share(treaty, call)?;
        }
        let keys: Vec<&[Arc<str>]> = match &self.0 {
            Some(split) => split.keys.iter().map(|key| &**key).collect(),
            None => vec![&[]],
        };
        let treaties = || programme.treaties.iter();
        let of_segment = |key| treaties().map(|treaty| lines_for(treaty, key)).collect();
        keys.into_iter().map(of_segment).collect()
    }

    /// Claims that were picked out of a larger whole would have a shared cover to themselves.
    fn warn_if_others_share(&self, treaty: &Treaty, call: &Call) -> Result<()> {
        let columns = self.0.as_ref().map_or(0, |split| split.columns.len());
        let parts = call.value("paid")?.parts();
        let declared_as = parts
            .first()
            .and_then(|(_, part)| part.figures().ok()?.name()?.segment.as_ref());
        // A treaty that lists its segments is checked against them by name.
        let is_filtered =
            treaty.segments.is_empty() && self.0.as_ref().is_some_and(|split| !split.is_as_read);
        let is_picked = declared_as.is_some_and(|key| key.len() > columns || is_filtered);
        let is_shared = |line: &&Line| {
            treaty.of_type.pools(line.term) && line.segment.is_empty() && line.part.is_none()
        };
        if is_picked && let Some(line) = treaty.lines.iter().find(is_shared) {
            let (name, term) = (&treaty.name, line.term);
            let message = format!(
                "these are only some segments' claims, but they get the whole `{term}` of `{name}`"
            );
            let warning = Problem::warning(Code::SharedAggregate, message).help(ALL_TOGETHER);
            call.warn(warning.at(call.span_of("paid")));
        }
        Ok(())
    }

    fn check_names(&self, treaty: &Treaty, call: &Call) -> Result<()> {
        let listed = treaty
            .segments
            .iter()
            .map(|name| (std::slice::from_ref(name), None));
        let after_for = treaty
            .lines
            .iter()
            .filter(|line| line.is_for_some_segments());
        for (segment, line) in listed.chain(after_for.map(|line| (&line.segment[..], Some(line)))) {
            let at_line = |problem: Problem| match line {
                Some(line) => {
                    let placed = Problem::from(line.error(problem.code, ""));
                    problem.at(placed.span().unwrap_or(call.span_of("programme")))
                }
                None => problem.at(call.span_of("programme")),
            };
            let (name, treaty_name) = (segment_name(segment), &treaty.name);
            let Some(split) = &self.0 else {
                let message = format!(
                    "`{treaty_name}` names \"{name}\", but the claims are not split into segments"
                );
                return Err(at_line(
                    Problem::error(Code::BadValue, message).help(ALL_TOGETHER),
                ));
            };
            let found = match split.find(&names(segment)) {
                Ok(found) => found,
                Err(miss) if is_like_no_segment(segment, split) => {
                    let message = format!("`{treaty_name}` names \"{name}\", but {}", miss.message);
                    let help = "That is right if it has no claims yet. Otherwise correct its name.";
                    call.warn(at_line(
                        Problem::warning(Code::EntrySkipped, message).help(help),
                    ));
                    continue;
                }
                Err(miss) => return Err(at_line(miss)),
            };
            if !found
                .iter()
                .any(|&position| covers(treaty, &split.keys[position]))
            {
                let message = format!("\"{name}\" is not among the `segments` of `{treaty_name}`");
                let help = "Add it to them, or take this line out.";
                return Err(at_line(Problem::error(Code::BadValue, message).help(help)));
            }
        }
        Ok(())
    }
}

const ALL_TOGETHER: &str = "Segments may share a treaty's limits, so give all of them together, \
    and choose among them afterwards.";

fn names(segment: &[Arc<str>]) -> Vec<&str> {
    segment.iter().map(|name| &**name).collect()
}

/// Such a segment is more likely still to begin than mistyped.
fn is_like_no_segment(segment: &[Arc<str>], split: &Split) -> bool {
    let known = || split.keys.iter().flat_map(|key| names(key));
    let is_unlike = |name| known().all(|known| known != name) && nearest(name, known()).is_none();
    names(segment).into_iter().any(is_unlike)
}

fn covers(treaty: &Treaty, key: &[Arc<str>]) -> bool {
    treaty.segments.is_empty() || treaty.segments.iter().any(|name| key.contains(name))
}

fn lines_for(treaty: &Treaty, key: &[Arc<str>]) -> Result<Vec<usize>> {
    let is_named = |line: &Line| line.segment.is_empty() || Split::fits(key, &names(&line.segment));
    let is_own = |line: &Line| {
        line.part
            .as_ref()
            .is_none_or(|part| Split::fits(key, &names(part)))
    };
    let lines = treaty.lines.iter().enumerate();
    let named: Vec<_> = lines
        .filter(|(_, line)| covers(treaty, key) && is_named(line))
        .collect();
    let is_covered = named
        .iter()
        .any(|(_, line)| line.term == treaty.of_type.main_term());

    let mut positions = Vec::new();
    for parts in named.chunk_by(|(_, one), (_, other)| Arc::ptr_eq(&one.note, &other.note)) {
        match parts.iter().find(|(_, line)| is_own(line)) {
            Some(&(position, _)) => positions.push(position),
            None if is_covered => {
                let line = parts[0].1;
                let claims = if key.is_empty() {
                    "all the claims".into()
                } else {
                    segment_name(key)
                };
                let message = format!(
                    "`{}` is split into segments, but has no figure for {claims}",
                    line.term
                );
                let advice =
                    "Give it one, `combine` it, or say which `segments` the treaty covers.";
                return Err(line
                    .error(Code::LabelsDiffer, message)
                    .advise(advice)
                    .into());
            }
            None => {}
        }
    }
    Ok(positions)
}
