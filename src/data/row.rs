//! Rows and cells, whatever kind of file they came from.

use std::fmt::{self, Write};
use std::sync::Arc;

use chrono::NaiveDateTime;

use super::packed::Packed;

/// A cell's content. Text is trimmed, and an empty cell is empty text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field<'a> {
    Text(&'a str),
    Number(f64),
    Date(NaiveDateTime),
}

impl<'a> Field<'a> {
    #[inline(always)]
    pub fn text(text: &'a str) -> Field<'a> {
        match text.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] | [] => Field::Text(text),
            _ => Field::Text(trimmed(text)),
        }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Field::Text(""))
    }

    #[inline]
    pub fn push_to(self, text: &mut String) {
        match self {
            Field::Text(cell) => text.push_str(cell),
            // A whole number is written the same from an integer, and much sooner.
            Field::Number(number) if (1.0..1e15).contains(&number) && number.fract() == 0.0 => {
                let _ = write!(text, "{}", number as u64);
            }
            other => text.push_str(&other.to_string()),
        }
    }
}

#[inline(never)]
fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(letter)
    })
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Field::Text(text) => text.fmt(f),
            Field::Number(number) => number.fmt(f),
            Field::Date(date) => date.date().fmt(f),
        }
    }
}

/// A cell that owns its content.
#[derive(Clone, Debug, PartialEq)]
pub enum Stored {
    Text(Box<str>),
    Number(f64),
    Date(NaiveDateTime),
}

impl Default for Stored {
    fn default() -> Stored {
        Stored::Text(Box::default())
    }
}

impl Stored {
    pub fn field(&self) -> Field<'_> {
        match self {
            Stored::Text(text) => Field::text(text),
            Stored::Number(number) => Field::Number(*number),
            Stored::Date(date) => Field::Date(*date),
        }
    }
}

impl From<Field<'_>> for Stored {
    fn from(field: Field) -> Stored {
        match field {
            Field::Text(text) => Stored::Text(text.into()),
            Field::Number(number) => Stored::Number(number),
            Field::Date(date) => Stored::Date(date),
        }
    }
}

/// A row that is kept.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub number: u32,
    pub cells: Vec<Stored>,
}

impl Line {
    /// Where rows are stored by column, their headings stand in a row 0.
    pub fn of_column_names<'a>(names: impl Iterator<Item = &'a str>) -> Line {
        let cells = names.map(|name| Stored::Text(name.into())).collect();
        Line { number: 0, cells }
    }

    pub fn row(&self) -> Row<'_> {
        Row {
            number: self.number,
            cells: RowCells::Stored(&self.cells),
        }
    }

    pub fn field(&self, column: usize) -> Field<'_> {
        self.row().field(column)
    }

    pub fn texts(&self) -> Vec<Arc<str>> {
        let fields = self.row().fields();
        fields.map(|field| field.to_string().into()).collect()
    }
}

/// A row as it streams past.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub number: u32,
    pub cells: RowCells<'a>,
}

#[derive(Clone, Copy)]
pub enum RowCells<'a> {
    /// Each cell runs from one bound to just before the next.
    Split {
        text: &'a str,
        bounds: &'a [u32],
    },
    Stored(&'a [Stored]),
    ByColumn {
        batch: &'a dyn ByColumn,
        index: usize,
    },
}

/// A batch of rows that is stored by column. `index` is a row's place in it.
pub trait ByColumn {
    fn width(&self) -> usize;

    fn field(&self, index: usize, column: usize) -> Field<'_>;

    /// Two cells of a column that have the same key are alike, but for a time of day.
    fn key(&self, index: usize, column: usize) -> Option<i32>;
}

impl<'a> Row<'a> {
    pub fn width(self) -> usize {
        match self.cells {
            RowCells::Split { bounds, .. } => bounds.len().saturating_sub(1),
            RowCells::Stored(cells) => cells.len(),
            RowCells::ByColumn { batch, .. } => batch.width(),
        }
    }

    #[inline(always)]
    pub fn field(self, column: usize) -> Field<'a> {
        match self.cells {
            RowCells::Split { text, bounds } => match bounds.get(column..column + 2) {
                Some(&[start, next]) => {
                    let cell = text
                        .get(start as usize..next as usize - 1)
                        .unwrap_or_default();
                    Field::text(cell.strip_suffix('\r').unwrap_or(cell))
                }
                _ => Field::Text(""),
            },
            RowCells::Stored(cells) => cells.get(column).map_or(Field::Text(""), Stored::field),
            RowCells::ByColumn { batch, index } => batch.field(index, column),
        }
    }

    /// A cell of a text file, untrimmed. Empty for any other.
    #[inline(always)]
    pub fn bytes(self, column: usize) -> &'a [u8] {
        match self.cells {
            RowCells::Split { text, bounds }
                if let Some(&[start, next]) = bounds.get(column..column + 2) =>
            {
                let cell = text
                    .as_bytes()
                    .get(start as usize..next as usize - 1)
                    .unwrap_or_default();
                cell.strip_suffix(b"\r").unwrap_or(cell)
            }
            _ => &[],
        }
    }

    /// A cell of a text file if it is short, or the key of one in a typed column.
    #[inline(always)]
    pub fn packed(self, column: usize) -> Option<Packed> {
        match self.cells {
            RowCells::Split { text, bounds } => {
                Packed::of(text, *bounds.get(column)?, *bounds.get(column + 1)?)
            }
            RowCells::ByColumn { batch, index } => batch.key(index, column).map(Packed::of_key),
            RowCells::Stored(_) => None,
        }
    }

    pub fn fields(self) -> impl DoubleEndedIterator<Item = Field<'a>> + ExactSizeIterator + Clone {
        (0..self.width()).map(move |column| self.field(column))
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = (usize, Field<'a>)> + Clone {
        self.fields()
            .enumerate()
            .filter(|(_, field)| !field.is_empty())
    }

    /// The columns whose cells are not empty.
    pub fn filled_columns(self) -> impl Iterator<Item = usize> {
        self.filled().map(|(column, _)| column)
    }

    pub fn is_blank(self) -> bool {
        self.filled().next().is_none()
    }

    pub fn keep(self) -> Line {
        Line {
            number: self.number,
            cells: self.fields().map(Stored::from).collect(),
        }
    }
}

/// Successive rows of a text file that have the same number of cells.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub text: &'a str,
    /// Each row's last bound is the next row's first.
    pub bounds: &'a [u32],
    pub width: usize,
    pub first_row: u32,
    /// Whether the text has had quotes taken off, so that a cell may hold any mark.
    pub unquoted: bool,
}

impl<'a> Run<'a> {
    pub fn count(self) -> usize {
        (self.bounds.len() - 1).checked_div(self.width).unwrap_or(0)
    }

    #[inline(always)]
    pub fn row(self, index: usize) -> Row<'a> {
        let bounds = self
            .bounds
            .get(index * self.width..(index + 1) * self.width + 1)
            .unwrap_or_default();
        Row {
            number: self.first_row.saturating_add(index as u32),
            cells: RowCells::Split {
                text: self.text,
                bounds,
            },
        }
    }

    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = Row<'a>> {
        (0..self.count()).map(move |index| self.row(index))
    }

    /// The rows after the first so many, if there are any.
    pub fn after(self, rows: usize) -> Option<Run<'a>> {
        let bounds = self
            .bounds
            .get(rows * self.width..)
            .filter(|bounds| bounds.len() > 1)?;
        Some(Run {
            bounds,
            first_row: self.first_row.saturating_add(rows as u32),
            ..self
        })
    }
}
