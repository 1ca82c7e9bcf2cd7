use std::collections::BTreeSet;

use crate::reserving::{Cell, Error, Frame, Result, Triangle};

/// The sum of triangles with one valuation date. One that lacks an origin adds nothing to it.
pub(crate) fn combine(parts: &[&Triangle]) -> Result<Triangle> {
    let first = *parts.first().ok_or_else(|| Error::new("there is nothing to combine"))?;
    let (mut origins, mut ages, valuation) = (BTreeSet::new(), BTreeSet::new(), first.valuation());
    for part in parts {
        if let Some((one, other)) = valuation.zip(part.valuation()).filter(|pair| pair.0 != pair.1) {
            return Err(Error::new(format!("some segments run to {one}, and some to {other}"))
                .advise("Bring them to one valuation date with `as_at`, or leave some out with `filter`."));
        }
        if (part.grain(), part.frame().step) != (first.grain(), first.frame().step) {
            return Err(Error::new("the segments have periods of different lengths")
                .advise("Give them one grain with `regrain`."));
        }
        origins.extend(part.origins().iter().copied());
        ages.extend(part.ages().iter().copied());
    }
    let frame =
        Frame { origins: origins.into_iter().collect(), ages: ages.into_iter().collect(), ..first.frame().clone() };
    let mut begun = None;
    Ok(Triangle::build(frame, first.form(), |origin, age| {
        let (mut sum, mut inside, mut outside) = (Some(0.0), false, false);
        for part in parts.iter().filter(|part| !part.row(origin).is_empty()) {
            let cell = part.cell(origin, age);
            (inside, outside) = (inside || cell.is_inside(), outside || !cell.is_inside());
            sum = sum.zip(cell.value()).map(|(sum, value)| sum + value);
        }
        // One part's missing corner is the sum's too. But where a part stops early the sum is unknown.
        if !inside || outside && begun != Some(origin) {
            return Cell::Outside;
        }
        begun = Some(origin);
        Cell::inside(sum)
    }))
}
