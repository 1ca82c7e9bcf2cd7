//! Successive row groups of a Parquet file, which any thread can decode.

use std::ops::{ControlFlow, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::decoder::Decoder;
use super::schema::FlatColumn;
use super::shared_bytes::SharedBytes;
use crate::data::columns::{Column, Columns, ROWS_IN_A_BATCH, RowGroup, ZoneWatch};

/// What a file's groups share.
pub struct Contents {
    pub file: SerializedFileReader<SharedBytes>,
    /// A row has a cell for each of these, and then one for each partition.
    pub columns: Vec<FlatColumn>,
    pub partitions: Vec<Partition>,
    pub zones: ZoneWatch,
}

/// A column that an export keeps in the name of a folder, as in `line=Motor/part-0.parquet`.
pub struct Partition {
    pub name: String,
    pub value: String,
}

pub struct ParquetGroup {
    pub contents: Arc<Contents>,
    /// For each position in a row, whether to read it.
    pub wanted: Arc<[bool]>,
    pub pieces: Vec<Piece>,
}

/// Some of the rows of one of the file's groups.
pub struct Piece {
    pub group: usize,
    /// They start with a batch.
    pub rows: Range<usize>,
    /// The number in the file of the first.
    pub first_row: u32,
}

impl RowGroup for ParquetGroup {
    fn first_row(&self) -> u32 {
        self.pieces.first().map_or(0, |piece| piece.first_row)
    }

    fn row_count(&self) -> usize {
        let counts = self.pieces.iter().map(|piece| piece.rows.len());
        counts.fold(0, usize::saturating_add)
    }

    fn read(&self, visit: &mut dyn FnMut(&Columns) -> ControlFlow<()>) -> Result<(), String> {
        for piece in &self.pieces {
            if self.read_piece(piece, visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

impl ParquetGroup {
    fn read_piece(
        &self,
        piece: &Piece,
        visit: &mut dyn FnMut(&Columns) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, String> {
        let group = guarded(|| self.contents.file.get_row_group(piece.group))?;
        let mut decoders = Vec::new();
        for (column, &is_wanted) in self.contents.columns.iter().zip(&*self.wanted) {
            let decoder = is_wanted.then(|| guarded(|| Decoder::new(&*group, piece.group, column)));
            decoders.push(decoder.transpose()?);
        }
        for start in (0..piece.rows.end).step_by(ROWS_IN_A_BATCH) {
            let row_count = ROWS_IN_A_BATCH.min(piece.rows.end - start);
            for decoder in decoders.iter_mut().flatten() {
                guarded(|| decoder.advance(row_count))?;
            }
            let Some(rows_given) = start.checked_sub(piece.rows.start) else {
                continue;
            };
            let batch = Columns {
                first_row: piece.first_row.saturating_add(rows_given as u32),
                row_count,
                columns: self.columns(&decoders),
            };
            let in_utc = self.contents.columns.iter().map(FlatColumn::is_in_utc);
            self.contents.zones.note(&batch, in_utc);
            if visit(&batch).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn columns<'a>(&'a self, decoders: &'a [Option<Decoder>]) -> Vec<Column<'a>> {
        let stored = decoders.iter().map(|decoder| match decoder {
            Some(decoder) => decoder.column(),
            None => Column::constant(""),
        });
        let partitions = self.contents.partitions.iter();
        let in_folders = partitions
            .zip(&self.wanted[decoders.len()..])
            .map(|(partition, &is_wanted)| if is_wanted { &*partition.value } else { "" });
        stored.chain(in_folders.map(Column::constant)).collect()
    }
}

/// The `parquet` crate can panic on a damaged file.
fn guarded<T>(decode: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, String> {
    let outcome = catch_unwind(AssertUnwindSafe(decode)).map_err(|_| "it is damaged")?;
    outcome.map_err(|error| match error {
        ParquetError::General(why) if why.contains("checksum") => {
            "it is damaged, since a part does not match its checksum; copy or export it again"
                .into()
        }
        _ => error.to_string(),
    })
}
