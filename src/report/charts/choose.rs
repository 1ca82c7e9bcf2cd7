//! The charts that an actuary looks for beside each kind of value.

use std::collections::BTreeSet;

use super::chart::{Chart, Colour, Mark, Trace, evenly_spaced};
use super::{bridge, development, factors};
use crate::library::change::analysis::CHANGE_TYPE;
use crate::library::methods::compare::COMPARISON;
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::library::ranges::residuals::RESIDUALS_TYPE;
use crate::report::capitalise;
use crate::reserving::flows::by_calendar::by_calendar;
use crate::reserving::ranges::calibration::Calibration;
use crate::reserving::{Age, Form, Period, Triangle};
use crate::value::display::Style;
use crate::value::{At, Axis, Data, Distribution, Figures, Record, Shape, Unit, Value};

/// A longer column of a table has no chart.
const MAX_ROWS: usize = 200;
const MOST_DOTS: usize = 1000;
const HISTOGRAM_BANDS: usize = 40;

pub fn charts(value: &Value) -> Vec<Chart> {
    let mut charts = match value {
        _ if value.kind().shape == Shape::Record(&CHANGE_TYPE) => {
            let parts = value.parts().into_iter();
            let changes: Vec<_> = parts.filter_map(|(_, part)| part.record()).collect();
            Vec::from_iter(bridge::of_changes(&changes))
        }
        Value::Figures(figures) => Vec::from_iter(of_figures(figures)),
        Value::Factors(development) => factors::charts(development),
        Value::Record(record) if *record.of == RESIDUALS_TYPE => of_residuals(record),
        Value::Record(record) if let Ok(calibration) = record.model() => {
            vec![percentiles_against_even(calibration)]
        }
        Value::Record(table) if table.is_tabulation() => Vec::new(),
        Value::Record(record) => of_record(record),
        Value::Distribution(distribution) => {
            Vec::from_iter(histogram("Distribution", distribution))
        }
        _ => Vec::new(),
    };
    charts.retain(|chart| chart.heat_map.is_some() || chart.points().count() > 1);
    charts
}

fn of_figures(figures: &Figures) -> Option<Chart> {
    let is_cash_flows = figures.nature().flows_from().is_some();
    match figures.data() {
        _ if figures.unit() == Unit::Truth => None,
        Data::Triangle(triangle) if is_cash_flows && triangle.form() == Form::Incremental => {
            of_figures(&by_calendar(figures).ok()?)
        }
        Data::Triangle(_) => development::by_origin(figures, None),
        _ if is_cash_flows => series("Cash flows", [figures], Mark::Bars),
        _ if figures.unit().unsummable().is_some() => {
            series(figures.title(), [figures], Mark::Line)
        }
        _ => series(figures.title(), [figures], Mark::Bars),
    }
}

pub fn side_by_side(ultimates: &[Figures]) -> Option<Chart> {
    series("Methods compared", ultimates, Mark::Line)
}

/// Series that share their labels.
fn series<'a>(
    title: &str,
    columns: impl IntoIterator<Item = &'a Figures>,
    mark: Mark,
) -> Option<Chart> {
    let columns: Vec<&Figures> = columns.into_iter().collect();
    let first = columns.first()?;
    let axis = first.data().axis()?;
    let labels = || first.data().places();
    if axis == Axis::Row && labels().count() > MAX_ROWS {
        return None;
    }
    let title = match title {
        "" => format!("By {}", axis.name()),
        _ => title.into(),
    };
    let traces = columns.iter().enumerate().map(|(index, column)| {
        let name = if columns.len() > 1 {
            column.title()
        } else {
            ""
        };
        let values = labels().map(|at| column.get(at));
        Trace::new(name, mark, Colour::Palette(index), evenly_spaced(values))
    });
    let chart = Chart::new(title, &capitalise(axis.name()), labels(), first.unit());
    Some(chart.with_traces(traces))
}

fn of_record(record: &Record) -> Vec<Chart> {
    let is_reserves = *record.of == RESERVES_TYPE;
    let mut charts = Vec::new();
    if is_reserves {
        charts.extend(parts_of_ultimates(record));
    }
    if compares_methods(record) {
        charts.extend(side_by_side(&record.columns));
    } else if let Some(claims) = &record.triangle
        && record.figures("ultimate").is_ok()
    {
        charts.extend(development::by_origin(claims, Some(record)));
    }
    if is_reserves && let Ok(ratios) = record.figures("loss_ratio") {
        charts.extend(series("Loss ratios", [ratios], Mark::Line));
    }
    if let Ok(adequacy) = record.figures("by_diagonal") {
        let title = "Case adequacy by diagonal, against earlier ones";
        let chart = series(title, [adequacy], Mark::Line);
        charts.extend(chart.map(|chart| chart.with_reference(1.0)));
    }
    if let Some(first) = record.columns.first()
        && first.data().axis() == Some(Axis::Calendar)
        && first.unit() == Unit::Ratio
    {
        let chart = series("By diagonal", &record.columns, Mark::Line);
        charts.extend(chart.map(|chart| chart.with_reference(0.0)));
    }
    for (caption, annex) in &record.annexes {
        charts.extend(of_annex(caption, annex));
    }
    if !record.columns.is_empty()
        && let Ok(Value::Distribution(total)) = record.field("total")
    {
        charts.extend(histogram("Distribution", total));
    }
    charts
}

