//! The list of classes, with those that need attention first.

use serde::Serialize;

use crate::diagnostic::{Problem, Severity};
use crate::edit::{Subject, classes};
use crate::eval::{Run, Script, Session};
use crate::library::flows::tracking::TRACKED;
use crate::report::wording::signed;
use crate::reserving::development::links;
use crate::syntax::ast::StatementKind;
use crate::value::display::Style;
use crate::value::{At, Development, SegmentKey, Shape, Split, Unit, Value, segment_name};

#[derive(Serialize)]
pub struct ClassList {
    /// What the misses are measured against.
    pub expected: &'static str,
    pub classes: Vec<Class>,
}

#[derive(Serialize)]
pub struct Class {
    pub name: String,
    pub warnings: usize,
    /// Actual less expected.
    pub miss: Option<String>,
    #[serde(skip)]
    pub key: SegmentKey,
}

/// Whether a warning or a failed check is about this class.
pub fn concerns(problem: &Problem, class: &SegmentKey) -> bool {
    let is_class =
        |key: &SegmentKey| Split::fits(class, &Vec::from_iter(key.iter().map(|name| &**name)));
    problem.severity != Severity::Note && problem.segments.iter().any(is_class)
}

pub fn class_list(script: &Script, session: &Session, run: &Run) -> ClassList {
    let named = session.scope.values().map(|(_, value)| value);
    let mut values = run.shown.iter().map(|shown| &shown.value).chain(named);
    let tracked = values
        .find(|value| value.segmented().is_some() && value.kind().shape == Shape::Record(&TRACKED));
    let measured = |key: SegmentKey| {
        let miss = match tracked {
            Some(tracked) => tracked_miss(tracked, &key),
            None => largest_miss(script, session, &key),
        };
        let warnings = run
            .problems
            .iter()
            .filter(|problem| concerns(problem, &key));
        (warnings.count(), miss, key)
    };
    let mut all: Vec<_> = classes(script, session).into_iter().map(measured).collect();
    let size = |miss: Option<f64>| miss.map_or(0.0, f64::abs);
    all.sort_by(|one, other| {
        other
            .0
            .cmp(&one.0)
            .then(size(other.1).total_cmp(&size(one.1)))
    });

    let style = Style::fitting(Unit::Amount, all.iter().filter_map(|class| class.1));
    let class = |(warnings, miss, key): (usize, Option<f64>, SegmentKey)| Class {
        name: segment_name(&key),
        warnings,
        miss: miss.map(|miss| signed(miss, style)),
        key,
    };
    ClassList {
        expected: match tracked {
            Some(_) => "Actual less expected",
            None => "Latest diagonal less what the factors expect",
        },
        classes: all.into_iter().map(class).collect(),
    }
}

fn tracked_miss(tracked: &Value, class: &SegmentKey) -> Option<f64> {
    let (_, part) = tracked.segmented()?.iter().find(|(key, _)| *key == class)?;
    part.record()?
        .figures("difference")
        .ok()?
        .total("")
        .get(At::Whole)
}

/// Among all the class's factors.
fn largest_miss(script: &Script, session: &Session, class: &SegmentKey) -> Option<f64> {
    let is_factors = |kind: &StatementKind| matches!(kind, StatementKind::Factors { .. });
    let statements = script.statements.iter().filter(|it| is_factors(&it.kind));
    let subjects =
        statements.filter_map(|statement| Subject::of(statement, script, session, class));
    let own = subjects.filter(|subject| !subject.segment.is_empty());
    let misses = own.filter_map(|subject| latest_miss(subject.value.factors().ok()?));
    misses.max_by(|one, other| one.abs().total_cmp(&other.abs()))
}

/// Over the last whole step of each origin.
fn latest_miss(factors: &Development) -> Option<f64> {
    let selection = factors.selection.as_ref()?;
    let triangle = selection.triangle.as_ref()?.triangle().ok()?;
    let mut misses = Vec::new();
    for column in &selection.columns {
        if let Some(link) = links(triangle, column.from, column.to).last()
            && let Some(factor) = factors.ldf.get((link.origin, column.from))
        {
            misses.push((
                triangle.valuation_of(link.origin, column.to),
                link.to - link.from * factor,
            ));
        }
    }
    let latest = misses.iter().map(|(month, _)| *month).max()?;
    Some(
        misses
            .iter()
            .filter(|(month, _)| *month == latest)
            .map(|(_, miss)| miss)
            .sum(),
    )
}
