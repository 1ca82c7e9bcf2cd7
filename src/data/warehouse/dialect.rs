//! What differs between the databases, and how names and texts are quoted for each.

use crate::diagnostic::{Code, Problem, Result, did_you_mean};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Postgres,
    DuckDb,
    Spark,
}

const NAMES: [(&str, Dialect); 4] = [
    ("postgresql", Dialect::Postgres),
    ("duckdb", Dialect::DuckDb),
    ("spark", Dialect::Spark),
    ("postgres", Dialect::Postgres),
];

const CAPITALS: &str = "'ABCDEFGHIJKLMNOPQRSTUVWXYZ'";
const SMALL_LETTERS: &str = "'abcdefghijklmnopqrstuvwxyz'";

/// What is trimmed from a file's cells, for a regular expression and then as PostgreSQL's text.
const SPACE_CLASS: &str = r"[\t-\r\x1a\x85\pZ\x{200b}\x{feff}]+";
const SPACES: &str = concat!(
    r"U&' \0009\000a\000b\000c\000d\001a\0085\00a0\1680\2000\2001\2002\2003\2004\2005\2006\2007",
    r"\2008\2009\200a\200b\2028\2029\202f\205f\3000\feff'"
);

impl Dialect {
    pub fn named(name: &str) -> Result<Dialect> {
        let found = NAMES
            .iter()
            .find(|known| known.0.eq_ignore_ascii_case(name));
        found.map(|known| known.1).ok_or_else(|| {
            let help = did_you_mean(name, NAMES[..3].iter().map(|known| known.0));
            Problem::error(Code::BadCommand, "Runoff does not know this dialect of SQL").help(help)
        })
    }

    pub fn name(self) -> &'static str {
        let found = NAMES.iter().find(|known| known.1 == self);
        found.map_or("", |known| known.0)
    }

    pub(super) fn identifier(self, name: &str) -> String {
        match self {
            Dialect::Spark => format!("`{}`", name.replace('`', "``")),
            _ => format!("\"{}\"", name.replace('"', "\"\"")),
        }
    }

    pub(super) fn table(self, name: &str) -> String {
        let parts: Vec<String> = name.split('.').map(|part| self.identifier(part)).collect();
        parts.join(".")
    }

    /// What a backslash means depends on a session's settings, and Spark fills in `${…}` even
    /// within quotes. So such marks are written by their codes.
    pub(super) fn literal(self, text: &str) -> String {
        let needs_code = |letter: char| {
            letter == '\\'
                || letter.is_ascii_control()
                || self == Dialect::Spark && matches!(letter, '\'' | '$')
        };
        let mut written = String::from("'");
        for letter in text.chars() {
            match letter {
                _ if needs_code(letter) => written += &format!("' || chr({}) || '", letter as u32),
                '\'' => written += "''",
                _ => written.push(letter),
            }
        }
        if text.contains(needs_code) {
            format!("({written}')")
        } else {
            written + "'"
        }
    }

    /// Text that compares letter by letter, whatever the column's collation.
    pub(super) fn text(self, value: &str) -> String {
        match self {
            Dialect::Spark => format!("CAST({value} AS STRING)"),
            _ => format!("CAST({value} AS TEXT) COLLATE \"C\""),
        }
    }

    pub(super) fn trimmed(self, text: &str) -> String {
        let ends = format!("'^{SPACE_CLASS}|{SPACE_CLASS}$'");
        match self {
            Dialect::Postgres => format!("btrim({text}, {SPACES})"),
            Dialect::DuckDb => format!("regexp_replace({text}, {ends}, '', 'g')"),
            Dialect::Spark => format!("regexp_replace({text}, r{ends}, '')"),
        }
    }

    /// Only A to Z, since each database has its own rules for other letters.
    pub(super) fn lower_case(self, text: &str) -> String {
        match self {
            Dialect::Postgres => format!("lower({text})"),
            _ => format!("translate({text}, {CAPITALS}, {SMALL_LETTERS})"),
        }
    }

    pub(super) fn upper_case(self, text: &str) -> String {
        match self {
            Dialect::Postgres => format!("upper({text})"),
            _ => format!("translate({text}, {SMALL_LETTERS}, {CAPITALS})"),
        }
    }

    /// The pattern has no quote and no backslash.
    pub(super) fn matches(self, text: &str, pattern: &str) -> String {
        match self {
            Dialect::Postgres => format!("{text} ~ '{pattern}'"),
            Dialect::DuckDb => format!("regexp_matches({text}, '{pattern}')"),
            Dialect::Spark => format!("{text} RLIKE '{pattern}'"),
        }
    }

    /// Decimals add up to the same sum in any order, as floats do not.
    pub(super) fn decimal(self, value: &str) -> String {
        match self {
            Dialect::Postgres => format!("round(CAST({value} AS NUMERIC), 15)"),
            _ => format!("TRY_CAST({value} AS DECIMAL(33, 15))"),
        }
    }

    pub(super) fn float(self, text: &str) -> String {
        match self {
            Dialect::Postgres => format!("CAST({text} AS DOUBLE PRECISION)"),
            _ => format!("TRY_CAST({text} AS DOUBLE)"),
        }
    }

    // These go by way of text, which is the one conversion that all three round alike.

    pub(super) fn decimal_as_float(self, decimal: &str) -> String {
        self.float(&self.text(decimal))
    }

    pub(super) fn float_as_decimal(self, float: &str) -> String {
        self.decimal(&self.text(float))
    }

    /// Keeps PostgreSQL from working a step's columns out again wherever they are used.
    pub(super) fn end_of_step(self) -> &'static str {
        match self {
            Dialect::Postgres => " OFFSET 0",
            _ => "",
        }
    }
}
