use crate::reserving::{Period, Series};

/// The latest figure plus the undeveloped share of a prior ultimate. Each further iteration takes the
/// last result as its prior, so two give Benktander's method.
pub(crate) fn bornhuetter_ferguson(
    latest: &Series<Period>,
    to_ultimate: &Series<Period>,
    prior: &Series<Period>,
    iterations: usize,
) -> Series<Period> {
    latest.with([to_ultimate, prior], |latest, [to_ultimate, prior]| {
        let undeveloped = 1.0 - 1.0 / to_ultimate;
        (0..iterations).fold(prior, |prior, _| latest + prior * undeveloped)
    })
}
