//! The terms that a treaty can have, which types take each, and the values that make sense.

use std::ops::RangeInclusive;

use crate::library::Arguments;
use crate::library::prelude::*;
use crate::reserving::Grain;
use crate::reserving::treaties::treaty::{Stated, TreatyType};
use crate::syntax::ast::ExprKind;
use crate::value::display::figure;

const MOST_REINSTATEMENTS: usize = 1000;
/// An index is 1 or 100 at its base, so a series that never reaches this is not one.
const LOWEST_INDEX: f64 = 0.5;
/// Of an index of wages or prices, from one period to the next.
const USUAL_GROWTH: RangeInclusive<f64> = 0.98..=1.3;

pub const TYPES: &[&str] = &[
    "quota share",
    "surplus",
    "per risk",
    "per event",
    "stop loss",
    "adverse development",
];

/// A figure, or one for each treaty year.
const YEARLY: &[Want] = &[Want::Number, Want::ByOrigin];

pub const TERMS: &[Parameter] = &[
    required("type", &[Want::Word(TYPES)], "the type of treaty"),
    optional(
        "basis",
        &[Want::Word(&["losses occurring", "risks attaching"])],
        "what puts a claim in a treaty year; \"losses occurring\" if absent",
    ),
    optional(
        "start_month",
        &[Want::Number],
        "the month in which a treaty year starts, from 1 to 12; if absent, treaty years start when the claims' origin years do",
    ),
    optional(
        "segments",
        &[Want::Text, Want::List],
        "the segments that it covers; all if absent",
    ),
    optional(
        "events",
        &[Want::Word(&["included", "only", "excluded"])],
        "whether it takes the claims that have an event code; \"included\" if absent",
    ),
    optional(
        "expenses",
        &[Want::Word(&["included", "pro rata"])],
        "whether expenses are part of the loss, as they are if absent, or follow the recovery on top of the limits",
    ),
    optional(
        "paid_after",
        &[Want::Date],
        "the date from which an adverse development cover counts payments",
    ),
    optional("share", YEARLY, "a quota share's share"),
    optional(
        "retention",
        YEARLY,
        "the sum insured that is kept under a surplus treaty",
    ),
    optional(
        "lines",
        YEARLY,
        "how many times the retention a surplus treaty takes",
    ),
    optional("excess", YEARLY, "where the cover starts"),
    optional(
        "limit",
        YEARLY,
        "the most that it pays above the excess; unlimited if absent",
    ),
    optional(
        "placed",
        YEARLY,
        "the share placed, 100% if absent; all amounts are at 100%",
    ),
    optional(
        "aggregate_deductible",
        YEARLY,
        "what is retained of a year's recoveries before it pays",
    ),
    optional(
        "aggregate_limit",
        YEARLY,
        "the most that it pays for a year",
    ),
    optional(
        "reinstatements",
        &[Want::Number],
        "how many further limits a year has; unlimited if absent",
    ),
    optional(
        "reinstatement_premium",
        &[Want::Number, Want::List],
        "the share of `premium` that reinstates a whole limit, or one for each reinstatement; free if absent",
    ),
    optional(
        "premium",
        YEARLY,
        "the treaty's premium for a year, for its reinstatements",
    ),
    optional(
        "index",
        &[Want::ByCalendar, Want::Number],
        "the levels of the index in an index clause",
    ),
    optional(
        "index_margin",
        &[Want::Number],
        "a change in the index that is no greater than this is ignored",
    ),
    optional(
        "reinsurers",
        &[Want::Text, Want::Table, Want::Number],
        "one name, or a table with the columns reinsurer and share",
    )
    .reading(&[Reads::Column("reinsurer"), Reads::Column("share")]),
];

pub fn is_for_whole_treaty(term: &str) -> bool {
    matches!(
        term,
        "type" | "basis" | "start_month" | "segments" | "events" | "expenses" | "paid_after"
    )
}

fn takes(of_type: TreatyType, term: &str) -> bool {
    use TreatyType::*;
    match term {
        "share" => of_type == QuotaShare,
        "retention" | "lines" => of_type == Surplus,
        "excess" | "limit" => !matches!(of_type, QuotaShare | Surplus),
        "paid_after" => of_type == AdverseDevelopment,
        "basis" => of_type != AdverseDevelopment,
        "expenses" => matches!(of_type, PerRisk | PerEvent | StopLoss),
        "aggregate_deductible" | "aggregate_limit" => {
            !matches!(of_type, StopLoss | AdverseDevelopment)
        }
        "reinstatements" | "reinstatement_premium" | "premium" | "index" | "index_margin" => {
            of_type.is_excess_of_loss()
        }
        _ => true,
    }
}

/// Gives the type that a word names, if the terms suit it.
pub fn check_terms<T>(terms: &Arguments<T>, word: &str) -> Result<Option<TreatyType>> {
    let (of_type, needed): (_, &[_]) = match word {
        "quota share" => (TreatyType::QuotaShare, &["share"]),
        "surplus" => (TreatyType::Surplus, &["retention", "lines"]),
        "per risk" => (TreatyType::PerRisk, &["excess"]),
        "per event" => (TreatyType::PerEvent, &["excess"]),
        "stop loss" => (TreatyType::StopLoss, &["excess"]),
        "adverse development" => (TreatyType::AdverseDevelopment, &["excess", "paid_after"]),
        _ => return Ok(None),
    };
    for (slot, _) in &terms.given {
        let term = slot.parameter.name;
        if !takes(of_type, term) {
            let help = match term {
                "share" => "Give the share that is placed as `placed`.".into(),
                "retention" if takes(of_type, "excess") => {
                    "Write `excess` for the amount that you keep before the cover starts.".into()
                }
                _ => format!(
                    "Take it out. This type is defined by `{}`.",
                    needed.join("` and `")
                ),
            };
            let message = format!("a treaty of type \"{word}\" has no `{term}`");
            let place = slot.entry.map_or(slot.expr.span, |entry| entry.key_span);
            return Err(Problem::error(Code::WrongArguments, message)
                .at(place)
                .help(help));
        }
    }
    if let Some(term) = needed.iter().find(|term| !terms.has(term)) {
        let message = format!("a treaty of type \"{word}\" needs `{term}`");
        return Err(terms
            .error(Code::WrongArguments, "type", message)
            .help(format!("Add `{term}: …`.")));
    }
    terms.both_or_neither("reinstatement_premium", "premium")?;
    for (term, partner) in [
        ("reinstatement_premium", "reinstatements"),
        ("reinstatements", "limit"),
        ("index_margin", "index"),
    ] {
        if terms.has(term) {
            terms.both_or_neither(term, partner)?;
        }
    }
    Ok(Some(of_type))
}

