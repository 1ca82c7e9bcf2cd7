//! What a declaration asks of a file, and how readers look its options up.

use std::sync::Arc;

use chrono::NaiveDate;

use super::loaded::Table;
use super::row_formula::RowFormula;
use crate::diagnostic::{Code, Problem, Result, Span, did_you_mean};
use crate::reserving::{Form, Grain, Measure, Period};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Triangle(Form, Option<Measure>),
    Series { by_calendar: bool },
    SeriesByAge,
    Table,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub target: Target,
    pub choices: Vec<Choice>,
    /// Leave out whatever was not known at this date, over and above any `as_at` option.
    pub known_at: Option<NaiveDate>,
    /// Count the amounts in any other currency as zero.
    pub only_currency: Option<Arc<str>>,
    /// The date of the script's `valuation` line, or of the `--as-at` that replaces it.
    pub valuation: Option<NaiveDate>,
    /// The table in a warehouse, if the file is an extract of one.
    pub table: Option<Arc<str>>,
}

/// Which dates a declaration keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    /// Those up to the valuation.
    Known,
    /// The last of those.
    Latest,
    All,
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
    Formula(Arc<RowFormula>),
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
    /// A column, or arithmetic on columns.
    Formula,
    /// More than one kind, which the reader checks itself.
    Several,
}

/// A column as an option names it.
#[derive(Clone, Debug)]
pub struct ColumnName {
    pub name: Arc<str>,
    pub span: Option<Span>,
}

impl ColumnName {
    /// Points a problem at the option that names it.
    pub(super) fn at(&self, problem: Problem) -> Problem {
        self.span.into_iter().fold(problem, Problem::at)
    }

    /// Whether it is `""`, which stands for a first column with no heading.
    pub(super) fn is_unnamed(&self) -> bool {
        self.name.trim().is_empty()
    }
}

impl Choice {
    pub(super) fn refuse(&self, message: impl Into<String>) -> Problem {
        Problem::error(Code::BadOption, message).at(self.span)
    }

    pub(super) fn needs(&self, what: &str) -> Problem {
        self.refuse(format!("`{}` must be {what}", self.name))
    }

    /// One text, or a list of them. `what` describes them if they are something else.
    pub(super) fn texts(&self, what: &str) -> Result<Vec<&Arc<str>>> {
        let items = match &self.setting {
            Setting::List(items) => items.as_slice(),
            one => std::slice::from_ref(one),
        };
        let mut texts = Vec::new();
        for item in items {
            let Setting::Text(text) = item else {
                return Err(self.needs(what));
            };
            texts.push(text);
        }
        Ok(texts)
    }
}

impl Request {
    pub(super) fn choice(&self, name: &str) -> Option<&Choice> {
        self.choices.iter().find(|choice| &*choice.name == name)
    }

    /// The option that names the column of periods.
    pub(super) fn label_option(&self) -> &'static str {
        match self.target {
            Target::Series { by_calendar: true } => "period",
            _ => "origin",
        }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.choice(name).is_some()
    }

    /// Points a problem at an option, if the script gave it.
    pub(super) fn at_option(&self, name: &str, problem: Problem) -> Problem {
        match self.choice(name) {
            Some(choice) => problem.at(choice.span),
            None => problem,
        }
    }

    /// An option's value. `what` describes the settings that `read` accepts.
    pub(super) fn typed<'a, T>(
        &'a self,
        name: &str,
        what: &str,
        read: impl FnOnce(&'a Setting) -> Option<T>,
    ) -> Result<Option<T>> {
        self.choice(name)
            .map(|choice| read(&choice.setting).ok_or_else(|| choice.needs(what)))
            .transpose()
    }

    pub(super) fn text(&self, name: &str) -> Result<Option<&Arc<str>>> {
        self.typed(name, "text in quotes", |setting| match setting {
            Setting::Text(text) => Some(text),
            _ => None,
        })
    }

    pub(super) fn truth(&self, name: &str) -> Result<bool> {
        let truth = self.typed(name, "`true` or `false`", |setting| match setting {
            Setting::Truth(truth) => Some(*truth),
            _ => None,
        });
        Ok(truth?.unwrap_or(false))
    }

    pub(super) fn number(
        &self,
        name: &str,
        what: &str,
        fits: fn(f64) -> bool,
    ) -> Result<Option<f64>> {
        self.typed(name, what, |setting| match setting {
            Setting::Number(number) if fits(*number) => Some(*number),
            _ => None,
        })
    }

    pub(super) fn one_of<T: Copy>(&self, name: &str, words: &[(&str, T)]) -> Result<Option<T>> {
        let Some(text) = self.text(name)? else {
            return Ok(None);
        };
        let found = words
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(text));
        if let Some(&(_, meaning)) = found {
            return Ok(Some(meaning));
        }
        let help = did_you_mean(text, words.iter().map(|&(word, _)| word));
        let problem = Problem::error(Code::BadOption, format!("`{name}` cannot be \"{text}\""));
        Err(self.at_option(name, problem.help(help)))
    }

    pub(super) fn keep(&self) -> Result<Option<Keep>> {
        let words = [
            ("known", Keep::Known),
            ("latest", Keep::Latest),
            ("all", Keep::All),
        ];
        let keep = self.one_of("keep", &words)?;
        if keep == Some(Keep::Latest) && self.target != Target::Table {
            let problem = Problem::error(Code::BadOption, "only a table can keep its latest date");
            return Err(self.at_option("keep", problem.help("Take `keep` out.")));
        }
        Ok(keep)
    }

    pub(super) fn grain(&self, name: &str) -> Result<Option<Grain>> {
        self.one_of(name, &Grain::ALL.map(|grain| (grain.name(), grain)))
    }

    pub(super) fn column(&self, name: &str) -> Result<Option<ColumnName>> {
        let span = self.choice(name).map(|choice| choice.span);
        Ok(self.text(name)?.map(|name| ColumnName {
            name: name.clone(),
            span,
        }))
    }

    /// The column of a date, or of its year, and then the columns of its other parts.
    pub(super) fn date_columns(&self, name: &str) -> Result<(Option<ColumnName>, Vec<ColumnName>)> {
        let Some(choice) = self.choice(name) else {
            return Ok((None, Vec::new()));
        };
        let what = "a column's name in quotes, or a list such as [\"Year\", \"Month\"]";
        let names = choice.texts(what)?;
        if !(1..=3).contains(&names.len()) {
            return Err(choice.needs(what));
        }
        let mut columns = names.into_iter().map(|name| ColumnName {
            name: name.clone(),
            span: Some(choice.span),
        });
        Ok((columns.next(), columns.collect()))
    }

    pub(super) fn segments(&self) -> Result<Vec<ColumnName>> {
        let Some(choice) = self.choice("segments") else {
            return Ok(Vec::new());
        };
        let mut columns: Vec<ColumnName> = Vec::new();
        for name in choice.texts("a list of column names in quotes")? {
            if columns
                .iter()
                .any(|column| column.name.eq_ignore_ascii_case(name))
            {
                return Err(choice.refuse(format!("`segments` names \"{name}\" twice")));
            }
            columns.push(ColumnName {
                name: name.clone(),
                span: Some(choice.span),
            });
        }
        Ok(columns)
    }

    /// Refuses the first of these options that the script gave.
    pub(super) fn refuse_any(&self, names: &[&str], why: &str, help: &str) -> Result<()> {
        match names.iter().find_map(|name| self.choice(name)) {
            Some(choice) => Err(choice.refuse(format!("`{}` {why}", choice.name)).help(help)),
            None => Ok(()),
        }
    }
}
