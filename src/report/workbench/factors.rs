//! The view of one `select factors`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::lines::lines;
use super::parts::{button, data, drawn, offer, section, strip};
use crate::edit::{Action, Subject, label};
use crate::report::charts::{Spread, by_origin, charts};
use crate::report::exhibits::factors::{self, Compared, compared_averages};
use crate::report::html::{Numbering, tables};
use crate::report::{Cell, Role, Row};
use crate::reserving::development::Column;
use crate::reserving::{Age, Grain, Period, Triangle};
use crate::value::{At, Development, Figures, round};

/// Colours on each side of the median. The style sheet has a rule for each.
const HEAT_LEVELS: f64 = 4.0;
/// How far an offered tail curve runs.
const TAIL_MONTHS: i32 = 120;
/// A figure that is copied into the script keeps this many.
const DECIMALS: i32 = 4;

struct Grid<'a> {
    subject: &'a Subject<'a>,
    factors: &'a Development,
    columns: &'a [Column],
    history: Option<History<'a>>,
    averages: [Compared; 5],
}

struct History<'a> {
    triangle: &'a Triangle,
    /// Under the labels of their rows.
    origins: FxHashMap<String, Period>,
    spreads: Vec<Option<Spread>>,
}

pub fn view(subject: &Subject, factors: &Development, numbering: &mut dyn Numbering) -> String {
    let selection = factors.selection.as_deref();
    let claims = selection.and_then(|selection| selection.triangle.as_ref());
    let columns = selection.map_or(&[][..], |selection| &selection.columns);
    let grid = Grid {
        subject,
        factors,
        columns,
        history: claims.and_then(|claims| History::of(claims, columns)),
        averages: compared_averages(),
    };
    let table = factors::table(factors, None);
    let table = tables::table_with(&table, numbering, &|row, position| {
        grid.attributes(row, position).unwrap_or_default()
    });
    // The table is itself the heat map.
    let others = charts(subject.value)
        .into_iter()
        .filter(|chart| chart.heat_map.is_none());
    let development = claims.and_then(|claims| by_origin(claims, None));
    let content = [
        strip("Diagonal", grid.diagonals()),
        format!("<div class=grid>{table}</div>"),
        strip("Tail", grid.tails()),
        lines(subject, |_| None),
        drawn(development.into_iter().chain(others)),
    ];
    let ages = Vec::from_iter(factors.ages.iter().map(|&age| label(age.into())));
    let keys = data("labels", &&ages[..ages.len().saturating_sub(1)]);
    section(subject, &(keys + &data("ages", &ages)), &content.concat())
}

impl<'a> History<'a> {
    fn of(claims: &'a Figures, columns: &[Column]) -> Option<History<'a>> {
        let (triangle, ratios) = (claims.triangle().ok()?, claims.link_ratios().ok()?);
        let origins = triangle.origins();
        Some(History {
            triangle,
            origins: origins
                .iter()
                .map(|&origin| (origin.to_string(), origin))
                .collect(),
            spreads: columns
                .iter()
                .map(|column| Spread::of(&ratios, origins, column.from))
                .collect(),
        })
    }

    fn has_ratio(&self, origin: Period, column: &Column) -> bool {
        let is_inside = |age| self.triangle.cell(origin, age).is_inside();
        is_inside(column.from) && is_inside(column.to)
    }

    /// The calendar period in which a ratio ends.
    fn diagonal(&self, origin: Period, column: &Column) -> Period {
        let grain = Grain::dividing(column.to.months() - column.from.months());
        let month = self.triangle.valuation_of(origin, column.to);
        self.triangle.year_end().period_of(month, grain)
    }
}

fn toggle(ratios: String, is_excluded: bool) -> Action {
    match is_excluded {
        true => Action::BringBack { ratios },
        false => Action::Exclude {
            ratios,
            factors: Vec::new(),
        },
    }
}

fn typed(figure: f64) -> String {
    round(figure, DECIMALS).to_string()
}

impl Grid<'_> {
    fn attributes(&self, row: &Row, position: Option<usize>) -> Option<String> {
        let average = self.averages.iter().find(|it| it.title == row.label);
        let Some(position) = position else {
            return self.for_whole_row(row, average).as_ref().map(offer);
        };
        let cell = row.cells.get(position).filter(|cell| !cell.is_blank())?;
        match (row.role, average) {
            (Role::Body, _) => self.ratio(row, position, cell),
            (_, Some(compared)) => {
                let column = self.columns.get(position)?;
                let chosen = column.average().map(ToString::to_string);
                let is_chosen = chosen == Some(compared.average.to_string()) && !column.is_replaced;
                Some(offer(&select(column, compared.written.into())) + &data("chosen", &is_chosen))
            }
            _ => self.for_selected(position, cell).as_ref().map(offer),
        }
    }

    fn for_whole_row(&self, row: &Row, average: Option<&Compared>) -> Option<Action> {
        if let Some(compared) = average {
            return Some(Action::Set {
                key: "all".into(),
                value: compared.written.into(),
            });
        }
        let history = self.history.as_ref()?;
        let &origin = history.origins.get(&row.label)?;
        Some(self.toggle_all(history, format!("origin {origin}"), |own, _| own == origin))
    }

