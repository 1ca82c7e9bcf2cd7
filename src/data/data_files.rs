//! The files that a path or a glob stands for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::files::{Files, tidy};
use super::versioned_tables;
use super::walk::IN_ANY_CASE;
use crate::diagnostic::{Code, Problem, Result, Severity};
use crate::reserving::listed;

/// Spark leaves `_SUCCESS` and hidden checksums beside its parts, and Excel leaves `~$` lock files.
const HIDDEN_FILE_PREFIXES: &[&str] = &[".", "_", "~$"];
const HIDDEN_FOLDER_PREFIXES: &[&str] = &[".", "_temporary", "_delta_log", "_spark_metadata"];

/// A file to be read, and what messages call it.
#[derive(Clone, Debug)]
pub struct DataFile {
    pub path: PathBuf,
    pub name: String,
}

/// The files that come close to a pattern, but are not read.
#[derive(Default)]
pub struct PassedOver {
    hidden_folders: BTreeSet<String>,
    /// The files whose names match only in another case.
    in_other_case: Vec<String>,
}

/// The files in the order in which they are read, with notes of any that were passed over.
pub fn find(files: &dyn Files, folder: &Path, path: &str) -> Result<(Vec<DataFile>, Vec<Problem>)> {
    let (found, passed_over) = search(files, folder, path)?;
    let mut notes = Vec::new();
    let mut advice = "A path starts from the folder of the script that names it.".to_string();
    if !passed_over.hidden_folders.is_empty() {
        let folders = listed(&passed_over.hidden_folders);
        advice = format!("To read what is within {folders}, name that folder in the path.");
        let message = "hidden and temporary folders are passed over";
        notes.push(Problem::new(Code::FilesSkipped, Severity::Note, message).help(&advice));
    }
    if !passed_over.in_other_case.is_empty() {
        let names = listed(&passed_over.in_other_case);
        advice = format!("To read {names}, match the capitals, as `[Pp]aid*` does for both.");
        let message = format!("{path} passes over {names}, which only capitals set apart");
        notes.push(Problem::warning(Code::OtherCase, message).help(&advice));
    }
    if found.is_empty() {
        let problem = Problem::error(Code::CannotRead, format!("no file matches {path}"));
        return Err(problem.help(advice));
    }
    Ok((found, notes))
}

/// The files to read, which may be none.
pub fn search(files: &dyn Files, folder: &Path, path: &str) -> Result<(Vec<DataFile>, PassedOver)> {
    let pattern = path.replace('\\', "/");
    let literal = folder.join(&pattern);
    // A file's own name may have brackets in it.
    let is_there = || files.frame(&literal).is_some() || files.open(&literal).is_ok();
    if !pattern.contains(['*', '?', '[']) || is_there() {
        let file = DataFile {
            path: literal,
            name: pattern,
        };
        return Ok((vec![file], PassedOver::default()));
    }
    let matches = files.matching(folder, &pattern).map_err(|error| {
        Problem::error(
            Code::CannotRead,
            format!("cannot search for {path}: {error}"),
        )
    })?;
    let (found, passed_over) = choose(matches, folder, &pattern);
    versioned_tables::refuse(files, found.iter().map(|file| &*file.path), path)?;
    Ok((found, passed_over))
}

fn choose(paths: Vec<PathBuf>, folder: &Path, pattern: &str) -> (Vec<DataFile>, PassedOver) {
    let mut found = Vec::new();
    let mut passed_over = PassedOver::default();
    let exact = with_any_case_of_extension(folder, pattern);
    let is_in_other_case = |path: &Path| {
        let in_this_case = glob::MatchOptions {
            case_sensitive: true,
            ..IN_ANY_CASE
        };
        exact.as_ref().is_some_and(|exact| {
            let matches = |options| exact.matches_path_with(&tidy(path), options);
            matches(IN_ANY_CASE) && !matches(in_this_case)
        })
    };
    for path in paths {
        let relative = path
            .strip_prefix(folder)
            .or_else(|_| path.strip_prefix(tidy(folder)));
        let name = relative
            .unwrap_or(&path)
            .to_string_lossy()
            .replace('\\', "/");
        let (folders, file_name) = name.rsplit_once('/').unwrap_or(("", &name));
        if is_hidden(file_name, HIDDEN_FILE_PREFIXES, pattern) {
            continue;
        }
        let hidden_folder = folders
            .split('/')
            .find(|folder| is_hidden(folder, HIDDEN_FOLDER_PREFIXES, pattern));
        if let Some(hidden) = hidden_folder {
            passed_over.hidden_folders.insert(hidden.to_string());
        } else if is_in_other_case(&path) {
            passed_over.in_other_case.push(name);
        } else {
            found.push(DataFile { path, name });
        }
    }
    (found, passed_over)
}

/// The whole pattern, with `.csv` as `.[cC][sS][vV]`. Programs choose the case of an extension, but
/// people choose the rest of a name, and may mean something by it.
fn with_any_case_of_extension(folder: &Path, pattern: &str) -> Option<glob::Pattern> {
    let stem =
        pattern.trim_end_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '.');
    let dot = pattern[stem.len()..].find('.');
    let (stem, extension) = pattern.split_at(dot.map_or(pattern.len(), |dot| stem.len() + dot));
    let mut either_case = stem.to_string();
    for letter in extension.chars() {
        let (lower, upper) = (letter.to_ascii_lowercase(), letter.to_ascii_uppercase());
        either_case += &format!("[{lower}{upper}]");
    }
    let escaped = glob::Pattern::escape(&folder.to_string_lossy());
    let whole = tidy(&Path::new(&escaped).join(either_case));
    glob::Pattern::new(&whole.to_string_lossy()).ok()
}

/// Whether a name has one of the prefixes, and the pattern does not ask for it by that prefix.
fn is_hidden(name: &str, prefixes: &[&str], pattern: &str) -> bool {
    let matches = |part: &str| glob::Pattern::new(part).is_ok_and(|part| part.matches(name));
    let is_asked_for = |prefix: &str| {
        let mut parts = pattern.split('/');
        parts.any(|part| part.starts_with(prefix) && matches(part))
    };
    prefixes
        .iter()
        .any(|prefix| name.starts_with(prefix) && !is_asked_for(prefix))
}
