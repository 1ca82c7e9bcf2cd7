//! Hands an extract's sums to the reader of long files.

use std::sync::Arc;

use super::extract::Section;
use super::query::{Key, Query, Sign, quoted};
use crate::data::cell::{DateColumn, DateOrPeriod, iso, zone_warning};
use crate::data::fault::{Fault, Location, ReadError, clipped};
use crate::data::final_checks;
use crate::data::loaded::Loaded;
use crate::data::long::{DateParts, Roles, Sums};
use crate::data::request::ColumnName;
use crate::data::row::{Field, Line, Stored};
use crate::diagnostic::{Code, Problem, Result};

pub fn read(section: &Section, query: &Query, name: &str) -> Result<Loaded> {
    let (keys, plan) = (query.keys(), &query.plan);
    let mut sums = Sums {
        file: name,
        table: query.table,
        columns: positions(section, query),
        lines: lines(section, query),
        are_converted: query.converts(),
        labels_met: Vec::new(),
        missing_words: Vec::new(),
        unnamed_valuation: section.unnamed_valuation.clone(),
    };
    let mut warnings = Vec::from_iter(kept_balances(section, query));
    for (sign, words) in query.signs() {
        match sign {
            _ if !section.found.contains(&words) => {}
            Sign::Label(place) => sums.labels_met.push(place),
            Sign::MissingWord(column) => sums.missing_words.push(column),
            Sign::Utc(place) => warnings.push(zone_warning(&keys[place].column.name).help(
                "In local time they may fall in another period. Set the connection's time zone \
                 before the pull, or give the column as dates in a view.",
            )),
        }
    }
    let outcome = refuse_days_as_text(&sums, query).map_err(ReadError::Cell);
    match outcome.and_then(|()| sums.read(plan, query.request)) {
        Ok(mut loaded) => {
            loaded.warnings.extend(warnings);
            final_checks::check(loaded, query.request)
        }
        Err(ReadError::Other(problem)) => Err(problem),
        Err(ReadError::Cell(fault)) => Err(problem_of(&fault, &sums, section, query)),
    }
}

fn position(section: &Section, heading: &str) -> Option<usize> {
    section.headings.iter().position(|name| name == heading)
}

fn positions(section: &Section, query: &Query) -> Roles<usize> {
    let (roles, find) = (&query.plan.roles, |name: &str| position(section, name));
    let development = find("valuation").or(find("age"));
    // The reader asks only whether `where` tests the column of valuations.
    let tested = |column: &ColumnName| {
        let is_same = |other: &ColumnName| other.name.eq_ignore_ascii_case(&column.name);
        let tests_development = roles.development().is_some_and(is_same);
        development.filter(|_| tests_development).unwrap_or(0)
    };
    let segments = 1..=roles.segments.len();
    Roles {
        origin: find("origin").unwrap_or(0),
        valuation: find("valuation"),
        age: find("age"),
        value: find("amount"),
        terms: Vec::new(),
        claim: None,
        event: None,
        occurred: None,
        inception: None,
        sum_insured: None,
        settled: find("settled"),
        status: None,
        currency: find("currency"),
        segments: segments
            .filter_map(|it| find(&format!("segment_{it}")))
            .collect(),
        tested: roles.tested.iter().map(tested).collect(),
        date_parts: DateParts {
            origin: Vec::from_iter(find("origin_part")),
            valuation: Vec::from_iter(find("valuation_part")),
            settled: Vec::from_iter(find("settled_part")),
        },
    }
}

fn lines(section: &Section, query: &Query) -> Vec<Line> {
    let find = |name: &str| position(section, name);
    let (Some(amount), Some(row_count)) = (find("amount"), find("row_count")) else {
        return Vec::new();
    };
    let alone = find("alone").filter(|_| query.request.only_currency.is_some());
    let mut lines = Vec::with_capacity(section.rows.len());
    for (number, row) in section.rows.iter().filter(|(_, row)| row[0] != "unused") {
        // Rows that do not add up are repeated, for the reader to judge.
        let repeated = find("highest").filter(|_| row[row_count] != "1");
        for figure in [alone.unwrap_or(amount)].into_iter().chain(repeated) {
            let mut cells = Vec::from_iter(row.iter().map(|cell| Stored::Text(cell[..].into())));
            cells[amount] = row[figure]
                .parse()
                .map_or(cells[figure].clone(), Stored::Number);
            let number = *number;
            lines.push(Line { number, cells });
        }
    }
    lines
}

