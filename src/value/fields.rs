//! Values under names that a script chose: the result of a method, or what a book holds.

use std::ops::Deref;
use std::sync::Arc;

use chrono::NaiveDate;
use indexmap::IndexMap;

use super::{Kind, Shape, Value, Warnings};
use crate::diagnostic::{Code, Problem, Result, did_you_mean};
use crate::reserving::figures::BookedRates;

#[derive(Clone, Default)]
pub struct Fields {
    pub values: IndexMap<Arc<str>, Value>,
    pub book: Option<Arc<FromBook>>,
}

/// What is known of fields that were read from a book.
#[derive(Default)]
pub struct FromBook {
    /// What a message calls them.
    pub owner: String,
    /// The error for each name that the book leaves out.
    pub left_out: IndexMap<Arc<str>, Problem>,
    /// A warning for whoever takes one of these names.
    pub cautions: IndexMap<Arc<str>, Problem>,
    /// The error for any name, where no book was found.
    pub no_book: Option<Problem>,
    /// Where a rate of exchange has moved since.
    pub rates: Option<BookedRates>,
    /// Only a whole review has these.
    pub history: Option<History>,
}

/// Reads every book that is dated before the valuation, oldest first.
pub type History = Box<dyn Fn(&Warnings) -> Result<Vec<(NaiveDate, Value)>> + Send + Sync>;

impl Deref for Fields {
    type Target = IndexMap<Arc<str>, Value>;

    fn deref(&self) -> &Self::Target {
        &self.values
    }
}

impl Fields {
    pub fn of(values: IndexMap<Arc<str>, Value>) -> Fields {
        Fields { values, book: None }
    }

    pub fn field(&self, name: &str) -> Result<&Value> {
        self.get(name).ok_or_else(|| self.lack_of(name))
    }

    fn lack_of(&self, name: &str) -> Problem {
        let owner = match self.book.as_deref() {
            Some(book) => match book.no_book.as_ref().or(book.left_out.get(name)) {
                Some(problem) => return problem.clone(),
                None => book.owner.clone(),
            },
            None => Kind::from(Shape::Fields).to_string(),
        };
        let help = did_you_mean(name, self.keys().map(|field| &**field));
        Problem::error(Code::UnknownName, format!("{owner} has no `.{name}`")).help(help)
    }

    pub fn caution_for(&self, name: &str) -> Option<Problem> {
        self.book.as_ref()?.cautions.get(name).cloned()
    }

    pub fn history(&self) -> Option<&History> {
        self.book.as_ref()?.history.as_ref()
    }
}

impl From<Fields> for Value {
    fn from(fields: Fields) -> Value {
        Value::Fields(Arc::new(fields))
    }
}