    /// For the ratios of a row or a diagonal.
    fn toggle_all(
        &self,
        history: &History,
        ratios: String,
        is_among: impl Fn(Period, &Column) -> bool,
    ) -> Action {
        let (mut are_excluded, mut emptied) = (true, Vec::new());
        for column in self.columns {
            let origins = history.triangle.origins().iter().copied();
            let counted = origins
                .filter(|&origin| history.has_ratio(origin, column) && !column.excludes(origin));
            let (taken, left): (Vec<_>, Vec<_>) =
                counted.partition(|&origin| is_among(origin, column));
            are_excluded &= taken.is_empty();
            if !taken.is_empty() && left.is_empty() && column.average().is_some() {
                emptied.push(column.from);
            }
        }
        if are_excluded {
            return Action::BringBack { ratios };
        }
        let youngest = history.triangle.origins().last().copied();
        let kept = |age: Age| {
            Some((
                label(age.into()),
                typed(self.factors.ldf.get((youngest?, age))?),
            ))
        };
        let mut factors: Vec<_> = emptied.into_iter().filter_map(kept).collect();
        factors.retain(|_| self.subject.entry_for("fallback").is_none());
        Action::Exclude { ratios, factors }
    }

    fn ratio(&self, row: &Row, position: usize, cell: &Cell) -> Option<String> {
        let (history, column) = (self.history.as_ref()?, self.columns.get(position)?);
        let &origin = history.origins.get(&row.label)?;
        let ratio = format!("{origin} at {}", column.from.months());
        let spread = history.spreads[position].as_ref().zip(cell.value());
        let heat = spread.map_or(0.0, |(spread, ratio)| spread.deviation(ratio) * HEAT_LEVELS);
        Some(format!(
            "{} data-heat={} data-diagonal={}",
            offer(&toggle(ratio, column.excludes(origin))),
            heat.round() as i32,
            history.diagonal(origin, column)
        ))
    }

    /// Today's selection can be typed over, and the last review's can be taken.
    fn for_selected(&self, position: usize, cell: &Cell) -> Option<Action> {
        let Development { ldf, cdf, tail, .. } = self.factors;
        let (source, _) = cell.source()?;
        let is = |figures: Option<&Figures>| figures.is_some_and(|it| it.id() == source.id());
        let Some(column) = self.columns.get(position) else {
            let today = self
                .subject
                .entry_for("tail")
                .map(|entry| self.subject.written(&entry.value));
            return match cell.value()? {
                booked if is(cdf.last_review()) => Some(self.tail_at_last_age(typed(booked))),
                _ if is(Some(tail)) => Some(self.typed_tail(today.unwrap_or("1".into()))),
                _ => None,
            };
        };
        let value = typed(cell.value()?);
        (is(Some(ldf)) || is(ldf.last_review())).then(|| select(column, value))
    }

    fn typed_tail(&self, value: String) -> Action {
        match self.subject.entry_for("tail") {
            Some(entry) => Action::Set {
                key: self.subject.sources().one_line(entry.key_span),
                value,
            },
            None => self.tail_at_last_age(value),
        }
    }

    /// A script with a valuation date will be moved on, and its triangles will grow.
    fn tail_at_last_age(&self, value: String) -> Action {
        let key = match self.factors.ages.last() {
            Some(age) if self.subject.session.valuation().is_some() => {
                format!("tail from {}", label(At::Age(*age)))
            }
            _ => "tail".into(),
        };
        Action::Set { key, value }
    }

    fn tails(&self) -> Vec<String> {
        let step = self
            .columns
            .last()
            .map_or(12, |column| column.to.months() - column.from.months());
        let periods = (TAIL_MONTHS / step.max(1)).max(1);
        let curve = |name: &str| format!("{name}_tail(periods: {periods})");
        let offered = [
            ("None", "1".into()),
            ("Exponential", curve("exponential")),
            ("Inverse power", curve("inverse_power")),
            ("Weibull", curve("weibull")),
            ("Bondy", "bondy_tail".into()),
        ];
        let today = self
            .subject
            .entry_for("tail")
            .map(|entry| self.subject.written(&entry.value));
        let as_button = |(name, value): (&str, String)| {
            let chosen = data("chosen", &(today.as_ref() == Some(&value)));
            button(
                name,
                &Action::Set {
                    key: "tail".into(),
                    value,
                },
                &chosen,
            )
        };
        let mut buttons = Vec::from(offered.map(as_button));
        buttons.push(button(
            "Type one",
            &self.tail_at_last_age(typed(self.factors.tail_factor())),
            "",
        ));
        buttons
    }

    /// The latest first, since a long row runs off the page.
    fn diagonals(&self) -> Vec<String> {
        let Some(history) = &self.history else {
            return Vec::new();
        };
        let mut periods = BTreeSet::new();
        for column in self.columns {
            let origins = history.triangle.origins().iter();
            let origins = origins.filter(|&&origin| history.has_ratio(origin, column));
            periods.extend(origins.map(|&origin| history.diagonal(origin, column)));
        }
        let as_button = |period: Period| {
            let is_on_it = |origin, column: &Column| history.diagonal(origin, column) == period;
            let action = self.toggle_all(history, format!("diagonal {period}"), is_on_it);
            let is_excluded = matches!(action, Action::BringBack { .. });
            let attributes = format!(" data-diagonal={period} aria-pressed={is_excluded}");
            button(&period.to_string(), &action, &attributes)
        };
        periods.into_iter().rev().map(as_button).collect()
    }
}

fn select(column: &Column, value: String) -> Action {
    let age = label(column.from.into());
    Action::Select {
        first: age.clone(),
        last: age,
        value,
    }
}
