//! Finds a data frame's index, in the note that pandas keeps beside its columns.

use serde_json::Value;

use crate::data::document::IndexLevel;

/// The key under which the note is kept.
pub const NOTE: &str = "pandas";

pub fn levels(note: &str, columns: &[&str], row_count: usize) -> Option<Vec<IndexLevel>> {
    let note: Value = serde_json::from_str(note).ok()?;
    let level = |level: &Value| match level.as_str() {
        Some(name) => {
            let position = columns.iter().position(|&column| column == name);
            position.map(IndexLevel::Column)
        }
        None => {
            let whole = |key: &str| level[key].as_f64();
            let (start, stop, step) = (whole("start")?, whole("stop")?, whole("step")?);
            // A program that drops rows may leave the note as it was.
            let fits = ((stop - start) / step).ceil() == row_count as f64;
            let name = level["name"].as_str().unwrap_or_default().into();
            fits.then_some(IndexLevel::Range { name, start, step })
        }
    };
    note["index_columns"]
        .as_array()?
        .iter()
        .map(level)
        .collect()
}
