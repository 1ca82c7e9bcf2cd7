//! Runoff is a small language for insurance claims reserving.

mod data;
mod diagnostic;
pub mod reserving;
mod syntax;
mod value;
mod library;
