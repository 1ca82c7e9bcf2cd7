//! How much of each amount moves with each rate of exchange.
//!
//! Figures that were read with `rates` know their currencies, and formulas carry those on. An
//! ultimate is the exception, since it may be typed or rest on premium. It is its origin's claims so
//! far in their own currencies, and the rest in the same mix.

use rustc_hash::FxHashMap;

use crate::library::methods::reserves::RESERVES_TYPE;
use crate::reserving::Measure;
use crate::reserving::figures::{ClaimRate, CurrencyPart, ExchangeRate};
use crate::reserving::sum::subtract;
use crate::value::{At, Figures, Formula, Name, Record, SegmentKey, Unit, Value};

/// An amount that no rate moves, such as an excess, and then one for each of the rates met so far.
/// Any that it stops short of are zero.
#[derive(Clone, Default)]
struct Parts(Vec<f64>);

impl Parts {
    fn plus(mut self, other: &Parts, times: f64) -> Parts {
        self.0.resize(self.0.len().max(other.0.len()), 0.0);
        for (sum, part) in self.0.iter_mut().zip(&other.0) {
            *sum += part * times;
        }
        self
    }

    fn times(&self, times: f64) -> Parts {
        Parts::default().plus(self, times)
    }

    fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    fn is_nothing(&self) -> bool {
        self.0.iter().all(|&part| part == 0.0)
    }
}

/// A figure's id and place. Each map holds the figure too, so that its id is not given to another.
type CellId = (usize, At);

#[derive(Clone)]
struct Ultimate {
    /// The claims so far, as series by origin.
    claims: Vec<Figures>,
    /// Whether `reserves` took it from another ultimate, whose currencies it keeps.
    is_taken: bool,
}

#[derive(Default)]
pub struct Currencies {
    today: Vec<ExchangeRate>,
    rates: Vec<ExchangeRate>,
    ultimates: FxHashMap<CellId, (Figures, Ultimate)>,
    seen: FxHashMap<CellId, (Figures, Parts)>,
}

