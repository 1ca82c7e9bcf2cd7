//! Turns the values that a script has named into a book.

use std::sync::Arc;

use chrono::NaiveDate;
use indexmap::IndexMap;

use super::currencies::Currencies;
use super::format::{
    self, Book, ByCurrency, Cells, FORMAT, FORMAT_VERSION, LeftOut, Meaning, MethodResult, Segment,
    Share, Stored, Values,
};
use crate::library::methods::reserves::RESERVES_TYPE;
use crate::reserving::development::AtClose;
use crate::reserving::figures::{CurrencyPart, ExchangeRate};
use crate::reserving::methods::earned::is_written;
use crate::reserving::{Month, YearEnd};
use crate::value::{
    Axis, Cover, Development, Figures, Omission, Record, Segmented, Unit, Value, segment_name,
};

/// A longer list is taken for a column of a table.
const LONGEST_LIST: usize = 1_000;

/// What a script has named.
pub struct Named<'a> {
    pub values: Vec<(&'a str, &'a Value)>,
    /// The segments that `where_possible` left out of a name, such as `gross.booked`.
    pub omissions: &'a dyn Fn(&str) -> Vec<Omission>,
    /// The rates in force, whether or not any amount was converted at them.
    pub rates: Vec<ExchangeRate>,
    /// Whether any figure was converted from another currency, in this review or an earlier one.
    pub has_currencies: bool,
}

pub fn freeze(named: &Named, date: NaiveDate) -> Book {
    let values = named.values.iter().map(|(_, value)| *value);
    let mut writer = Writer {
        date: Month::of(date),
        omissions: named.omissions,
        currencies: named
            .has_currencies
            .then(|| Currencies::among(values, &named.rates)),
    };
    let values = writer.names(named.values.iter().copied(), "");
    let carried = writer.currencies.iter().flat_map(Currencies::rates);
    let rates = carried.chain(&named.rates).map(|rate| (rate, rate.worth));
    Book {
        format: FORMAT.into(),
        format_version: FORMAT_VERSION,
        runoff: env!("CARGO_PKG_VERSION").into(),
        valuation: date.to_string(),
        set: IndexMap::new(),
        files: IndexMap::new(),
        rates: by_currency(rates),
        judgments: Vec::new(),
        values,
    }
}

/// In alphabetical order, with currencies in capitals.
fn by_currency<'a, T>(items: impl Iterator<Item = (&'a ExchangeRate, T)>) -> ByCurrency<T> {
    let mut tables = ByCurrency::new();
    for (rate, item) in items {
        let table = tables.entry(rate.table.to_string()).or_default();
        table.insert_sorted(rate.currency.to_ascii_uppercase(), item);
    }
    tables.sort_keys();
    tables
}

struct Writer<'a> {
    date: Month,
    omissions: &'a dyn Fn(&str) -> Vec<Omission>,
    currencies: Option<Currencies>,
}

