//! Development over any exposure, and the earning of premium.

pub mod benchmarks;
pub mod convert;
pub mod curves;
pub mod earn;
pub mod earning_curve;
pub mod shape;
pub mod unearned;
