//! From a triangle to development factors.

mod average;
mod factors;
mod links;
mod tail;

pub(crate) use average::{Average, Mean, Sample, Standing, Unusable};
pub use factors::Factors;
pub(crate) use factors::{ByAge, Pick};
pub(crate) use links::{Link, each_link, link_ratios, links};
pub(crate) use tail::TailCurve;
