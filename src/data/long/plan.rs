//! What a declaration wants from a file with one figure in each row.

use std::sync::Arc;

use super::amount::Amount;
use super::rates::{self, Rate};
use super::roles::{DateParts, Roles};
use crate::data::cell::{DateColumn, Day};
use crate::data::filter::Condition;
use crate::data::request::{ColumnName, Request, Setting, Target};
use crate::data::row::{Field, Row};
use crate::data::row_formula::RowFormula;
use crate::data::settings::Settings;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::Form;

/// What several rows for one figure mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repeats {
    Refuse,
    Sum,
    Same,
    Latest,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    Reported,
    Settled,
    Open,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub settings: Settings,
    pub roles: Roles<ColumnName>,
    pub condition: Option<Condition>,
    /// Whether the rows that fail the condition still give their segments and origins.
    pub others_are_zero: bool,
    pub formula: Option<Arc<RowFormula>>,
    /// None for a series.
    pub form: Option<Form>,
    /// Whether rows come to changes over time, which add up, and not to positions at a date.
    pub holds_movements: bool,
    pub balances: bool,
    pub count: Option<Count>,
    pub cap: Option<f64>,
    pub excess: Option<f64>,
    pub repeats: Repeats,
    pub rates: Vec<Rate>,
    pub summed: Option<Summed>,
}

/// For rows that a warehouse has added up. The first cell of each says what became of its rows.
#[derive(Clone, Debug)]
pub struct Summed {
    /// How a figure comes from the table's rows, in words.
    pub how: String,
    pub is_by_claim: bool,
}

/// The options that only a long file can use.
const LONG_ONLY: [&str; 20] = [
    "event",
    "occurred",
    "inception",
    "sum_insured",
    "others",
    "value",
    "valuation",
    "age",
    "count",
    "repeats",
    "movements",
    "balances",
    "claim",
    "settled",
    "status",
    "cap",
    "excess",
    "currency",
    "rates",
    "period",
];

const COUNTS: &[(&str, Count)] = &[
    ("reported", Count::Reported),
    ("settled", Count::Settled),
    ("open", Count::Open),
];
const REPEATS: &[(&str, Repeats)] = &[
    ("sum", Repeats::Sum),
    ("same", Repeats::Same),
    ("latest", Repeats::Latest),
];

/// Whether a declaration's options show that its file is a long one.
pub fn is_long(request: &Request) -> bool {
    let has_long_option = LONG_ONLY.iter().any(|name| request.has(name));
    match request.target {
        Target::Triangle(..) => has_long_option,
        Target::Series { .. } => has_long_option || request.has("origin"),
        Target::SeriesByAge | Target::Table => false,
    }
}

impl Plan {
    pub fn of(request: &Request) -> Result<Plan> {
        let settings = Settings::of(request)?;
        let form = match request.target {
            Target::Triangle(form, _) => Some(form),
            _ => None,
        };
        let condition = Condition::of(request)?;
        let roles = named_columns(request, condition.as_ref())?;
        let count = request.one_of("count", COUNTS)?;
        if roles.value.is_none() && count.is_none() {
            return Err(no_column_for("the figures", "`value: \"…\"`"));
        }
        if form.is_some() && roles.development().is_none() {
            let example =
                "`valuation: \"…\"` for dates or calendar periods, or `age: \"…\"` for ages";
            return Err(no_column_for("the valuations", example));
        }
        let movements = request.truth("movements")?;
        let balances = request.truth("balances")?;
        let is_incremental = form == Some(Form::Incremental);
        Ok(Plan {
            settings,
            roles,
            condition,
            others_are_zero: request.one_of("others", &[("zero", ())])?.is_some(),
            formula: formula(request).cloned(),
            form,
            holds_movements: is_incremental || movements || balances || count.is_some(),
            balances,
            count,
            repeats: request
                .one_of("repeats", REPEATS)?
                .unwrap_or(Repeats::Refuse),
            cap: request.number("cap", "an amount above zero", |cap| cap > 0.0)?,
            excess: request.number("excess", "an amount of zero or more", |excess| {
                excess >= 0.0
            })?,
            rates: rates::of(request)?
                .into_iter()
                .map(|rate| rate.for_request(request))
                .collect(),
            summed: None,
        })
    }

    pub fn is_by_claim(&self) -> bool {
        self.roles.claim.is_some() || self.summed.as_ref().is_some_and(|it| it.is_by_claim)
    }

    /// The dates of sums are good only to the month, and their query has compared the days.
    #[inline(always)]
    pub fn is_before(&self, one: Day, other: Day) -> bool {
        one < other && (self.summed.is_none() || one.month < other.month)
    }

