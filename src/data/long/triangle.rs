//! Lays each segment's figures out as a triangle.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::shape::Survey;
use super::tally::{Position, Tally};
use crate::data::axes::Budget;
use crate::data::fault::Attempt;
use crate::data::places::{Provenance, Trace, Traces};
use crate::data::segments::Holes;
use crate::data::{Content, Part};
use crate::diagnostic::Problem;
use crate::reserving::{Cell, Form, Frame, Month, Period, Triangle};

pub fn parts(
    tally: Tally,
    survey: &Survey,
    form: Form,
    provenance: &Arc<Provenance>,
    warnings: &mut Vec<Problem>,
) -> Attempt<Vec<Part>> {
    let (plan, shape) = (survey.plan, survey.shape(warnings)?);
    let (year_end, diagonals) = (plan.settings.year_end, shape.diagonals);
    let absent_is_zero = plan.settings.absent_is_zero.unwrap_or(plan.flows);
    let transactions = survey.readers.lists_transactions(plan);

    let mut frames: FxHashMap<(Period, Period), Frame> = FxHashMap::default();
    let mut budget = Budget::default();
    let mut segments = Vec::new();
    let place = |position: &Position| {
        (survey.period(position.origin), shape.clock.valuation(survey.start(position.origin), position.at))
    };
    let places: Vec<(Period, Month)> = tally.positions.iter().map(place).collect();
    for (key, slots) in tally.into_segments(plan.roles.segments.len()) {
        let (mut origins, mut first_valuation) = (None, None);
        for (position, slot) in slots.iter() {
            let (origin, valuation) = places[position];
            if valuation <= diagonals.latest {
                origins = Some(origins.map_or((origin, origin), |(first, last)| (origin.min(first), origin.max(last))));
                if slot.value().is_some() && first_valuation.is_none_or(|first| valuation < first) {
                    first_valuation = Some(valuation);
                }
            }
        }
        let Some((first, last)) = origins else { continue };
        let last = if absent_is_zero || transactions { shape.last_origin } else { last };
        let frame = frames.entry((first, last)).or_insert_with(|| {
            let origins: Arc<[Period]> = first.through(last).collect();
            let ages = diagonals.ages(&origins, year_end, shape.ages);
            diagonals.frame(origins, ages, year_end)
        });
        budget.spend(frame.origins.len() * frame.ages.len())?;
        // Whole leading diagonals with no data are a missing corner.
        let starts = match first_valuation {
            _ if plan.flows && absent_is_zero => year_end.first_month(first),
            Some(own) if !absent_is_zero && !transactions => own,
            _ => diagonals.first,
        };
        segments.push((key, slots, frame.clone(), starts));
    }

    let mut holes = Holes::default();
    let mut parts = Vec::with_capacity(segments.len());
    let mut figures = Vec::new();
    for (key, slots, frame, starts) in segments {
        let (periods, ages) = (frame.origins.clone(), frame.ages.clone());
        let mut traces = vec![Trace::default(); periods.len() * ages.len()];
        figures.clear();
        figures.resize(traces.len(), Cell::inside((absent_is_zero || transactions).then_some(0.0)));
        for (position, slot) in slots.iter() {
            let (origin, valuation) = places[position];
            if let (Ok(row), Ok(column)) =
                (periods.binary_search(&origin), ages.binary_search(&year_end.age(origin, valuation)))
            {
                figures[row * ages.len() + column] = Cell::inside(slot.value());
                traces[row * ages.len() + column] = slot.trace;
            }
        }
        let mut figures = figures.iter().copied();
        let mut triangle = Triangle::build(frame, if plan.flows { Form::Incremental } else { form }, |origin, age| {
            let valuation = year_end.valuation(origin, age);
            figures.next().filter(|_| valuation >= starts && diagonals.reaches(valuation)).unwrap_or(Cell::Outside)
        });
        if plan.settings.absent_is_zero.is_none() {
            holes.find(&key, &triangle);
        }
        if triangle.form() != form {
            triangle = triangle.cumulative().with_form(form);
            for row in traces.chunks_mut(ages.len().max(1)) {
                let mut so_far = Trace::default();
                for trace in row {
                    so_far.add(*trace);
                    *trace = so_far;
                }
            }
        }
        let traces = Traces { provenance: provenance.clone(), periods, ages, traces };
        parts.push(Part { key, content: Content::Triangle(triangle), places: Arc::new(traces) });
    }
    warnings.extend(holes.warning());
    Ok(parts)
}
