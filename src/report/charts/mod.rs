//! Charts. `choose` picks those that suit a value, and `svg` and `terminal` draw them.

mod bridge;
mod chart;
mod choose;
mod development;
mod factors;
pub mod svg;
pub mod terminal;

pub use bridge::waterfall;
pub use chart::Chart;
pub use choose::{charts, side_by_side};
pub use development::by_origin;
pub use factors::Spread;
