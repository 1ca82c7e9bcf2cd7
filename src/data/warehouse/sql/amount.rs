//! Each row's figure, by the rules of `long/worked_figure.rs`.

use std::sync::Arc;

use super::cell::Cells;
use super::state::{NO_RESULT, NOT_A_NUMBER, PART_EMPTY};
use super::steps::{Steps, flag, when_else};
use crate::data::cell::{CLOSED_WORDS, OPEN_WORDS};
use crate::data::long::{Count, Plan};
use crate::data::row_formula::{Sign, Term};

pub struct Amount {
    pub figure: String,
    pub is_empty: String,
    /// Conditions, each with the state that it gives. They may use the column `figure`.
    pub faults: Vec<(String, String)>,
}

pub fn of(plan: &Plan, cells: &mut Cells, steps: &Steps) -> Amount {
    let Some(value) = &plan.roles.value else {
        return Amount {
            figure: cells.dialect.decimal(&counted(plan, cells)),
            is_empty: "FALSE".into(),
            faults: Vec::new(),
        };
    };
    let columns = match &plan.formula {
        Some(_) => &plan.roles.terms[..],
        None => std::slice::from_ref(value),
    };
    let (mut missing, mut faults) = (Vec::new(), Vec::new());
    for column in columns {
        let (is_missing, number) = (cells.is_missing(&column.name), cells.decimal(&column.name));
        let is_unreadable = format!("{number} IS NULL AND NOT {is_missing}");
        faults.push((is_unreadable, steps.fault(NOT_A_NUMBER, column)));
        missing.push(is_missing);
    }
    let word = match plan.settings.absent_is_zero {
        Some(false) => " OR ",
        _ => " AND ",
    };
    let is_empty = format!("({})", missing.join(word));
    let Some(formula) = &plan.formula else {
        return Amount {
            figure: cells.decimal(&value.name),
            is_empty,
            faults,
        };
    };
    if plan.settings.absent_is_zero.is_none() {
        for (column, is_missing) in columns.iter().zip(&missing) {
            let lacks_it = format!("{is_missing} AND NOT {is_empty}");
            faults.push((lacks_it, steps.fault(PART_EMPTY, column)));
        }
    }
    let has_no_result = format!("figure IS NULL AND NOT {is_empty}");
    faults.push((has_no_result, steps.fault(NO_RESULT, value)));
    let figure = as_decimal(&formula.term, &formula.columns, cells);
    Amount {
        figure: when_else(&is_empty, "NULL", &figure),
        is_empty,
        faults,
    }
}

/// 1 if the claim counts as it stands after the row. Settlement dates are left to the reader.
fn counted(plan: &Plan, cells: &mut Cells) -> String {
    match (&plan.roles.status, plan.count) {
        (Some(status), Some(Count::Open)) => flag(&says(&status.name, &OPEN_WORDS, cells)),
        (Some(status), Some(Count::Settled)) => flag(&says(&status.name, &CLOSED_WORDS, cells)),
        _ => "1".into(),
    }
}

/// Whether a status is one of the words, whatever its spaces and hyphens.
pub fn says(column: &Arc<str>, words: &[&str], cells: &mut Cells) -> String {
    let status = cells.lower_case(column);
    format!(
        "translate({status}, ' -_.', '') IN ('{}')",
        words.join("', '")
    )
}

/// Sums are exact. Products and quotients are those of floats, as they are for a file.
fn as_decimal(term: &Term, columns: &[Arc<str>], cells: &mut Cells) -> String {
    let dialect = cells.dialect;
    match term {
        Term::Column(place) => format!("COALESCE({}, 0)", cells.decimal(&columns[*place])),
        Term::Number(number) => dialect.decimal(&format!("'{number}'")),
        Term::Arithmetic(sign @ (Sign::Plus | Sign::Minus), left, right) => {
            let [left, right] = [left, right].map(|side| as_decimal(side, columns, cells));
            let sign = if *sign == Sign::Plus { '+' } else { '-' };
            dialect.decimal(&format!("{left} {sign} {right}"))
        }
        Term::Arithmetic(..) => dialect.float_as_decimal(&as_float(term, columns, cells)),
    }
}

fn as_float(term: &Term, columns: &[Arc<str>], cells: &mut Cells) -> String {
    let dialect = cells.dialect;
    match term {
        Term::Column(place) => format!("COALESCE({}, 0)", cells.float(&columns[*place])),
        Term::Number(number) => dialect.float(&format!("'{number}'")),
        Term::Arithmetic(sign @ (Sign::Times | Sign::Over), left, right) => {
            let [left, right] = [left, right].map(|side| as_float(side, columns, cells));
            match sign {
                Sign::Times => format!("({left} * {right})"),
                _ => format!("({left} / NULLIF({right}, 0))"),
            }
        }
        Term::Arithmetic(..) => dialect.decimal_as_float(&as_decimal(term, columns, cells)),
    }
}
