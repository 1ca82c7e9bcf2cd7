//! Claims through layers and markets.

pub(crate) mod collective;
pub(crate) mod listing;
mod programme;
pub(crate) mod retrocession;

pub(crate) use programme::{Layer, Programme};
