//! Many segments in one table, a row each.

use super::working::total;
use super::{Detail, MOST_ROWS, is_single, single};
use crate::report::{Cell, Role, Row, Table};
use crate::reserving::Form;
use crate::value::display::Style;
use crate::value::{At, Data, Figures, Record, Segmented, Unit, Value, quotient_of, segment_name};

/// Up to this many segments are shown in full, one after another.
const MOST_IN_FULL: usize = 4;

/// One column of the summary, for one segment.
struct Measure {
    title: String,
    unit: Unit,
    value: Option<f64>,
    /// For a ratio, the columns that give it again for a total.
    quotient: Option<[usize; 2]>,
}

fn measure(title: &str, unit: Unit, value: Option<f64>) -> Measure {
    Measure { title: title.into(), unit, value, quotient: None }
}

fn measures(value: &Value) -> Vec<Measure> {
    match value {
        Value::Figures(figures) => figures_measures(figures),
        Value::Factors(factors) => {
            let youngest = factors.cdf.data().known().next().filter(|_| factors.cdf.by_age().is_ok());
            vec![
                measure("First factor", Unit::Factor, factors.ldf.data().known().next()),
                measure("Tail", Unit::Factor, factors.tail.get(At::Whole)),
                measure("First age to ultimate", Unit::Factor, youngest),
            ]
        }
        Value::Distribution(own) if own.places.axis().is_none() => {
            let kept = own.summary().into_iter().filter(|own| !["50%", "90%"].contains(&own.0));
            kept.map(|(name, own)| measure(&super::capital(name), own.unit(), own.get(At::Whole))).collect()
        }
        Value::Record(record) if record.columns.is_empty() && record.field("total").is_ok() => {
            record.field("total").map(measures).unwrap_or_default()
        }
        Value::Record(record) => {
            let sum = |column: &Figures| record.total_of(column).or_else(|| total(column, &record.columns));
            let kept: Vec<Figures> = record.columns.iter().filter(|column| sum(column).is_some()).cloned().collect();
            let totals = kept.iter().map(|column| Measure {
                quotient: quotient_of(column, &kept),
                ..measure(column.title(), column.unit(), sum(column).flatten())
            });
            let singles = record
                .present()
                .filter(|field| kept.is_empty() && is_single(field.1))
                .filter_map(|(name, value)| Some((name, value.figures().ok()?)));
            totals
                .chain(singles.map(|(name, figures)| {
                    measure(
                        if figures.title().is_empty() { name } else { figures.title() },
                        figures.unit(),
                        figures.get(At::Whole),
                    )
                }))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn figures_measures(figures: &Figures) -> Vec<Measure> {
    let (unit, data) = (figures.unit(), figures.data());
    let sum = || data.cells().map(|cell| cell.1).sum();
    match data {
        Data::Number(value) => vec![measure("Value", unit, *value)],
        _ if unit.unsummable().is_some() => vec![
            measure("Lowest", unit, data.known().reduce(f64::min)),
            measure("Highest", unit, data.known().reduce(f64::max)),
        ],
        Data::Triangle(triangle) if triangle.form() != Form::Incremental => {
            vec![measure("Latest", unit, triangle.last_cells().total())]
        }
        _ => vec![measure("Total", unit, sum())],
    }
}

/// `None` where the segments are better shown one by one.
pub fn summary(segmented: &Segmented, detail: Detail) -> Option<Table> {
    let heading = segmented.split.columns.join(" / ");
    let first = segmented.parts.first()?;
    if !is_single(first) && (detail == Detail::Full || segmented.parts.len() <= MOST_IN_FULL) {
        return None;
    }
    let mut rows: Vec<(String, Vec<Measure>)> =
        segmented.iter().map(|(key, part)| (segment_name(key), measures(part))).collect();
    let columns = measures(first);
    if columns.is_empty() {
        let rows = segmented.iter().map(|(key, part)| Row::new(Role::Body, segment_name(key), [single(part)]));
        return Some(super::shortened(Table { rows: rows.collect(), ..Table::headed(&heading, ["Value"]) }, detail));
    }
    // An override can give one segment a working of its own, so columns are matched by title.
    let figure = |row: &[Measure], index: usize| {
        let same = |measure: &&Measure| measure.title == columns[index].title;
        row.iter().filter(same).nth(columns[..index].iter().filter(same).count()).and_then(|measure| measure.value)
    };
    let styles: Vec<Style> = (0..columns.len())
        .map(|index| Style::fitting(columns[index].unit, rows.iter().filter_map(|row| figure(&row.1, index))))
        .collect();
    let adds_up = |index: usize| matches!(columns[index].unit, Unit::Amount | Unit::Product);
    let summed = |role, label: String, rows: &[(String, Vec<Measure>)]| {
        let sum = |index: usize| rows.iter().map(|row| figure(&row.1, index)).sum::<Option<f64>>();
        let cell = |(index, column): (usize, &Measure)| match column.quotient {
            Some([above, below]) => {
                Cell::figure(sum(above).zip(sum(below)).map(|(above, below)| above / below), styles[index])
            }
            None if adds_up(index) => Cell::figure(sum(index), styles[index]),
            None => Cell::Blank,
        };
        Row::new(role, label, columns.iter().enumerate().map(cell))
    };

    let mut table = Table::headed(&heading, columns.iter().map(|column| &column.title));
    let size = columns
        .iter()
        .position(|column| column.title == "Reserve")
        .or((0..columns.len()).rfind(|&index| adds_up(index)));
    let total = size.map(|_| summed(Role::Result, "Total".into(), &rows));
    let mut others = None;
    if detail == Detail::Summary && rows.len() > MOST_ROWS {
        if let Some(size) = size {
            // A missing figure comes first, so that the reader sees why the total is missing.
            let weight = |row: &(String, Vec<Measure>)| figure(&row.1, size).map_or(f64::INFINITY, f64::abs);
            rows.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        }
        let rest = rows.split_off(MOST_ROWS - 5);
        others = Some(summed(Role::Body, format!("{} others", rest.len()), &rest));
        table.notes.push(format!(
            "These are the {} segments. `--format csv` gives them all.",
            if size.is_some() { "largest" } else { "first" }
        ));
    }
    table.rows.extend(rows.iter().map(|(name, row)| {
        Row::new(Role::Body, name, (0..columns.len()).map(|index| Cell::figure(figure(row, index), styles[index])))
    }));
    table.rows.extend(others.into_iter().chain(total));
    if let (false, Some(key)) = (is_single(first), segmented.split.keys.first()) {
        table.notes.push(format!("To see one segment in full, add its name, as in `[\"{}\"]`.", key.join("\", \"")));
    }
    table
        .notes
        .extend(Record::shared_notes(segmented.parts.iter().filter_map(Value::record)).into_iter().map(String::from));
    Some(table)
}