impl Writer<'_> {
    /// `prefix` is the name of the method's use that holds them, with its point.
    fn names<'v>(
        &mut self,
        values: impl Iterator<Item = (&'v str, &'v Value)>,
        prefix: &str,
    ) -> Values {
        let stored = |(name, value): (&str, &Value)| {
            (
                name.to_string(),
                self.named(&format!("{prefix}{name}"), value),
            )
        };
        values.map(stored).collect()
    }

    fn named(&mut self, name: &str, value: &Value) -> Stored {
        let omissions = (self.omissions)(name);
        let stored = match value {
            Value::Fields(fields) if fields.book.is_none() => {
                let has_own =
                    |field: &Arc<str>| !(self.omissions)(&format!("{name}.{field}")).is_empty();
                let says_which = fields.keys().any(has_own);
                let fields = fields.iter().map(|(field, value)| (&**field, value));
                let fields = Stored::Fields(self.names(fields, &format!("{name}.")));
                if says_which {
                    return fields;
                }
                fields
            }
            _ => self.value(value),
        };
        if omissions.is_empty() || matches!(stored, Stored::LeftOut(_)) {
            return stored;
        }
        let names = omissions
            .iter()
            .map(|omission| segment_name(&omission.segment));
        Stored::Partial {
            without: names.collect(),
            value: Box::new(stored),
        }
    }

    fn value(&mut self, value: &Value) -> Stored {
        match value {
            Value::Figures(figures) if is_claim_rows(figures) => Stored::LeftOut(LeftOut::Rows),
            Value::Figures(figures) => Stored::Figures(Box::new(self.figures(figures))),
            Value::Factors(factors) => self.factors(factors),
            Value::Record(record) => self.record(record),
            Value::Segmented(whole) => self.segments(whole),
            Value::List(items) => self.list(items),
            Value::Text(text) => Stored::Text(text.to_string()),
            Value::Date(date) => Stored::Date(date.to_string()),
            Value::Period(period) => Stored::Period(period.to_string()),
            Value::Table(_) => Stored::LeftOut(LeftOut::Rows),
            Value::Distribution(_) => Stored::LeftOut(LeftOut::Distribution),
            Value::Rule(_) | Value::Range(_) => Stored::LeftOut(LeftOut::Rule),
            Value::Fields(_) => Stored::LeftOut(LeftOut::Review),
        }
    }

    fn segments(&mut self, whole: &Segmented) -> Stored {
        let texts = |names: &[Arc<str>]| names.iter().map(|name| name.to_string()).collect();
        let mut parts = Vec::new();
        for (key, part) in whole.iter() {
            let (name, value) = (texts(key), self.value(part));
            if let Stored::LeftOut(_) = value {
                return value;
            }
            parts.push(Segment { name, value });
        }
        let columns = texts(&whole.split.columns);
        Stored::Segments { columns, parts }
    }

    fn list(&mut self, items: &[Value]) -> Stored {
        let figures = items.iter().map(|item| item.figures().ok());
        let figures = figures.map(|item| item.filter(|item| !is_claim_rows(item)));
        match figures.collect::<Option<Vec<_>>>() {
            Some(figures) if figures.len() <= LONGEST_LIST => {
                Stored::List(figures.into_iter().map(|item| self.figures(item)).collect())
            }
            _ => Stored::LeftOut(LeftOut::Rows),
        }
    }

    fn record(&mut self, record: &Record) -> Stored {
        if record.is_tabulation() {
            if record.columns.iter().any(is_claim_rows) {
                return Stored::LeftOut(LeftOut::Rows);
            }
            let columns = record.columns.iter().map(|column| self.figures(column));
            return Stored::Tabulation(columns.collect());
        }
        let field = |(name, value): (&str, &Value)| (name.to_string(), self.value(value));
        let fields = record.present().map(field).collect();
        let kind = match record.of {
            of if of.is_estimate => Stored::Estimate,
            of if *of == RESERVES_TYPE => Stored::Reserves,
            _ => return Stored::Fields(fields),
        };
        kind(Box::new(MethodResult {
            method: record.title.to_string(),
            meaning: Meaning::of(record.nature),
            fields,
        }))
    }

    fn factors(&mut self, factors: &Development) -> Stored {
        let origins = AtClose::own_origins(factors)
            .into_iter()
            .map(|(age, origins)| {
                (
                    age.months(),
                    origins.iter().map(ToString::to_string).collect(),
                )
            });
        Stored::Factors(Box::new(format::Factors {
            origins: origins.collect(),
            meaning: Meaning::of(factors.nature),
            grain: factors.grain.name().into(),
            ages: factors.ages.iter().map(|age| age.months()).collect(),
            ldf: self.figures(&factors.ldf),
            cdf: self.figures(&factors.cdf),
            developed: self.figures(&factors.developed),
            tail: self.figures(&factors.tail),
            tail_stated: factors.tail_stated,
            developed_at_close: AtClose::own_shares(factors).map(|shares| self.figures(&shares)),
        }))
    }

    fn figures(&mut self, figures: &Figures) -> format::Figures {
        let parts = self.currencies.as_mut().map(|all| all.of(figures));
        let shares = parts.iter().flatten();
        format::Figures {
            title: figures.title().into(),
            meaning: Meaning::of(figures.nature()),
            cells: Cells::of(figures.data()),
            currencies: by_currency(shares.map(|part| (&part.rate, share(part, figures)))),
            cost_of_exposure: self.costs_of_exposure(figures),
        }
    }

    /// A later close needs these to earn the origins that are not yet wholly earned.
    fn costs_of_exposure(&self, figures: &Figures) -> IndexMap<String, f64> {
        let nature = figures.nature();
        let may_be_ultimates = figures.unit() == Unit::Amount
            && nature.form.is_none()
            && !nature.cover.is_some_and(Cover::is_earned);
        let Some(series) = figures.by_origin().ok().filter(|_| may_be_ultimates) else {
            return IndexMap::new();
        };
        let year_end = nature.year_end.unwrap_or(YearEnd::DECEMBER);
        let mut costs = IndexMap::new();
        for &origin in series.labels().iter() {
            let (age, length) = (
                year_end.age(origin, self.date).months(),
                origin.grain().months(),
            );
            // Only a floor or a cap on an ultimate makes its cost depend on the earned share.
            let earned = match is_written(nature) {
                true => 0.5,
                false if (1..length).contains(&age) => f64::from(age) / f64::from(length),
                false => continue,
            };
            let cost = figures.cost_of_exposure(origin, earned.into()).formula;
            let cost = cost.and_then(|cost| cost.evaluate());
            costs.extend(
                cost.filter(|cost| cost.is_finite())
                    .map(|cost| (origin.to_string(), cost)),
            );
        }
        costs
    }
}

/// Rates by row, such as a yield curve, say nothing of any one claim.
fn is_claim_rows(figures: &Figures) -> bool {
    let is_rate = matches!(figures.unit(), Unit::Ratio | Unit::Factor);
    let is_short = || figures.data().places().nth(LONGEST_LIST).is_none();
    figures.data().axis() == Some(Axis::Row) && !(is_rate && is_short())
}

fn share(part: &CurrencyPart, whole: &Figures) -> Share {
    let mut pairs = part.amounts.known().zip(whole.data().known());
    if pairs.all(|(part, whole)| (part - whole).abs() <= 1e-12 * whole.abs()) {
        Share::All
    } else {
        Share::Part(Cells::of(&part.amounts))
    }
}
