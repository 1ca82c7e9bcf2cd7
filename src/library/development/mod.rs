//! Averages, patterns and the selection of factors.

pub mod averages;
pub mod pattern;
pub mod select;
