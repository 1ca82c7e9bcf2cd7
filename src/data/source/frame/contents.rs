//! A frame's arrays, and what their values stand for.

use std::ops::Range;

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{DataType, Field, TimeUnit};

use crate::data::columns::{Frequency, Meaning, Zone};
use crate::data::document::IndexLevel;
use crate::data::source::pandas_index;
use crate::reserving::Form;

/// Rows are numbered in 32 bits.
const MOST_ROWS: usize = 4_000_000_000;

pub struct Contents {
    pub form: Option<Form>,
    pub columns: Vec<FrameColumn>,
    pub index: Vec<IndexLevel>,
    pub row_count: usize,
    /// None is empty.
    chunks: Vec<Chunk>,
}

struct Chunk {
    rows_before: usize,
    arrays: RecordBatch,
}

pub struct FrameColumn {
    pub name: String,
    pub meaning: Meaning,
    pub zone: Option<Zone>,
    /// Whether its times are read in UTC, for want of a zone.
    pub is_in_utc: bool,
    /// What it holds, if that is nothing that a cell can hold.
    pub unreadable: Option<&'static str>,
}

impl Contents {
    /// The error says why the stream cannot be read.
    pub fn read(stream: impl RecordBatchReader) -> Result<Contents, String> {
        let schema = stream.schema();
        let mut chunks = Vec::new();
        let mut row_count = 0;
        for arrays in stream {
            let arrays = arrays.map_err(|error| error.to_string())?;
            let rows_before = row_count;
            row_count += arrays.num_rows();
            if row_count > MOST_ROWS {
                return Err("it has over 4,000 million rows".into());
            }
            if row_count > rows_before {
                chunks.push(Chunk {
                    rows_before,
                    arrays,
                });
            }
        }
        let fields = || schema.fields().iter();
        let names: Vec<&str> = fields().map(|field| field.name().as_str()).collect();
        let note = schema.metadata().get(pandas_index::NOTE);
        let index = note.and_then(|note| pandas_index::levels(note, &names, row_count));
        // `python/runoff/_chainladder.py` leaves this note.
        let form = match schema.metadata().get("runoff.form").map(String::as_str) {
            Some("cumulative") => Some(Form::Cumulative),
            Some("incremental") => Some(Form::Incremental),
            _ => None,
        };
        Ok(Contents {
            form,
            columns: fields().map(|field| FrameColumn::of(field)).collect(),
            index: index.unwrap_or_default(),
            row_count,
            chunks,
        })
    }

    /// The arrays that hold some rows, each with the place of those rows in it.
    pub fn pieces(&self, rows: Range<usize>) -> impl Iterator<Item = (&RecordBatch, Range<usize>)> {
        let ends_earlier =
            |chunk: &Chunk| chunk.rows_before + chunk.arrays.num_rows() <= rows.start;
        let from_first = &self.chunks[self.chunks.partition_point(ends_earlier)..];
        from_first.iter().map_while(move |chunk| {
            let start = rows.start.saturating_sub(chunk.rows_before);
            let end = rows.end.saturating_sub(chunk.rows_before);
            (start < end).then(|| (&chunk.arrays, start..end.min(chunk.arrays.num_rows())))
        })
    }
}

impl FrameColumn {
    fn of(field: &Field) -> FrameColumn {
        let kind = match field.data_type() {
            DataType::Dictionary(_, values) => values,
            kind => kind,
        };
        let zone_name = match kind {
            DataType::Timestamp(_, name) => name.as_deref(),
            _ => None,
        };
        let zone = zone_name.and_then(Zone::named);
        FrameColumn {
            name: field.name().clone(),
            meaning: frequency(field).map_or_else(|| meaning(kind), Meaning::from),
            zone,
            is_in_utc: zone_name.is_some() && zone.is_none(),
            unreadable: unreadable(kind),
        }
    }
}

fn frequency(field: &Field) -> Option<Frequency> {
    let name = field.extension_type_name()?;
    let metadata = field.extension_type_metadata()?;
    Frequency::of_extension(name.as_bytes(), metadata.as_bytes())
}

fn meaning(kind: &DataType) -> Meaning {
    use DataType::*;
    let time = |a_second: i64| Meaning::Time {
        ticks: 86_400 * a_second,
    };
    match *kind {
        Date32 => Meaning::Time { ticks: 1 },
        Timestamp(TimeUnit::Second, _) => time(1),
        Timestamp(TimeUnit::Millisecond, _) | Date64 => time(1_000),
        Timestamp(TimeUnit::Microsecond, _) => time(1_000_000),
        Timestamp(TimeUnit::Nanosecond, _) => time(1_000_000_000),
        Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale) | Decimal256(_, scale) => {
            Meaning::Decimal {
                scale: scale.into(),
            }
        }
        _ => Meaning::Plain,
    }
}

fn unreadable(kind: &DataType) -> Option<&'static str> {
    use DataType::*;
    match kind {
        Null | Boolean | Date32 | Date64 | Timestamp(..) => None,
        Utf8 | LargeUtf8 | Utf8View => None,
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => None,
        _ if kind.is_numeric() => None,
        Duration(_) | Interval(_) => Some("lengths of time"),
        Time32(_) | Time64(_) => Some("times of day"),
        RunEndEncoded(..) => Some("runs of values"),
        _ => Some("lists or other objects"),
    }
}
