//! A figure that is worked out from each row's cells, as in `value: Paid + CaseMove`.

use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct RowFormula {
    pub term: Term,
    /// The columns that it reads. There is at least one.
    pub columns: Vec<Arc<str>>,
    /// The script's names for numbers in it, which a column's heading could be taken for.
    pub named_numbers: Vec<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// By its place among the formula's columns.
    Column(usize),
    Number(f64),
    Arithmetic(Sign, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
    Times,
    Over,
}

impl RowFormula {
    pub fn with_columns(&self, rename: impl Fn(&str) -> String) -> RowFormula {
        RowFormula {
            columns: self
                .columns
                .iter()
                .map(|name| rename(name).into())
                .collect(),
            ..self.clone()
        }
    }

    fn write(&self, term: &Term, is_inner: bool) -> String {
        match term {
            Term::Column(place) => self.columns[*place].to_string(),
            Term::Number(number) => number.to_string(),
            Term::Arithmetic(sign, left, right) => {
                let symbol = match sign {
                    Sign::Plus => '+',
                    Sign::Minus => '−',
                    Sign::Times => '×',
                    Sign::Over => '÷',
                };
                let text = format!(
                    "{} {symbol} {}",
                    self.write(left, true),
                    self.write(right, true)
                );
                if is_inner { format!("({text})") } else { text }
            }
        }
    }
}

impl fmt::Display for RowFormula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.write(&self.term, false))
    }
}
