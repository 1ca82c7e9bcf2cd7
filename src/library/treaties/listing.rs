//! Triangles that know their claims, from a table of claims at year ends.

use std::collections::BTreeMap;

use crate::library::prelude::*;
use crate::library::reinsurance::listing::{listing_rows, warn_if_part_year};
use crate::reserving::claim_history::{ClaimHistory, Months, Particulars, Positions};
use crate::reserving::reinsurance::listing::{Listing, ListingRow};
use crate::reserving::{Basis, Month, YearEnd};
use crate::value::{Row, Rows};

/// Paid claims, and then incurred.
pub fn triangles(call: &Call, table: &Rows) -> Result<[Figures; 2]> {
    warn_if_part_year(call, &table.column("valuation")?, "paid");
    Ok([
        triangle(table, "paid", Measure::Paid)?,
        triangle(table, "incurred", Measure::Incurred)?,
    ])
}

fn triangle(table: &Rows, column: &str, measure: Measure) -> Result<Figures> {
    let amounts = table.amounts(column)?;
    let no_trend = Figures::single("", Unit::Ratio, 0.0.into());
    let listing = Listing::new(
        listing_rows(table)?,
        amounts.clone(),
        no_trend,
        None,
        Basis::Accident,
    )?;
    let triangle = listing.triangle("", measure, Listing::amount);
    triangle.keep_claims(Arc::new(histories(table, &amounts)?));
    Ok(triangle)
}

fn histories(table: &Rows, amounts: &Figures) -> Result<Vec<ClaimHistory>> {
    let origins = months(table, "origin")?.unwrap_or_default();
    let particulars = particulars(table)?;
    let mut claims = BTreeMap::<Arc<str>, (Months, Particulars, BTreeMap<Month, f64>)>::new();
    for (
        row,
        ListingRow {
            claim, valuation, ..
        },
    ) in listing_rows(table)?.into_iter().enumerate()
    {
        let first_seen = || (origins[row], Particulars::default(), BTreeMap::new());
        let (origin, known, positions) = claims.entry(claim.clone()).or_insert_with(first_seen);
        *origin = origins[row].min(*origin);
        known.complete(&particulars[row]).map_err(|what| {
            let message = format!(
                "claim {claim} has another {what} at row {} of the table",
                row + 1
            );
            Problem::error(Code::UnsuitableData, message)
                .help(format!("Give each claim one {what}."))
        })?;
        let month = YearEnd::DECEMBER.last_month(valuation);
        positions.extend(amounts.get(Row(row + 1)).map(|amount| (month, amount)));
    }
    let history = |(name, (origin, particulars, positions))| ClaimHistory {
        name,
        origin,
        particulars,
        amounts: Positions(BTreeMap::into_iter(positions).collect()),
        currencies: Vec::new(),
    };
    Ok(claims.into_iter().map(history).collect())
}

/// One for each row, from the columns that the table has.
fn particulars(table: &Rows) -> Result<Vec<Particulars>> {
    let column = |name| {
        table
            .position(name)
            .ok()
            .map(|_| table.column(name))
            .transpose()
    };
    let (events, sums_insured) = (column("event")?, column("sum_insured")?);
    let inceptions = months(table, "inception")?;
    let sums_insured = sums_insured.as_ref().map(Value::figures).transpose()?;
    let event = |row: usize| match events.as_ref()? {
        Value::Figures(codes) => Some(codes.get(Row(row + 1))?.to_string().into()),
        codes => match codes.items().get(row)? {
            Value::Text(code) if !code.is_empty() => Some(Particulars::event_code(code)),
            Value::Date(date) => Some(date.to_string().into()),
            _ => None,
        },
    };
    let of_row = |row: usize| Particulars {
        event: event(row),
        occurred: None,
        inception: inceptions.as_ref().map(|dates| dates[row]),
        sum_insured: sums_insured.and_then(|sums| sums.get(Row(row + 1))),
    };
    Ok((0..table.table.rows).map(of_row).collect())
}

/// A column of dates or years, if the table has it.
fn months(table: &Rows, name: &str) -> Result<Option<Vec<Months>>> {
    if table.position(name).is_err() {
        return Ok(None);
    }
    let (years, column) = (table.years(name)?, table.column(name)?);
    let of_row = |(row, year): (usize, Period)| match column.items().get(row) {
        Some(Value::Date(date)) => Months::only(Month::of(*date)),
        _ => Months {
            first: YearEnd::DECEMBER.first_month(year),
            last: YearEnd::DECEMBER.last_month(year),
        },
    };
    Ok(Some(years.into_iter().enumerate().map(of_row).collect()))
}
