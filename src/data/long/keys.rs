//! Numbers the segments and the claims that rows name.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::data::source::Row;

/// Parts the texts of a segment's key.
pub const KEY_BREAK: char = '\u{1f}';

pub type Names = IndexSet<Box<str>, FxBuildHasher>;

#[inline]
pub fn number_of(name: &str, names: &mut Names) -> usize {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0)
}

pub fn join<'k>(row: Row, columns: impl Iterator<Item = usize>, key: &'k mut String) -> &'k str {
    key.clear();
    for (index, column) in columns.enumerate() {
        key.extend((index > 0).then_some(KEY_BREAK));
        row.field(column).push_to(key);
    }
    key
}

/// The bytes of one or two short cells, which can be compared with no loop and no call.
type Packed = [u128; 2];

/// The numbers of the keys seen lately.
pub struct Recent(Box<[Option<(Packed, u32)>; 256]>);

impl Recent {
    pub fn new() -> Recent {
        Recent(Box::new([None; 256]))
    }

    /// The number of a row's key, which is asked of `find` only if it has not been seen lately.
    #[inline(always)]
    pub fn number<E>(&mut self, row: Row, columns: &[usize], find: impl FnOnce() -> Result<u32, E>) -> Result<u32, E> {
        let packed = match *columns {
            [] => Some([0; 2]),
            [only] => row.packed(only).map(|only| [only, 0]),
            [first, second] => row.packed(first).zip(row.packed(second)).map(Packed::from),
            _ => None,
        };
        let Some(packed) = packed else { return find() };
        let mixed = packed[0] ^ packed[1].rotate_left(29);
        let slot =
            &mut self.0[((mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
        match *slot {
            Some((known, number)) if known == packed => Ok(number),
            _ => Ok(slot.insert((packed, find()?)).1),
        }
    }
}
