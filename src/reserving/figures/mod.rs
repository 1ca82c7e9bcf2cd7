//! Figures that know what they mean and how they were reached. Every method works in these.

mod arithmetic;
mod columns;
mod cover;
mod currency;
mod data;
pub mod display;
mod earning;
mod formula;
mod layout;
mod name;
mod nature;
mod operation;
mod origins;
mod place;
mod reach;
mod same_month;
mod slopes;
mod traced;
mod triangles;

pub use arithmetic::Arithmetic;
pub use cover::{Cover, Earned};
pub use currency::{BookedRates, ClaimRate, CurrencyPart, ExchangeRate, MovesWithRates};
pub use data::{At, Axis, Data, Row};
pub use earning::Earning;
pub use formula::{Formula, Note};
pub use layout::Layout;
pub use name::{Binding, Name, SegmentKey};
pub use nature::{Nature, Prices, Tense, Unit};
pub use operation::{Comparison, Operation, Operator, round};
pub use origins::{at_origins, for_origins, refuse_lacking};
pub use place::Place;
pub use reach::Reach;
pub(crate) use traced::working;
pub use traced::{Figures, Working};
