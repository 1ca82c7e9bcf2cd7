//! From a script's text to a typed syntax tree.

pub mod ast;