/// A selection's columns are the estimates that it chose among.
fn compares_methods(record: &Record) -> bool {
    let ends_with_selection = record
        .columns
        .last()
        .is_some_and(|last| last.title() == "Selected");
    *record.of == COMPARISON || record.of.is_estimate && ends_with_selection
}

fn of_annex(caption: &str, annex: &Value) -> Option<Chart> {
    match annex {
        Value::Record(table) if caption == "Loss ratios" => {
            series(caption, &table.columns, Mark::Line)
        }
        Value::Figures(figures) if figures.data().axis() == Some(Axis::Calendar) => {
            series(caption, [figures], Mark::Line)
        }
        Value::Distribution(distribution) => histogram(caption, distribution),
        _ => None,
    }
}

fn parts_of_ultimates(reserves: &Record) -> Option<Chart> {
    let names: &[&str] = if reserves.figures("ibnr").is_ok() {
        &["paid", "case", "ibnr"]
    } else {
        &["paid", "reserve"]
    };
    let parts = names.iter().filter_map(|name| reserves.figures(name).ok());
    series("What the ultimates are made of", parts, Mark::Bars).map(stacked)
}

/// Sets each trace's bars on those before it. Negative ones hang below zero.
fn stacked(mut chart: Chart) -> Chart {
    let mut tops = vec![0.0; chart.ticks.len()];
    let mut bottoms = tops.clone();
    for point in chart.traces.iter_mut().flat_map(|trace| &mut trace.points) {
        let ends = if point.y < 0.0 {
            &mut bottoms
        } else {
            &mut tops
        };
        let end = &mut ends[point.x as usize];
        point.base = Some(*end);
        *end += point.y;
        point.y = *end;
    }
    chart
}

fn of_residuals(record: &Record) -> Vec<Chart> {
    let Ok(Ok(residuals)) = record.figures("cells").map(Figures::triangle) else {
        return Vec::new();
    };
    // A link ratio belongs to the diagonal on which it ends.
    let diagonal = |origin, age| At::Period(residuals.calendar_of(origin, age).plus(1));
    vec![
        residuals_by("origin", residuals, |origin, _| At::Period(origin)),
        residuals_by("age", residuals, |_, age| At::Age(age)),
        residuals_by("diagonal", residuals, diagonal),
    ]
}

fn residuals_by(axis: &str, residuals: &Triangle, label_of: impl Fn(Period, Age) -> At) -> Chart {
    let distinct: BTreeSet<At> = residuals
        .cells()
        .map(|(origin, age, _)| label_of(origin, age))
        .collect();
    let labels = Vec::from_iter(distinct);
    let points = residuals.cells().map(|(origin, age, residual)| {
        let label = label_of(origin, age);
        let position = labels.partition_point(|other| *other < label);
        (position as f64, residual)
    });
    let title = format!("Residuals by {axis}");
    Chart::new(title, &capitalise(axis), &labels, Unit::Plain)
        .with_traces([Trace::new("", Mark::Dots, Colour::NAVY, points)])
        .with_reference(0.0)
}

/// The p-p chart. If the ranges are right, its dots follow the diagonal.
fn percentiles_against_even(Calibration { levels, .. }: &Calibration) -> Chart {
    const TICKS: u32 = 10;
    let labels = (0..=TICKS).map(|tick| format!("{}%", 100 * tick / TICKS));
    let width = f64::from(TICKS);
    let evenly = |rank: usize| (rank + 1) as f64 / (levels.len() + 1) as f64;
    let stride = levels.len().div_ceil(MOST_DOTS).max(1);
    let ranked = levels.iter().enumerate().step_by(stride);
    let dots = ranked.map(|(rank, &level)| (width * evenly(rank), Some(level)));
    let diagonal = [(0.0, Some(0.0)), (width, Some(1.0))];
    let title = "Percentiles of the outcomes (p-p chart)";
    Chart::new(title, "Expected percentile", labels, Unit::Ratio).with_traces([
        Trace::new("Even spread", Mark::Dashes, Colour::ORANGE, diagonal),
        Trace::new("Outcomes", Mark::Dots, Colour::NAVY, dots),
    ])
}

fn histogram(title: &str, distribution: &Distribution) -> Option<Chart> {
    let bands = distribution
        .loss_distribution()
        .ok()?
        .histogram(HISTOGRAM_BANDS);
    let (starts, chances): (Vec<f64>, Vec<f64>) = bands.into_iter().unzip();
    let style = Style::fitting(Unit::Amount, starts.iter().copied());
    let labels = starts.iter().map(|&start| style.write(Some(start)));
    let mut chart = Chart::new(title, "Amount", labels, Unit::Ratio);
    // A band's label stands at its left edge.
    for tick in &mut chart.ticks {
        tick.x -= 0.5;
    }
    let points = evenly_spaced(chances.into_iter().map(Some));
    Some(chart.with_traces([Trace::new("", Mark::Bars, Colour::NAVY, points)]))
}
