//! Numbers among a call's arguments, held to the range that makes sense for each.

use super::Call;
use crate::diagnostic::{Code, Problem, Result};
use crate::value::display::exact;
use crate::value::{At, Axis, Figures, Formula, Row, Unit, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Any,
    Positive,
    NotNegative,
    /// From 0% to 100%.
    Share,
    /// Above 0% and below 100%.
    Inside,
    /// A rate of change, which is above −100%.
    Rate,
}

/// One of several numbers, with the formula that points to it.
#[derive(Clone)]
pub struct Term {
    pub value: f64,
    pub formula: Formula,
}

impl Bound {
    pub fn check(self, name: &str, value: f64) -> Result<f64> {
        self.check_in(Unit::Plain, name, value)
    }

    /// As `check`, for a figure that may have been written as a percentage.
    pub fn check_in(self, unit: Unit, name: &str, value: f64) -> Result<f64> {
        let (holds, range) = match self {
            Bound::Any => (true, ""),
            Bound::Positive => (value > 0.0, "above zero"),
            Bound::NotNegative => (value >= 0.0, "zero or more"),
            Bound::Share => ((0.0..=1.0).contains(&value), "from 0% to 100%"),
            Bound::Inside => (value > 0.0 && value < 1.0, "above 0% and below 100%"),
            Bound::Rate => (value > -1.0, "above -100%"),
        };
        if holds {
            return Ok(value);
        }
        let written = exact(
            Some(value),
            if unit == Unit::Ratio {
                unit
            } else {
                Unit::Plain
            },
        );
        let help = match self {
            Bound::Share | Bound::Inside
                if unit != Unit::Ratio && value > 1.0 && value <= 100.0 =>
            {
                format!("Did you mean `{written}%`?")
            }
            _ => format!("Give a figure that is {range}."),
        };
        Err(Problem::error(
            Code::BadValue,
            format!("`{name}` must be {range}, but it has {written}"),
        )
        .help(help))
    }
}

impl Call<'_> {
    /// A number for use in formulas. `default` stands in if it is absent.
    pub fn bounded(&self, name: &'static str, default: f64, bound: Bound) -> Result<Figures> {
        let Some(given) = self.read(name, Value::figures)? else {
            return Ok(Figures::single("", Unit::Plain, default.into()));
        };
        self.about(name, given.number())?;
        self.terms(name, bound)?;
        Ok(given.clone())
    }

    pub fn number(&self, name: &'static str, default: f64, bound: Bound) -> Result<f64> {
        Ok(self.bounded(name, default, bound)?.number()?)
    }

    pub fn whole(
        &self,
        name: &'static str,
        default: usize,
        least: usize,
        most: usize,
    ) -> Result<usize> {
        Ok(self
            .read(name, |value| value.whole(least, most))?
            .unwrap_or(default))
    }

    /// The figures of a number, a list or a series, none of them missing. Empty if the argument is
    /// absent.
    pub fn terms(&self, name: &'static str, bound: Bound) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for item in self.get(name).map_or(&[][..], |value| value.items()) {
            let figures = self.about(name, item.figures())?;
            for (at, value) in figures.data().cells() {
                let place = if at == At::Whole {
                    String::new()
                } else {
                    format!(" at {at}")
                };
                let missing = || {
                    self.error(
                        Code::MissingFigure,
                        name,
                        format!("`{name}` is missing{place}"),
                    )
                    .help("Give a figure there.")
                };
                let value = self.about(
                    name,
                    bound.check_in(figures.unit(), name, value.ok_or_else(missing)?),
                )?;
                terms.push(Term {
                    value,
                    formula: figures.at(at),
                });
            }
            if let (Bound::Rate, Some(slot)) = (bound, self.slot(name)) {
                self.warn_if_not_percent(slot, figures, 1.0);
            }
        }
        if terms.is_empty() && self.has(name) {
            return Err(self
                .error(Code::BadValue, name, format!("`{name}` has no figures"))
                .help("Give at least one."));
        }
        Ok(terms)
    }

    /// As `terms`, for shares that must make 100%.
    pub fn shares(&self, name: &'static str) -> Result<Vec<Term>> {
        let shares = self.terms(name, Bound::Share)?;
        let sum: f64 = shares.iter().map(|share| share.value).sum();
        if !shares.is_empty() && (sum - 1.0).abs() > 1e-9 {
            let message = format!("`{name}` makes {}, not 100%", exact(Some(sum), Unit::Ratio));
            return Err(self
                .error(Code::BadValue, name, message)
                .help("Change the shares so that they add up."));
        }
        Ok(shares)
    }

    /// One item for each of `count` things, from that many or from one that serves them all.
    pub fn one_each<T: Clone>(
        &self,
        name: &'static str,
        items: Vec<T>,
        count: usize,
        noun: &str,
    ) -> Result<Vec<T>> {
        match items.as_slice() {
            [only] => Ok(vec![only.clone(); count]),
            _ if items.len() == count || !self.has(name) => Ok(items),
            _ => Err(self
                .error(
                    Code::BadValue,
                    name,
                    format!(
                        "`{name}` has {} items, where {count} are needed",
                        items.len()
                    ),
                )
                .help(format!(
                    "Give one for each {noun}, or a single one for all."
                ))),
        }
    }

    pub fn dates(&self, name: &'static str) -> Result<Vec<chrono::NaiveDate>> {
        let date = |item: &Value| match item {
            Value::Date(date) => Ok(*date),
            _ => Err(item
                .kind()
                .is_not("a date")
                .help("Write it as in `2024-07-01`, and leave none out.")),
        };
        Ok(self
            .read(name, |value| value.items().iter().map(date).collect())?
            .unwrap_or_default())
    }
}

pub fn values_of(terms: &[Term]) -> Vec<f64> {
    terms.iter().map(|term| term.value).collect()
}

/// The terms as a table's column.
pub fn by_row(title: &'static str, terms: &[Term]) -> Figures {
    let rows = terms
        .iter()
        .zip(1..)
        .map(|(term, row)| (At::Row(Row(row)), term.formula.clone()));
    Figures::listing(title, Unit::Amount, Axis::Row, rows.collect())
}
