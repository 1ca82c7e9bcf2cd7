//! Rows that are stored by column, in typed arrays.
//!
//! Nothing here knows where the arrays come from. A source implements `RowGroup`, and lends its
//! arrays as `Columns`. They are laid out as Arrow's are, so that those need not be copied.

mod batch;
mod column;
mod floats;
mod meaning;
mod periods;
mod zone;

pub use batch::{Columns, ROWS_IN_A_BATCH, RowGroup};
pub use column::{Column, NO_KEY, Presence, Values};
pub use meaning::Meaning;
pub use periods::Frequency;
pub use zone::{Zone, ZoneWatch};
