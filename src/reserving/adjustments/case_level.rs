use crate::reserving::{Month, Triangle};

/// Moves each diagonal of case reserves by a proportion, such as 0.05 for 5% higher.
pub(crate) fn level_by_diagonal(case: &Triangle, change: impl Fn(Month) -> Option<f64>) -> Triangle {
    case.map(|origin, age, reserve| Some(reserve? * (1.0 + change(case.valuation_of(origin, age)).unwrap_or(0.0))))
}
