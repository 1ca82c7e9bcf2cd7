//! The totals that stand at the top of the page, and beside each choice.

use serde::Serialize;

use super::version::Version;
use crate::audit::target::{Totals, headline};
use crate::eval::Shown;
use crate::report::audit::bridge::shown_change;
use crate::report::html::Numbering;
use crate::report::signed;
use crate::value::display::Style;
use crate::value::{At, Figures, Formula, segment_name};

/// A measured result, beside what it was.
#[derive(Serialize)]
pub struct Reserve {
    title: String,
    all: Amount,
    class: Option<Amount>,
    /// How many segments `where_possible` left out of it.
    left_out: usize,
}

#[derive(Serialize)]
struct Amount {
    value: Option<f64>,
    text: String,
    change: Option<String>,
    /// The number of its explanation.
    figure: Option<usize>,
}

pub fn reserves(
    version: &Version,
    class: Option<&str>,
    earlier: Option<&Version>,
    mut numbering: Option<&mut dyn Numbering>,
) -> Vec<Reserve> {
    let mut all = Vec::new();
    for shown in &version.measured {
        let mut before = earlier.iter().flat_map(|earlier| &earlier.measured);
        let before = before.find(|it| it.expression == shown.expression);
        let [now, before] = [Some(shown), before].map(|shown| Totals::of(shown?).ok());
        let style = now.as_ref().map_or(Style::Decimals(0), |now| {
            Style::fitting(now.unit, [now.all])
        });
        let mut amount = |class: Option<&str>| {
            let pick = |totals: &Totals| {
                class.map_or(Some(totals.all), |class| {
                    totals.by_segment.get(class).copied()
                })
            };
            let [now, before] = [&now, &before].map(|totals| pick(totals.as_ref()?));
            let change = now
                .zip(before)
                .map(|(now, before)| shown_change(before, now, style));
            Amount {
                value: now,
                text: style.write(now),
                change: change.map(|change| signed(change, style)),
                figure: numbering
                    .as_mut()
                    .and_then(|it| it.number_for(&traced_total(shown, class)?, At::Whole)),
            }
        };
        all.push(Reserve {
            title: shown.heading().into(),
            all: amount(None),
            class: class
                .map(|_| amount(class))
                .filter(|own| own.value.is_some()),
            left_out: shown.left_out.len(),
        });
    }
    all
}

/// Of one class, or else of all.
fn traced_total(shown: &Shown, class: Option<&str>) -> Option<Figures> {
    let mut totals = Vec::new();
    for (key, part) in shown.value.parts() {
        let name = key.map(|key| segment_name(key));
        if class.is_none() || name.as_deref() == class {
            let figures = headline(part).ok().filter(|it| it.triangle().is_err())?;
            totals.push(figures.total("").titled(name.unwrap_or("Total".into())));
        }
    }
    let sum = Formula::sum(totals.iter().map(|total| total.at(At::Whole)));
    Some(Figures::single(
        shown.heading().to_string(),
        totals.first()?.unit(),
        sum,
    ))
}
