//! Curves that carry development factors on beyond the data.

use crate::reserving::Line;

/// Each is a straight line once its factors and periods are transformed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TailCurve {
    Exponential,
    InversePower,
    Weibull,
}

impl TailCurve {
    pub fn name(self) -> &'static str {
        match self {
            TailCurve::Exponential => "exponential",
            TailCurve::InversePower => "inverse power",
            TailCurve::Weibull => "Weibull",
        }
    }

    /// `period` is 1 for the factor from the end of the first period.
    pub fn x(self, period: f64) -> f64 {
        if self == TailCurve::Exponential { period } else { period.ln() }
    }

    /// `factor` must be above 1.
    pub fn y(self, factor: f64) -> f64 {
        if self == TailCurve::Weibull { (factor / (factor - 1.0)).ln().ln() } else { (factor - 1.0).ln() }
    }

    /// Whether the line's factors fall towards 1.
    pub fn decays(self, line: Line) -> bool {
        if self == TailCurve::Weibull { line.slope > 0.0 } else { line.slope < 0.0 }
    }
}