/// The query cannot gather such days, so the extract would come close to holding the rows.
fn refuse_days_as_text(sums: &Sums, query: &Query) -> Result<(), Fault> {
    let columns = &sums.columns;
    let dates = [Some(columns.origin), columns.valuation, columns.settled];
    for line in &sums.lines {
        for column in dates.into_iter().flatten() {
            let (field, row) = (line.field(column), line.number);
            let location = Location {
                row,
                ..Location::default()
            }
            .in_column(column);
            let is_standard = matches!(field, Field::Text(text) if iso(text.as_bytes()).is_some());
            let mut reader = DateColumn::new(None, query.plan.settings.year_end);
            if !is_standard && matches!(reader.read(field, location), Ok(DateOrPeriod::Day { .. }))
            {
                let help = "Give the column as dates, in a view.";
                return Err(location.fault("a query cannot read {} as a date", help));
            }
        }
    }
    Ok(())
}

/// As `Doubt::DroppedOut`: lists of the claims open at each month end give no closing row of zero.
fn kept_balances(section: &Section, query: &Query) -> Option<Problem> {
    let (valuation, standing) = (
        position(section, "valuation")?,
        position(section, "standing")?,
    );
    let settings = &query.plan.settings;
    let mut dates = settings.valuation_column("");
    let mut dated = Vec::new();
    for (_, row) in section.rows.iter().filter(|(_, row)| row[0] != "out") {
        let date = dates.read(Field::text(&row[valuation]), Location::default());
        let month = date.ok()?.last_month(settings.year_end);
        if settings.as_at.is_none_or(|as_at| month <= as_at) {
            dated.push((month, row[standing].parse::<u32>().ok()?));
        }
    }
    let (last, _) = *dated.iter().max().filter(|_| !dates.is_daily())?;
    let earlier = dated.iter().filter(|(month, _)| *month < last);
    let message = match earlier.map(|&(_, claims)| u64::from(claims)).sum() {
        0u64 => return None,
        1 => "1 claim keeps a balance from before the last valuation".into(),
        count => format!("{count} claims keep a balance from before the last valuation"),
    };
    let help = "If the table lists every open claim at each date, put `repeats: \"sum\"` in place \
        of `balances` and `claim`.";
    let warning = Problem::warning(Code::ClaimStatus, message).help(help);
    Some(query.request.at_option("balances", warning))
}

/// A table's rows have no numbers, so a fault is placed by the keys of its rows.
fn problem_of(fault: &Fault, sums: &Sums, section: &Section, query: &Query) -> Problem {
    let Location { row, column, .. } = fault.location;
    let line = sums.lines.iter().rfind(|line| line.number == row);
    let row = section.rows.iter().find(|(number, _)| *number == row);
    let (Some(line), Some((_, row))) = (line, row) else {
        return fault.problem(&Line::default());
    };
    let (keys, mut line) = (query.keys(), line.clone());
    for (cell, key) in line.cells[1..].iter_mut().zip(&keys) {
        *cell = Stored::Text(shown(key, &cell.field().to_string()).into());
    }
    let key = keys.get((column as usize).wrapping_sub(1));
    let column = key
        .map(|key| &key.column)
        .or(query.plan.roles.value.as_ref());
    let column: Option<Arc<str>> = column.map(|column| column.name.clone());
    let place = place(query, column.as_deref(), &[row]);
    let message = without_row_numbers(&fault.message(&line));
    Problem::error(Code::BadCell, format!("{message} ({place})")).help(&fault.help)
}

fn without_row_numbers(message: &str) -> String {
    let mut pieces = message.split("row ");
    let mut written = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        written += &match piece.trim_start_matches(|letter: char| letter.is_ascii_digit()) {
            rest if rest.len() < piece.len() => format!("another row{rest}"),
            _ => format!("row {piece}"),
        };
    }
    written
}

/// The 15th only stands for its month.
fn shown<'a>(key: &Key, cell: &'a str) -> &'a str {
    let month = cell
        .strip_suffix("-15")
        .filter(|month| key.is_date() && month.len() == 7);
    month.unwrap_or(cell)
}

/// Says how many of the table's rows are behind some sums, and how to find one of them.
pub fn place(query: &Query, column: Option<&str>, rows: &[&Vec<String>]) -> String {
    let keys = query.keys();
    let counts = rows
        .iter()
        .filter_map(|row| row[keys.len() + 1].parse::<u32>().ok());
    let mut place = match counts.map(u64::from).sum() {
        1u64 => format!("1 row of table \"{}\"", query.table),
        count => format!("{count} rows of table \"{}\"", query.table),
    };
    if let Some(column) = column {
        place += &format!(", column {}", quoted(column));
    }
    let cells = keys
        .iter()
        .zip(rows.first().map_or(&[][..], |row| &row[1..]));
    let cells = cells.filter(|(_, cell)| !cell.is_empty());
    let cells =
        cells.map(|(key, cell)| format!("{} {}", key.column.name, clipped(shown(key, cell))));
    match cells.collect::<Vec<_>>().join(", ") {
        cells if cells.is_empty() => place,
        cells => format!("{place}; look near {cells}"),
    }
}
