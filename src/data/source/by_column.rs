//! What Parquet files and data frames have in common.

use std::sync::Arc;

use super::batch::Batch;
use crate::data::document::{IndexLevel, PeriodColumn};
use crate::diagnostic::Problem;
use crate::reserving::Form;

/// Rows are handed out together, up to about this many. The more rows that a thread adds up, the
/// less there is to merge.
const ENOUGH_ROWS: usize = 500_000;
/// But threads must have something to share.
const FEWEST_SHARES: usize = 16;

/// Hands out rows that are stored by column. The column names stand in a row 0.
pub trait ColumnReader: Send {
    fn next(&mut self) -> Option<Batch>;

    /// Leaves the other columns undecoded, and their cells empty.
    fn want_only(&mut self, columns: &[usize]);

    /// The share of the rows handed out so far.
    fn progress(&self) -> f64;

    /// The columns whose periods are named for a year end of their own.
    fn period_columns(&self) -> Vec<PeriodColumn>;

    /// Empty unless the rows come from pandas.
    fn index(&self) -> Vec<IndexLevel>;

    /// Warns of moments that were read in UTC, where local time could put them in another month.
    fn zone_warning(&self) -> Option<Problem>;
}

/// Columns in memory, which stand in for a file.
pub trait DataFrame: Send + Sync {
    fn reader(&self) -> Box<dyn ColumnReader>;

    /// Whether its figures are cumulative or incremental, if it was a triangle that knew.
    fn form(&self) -> Option<Form>;

    /// About how many bytes it holds.
    fn size(&self) -> u64;

    /// The SHA-256 of its headings and cells, however they are laid out in memory.
    fn hash(&self) -> [u8; 32];
}

/// It keeps the readers' types out of the public `Files` trait.
#[derive(Clone)]
pub struct SharedFrame(pub(crate) Arc<dyn DataFrame>);

/// How many of so many rows a thread takes at a time.
pub fn share_of(row_count: usize) -> usize {
    (row_count / FEWEST_SHARES).clamp(1, ENOUGH_ROWS)
}
