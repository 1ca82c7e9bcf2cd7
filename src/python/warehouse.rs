//! A script's queries, for `runoff.pull` to run.

use std::path::PathBuf;

use chrono::NaiveDate;
use pyo3::prelude::*;

use super::review::options;
use super::work::attempt;
use crate::cli::write::{Existing, write_whole};
use crate::embed::warehouse::{self, Answer};
use crate::embed::{Disk, Session};

#[pyclass(frozen, module = "runoff._native")]
pub struct Queries(warehouse::Queries);

#[pymethods]
impl Queries {
    #[new]
    fn new(
        py: Python,
        script: PathBuf,
        dialect: &str,
        assumptions: Vec<(String, String)>,
        as_at: Option<String>,
    ) -> PyResult<Queries> {
        let options = options(&assumptions, as_at.as_deref());
        attempt(py, || {
            Session::new(Disk).queries(&script, &options, dialect)
        })
        .map(Queries)
    }

    fn dialect(&self) -> &'static str {
        self.0.dialect.name()
    }

    /// For each source, its table, the query for its columns, and the queries for its sums.
    fn tables(&self) -> Vec<(&str, String, Vec<&str>)> {
        let pulls = self.0.pulls.iter();
        pulls
            .map(|pull| {
                let sums = pull.statements.iter().map(|statement| &*statement.sql);
                (&*pull.table, pull.sql_for_columns(), sums.collect())
            })
            .collect()
    }

    /// `columns` has those of each table.
    fn check(&self, py: Python, columns: Vec<Vec<String>>, today: NaiveDate) -> PyResult<()> {
        attempt(py, || self.0.check(&columns, today))
    }

    /// Writes no extract unless all of them can be read.
    fn write(
        &self,
        py: Python,
        columns: Vec<Vec<String>>,
        answers: Vec<Vec<Answer>>,
    ) -> PyResult<Vec<PathBuf>> {
        let extracts = attempt(py, || self.0.extracts(&columns, &answers))?;
        let write = |(path, text): (PathBuf, String)| {
            write_whole(
                &Session::new(Disk),
                &path,
                text.as_bytes(),
                Existing::Replace,
            )?;
            Ok(path)
        };
        attempt(py, || extracts.into_iter().map(write).collect())
    }
}
