//! Readers that turn files and typed grids into triangles, series and tables.

mod axes;
mod cell;
mod fault;
mod files;
mod filter;
mod header;
mod loaded;
mod long;
mod options;
mod pass;
mod places;
mod request;
mod segments;
mod settings;
mod sheet;
mod source;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use files::{Confined, Disk, Files, Logged, tidy};
pub use loaded::*;
pub use options::{grid_options, options};
use pass::Pass;
pub use request::*;
use sheet::Sheet;
use source::{Access, Entry};

use crate::diagnostic::{Outcome, Problem, Span};

/// One result for each request. Those that agree on sheet, range, delimiter and encoding share one pass.
pub fn read(files: &dyn Files, folder: &Path, path: &str, requests: &[Request]) -> Vec<Outcome<Loaded>> {
    let entries = match entries(files, folder, path) {
        Ok(entries) => entries,
        Err(problem) => return requests.iter().map(|_| Err(problem.clone())).collect(),
    };
    let mut results = Vec::new();
    let mut groups: Vec<(Access, Vec<usize>)> = Vec::new();
    for (index, request) in requests.iter().enumerate() {
        match Access::of(request) {
            Err(problem) => results.push((index, Err(problem))),
            Ok(access) => match groups.iter_mut().find(|group| group.0 == access) {
                Some(group) => group.1.push(index),
                None => groups.push((access, vec![index])),
            },
        }
    }
    for (access, members) in &groups {
        let requests = members.iter().map(|&index| &requests[index]).collect();
        results
            .extend(members.iter().copied().zip(Pass { files, name: path, entries: &entries, access, requests }.run()));
    }
    results.sort_by_key(|pair| pair.0);
    results.into_iter().map(|pair| pair.1).collect()
}

/// A triangle or a table typed into a script.
pub fn read_grid(rows: &[Vec<(&str, Span)>], span: Span, request: &Request) -> Outcome<Loaded> {
    Sheet::typed(rows, span)
        .read(request)
        .and_then(|loaded| segments::check_axes(loaded, request))
        .map_err(|problem| problem.at(span))
}

/// The files that a path or a glob stands for, in the order in which they are read.
fn entries(files: &dyn Files, folder: &Path, path: &str) -> Outcome<Vec<Entry>> {
    let pattern = path.replace('\\', "/");
    let literal = folder.join(&pattern);
    // A file's own name may have brackets in it.
    if !pattern.contains(['*', '?', '[']) || files.open(&literal).is_ok() {
        return Ok(vec![Entry { path: literal, name: pattern }]);
    }
    let found = files
        .matching(folder, &pattern)
        .map_err(|error| Problem::error(format!("cannot search for {path}: {error}")))?;
    // Spark leaves `_SUCCESS` and hidden checksums beside its parts, and Excel leaves `~$` lock files.
    let wanted = |name: &str| {
        let asked = pattern.rsplit('/').next().unwrap_or_default();
        [".", "_", "~$"].iter().all(|mark| !name.starts_with(mark) || asked.starts_with(mark))
    };
    let entry = |path: PathBuf| {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().replace('\\', "/");
        wanted(&path.file_name()?.to_string_lossy()).then_some(Entry { path, name })
    };
    let entries: Vec<Entry> = found.into_iter().filter_map(entry).collect();
    if entries.is_empty() {
        let help = "A path starts from the folder of the script that names it.";
        return Err(Problem::error(format!("no file matches {path}")).help(help));
    }
    Ok(entries)
}
