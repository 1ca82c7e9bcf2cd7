//! What an edit does: the new reserves, the lines that change, and anything new to beware of.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::changes::name_beside;
use super::reserves::reserves;
use super::version::Version;
use crate::diagnostic::{Code, Problem, merged};
use crate::edit::FileEdit;
use crate::report::workbench::{caution, file_diff, problems};
use crate::value::SegmentKey;

/// `script` is the review's own file.
pub fn effect(
    script: &Path,
    edit: &FileEdit,
    [old, new]: [&Version; 2],
    class: Option<&str>,
) -> Json {
    let name = name_beside(script, &edit.path);
    let [before, after] =
        [&edit.before, &edit.after].map(|text| text.as_deref().unwrap_or_default());
    let mut cautions: String = edit.cautions.iter().map(|text| caution(text)).collect();
    cautions += &problems(&new_problems(old, new), &new.session.sources);
    let shared = (new.readings_of(&edit.path) > 1)
        .then_some(" (the review applies this file more than once)");
    json!({
        "reserves": reserves(new, class, Some(old), None),
        "diff": file_diff(&(name + shared.unwrap_or_default()), before, after, 0),
        "problems": cautions,
    })
}

fn new_problems(old: &Version, new: &Version) -> Vec<Problem> {
    let known: Vec<_> = by_segment(old)
        .map(|problem| identity(&problem, old))
        .collect();
    let unknown = by_segment(new).filter(|problem| !known.contains(&identity(problem, new)));
    merged(unknown.collect())
}

fn by_segment(version: &Version) -> impl Iterator<Item = Problem> {
    version
        .run
        .problems
        .iter()
        .cloned()
        .flat_map(Problem::by_segment)
}

/// Its message may quote figures, and its line may move.
fn identity<'a>(
    problem: &Problem,
    version: &'a Version,
) -> (Code, Vec<SegmentKey>, Option<&'a str>) {
    let text = problem
        .span()
        .map(|span| version.session.sources.text(span));
    (problem.code, problem.segments.clone(), text)
}
