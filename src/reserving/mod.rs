//! The actuarial core: plain typed Rust with no input, no output and no knowledge of the language.

mod error;
mod period;
mod series;
mod terms;
mod triangle;

pub use error::Error;
pub(crate) use error::{Result, listed};
pub use period::{Age, Grain, Period};
pub(crate) use period::{Month, YearEnd};
pub use series::Series;
pub use terms::Form;
pub(crate) use terms::{Basis, Measure};
pub use triangle::Triangle;
pub(crate) use triangle::{Before, Cell, Frame};
