//! A script that has been run.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::frames::Frames;
use super::problems::{Problem, problems};
use super::value::Value;
use super::work::{attempt, perform};
use crate::cli;
use crate::cli::write::{Existing, write_whole};
use crate::embed::{self, Format, Options, Session};

#[pyclass(frozen, module = "runoff._native")]
pub struct Review {
    session: Session,
    review: embed::Review,
}

pub fn options(assumptions: &[(String, String)], as_at: Option<&str>) -> Options {
    let mut options = as_at.into_iter().fold(Options::new(), Options::as_at);
    for (name, value) in assumptions {
        options = options.set(name, value);
    }
    options
}

#[pymethods]
impl Review {
    /// An error in the script is among its `problems`, and is not raised.
    #[new]
    fn new(
        py: Python,
        script: PathBuf,
        frames: &Frames,
        assumptions: Vec<(String, String)>,
        as_at: Option<String>,
        strict: bool,
    ) -> PyResult<Review> {
        let options = options(&assumptions, as_at.as_deref()).strict(strict);
        let session = Session::new(frames.0.clone());
        let review = perform(py, || session.run(&script, &options))?;
        Ok(Review { session, review })
    }

    fn problems(&self) -> Vec<Problem> {
        problems(&self.review.problems())
    }

    fn exhibits(&self) -> Vec<Value> {
        self.review.exhibits().into_iter().map(Value).collect()
    }

    fn evaluate(&self, py: Python, expression: &str) -> PyResult<Value> {
        attempt(py, || self.review.evaluate(expression)).map(Value)
    }

    fn text(&self, py: Python) -> PyResult<String> {
        perform(py, || self.review.render(Format::TEXT))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        perform(py, || self.review.render(Format::JSON))
    }

    fn judgments_json(&self, py: Python, of: Option<&str>) -> PyResult<String> {
        attempt(py, || self.review.judgments(of, Format::JSON))
    }

    fn files_read(&self) -> Vec<PathBuf> {
        self.review.files_read()
    }

    fn hashes(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        attempt(py, || self.review.hashes())
    }

    fn write_report(&self, py: Python, output: PathBuf) -> PyResult<()> {
        // Ctrl-C can cut the working short, so the file is written only once that is over.
        let content = attempt(py, || cli::report::content(&self.review, &output))?;
        attempt(py, || {
            write_whole(&self.session, &output, &content, Existing::Replace)
        })
    }

    fn write_book(&self, py: Python, output: PathBuf) -> PyResult<()> {
        let book = attempt(py, || {
            cli::book::check_name(&self.session, &output)?;
            self.review.book()
        })?;
        attempt(py, || cli::book::write(&self.session, &output, &book))
    }
}
