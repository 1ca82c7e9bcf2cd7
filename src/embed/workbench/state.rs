//! What the workbench holds, and how it follows the files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::choice::Choice;
use super::data_files::DataFiles;
use super::figures::ShownFigures;
use super::reserves::reserves;
use super::version::{Version, texts_of};
use crate::data::Files;
use crate::edit::FileEdit;
use crate::embed::problems::Error;
use crate::embed::session::Session;
use crate::report::html::explanation;
use crate::report::workbench::{Review, View, Wanted, in_full, problems};

pub struct Workbench {
    pub(super) session: Session,
    pub(super) path: PathBuf,
    pub(super) of: Option<String>,
    /// Rises whenever a file changes. A request names the one that its page shows.
    pub(super) number: u64,
    pub(super) current: Arc<Version>,
    /// The last version without an error, so that a slip in an editor costs no reading of data.
    pub(super) last_good: Option<Arc<Version>>,
    pub(super) data: DataFiles,
    /// The choice that was tried last, which is usually the one that is made.
    pub(super) previewed: Option<(Choice, Version)>,
    /// An edit that has been written since `current` ran.
    pub(super) not_yet_run: Option<FileEdit>,
    pub(super) made: Vec<FileEdit>,
    pub(super) undone: Vec<FileEdit>,
    figures: ShownFigures,
}

pub enum Refusal {
    /// A file has changed since the page was drawn.
    OutOfDate,
    /// Why, in HTML.
    Problems(String),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        let described = error
            .problems()
            .iter()
            .map(|it| problems([&it.problem], &it.sources));
        Refusal::Problems(described.collect())
    }
}

impl Workbench {
    /// The script must be there, but may have errors. `of` is the result to measure choices on.
    pub fn open(session: &Session, path: &Path, of: Option<String>) -> Result<Workbench, Error> {
        session
            .interpreter()
            .read_text(path)
            .map_err(Error::unplaced)?;
        let mut data = DataFiles::new(&session.files);
        let version = Arc::new(Version::run(
            session.files.clone(),
            path,
            of.as_deref(),
            &mut data,
            None,
        ));
        Ok(Workbench {
            session: session.clone(),
            path: path.into(),
            of,
            number: 1,
            last_good: (!version.run.has_error()).then(|| version.clone()),
            current: version,
            data,
            previewed: None,
            not_yet_run: None,
            made: Vec::new(),
            undone: Vec::new(),
            figures: ShownFigures::default(),
        })
    }

    /// Runs the scripts again if any file has changed, and gives the number of the version.
    pub fn follow_files(&mut self) -> u64 {
        let own_edit = self.not_yet_run.take();
        let data_has_changed = self.data.have_changed();
        if data_has_changed {
            self.data = DataFiles::new(&self.session.files);
            self.last_good = None;
        }
        if data_has_changed || self.scripts_have_changed() {
            let version = self.run(self.session.files.clone());
            // An edit cannot be undone across someone else's to the same file.
            let current = self.current.clone();
            let is_untouched = |edit: &FileEdit| {
                let expected = match own_edit.as_ref().filter(|own| own.path == edit.path) {
                    Some(own) => own.after.as_deref().map(Arc::from),
                    None => current.text_of(&edit.path),
                };
                let found = version.text_of(&edit.path);
                found == expected || version.run.has_error() && found.is_none()
            };
            self.made.retain(is_untouched);
            self.undone.retain(is_untouched);
            self.move_to(version);
        }
        self.number
    }

    /// Runs the scripts as these files have them.
    pub(super) fn run(&mut self, scripts: Arc<dyn Files>) -> Version {
        let (of, earlier) = (self.of.as_deref(), self.last_good.as_deref());
        Version::run(scripts, &self.path, of, &mut self.data, earlier)
    }

    /// By their text, since a file's time can be too coarse to tell.
    fn scripts_have_changed(&self) -> bool {
        let mut session = self.session.interpreter();
        let script = session.load(&self.path);
        texts_of(&script, &session.sources) != self.current.texts()
    }

    pub(super) fn move_to(&mut self, version: Version) {
        self.current = Arc::new(version);
        if !self.current.run.has_error() {
            self.last_good = Some(self.current.clone());
        }
        self.number += 1;
        self.previewed = None;
        self.figures.forget();
    }

    /// All that the page shows.
    pub fn view(&mut self, wanted: &Wanted) -> Json {
        self.follow_files();
        let Version {
            script,
            session,
            run,
            measured,
            ..
        } = &*self.current;
        let mut page = json!({
            "version": self.number,
            "file": self.path.display().to_string(),
            "can_undo": !self.made.is_empty(),
            "can_redo": !self.undone.is_empty(),
        });
        if run.has_error() {
            let errors = run.problems.iter().filter(|problem| problem.is_error());
            page["problems"] = in_full(errors, &session.sources).into();
            return page;
        }
        let needed = self.current.needed();
        let review = Review {
            script,
            session,
            run,
            measured,
            needed: &needed,
        };
        let view = View::of(&review, wanted, &mut self.figures);
        page["reserves"] = json!(reserves(
            &self.current,
            view.class.as_deref(),
            None,
            Some(&mut self.figures)
        ));
        page["view"] = json!(view);
        page
    }

    pub fn explain(&mut self, number: usize) -> Result<Json, Refusal> {
        let (figures, at) = self.figures.get(number).ok_or(Refusal::OutOfDate)?.clone();
        Ok(explanation(
            &figures,
            at,
            &self.current.session.sources,
            &mut self.figures,
        ))
    }
}
