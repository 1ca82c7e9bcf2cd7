//! `runoff run`, `eval` and `check`.

use std::path::PathBuf;
use std::sync::Arc;

use super::arguments::{Format, ScriptArguments};
use super::console::{self, Status, count};
use crate::data::Disk;
use crate::diagnostic::{Problem, Sources};
use crate::eval::{Run, Script, Session, Shown};
use crate::report::Exhibit;
use crate::report::exhibits::{Detail, exhibit};
use crate::report::formats::{csv, json, markdown};

/// Reads a script and gives its assumptions the values from the command line.
pub fn load(arguments: &ScriptArguments) -> (Session, Script) {
    let mut session = Session::new(Arc::new(Disk));
    let mut script = session.load(&arguments.file);
    for (index, (name, value)) in arguments.set.iter().enumerate() {
        if arguments.set[..index].iter().any(|earlier| earlier.0 == *name) {
            script.problems.push(Problem::error(format!("`--set` names `{name}` twice")).help("Keep one of them."));
        } else if script.problems.is_empty()
            && let Err(problem) = session.set(&mut script, name, value)
        {
            script.problems.push(problem);
        }
    }
    (session, script)
}

pub fn write(exhibit: &Exhibit, format: Format) -> String {
    match format {
        Format::Csv => csv::exhibit(exhibit),
        Format::Markdown => markdown::exhibit(exhibit),
        Format::Text | Format::Json => console::page().exhibit(exhibit),
    }
}

fn lay_out(shown: &Shown, sources: &Sources, format: Format) -> Exhibit {
    exhibit(shown, sources, if format == Format::Csv { Detail::Full } else { Detail::Summary })
}

fn conclude(run: &Run, sources: &Sources) -> Status {
    let status = console::report(&run.problems, sources);
    let failed = run.assertions.iter().filter(|assertion| !assertion.holds).count();
    if failed > 0 {
        console::tell(&format!("{failed} of {} failed", count(run.assertions.len(), "assertion")));
    }
    status
}

pub fn run(arguments: &ScriptArguments, format: Format) -> Status {
    let (mut session, script) = load(arguments);
    let run = session.run(&script);
    let sources = &session.sources;
    let results = match format {
        Format::Json => format!("{:#}\n", json::run(&run, sources)),
        // Part of a review could be taken for the whole once it is in a spreadsheet or a comment.
        Format::Csv | Format::Markdown if run.has_error() => String::new(),
        _ => {
            run.shown.iter().map(|shown| write(&lay_out(shown, sources, format), format)).collect::<Vec<_>>().join("\n")
        }
    };
    let status = console::print(&results).max(conclude(&run, sources));
    if status == Status::Success && run.shown.is_empty() && format == Format::Text {
        let held = if run.assertions.is_empty() {
            String::new()
        } else {
            format!("{} held. ", count(run.assertions.len(), "assertion"))
        };
        console::tell(&format!("{held}The script has no `show`, so there is nothing to print."));
    }
    // Freeing a large portfolio cell by cell takes longer than working it out.
    std::mem::forget((session, run));
    status
}

pub fn eval(arguments: &ScriptArguments, expression: &str, format: Format) -> Status {
    let (mut session, script) = load(arguments);
    let status = conclude(&session.run(&script), &session.sources);
    if status == Status::Error {
        return status;
    }
    let run = session.evaluate("the expression", expression);
    let result = |shown: &Shown| match format {
        Format::Json => format!("{:#}\n", json::value(&shown.value)),
        Format::Markdown => write(&lay_out(shown, &session.sources, format), format),
        _ => write(&Exhibit { title: String::new(), ..lay_out(shown, &session.sources, format) }, format),
    };
    let status = status
        .max(console::print(&run.shown.iter().map(result).collect::<String>()))
        .max(conclude(&run, &session.sources));
    std::mem::forget((session, run));
    status
}

pub fn check(files: &[PathBuf]) -> Status {
    let check = |file: &PathBuf| {
        let mut session = Session::new(Arc::new(Disk));
        let script = session.load(file);
        let problems = session.check(&script);
        let status = console::report(&problems, &session.sources);
        let errors = problems.iter().filter(|problem| problem.is_error()).count();
        let found = match (errors, problems.len() - errors) {
            (0, 0) => "no problems found".into(),
            (errors, 0) => count(errors, "error"),
            (errors, warnings) => format!("{} and {}", count(errors, "error"), count(warnings, "warning")),
        };
        console::tell(&format!("{}: {found}", file.display()));
        status
    };
    files.iter().map(check).max().unwrap_or(Status::Success)
}