    /// Whether a figure of zero stands for rows that are each zero, and not for some that cancel.
    pub fn is_nil(&self, row: Row) -> bool {
        self.summed.is_none() || !matches!(row.field(0), Field::Text("kept" | "later"))
    }

    /// Warns of a condition on a status, where claims are followed from row to row.
    pub fn cuts_claims_short(&self, request: &Request) -> Option<Problem> {
        let follows_changes = self.balances || self.roles.status.is_some();
        let condition = self.condition.as_ref().filter(|_| follows_changes)?;
        condition.cuts_claims_short(request)
    }

    /// Whether a row is no more than its dates, its figure and a segment of up to two columns.
    pub fn is_plain(&self) -> bool {
        self.condition.is_none() && self.takes_rows_as_written() && self.roles.segments.len() <= 2
    }

    /// Whether a row's figure is one of its cells, whatever the other rows hold.
    pub fn takes_rows_as_written(&self) -> bool {
        self.formula.is_none()
            && self.count.is_none()
            && self.roles.currency.is_none()
            && self.roles.claim.is_none()
            && self.roles.date_parts.is_empty()
    }

    /// Readers for the origins, the valuations and the settlement dates.
    pub fn date_columns(&self) -> [DateColumn; 3] {
        let (roles, parts, settings) = (&self.roles, &self.roles.date_parts, &self.settings);
        // The heading that may name a part of a year.
        let heading = |column: Option<&ColumnName>, parts: &[ColumnName]| {
            let column = parts.first().or(column);
            column.map(|column| column.name.clone()).unwrap_or_default()
        };
        [
            settings.origin_column(&heading(Some(&roles.origin), &parts.origin)),
            settings.valuation_column(&heading(roles.valuation.as_ref(), &parts.valuation)),
            settings.valuation_column(&heading(roles.settled.as_ref(), &parts.settled)),
        ]
    }

    /// Whether the triangle is the sum of whole claims, which are then kept for treaties.
    pub fn keeps_claims(&self) -> bool {
        let is_whole = self.count.is_none() && self.cap.is_none() && self.excess.is_none();
        self.roles.claim.is_some() && is_whole
    }

    /// Whether several rows for one figure are added together.
    pub fn adds_up(&self) -> bool {
        self.holds_movements || self.repeats == Repeats::Sum
    }

    /// What a cell's rows come to, unless one of them is empty.
    #[inline]
    pub fn figure(&self, amount: Amount) -> Option<f64> {
        let figure = if self.adds_up() {
            amount.total(!self.rates.is_empty())
        } else {
            amount.rounded()
        };
        figure.is_finite().then_some(figure)
    }
}

fn formula(request: &Request) -> Option<&Arc<RowFormula>> {
    match &request.choice("value")?.setting {
        Setting::Formula(formula) => Some(formula),
        _ => None,
    }
}

fn named_columns(request: &Request, condition: Option<&Condition>) -> Result<Roles<ColumnName>> {
    let label = request.label_option();
    let (Some(origin), origin_parts) = request.date_columns(label)? else {
        return Err(no_column_for(
            &format!("the {label}s"),
            &format!("`{label}: \"…\"`"),
        ));
    };
    let term = |name: &Arc<str>| ColumnName {
        name: name.clone(),
        span: request.choice("value").map(|choice| choice.span),
    };
    let in_formula = formula(request)
        .into_iter()
        .flat_map(|formula| &formula.columns);
    let terms: Vec<ColumnName> = in_formula.map(term).collect();
    let value = match terms.first() {
        Some(first) => Some(first.clone()),
        None => request.column("value")?,
    };
    let (valuation, valuation_parts) = request.date_columns("valuation")?;
    let (settled, settled_parts) = request.date_columns("settled")?;
    Ok(Roles {
        origin,
        valuation,
        age: request.column("age")?,
        value,
        terms,
        claim: request.column("claim")?,
        event: request.column("event")?,
        occurred: request.column("occurred")?,
        inception: request.column("inception")?,
        sum_insured: request.column("sum_insured")?,
        settled,
        status: request.column("status")?,
        currency: request.column("currency")?,
        segments: request.segments()?,
        tested: condition.map_or(Vec::new(), |condition| condition.columns.clone()),
        date_parts: DateParts {
            origin: origin_parts,
            valuation: valuation_parts,
            settled: settled_parts,
        },
    })
}

fn no_column_for(what: &str, example: &str) -> Problem {
    let message = format!("the declaration does not say which column holds {what}");
    Problem::error(Code::BadOption, message).help(format!("Add {example}."))
}
