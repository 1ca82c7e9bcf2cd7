//! Ceded and net triangles: the programme's recoveries at every valuation.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::account::Account;
use super::exchange::{Exchange, Held};
use super::placement::Placement;
use super::recover::{Recoveries, Recovery};
use super::sharing::{INCURRED, PAID};
use crate::reserving::prelude::*;
use crate::reserving::{Form, Month};

/// Triangles with the cells of a segment's gross claims.
#[derive(Clone)]
pub struct Triangles {
    pub paid: Figures,
    pub case: Figures,
    pub incurred: Figures,
}

pub struct CededTriangles {
    pub gross: Triangles,
    /// Each treaty's incurred recoveries.
    pub by_treaty: Vec<Figures>,
    pub ceded: Triangles,
    pub net: Triangles,
    /// On the incurred recoveries.
    pub reinstatement_premium: Figures,
}

type ByValuation = BTreeMap<Month, Recoveries>;

/// One for each segment.
pub fn triangles(
    account: &Account,
    exchange: Option<&Arc<Exchange>>,
) -> Result<Vec<CededTriangles>> {
    let mut months = BTreeSet::new();
    for segment in &account.segments {
        let triangle = segment.paid.triangle()?;
        months.extend(triangle.diagonals());
        months.extend(
            earlier_closes(triangle).map(|(origin, age)| triangle.valuation_of(origin, age)),
        );
    }
    let valued = |month| Ok((month, account.recoveries_at(month)?));
    let results: Vec<Result<_>> = months.into_par_iter().map(valued).collect();
    let recoveries: ByValuation = results.into_iter().collect::<Result<_>>()?;
    let segments = 0..account.segments.len();
    segments
        .map(|segment| of_segment(account, segment, &recoveries, exchange))
        .collect()
}

/// The places at which a triangle with a short last diagonal stood at the same month before.
fn earlier_closes(triangle: &Triangle) -> impl Iterator<Item = (Period, Age)> {
    let origins = triangle.origins().iter().copied();
    origins.flat_map(move |origin| {
        let close = triangle.short_diagonal().zip(triangle.latest_age(origin));
        let ages = close
            .into_iter()
            .flat_map(|(close, latest)| close.ages_to(latest.plus(-1)));
        ages.map(move |age| (origin, age))
    })
}

fn of_segment(
    account: &Account,
    segment: usize,
    recoveries: &ByValuation,
    exchange: Option<&Arc<Exchange>>,
) -> Result<CededTriangles> {
    let claims = &account.segments[segment];
    let gross = Triangles::of("Gross case", claims.paid.clone(), claims.incurred.clone());
    let shape = gross.paid.triangle()?;
    let lots = lots_by_origin(&account.placement, segment);
    let each_treaty = |like: &Figures, amount: fn(&Recovery) -> f64| -> Vec<Figures> {
        let of_treaty = |treaty: usize| {
            let recovered = |origin: Period, age: Age| {
                let at_valuation = &recoveries.get(&shape.valuation_of(origin, age))?[treaty];
                let own = lots.get(&origin).into_iter().flatten();
                Some(own.fold(0.0, |sum, &lot| sum + amount(&at_valuation[lot])))
            };
            let cells = shape.map(|origin, age, _| recovered(origin, age));
            let earlier = earlier_closes(shape)
                .map(|(origin, age)| ((origin, age).into(), recovered(origin, age)));
            let name = account.programme().treaties[treaty].name.to_string();
            let working = working(&account.placement, treaty, &lots, like, earlier.collect());
            let figures = Figures::new(name, like.nature(), cells, working);
            if let Some(exchange) = exchange.cloned() {
                let lots = lots.clone();
                figures.set_recoveries(Held {
                    exchange,
                    treaty,
                    lots,
                    amount,
                });
            }
            figures
        };
        (0..account.programme().treaties.len())
            .map(of_treaty)
            .collect()
    };
    let sum = |title, like: &Figures, parts: &[Figures]| {
        let sum = Formula::sum(parts.iter().map(Formula::from));
        Figures::compute(title, like.nature(), like.data(), sum)
    };
    let less = |title, gross: &Figures, ceded: &Figures| {
        Figures::compute(title, gross.nature(), gross.data(), gross - ceded)
    };

    let paid = each_treaty(&gross.paid, |recovery| recovery.ceded[PAID]);
    let by_treaty = each_treaty(&gross.incurred, |recovery| recovery.ceded[INCURRED]);
    let premiums = each_treaty(&gross.incurred, |recovery| {
        recovery.reinstatement_premium[INCURRED]
    });
    let ceded = Triangles::of(
        "Ceded case",
        sum("Ceded paid", &gross.paid, &paid),
        sum("Ceded incurred", &gross.incurred, &by_treaty),
    );
    let net = Triangles::of(
        "Net case",
        less("Net paid", &gross.paid, &ceded.paid),
        less("Net incurred", &gross.incurred, &ceded.incurred),
    );
    Ok(CededTriangles {
        reinstatement_premium: sum("Reinstatement premium", &gross.incurred, &premiums),
        gross,
        by_treaty,
        ceded,
        net,
    })
}

impl Triangles {
    fn of(case_title: &'static str, paid: Figures, incurred: Figures) -> Triangles {
        let nature = Nature {
            measure: None,
            ..paid.nature().in_form(Form::Outstanding)
        };
        Triangles {
            case: Figures::compute(case_title, nature, paid.data(), &incurred - &paid),
            paid,
            incurred,
        }
    }
}

pub(super) fn lots_by_origin(
    placement: &Placement,
    segment: usize,
) -> BTreeMap<Period, Vec<usize>> {
    let mut lots = BTreeMap::<Period, Vec<usize>>::new();
    for (position, lot) in placement.lots.iter().enumerate() {
        if lot.cell.0 == segment {
            lots.entry(lot.cell.1).or_default().push(position);
        }
    }
    lots
}

/// A recovery rests on the gross figure, and on the terms that cover its origin's claims.
/// `earlier` has the recoveries at earlier closes, which are known wherever the gross figure is.
fn working(
    placement: &Placement,
    treaty: usize,
    lots: &BTreeMap<Period, Vec<usize>>,
    gross: &Figures,
    earlier: BTreeMap<At, Option<f64>>,
) -> Working {
    let terms_of = |(&origin, lots): (&Period, &Vec<usize>)| {
        let covers = lots
            .iter()
            .filter_map(|&lot| placement.lots[lot].covers[treaty]);
        let covers: BTreeSet<usize> = covers.collect();
        let terms = covers
            .iter()
            .flat_map(|&cover| placement.covers[cover].inputs.clone());
        (origin, terms.collect())
    };
    let terms: BTreeMap<Period, Vec<Formula>> = lots.iter().map(terms_of).collect();
    let how: Arc<str> = format!("each claim under {}", placement.treaties()[treaty].name).into();
    working!([gross], |at| {
        let claims = gross.at_any_close(at.period()?, at.age()?);
        claims.evaluate()?;
        let terms = terms.get(&at.period()?).filter(|terms| !terms.is_empty());
        let Some(terms) = terms else {
            return Some(Formula::Constant(0.0));
        };
        let inputs = std::iter::once(claims).chain(terms.iter().cloned());
        let modelled = Formula::Modelled(how.clone(), inputs.collect());
        Some(match earlier.get(&at) {
            Some(&figure) => Figures::new("", Unit::Amount, figure?, modelled).at(At::Whole),
            None => modelled,
        })
    })
}
