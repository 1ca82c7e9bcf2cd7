//! Hashes a frame's cells as the readers see them, so that neither its chunks nor its library
//! matter. Books keep these hashes, so the bytes that are hashed must not change.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::contents::Contents;
use super::group::FrameGroup;
use crate::data::columns::Meaning;
use crate::data::document::IndexLevel;
use crate::data::row::Field;

const VERSION: &str = "Runoff data frame 1";

pub fn sha256(contents: &Arc<Contents>) -> [u8; 32] {
    let mut bytes = Vec::new();
    push(&mut bytes, Field::Text(VERSION));
    for level in &contents.index {
        match level {
            IndexLevel::Column(position) => push(&mut bytes, Field::Number(*position as f64)),
            // This only counts the rows.
            IndexLevel::Range { name, start, .. } if name.is_empty() && *start == 0.0 => {}
            IndexLevel::Range { name, start, step } => {
                push(&mut bytes, Field::Text(name));
                push(&mut bytes, Field::Number(*start));
                push(&mut bytes, Field::Number(*step));
            }
        }
    }
    let positions = (0..contents.columns.len()).into_par_iter();
    let columns: Vec<_> = positions.map(|at| of_column(contents, at)).collect();
    push(&mut bytes, Field::Text(""));
    bytes.extend(columns.concat());
    Sha256::digest(bytes).into()
}

fn of_column(contents: &Arc<Contents>, position: usize) -> [u8; 32] {
    let column = &contents.columns[position];
    let year_end = match column.meaning {
        Meaning::Periods(frequency) => frequency.year_end().map_or(0, |end| end.month()),
        _ => 0,
    };
    let mut bytes = Vec::new();
    push(&mut bytes, Field::Text(&column.name));
    push(&mut bytes, Field::Number(year_end.into()));
    let mut hasher = Sha256::new_with_prefix(&bytes);
    let group = FrameGroup {
        wanted: (0..contents.columns.len())
            .map(|at| at == position)
            .collect(),
        ..FrameGroup::whole(contents)
    };
    let _ = group.lend(&mut |batch| {
        bytes.clear();
        for index in 0..batch.row_count {
            push(&mut bytes, batch.columns[position].field(index));
        }
        hasher.update(&bytes);
        ControlFlow::Continue(())
    });
    hasher.finalize().into()
}

fn push(bytes: &mut Vec<u8>, field: Field) {
    /// No text in UTF-8 has this byte.
    const END_OF_TEXT: u8 = 0xff;
    match field {
        Field::Text(text) => {
            bytes.push(b'T');
            bytes.extend(text.as_bytes());
            bytes.push(END_OF_TEXT);
        }
        Field::Number(number) => {
            bytes.push(b'N');
            bytes.extend(number.to_le_bytes());
        }
        Field::Date(date) => {
            bytes.push(b'D');
            bytes.extend(date.and_utc().timestamp_millis().to_le_bytes());
        }
    }
}
