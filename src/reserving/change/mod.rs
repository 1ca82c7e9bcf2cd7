//! What has happened between two valuations.

pub(crate) mod analysis;
pub(crate) mod emergence;
pub(crate) mod recoveries;
