use crate::reserving::{Age, Cell, Frame, Month, Period, Triangle};

impl Triangle {
    /// Only the cells that `keep` chooses, on axes that are no longer than those need.
    pub(crate) fn only(&self, keep: impl Fn(Period, Age) -> bool) -> Option<Triangle> {
        let kept = |origin, age| keep(origin, age) && self.cell(origin, age).is_inside();
        let (origins, ages) = (self.origins().iter().copied(), self.ages().iter().copied());
        let frame = Frame {
            origins: origins.clone().filter(|&origin| ages.clone().any(|age| kept(origin, age))).collect(),
            ages: ages.filter(|&age| origins.clone().any(|origin| kept(origin, age))).collect(),
            ..self.frame().clone()
        };
        let cell = |origin, age| if keep(origin, age) { self.cell(origin, age) } else { Cell::Outside };
        (!frame.origins.is_empty()).then(|| Triangle::build(frame, self.form(), cell))
    }

    /// What was known at a valuation, if anything was.
    pub(crate) fn as_at(&self, valuation: Month) -> Option<Triangle> {
        self.only(|origin, age| self.valuation_of(origin, age) <= valuation)
    }
}
