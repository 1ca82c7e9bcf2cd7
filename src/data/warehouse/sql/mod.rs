//! Writes a query as SQL, in steps that each read the one before.
//!
//! The types of a table's columns are not known, so each `cell` is first turned into the text that
//! a CSV file would hold. `rows` then gives each row a state, keys and an amount, `claims` follows
//! each claim, and `sums` gathers the dates and adds up. No row is dropped: one that is left out or
//! at fault is counted under its state.

mod amount;
mod cell;
mod claims;
mod condition;
mod rows;
mod state;
mod steps;
mod sums;

pub use state::{FAULTS, KEPT};
pub use sums::MOST_ROWS;

use super::dialect::Dialect;
use super::query::Query;
use crate::diagnostic::Result;

pub fn write(query: &Query, dialect: Dialect) -> Result<String> {
    let mut steps = rows::steps(query, dialect)?;
    if query.plan.roles.claim.is_some() {
        claims::follow(&mut steps, query);
    }
    Ok(sums::finish(steps, query))
}
