//! Moves a pandas index to the left of its figures, as in a CSV file, or drops one that only numbers
//! the rows.

use super::layout::{is_age, is_calendar};
use super::pages::{Page, Sheet};
use crate::data::cell::YEARS;
use crate::data::document::IndexLevel;
use crate::data::header;
use crate::data::request::{ColumnName, Request, Target};
use crate::data::row::{Line, Stored};

/// How pandas starts the heading of an index that has no name.
const UNNAMED: &str = "__index_level_";

/// What becomes of a page's index.
#[derive(Default)]
struct Arrangement {
    first: Vec<IndexLevel>,
    dropped: Vec<usize>,
}

/// `None` if no column needs to move.
pub fn index_first(sheet: &Sheet, request: &Request) -> Option<Sheet> {
    let origin = request.date_columns("origin").ok()?.0;
    let arrange = |page| arrangement(page, request.target, origin.as_ref()).unwrap_or_default();
    let arrangements: Vec<Arrangement> = sheet.pages.iter().map(arrange).collect();
    if arrangements
        .iter()
        .all(|it| it.first.is_empty() && it.dropped.is_empty())
    {
        return None;
    }
    let moved = |(page, arrangement): (&Page, &Arrangement)| Page {
        document: page.document.clone(),
        lines: page
            .lines
            .iter()
            .map(|line| arranged(line, arrangement))
            .collect(),
    };
    Some(Sheet {
        name: sheet.name.clone(),
        pages: sheet.pages.iter().zip(&arrangements).map(moved).collect(),
        spans: None,
    })
}

/// An index that may just number the rows is used only if no other column labels them.
fn arrangement(page: &Page, target: Target, origin: Option<&ColumnName>) -> Option<Arrangement> {
    // Only Parquet and data frames have a row 0, which holds the column names.
    let names = page.lines.first().filter(|line| line.number == 0)?;
    let mut levels = page.document.index.clone();
    let own_columns = (0..names.cells.len()).filter(|&column| !has_column(&levels, column));
    let (is_triangle, lacks_labels) = match target {
        Target::Triangle(..) => (true, is_age(names.field(0)) || is_calendar(names.field(0))),
        Target::Table => (false, false),
        _ => (false, own_columns.count() == 1),
    };
    let origin = origin.and_then(|name| header::column(names, name, &page.document).ok());
    if let Some(column) = origin.filter(|&column| lacks_labels && !has_column(&levels, column)) {
        levels.retain(|level| matches!(level, IndexLevel::Column(_)));
        levels.push(IndexLevel::Column(column));
    }
    let mut arrangement = Arrangement::default();
    for level in levels {
        let is_label = match &level {
            IndexLevel::Column(column) => lacks_labels || !is_unnamed(names, *column),
            IndexLevel::Range { name, start, .. } if is_triangle => {
                lacks_labels && (!name.is_empty() || YEARS.contains(&(*start as i32)))
            }
            IndexLevel::Range { name, start, .. } => {
                !name.is_empty() || lacks_labels && *start != 0.0
            }
        };
        match level {
            _ if is_label => arrangement.first.push(level),
            IndexLevel::Column(column) if numbers_rows(page, column) => {
                arrangement.dropped.push(column)
            }
            _ => {}
        }
    }
    Some(arrangement)
}

/// As sorting or filtering a frame leaves behind: whole numbers that are not all years.
fn numbers_rows(page: &Page, column: usize) -> bool {
    let cells = page
        .lines
        .iter()
        .skip(1)
        .map(|line| line.field(column).to_string());
    let numbers: Option<Vec<i32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| numbers.iter().any(|number| !YEARS.contains(number)))
}

fn has_column(levels: &[IndexLevel], column: usize) -> bool {
    let is_it = |level: &IndexLevel| matches!(level, IndexLevel::Column(at) if *at == column);
    levels.iter().any(is_it)
}

fn is_unnamed(names: &Line, column: usize) -> bool {
    names.field(column).to_string().starts_with(UNNAMED)
}

fn arranged(
    line: &Line,
    Arrangement {
        first: levels,
        dropped,
    }: &Arrangement,
) -> Line {
    let label = |level: &IndexLevel| match (level, line.number) {
        (&IndexLevel::Column(column), 0) if is_unnamed(line, column) => Stored::default(),
        (&IndexLevel::Column(column), _) => line.field(column).into(),
        (IndexLevel::Range { name, .. }, 0) => Stored::Text(name.as_str().into()),
        (IndexLevel::Range { start, step, .. }, row) => {
            Stored::Number(start + step * f64::from(row - 1))
        }
    };
    let others = (0..line.cells.len())
        .filter(|column| !has_column(levels, *column) && !dropped.contains(column));
    let others = others.map(|column| line.cells[column].clone());
    Line {
        number: line.number,
        cells: levels.iter().map(label).chain(others).collect(),
    }
}
