use std::ops::{Deref, DerefMut, Range};

use super::Span;
use crate::reserving;

pub type Outcome<T> = Result<T, Problem>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// An assertion that does not hold. The run goes on.
    Failure,
    Warning,
    Note,
}

/// A row of a data file, with the offending cell marked.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    pub file: String,
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub row: u64,
    pub text: String,
    /// Bytes of `text`.
    pub cell: Range<usize>,
    pub label: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    pub severity: Severity,
    pub message: String,
    /// The first is where the problem lies.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    pub excerpt: Option<Excerpt>,
    /// The segments concerned, if the value has any.
    pub segments: Vec<String>,
    /// Whether it is about a key that later data could match.
    pub lies_ahead: bool,
}

/// Something to tell the author of a script: what is wrong, where, and how to mend it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(Box<Details>);

impl Problem {
    pub fn new(severity: Severity, message: impl Into<String>) -> Problem {
        let message = message.into();
        Problem(Box::new(Details {
            severity,
            message,
            labels: Vec::new(),
            help: None,
            excerpt: None,
            segments: Vec::new(),
            lies_ahead: false,
        }))
    }

    pub fn error(message: impl Into<String>) -> Problem {
        Problem::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Problem {
        Problem::new(Severity::Warning, message)
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Problem {
        self.labels.push((span, text.into()));
        self
    }

    /// Points at `span`, unless the problem already has a closer place.
    pub fn at(self, span: Span) -> Problem {
        if self.labels.is_empty() { self.label(span, "") } else { self }
    }

    pub fn help(mut self, help: impl Into<String>) -> Problem {
        self.0.help = Some(help.into());
        self
    }

    pub fn excerpt(mut self, excerpt: Excerpt) -> Problem {
        self.0.excerpt = Some(excerpt);
        self
    }

    pub fn ahead_if(mut self, lies_ahead: bool) -> Problem {
        self.0.lies_ahead = lies_ahead;
        self
    }

    /// Joins a list, unless it has just been said. A function called many times would otherwise repeat itself.
    pub fn add_once(self, problems: &mut Vec<Problem>) {
        if !problems.iter().rev().take(1000).any(|seen| seen.message == self.message && seen.span() == self.span()) {
            problems.push(self);
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.0)
    }

    /// The message, with the segments that it concerns.
    pub fn headline(&self) -> String {
        match self.segments.as_slice() {
            [] => self.message.clone(),
            [only] => format!("{} (in segment {only})", self.message),
            [first, rest @ ..] => {
                format!("{} (in segment {first}, and likewise in {})", self.message, reserving::listed(rest))
            }
        }
    }
}

impl Deref for Problem {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Problem {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl From<reserving::Error> for Problem {
    fn from(error: reserving::Error) -> Problem {
        let mut problem = Problem::error(error.message);
        problem.0.help = error.advice;
        problem
    }
}
