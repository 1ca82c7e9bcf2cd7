//! Methods that estimate ultimates, and the reserves that follow.

pub mod chain_ladder;
pub mod expected_loss;
pub mod projection;
pub mod reserves;
pub mod trend_fit;
