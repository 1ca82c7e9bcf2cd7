//! One version of the scripts, and what it gave.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;

use super::data_files::DataFiles;
use crate::audit::target::{Target, Totals};
use crate::audit::trial::Draft;
use crate::data::Files;
use crate::diagnostic::{Problem, Sources};
use crate::eval::{Results, Run, Script, Session, Shown};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::value::Shape;

/// Kept results point into earlier texts. Once those take this many bytes, all is run afresh.
const MOST_EARLIER_TEXT: usize = 32 << 20;

/// Each script's path and text.
pub type Texts = Vec<(PathBuf, Arc<str>)>;

pub struct Version {
    pub script: Script,
    pub session: Session,
    pub run: Run,
    results: Results,
    /// What the effect of a choice is measured on.
    pub measured: Vec<Shown>,
    /// The expression for that, unless it is each `reserves` exhibit.
    pub measured_as: Option<String>,
}

pub fn texts_of(script: &Script, sources: &Sources) -> Texts {
    let sources = script.files.iter().map(|&file| sources.get(file));
    sources
        .map(|source| (source.path(), source.text.clone()))
        .collect()
}

impl Version {
    /// `earlier` ran to its end, on the same data.
    pub fn run(
        scripts: Arc<dyn Files>,
        path: &Path,
        of: Option<&str>,
        data: &mut DataFiles,
        earlier: Option<&Version>,
    ) -> Version {
        let earlier = earlier.filter(|it| it.session.sources.size() < MOST_EARLIER_TEXT);
        let mut session = Session::new(scripts);
        if let Some(earlier) = earlier {
            session.sources = earlier.session.sources.clone();
        }
        let script = session.load(path);
        session.files = data.files.clone();
        let earlier = earlier.map(|earlier| (&earlier.session, &earlier.results));
        let (mut run, results) = data.reading(|| session.run_after(&script, earlier));
        session.report_unused(&mut run, &script);
        let mut version = Version {
            script,
            session,
            run,
            results,
            measured: Vec::new(),
            measured_as: None,
        };
        if !version.run.has_error() {
            version.measure(of);
        }
        version
    }

    fn measure(&mut self, of: Option<&str>) {
        let is_reserves = |shape| shape == Shape::Record(&RESERVES_TYPE);
        let shown = self
            .run
            .shown
            .iter()
            .filter(|shown| is_reserves(shown.value.kind().shape));
        self.measured = shown.cloned().collect();
        if of.is_none() && !self.measured.is_empty() {
            return;
        }
        let last_named = |is_wanted: &dyn Fn(Shape) -> bool| {
            let values = self.session.scope.values();
            let (name, _) = values
                .filter(|(_, value)| is_wanted(value.kind().shape))
                .last()?;
            Some(name)
        };
        let is_estimate = |shape| matches!(shape, Shape::Record(of) if of.is_estimate);
        let ultimate = || Some(format!("{}.ultimate", last_named(&is_estimate)?));
        self.measured_as = of
            .or_else(|| last_named(&is_reserves))
            .map(String::from)
            .or_else(ultimate);
        let Some(expression) = &self.measured_as else {
            return;
        };
        let mut session = self.session.clone();
        let run = session.evaluate("--of", expression);
        self.session.sources = session.sources;
        self.measured = run.shown;
        if of.is_some() {
            let totalled = self
                .measured
                .iter()
                .filter_map(|shown| Totals::of(shown).err());
            self.run.problems.extend(
                run.problems
                    .into_iter()
                    .filter(Problem::is_error)
                    .chain(totalled),
            );
        }
    }

    pub fn texts(&self) -> Texts {
        texts_of(&self.script, &self.session.sources)
    }

    pub fn text_of(&self, path: &Path) -> Option<Arc<str>> {
        let mut texts = self.texts().into_iter();
        texts.find(|(own, _)| own == path).map(|(_, text)| text)
    }

    /// How many times the review includes a file.
    pub fn readings_of(&self, path: &Path) -> usize {
        let identity = |path: &Path| self.session.files.identity(path);
        self.texts()
            .iter()
            .filter(|(own, _)| identity(own) == identity(path))
            .count()
    }

    /// The names that the measured results rest on.
    pub fn needed(&self) -> IndexSet<Arc<str>> {
        let targets = match &self.measured_as {
            Some(expression) => {
                Vec::from_iter(Target::parse(&mut self.session.clone(), expression))
            }
            None => Target::shown(&self.script, &self.run),
        };
        let drafts = targets
            .iter()
            .map(|target| Draft::of(&self.script, &target.expr));
        drafts.flat_map(|draft| draft.needed()).collect()
    }
}