/// One line's value.
pub fn stated(call: &Call, slot: &Slot, value: &Value) -> Result<Stated> {
    let term = slot.parameter.name;
    match (term, value) {
        _ if matches!(slot.expr.kind, ExprKind::Missing) => Ok(Stated::Nothing),
        (_, Value::Text(name)) => Ok(Stated::Reinsurer(name.clone())),
        ("reinsurers", _) => panel(value),
        (_, Value::List(rates)) => {
            let rate = |rate: &Value| {
                call.warn_if_not_percent(slot, rate.figures()?, 5.0);
                Bound::NotNegative.check(term, rate.number()?)
            };
            rates
                .iter()
                .map(rate)
                .collect::<Result<_>>()
                .map(Stated::List)
        }
        _ => {
            check_figures(call, slot, value)?;
            Ok(Stated::Figures(value.figures()?.clone()))
        }
    }
}

fn check_figures(call: &Call, slot: &Slot, value: &Value) -> Result<()> {
    let (term, figures) = (slot.parameter.name, value.figures()?);
    let (bound, is_amount) = match term {
        "share" | "placed" | "index_margin" => (Bound::Share, false),
        "lines" | "index" => (Bound::Positive, false),
        "reinstatements" | "reinstatement_premium" => (Bound::NotNegative, false),
        "limit" | "retention" | "aggregate_limit" => (Bound::Positive, true),
        _ => (Bound::NotNegative, true),
    };
    if is_amount && figures.unit() == Unit::Ratio {
        let message = format!("`{term}` must be an amount, but this is a ratio");
        let help = "Multiply it by the premium, as in `80% * premium`.";
        return Err(Problem::error(Code::WrongKind, message).help(help));
    }
    if term == "index" && matches!(figures.data(), Data::ByCalendar(_)) {
        check_levels(call, slot, figures)?;
    }
    for figure in figures.data().known() {
        bound.check_in(figures.unit(), term, figure)?;
    }
    let is_yearly = |at: At| {
        at.period()
            .is_none_or(|period| period.grain() == Grain::Year)
    };
    match (term, figures.data()) {
        ("index", Data::ByCalendar(_)) => Ok(()),
        ("index", _) => Err(value
            .kind()
            .is_not("a series by calendar period")
            .help("Give a level for each period, with `declare series NAME by calendar { … }`.")),
        ("reinstatements", _) => value.whole(0, MOST_REINSTATEMENTS).map(drop),
        ("reinstatement_premium", _) => {
            call.warn_if_not_percent(slot, figures, 5.0);
            value.number().map(drop)
        }
        (_, Data::Number(_)) => value.number().map(drop),
        ("excess" | "limit", _) if call.has("paid_after") => Err(value
            .kind()
            .is_not("a number")
            .help("An adverse development cover has one amount for all its years.")),
        (_, series) if series.places().all(is_yearly) => Ok(()),
        _ => Err(Problem::error(
            Code::PeriodsDiffer,
            format!("`{term}` needs a figure for each year"),
        )
        .help("Use `regrain`.")),
    }
}

/// Rates of inflation, and each year's factor, are easily typed in place of levels.
fn check_levels(call: &Call, slot: &Slot, index: &Figures) -> Result<()> {
    const HELP: &str = "For rises of 3% and then 6%, write 100, 103 and 109.18.";
    let levels: Vec<f64> = index.data().known().collect();
    if levels.iter().all(|&level| level < LOWEST_INDEX) {
        let message =
            "`index` needs the levels of an index, but these look like rates of inflation";
        return Err(Problem::error(Code::BadValue, message).help(HELP));
    }
    let mut growths = levels.array_windows().map(|[then, now]| now / then);
    let doubt = if let Some(growth) = growths.find(|growth| !USUAL_GROWTH.contains(growth)) {
        format!(
            "it moves by {} in one period",
            figure(Some(growth - 1.0), Unit::Ratio)
        )
    } else if levels
        .iter()
        .all(|level| *level > 1.0 && USUAL_GROWTH.contains(level))
    {
        "each of its figures could be one period's factor".into()
    } else {
        return Ok(());
    };
    let message = format!("`index` is read as levels, but {doubt}");
    call.warn(
        Problem::warning(Code::DoubtfulIndex, message)
            .at(slot.expr.span)
            .help(HELP),
    );
    Ok(())
}

fn panel(value: &Value) -> Result<Stated> {
    let table = value.table()?;
    let (names, shares) = (table.names("reinsurer")?, table.amounts("share")?);
    for share in shares.data().known() {
        Bound::Share.check("share", share)?;
    }
    Ok(Stated::Panel(
        names.into_iter().zip(shares.each()).collect(),
    ))
}
