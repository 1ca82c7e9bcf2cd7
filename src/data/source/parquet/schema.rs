//! The columns of a Parquet file, and what their values stand for.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::arrow_schema::{ArrowTypes, arrow_types};
use crate::data::columns::{Meaning, Zone};

/// A column that holds one value in each row.
pub struct FlatColumn {
    pub name: String,
    pub place_in_schema: usize,
    pub description: ColumnDescPtr,
    pub meaning: Meaning,
    zone: Option<Zone>,
}

impl FlatColumn {
    pub fn all(metadata: &FileMetaData) -> Result<Vec<FlatColumn>> {
        let ArrowTypes { periods, zones } = types(metadata)?;
        let flat = |(place_in_schema, description): (usize, &ColumnDescPtr)| {
            let name = description.path().string();
            let period = periods.iter().find(|(column, _)| *column == name);
            let meaning = match (meaning(description), period) {
                (Meaning::Plain, Some(&(_, frequency))) => frequency.into(),
                (meaning, _) => meaning,
            };
            let zone = zones.iter().find(|(column, _)| *column == name);
            FlatColumn {
                zone: zone
                    .filter(|_| is_stored_in_utc(description))
                    .map(|&(_, zone)| zone),
                name,
                place_in_schema,
                description: description.clone(),
                meaning,
            }
        };
        let columns = metadata.schema_descr().columns().iter().enumerate();
        let unrepeated = columns.filter(|(_, description)| description.max_rep_level() == 0);
        Ok(unrepeated.map(flat).collect())
    }

    pub fn is_unsigned(&self) -> bool {
        let kind = self.description.converted_type();
        matches!(kind, ConvertedType::UINT_32 | ConvertedType::UINT_64)
    }

    pub fn holds_16_bit_floats(&self) -> bool {
        self.description.logical_type_ref() == Some(&LogicalType::Float16)
    }

    /// Whether its times are read in UTC, for want of a zone.
    pub fn is_in_utc(&self) -> bool {
        self.zone.is_none() && is_stored_in_utc(&self.description)
    }

    /// A stored whole number, moved into the column's zone if it is a time that has one.
    #[inline]
    pub fn local(&self, whole: i64) -> i128 {
        match (self.zone, self.meaning) {
            (Some(zone), Meaning::Time { ticks }) => zone.local(whole, ticks),
            _ => whole.into(),
        }
    }
}

fn is_stored_in_utc(column: &ColumnDescriptor) -> bool {
    match column.logical_type_ref() {
        Some(LogicalType::Timestamp(stamp)) if stamp.is_adjusted_to_u_t_c => true,
        // Spark writes its old kind of timestamp in UTC, without saying so.
        _ => column.physical_type() == Type::INT96,
    }
}

/// A text that the file's writer left in its footer.
pub fn footer_text<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    let mut pairs = metadata.key_value_metadata()?.iter();
    pairs.find(|pair| pair.key == key)?.value.as_deref()
}

fn types(metadata: &FileMetaData) -> Result<ArrowTypes> {
    let Some(encoded) = footer_text(metadata, "ARROW:schema") else {
        return Ok(ArrowTypes::default());
    };
    let damaged = || ParquetError::General("the list of its columns' types is damaged".into());
    arrow_types(encoded).ok_or_else(damaged)
}

fn meaning(column: &ColumnDescriptor) -> Meaning {
    let time = |a_second: i64| Meaning::Time {
        ticks: 86_400 * a_second,
    };
    match (column.converted_type(), column.logical_type_ref()) {
        // These are decoded to milliseconds.
        _ if column.physical_type() == Type::INT96 => time(1_000),
        (ConvertedType::DECIMAL, _) => Meaning::Decimal {
            scale: column.type_scale(),
        },
        (ConvertedType::DATE, _) => Meaning::Time { ticks: 1 },
        (_, Some(LogicalType::Timestamp(stamp))) => time(match stamp.unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        }),
        (ConvertedType::TIMESTAMP_MILLIS, _) => time(1_000),
        (ConvertedType::TIMESTAMP_MICROS, _) => time(1_000_000),
        _ => Meaning::Plain,
    }
}
