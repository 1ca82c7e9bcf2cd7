//! Trying a choice, making it, and taking it back.

use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;

use super::choice::Choice;
use super::effect::effect;
use super::overlay::Overlay;
use super::state::{Refusal, Workbench};
use super::version::Version;
use crate::edit::{self, Action, FileEdit, Subject, classes};
use crate::embed::layout::formatted;
use crate::embed::problems::Error;
use crate::report::workbench::problems;
use crate::value::segment_name;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// Stands in a choice that is only being tried.
const NO_REASON_YET: &str = "…";

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Replaces a file whole or, given no content, deletes it.
pub type Write<'a> = &'a dyn Fn(&Path, Option<&[u8]>) -> Result<(), Error>;

impl Workbench {
    /// What a choice would do. Nothing is written.
    pub fn preview(&mut self, choice: &Choice) -> Result<Json, Refusal> {
        let reason = Some(choice.reason.trim()).filter(|reason| !reason.is_empty());
        let edit = self.edit_for(choice, reason.unwrap_or(NO_REASON_YET))?;
        let version = self.try_out(&edit)?;
        let effect = effect(
            &self.path,
            &edit,
            [&self.current, &version],
            choice.class.as_deref(),
        );
        self.previewed = Some((choice.clone(), version));
        Ok(effect)
    }

    pub fn choose(&mut self, choice: &Choice, write: Write) -> Result<Json, Refusal> {
        let edit = self.edit_for(choice, &choice.reason)?;
        // A reason moves no figure, so the preview's run stands for this one.
        let version = match self.previewed.take() {
            Some((tried, version)) if tried.differs_only_in_reason(choice) => version,
            _ => self.try_out(&edit)?,
        };
        let effect = self.make(&edit, version, choice.class.as_deref(), write)?;
        self.made.push(edit);
        self.undone.clear();
        Ok(effect)
    }

    pub fn step(
        &mut self,
        direction: Direction,
        version: u64,
        class: Option<&str>,
        write: Write,
    ) -> Result<Json, Refusal> {
        self.require_version(version)?;
        let edit = self
            .history(direction)
            .0
            .last()
            .ok_or(Refusal::OutOfDate)?
            .clone();
        let edit = if direction == Direction::Undo {
            edit.reversed()
        } else {
            edit
        };
        let version = self.try_out(&edit)?;
        let effect = self.make(&edit, version, class, write)?;
        let (from, to) = self.history(direction);
        to.extend(from.pop());
        Ok(effect)
    }

    /// The list that a step takes from, and the one that it adds to.
    fn history(&mut self, direction: Direction) -> (&mut Vec<FileEdit>, &mut Vec<FileEdit>) {
        match direction {
            Direction::Undo => (&mut self.made, &mut self.undone),
            Direction::Redo => (&mut self.undone, &mut self.made),
        }
    }

    fn require_version(&mut self, version: u64) -> Result<(), Refusal> {
        if self.follow_files() == version {
            Ok(())
        } else {
            Err(Refusal::OutOfDate)
        }
    }

    fn edit_for(&mut self, choice: &Choice, reason: &str) -> Result<FileEdit, Refusal> {
        self.require_version(choice.version)?;
        let mut steps = choice.action.preparations();
        steps.push(choice.action.clone());
        let mut whole = edit_of(&self.current, choice, &steps[0], reason)?;
        for step in &steps[1..] {
            let next = edit_of(&self.try_out(&whole)?, choice, step, reason)?;
            if next.path != whole.path {
                let help = "Move the class's lines into one file.";
                return Err(cannot_write(&next, "the choice needs two files", help));
            }
            whole.after = next.after;
        }
        Ok(whole)
    }

    fn try_out(&mut self, edit: &FileEdit) -> Result<Version, Refusal> {
        let files = Arc::new(Overlay {
            files: self.session.files.clone(),
            edit: edit.clone(),
        });
        let version = self.run(files);
        if version.run.has_error() {
            let errors = version
                .run
                .problems
                .iter()
                .filter(|problem| problem.is_error());
            return Err(Refusal::Problems(problems(
                errors,
                &version.session.sources,
            )));
        }
        Ok(version)
    }

    /// `version` shows that the edit leaves the script without an error.
    fn make(
        &mut self,
        edit: &FileEdit,
        version: Version,
        class: Option<&str>,
        write: Write,
    ) -> Result<Json, Refusal> {
        let holder = if edit.after.is_some() {
            &version
        } else {
            &self.current
        };
        if holder.readings_of(&edit.path) == 0 {
            return Err(cannot_write(
                edit,
                "the review would not include it",
                "Make the class's file, and include it.",
            ));
        }
        // The run took time, in which an editor may have saved the file.
        let mark = self.mark_of_unchanged(edit)?;
        let content = edit
            .after
            .as_ref()
            .map(|after| [mark, after.as_bytes()].concat());
        write(&edit.path, content.as_deref())?;

        let effect = effect(&self.path, edit, [&self.current, &version], class);
        if version.text_of(&edit.path).as_deref() == edit.after.as_deref() {
            self.move_to(version);
        } else {
            self.not_yet_run = Some(edit.clone());
        }
        Ok(effect)
    }

    /// The file's byte order mark, if it still holds what the edit started from.
    fn mark_of_unchanged(&self, edit: &FileEdit) -> Result<&'static [u8], Refusal> {
        let mut bytes = Vec::new();
        let read = self
            .session
            .files
            .open(&edit.path)
            .and_then(|mut file| file.read_to_end(&mut bytes));
        let mark = if bytes.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK
        } else {
            &[]
        };
        match (&edit.before, read) {
            (None, Err(error)) if error.kind() == ErrorKind::NotFound => Ok(&[]),
            (Some(before), Ok(_)) if bytes[mark.len()..] == *before.as_bytes() => Ok(mark),
            _ if str::from_utf8(&bytes).is_err() => Err(cannot_write(
                edit,
                "it is not UTF-8 text",
                "Save it again with the encoding UTF-8.",
            )),
            _ => Err(Refusal::OutOfDate),
        }
    }
}

fn edit_of(
    version: &Version,
    choice: &Choice,
    action: &Action,
    reason: &str,
) -> Result<FileEdit, Refusal> {
    let Version {
        script,
        session,
        run,
        ..
    } = version;
    let mut keys = classes(script, session).into_iter();
    let class = keys.find(|key| Some(segment_name(key)) == choice.class);
    if run.has_error() || class.is_some() != choice.class.is_some() {
        return Err(Refusal::OutOfDate);
    }
    let class = class.unwrap_or_default();
    let subjects = Subject::all(script, session, &class);
    let subject = subjects.iter().find(|subject| subject.name == choice.block);
    let edit = edit::edit(subject.ok_or(Refusal::OutOfDate)?, action, reason);
    let mut edit =
        edit.map_err(|problem| Refusal::Problems(problems([&problem], &session.sources)))?;

    // A file in the standard layout stays in it. That moves no line but the edited ones.
    let laid_out = |text: &str| formatted(*script.files.first()?, text).ok();
    if edit
        .before
        .as_deref()
        .is_none_or(|before| laid_out(before).as_deref() == Some(before))
    {
        edit.after = edit.after.map(|after| laid_out(&after).unwrap_or(after));
    }
    Ok(edit)
}

fn cannot_write(edit: &FileEdit, cause: &str, help: &str) -> Refusal {
    let message = format!("{} cannot be written: {cause}", edit.path.display());
    Error::cannot_write(message).help(help).into()
}
