//! `declare`: triangles, series and tables from files and grids.

use std::sync::{Arc, PoisonError};

use super::Session;
use super::column_list::list_of;
use super::expression::{Evaluator, finished};
use crate::check::options::{allowed, declared, row_filter, spec_of, typed_grid, unit_of};
use crate::check::row_formula::{can_stand_in_value, row_formula};
use crate::data::{self, Address, Choice, Content, Loaded, Part, Request, Setting, Takes, Target};
use crate::diagnostic::{Code, Problem, Result};
use crate::syntax::ast::{Expr, ExprKind, Input, Statement, StatementKind, Word};
use crate::value::{
    At, Data, Figures, Formula, Nature, Rows, Segmented, Unit, Value, Warnings, working,
};

impl Session {
    pub(super) fn declare(
        &self,
        statement: &Statement,
        later: &[Statement],
        warnings: &Warnings,
    ) -> Result<Value> {
        let unread = || Problem::error(Code::NoData, "this statement declares no data");
        let (target, input) = declared(statement).ok_or_else(unread)?;
        let request = self.request(statement, target, input, warnings)?;
        let loaded = match input {
            Input::File { path, .. } => self
                .read(path, request, later)
                .map_err(|problem| self.with_pull_command(problem, statement).at(path.span))?,
            Input::Grid { rows, .. } => Arc::new(typed_grid(rows, statement.span, &request)?),
            Input::Entries(_) | Input::Source { .. } => return Err(unread()),
        };
        loaded
            .warnings
            .iter()
            .for_each(|warning| warnings.add(warning.clone()));

        let mut nature = Nature::from(unit_of(&loaded, target));
        nature.year_end = loaded.year_end;
        if let StatementKind::Triangle {
            form,
            measure,
            basis,
            ..
        } = statement.kind
        {
            nature = Nature {
                measure,
                basis: Some(basis),
                ..nature.in_form(form)
            };
        }
        let parts = loaded
            .parts
            .iter()
            .map(|part| (part.key.clone(), value_of(part, target, nature)));
        let value = Segmented::as_read(loaded.segment_columns.clone(), parts).ok_or_else(|| {
            Problem::error(Code::NoData, "the data has no figures")
                .help("Check the file and the options.")
        })?;
        keep_claims(&value, &loaded);
        finished(value, statement.span)
    }

    pub(super) fn request(
        &self,
        statement: &Statement,
        target: Target,
        input: &Input,
        warnings: &Warnings,
    ) -> Result<Request> {
        let request = Evaluator {
            scope: &self.scope,
            warnings,
        }
        .request(statement, target, input)?;
        let valuation = self.stated_valuation.and(self.valuation());
        Ok(Request {
            known_at: self.known_at.filter(|_| valuation.is_none()),
            valuation,
            ..request
        })
    }

    /// Reads a file, serving in the same pass each later declaration that names it.
    pub(super) fn read(
        &self,
        path: &Word,
        request: Request,
        later: &[Statement],
    ) -> Result<Arc<Loaded>> {
        let folder = |path: &Word| &self.sources.get(path.span.file).folder;
        let whole = folder(path).join(&*path.text);
        let mut cache = self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, _, loaded)) = cache
            .iter()
            .find(|(file, read, _)| *file == whole && *read == request)
        {
            return loaded.clone();
        }
        let unheard = Warnings::default();
        let of_same_file = |statement: &Statement| match declared(statement)? {
            (target, input @ Input::File { path: other, .. })
                if folder(other).join(&*other.text) == whole =>
            {
                self.request(statement, target, input, &unheard).ok()
            }
            _ => None,
        };
        let requests: Vec<Request> = std::iter::once(request)
            .chain(later.iter().filter_map(of_same_file))
            .collect();
        let results = data::read(&*self.files, folder(path), &path.text, &requests);
        let first = cache.len();
        cache.extend(
            requests
                .into_iter()
                .zip(results)
                .map(|(request, loaded)| (whole.clone(), request, loaded.map(Arc::new))),
        );
        cache.get(first).map_or_else(
            || Err(Problem::error(Code::NoData, "the file gave nothing")),
            |read| read.2.clone(),
        )
    }
}

