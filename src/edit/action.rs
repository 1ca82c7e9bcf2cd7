//! What can be chosen, and the edit that each choice comes to.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::exclusions::{as_exclusion, bring_back};
use super::home::{Addition, Home};
use super::keys::{Labels, Neighbour};
use super::subject::Subject;
use super::text::{Change, changed, quoted};
use crate::diagnostic::{Code, Problem, Result, Span};
use crate::syntax::ast::{Entry, Expr, Key, StatementKind, Word};
use crate::syntax::parse_expression;

const LONGEST_REASON: usize = 2_000;

/// Each text is written as in a script.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Action {
    /// Such as `2021 at 12` or `diagonal 2021`.
    Exclude {
        ratios: String,
        /// Each age that would be left with no ratio, and the factor that it is given.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        factors: Vec<(String, String)>,
    },
    BringBack {
        ratios: String,
    },
    /// For a range of ages or origins.
    Select {
        first: String,
        last: String,
        value: String,
    },
    /// Under a key such as `all`, `tail from 120` or `loss_ratio`.
    Set {
        key: String,
        value: String,
    },
    Assume {
        value: String,
    },
    /// One of the class's own entries, by its position among them.
    Remove {
        entry: usize,
    },
}

/// A file's whole text, before and after. `None` where there is no file.
#[derive(Clone)]
pub struct FileEdit {
    pub path: PathBuf,
    pub before: Option<String>,
    pub after: Option<String>,
    /// What today's figures cannot show of it.
    pub cautions: Vec<String>,
}

impl Action {
    /// What must be done to the script before this is.
    pub fn preparations(&self) -> Vec<Action> {
        let Action::Exclude { factors, .. } = self else {
            return Vec::new();
        };
        let select = |(age, factor): &(String, String)| Action::Select {
            first: age.clone(),
            last: age.clone(),
            value: factor.clone(),
        };
        factors.iter().map(select).collect()
    }
}

impl FileEdit {
    pub fn reversed(&self) -> FileEdit {
        FileEdit {
            path: self.path.clone(),
            before: self.after.clone(),
            after: self.before.clone(),
            cautions: Vec::new(),
        }
    }
}

impl Subject<'_> {
    /// The entries that `Action::Remove` counts.
    pub fn own_entries(&self) -> Vec<Span> {
        let spans = |home: Home| home.entries().iter().map(|entry| entry.span).collect();
        Home::of(self).map(spans).unwrap_or_default()
    }
}

/// `reason` is unused where a judgment is only taken out.
pub fn edit(subject: &Subject, action: &Action, reason: &str) -> Result<FileEdit> {
    let mut editor = Editor {
        subject,
        home: Home::of(subject)?,
        reason,
        changes: Vec::new(),
        new_file: None,
        cautions: Vec::new(),
    };
    match action {
        Action::Exclude { ratios, .. } => editor.add("exclude", ratios)?,
        Action::BringBack { ratios } => {
            let chosen = as_exclusion(subject, &editor.parse(ratios)?).ok_or_else(not_here)?;
            editor.changes = bring_back(subject, &editor.home, chosen, &mut editor.cautions)?;
        }
        Action::Select { first, last, value } => editor.select(first, last, value)?,
        Action::Set { key, value } => editor.set(key, value)?,
        Action::Assume { value } => editor.assume(value)?,
        Action::Remove { entry } => {
            let own = editor.home.entries();
            editor.changes = editor.home.remove(&[own.get(*entry).ok_or_else(not_here)?]);
        }
    }
    editor.finish()
}

fn not_here() -> Problem {
    Problem::error(Code::BadCommand, "this choice does not fit the script")
        .help("Load the page again.")
}

struct Editor<'a> {
    subject: &'a Subject<'a>,
    home: Home<'a>,
    reason: &'a str,
    changes: Vec<Change>,
    new_file: Option<(PathBuf, String)>,
    cautions: Vec<String>,
}

