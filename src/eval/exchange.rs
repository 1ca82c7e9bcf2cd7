//! The rates of exchange that a script's declarations use, and the currencies of what they read.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Session;
use super::session::Conversion;
use crate::check::options::declared;
use crate::data::{self, Content, Loaded, Request};
use crate::diagnostic::Result;
use crate::reserving::figures::{CurrencyPart, ExchangeRate};
use crate::syntax::ast::{Entry, ExprKind, Input, Statement};
use crate::value::{At, Value, Warnings};

/// A declaration's `rates` option.
pub fn rates_option(statement: &Statement) -> Option<&Entry> {
    declared(statement)?;
    let mut options = statement.entries().iter();
    options.find(|option| option.word() == Some("rates"))
}

impl Session {
    /// Remembers a declaration that has just run, if it converted currencies.
    pub(super) fn note_conversion(&mut self, statement: &Statement, value: &Value) -> Result<()> {
        let (Some(_), Some((target, input @ Input::File { path, .. }))) =
            (rates_option(statement), declared(statement))
        else {
            return Ok(());
        };
        let request = self.request(statement, target, input, &Warnings::default())?;
        let currencies = self.read(path, request.clone(), &[])?.currencies.clone();
        self.conversions.push(Conversion {
            value: value.clone(),
            folder: self.sources.get(path.span.file).folder.clone(),
            path: path.text.clone(),
            rates: self.rates_of(statement)?,
            request,
            currencies,
        });
        Ok(())
    }

    /// It works out no other option, since one of those may rest on a review.
    fn rates_of(&self, statement: &Statement) -> Result<Vec<ExchangeRate>> {
        let Some(option) = rates_option(statement) else {
            return Ok(Vec::new());
        };
        let mut bare = statement.clone();
        bare.entries_mut()
            .into_iter()
            .for_each(|options| *options = vec![option.clone()]);
        let Some((target, input)) = declared(&bare) else {
            return Ok(Vec::new());
        };
        let request = self.request(&bare, target, input, &Warnings::default())?;
        let table: Arc<str> = self.sources.one_line(option.value.span).into();
        let rates = data::rates_of(&request)?
            .into_iter()
            .map(|rate| ExchangeRate {
                table: table.clone(),
                currency: rate.currency,
                worth: rate.worth,
            });
        Ok(rates.collect())
    }

    /// The rates of the declarations that have run. The latest come first, for at the prompt a
    /// declaration may replace another.
    pub fn rates(&self) -> Vec<ExchangeRate> {
        let conversions = self.conversions.iter().rev();
        conversions.flat_map(|done| done.rates.clone()).collect()
    }

    /// Tells each converted figure how much of it was in each currency. Where there are several,
    /// the files are read again, in one pass for each.
    pub fn split_by_currency(&self) -> Result<()> {
        let mut by_file: IndexMap<(&PathBuf, &str), Vec<&Conversion>> = IndexMap::new();
        for conversion in &self.conversions {
            let file = (&conversion.folder, &*conversion.path);
            by_file.entry(file).or_default().push(conversion);
        }
        for ((folder, path), conversions) in by_file {
            let requests: Vec<Request> = conversions.iter().flat_map(|it| it.requests()).collect();
            let read = match requests.is_empty() {
                true => Vec::new(),
                false => data::read(&*self.files, folder, path, &requests),
            };
            let mut read = read.into_iter();
            for conversion in conversions {
                let own = read.by_ref().take(conversion.requests().len());
                conversion.split(&own.collect::<Result<Vec<_>>>()?);
            }
        }
        Ok(())
    }

    pub fn has_currencies(&self) -> bool {
        self.reads_booked_rates || !self.conversions.is_empty()
    }

    /// The statements among `later` that the rates of its declarations rest on, in order.
    pub(super) fn behind_rates(later: &[Statement]) -> Vec<&Statement> {
        Session::behind(later, |statement| Vec::from_iter(rates_option(statement)))
    }

    /// The statements that some of their own options rest on, in order.
    pub(super) fn behind(
        later: &[Statement],
        options: fn(&Statement) -> Vec<&Entry>,
    ) -> Vec<&Statement> {
        let mut names = FxHashSet::default();
        let mut needed = Vec::new();
        for statement in later.iter().rev() {
            let mut expressions =
                Vec::from_iter(options(statement).into_iter().map(|it| &it.value));
            if statement
                .name()
                .is_some_and(|name| names.contains(&name.text))
            {
                expressions.extend(statement.expressions());
                needed.push(statement);
            }
            for expr in expressions {
                expr.walk(&mut |part| match &part.kind {
                    ExprKind::Name(name) => drop(names.insert(name.clone())),
                    ExprKind::Call(name, _) => drop(names.insert(name.text.clone())),
                    _ => {}
                });
            }
        }
        needed.reverse();
        needed
    }

    /// Today's rates, with those that `later` declarations will use. A faulty declaration is passed
    /// over, since it stops the run when its turn comes.
    pub(super) fn rates_with_those_of(&self, later: &[Statement]) -> Vec<ExchangeRate> {
        let mut rates = self.rates();
        rates.extend(
            later
                .iter()
                .flat_map(|statement| self.rates_of(statement))
                .flatten(),
        );
        rates
    }
}

impl Conversion {
    /// One for each currency, unless there is only one.
    fn requests(&self) -> Vec<Request> {
        let only = |currency: &Arc<str>| Request {
            only_currency: Some(currency.clone()),
            ..self.request.clone()
        };
        match self.currencies[..] {
            [_] => Vec::new(),
            _ => self.currencies.iter().map(only).collect(),
        }
    }

    /// `read` is what `requests` gave.
    fn split(&self, read: &[Loaded]) {
        let by_key: Vec<FxHashMap<_, _>> = read
            .iter()
            .map(|loaded| {
                loaded
                    .parts
                    .iter()
                    .map(|part| (&*part.key, &part.content))
                    .collect()
            })
            .collect();
        self.value.each_figures(&mut |figures, key, _| {
            let whole = figures.data();
            let part = |(index, currency): (usize, &Arc<str>)| {
                let rate = self
                    .rates
                    .iter()
                    .find(|rate| rate.is_for(currency))?
                    .clone();
                let amounts = match by_key.get(index) {
                    None => whole.clone(),
                    Some(parts) => {
                        let content = parts.get(key.map_or(&[][..], |key| key))?;
                        whole.map(|at| Some(amount_at(content, at).unwrap_or(0.0)))
                    }
                };
                Some(CurrencyPart { rate, amounts })
            };
            figures.set_currencies(
                self.currencies
                    .iter()
                    .enumerate()
                    .filter_map(part)
                    .collect(),
            );
        });
    }
}

fn amount_at(content: &Content, at: At) -> Option<f64> {
    match content {
        Content::Triangle(triangle) => triangle.get(at.period()?, at.age()?),
        Content::Series(series) => series.get(at.period()?),
        Content::ByAge(series) => series.get(at.age()?),
        Content::Table(_) => None,
    }
}
