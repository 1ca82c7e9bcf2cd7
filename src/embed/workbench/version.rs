//! One version of the scripts, and what it gave.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::data_files::DataFiles;
use crate::audit::target::Totals;
use crate::data::Files;
use crate::diagnostic::{Problem, Sources};
use crate::eval::{Results, Run, Script, Session, Shown};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::report::audit::bridge::shown_change;
use crate::report::signed;
use crate::value::Shape;
use crate::value::display::Style;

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

/// A measured result, beside what it was.
#[derive(Serialize)]
pub struct Reserve {
    title: String,
    all: Amount,
    class: Option<Amount>,
    /// How many segments `where_possible` left out of it.
    left_out: usize,
}

#[derive(Serialize)]
struct Amount {
    value: Option<f64>,
    text: String,
    change: Option<String>,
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

    pub fn reserves(&self, class: Option<&str>, earlier: Option<&Version>) -> Vec<Reserve> {
        let reserve = |shown: &Shown| {
            let before = earlier.iter().flat_map(|earlier| &earlier.measured);
            let before = before
                .filter(|it| it.expression == shown.expression)
                .find_map(|it| Totals::of(it).ok());
            let now = Totals::of(shown).ok();
            let style = now.as_ref().map_or(Style::Decimals(0), |now| {
                Style::fitting(now.unit, [now.all])
            });
            let amount = |pick: &dyn Fn(&Totals) -> Option<f64>| {
                let [now, before] = [&now, &before].map(|totals| pick(totals.as_ref()?));
                Amount {
                    value: now,
                    text: style.write(now),
                    change: now
                        .zip(before)
                        .map(|(now, before)| signed(shown_change(before, now, style), style)),
                }
            };
            let of_class = amount(&|totals| totals.by_segment.get(class?).copied());
            Reserve {
                title: shown.heading().into(),
                all: amount(&|totals| Some(totals.all)),
                class: of_class.value.is_some().then_some(of_class),
                left_out: shown.left_out.len(),
            }
        };
        self.measured.iter().map(reserve).collect()
    }
}
