//! Problems as a host sees them.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Code, Problem, Severity, Sources, did_you_mean};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One problem: what is wrong, where, and how to mend it.
///
/// `Display` gives the same text as [`render`](Self::render) does without colour.
#[derive(Clone)]
pub struct Diagnostic {
    pub(super) problem: Problem,
    pub(super) sources: Arc<Sources>,
}

impl Diagnostic {
    /// The kind of problem, such as `unknown_name`. A code never changes, though a message may.
    pub fn code(&self) -> &str {
        self.problem.code.name()
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.problem.severity
    }

    /// What is wrong, with the segments that it concerns.
    pub fn message(&self) -> String {
        self.problem.headline()
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.problem.help.as_deref()
    }

    /// The name of the script in which it lies, if it lies in one.
    pub fn file(&self) -> Option<&str> {
        Some(&self.sources.get(self.problem.span()?.file).name)
    }

    /// Its line in that script, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.sources.line(self.problem.span()?))
    }

    /// The problem as the `runoff` command prints it, with the lines of script and data at fault.
    /// `colour` adds a terminal's colour codes.
    pub fn render(&self, colour: bool) -> String {
        self.problem.render(&self.sources, colour)
    }

    pub(super) fn all(problems: &[Problem], sources: &Sources) -> Vec<Diagnostic> {
        if problems.is_empty() {
            return Vec::new();
        }
        let sources = Arc::new(sources.clone());
        let with_sources = |problem: &Problem| Diagnostic {
            problem: problem.clone(),
            sources: sources.clone(),
        };
        problems.iter().map(with_sources).collect()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{:?}: {} [{}]",
            self.severity(),
            self.message(),
            self.code()
        )
    }
}

/// Why something that was asked for could not be given.
#[derive(Clone, Debug)]
pub struct Error {
    problems: Vec<Diagnostic>,
}

impl Error {
    /// The errors, with any warnings that came with them, in the order met.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    pub(super) fn of_all(problems: &[Problem], sources: &Sources) -> Error {
        let problems = Diagnostic::all(problems, sources);
        Error { problems }
    }

    pub(super) fn of(problem: Problem, sources: &Sources) -> Error {
        Error::of_all(&[problem], sources)
    }

    /// For a problem that points at no script.
    pub(super) fn unplaced(problem: Problem) -> Error {
        Error::of(problem, &Sources::default())
    }

    pub(crate) fn bad_command(message: impl Into<String>) -> Error {
        Error::unplaced(Problem::error(Code::BadCommand, message))
    }

    pub(crate) fn unknown_command<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Error {
        let problem = Problem::error(Code::UnknownName, format!("there is no command `{word}`"));
        Error::unplaced(problem.help(did_you_mean(word, known)))
    }

    pub(crate) fn cannot_read(message: impl Into<String>) -> Error {
        Error::unplaced(Problem::error(Code::CannotRead, message))
    }

    pub(crate) fn cannot_write(message: impl Into<String>) -> Error {
        Error::unplaced(Problem::error(Code::CannotWrite, message))
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Error {
        if let Some(last) = self.problems.last_mut() {
            last.problem.help = Some(help.into());
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.problems
            .iter()
            .try_for_each(|problem| write!(f, "{problem}"))
    }
}

impl std::error::Error for Error {}

/// How a run ended. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// It ran to the end, and every check was met. There may be warnings.
    Success,
    /// It ran to the end, but a check was not met.
    Failure,
    /// An error stopped it.
    Error,
}

impl Status {
    /// The worst that some problems lead to.
    pub(crate) fn of(problems: &[Diagnostic]) -> Status {
        let status = |problem: &Diagnostic| match problem.severity() {
            Severity::Error => Status::Error,
            Severity::Failure => Status::Failure,
            Severity::Warning | Severity::Note => Status::Success,
        };
        problems.iter().map(status).max().unwrap_or(Status::Success)
    }
}
