//! Turns the journal into a script, in which a name is bound once and paths start from its own
//! folder.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path};

use super::journal::{Journal, Line};
use super::state::{State, quoted};
use crate::diagnostic::{Sources, Span};
use crate::library;
use crate::syntax::ast::{Statement, StatementKind, Word};
use crate::syntax::tokens;

/// What becomes of an `include` none of whose names has changed. Any other is always written out.
#[derive(Clone, Copy, PartialEq)]
pub enum Includes {
    Keep,
    WriteOut,
}

#[derive(Default)]
pub struct Transcript {
    pub text: String,
    /// How it differs from what was entered.
    pub notes: Vec<String>,
    /// Whether the last statement took several lines, and so wants a blank line after it.
    last_was_long: bool,
}

impl Transcript {
    fn add(&mut self, comments: &str, statement: &str) {
        let is_long = statement.contains('\n');
        let last_line = self.text.lines().next_back();
        let follows_statement = last_line.is_some_and(|line| !line.starts_with('#'));
        if follows_statement && (self.last_was_long || is_long || !comments.is_empty()) {
            self.text.push('\n');
        }
        for part in [comments, statement] {
            if !part.is_empty() {
                self.text += &part.replace("\r\n", "\n");
                self.text.push('\n');
            }
        }
        self.last_was_long = is_long;
    }
}

/// `folder` is where the script will be, with no links or `..` in it.
pub fn transcribe(state: &State, folder: &Path, includes: Includes) -> Transcript {
    let journal = &state.journal;
    let needed = journal.supporting(journal.names().map(|(index, _)| index));
    let mut writer = Writer {
        state,
        journal,
        sources: &state.session.sources,
        folder,
        includes,
        new_names: new_names(state, &needed),
        needed,
        kept_include: None,
        written_once: HashSet::new(),
        postponed: Vec::new(),
        transcript: Transcript::default(),
    };
    for (index, line) in journal.lines.iter().enumerate() {
        writer.visit(index, line);
    }
    writer.write_postponed();
    writer.note_stale_names();
    writer.transcript
}

struct Writer<'a> {
    state: &'a State,
    journal: &'a Journal,
    sources: &'a Sources,
    folder: &'a Path,
    includes: Includes,
    /// For each line, whether a name in force rests on it.
    needed: Vec<bool>,
    new_names: HashMap<usize, String>,
    /// The latest `include` that was kept, whose statements are therefore left out.
    kept_include: Option<usize>,
    /// The text of each `show`, `assert` and `accept` so far, since none is written twice.
    written_once: HashSet<&'a str>,
    /// An exhibit or an assertion is about the figures as they now are, so it waits for their last
    /// change.
    postponed: Vec<(&'a Line, &'a Statement)>,
    transcript: Transcript,
}

impl<'a> Writer<'a> {
    fn visit(&mut self, index: usize, line: &'a Line) {
        let Some(statement) = &line.statement else {
            return self.transcript.add(&line.above, "");
        };
        if line.included_by.is_some() && line.included_by == self.kept_include {
            return;
        }
        match &statement.kind {
            StatementKind::Include { .. } if self.can_keep_include(index) => {
                self.kept_include = Some(index);
                self.write(index, line, statement, Vec::new());
            }
            StatementKind::Include { path } => self.leave_out_include(index, line, path),
            StatementKind::Show { .. } | StatementKind::Assert { .. }
                if self.is_outdated(line) || line.failed && line.typed =>
            {
                self.postponed.push((line, statement));
            }
            StatementKind::Show { .. }
            | StatementKind::Assert { .. }
            | StatementKind::Accept(_) => {
                let is_new = self.written_once.insert(self.sources.text(statement.span));
                if is_new {
                    self.write(index, line, statement, Vec::new());
                }
            }
            // It binds no name, but every figure rests on it. It may have been entered twice.
            StatementKind::Valuation(_)
                if !self.journal.lines[..index]
                    .iter()
                    .any(|line| line.is_valuation()) =>
            {
                self.write(index, line, statement, Vec::new());
            }
            _ if self.needed[index] => {
                self.write(index, line, statement, self.renamings(index, line))
            }
            _ => {}
        }
    }

    /// Whether a line uses a name that has since been bound again.
    fn is_outdated(&self, line: &Line) -> bool {
        line.uses
            .iter()
            .any(|used| self.journal.is_replaced(used.line))
    }

    fn can_keep_include(&self, include: usize) -> bool {
        let included = self.journal.included_by(include);
        let is_current = |index: usize| {
            !self.journal.is_replaced(index) && !self.is_outdated(&self.journal.lines[index])
        };
        self.includes == Includes::Keep
            && !included.is_empty()
            && included.into_iter().all(is_current)
    }

    /// Its statements follow it in the journal, and are written as any others are.
    fn leave_out_include(&mut self, include: usize, line: &Line, path: &Word) {
        if self.needed[self.journal.included_by(include)].contains(&true) {
            self.transcript.add(&line.above, line.after.trim());
            self.transcript.notes.push(format!(
                "The statements of {} are written out, since including it would no longer give \
                 these figures.",
                path.text
            ));
        }
    }

