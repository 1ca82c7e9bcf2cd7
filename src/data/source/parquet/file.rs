//! Hands out the row groups of a Parquet file.

use std::sync::Arc;

use parquet::errors::Result;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::group::{Contents, ParquetGroup, Partition, Piece};
use super::schema::{FlatColumn, footer_text};
use super::shared_bytes::SharedBytes;
use crate::data::columns::{ROWS_IN_A_BATCH, ZoneWatch};
use crate::data::document::{IndexLevel, PeriodColumn};
use crate::data::files::Bytes;
use crate::data::row::Line;
use crate::data::source::batch::Batch;
use crate::data::source::by_column::{ColumnReader, share_of};
use crate::data::source::pandas_index;
use crate::diagnostic::Problem;

pub struct ParquetFile {
    contents: Arc<Contents>,
    /// For each position in a row, whether to read it.
    wanted: Arc<[bool]>,
    group: usize,
    /// How many of that group's rows have been handed out.
    taken: usize,
    next_row: u32,
}

impl ParquetFile {
    pub fn open(file: Box<dyn Bytes>, path: &str) -> Result<ParquetFile> {
        let file = SerializedFileReader::new(SharedBytes::new(file)?)?;
        let columns = FlatColumn::all(file.metadata().file_metadata())?;
        let is_stored = |name: &str| {
            columns
                .iter()
                .any(|column| column.description.name() == name)
        };
        let folders = path.rsplit('/').skip(1);
        let partitions: Vec<Partition> = folders
            .filter_map(|folder| folder.split_once('='))
            .filter(|(name, _)| !is_stored(name))
            .map(|(name, value)| Partition {
                name: unescaped(name),
                value: unescaped(value),
            })
            .collect();
        Ok(ParquetFile {
            wanted: vec![true; columns.len() + partitions.len()].into(),
            contents: Arc::new(Contents {
                file,
                columns,
                partitions,
                zones: ZoneWatch::default(),
            }),
            group: 0,
            taken: 0,
            next_row: 0,
        })
    }

    /// The rest of a group, up to so many rows.
    fn next_piece(&mut self, most: usize) -> Option<Piece> {
        while self.taken == self.rows_in_group()? {
            (self.group, self.taken) = (self.group + 1, 0);
        }
        let count = most.min(self.rows_in_group()? - self.taken);
        let piece = Piece {
            group: self.group,
            rows: self.taken..self.taken + count,
            first_row: self.next_row,
        };
        self.taken += count;
        self.next_row = self
            .next_row
            .saturating_add(count.try_into().unwrap_or(u32::MAX));
        Some(piece)
    }

    fn row_count(&self) -> usize {
        let rows = self.contents.file.metadata().file_metadata().num_rows();
        usize::try_from(rows).unwrap_or(0)
    }

    /// `None` after the last group.
    fn rows_in_group(&self) -> Option<usize> {
        let group = self.contents.file.metadata().row_groups().get(self.group)?;
        Some(usize::try_from(group.num_rows()).unwrap_or(0))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let stored = self.contents.columns.iter().map(|column| &*column.name);
        let in_folders = self.contents.partitions.iter();
        stored.chain(in_folders.map(|partition| &*partition.name))
    }
}

impl ColumnReader for ParquetFile {
    fn next(&mut self) -> Option<Batch> {
        if self.next_row == 0 {
            self.next_row = 1;
            return Some(Batch::Lines(vec![Line::of_column_names(self.names())]));
        }
        // The first rows often show that the pass must start again, so they go by themselves.
        let (enough, most) = if self.next_row == 1 {
            (1, ROWS_IN_A_BATCH)
        } else {
            (share_of(self.row_count()), usize::MAX)
        };
        let mut pieces = Vec::new();
        let mut rows = 0_usize;
        while rows < enough
            && let Some(piece) = self.next_piece(most)
        {
            rows = rows.saturating_add(piece.rows.len());
            pieces.push(piece);
        }
        let group = ParquetGroup {
            contents: self.contents.clone(),
            wanted: self.wanted.clone(),
            pieces,
        };
        (rows > 0).then(|| Batch::Group(Box::new(group)))
    }

    fn want_only(&mut self, columns: &[usize]) {
        let positions = 0..self.wanted.len();
        self.wanted = positions.map(|column| columns.contains(&column)).collect();
    }

    fn progress(&self) -> f64 {
        f64::from(self.next_row) / (self.row_count() as f64 + 1.0)
    }

    fn period_columns(&self) -> Vec<PeriodColumn> {
        let columns = self.contents.columns.iter();
        PeriodColumn::among(columns.map(|column| (&*column.name, column.meaning)))
    }

    fn index(&self) -> Vec<IndexLevel> {
        let metadata = self.contents.file.metadata().file_metadata();
        let stored: Vec<&str> = self.names().take(self.contents.columns.len()).collect();
        let note = footer_text(metadata, pandas_index::NOTE);
        let levels = note.and_then(|note| pandas_index::levels(note, &stored, self.row_count()));
        levels.unwrap_or_default()
    }

    fn zone_warning(&self) -> Option<Problem> {
        self.contents.zones.warning(self.names())
    }
}

fn unescaped(name: &str) -> String {
    match name {
        "__HIVE_DEFAULT_PARTITION__" => String::new(),
        _ => percent_encoding::percent_decode_str(name)
            .decode_utf8_lossy()
            .into_owned(),
    }
}
