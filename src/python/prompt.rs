//! A session that takes a notebook's cells one at a time.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::frames::Frames;
use super::problems::{Problem, problems, raised};
use super::value::Value;
use super::work::{attempt, perform};
use crate::cli::save::Saved;
use crate::cli::write::Existing;
use crate::embed::{Format, Session, prompt, with_large_stack};

#[pyclass(module = "runoff._native")]
pub struct Prompt {
    session: Session,
    prompt: prompt::Prompt,
    saved: Saved,
}

#[derive(IntoPyObject)]
struct Response {
    exhibits: Vec<Value>,
    problems: Vec<Problem>,
    confirmation: Option<String>,
    kept: bool,
}

impl From<prompt::Response> for Response {
    fn from(response: prompt::Response) -> Response {
        Response {
            exhibits: response.exhibits.into_iter().map(Value).collect(),
            problems: problems(&[response.problems, response.notes].concat()),
            confirmation: response.confirmation,
            kept: response.kept,
        }
    }
}

#[pymethods]
impl Prompt {
    #[new]
    fn new(frames: &Frames) -> Prompt {
        let session = Session::new(frames.0.clone());
        Prompt {
            prompt: prompt::Prompt::new(&session),
            session,
            saved: Saved::default(),
        }
    }

    fn enter(&mut self, py: Python, text: &str) -> PyResult<Response> {
        perform(py, || self.prompt.enter_alone(text).into())
    }

    fn load(&mut self, py: Python, script: PathBuf) -> PyResult<Response> {
        perform(py, || self.prompt.load(&script).into())
    }

    fn evaluate(&self, py: Python, expression: &str) -> PyResult<Value> {
        attempt(py, || self.prompt.evaluate(expression)).map(Value)
    }

    fn undo(&mut self, py: Python) -> PyResult<String> {
        attempt(py, || self.prompt.undo())
    }

    fn names(&self) -> Vec<(String, String)> {
        self.prompt.names()
    }

    fn help(&self, name: &str) -> PyResult<Vec<String>> {
        let topics = self.prompt.help(name).map_err(raised)?;
        Ok(topics.iter().map(|it| it.text(Format::TEXT)).collect())
    }

    /// Gives notes on the script.
    fn save(&mut self, py: Python, path: PathBuf, replace: bool) -> PyResult<Vec<String>> {
        let existing = if replace {
            Existing::Replace
        } else {
            Existing::Keep
        };
        let (session, prompt) = (&self.session, &mut self.prompt);
        attempt(py, || self.saved.save(session, prompt, &path, existing))
    }
}

/// A figure holds those that it came from, so freeing it recurs as deep as the session is long.
impl Drop for Prompt {
    fn drop(&mut self) {
        with_large_stack(|| self.prompt = prompt::Prompt::new(&self.session));
    }
}
