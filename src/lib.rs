//! Runoff is a small language for insurance claims reserving.

mod check;
mod data;
mod diagnostic;
mod eval;
mod library;
pub mod reserving;
mod syntax;
mod value;
