//! Checks on data.

pub mod diagnose;
mod diagonals;
