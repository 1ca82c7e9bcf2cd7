//! Charts of development factors.

use super::chart::{Chart, Colour, HeatMap, Mark, Tile, Trace, evenly_spaced};
use super::development::{MAX_ORIGINS, latest_origins};
use crate::reserving::development::Column;
use crate::reserving::{Age, Period, median};
use crate::value::display::Style;
use crate::value::{Development, Figures, Unit};

/// A ratio this many spreads from its column's median has the strongest colour.
const STRONGEST_DEVIATION: f64 = 4.0;
/// Ratios that are equal as shown are not told apart.
const MIN_SPREAD: f64 = 5e-4;

pub fn charts(factors: &Development) -> Vec<Chart> {
    let mut charts = Vec::from_iter(heat_map(factors));
    if let Some(fitted) = &factors.fitted
        && factors.ldf.by_age().is_ok()
    {
        charts.push(tail_fit(&factors.ldf, fitted));
    } else if factors.developed.by_age().is_ok() {
        charts.push(share_developed(&factors.developed));
    }
    charts
}

fn tail_fit(selected: &Figures, fitted: &Figures) -> Chart {
    let ages = || fitted.data().places();
    let points =
        |factors: &Figures| Vec::from_iter(evenly_spaced(ages().map(|age| factors.get(age))));
    let title = "The tail's fit, at the later ages";
    let mut chart = Chart::new(title, "Age in months", ages(), Unit::Factor).with_traces([
        Trace::new("Selected", Mark::Dots, Colour::NAVY, points(selected)),
        Trace::new("Curve", Mark::Dashes, Colour::ORANGE, points(fitted)),
    ]);
    // The first factors are so much larger that they would flatten the rest.
    let first_shown = (selected.data().places().count() / 3) as f64;
    chart.ticks.retain(|tick| tick.x >= first_shown);
    for trace in &mut chart.traces {
        trace.points.retain(|point| point.x >= first_shown);
    }
    chart.with_reference(1.0)
}

fn share_developed(shares: &Figures) -> Chart {
    let ages = || shares.data().places();
    let points = evenly_spaced(ages().map(|age| shares.get(age)));
    Chart::new(
        "Share of ultimate reached",
        "Age in months",
        ages(),
        Unit::Ratio,
    )
    .with_traces([Trace::new("", Mark::Line, Colour::NAVY, points)])
    .with_reference(1.0)
}

fn heat_map(factors: &Development) -> Option<Chart> {
    let selection = factors.selection.as_ref()?;
    let ratios = selection.triangle.as_ref()?.link_ratios().ok()?;
    let mut origins = ratios.triangle().ok()?.origins().to_vec();
    origins.retain(|&origin| ratios.latest_age(origin).is_some());
    let origins = latest_origins(&origins);
    let columns = &selection.columns[..selection.columns.len().min(MAX_ORIGINS)];
    let mut tiles = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        tiles.extend(column_tiles(&ratios, origins, column, index).unwrap_or_default());
    }
    if tiles.is_empty() {
        return None;
    }
    Some(Chart {
        title: "Link ratios: warm is high, crossed is excluded".into(),
        heat_map: Some(HeatMap {
            rows: origins.iter().map(Period::to_string).collect(),
            columns: columns
                .iter()
                .map(|column| column.from.to_string())
                .collect(),
            tiles,
        }),
        ..Chart::default()
    })
}

/// `None` if the column has no ratios.
fn column_tiles(
    ratios: &Figures,
    origins: &[Period],
    column: &Column,
    column_index: usize,
) -> Option<Vec<Tile>> {
    let spread = Spread::of(ratios, origins, column.from)?;
    let tile = |(row, &origin): (usize, &Period)| {
        let ratio = ratios.get((origin, column.from))?;
        Some(Tile {
            row,
            column: column_index,
            deviation: spread.deviation(ratio),
            figure: Style::Decimals(3).write(Some(ratio)),
            excluded: column.excludes(origin),
        })
    };
    Some(origins.iter().enumerate().filter_map(tile).collect())
}

/// How a column's ratios lie round their median.
pub struct Spread {
    median: f64,
    /// The median distance, so that one outlier does not pale the others.
    width: f64,
}

impl Spread {
    pub fn of(ratios: &Figures, origins: &[Period], age: Age) -> Option<Spread> {
        let mut known: Vec<f64> = origins
            .iter()
            .filter_map(|&origin| ratios.get((origin, age)))
            .collect();
        let usual = median(&mut known)?;
        let mut distances: Vec<f64> = known.iter().map(|ratio| (ratio - usual).abs()).collect();
        Some(Spread {
            median: usual,
            width: median(&mut distances)?.max(MIN_SPREAD),
        })
    }

    /// From −1 for the lowest to 1 for the highest.
    pub fn deviation(&self, ratio: f64) -> f64 {
        ((ratio - self.median) / (STRONGEST_DEVIATION * self.width)).clamp(-1.0, 1.0)
    }
}
