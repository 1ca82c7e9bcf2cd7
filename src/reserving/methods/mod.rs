//! Methods that estimate ultimate claims.

pub(crate) mod bornhuetter_ferguson;
pub(crate) mod chain_ladder;
