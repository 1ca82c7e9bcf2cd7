//! Statistical models that are fitted to claims.

pub(crate) mod clark;
pub(crate) mod craighead;
mod curve;
mod design;
pub(crate) mod glm;
pub(crate) mod log_regression;
mod minimise;
pub(crate) mod sizes;

pub(crate) use curve::{Curve, Family};
pub(crate) use design::{Effect, Projection, Regression};
pub(crate) use minimise::minimise;
