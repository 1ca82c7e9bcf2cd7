//! Tests rows against a `where` condition.

mod compare;
mod condition;
mod missing_words;
mod test;

pub use condition::{Condition, FilterState, keeps_nothing};
pub use test::{Comparison, Test};
