//! A condition as a tree of comparisons, whose columns are numbered.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::data::fault::Fault;
use crate::data::request::{Filter, Setting};

#[derive(Clone, Debug)]
pub enum Test {
    Compare(Comparison),
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
}

/// Passes if a column's cell stands to the setting in one of these orders.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub column: usize,
    pub orders: Vec<Ordering>,
    pub setting: Setting,
}

impl Comparison {
    /// Whether it is `==` or `!=`.
    pub fn tests_equality(&self) -> bool {
        self.orders == [Ordering::Equal] || means_unequal(&self.orders)
    }

    pub fn text(&self) -> Option<&Arc<str>> {
        match &self.setting {
            Setting::Text(text) => Some(text),
            _ => None,
        }
    }
}

fn means_unequal(orders: &[Ordering]) -> bool {
    orders.contains(&Ordering::Less) && orders.contains(&Ordering::Greater)
}

impl Test {
    /// Adds the names of the filter's columns to `columns`, which numbers them.
    pub fn of(filter: &Filter, columns: &mut Vec<Arc<str>>) -> Test {
        let mut each = |filters: &[Filter]| {
            filters
                .iter()
                .map(|filter| Test::of(filter, columns))
                .collect()
        };
        match filter {
            Filter::All(filters) => Test::All(each(filters)),
            Filter::Any(filters) => Test::Any(each(filters)),
            Filter::Not(filter) => Test::Not(Box::new(Test::of(filter, columns))),
            Filter::Compare {
                column,
                orders,
                setting,
            } => Test::comparing(column, orders, setting, columns),
        }
    }

    fn comparing(
        name: &Arc<str>,
        orders: &[Ordering],
        setting: &Setting,
        columns: &mut Vec<Arc<str>>,
    ) -> Test {
        if let Setting::List(items) = setting {
            let tests = items
                .iter()
                .map(|item| Test::comparing(name, orders, item, columns));
            return if means_unequal(orders) {
                Test::All(tests.collect())
            } else {
                Test::Any(tests.collect())
            };
        }
        let known = columns.iter().position(|column| column == name);
        let column = known.unwrap_or(columns.len());
        if known.is_none() {
            columns.push(name.clone());
        }
        Test::Compare(Comparison {
            column,
            orders: orders.to_vec(),
            setting: setting.clone(),
        })
    }

    /// From left to right.
    pub fn comparisons(&self) -> Vec<&Comparison> {
        match self {
            Test::Compare(comparison) => vec![comparison],
            Test::All(tests) | Test::Any(tests) => {
                tests.iter().flat_map(Test::comparisons).collect()
            }
            Test::Not(test) => test.comparisons(),
        }
    }

    /// `order` says how a row's cell stands to a comparison's setting, unless the cell is empty.
    pub fn passes(
        &self,
        order: &mut impl FnMut(&Comparison) -> Result<Option<Ordering>, Fault>,
    ) -> Result<bool, Fault> {
        Ok(match self {
            Test::Not(test) => !test.passes(order)?,
            Test::All(tests) | Test::Any(tests) => {
                let decisive = matches!(self, Test::Any(_));
                for test in tests {
                    if test.passes(order)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            Test::Compare(comparison) => match order(comparison)? {
                Some(order) => comparison.orders.contains(&order),
                // An empty cell is unequal to everything, and neither above nor below it.
                None => means_unequal(&comparison.orders),
            },
        })
    }
}
