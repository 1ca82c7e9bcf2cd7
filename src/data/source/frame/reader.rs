//! Hands out a frame's rows in groups, which do not depend on its chunks. So nor does any sum.

use std::sync::{Arc, OnceLock};

use arrow_array::RecordBatchReader;

use super::contents::Contents;
use super::group::FrameGroup;
use super::hash;
use crate::data::columns::ROWS_IN_A_BATCH;
use crate::data::document::{IndexLevel, PeriodColumn};
use crate::data::row::Line;
use crate::data::source::batch::Batch;
use crate::data::source::by_column::{ColumnReader, DataFrame, share_of};
use crate::diagnostic::Problem;
use crate::reserving::Form;

const BYTES_A_CELL: u64 = 8;

/// It shares its arrays with the program that made them.
pub struct ArrowFrame {
    contents: Arc<Contents>,
    hash: OnceLock<[u8; 32]>,
}

impl ArrowFrame {
    /// The error says why the stream cannot be read.
    pub fn read(stream: impl RecordBatchReader) -> Result<ArrowFrame, String> {
        Ok(ArrowFrame {
            contents: Arc::new(Contents::read(stream)?),
            hash: OnceLock::new(),
        })
    }
}

impl DataFrame for ArrowFrame {
    fn reader(&self) -> Box<dyn ColumnReader> {
        Box::new(FrameReader {
            rest: FrameGroup::whole(&self.contents),
            has_given_headings: false,
        })
    }

    fn form(&self) -> Option<Form> {
        self.contents.form
    }

    fn size(&self) -> u64 {
        self.contents.row_count as u64 * self.contents.columns.len() as u64 * BYTES_A_CELL
    }

    fn hash(&self) -> [u8; 32] {
        // A thread that waited within `get_or_init` could be handed the same work again.
        let hash = self.hash.get().copied();
        let hash = hash.unwrap_or_else(|| hash::sha256(&self.contents));
        *self.hash.get_or_init(|| hash)
    }
}

struct FrameReader {
    /// The rows that have yet to be handed out.
    rest: FrameGroup,
    has_given_headings: bool,
}

impl FrameReader {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.rest.contents.columns.iter().map(|it| it.name.as_str())
    }
}

impl ColumnReader for FrameReader {
    fn next(&mut self) -> Option<Batch> {
        if !std::mem::replace(&mut self.has_given_headings, true) {
            return Some(Batch::Lines(vec![Line::of_column_names(self.names())]));
        }
        let rows = self.rest.rows.clone();
        // The first rows often show that the pass must start again, so they go by themselves.
        let count = match rows.start {
            0 => ROWS_IN_A_BATCH,
            _ => share_of(rows.end).max(ROWS_IN_A_BATCH),
        };
        self.rest.rows.start = rows.end.min(rows.start + count);
        let group = FrameGroup {
            rows: rows.start..self.rest.rows.start,
            ..self.rest.clone()
        };
        (!rows.is_empty()).then(|| Batch::Group(Box::new(group)))
    }

    fn want_only(&mut self, columns: &[usize]) {
        let positions = 0..self.rest.wanted.len();
        self.rest.wanted = positions.map(|column| columns.contains(&column)).collect();
    }

    fn progress(&self) -> f64 {
        self.rest.rows.start as f64 / self.rest.rows.end.max(1) as f64
    }

    fn period_columns(&self) -> Vec<PeriodColumn> {
        let columns = self.rest.contents.columns.iter();
        PeriodColumn::among(columns.map(|column| (column.name.as_str(), column.meaning)))
    }

    fn index(&self) -> Vec<IndexLevel> {
        self.rest.contents.index.clone()
    }

    fn zone_warning(&self) -> Option<Problem> {
        self.rest.zones.warning(self.names())
    }
}
