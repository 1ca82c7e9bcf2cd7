//! Finds periods and time zones in the Arrow schema that pandas and Polars keep in a file's footer.
//! Parquet's own schema calls periods whole numbers, and has no zones.
//!
//! The schema is a FlatBuffers message. Arrow's own reader would bring in most of Arrow, for the
//! sake of three texts.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::data::columns::{Frequency, Zone};

// Places in the tables of Arrow's Message.fbs and Schema.fbs.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE: usize = 3;
const FIELD_METADATA: usize = 6;
const TIMESTAMP_ZONE: usize = 1;
const PAIR_KEY: usize = 0;
const PAIR_VALUE: usize = 1;

/// What the schema says of columns, by their names.
#[derive(Default)]
pub struct ArrowTypes {
    pub periods: Vec<(String, Frequency)>,
    /// These hold only for the columns that Parquet's own schema calls times in UTC.
    pub zones: Vec<(String, Zone)>,
}

/// `None` if the schema cannot be read.
pub fn arrow_types(encoded: &str) -> Option<ArrowTypes> {
    let framed = BASE64_STANDARD.decode(encoded).ok()?;
    // A length comes first, and before that a mark, except in old files.
    let message = framed
        .strip_prefix(&[0xff; 4])
        .unwrap_or(&framed)
        .get(4..)?;
    let start = Place { message, at: 0 };
    let schema = start.followed()?.member(MESSAGE_HEADER)?;
    let fields = schema.member(SCHEMA_FIELDS)?;
    Some(ArrowTypes {
        periods: fields.items()?.filter_map(period_column).collect(),
        zones: fields.items()?.filter_map(zoned_column).collect(),
    })
}

fn zoned_column(field: Place) -> Option<(String, Zone)> {
    let zone = field.member(FIELD_TYPE)?.text(TIMESTAMP_ZONE)?;
    let zone = Zone::named(str::from_utf8(zone).ok()?)?;
    let name = String::from_utf8_lossy(field.text(FIELD_NAME)?);
    Some((name.into_owned(), zone))
}

fn period_column(field: Place) -> Option<(String, Frequency)> {
    let metadata = |key: &str| {
        let mut pairs = field.member(FIELD_METADATA)?.items()?;
        let pair = pairs.find(|pair| pair.text(PAIR_KEY) == Some(key.as_bytes()))?;
        pair.text(PAIR_VALUE)
    };
    let frequency = Frequency::of_extension(
        metadata("ARROW:extension:name")?,
        metadata("ARROW:extension:metadata")?,
    )?;
    let name = String::from_utf8_lossy(field.text(FIELD_NAME)?);
    Some((name.into_owned(), frequency))
}

/// Where a table, a list, a text or a pointer starts in a message.
#[derive(Clone, Copy)]
struct Place<'a> {
    message: &'a [u8],
    at: usize,
}

impl<'a> Place<'a> {
    fn plus(self, bytes: isize) -> Option<Place<'a>> {
        let at = self.at.checked_add_signed(bytes)?;
        Some(Place { at, ..self })
    }

    fn short(self) -> Option<u16> {
        let bytes = self.message.get(self.at..)?.first_chunk()?;
        Some(u16::from_le_bytes(*bytes))
    }

    fn word(self) -> Option<isize> {
        let bytes = self.message.get(self.at..)?.first_chunk()?;
        Some(i32::from_le_bytes(*bytes) as isize)
    }

    fn followed(self) -> Option<Place<'a>> {
        self.plus(self.word()?)
    }

    /// What a table's member points at. A table points back at a list of its members' offsets,
    /// which starts with its own size and the table's.
    fn member(self, place: usize) -> Option<Place<'a>> {
        let offsets = self.plus(self.word()?.checked_neg()?)?;
        let entry = 4 + 2 * place as u16;
        let offset = offsets.plus(entry as isize)?.short()?;
        let is_there = entry < offsets.short()? && offset != 0;
        self.plus(offset as isize).filter(|_| is_there)?.followed()
    }

    fn items(self) -> Option<impl Iterator<Item = Place<'a>>> {
        let item = move |number: isize| self.plus(number.checked_mul(4)?)?.followed();
        Some((1..=self.word()?).map_while(item))
    }

    fn text(self, member: usize) -> Option<&'a [u8]> {
        let text = self.member(member)?;
        let length = usize::try_from(text.word()?).ok()?;
        self.message.get(text.plus(4)?.at..)?.get(..length)
    }
}
