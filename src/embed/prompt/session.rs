//! Runs each entry in a copy of the state, and keeps the copy only if there is no error.

use std::mem::replace;
use std::path::Path;
use std::sync::Arc;

use super::input;
use super::journal::Journal;
use super::state::{State, quoted};
use super::transcript::Transcript;
use super::verify::verified_transcript;
use crate::diagnostic::{Code, Problem, Severity, Sources};
use crate::embed::complete::Completer;
use crate::embed::exhibit::Exhibit;
use crate::embed::finished::Finished;
use crate::embed::help::{Topic, lookup};
use crate::embed::problems::{Diagnostic, Error, Result};
use crate::embed::session::Session;
use crate::eval::{Run, Script, Shown};
use crate::syntax::ast::StatementKind;

pub struct Prompt {
    state: State,
    history: Vec<Undo>,
    latest: Option<Latest>,
    unsaved: bool,
}

/// An earlier state, with the first line of what changed it.
struct Undo {
    state: State,
    label: String,
}

/// The latest entry, which the next line may carry on.
struct Latest {
    text: String,
    kept: bool,
}

/// What an entry gave, in the order in which to show it.
#[derive(Default)]
pub struct Response {
    pub exhibits: Vec<Exhibit>,
    pub problems: Vec<Diagnostic>,
    /// A few words for a person on what was done, such as "It holds."
    pub confirmation: Option<String>,
    /// A note of the names that have become stale, if any have.
    pub notes: Vec<Diagnostic>,
    /// Whether it had statements, none of which was kept.
    pub discarded: bool,
    /// Whether `undo` would take it back.
    pub kept: bool,
}

/// How some statements came to be run.
#[derive(Clone, Copy, PartialEq)]
enum Entered {
    Typed,
    /// Typed before, and now run again with a reason added. Its results have been shown.
    WithReason,
    Loaded,
}

impl Prompt {
    pub fn new(session: &Session) -> Prompt {
        let mut session = session.interpreter();
        session.checker.rebinds = true;
        let state = State {
            session,
            journal: Journal::default(),
            loaded: Vec::new(),
        };
        Prompt {
            state,
            history: Vec::new(),
            latest: None,
            unsaved: false,
        }
    }

    /// Takes a statement, an expression, a comment, or a line that carries the last entry on.
    pub fn enter(&mut self, text: &str) -> Response {
        if let Some(latest) = self.latest.take_if(|_| input::carries_on(text)) {
            return self.carry_on(latest, text);
        }
        if text.is_empty() {
            return Response::default();
        }
        let response = self.run_typed(text, Entered::Typed);
        self.latest = (!input::is_comment(text)).then(|| Latest {
            text: text.into(),
            kept: response.kept,
        });
        response
    }

    /// As `enter`, for a notebook's cell. It never carries on the last, which may be any other.
    #[cfg(feature = "python")]
    pub fn enter_alone(&mut self, text: &str) -> Response {
        self.latest = None;
        self.enter(text)
    }

    /// Runs a script file, and keeps all of its names or none.
    pub fn load(&mut self, file: &Path) -> Response {
        let mut next = self.state.clone();
        let identity = file.canonicalize().unwrap_or_else(|_| file.into());
        if next.loaded.contains(&identity) {
            // What it includes may have been edited too.
            next.session.forget_includes();
        }
        next.loaded.push(identity);
        let script = next.session.load(file);
        self.latest = None;
        self.run(
            next,
            &script,
            &format!(":load {}", file.display()),
            Entered::Loaded,
        )
    }

    /// Takes back the last statement or load, and gives its first line.
    pub fn undo(&mut self) -> Result<String> {
        let Some(Undo { state, label }) = self.history.pop() else {
            return Err(Error::bad_command("there is nothing to undo"));
        };
        self.state = state;
        self.latest = None;
        self.unsaved = !self.history.is_empty();
        Ok(label)
    }

    /// Works out an expression, and keeps nothing of it.
    pub fn evaluate(&self, expression: &str) -> Result<Exhibit> {
        let mut finished = Finished::evaluating(&self.state.session, expression);
        let mut session = self.state.session.clone();
        let script = session.load_expression("", expression);
        let stale = self.state.journal.stale_used_by(&script, &session.sources);
        finished.run.problems.extend(stale_note(&stale, "still"));
        Exhibit::of_expression(finished)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.state.journal.definition(name).is_some()
    }

    /// Each name in force, oldest first, with what it holds.
    pub fn names(&self) -> Vec<(String, String)> {
        let journal = &self.state.journal;
        let stale = journal.stale();
        let described = |(index, name): (usize, &str)| {
            let mark = if stale[index] { " (stale)" } else { "" };
            (name.to_string(), self.state.describe(name) + mark)
        };
        journal.names().map(described).collect()
    }

    /// A name of the user's has its statement for an example.
    pub fn help(&self, name: &str) -> Result<Vec<Topic>> {
        let State {
            session, journal, ..
        } = &self.state;
        let mut topics = lookup(name, &session.checker.scope).map_err(Error::unplaced)?;
        if let (Some(first), Some(statement)) = (topics.first_mut(), journal.definition(name)) {
            first.example = session.sources.text(statement.span).into();
        }
        Ok(topics)
    }

