//! `where`, by the rules of `data/filter/`. No test here is ever null, so `not` means what it says.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::cell::{Cells, digits, month_count};
use super::state::UNTESTED;
use super::steps::when_else;
use crate::data::cell::{DateOrPeriod, FALSE_WORDS, TRUE_WORDS, is_error};
use crate::data::filter::{Comparison, Condition, Test};
use crate::data::request::Setting;
use crate::data::row::Field;
use crate::data::warehouse::query::operator;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::YearEnd;

const SPREADSHEET_ERROR: &str = "^#(n/a|.+[!?#])$";

pub struct Outcome {
    pub passes: String,
    /// Each gives the state of a row that cannot be tested, or else null.
    pub faults: Vec<String>,
}

pub struct Writer<'a> {
    pub condition: &'a Condition,
    pub year_end: YearEnd,
    pub cells: &'a mut Cells,
}

/// A comparison of a cell that is not empty.
struct Compared {
    passes: String,
    is_unreadable: String,
}

impl Writer<'_> {
    pub fn test(&mut self, test: &Test) -> Result<Outcome> {
        match test {
            Test::Compare(comparison) => self.comparison(comparison),
            Test::Not(test) => self.test(test).map(|inner| Outcome {
                passes: format!("(NOT {})", inner.passes),
                ..inner
            }),
            Test::All(tests) => self.joined(tests, " AND ", "TRUE", ""),
            Test::Any(tests) => self.joined(tests, " OR ", "FALSE", "NOT "),
        }
    }

    /// A cell is at fault only if the tests before it have not settled the row.
    fn joined(&mut self, tests: &[Test], word: &str, if_none: &str, not: &str) -> Result<Outcome> {
        let (mut passes, mut faults) = (Vec::new(), Vec::new());
        let mut seen = BTreeSet::new();
        for test in tests {
            let outcome = self.test(test)?;
            let mut new = outcome.faults;
            new.retain(|fault| seen.insert(fault.clone()));
            if passes.is_empty() {
                faults = new;
            } else if !new.is_empty() {
                let goes_on = format!("{not}({})", passes.join(word));
                let fault = format!("COALESCE({}, NULL)", new.join(", "));
                faults.push(when_else(&goes_on, &fault, "NULL"));
            }
            passes.push(outcome.passes);
        }
        let passes = match tests {
            [] => if_none.into(),
            _ => format!("({})", passes.join(word)),
        };
        Ok(Outcome { passes, faults })
    }

    fn comparison(&mut self, comparison: &Comparison) -> Result<Outcome> {
        let column = &self.condition.columns[comparison.column].name;
        let (dialect, operator) = (self.cells.dialect, operator(&comparison.orders));
        let fault_if = |condition: &str| {
            let state = dialect.literal(&format!("{UNTESTED}: {column}"));
            when_else(condition, &state, "NULL")
        };
        if let Setting::Text(text) = &comparison.setting {
            let is_error_cell = dialect.matches(&self.cells.lower_case(column), SPREADSHEET_ERROR);
            let seeks_errors = is_error(Field::Text(text));
            return Ok(Outcome {
                passes: self.text(column, &operator, text)?,
                faults: Vec::from_iter((!seeks_errors).then(|| fault_if(&is_error_cell))),
            });
        }
        let compared = match &comparison.setting {
            Setting::Truth(wanted) => self.truth(column, &operator, *wanted),
            Setting::Number(wanted) if !(1800.0..2200.0).contains(wanted) => {
                self.number(column, &operator, *wanted)
            }
            Setting::Number(wanted) if !self.condition.holds_dates[comparison.column] => {
                let number = self.number(column, &operator, *wanted);
                match self.date(column, &operator, &comparison.setting) {
                    Ok(date) => Compared {
                        passes: when_else(&number.is_unreadable, &date.passes, &number.passes),
                        is_unreadable: [number.is_unreadable, date.is_unreadable].join(" AND "),
                    },
                    Err(_) => number,
                }
            }
            setting => self.date(column, &operator, setting)?,
        };
        // An empty cell is unequal to everything, and neither above nor below it.
        let if_missing = if operator == "<>" { "TRUE" } else { "FALSE" };
        let is_missing = self.cells.is_missing(column);
        let passes = format!("COALESCE({}, FALSE)", compared.passes);
        let is_unreadable = format!("NOT {is_missing} AND {}", compared.is_unreadable);
        Ok(Outcome {
            passes: when_else(&is_missing, if_missing, &passes),
            faults: vec![fault_if(&is_unreadable)],
        })
    }

    /// In any case. Beyond A to Z, only the capitals of the text's own letters need to be lowered.
    pub fn text(&mut self, column: &Arc<str>, operator: &str, text: &str) -> Result<String> {
        let dialect = self.cells.dialect;
        if !text.is_ascii() && !matches!(operator, "=" | "<>") {
            let message = format!("a query cannot put \"{text}\" in alphabetical order");
            let help = "List the texts that are wanted, with `in`.";
            return Err(Problem::error(Code::BadOption, message).help(help));
        }
        let wanted: String = text.trim().chars().flat_map(char::to_lowercase).collect();
        let mut cell = self.cells.lower_case(column);
        let capitals = text
            .chars()
            .chain(wanted.chars().flat_map(char::to_uppercase));
        let is_capital = |letter: &char| !letter.is_ascii() && letter.is_uppercase();
        for capital in BTreeSet::from_iter(capitals.filter(is_capital)) {
            let [from, to] = [capital.to_string(), capital.to_lowercase().to_string()];
            let [from, to] = [from, to].map(|letter| dialect.literal(&letter));
            cell = format!("replace({cell}, {from}, {to})");
        }
        if text.is_empty() {
            cell = when_else(&self.cells.is_missing(column), "''", &cell);
        }
        Ok(format!("({cell} {operator} {})", dialect.literal(&wanted)))
    }

    fn truth(&mut self, column: &Arc<str>, operator: &str, wanted: bool) -> Compared {
        let cell = self.cells.lower_case(column);
        let [yes, no] = [TRUE_WORDS, FALSE_WORDS].map(|words| words.join("', '"));
        let truth =
            format!("CASE WHEN {cell} IN ('{yes}') THEN 1 WHEN {cell} IN ('{no}') THEN 0 END");
        Compared {
            passes: format!("{truth} {operator} {}", u8::from(wanted)),
            is_unreadable: format!("{truth} IS NULL"),
        }
    }

    fn number(&mut self, column: &Arc<str>, operator: &str, wanted: f64) -> Compared {
        let cell = self.cells.float(column);
        let wanted = self.cells.dialect.float(&format!("'{wanted}'"));
        Compared {
            passes: format!("{cell} {operator} {wanted}"),
            is_unreadable: format!("{cell} IS NULL"),
        }
    }

    /// A day equals the period that holds it. A cell may be a day, a year or a quarter.
    fn date(&mut self, column: &Arc<str>, operator: &str, setting: &Setting) -> Result<Compared> {
        let Some(wanted) = DateOrPeriod::of_setting(setting) else {
            let message = format!("column \"{column}\" cannot be compared with that");
            let help = "Compare a column with text, a number or a date.";
            return Err(Problem::error(Code::BadOption, message).help(help));
        };
        let (dialect, year_end) = (self.cells.dialect, self.year_end);
        let (text, day) = (self.cells.lower_case(column), self.cells.day(column));
        let is_year = dialect.matches(&text, "^(18|19|20|21)[0-9]{2}$");
        let is_quarter = dialect.matches(&text, "^(18|19|20|21)[0-9]{2}[ -]?q[1-4]$");
        let start = format!("{} * 12 - {}", digits(&text, 1, 4), 12 - year_end.month());
        let quarter = format!("{start} + 3 * CAST(right({text}, 1) AS INTEGER)");
        // As `Day::count`, for the cell's first day or its last.
        let edge = |in_year: i32, in_quarter: i32, in_month: i32| {
            format!(
                "CASE WHEN {day} IS NOT NULL THEN {} * 32 + {}\n      \
                 WHEN {is_year} THEN ({start} + {in_year}) * 32 + {in_month}\n      \
                 WHEN {is_quarter} THEN ({quarter} - {in_quarter}) * 32 + {in_month} END",
                month_count(&day),
                digits(&day, 9, 2),
            )
        };
        let is_before = format!(
            "{} < {}",
            edge(11, 1, 31),
            wanted.first_day(year_end).count()
        );
        let is_after = format!("{} > {}", edge(0, 3, 1), wanted.last_day(year_end).count());
        let order =
            format!("CASE WHEN {is_before} THEN -1\n      WHEN {is_after} THEN 1 ELSE 0 END");
        Ok(Compared {
            passes: format!("{order} {operator} 0"),
            is_unreadable: format!("{day} IS NULL AND NOT ({is_year} OR {is_quarter})"),
        })
    }
}
