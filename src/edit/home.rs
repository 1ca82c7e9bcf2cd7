//! Where a class's own entries for a block stand, and where a new one goes.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::Subject;
use super::text::{Change, braced, quoted};
use crate::data::tidy;
use crate::diagnostic::{Code, FileId, Problem, Result, Span};
use crate::syntax::ast::{Amendment, AmendmentKind, Entry, Statement, StatementKind, Word};
use crate::syntax::{self, Token};

const LONGEST_FILE_NAME: usize = 50;

pub struct Home<'a> {
    subject: &'a Subject<'a>,
    /// `None` for a block that is in no method.
    application: Option<Application<'a>>,
}

/// The `apply` that a method's block ran under.
struct Application<'a> {
    statement: &'a Statement,
    /// What an amendment calls the block.
    target: &'a str,
    /// All the amendments, but for those of a file that serves several classes.
    amendments: Vec<Placed<'a>>,
}

struct Placed<'a> {
    amendment: &'a Amendment,
    /// The names in the `for` round it.
    within: Vec<&'a str>,
}

pub enum Addition {
    Change(Change),
    NewFile(PathBuf, String),
}

fn joined<'a>(outer: &[&'a str], inner: &'a [Word]) -> Vec<&'a str> {
    let inner = inner.iter().map(|name| &*name.text);
    let new = inner.filter(|name| !outer.contains(name));
    outer.iter().copied().chain(new).collect()
}

fn flatten<'a>(amendments: &'a [Amendment], within: &[&'a str], all: &mut Vec<Placed<'a>>) {
    for amendment in amendments {
        all.push(Placed {
            amendment,
            within: within.to_vec(),
        });
        if let AmendmentKind::Segment {
            segment,
            amendments,
        } = &amendment.kind
        {
            flatten(amendments, &joined(within, segment), all);
        }
    }
}

impl<'a> Placed<'a> {
    /// The names that hold for what is inside it.
    fn segment(&self) -> Vec<&'a str> {
        match &self.amendment.kind {
            AmendmentKind::Block { segment, .. } | AmendmentKind::Segment { segment, .. } => {
                joined(&self.within, segment)
            }
            _ => self.within.clone(),
        }
    }

    fn amends(&self, target: &str) -> bool {
        match &self.amendment.kind {
            AmendmentKind::Block { name, .. } => &*name.text == target,
            AmendmentKind::Value(entry) => entry.word() == Some(target),
            _ => false,
        }
    }
}

