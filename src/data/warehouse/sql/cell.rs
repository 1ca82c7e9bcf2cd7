//! Reads a table's cells as text, numbers and days.

use std::sync::Arc;

use indexmap::IndexMap;

use super::steps::{Steps, named, when_else};
use crate::data::cell::MISSING_WORDS;
use crate::data::warehouse::dialect::Dialect;
use crate::reserving::{Grain, YearEnd};

const NUMBER: &str = "^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,3})?$";
const DAY: &str = "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])($|[ T][0-9])";
const DAY_AS_NUMBER: &str = "^(18|19|20|21)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])$";
/// A key that is a day of the calendar.
const REAL_DAY: &str = "^([0-9]{4}-((0[1-9]|1[0-2])-(01|15|28)|(0[13-9]|1[0-2])-(29|30)|\
    (0[13578]|1[02])-31)|([0-9]{2}(0[48]|[2468][048]|[13579][26])|2000)-02-29)$";
const UTC_NEAR_MONTH_END: &str = "(-01[ T](0[1-9]|1[01]|00:(0[1-9]|[1-5]))|\
    (02-2[89]|(04|06|09|11)-30|-31)[ T][12]).*(Z|[+]00|[+]00:00)$";

/// The columns that later steps have asked for, and the ways in which they read them.
pub struct Cells {
    pub dialect: Dialect,
    /// Each with whether it is read as text, and so must be trimmed of every kind of space.
    columns: IndexMap<Arc<str>, bool>,
    readings: IndexMap<String, String>,
}

impl Cells {
    pub fn new(dialect: Dialect) -> Cells {
        Cells {
            dialect,
            columns: IndexMap::new(),
            readings: IndexMap::new(),
        }
    }

    /// Trimmed, and empty for a null.
    pub fn text(&mut self, column: &Arc<str>) -> String {
        self.columns.insert(column.clone(), true);
        self.plain(column)
    }

    /// Quicker, for a number or a date. One that has tabs or the like round it is refused.
    pub fn plain(&mut self, column: &Arc<str>) -> String {
        let entry = self.columns.entry(column.clone());
        let name = format!("cell_{}", entry.index() + 1);
        entry.or_insert(false);
        name
    }

    fn reading(&mut self, column: &Arc<str>, way: &str, sql: impl Fn(&str) -> String) -> String {
        let text = self.plain(column);
        let name = format!("{text}_{way}");
        self.readings.insert(name.clone(), sql(&text));
        name
    }

    pub fn lower_case(&mut self, column: &Arc<str>) -> String {
        let lowered = self.dialect.lower_case(&self.text(column));
        self.reading(column, "lower", |_| lowered.clone())
    }

    /// NaN is among the words for a missing value.
    pub fn is_missing(&mut self, column: &Arc<str>) -> String {
        let words = MISSING_WORDS
            .map(|word| self.dialect.literal(word))
            .join(", ");
        self.reading(column, "missing", |text| {
            format!("lower({text}) IN ({words})")
        })
    }

    /// Null unless the cell is a plain number.
    pub fn decimal(&mut self, column: &Arc<str>) -> String {
        let dialect = self.dialect;
        self.reading(column, "decimal", |text| {
            when_else(
                &dialect.matches(text, NUMBER),
                &dialect.decimal(text),
                "NULL",
            )
        })
    }

    pub fn float(&mut self, column: &Arc<str>) -> String {
        let dialect = self.dialect;
        self.reading(column, "float", |text| {
            when_else(&dialect.matches(text, NUMBER), &dialect.float(text), "NULL")
        })
    }

    /// As `2024-07-31`, or null unless the cell is a date or a time.
    pub fn day(&mut self, column: &Arc<str>) -> String {
        let dialect = self.dialect;
        self.reading(column, "day", |text| {
            let [is_day, is_number] = [DAY, DAY_AS_NUMBER].map(|it| dialect.matches(text, it));
            format!(
                "CASE WHEN {is_day} THEN substr({text}, 1, 10)\n      WHEN {is_number}\n      \
                 THEN substr({text}, 1, 4) || '-' || substr({text}, 5, 2) || '-' || \
                 substr({text}, 7, 2) END"
            )
        })
    }

    pub fn is_utc_near_month_end(&mut self, column: &Arc<str>) -> String {
        let text = self.plain(column);
        let is_near = self.dialect.matches(&text, UTC_NEAR_MONTH_END);
        format!("length({text}) > 19 AND {is_near}")
    }

    /// Puts in the steps that give all that has been asked for.
    pub fn write(self, steps: &mut Steps) {
        let dialect = self.dialect;
        let text = |(number, (column, &is_text)): (usize, (&Arc<str>, &bool))| {
            let text = dialect.text(&format!("t.{}", dialect.identifier(column)));
            let trimmed = match is_text {
                true => dialect.trimmed(&text),
                false => format!("trim({text})"),
            };
            named(
                &format!("cell_{number}"),
                format!("COALESCE({trimmed}, '')"),
            )
        };
        steps.select("cells", (1..).zip(&self.columns).map(text).collect());
        steps.add("readings", self.readings.into_iter().collect());
    }
}

/// A day as a key. The reader needs only its month, and whether it may start or end that month. So
/// the 15th stands for any day from the 2nd to the 27th.
pub fn key_of_day(day: &str) -> String {
    let is_within = format!("substr({day}, 9, 2) BETWEEN '02' AND '27'");
    when_else(&is_within, &mid_month(day), day)
}

pub fn mid_month(day: &str) -> String {
    format!("substr({day}, 1, 8) || '15'")
}

pub fn is_mid_month(key: &str) -> String {
    format!("{key} LIKE '____-__-15'")
}

pub fn is_day(key: &str, dialect: Dialect) -> String {
    dialect.matches(key, REAL_DAY)
}

/// Some of a text's digits.
pub fn digits(text: &str, from: usize, length: usize) -> String {
    format!("CAST(substr({text}, {from}, {length}) AS INTEGER)")
}

/// As `Month::count`.
pub fn month_count(day: &str) -> String {
    format!("({} * 12 + {} - 1)", digits(day, 1, 4), digits(day, 6, 2))
}

/// A name for the period that holds a day.
pub fn period_of(day: &str, grain: Grain, year_end: YearEnd, dialect: Dialect) -> String {
    let (month, length) = (month_count(day), grain.months());
    let first = format!(
        "{month} - mod({month} + {}, {length})",
        12 - year_end.month()
    );
    format!("'period ' || {}", dialect.text(&first))
}
