//! Ceded reserves by origin, and the net reserves that they leave.

use std::collections::BTreeMap;

use super::exchange::{Exchange, Held};
use super::ibnr::CededUltimates;
use super::recover::Recovery;
use super::sharing::{INCURRED, PAID, ULTIMATE};
use super::treaty::Panel;
use super::triangles::lots_by_origin;
use crate::reserving::prelude::*;

/// One segment's recoveries from one treaty year of one treaty. Each is by origin.
pub struct TreatyYear {
    pub treaty: Arc<str>,
    pub year: i32,
    /// Each reinsurer, with its part of the recoveries.
    pub panel: Panel,
    pub paid: BTreeMap<Period, Formula>,
    pub case: BTreeMap<Period, Formula>,
    pub ibnr: BTreeMap<Period, Formula>,
    /// What is still to be paid.
    pub reinstatement_premium: BTreeMap<Period, Formula>,
}

/// What a segment's ceded IBNR rests on.
pub struct Grounds<'a> {
    /// The method, in words.
    pub how: &'a str,
    pub gross_incurred: &'a Figures,
    pub gross_ultimate: &'a Figures,
    pub assumptions: Vec<Figures>,
    pub exchange: Option<&'a Arc<Exchange>>,
}

pub fn treaty_years(ceded: &CededUltimates, segment: usize, grounds: &Grounds) -> Vec<TreatyYear> {
    let placement = &ceded.placement;
    let mut years = Vec::new();
    for (position, treaty) in placement.treaties().iter().enumerate() {
        let mut by_cover = BTreeMap::<(i32, usize), BTreeMap<Period, Vec<usize>>>::new();
        for (origin, lots) in lots_by_origin(placement, segment) {
            for lot in lots {
                let Some(cover) = placement.lots[lot].covers[position] else {
                    continue;
                };
                let origins = by_cover
                    .entry((placement.covers[cover].year, cover))
                    .or_default();
                origins.entry(origin).or_default().push(lot);
            }
        }
        for ((year, cover), origins) in by_cover {
            let cover = &placement.covers[cover];
            let column = |what: &str, rests_on_ibnr: bool, amount: fn(&Recovery) -> f64| {
                let title = format!("{what} under {} in {year}", treaty.name);
                let how = match rests_on_ibnr {
                    true => format!("the programme, with IBNR {}", grounds.how),
                    false => "each claim through the programme".into(),
                };
                let cell = |(&origin, lots): (&Period, &Vec<usize>)| {
                    let mut recovery = Recovery::default();
                    for &lot in lots {
                        recovery.add(&ceded.recoveries[position][lot]);
                    }
                    let mut inputs = grounds.inputs(origin, rests_on_ibnr);
                    inputs.extend(cover.inputs.iter().cloned());
                    let working = Formula::Modelled(how.as_str().into(), inputs);
                    let figure = Figures::new(
                        title.clone(),
                        Unit::Amount,
                        amount(&recovery) + 0.0,
                        working,
                    );
                    if let Some(exchange) = grounds.exchange.filter(|_| !rests_on_ibnr) {
                        figure.set_recoveries(Held {
                            exchange: exchange.clone(),
                            treaty: position,
                            lots: [(origin, lots.clone())].into(),
                            amount,
                        });
                    }
                    (origin, figure.at(At::Whole))
                };
                origins.iter().map(cell).collect()
            };
            years.push(TreatyYear {
                treaty: treaty.name.clone(),
                year,
                panel: cover.panel.clone(),
                paid: column("Paid", false, |it| it.ceded[PAID]),
                case: column("Case", false, |it| it.ceded[INCURRED] - it.ceded[PAID]),
                ibnr: column("IBNR", true, |it| it.ceded[ULTIMATE] - it.ceded[INCURRED]),
                reinstatement_premium: column("Reinstatements", true, |it| {
                    it.reinstatement_premium[ULTIMATE] - it.reinstatement_premium[PAID]
                }),
            });
        }
    }
    years
}

impl Grounds<'_> {
    fn inputs(&self, origin: Period, with_ibnr: bool) -> Vec<Formula> {
        let mut inputs = vec![self.gross_incurred.at(origin)];
        if with_ibnr {
            inputs.push(self.gross_ultimate.at(origin));
            inputs.extend(self.assumptions.iter().map(|figures| figures.at(origin)));
        }
        inputs
    }
}

/// A column with the origins and nature of `like`, which adds up the parts that each origin has.
pub fn sum_by_origin<'a>(
    title: &'static str,
    like: &Figures,
    parts: impl Iterator<Item = (&'a Period, Formula)>,
) -> Figures {
    let mut terms = BTreeMap::<Period, Vec<Formula>>::new();
    for (&origin, part) in parts {
        terms.entry(origin).or_default().push(part);
    }
    let sum = working!([], |at| {
        Some(Formula::sum(
            terms.get(&at.period()?).cloned().unwrap_or_default(),
        ))
    });
    Figures::compute(title, like.nature(), like.data(), sum)
}

/// The sum over all treaty years of one of their columns.
pub fn total(
    title: &'static str,
    like: &Figures,
    years: &[TreatyYear],
    column: fn(&TreatyYear) -> &BTreeMap<Period, Formula>,
) -> Figures {
    let parts = years.iter().flat_map(column);
    sum_by_origin(
        title,
        like,
        parts.map(|(origin, part)| (origin, part.clone())),
    )
}
