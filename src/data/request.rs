//! What a declaration asks of a file.

use std::sync::Arc;

use chrono::NaiveDate;

use super::Table;
use crate::diagnostic::Span;
use crate::reserving::{Form, Measure, Period};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Triangle(Form, Option<Measure>),
    Series { by_calendar: bool },
    Table,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub target: Target,
    pub choices: Vec<Choice>,
    /// Leave out whatever was not known at this date, over and above any `as_at` option.
    pub known_at: Option<NaiveDate>,
}

/// One option as the script gave it.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub name: Arc<str>,
    pub setting: Setting,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    Text(Arc<str>),
    Number(f64),
    Truth(bool),
    Period(Period),
    Date(NaiveDate),
    List(Vec<Setting>),
    Table(Arc<Table>),
    Filter(Box<Filter>),
}

/// Which rows to keep: the value of `where`.
#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    /// Keeps a row whose cell stands to the setting in one of these orders.
    Compare {
        column: Arc<str>,
        orders: Vec<std::cmp::Ordering>,
        setting: Setting,
    },
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
}

/// An option's declaration. The checker, completion and the reference read it.
#[derive(Debug)]
pub struct OptionSpec {
    pub name: &'static str,
    pub takes: Takes,
    pub summary: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Takes {
    Text,
    /// One of these texts.
    OneOf(&'static [&'static str]),
    /// A text or a list of them.
    Texts,
    Number,
    Truth,
    /// A date, a period or a year.
    Date,
    Table,
    Filter,
    /// More than one kind, which the reader checks itself.
    Several,
}
