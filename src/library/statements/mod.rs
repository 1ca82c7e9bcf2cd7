//! The statements that take a block of entries. Each is declared once, as a function is.

mod adjust;
mod blend;
mod block;
pub mod factors;
mod keyed;
mod series;
pub mod slots;
pub mod treaty;
mod treaty_terms;
mod trend;
mod ultimates;
mod weights;

pub use block::Block;
pub use keyed::{keys_of, surely_overlap};
pub use slots::{applies, given_twice};
pub use weights::shares;

use crate::syntax::ast::{Input, Statement, StatementKind};
use crate::value::Axis;

pub static BLOCKS: &[&Block] = &[
    &series::BY_ORIGIN,
    &adjust::ADJUST,
    &factors::FACTORS,
    &trend::TREND,
    &blend::BLEND,
    &ultimates::ULTIMATES,
    &treaty::TREATY,
];

pub fn block_of(statement: &Statement) -> Option<&'static Block> {
    Some(match statement.kind {
        StatementKind::Series {
            input: Input::Entries(_),
            along: Axis::Origin,
            ..
        } => &series::BY_ORIGIN,
        StatementKind::Series {
            input: Input::Entries(_),
            along: Axis::Calendar,
            ..
        } => &series::BY_CALENDAR,
        StatementKind::Series {
            input: Input::Entries(_),
            along: Axis::Age,
            ..
        } => &series::BY_AGE,
        StatementKind::Adjust { .. } => &adjust::ADJUST,
        StatementKind::Factors { .. } => &factors::FACTORS,
        StatementKind::Trend { .. } => &trend::TREND,
        StatementKind::Blend { .. } => &blend::BLEND,
        StatementKind::Ultimates { .. } => &ultimates::ULTIMATES,
        StatementKind::Treaty { .. } => &treaty::TREATY,
        _ => return None,
    })
}
