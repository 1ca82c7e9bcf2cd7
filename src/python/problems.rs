//! Problems as Python sees them.

use pyo3::prelude::*;

use crate::embed::{Diagnostic, Error, Severity};

pyo3::import_exception!(runoff._problems, RunoffError);

/// It becomes a `runoff.Problem`.
pub struct Problem(Diagnostic);

pub fn problems(all: &[Diagnostic]) -> Vec<Problem> {
    all.iter().cloned().map(Problem).collect()
}

impl<'py> IntoPyObject<'py> for Problem {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let Problem(problem) = self;
        let severity = match problem.severity() {
            Severity::Error => "error",
            Severity::Failure => "failure",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        py.import("runoff._problems")?.getattr("Problem")?.call1((
            severity,
            problem.code(),
            problem.message(),
            problem.help(),
            problem.file(),
            problem.line(),
            problem.render(false),
        ))
    }
}

/// The exception to raise. This is no `From`, which would make PyO3 part of the public API.
pub fn raised(error: Error) -> PyErr {
    RunoffError::new_err((problems(error.problems()),))
}