fn keep_claims(triangles: &Value, loaded: &Loaded) {
    let Some(claims) = &loaded.claims else { return };
    triangles.each_figures(&mut |triangle, segment, _| {
        let own = claims.get(segment.map_or(&[][..], |key| key));
        triangle.keep_claims(own.cloned().unwrap_or_default());
    });
}

fn value_of(part: &Part, target: Target, nature: Nature) -> Value {
    let places = &part.places;
    let data = match (&part.content, target) {
        (Content::Table(table), _) => {
            return Value::Table(Arc::new(Rows::new(table.clone(), places.clone())));
        }
        (Content::Triangle(triangle), _) => Data::Triangle(triangle.clone()),
        (Content::Series(series), Target::Series { by_calendar: true }) => {
            Data::ByCalendar(series.clone())
        }
        (Content::ByAge(series), _) => Data::ByAge(series.clone()),
        (Content::Series(series), _) => Data::ByOrigin(series.clone()),
    };
    let earlier_closes = part.earlier_closes.as_ref().and_then(|earlier| {
        let figures = value_of(earlier, target, nature).figures().ok()?.clone();
        Some((figures, data.clone()))
    });
    let source = working!([places], |at| {
        if let Some((earlier, own)) = &earlier_closes
            && !own.has(at)
        {
            return earlier.data().has(at).then(|| earlier.at(at));
        }
        Some(Formula::Input(places.of(match at {
            At::Cell(origin, age) => Address::Cell(origin, age),
            At::Age(age) => Address::Age(age),
            at => Address::Period(at.period()?),
        })))
    });
    Figures::new("", nature, data, source).into()
}

fn setting(value: &Value) -> Result<Setting> {
    Ok(match value {
        Value::Text(text) => Setting::Text(text.clone()),
        Value::Date(date) => Setting::Date(*date),
        Value::Period(period) => Setting::Period(*period),
        Value::List(items) => Setting::List(items.iter().map(setting).collect::<Result<_>>()?),
        Value::Table(rows) => Setting::Table(rows.table.clone()),
        Value::Figures(truth) if truth.unit() == Unit::Truth => {
            Setting::Truth(truth.number()? != 0.0)
        }
        Value::Figures(column) if matches!(column.data(), Data::ByRow(_)) => {
            setting(&list_of(column))?
        }
        Value::Segmented(_) => {
            return Err(
                Problem::error(Code::BadOption, "an option cannot differ by segment")
                    .help("Give one value for the whole file."),
            );
        }
        other => Setting::Number(other.number()?),
    })
}

impl Evaluator<'_> {
    /// Whether a part of `value` is a column's bare name.
    fn is_column(&self, expr: &Expr) -> bool {
        let ExprKind::Name(name) = &expr.kind else {
            return false;
        };
        !self
            .scope
            .value(name)
            .is_some_and(|value| can_stand_in_value(value.kind()))
    }

    pub fn request(&self, statement: &Statement, target: Target, input: &Input) -> Result<Request> {
        let (entries, allowed) = (statement.entries(), allowed(target, input));
        let mut plain =
            |expr: &Expr| setting(&self.value(expr)?).map_err(|problem| problem.at(expr.span));
        let mut choices = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let spec = spec_of(entries, index, &allowed)?;
            let setting = match spec.takes {
                Takes::Filter => Setting::Filter(Box::new(row_filter(&entry.value, &mut plain)?)),
                Takes::Formula => row_formula(&entry.value, &mut |expr| {
                    (!self.is_column(expr)).then(|| plain(expr)).transpose()
                })?,
                _ => plain(&entry.value)?,
            };
            choices.push(Choice {
                name: spec.name.into(),
                setting,
                span: entry.key_span.to(entry.value.span),
            });
        }
        Ok(Request {
            target,
            choices,
            known_at: None,
            valuation: None,
            only_currency: None,
            table: match input {
                Input::File { table, .. } => table.as_ref().map(|table| table.text.clone()),
                _ => None,
            },
        })
    }
}
