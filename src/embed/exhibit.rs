//! One value, and the ways of writing it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::finished::Finished;
use super::format::{Format, Kind, json_text};
use super::problems::{Diagnostic, Error, Result};
use super::stack::with_large_stack;
use crate::audit::explain::{DEEPEST, explain};
use crate::diagnostic::{Code, Problem, Sources};
use crate::eval::Shown;
use crate::report::charts::{charts, terminal};
use crate::report::export::{self, FileKind};
use crate::report::flat::flatten;
use crate::report::formats::json;
use crate::report::omissions::with_omissions;
use crate::report::{audit, exhibits};
use crate::value::Shape;

/// A value that a script showed, or that an expression gave.
#[derive(Clone)]
pub struct Exhibit {
    finished: Arc<Finished>,
    /// Its position among the values that the run showed.
    position: usize,
    /// Whether it is an expression on its own, whose title would only repeat the question.
    is_bare: bool,
}

impl Exhibit {
    /// The title given with `as`, or else the expression.
    pub fn title(&self) -> &str {
        self.shown().heading()
    }

    /// The value laid out as tables. As JSON it is the bare value, as `runoff eval` gives it.
    pub fn render(&self, format: Format) -> String {
        let shown = self.shown();
        let laid_out = || {
            let mut exhibit = exhibits::exhibit(shown, self.sources(), format.detail());
            if self.is_bare && format.kind() != Kind::Markdown {
                exhibit.title.clear();
            }
            [exhibit]
        };
        with_large_stack(|| format.write(|| json::answer(shown), laid_out))
    }

    /// Traces the value to its formulas, script lines and data cells, as `runoff explain` does.
    ///
    /// `depth` is the number of levels to show, and `usize::MAX` shows all. If it is `None`, one
    /// figure gets three levels, and anything larger gets one. A tree is not a table, so every
    /// format but JSON gives text.
    pub fn explain(&self, depth: Option<usize>, format: Format) -> Result<String, Error> {
        let Shown {
            value,
            span,
            left_out,
            ..
        } = self.shown();
        let session = &self.finished.session;
        let sources = &session.sources;
        let is_one_figure = value.kind().shape == Shape::Number && value.segmented().is_none();
        let depth = depth.unwrap_or(if is_one_figure { 3 } else { 1 });
        with_large_stack(|| {
            let mut explanation =
                explain(value, depth).map_err(|problem| Error::of(problem.at(*span), sources))?;
            explanation.grounds.add_assumptions(session);
            if format.kind() == Kind::Json {
                let tree = audit::explain::json(&explanation, sources);
                return Ok(json_text(&with_omissions(tree, left_out)));
            }
            let page = format.page();
            let tree = audit::explain::text(&explanation, sources, page, depth >= DEEPEST);
            Ok(tree + &self.omissions_text(format))
        })
    }

    /// The problems of the run that gave it. For an expression, these are its own warnings.
    pub fn problems(&self) -> Vec<Diagnostic> {
        self.finished.problems()
    }

    /// The bytes of a file with one row for each label. Such a file has no place to say that it
    /// lacks segments, so it is refused unless `allows_part`.
    pub(crate) fn export(&self, kind: FileKind, allows_part: bool) -> Result<Vec<u8>> {
        let Shown {
            value,
            span,
            left_out,
            ..
        } = self.shown();
        let written = if left_out.is_empty() || allows_part {
            flatten(value).and_then(|flat| export::write(&flat, kind))
        } else {
            let message = "`where_possible` left segments out, and the file would not say so";
            let help = "`runoff eval` lists them. To write the others, add `--partial`.";
            Err(Problem::error(Code::CannotWrite, message).help(help))
        };
        written.map_err(|problem| Error::of(problem.at(*span), self.sources()))
    }

    /// Its charts, drawn in characters.
    pub(crate) fn plot(&self, format: Format) -> Result<String> {
        let Shown {
            value, expression, ..
        } = self.shown();
        let draw = |chart| terminal::plot(chart, format.page());
        let charts = charts(value);
        let drawn: Vec<String> = charts.iter().filter_map(draw).collect();
        if drawn.is_empty() {
            let message = format!("there is no chart of `{expression}`");
            let help = match value.segmented() {
                Some(_) => "Name one segment, or use `combine`.",
                None => "Plot a triangle, a series, factors, an estimate or a distribution.",
            };
            return Err(Error::unplaced(
                Problem::error(Code::NoResult, message).help(help),
            ));
        }
        Ok(drawn.join("\n") + "\n" + &self.omissions_text(format))
    }

    /// One for each value that a run showed.
    pub(super) fn all(finished: &Arc<Finished>, is_bare: impl Fn(&Shown) -> bool) -> Vec<Exhibit> {
        let exhibit = |(position, shown)| Exhibit {
            finished: finished.clone(),
            position,
            is_bare: is_bare(shown),
        };
        finished.run.shown.iter().enumerate().map(exhibit).collect()
    }

    /// The value of an expression, or else the reasons why it has none.
    pub(super) fn of_expression(finished: Finished) -> Result<Exhibit> {
        let finished = Arc::new(finished);
        let value = Exhibit::all(&finished, |_| true).pop();
        value.ok_or_else(|| finished.to_error())
    }

    /// What follows a tree or a chart of a value that lacks segments. Empty for any other.
    fn omissions_text(&self, format: Format) -> String {
        let left_out = &self.shown().left_out;
        if left_out.is_empty() {
            return String::new();
        }
        let list =
            crate::report::Exhibit::default().leaving_out(left_out, format.detail().most_rows());
        format!("\n{}", format.page().exhibit(&list))
    }

    pub(super) fn sources(&self) -> &Sources {
        &self.finished.session.sources
    }

    pub(super) fn shown(&self) -> &Shown {
        &self.finished.run.shown[self.position]
    }
}

impl fmt::Debug for Exhibit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Exhibit").field(&self.title()).finish()
    }
}

/// The kind of flat file that a name asks for.
pub(crate) fn export_kind(file: &Path) -> Result<FileKind> {
    let extension = file.extension().and_then(|extension| extension.to_str());
    extension.and_then(FileKind::with_extension).ok_or_else(|| {
        let name = file.display();
        let message = format!("{name} is not a kind of file that can be exported");
        Error::bad_command(message).help("End the name with .csv, .parquet or .xlsx.")
    })
}
