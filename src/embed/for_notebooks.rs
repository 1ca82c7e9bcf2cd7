//! Results in the forms that a notebook and its libraries take.

use chrono::NaiveDate;

use super::exhibit::Exhibit;
use super::problems::{Error, Result};
use super::review::Review;
use super::stack::with_large_stack;
use crate::diagnostic::{Code, Problem};
use crate::report::charts::charts;
use crate::report::exhibits::{self, Detail};
use crate::report::flat::{Flat, flatten};
use crate::report::html;
use crate::reserving::{Age, Form};

/// Each segment of a triangle, with real dates for its origins.
pub struct DatedTriangles {
    pub segment_columns: Vec<String>,
    pub segments: Vec<DatedTriangle>,
}

pub struct DatedTriangle {
    pub key: Vec<String>,
    pub is_incremental: bool,
    /// The length of an origin period.
    pub origin_months: i32,
    /// The month in which the year ends.
    pub year_end: i32,
    /// The last day of its origin's first month, its age, and its figure unless it is a hole.
    pub cells: Vec<(NaiveDate, i32, Option<f64>)>,
}

impl Review {
    /// The SHA-256 of each file, by its path from the script's folder.
    pub(crate) fn hashes(&self) -> Result<Vec<(String, String)>> {
        let hashes = self.job.hashes().map_err(Error::unplaced)?;
        Ok(hashes.into_iter().collect())
    }
}

impl Exhibit {
    /// The columns that `runoff export` writes.
    pub(crate) fn flat(&self) -> Result<Flat> {
        flatten(&self.shown().value).map_err(|problem| self.error(problem))
    }

    /// The key of each segment that `where_possible` left out, and the reason.
    pub(crate) fn left_out(&self) -> Vec<(Vec<String>, String)> {
        let omissions = self.shown().left_out.iter();
        omissions
            .map(|omission| (texts(&omission.segment), omission.reason.to_string()))
            .collect()
    }

    /// Its tables and charts as part of a page, with no styles.
    pub(crate) fn html_fragment(&self) -> String {
        let (shown, sources) = (self.shown(), self.sources());
        with_large_stack(|| {
            let exhibit = exhibits::exhibit(shown, sources, Detail::Summary);
            html::fragment(&exhibit, &charts(&shown.value), sources)
        })
    }

    pub(crate) fn dated_triangles(&self) -> Result<DatedTriangles> {
        let value = &self.shown().value;
        let mut segments = Vec::new();
        for (key, part) in value.parts() {
            let figures = part.figures().ok();
            let Some(triangle) = figures.and_then(|figures| figures.triangle().ok()) else {
                let message = format!("this is {}, and not a triangle", value.kind());
                let help = "Give a triangle, such as `paid` or `estimate.completed`.";
                return Err(self.error(Problem::error(Code::WrongKind, message).help(help)));
            };
            let year_end = triangle.year_end();
            let dated = |(origin, age, figure): (_, Age, _)| {
                let start = year_end.first_month(origin).last_day();
                (start, age.months(), figure)
            };
            segments.push(DatedTriangle {
                key: key.map(|key| texts(key)).unwrap_or_default(),
                is_incremental: triangle.form() == Form::Incremental,
                origin_months: triangle.grain().months(),
                year_end: year_end.month(),
                cells: triangle.cells().map(dated).collect(),
            });
        }
        let segment_columns = value.segmented().map(|whole| texts(&whole.split.columns));
        Ok(DatedTriangles {
            segment_columns: segment_columns.unwrap_or_default(),
            segments,
        })
    }

    fn error(&self, problem: Problem) -> Error {
        Error::of(problem.at(self.shown().span), self.sources())
    }
}

fn texts(names: &[impl ToString]) -> Vec<String> {
    names.iter().map(ToString::to_string).collect()
}
