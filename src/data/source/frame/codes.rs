//! Numbers the distinct cells of a column as it meets them. The readers' fast path looks rows up by
//! such codes, which Parquet gives for its texts.

use std::hash::Hash;

use arrow_array::cast::AsArray;
use arrow_array::{ArrowNativeTypeOp, StringViewArray, downcast_dictionary_array};
use arrow_schema::DataType;
use rustc_hash::FxHashMap;

use super::arrays::Part;
use crate::data::columns::{Column, Values};
use crate::data::row::Stored;

/// A column with more distinct texts, such as one of claim numbers, is read sooner without codes.
const MOST_TEXTS: usize = 1 << 14;
/// A view holds a text of up to this many bytes within itself.
const LONGEST_IN_A_VIEW: u32 = 12;

/// It serves one column of one row group. A code never changes its meaning.
#[derive(Default)]
pub struct Coder<'a> {
    cells: Vec<Stored>,
    by_text: FxHashMap<&'a str, i32>,
    by_view: FxHashMap<u128, i32>,
    /// By place in the dictionary of the present array.
    by_place: FxHashMap<usize, i32>,
    /// Those of the last batch.
    codes: Vec<i32>,
}

impl<'a> Coder<'a> {
    /// Each array has a dictionary of its own.
    pub fn start_array(&mut self) {
        self.by_place.clear();
    }

    pub fn column(&mut self, part: &Part<'a>) -> Column<'_> {
        self.codes.clear();
        let array = part.array;
        match array.data_type() {
            DataType::Dictionary(..) => self.code_dictionary(part),
            _ if self.cells.len() > MOST_TEXTS => return part.with_values(part.values()),
            DataType::Utf8View => self.code_views(part, array.as_string_view()),
            DataType::Utf8 => {
                let texts = array.as_string::<i32>();
                self.code_texts(part, |row| texts.value(row));
            }
            DataType::LargeUtf8 => {
                let texts = array.as_string::<i64>();
                self.code_texts(part, |row| texts.value(row));
            }
            _ => return part.with_values(part.values()),
        }
        part.with_values(Values::Coded {
            codes: &self.codes,
            cells: &self.cells,
            list: 0,
        })
    }

    fn code_texts(&mut self, part: &Part, text_at: impl Fn(usize) -> &'a str) {
        fill(&mut self.codes, part, |row| {
            let text = text_at(row);
            code(&mut self.by_text, &mut self.cells, text, || stored(text))
        });
    }

    fn code_views(&mut self, part: &Part, texts: &'a StringViewArray) {
        let views = texts.views();
        fill(&mut self.codes, part, |row| {
            let (view, cell) = (views[row], || stored(texts.value(row)));
            let length = view as u32;
            if length <= LONGEST_IN_A_VIEW {
                code(&mut self.by_view, &mut self.cells, view, cell)
            } else {
                code(&mut self.by_text, &mut self.cells, texts.value(row), cell)
            }
        });
    }

    fn code_dictionary(&mut self, part: &Part<'a>) {
        let array = part.array;
        downcast_dictionary_array! {
            array => {
                let places = array.keys().values();
                fill(&mut self.codes, part, |row| {
                    let place = as_place(places[row]);
                    let cell = || part.cell_of(array.values(), place);
                    code(&mut self.by_place, &mut self.cells, place, cell)
                });
            }
            _ => {}
        }
    }
}

fn as_place(key: impl ArrowNativeTypeOp) -> usize {
    key.as_usize()
}

fn stored(text: &str) -> Stored {
    Stored::Text(text.into())
}

/// What lies beneath a null may be anything, so it is not looked at.
#[inline(always)]
fn fill(codes: &mut Vec<i32>, part: &Part, mut code_at: impl FnMut(usize) -> i32) {
    let rows = part.rows.clone();
    match part.array.nulls() {
        None => codes.extend(rows.map(code_at)),
        Some(nulls) => {
            codes.extend(rows.map(|row| if nulls.is_null(row) { 0 } else { code_at(row) }))
        }
    }
}

#[inline(always)]
fn code<Key: Hash + Eq>(
    known: &mut FxHashMap<Key, i32>,
    cells: &mut Vec<Stored>,
    key: Key,
    cell: impl FnOnce() -> Stored,
) -> i32 {
    if let Some(&code) = known.get(&key) {
        return code;
    }
    let code = cells.len() as i32;
    cells.push(cell());
    known.insert(key, code);
    code
}