impl Currencies {
    /// Finds the claims behind each ultimate in these values. Paid claims with their case reserves
    /// say more than one triangle does, so reserves come first.
    pub fn among<'a>(
        values: impl Iterator<Item = &'a Value>,
        today: &[ExchangeRate],
    ) -> Currencies {
        let mut records = Vec::new();
        values.for_each(|value| collect_records(value, &mut records));
        records.sort_by_key(|(_, record)| record.of.is_estimate);
        let mut currencies = Currencies {
            today: today.into(),
            ..Currencies::default()
        };
        for (segment, record) in records {
            currencies.add_claims_of(record, segment);
        }
        currencies
    }

    fn add_claims_of(&mut self, record: &Record, segment: Option<&SegmentKey>) {
        let Ok(ultimate) = record.figures("ultimate") else {
            return;
        };
        let is_reserves = *record.of == RESERVES_TYPE;
        // Ceded and net reserves have a model. Their ultimates keep what their formulas give.
        if is_reserves && record.model.is_some() {
            for at in ultimate.data().places() {
                let traced = Ultimate {
                    claims: Vec::new(),
                    is_taken: true,
                };
                self.ultimates
                    .insert((ultimate.id(), at), (ultimate.clone(), traced));
            }
            return;
        }
        let claims: Vec<Figures> = if is_reserves {
            let given = ["paid", "case"].map(|name| record.figures(name));
            given.into_iter().flatten().cloned().collect()
        } else {
            Vec::from_iter(record.triangle.iter().flat_map(|claims| claims.latest("")))
        };
        if claims.is_empty() {
            return;
        }
        let mut add = |figures: Figures, at, is_taken| {
            let claims = claims.clone();
            let entry = self.ultimates.entry((figures.id(), at));
            entry.or_insert((figures, Ultimate { claims, is_taken }));
        };
        for at in ultimate.data().places() {
            let mut start = Some(ultimate.clone());
            if is_reserves {
                add(ultimate.clone(), at, true);
                start = first_reference(&ultimate.formula(at));
            }
            let same = start
                .into_iter()
                .flat_map(|start| same_figures(start, at, segment));
            same.for_each(|figures| add(figures, at, false));
        }
    }

    pub fn rates(&self) -> &[ExchangeRate] {
        &self.rates
    }

    /// Only the currencies that the figures have some of.
    pub fn of(&mut self, figures: &Figures) -> Vec<CurrencyPart> {
        let data = figures.data();
        let cells: Vec<Parts> = data.places().map(|at| self.cell(figures, at)).collect();
        let part_in = |(index, rate): (usize, &ExchangeRate)| {
            let part_of = |parts: &Parts| parts.0.get(index + 1).copied().unwrap_or(0.0);
            let mut each = cells.iter().map(part_of);
            let amounts = data.map(|at| each.next().filter(|_| data.get(at).is_some()));
            let has_some = amounts.known().any(|amount| amount != 0.0);
            let rate = rate.clone();
            has_some.then_some(CurrencyPart { rate, amounts })
        };
        self.rates.iter().enumerate().filter_map(part_in).collect()
    }

    fn cell(&mut self, figures: &Figures, at: At) -> Parts {
        let Some(value) = figures.get(at).filter(|_| is_money(figures)) else {
            return Parts::default();
        };
        if let Some(known) = figures.currencies() {
            let parts = known
                .iter()
                .map(|part| (part.rate.clone(), part.amounts.get(at).unwrap_or(0.0)));
            return self.with_rest_unmoved(parts.collect(), value);
        }
        if let Some(Ok(parts)) = figures.recoveries().map(|recoveries| recoveries.parts(at)) {
            let of_table = |(own, part): (ClaimRate, f64)| {
                Some((self.today.iter().find(|rate| own.is(rate))?.clone(), part))
            };
            let parts = parts.into_iter().filter_map(of_table).collect();
            return self.with_rest_unmoved(parts, value);
        }
        let id = (figures.id(), at);
        if let Some((_, parts)) = self.seen.get(&id) {
            return parts.clone();
        }
        // A script can chain any number of statements.
        let mut parts = stacker::maybe_grow(64 << 10, 1 << 20, || {
            self.formula(&figures.formula(at), value, at)
        });
        parts
            .0
            .iter_mut()
            .filter(|part| !part.is_finite())
            .for_each(|part| *part = 0.0);
        // The claims may themselves be worked out from this ultimate.
        self.seen.insert(id, (figures.clone(), parts.clone()));
        if let Some((_, ultimate)) = self.ultimates.get(&id).cloned()
            && let Some(settled) = self.of_ultimate(&ultimate, value, &parts, at)
        {
            self.seen.insert(id, (figures.clone(), settled.clone()));
            return settled;
        }
        parts
    }

    /// `traced` is what its formula gives, which stands if no claim was converted.
    fn of_ultimate(
        &mut self,
        ultimate: &Ultimate,
        value: f64,
        traced: &Parts,
        at: At,
    ) -> Option<Parts> {
        let mix = self.mix_of_claims(&ultimate.claims, at);
        if mix.is_nothing() {
            return None;
        }
        if ultimate.is_taken {
            return Some(traced.clone().plus(&mix, subtract(value, traced.total())));
        }
        let (mut parts, mut rest) = (Parts::default(), value);
        for claims in &ultimate.claims {
            parts = parts.plus(&self.cell(claims, at), 1.0);
            rest -= claims.get(at).unwrap_or(0.0);
        }
        Some(parts.plus(&mix, rest))
    }

    fn with_rest_unmoved(&mut self, known: Vec<(ExchangeRate, f64)>, value: f64) -> Parts {
        let mut parts = Parts(vec![0.0]);
        for (rate, amount) in known {
            let met = self.rates.iter().position(|met| met.is_same_row(&rate));
            let index = met.unwrap_or_else(|| {
                self.rates.push(rate);
                self.rates.len() - 1
            });
            parts.0.resize(self.rates.len() + 1, 0.0);
            parts.0[index + 1] += amount;
        }
        parts.0[0] = subtract(value, parts.total());
        parts
    }

    /// `value` is what the formula comes to, at the place `at`.
    fn formula(&mut self, formula: &Formula, value: f64, at: At) -> Parts {
        if let Formula::Cell(figures, at) = formula.bare() {
            return self.cell(figures, *at);
        }
        let Some(slopes) = formula.slopes() else {
            return self.mix_of_inputs(formula, at).times(value);
        };
        let mut parts = Parts::default();
        for (term, slope) in slopes {
            let value = term.evaluate().unwrap_or(0.0);
            parts = parts.plus(&self.formula(term, value, at), slope);
        }
        parts
    }

    /// For a fit or a simulation.
    fn mix_of_inputs(&mut self, formula: &Formula, at: At) -> Parts {
        let mut inputs = Vec::new();
        formula.each_reference(&mut |figures, at| inputs.push((figures.clone(), at)));
        inputs.retain(|(figures, at)| !self.cell(figures, *at).is_nothing());
        self.mix_for(inputs, at)
    }

    fn mix_of_claims(&mut self, claims: &[Figures], at: At) -> Parts {
        let cells = claims.iter().flat_map(|claims| {
            let places = claims.data().places();
            places.map(|at| (claims.clone(), at))
        });
        self.mix_for(cells.collect(), at)
    }

    /// The shares of the currencies among the cells of one origin, or among all if it has nothing.
    fn mix_for(&mut self, mut cells: Vec<(Figures, At)>, origin: At) -> Parts {
        cells.retain(|(figures, at)| figures.get(*at).is_some_and(|amount| amount != 0.0));
        let is_own = |cell: &(Figures, At)| cell.1.period() == origin.period();
        if origin.period().is_some() && cells.iter().any(is_own) {
            cells.retain(is_own);
        }
        // Signs are dropped, so that recoveries cannot give a currency more than the whole.
        let (mut sizes, mut whole) = (Parts::default(), 0.0);
        for (figures, at) in cells {
            let parts = self.cell(&figures, at);
            let unconverted = figures.get(at).unwrap_or(0.0) - parts.total();
            let size = Parts(parts.0.iter().map(|part| part.abs()).collect());
            whole += size.total() + unconverted.abs();
            sizes = sizes.plus(&size, 1.0);
        }
        sizes.times(if whole > 0.0 { 1.0 / whole } else { 0.0 })
    }
}