impl<'a> Home<'a> {
    pub fn of(subject: &'a Subject<'a>) -> Result<Home<'a>> {
        let application = match &subject.statement.within {
            None => None,
            Some(within) => Some(Application::of(subject).ok_or_else(|| {
                let message = format!(
                    "`{}` is a use of a method that takes no amendments",
                    within.text
                );
                let help = "Write it on a line of its own, as in `apply house(paid) as gross`.";
                Problem::error(Code::BadAmendment, message)
                    .at(within.span)
                    .help(help)
            })?),
        };
        Ok(Home {
            subject,
            application,
        })
    }

    /// What an amendment calls the subject, if it is in a method.
    pub fn amends(&self) -> Option<&'a str> {
        Some(self.application.as_ref()?.target)
    }

    fn is_class(&self, names: &[&str]) -> bool {
        let class = self.subject.segment.iter().map(|name| &**name);
        class.eq(names.iter().copied())
    }

    /// As they were written.
    pub fn entries(&self) -> Vec<&'a Entry> {
        let Some(application) = &self.application else {
            let all = self.subject.statement.entries().iter();
            return all
                .filter(|entry| self.is_class(&entry.segment_names()))
                .collect();
        };
        let mut own = Vec::new();
        for placed in &application.amendments {
            if placed.amends(application.target) {
                let entries = placed.amendment.entries().iter();
                own.extend(
                    entries
                        .filter(|entry| self.is_class(&joined(&placed.segment(), &entry.segment))),
                );
            }
        }
        own
    }

    pub fn owns(&self, entry: &Entry) -> bool {
        self.entries().iter().any(|own| own.span == entry.span)
    }

    /// An amendment goes with its last entry, unless it holds a comment.
    pub fn remove(&self, entries: &[&Entry]) -> Vec<Change> {
        let mut spans: Vec<Span> = entries.iter().map(|entry| entry.span).collect();
        for placed in self.application.iter().flat_map(|it| &it.amendments) {
            let (whole, held) = (placed.amendment.span, placed.amendment.entries());
            let is_emptied = !held.is_empty() && held.iter().all(|it| spans.contains(&it.span));
            if is_emptied && !self.has_comment(whole) {
                spans.retain(|span| !whole.contains(*span));
                spans.push(whole);
            }
        }
        spans.into_iter().map(Change::Remove).collect()
    }

    fn has_comment(&self, span: Span) -> bool {
        let tokens = syntax::tokens(self.subject.sources().text(span));
        tokens.iter().any(|(_, token)| *token == Token::Comment)
    }

    /// `rest` is all that follows the key's colon.
    pub fn add(&self, key: &str, rest: &str) -> Addition {
        let Some(application) = &self.application else {
            let statement = self.subject.statement;
            let entry = format!("{key}{}: {rest}", self.for_class(" "));
            let last = statement.entries().last().map(|entry| entry.span);
            return Addition::Change(append(statement.span, last, entry));
        };
        let entry = format!("{key}: {rest}");
        if let StatementKind::Assume { .. } = self.subject.statement.kind {
            return self.add_amendment(application, entry);
        }
        // A block that stands on one line is left alone, so that the new judgment is one new line.
        let has_room = |placed: &&Placed| {
            placed.amends(application.target)
                && self.is_class(&placed.segment())
                && self
                    .subject
                    .sources()
                    .text(placed.amendment.span)
                    .contains('\n')
        };
        match application.amendments.iter().rfind(has_room) {
            Some(Placed { amendment, .. }) => {
                let last = amendment.entries().last().map(|entry| entry.span);
                Addition::Change(append(amendment.span, last, entry))
            }
            None => {
                self.add_amendment(application, format!("{} {{ {entry} }}", application.target))
            }
        }
    }

    fn add_amendment(&self, application: &Application, amendment: String) -> Addition {
        let apply = application.statement;
        let all = &application.amendments;
        // A general amendment must not stray into the file of one class.
        let is_neighbour = |placed: &&Placed| {
            self.is_class(&placed.within)
                && (!placed.within.is_empty()
                    || apply.span.contains(placed.amendment.span)
                    || placed.amendment.is_for_all_segments())
        };
        let neighbours = || all.iter().filter(is_neighbour);
        let same_block = neighbours().rfind(|placed| placed.amends(application.target));
        if let Some(placed) = same_block.or(neighbours().next_back()) {
            return Addition::Change(Change::AddAfter(placed.amendment.span, amendment));
        }
        let is_empty_for = |placed: &&Placed| {
            matches!(placed.amendment.kind, AmendmentKind::Segment { .. })
                && self.is_class(&placed.segment())
        };
        if let Some(placed) = all.iter().find(is_empty_for) {
            return Addition::Change(Change::AddWithin(placed.amendment.span, amendment));
        }
        let amendment = match self.subject.segment {
            [] => amendment,
            _ => braced(&self.for_class(""), &amendment),
        };
        if let Some(path) = self.new_class_file(application) {
            return Addition::NewFile(path, amendment + "\n");
        }
        let mut spans = apply.amendments().iter().map(|amendment| amendment.span);
        let last = spans.rfind(|span| apply.span.contains(*span));
        Addition::Change(match apply.name() {
            Some(name) if last.is_none() && !self.opens_braces(name.span, apply.span) => {
                Change::Replace(name.span, braced(&name.text, &amendment))
            }
            _ => append(apply.span, last, amendment),
        })
    }

    fn opens_braces(&self, name: Span, statement: Span) -> bool {
        let rest = self.subject.sources().text(Span {
            start: name.end,
            ..statement
        });
        syntax::tokens(rest)
            .iter()
            .any(|(range, _)| &rest[range.clone()] == "{")
    }

    /// A free name that an include such as `"classes/*.runoff"` would match.
    fn new_class_file(&self, application: &Application) -> Option<PathBuf> {
        let pattern =
            application
                .amendments
                .iter()
                .find_map(|placed| match &placed.amendment.kind {
                    AmendmentKind::Include(path)
                        if placed.within.is_empty() && path.text.contains('*') =>
                    {
                        Some(path)
                    }
                    _ => None,
                })?;
        let (before, after) = pattern.text.split_once('*')?;
        let is_plain = !before.contains(['?', '[']) && !after.contains(['*', '?', '[', '/', '\\']);
        let class = self.subject.segment.join(" ").to_lowercase();
        let words: Vec<&str> = class
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        if !is_plain || words.is_empty() {
            return None;
        }
        let stem: String = words.join("_").chars().take(LONGEST_FILE_NAME).collect();
        let folder = &self.subject.sources().get(pattern.span.file).folder;
        let path = folder.join(format!("{before}{stem}{after}").replace('\\', "/"));
        let is_free = self
            .subject
            .session
            .files
            .peek(&path)
            .is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound);
        is_free.then_some(path)
    }

    /// `for "motor"`, after `gap`. Empty if the judgment serves every class.
    fn for_class(&self, gap: &str) -> String {
        let names: Vec<String> = self
            .subject
            .segment
            .iter()
            .map(|name| quoted(name))
            .collect();
        match &names[..] {
            [] => String::new(),
            [name] => format!("{gap}for {name}"),
            _ => format!("{gap}for [{}]", names.join(", ")),
        }
    }
}

fn append(block: Span, last: Option<Span>, item: String) -> Change {
    match last {
        Some(last) => Change::AddAfter(last, item),
        None => Change::AddWithin(block, item),
    }
}

impl<'a> Application<'a> {
    fn of(subject: &Subject<'a>) -> Option<Application<'a>> {
        let (name, target) = subject.name.split_once('.')?;
        let statement = subject.script.written.iter().find(|statement| {
            matches!(&statement.kind, StatementKind::Apply { name: own, .. } if &*own.text == name)
        })?;
        let mut amendments = Vec::new();
        flatten(statement.amendments(), &[], &mut amendments);

        // Each include reads its file anew.
        let mut readings = FxHashMap::<PathBuf, FxHashSet<FileId>>::default();
        let path_of = |placed: &Placed| {
            let path = subject.sources().get(placed.amendment.span.file).path();
            tidy(&path)
        };
        for placed in &amendments {
            readings
                .entry(path_of(placed))
                .or_default()
                .insert(placed.amendment.span.file);
        }
        amendments.retain(|placed| readings[&path_of(placed)].len() == 1);
        Some(Application {
            statement,
            target,
            amendments,
        })
    }
}