    /// The new text for each name in a line that stands for a renamed line, its own among them.
    fn renamings(&self, index: usize, line: &Line) -> Vec<(Span, String)> {
        let bound = line.name().map(|name| (name.span, index));
        let used = line.uses.iter().map(|used| (used.span, used.line));
        let renamed = |(span, line)| Some((span, self.new_names.get(&line)?.clone()));
        used.chain(bound).filter_map(renamed).collect()
    }

    fn write(
        &mut self,
        index: usize,
        line: &Line,
        statement: &Statement,
        mut edits: Vec<(Span, String)>,
    ) {
        for path in line.paths() {
            let new_path = rebased(path, self.sources, self.folder);
            edits.extend(new_path.map(|new_path| (path.span, new_path)));
        }
        // A method or an amendment may take in other files, which are not rewritten.
        edits.retain(|(place, _)| statement.span.contains(*place));
        let mut comments = line.above.clone();
        if let (Some(new), Some(Word { text: old, .. })) = (self.new_names.get(&index), line.name())
        {
            comments += &format!("\n# An earlier `{old}`, which figures below rest on.");
            let note = format!("An earlier `{old}` is still needed, and is saved as `{new}`.");
            self.transcript.notes.push(note);
        }
        let text = edited(statement.span, edits, self.sources) + &line.after;
        self.transcript.add(comments.trim(), &text);
    }

    fn write_postponed(&mut self) {
        for (line, statement) in std::mem::take(&mut self.postponed) {
            let text = self.sources.text(statement.span);
            if !self.written_once.insert(text) {
                continue;
            }
            match reason_to_leave_out(self.state, statement, line.typed) {
                None => self
                    .transcript
                    .add(&line.above, &format!("{text}{}", line.after)),
                Some(reason) => {
                    let text = self.sources.one_line(statement.span);
                    self.transcript
                        .notes
                        .push(format!("`{text}` is left out: {reason}."));
                }
            }
        }
    }

    fn note_stale_names(&mut self) {
        let is_stale = self.journal.stale();
        let stale = self.journal.names().filter(|(index, _)| is_stale[*index]);
        let names: Vec<&str> = stale.map(|(_, name)| name).collect();
        if !names.is_empty() {
            let note = format!(
                "Stale, and saved with the earlier figures: {}.",
                quoted(&names)
            );
            self.transcript.notes.push(note);
        }
    }
}

/// Why a `show` or an `assert` cannot stand at the end of the script. A file's checks stay even if
/// they fail.
fn reason_to_leave_out(state: &State, statement: &Statement, typed: bool) -> Option<String> {
    let mut session = state.session.clone();
    let script = session.load_prompt("prompt", state.session.sources.text(statement.span));
    let run = session.run(&script);
    if let Some(error) = run.problems.iter().find(|problem| problem.is_error()) {
        return Some(error.message.clone());
    }
    let fails = run.assertions.iter().any(|assertion| !assertion.holds);
    (typed && fails).then(|| "it does not hold".into())
}

/// A name of its own for each replaced line that is still needed: `tail_1`, `tail_2`.
fn new_names(state: &State, needed: &[bool]) -> HashMap<usize, String> {
    let journal = &state.journal;
    let mut taken = HashSet::new();
    for statement in journal.lines.iter().flat_map(|line| &line.statement) {
        let text = state.session.sources.text(statement.span);
        for (range, _) in tokens(text) {
            taken.insert(text[range].to_string());
        }
    }
    let mut new_names = HashMap::new();
    for (index, line) in journal.lines.iter().enumerate() {
        if needed[index]
            && journal.is_replaced(index)
            && let Some(name) = line.name()
        {
            let mut numbered = (1..usize::MAX).map(|number| format!("{}_{number}", name.text));
            let free =
                numbered.find(|new| library::find(new).is_none() && taken.insert(new.clone()));
            new_names.extend(free.map(|new| (index, new)));
        }
    }
    new_names
}

fn edited(span: Span, mut edits: Vec<(Span, String)>, sources: &Sources) -> String {
    let mut text = sources.text(span).to_string();
    edits.sort();
    for (place, new) in edits.iter().rev() {
        text.replace_range(place.start - span.start..place.end - span.start, new);
    }
    text
}

/// A path in quotes as seen from `folder`, if that differs from how it was written.
fn rebased(path: &Word, sources: &Sources, folder: &Path) -> Option<String> {
    let old_folder = Path::new(".").join(&sources.get(path.span.file).folder);
    let mut absolute = old_folder.canonicalize().ok()?;
    let written = path.text.replace('\\', "/");
    if absolute == folder || Path::new(&written).is_absolute() {
        return None;
    }
    for part in Path::new(&written).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if !absolute.is_symlink() => {
                absolute.pop();
            }
            part => absolute.push(part),
        }
    }
    let relative = pathdiff::diff_paths(&absolute, folder).unwrap_or(absolute);
    let with_slashes = relative.to_string_lossy().replace('\\', "/");
    Some(format!("\"{}\"", with_slashes.replace('"', "\\\"")))
}
