//! Changes made to data or assumptions before a method sees them.

pub(crate) mod case_level;
pub(crate) mod trend;
