//! The queries of a script's warehouse tables, and the extracts that their answers make.

use std::path::{Path, PathBuf};

use chrono::NaiveDate;

use super::job::Job;
use super::options::Options;
use super::problems::{Error, Result};
use super::session::Session;
use super::stack::with_large_stack;
pub use crate::data::Answer;
use crate::data::{Dialect, Pull};
use crate::diagnostic::{Code, Problem, Sources};

pub struct Queries {
    /// One for each extract.
    pub pulls: Vec<Pull>,
    pub dialect: Dialect,
    sources: Sources,
}

impl Session {
    pub(crate) fn queries(
        &self,
        script: &Path,
        options: &Options,
        dialect: &str,
    ) -> Result<Queries> {
        let dialect = Dialect::named(dialect).map_err(Error::unplaced)?;
        with_large_stack(|| {
            let job = Job::load(&self.files, script, options);
            let mut checked = job.check();
            if checked.run.has_error() {
                return Err(checked.to_error());
            }
            let pulls = checked.session.pulls(&job.script, dialect);
            let sources = checked.session.sources.clone();
            let pulls = pulls.map_err(|problem| Error::of(problem, &sources))?;
            if pulls.is_empty() {
                let message = format!("{} reads nothing from a table", script.display());
                let help = "Write `declare source claims from table \"NAME\"`, and declare \
                    triangles `from claims`.";
                return Err(Error::unplaced(
                    Problem::error(Code::NoData, message).help(help),
                ));
            }
            Ok(Queries {
                pulls,
                dialect,
                sources,
            })
        })
    }
}

impl Queries {
    /// Every query, each below a comment that names its declarations.
    pub fn sql(&self) -> String {
        let statements = self.pulls.iter().flat_map(|pull| &pull.statements);
        let written = statements.map(|it| format!("-- For {}\n{};\n", it.names(), it.sql));
        written.collect::<Vec<_>>().join("\n")
    }

    /// Refuses a pull that could only fail or fall short. `columns` has those of each table.
    pub fn check(&self, columns: &[Vec<String>], today: NaiveDate) -> Result<()> {
        let mut pulls = self.pulls.iter().zip(columns);
        let checked = pulls.try_for_each(|(pull, columns)| pull.check(columns, today));
        checked.map_err(|problem| Error::of(problem, &self.sources))
    }

    /// Each extract's path and text. `answers` has one for each statement of each table.
    pub fn extracts(
        &self,
        columns: &[Vec<String>],
        answers: &[Vec<Answer>],
    ) -> Result<Vec<(PathBuf, String)>> {
        let mut extracts = Vec::new();
        for ((pull, columns), answers) in self.pulls.iter().zip(columns).zip(answers) {
            let text = pull.extract(columns, answers);
            let text = text.map_err(|problem| Error::of(problem, &self.sources))?;
            extracts.push((pull.path.clone(), text));
        }
        Ok(extracts)
    }
}