fn is_money(figures: &Figures) -> bool {
    let is_rate = matches!(figures.unit(), Unit::Ratio | Unit::Factor | Unit::Truth);
    !is_rate && figures.nature().measure != Some(Measure::Count)
}

/// `reserves` starts from the ultimate that it was given, which it may then earn.
fn first_reference(formula: &Formula) -> Option<Figures> {
    let mut first = None;
    formula.each_reference(&mut |figures, _| {
        first.get_or_insert_with(|| figures.clone());
    });
    first
}

fn collect_records<'a>(value: &'a Value, found: &mut Vec<(Option<&'a SegmentKey>, &'a Record)>) {
    for (segment, part) in value.parts() {
        match part {
            Value::Record(record) if record.of.is_estimate || *record.of == RESERVES_TYPE => {
                found.push((segment, record))
            }
            Value::Fields(fields) if fields.book.is_none() => fields
                .values()
                .for_each(|field| collect_records(field, found)),
            _ => {}
        }
    }
}

/// A figure, and those that it was taken from unchanged. It stops at one that serves other segments.
fn same_figures(
    figures: Figures,
    at: At,
    segment: Option<&SegmentKey>,
) -> impl Iterator<Item = Figures> {
    let source = move |figures: &Figures| match figures.formula(at).bare() {
        Formula::Cell(source, place) if *place == at => Some(source.clone()),
        _ => None,
    };
    let is_own = move |figures: &Figures| {
        let is_shared = |name: &Name| segment.is_some() && name.segment.is_none();
        !figures.name().is_some_and(is_shared)
    };
    std::iter::successors(Some(figures), source).take_while(is_own)
}
