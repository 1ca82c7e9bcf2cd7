//! From gross to net: claims through treaties, in inuring order.
//!
//! A `treaty` holds its lines as they were written, and `cover` reads from them the terms for one
//! segment and year. `placement` finds each claim's covers, and `recover` runs one valuation's
//! losses through them. An `account` does that at every valuation, for `triangles`. `ibnr` and
//! `simulate` add the claims still to come, and `reserves` and `reinsurers` lay the results out.

pub(crate) mod account;
pub(crate) mod claims;
mod cover;
pub(crate) mod exchange;
pub(crate) mod ibnr;
mod index_clause;
mod losses;
mod missed_years;
mod overlaps;
mod placement;
mod recover;
pub(crate) mod reinsurers;
pub(crate) mod reserves;
mod sharing;
pub(crate) mod simulate;
pub(crate) mod treaty;
pub(crate) mod triangles;
mod unreported;
