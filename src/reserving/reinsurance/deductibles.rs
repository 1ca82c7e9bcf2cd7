//! The deductible of each claim, which may step as an area's claims mount up.

#[derive(Clone)]
pub struct Steps {
    pub counted_in: Counted,
    /// In the order in which they come.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Counted {
    /// The claims that have borne their deductible in full.
    Claims,
    /// The sum of the deductibles borne.
    Retained,
}

#[derive(Clone, Copy)]
pub struct Step {
    /// The count from which it applies.
    pub after: f64,
    /// Of the area's first deductible.
    pub share: f64,
}

/// The deductibles, part of the way through a year.
#[derive(Clone)]
pub struct Deductibles<'a> {
    by_area: &'a [f64],
    steps: Option<&'a Steps>,
    /// How far each area has come towards the steps. Empty if there are none.
    counts: Vec<f64>,
}

impl PartialEq for Deductibles<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.counts == other.counts
    }
}

impl<'a> Deductibles<'a> {
    pub fn open(by_area: &'a [f64], steps: Option<&'a Steps>) -> Deductibles<'a> {
        Deductibles {
            by_area,
            steps,
            counts: steps.map_or_else(Vec::new, |_| vec![0.0; by_area.len()]),
        }
    }

    /// What is left of a claim after its deductible.
    pub fn apply(&mut self, amount: f64, area: usize) -> f64 {
        let Some(steps) = self.steps else {
            return (amount - self.by_area[area]).max(0.0);
        };
        let count = &mut self.counts[area];
        let due = steps.deductible(self.by_area[area], *count);
        let borne = amount.min(due).max(0.0);
        *count += match steps.counted_in {
            Counted::Claims => f64::from(amount > 0.0 && amount >= due),
            Counted::Retained => borne,
        };
        (amount - borne).max(0.0)
    }
}

impl Steps {
    fn deductible(&self, first: f64, count: f64) -> f64 {
        let reached = self.steps.partition_point(|step| step.after <= count);
        let (past, to_come) = self.steps.split_at(reached);
        let mut due = first * past.last().map_or(1.0, |step| step.share);
        if self.counted_in == Counted::Retained {
            // The claim that reaches a step bears what is left up to it, or the new deductible if
            // that is more.
            for step in to_come {
                due = due.min((step.after - count).max(first * step.share));
            }
        }
        due
    }
}