impl Editor<'_> {
    /// Only a whole expression on one line, so that it can add no entry and hide no reason.
    fn parse(&self, text: &str) -> Result<Expr> {
        let text = text.trim();
        let parsed = parse_expression(self.subject.statement.span.file, text);
        let expr = parsed.map_err(|mut problem| {
            problem.labels.clear();
            problem
        })?;
        if (expr.span.start, expr.span.end) != (0, text.len()) || text.contains(char::is_control) {
            let problem = Problem::error(Code::Syntax, "a value must stand alone, on one line");
            return Err(problem.help("Put any remark in the reason."));
        }
        Ok(expr)
    }

    /// A script's text holds no line end, so each becomes a space.
    fn reason(&self) -> Result<String> {
        let is_gap = |letter: char| letter.is_whitespace() || letter.is_control();
        let words: Vec<&str> = self
            .reason
            .split(is_gap)
            .filter(|word| !word.is_empty())
            .collect();
        let reason = words.join(" ");
        let refusal = |message: &str| Problem::error(Code::BadValue, message);
        match reason.chars().count() {
            0 => Err(refusal("this choice needs a reason").help("Say why, in a few words.")),
            1..=LONGEST_REASON => Ok(quoted(&reason)),
            _ => Err(refusal("this reason is longer than 2,000 characters").help("Shorten it.")),
        }
    }

    /// What follows the colon of a new entry.
    fn judgment(&self, value: &str) -> Result<String> {
        self.parse(value)?;
        Ok(format!("{}  because {}", value.trim(), self.reason()?))
    }

    fn add_beside(&mut self, side: Neighbour, key: &str, value: &str) -> Result<()> {
        let (Neighbour::Earlier(neighbour) | Neighbour::Later(neighbour)) = side;
        let (start, end) = (neighbour.key_span.end, neighbour.value.span.start);
        let class_and_colon = self.subject.sources().text(Span {
            start,
            end,
            ..neighbour.span
        });
        let entry = format!("{key}{class_and_colon}{}", self.judgment(value)?);
        self.changes.push(match side {
            Neighbour::Earlier(_) => Change::AddAfter(neighbour.span, entry),
            Neighbour::Later(_) => Change::AddBefore(neighbour.span, entry),
        });
        Ok(())
    }

    fn add(&mut self, key: &str, value: &str) -> Result<()> {
        let rest = self.judgment(value)?;
        match self.home.add(key, &rest) {
            Addition::Change(change) => self.changes.push(change),
            Addition::NewFile(path, text) => self.new_file = Some((path, text)),
        }
        Ok(())
    }

    /// Gives a judgment another value and reason, where it stands.
    fn rewrite(&mut self, old: &Expr, old_reason: Option<&Word>, value: &str) -> Result<()> {
        self.parse(value)?;
        let (value, reason) = (value.trim(), self.reason()?);
        self.changes.extend(match old_reason {
            Some(old_reason) => vec![
                Change::Replace(old.span, value.into()),
                Change::Replace(old_reason.span, reason),
            ],
            None => vec![Change::Replace(
                old.span,
                format!("{value}  because {reason}"),
            )],
        });
        Ok(())
    }

    fn rewrite_entry(&mut self, entry: &Entry, value: &str) -> Result<()> {
        self.rewrite(&entry.value, entry.reason.as_ref(), value)
    }

    fn select(&mut self, first: &str, last: &str, value: &str) -> Result<()> {
        let labels = Labels::of(self.subject);
        let range = labels.range(first, last).ok_or_else(not_here)?;
        let room = labels.make_room(&range, &self.home.entries(), self.subject);
        self.cautions = room.cautions;
        let Some((&(entry, covers_all), others)) = room.replaced.split_first() else {
            match room.neighbour {
                Some(neighbour) => self.add_beside(neighbour, &labels.key(&range), value)?,
                None => self.add(&labels.key(&range), value)?,
            }
            self.changes.extend(room.narrowings);
            return Ok(());
        };
        if !covers_all {
            self.changes
                .push(Change::Replace(entry.key_span, labels.key(&range)));
        }
        let others: Vec<&Entry> = others.iter().map(|(entry, _)| *entry).collect();
        self.changes.extend(self.home.remove(&others));
        self.changes.extend(room.narrowings);
        self.rewrite_entry(entry, value)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '_' | ' ');
        let word = key
            .split(' ')
            .next()
            .filter(|_| key.chars().all(is_plain))
            .ok_or_else(not_here)?;
        let has_key = |entry: &&Entry| match entry.key {
            Key::All => word == "all",
            _ => entry.word() == Some(word),
        };
        let Some(entry) = self.home.entries().into_iter().find(has_key) else {
            return self.add(key, value);
        };
        self.changes
            .push(Change::Replace(entry.key_span, key.into()));
        self.rewrite_entry(entry, value)
    }

    fn assume(&mut self, value: &str) -> Result<()> {
        let statement = self.subject.statement;
        let StatementKind::Assume { value: old, .. } = &statement.kind else {
            return Err(not_here());
        };
        match (self.home.amends(), self.home.entries().first()) {
            (None, _) => self.rewrite(old, statement.reason.as_ref(), value),
            (Some(_), Some(entry)) => self.rewrite_entry(entry, value),
            (Some(name), None) => self.add(name, value),
        }
    }

    fn finish(self) -> Result<FileEdit> {
        if let Some((path, text)) = self.new_file {
            return Ok(FileEdit {
                path,
                before: None,
                after: Some(text),
                cautions: self.cautions,
            });
        }
        let first = self.changes.first().ok_or_else(not_here)?.span();
        if let Some(other) = self
            .changes
            .iter()
            .find(|change| change.span().file != first.file)
        {
            let message = "this class's lines for that choice are in two files";
            return Err(Problem::error(Code::BadAmendment, message)
                .label(first, "here")
                .label(other.span(), "and here")
                .help("Move them into one."));
        }
        let source = self.subject.sources().get(first.file);
        Ok(FileEdit {
            path: source.path(),
            before: Some(source.text.to_string()),
            after: Some(changed(&source.text, self.changes)),
            cautions: self.cautions,
        })
    }
}