    pub fn completer(&self) -> Completer {
        let scope = self.state.session.checker.scope.clone();
        Completer { scope }
    }

    /// An error if nothing has been kept.
    pub fn require_work(&self) -> Result<()> {
        if !self.state.journal.lines.is_empty() {
            return Ok(());
        }
        let help =
            "An expression on its own is not kept. Name it with `let`, or put `show` before it.";
        let problem = Problem::error(Code::NoResult, "there is nothing to save yet").help(help);
        Err(Error::unplaced(problem))
    }

    /// A script that gives the same figures when it is saved at `target`, whose folder is written
    /// with no links or `..` in it.
    pub fn to_script(&self, target: &Path) -> Result<Transcript> {
        verified_transcript(&self.state, target).map_err(Error::unplaced)
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.unsaved
    }

    pub fn mark_saved(&mut self) {
        self.unsaved = false;
    }

    /// Runs the latest entry again with this line as part of it. If that fails, the entry stands as
    /// it was.
    fn carry_on(&mut self, latest: Latest, line: &str) -> Response {
        let text = format!("{}\n{line}", latest.text);
        let entered = if latest.kept && input::is_reason(line) {
            Entered::WithReason
        } else {
            Entered::Typed
        };
        let undo = self.history.pop_if(|_| latest.kept);
        let redo = undo.map(|undo| self.swap(undo));
        let response = self.run_typed(&text, entered);
        if response.kept {
            self.latest = Some(Latest { text, kept: true });
            return response;
        }
        if let Some(redo) = redo {
            let undo = self.swap(redo);
            self.history.push(undo);
        }
        self.latest = Some(latest);
        response
    }

    /// Goes to another state, and gives the way back.
    fn swap(&mut self, Undo { state, label }: Undo) -> Undo {
        let state = replace(&mut self.state, state);
        Undo { state, label }
    }

    fn run_typed(&mut self, text: &str, entered: Entered) -> Response {
        let mut next = self.state.clone();
        let script = next.session.load_prompt("prompt", text);
        self.run(next, &script, text, entered)
    }

    /// `next` is a copy of the state, which has loaded the script.
    fn run(&mut self, mut next: State, script: &Script, text: &str, entered: Entered) -> Response {
        next.session.forget_data();
        let mut run = next.session.run(script);
        let stale = next.journal.stale_used_by(script, &next.session.sources);
        run.problems.extend(stale_note(&stale, "still"));
        if entered == Entered::WithReason {
            run.shown.clear();
            run.problems.retain(Problem::is_error);
        }
        let first_new = next.journal.lines.len();
        let typed = (entered != Entered::Loaded).then_some(text);
        if !run.has_error() {
            next.journal
                .record(script, &run, &next.session.sources, typed);
        }
        let session = next.session.clone();
        let finished = Arc::new(Finished { session, run });
        let kept = next.journal.lines.len() > first_new;
        let mut response = Response {
            exhibits: Exhibit::all(&finished, |shown| is_bare(shown, script)),
            problems: finished.problems(),
            discarded: !kept && !script.written.is_empty(),
            kept,
            ..Response::default()
        };
        if !kept {
            return response;
        }
        if entered == Entered::WithReason {
            response.confirmation = Some("Reason added.".into());
        } else {
            response.confirmation = confirmation(&next, first_new, &finished.run);
            let note = stale_note(&next.journal.made_stale(first_new), "now");
            response.notes = Diagnostic::all(note.as_slice(), &Sources::default());
        }
        let first_line = text.lines().find(|line| !input::is_comment(line));
        let mut label = first_line.unwrap_or(text).trim().to_string();
        if typed.is_some()
            && script
                .written
                .iter()
                .filter(|it| Some(it.span.file) == script.file())
                .count()
                > 1
        {
            label += ", and what followed it";
        }
        let undo = self.swap(Undo { state: next, label });
        self.history.push(undo);
        self.unsaved |= typed.is_some();
        response
    }
}

/// Whether a value comes from an expression typed alone, and not from a `show`.
fn is_bare(shown: &Shown, script: &Script) -> bool {
    script.statements.iter().any(|statement| {
        statement.span == shown.span
            && matches!(statement.kind, StatementKind::Show { bare: true, .. })
    })
}

/// Says what the journal's lines from `first_new` on have bound.
fn confirmation(state: &State, first_new: usize, run: &Run) -> Option<String> {
    let new = state
        .journal
        .names()
        .filter(|(index, _)| *index >= first_new);
    let bound: Vec<&str> = new.map(|(_, name)| name).collect();
    let all_hold = run.assertions.iter().all(|assertion| assertion.holds);
    match bound[..] {
        [] => (!run.assertions.is_empty() && all_hold).then(|| "It holds.".into()),
        [name] => Some(format!("{name}: {}", state.describe(name))),
        _ => Some(format!("Defined {}.", bound.join(", "))),
    }
}

fn stale_note(stale: &[&str], when: &str) -> Option<Problem> {
    let (verb, them) = match stale {
        [] => return None,
        [_] => ("is", "it again"),
        _ => ("are", "them again, in that order"),
    };
    let message = format!("{} {verb} {when} stale", quoted(stale));
    let help = format!("A stale name keeps its earlier figures. For new ones, define {them}.");
    Some(Problem::new(Code::StaleName, Severity::Note, message).help(help))
}
