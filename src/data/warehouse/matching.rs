//! Finds a query's sums in an extract, provided that they give what its own pull would have given.

use super::extract::{Extract, Section};
use super::query::Query;
use crate::data::row::Field;
use crate::diagnostic::{Code, Problem, Result};
use crate::reserving::Month;

fn needs_pull(message: String) -> Problem {
    Problem::error(Code::NeedsPull, message)
}

pub fn section<'a>(extract: &'a Extract, query: &Query, name: &str) -> Result<&'a Section> {
    if extract.table != query.table {
        let table = &extract.table;
        return Err(needs_pull(format!(
            "{name} was pulled from another table, \"{table}\""
        )));
    }
    if let Some(date) = query
        .request
        .valuation
        .filter(|&it| Some(it) > extract.valuation)
    {
        let pulled = match extract.valuation {
            Some(pulled) => format!("for {pulled}"),
            None => "with no valuation date".into(),
        };
        return Err(needs_pull(format!(
            "{name} was pulled {pulled}, but the valuation is {date}"
        )));
    }
    let description = query.description();
    let mut refusal = None;
    for section in &extract.sections {
        if section.description == description && section.headings == query.headings() {
            match check_dates(section, query, name) {
                Ok(()) => return Ok(section),
                Err(problem) => refusal = Some(problem),
            }
        }
    }
    Err(refusal.unwrap_or_else(|| changed(extract, &description, query, name)))
}

fn check_dates(section: &Section, query: &Query, name: &str) -> Result<()> {
    let settings = &query.plan.settings;
    let is_too_coarse = section.is_by_quarter && !query.suits_quarters();
    let message = match (section.up_to, settings.as_at, settings.cutoff) {
        (Some(up_to), as_at, _) if as_at.is_none_or(|as_at| as_at.last_day() > up_to) => {
            format!("{name} has figures only up to {up_to}")
        }
        (None, Some(as_at), _) => format!("{name} was not pulled for the end of {as_at}"),
        (None, None, Some(cutoff)) if last_month(section, query) < Some(cutoff) => {
            let message = format!("{name} may have been pulled before the end of {cutoff}");
            return Err(needs_pull(message).help("Give the date in a `valuation` line."));
        }
        _ if is_too_coarse => {
            format!("{name} holds sums by quarter, but this run needs them by month")
        }
        _ => return Ok(()),
    };
    Err(needs_pull(message))
}

/// How far the rows run. Ages do not say.
fn last_month(section: &Section, query: &Query) -> Option<Month> {
    let settings = &query.plan.settings;
    let is_date = |heading: &String| heading == "origin" || heading == "valuation";
    let column = section.headings.iter().rposition(is_date)?;
    let dates = section.rows.iter();
    let dates = dates.filter_map(|(_, row)| settings.certain_date(Field::text(&row[column])));
    dates.map(|date| date.last_month(settings.year_end)).max()
}

/// Names what differs from the nearest of the extract's queries.
fn changed(extract: &Extract, description: &[String], query: &Query, name: &str) -> Problem {
    let differences = |section: &Section| {
        let (old, new) = (&section.description, description);
        let added = new.iter().filter(|line| !old.contains(line));
        let lines = added.chain(old.iter().filter(|line| !new.contains(line)));
        let mut options = Vec::from_iter(lines.filter_map(|line| option_of(line)));
        options.sort_unstable();
        options.dedup();
        options.join("`, `")
    };
    let all = extract.sections.iter().map(differences);
    let nearest = all.min_by_key(|options| options.matches(',').count());
    let mut message = format!("this query has changed since {name} was pulled");
    let Some(options) = nearest.filter(|options| !options.is_empty()) else {
        return needs_pull(message);
    };
    message += &format!(": the nearest there differs in `{options}`");
    let help = "If `--set` has changed it, give the pull the same `set`.";
    query
        .request
        .at_option(&options, needs_pull(message).help(help))
}

fn option_of(line: &str) -> Option<&str> {
    Some(match line.split_once(':')?.0 {
        key if key.starts_with("segment") => "segments",
        key => key.trim_end_matches("_part"),
    })
}
