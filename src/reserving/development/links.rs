use crate::reserving::{Age, Cell, Form, Frame, Period, Triangle};

/// One origin's part in an average: usually its figures at two successive ages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub origin: Period,
    pub from: f64,
    pub to: f64,
}

impl Link {
    pub fn ratio(self) -> Option<f64> {
        (self.from != 0.0).then(|| self.to / self.from)
    }
}

/// The origins known at both ages, oldest first.
pub(crate) fn links(triangle: &Triangle, from: Age, to: Age) -> Vec<Link> {
    let (Ok(from), Ok(to)) = (triangle.ages().binary_search(&from), triangle.ages().binary_search(&to)) else {
        return Vec::new();
    };
    let mut links = Vec::with_capacity(triangle.origins().len());
    links.extend(
        triangle
            .rows()
            .filter_map(|(origin, row)| Some(Link { origin, from: row[from].value()?, to: row[to].value()? })),
    );
    links
}

/// Each ratio stands at its starting age. One that starts from zero is missing.
pub(crate) fn link_ratios(triangle: &Triangle) -> Triangle {
    let ages = triangle.regular_ages();
    let starts = &ages[..ages.len().saturating_sub(1)];
    let frame = Frame { ages: starts.into(), ..triangle.frame().clone() };
    Triangle::build(frame, Form::Incremental, |origin, age| {
        let next = ages[ages.partition_point(|&earlier| earlier <= age)];
        match (triangle.cell(origin, age), triangle.cell(origin, next)) {
            (Cell::Outside, _) | (_, Cell::Outside) => Cell::Outside,
            (Cell::Known(from), Cell::Known(to)) => Cell::inside(Link { origin, from, to }.ratio()),
            _ => Cell::Hole,
        }
    })
}
