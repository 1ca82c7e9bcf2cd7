//! Methods that estimate ultimate claims.

pub(crate) mod additive;
pub(crate) mod bornhuetter_ferguson;
pub(crate) mod chain_ladder;
pub(crate) mod grossing_up;
pub(crate) mod munich;
pub(crate) mod separation;
