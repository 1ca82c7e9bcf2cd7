//! Lends part of an Arrow array as a `Column`.

use std::borrow::Cow;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, TimeUnit};

use super::contents::FrameColumn;
use crate::data::columns::{Column, Meaning, Presence, Values};
use crate::data::row::Stored;

/// Some rows of one of a column's arrays.
#[derive(Clone)]
pub struct Part<'a> {
    pub column: &'a FrameColumn,
    pub array: &'a dyn Array,
    pub rows: Range<usize>,
}

impl<'a> Part<'a> {
    pub fn with_values<'v>(&self, values: Values<'v>) -> Column<'v>
    where
        'a: 'v,
    {
        let nulls = self.array.nulls().filter(|nulls| nulls.null_count() > 0);
        let presence = nulls.map(|nulls| Presence {
            bits: nulls.validity(),
            offset: nulls.offset() + self.rows.start,
        });
        Column { values, presence }
    }

    /// One cell of another array of the column, such as its dictionary.
    pub fn cell_of(&self, array: &'a dyn Array, row: usize) -> Stored {
        if row >= array.len() {
            return Stored::default();
        }
        let part = Part {
            column: self.column,
            array,
            rows: row..row + 1,
        };
        part.with_values(part.values()).field(0).into()
    }

    /// Empty cells for a dictionary, or for a column that is `unreadable`.
    pub fn values(&self) -> Values<'a> {
        use DataType::*;
        let (array, meaning) = (self.array, self.column.meaning);
        match array.data_type() {
            Float64 => Values::Numbers(Cow::Borrowed(self.slice::<Float64Type>())),
            Float32 => Values::of_32_bit_floats(self.slice::<Float32Type>().iter().copied()),
            Float16 => Values::of_16_bit_floats(self.slice::<Float16Type>().iter().copied()),
            Date32 => meaning.of_32_bit_wholes(self.slice::<Date32Type>()),
            Date64 => self.wholes::<Date64Type>(),
            Timestamp(TimeUnit::Second, _) => self.times::<TimestampSecondType>(),
            Timestamp(TimeUnit::Millisecond, _) => self.times::<TimestampMillisecondType>(),
            Timestamp(TimeUnit::Microsecond, _) => self.times::<TimestampMicrosecondType>(),
            Timestamp(TimeUnit::Nanosecond, _) => self.times::<TimestampNanosecondType>(),
            Int8 => self.wholes::<Int8Type>(),
            Int16 => self.wholes::<Int16Type>(),
            Int32 => self.wholes::<Int32Type>(),
            Int64 => self.wholes::<Int64Type>(),
            UInt8 => self.wholes::<UInt8Type>(),
            UInt16 => self.wholes::<UInt16Type>(),
            UInt32 => self.wholes::<UInt32Type>(),
            UInt64 => self.wholes::<UInt64Type>(),
            Decimal32(..) => self.wholes::<Decimal32Type>(),
            Decimal64(..) => self.wholes::<Decimal64Type>(),
            Decimal128(..) => self.wholes::<Decimal128Type>(),
            Decimal256(..) => {
                let decimals = array.as_primitive::<Decimal256Type>();
                self.bytes(|row| decimals.value(row).to_be_bytes())
            }
            Boolean => self.texts(array.as_boolean(), |truths, row| {
                ["false", "true"][usize::from(truths.value(row))]
            }),
            Utf8 => self.texts(array.as_string::<i32>(), |texts, row| texts.value(row)),
            LargeUtf8 => self.texts(array.as_string::<i64>(), |texts, row| texts.value(row)),
            Utf8View => self.texts(array.as_string_view(), |texts, row| texts.value(row)),
            Binary => self.bytes(|row| array.as_binary::<i32>().value(row)),
            LargeBinary => self.bytes(|row| array.as_binary::<i64>().value(row)),
            BinaryView => self.bytes(|row| array.as_binary_view().value(row)),
            FixedSizeBinary(_) => self.bytes(|row| array.as_fixed_size_binary().value(row)),
            _ => Values::Constant(""),
        }
    }

    fn slice<T: ArrowPrimitiveType>(&self) -> &'a [T::Native] {
        &self.array.as_primitive::<T>().values()[self.rows.clone()]
    }

    fn wholes<T: ArrowPrimitiveType<Native: Into<i128>>>(&self) -> Values<'a> {
        self.of_wholes::<T>(Into::into)
    }

    fn times<T: ArrowPrimitiveType<Native = i64>>(&self) -> Values<'a> {
        match (self.column.zone, self.column.meaning) {
            (Some(zone), Meaning::Time { ticks }) => {
                self.of_wholes::<T>(|count| zone.local(count, ticks))
            }
            _ => self.wholes::<T>(),
        }
    }

    fn of_wholes<T: ArrowPrimitiveType>(&self, widen: impl Fn(T::Native) -> i128) -> Values<'a> {
        let wholes = self.slice::<T>().iter().map(|&whole| widen(whole));
        let Some(nulls) = self.array.nulls() else {
            return self.column.meaning.of_wholes(wholes);
        };
        // Beneath a null, pandas leaves a number so large that the rest would lose their quick form.
        let or_zero = |(whole, row)| if nulls.is_valid(row) { whole } else { 0 };
        let wholes = wholes.zip(self.rows.clone()).map(or_zero);
        self.column.meaning.of_wholes(wholes)
    }

    fn texts<T>(&self, array: &'a T, text: fn(&'a T, usize) -> &'a str) -> Values<'a> {
        let start = self.rows.start;
        Values::Texts(Box::new(move |index| text(array, start + index)))
    }

    fn bytes<B: AsRef<[u8]>>(&self, bytes: impl Fn(usize) -> B) -> Values<'a> {
        let cell = |row| {
            if self.array.is_null(row) {
                return Stored::default();
            }
            self.column.meaning.bytes(bytes(row).as_ref())
        };
        Values::Cells(self.rows.clone().map(cell).collect())
    }
}
