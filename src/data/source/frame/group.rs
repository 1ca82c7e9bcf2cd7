//! Successive rows of a frame, which any thread can read.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::arrays::Part;
use super::codes::Coder;
use super::contents::Contents;
use crate::data::columns::{Column, Columns, ROWS_IN_A_BATCH, RowGroup, ZoneWatch};
use crate::data::fault::clipped;

#[derive(Clone)]
pub struct FrameGroup {
    pub contents: Arc<Contents>,
    /// For each column, whether to read it.
    pub wanted: Arc<[bool]>,
    pub zones: Arc<ZoneWatch>,
    /// Counted from 0.
    pub rows: Range<usize>,
}

impl FrameGroup {
    /// Every row and every column.
    pub fn whole(contents: &Arc<Contents>) -> FrameGroup {
        FrameGroup {
            contents: contents.clone(),
            wanted: vec![true; contents.columns.len()].into(),
            zones: Arc::default(),
            rows: 0..contents.row_count,
        }
    }

    /// As `read`, but a column that cannot be read is only empty.
    pub fn lend(&self, visit: &mut dyn FnMut(&Columns) -> ControlFlow<()>) -> ControlFlow<()> {
        let described = &self.contents.columns;
        let mut coders: Vec<Coder> = described.iter().map(|_| Coder::default()).collect();
        let mut first_row = self.first_row();
        for (arrays, piece) in self.contents.pieces(self.rows.clone()) {
            coders.iter_mut().for_each(Coder::start_array);
            for start in piece.clone().step_by(ROWS_IN_A_BATCH) {
                let rows = start..piece.end.min(start + ROWS_IN_A_BATCH);
                let mut columns = Vec::with_capacity(described.len());
                for (position, coder) in coders.iter_mut().enumerate() {
                    columns.push(if self.wanted[position] {
                        coder.column(&Part {
                            column: &described[position],
                            array: arrays.column(position),
                            rows: rows.clone(),
                        })
                    } else {
                        Column::constant("")
                    });
                }
                let batch = Columns {
                    first_row,
                    row_count: rows.len(),
                    columns,
                };
                let in_utc = described.iter().map(|column| column.is_in_utc);
                self.zones.note(&batch, in_utc);
                visit(&batch)?;
                first_row += rows.len() as u32;
            }
        }
        ControlFlow::Continue(())
    }
}

impl RowGroup for FrameGroup {
    fn first_row(&self) -> u32 {
        self.rows.start as u32 + 1
    }

    fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The rows are lent before any error, so that a message can still show one of them.
    fn read(&self, visit: &mut dyn FnMut(&Columns) -> ControlFlow<()>) -> Result<(), String> {
        let _ = self.lend(visit);
        for (column, &is_wanted) in self.contents.columns.iter().zip(&*self.wanted) {
            if let Some(held) = column.unreadable.filter(|_| is_wanted) {
                let name = clipped(&column.name);
                return Err(format!(
                    "column \"{name}\" holds {held}; drop it, or make it numbers, dates or text"
                ));
            }
        }
        Ok(())
    }
}
