//! One value, in each form that Python asks for.

use chrono::NaiveDate;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::problems::{Problem, problems, raised};
use super::work::{attempt, perform};
use crate::embed::{Exhibit, FlatCell, Format};

#[pyclass(frozen, module = "runoff._native")]
pub struct Value(pub Exhibit);

#[derive(IntoPyObject)]
struct Triangle {
    key: Vec<String>,
    is_incremental: bool,
    origin_months: i32,
    year_end: i32,
    cells: Vec<(NaiveDate, i32, Option<f64>)>,
}

#[pymethods]
impl Value {
    fn title(&self) -> &str {
        self.0.title()
    }

    fn problems(&self) -> Vec<Problem> {
        problems(&self.0.problems())
    }

    fn left_out(&self) -> Vec<(Vec<String>, String)> {
        self.0.left_out()
    }

    fn text(&self, py: Python) -> PyResult<String> {
        perform(py, || self.0.render(Format::TEXT))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        perform(py, || self.0.render(Format::JSON))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        perform(py, || self.0.html_fragment())
    }

    fn explain(&self, py: Python, depth: Option<usize>) -> PyResult<String> {
        attempt(py, || self.0.explain(depth, Format::TEXT))
    }

    fn columns(&self, py: Python) -> PyResult<Vec<(String, Vec<Py<PyAny>>)>> {
        let mut columns = Vec::new();
        for (heading, cells) in attempt(py, || self.0.flat())? {
            let cells: PyResult<_> = cells.iter().map(|cell| object(py, cell)).collect();
            columns.push((heading, cells?));
        }
        Ok(columns)
    }

    /// The segment columns, and each segment.
    fn triangles(&self) -> PyResult<(Vec<String>, Vec<Triangle>)> {
        let dated = self.0.dated_triangles().map_err(raised)?;
        let segments = dated.segments.into_iter().map(|segment| Triangle {
            key: segment.key,
            is_incremental: segment.is_incremental,
            origin_months: segment.origin_months,
            year_end: segment.year_end,
            cells: segment.cells,
        });
        Ok((dated.segment_columns, segments.collect()))
    }
}

fn object(py: Python, cell: &FlatCell) -> PyResult<Py<PyAny>> {
    match cell {
        FlatCell::Missing => Ok(py.None()),
        FlatCell::Text(text) => (&**text).into_py_any(py),
        FlatCell::Whole(whole) => whole.into_py_any(py),
        FlatCell::Number(number) => number.into_py_any(py),
        FlatCell::Truth(truth) => truth.into_py_any(py),
        FlatCell::Date(date) => date.into_py_any(py),
    }
}
