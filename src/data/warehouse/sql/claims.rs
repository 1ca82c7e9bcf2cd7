//! Follows each claim from row to row, as `long/claim.rs` does. Each amount becomes a movement.

use super::cell::{is_day, is_mid_month, period_of};
use super::rows::sign_names;
use super::state::{SETTLED_EARLY, TWO_BALANCES, TWO_CURRENCIES, TWO_ORIGINS, TWO_STATUSES};
use super::steps::{Named, Steps, case, flag, named, when_else};
use crate::data::long::{Count, Repeats};
use crate::data::warehouse::query::Query;
use crate::reserving::{Grain, Month};

/// The windows over one claim's rows.
struct Windows {
    claim: String,
    /// An order with no ties, so that every window agrees on it.
    order: String,
}

impl Windows {
    fn whole(&self, function: &str) -> String {
        format!("{function} OVER ({})", self.claim)
    }

    fn differs(&self, value: &str) -> String {
        let [lowest, highest] = ["MIN", "MAX"].map(|end| self.whole(&format!("{end}({value})")));
        format!("{lowest} <> {highest}")
    }

    fn in_order(&self, function: &str) -> String {
        format!("{function} OVER ({} {})", self.claim, self.order)
    }

    fn running_total(&self, within: &str) -> String {
        let (claim, order) = (&self.claim, &self.order);
        format!("SUM(amount) OVER ({claim}{within} {order} ROWS UNBOUNDED PRECEDING)")
    }
}

pub fn follow(steps: &mut Steps, query: &Query) {
    let plan = &query.plan;
    let keys: Vec<String> = query.keys().into_iter().map(|key| key.name).collect();
    let (segments, dates): (Vec<&str>, Vec<&str>) =
        (keys.iter().map(String::as_str)).partition(|key| key.starts_with("segment"));
    let windows = Windows {
        claim: ["PARTITION BY claim, state"]
            .iter()
            .chain(&segments)
            .copied()
            .collect::<Vec<_>>()
            .join(", "),
        order: format!("ORDER BY moment, {}", dates.join(", ")),
    };
    let holds_levels = plan.balances || plan.count.is_some();
    let adds_up = !holds_levels || plan.balances && plan.repeats == Repeats::Sum;
    let total = if adds_up { "SUM" } else { "MAX" };

    let mut group = keys.clone();
    group.extend(["claim", "moment", "state", "is_empty"].map(String::from));
    let mut sums = vec![
        named("row_count", "SUM(row_count)"),
        named("amount", steps.dialect.decimal(&format!("{total}(amount)"))),
        named("lowest", "MIN(amount)"),
        named("moves", "MAX(moves)"),
    ];
    sums.extend(
        sign_names(query)
            .iter()
            .map(|it| named(it, format!("MAX({it})"))),
    );
    steps.group("moments", &group, sums);

    let mut faults = disagreements(steps, query, &windows);
    let mut columns = Vec::new();
    if holds_levels {
        let at_moment = |function: &str| format!("{function} OVER ({}, moment)", windows.claim);
        let level = at_moment(&format!("{total}(amount)"));
        let fault = match (&plan.roles.status, &plan.roles.value) {
            (Some(status), _) => Some(steps.fault(TWO_STATUSES, status)),
            (_, Some(value)) if !adds_up => Some(steps.fault(TWO_BALANCES, value)),
            _ => None,
        };
        let is_unclear = format!("{level} <> {}", at_moment("MIN(lowest)"));
        faults.extend(fault.map(|fault| (is_unclear, fault)));
        columns.push(named("position_after", steps.dialect.decimal(&level)));
    }
    faults.insert(0, ("state <> 'kept'".into(), "state".into()));
    columns.push(named("verdict", case(&faults, "state")));
    steps.add("claims", columns);

    if holds_levels {
        let before = windows.in_order("LAG(position_after)");
        let change = format!("position_after - COALESCE({before}, 0)");
        let mut columns = vec![named("amount", steps.dialect.decimal(&change))];
        if plan.balances {
            let after = windows.in_order("LEAD(position_after)");
            let stands = format!("{after} IS NULL AND position_after <> 0");
            columns.push(named("standing", flag(&stands)));
        }
        steps.add("changes", columns);
    }
    if plan.roles.settled.is_some() {
        settle(steps, query, &windows);
    }
    if query.is_capped() {
        cap(steps, query, &windows);
    }
    steps.add("verdicts", vec![named("state", "verdict")]);
}

/// Conditions on what a claim's rows must share, each with the state that it gives.
fn disagreements(steps: &Steps, query: &Query, windows: &Windows) -> Vec<Named> {
    let (plan, roles, dialect) = (&query.plan, &query.plan.roles, steps.dialect);
    let grain = plan.settings.grain.unwrap_or(Grain::Year);
    let period = period_of("origin", grain, plan.settings.year_end, dialect);
    let origin = match roles.date_parts.origin[..] {
        [] => when_else(&is_day("origin", dialect), &period, "origin"),
        _ => "origin || ' ' || origin_part".into(),
    };
    let two_origins = steps.fault(TWO_ORIGINS, &roles.origin);
    let mut faults = vec![(windows.differs(&origin), two_origins.clone())];
    if plan.settings.grain.is_none() {
        // Days that start or end their months may stand for periods shorter than a year.
        let is_daily = windows.whole(&format!("MAX({})", flag(&is_mid_month("origin"))));
        let months_differ = windows.differs("substr(origin, 1, 7)");
        faults.push((format!("{is_daily} = 0 AND {months_differ}"), two_origins));
    }
    if let Some(currency) = roles.currency.as_ref().filter(|_| plan.balances) {
        faults.push((
            windows.differs("currency"),
            steps.fault(TWO_CURRENCIES, currency),
        ));
    }
    faults
}

/// Of several settlement dates, the last that was known stands, and goes on the row that counts the
/// claim. Each date is also given in a copy of that row which counts nothing, since the reader takes
/// the diagonals from all the dates.
fn settle(steps: &mut Steps, query: &Query, windows: &Windows) {
    let (plan, settings) = (&query.plan, &query.plan.settings);
    let is_dated = is_day("settled", steps.dialect);
    let last_by = |month: Option<Month>| {
        let limit = month.map_or("9999-12-31".into(), |month| month.last_day().to_string());
        let is_known = format!("{is_dated} AND settled <= '{limit}'");
        windows.whole(&format!("MAX({})", when_else(&is_known, "settled", "NULL")))
    };
    let [known, any] = [settings.cutoff, settings.as_at].map(last_by);
    let dates = vec![
        named("last_settled", format!("COALESCE({known}, {any})")),
        named("reported", windows.whole("MIN(valuation)")),
    ];
    steps.add("settlements", dates);
    steps.copy_rows("copies", "settled <> ''");

    let is_early = |date: &str| format!("substr({date}, 1, 7) < substr(reported, 1, 7)");
    let own_date = format!(
        "is_copy = 1 AND NOT ({is_dated} AND {})",
        is_early("settled")
    );
    let counted = format!(
        "is_copy = 0 AND amount = 1 AND NOT {}",
        is_early("last_settled")
    );
    let settled = [
        (own_date, "settled".into()),
        (counted, "last_settled".into()),
    ];
    let mut columns = vec![
        named("settled", case(&settled, "''")),
        named(
            "valuation",
            when_else("is_copy = 1", "reported", "valuation"),
        ),
        named("amount", when_else("is_copy = 1", "0", "amount")),
        named("row_count", when_else("is_copy = 1", "0", "row_count")),
    ];
    if let Some(column) = &plan.roles.settled
        && plan.count != Some(Count::Reported)
    {
        let fault = steps.fault(SETTLED_EARLY, column);
        columns.push(named(
            "verdict",
            when_else(&is_early("last_settled"), &fault, "verdict"),
        ));
    }
    steps.add("settled", columns);
}

/// Each movement becomes the change in the part of its claim that lies between `excess` and `cap`.
fn cap(steps: &mut Steps, query: &Query, windows: &Windows) {
    let (plan, dialect) = (&query.plan, steps.dialect);
    let number = |number: f64| dialect.decimal(&format!("'{number}'"));
    let in_layer = |total: &str| {
        let mut part = total.to_string();
        if let Some(cap) = plan.cap {
            part = format!("LEAST({part}, {})", number(cap));
        }
        if let Some(excess) = plan.excess {
            part = format!("GREATEST({part} - {}, 0)", number(excess));
        }
        part
    };
    let change = |after: &str, before: &str| {
        dialect.decimal(&format!("{} - {}", in_layer(after), in_layer(before)))
    };
    let running = |within| {
        vec![named(
            "so_far",
            dialect.decimal(&windows.running_total(within)),
        )]
    };
    if query.converts() {
        // Converting totals, and not rows, keeps amounts that cancel at exactly nothing.
        steps.add("currencies", running(", currency"));
        let rate = |(currency, worth): (std::sync::Arc<str>, f64)| {
            let currency = dialect.literal(&currency.to_ascii_uppercase());
            (
                format!("currency = {currency}"),
                dialect.float(&format!("'{worth}'")),
            )
        };
        let rates: Vec<Named> = query.rates().into_iter().map(rate).collect();
        steps.add("rates", vec![named("rate", case(&rates, "0"))]);
        let converted = |total: &str| {
            dialect.float_as_decimal(&format!("{} * rate", dialect.decimal_as_float(total)))
        };
        let totals = vec![
            named("worth_after", converted("so_far")),
            named("worth_before", converted("so_far - amount")),
        ];
        steps.add("worths", totals);
        let movements = vec![
            named("amount", dialect.decimal("worth_after - worth_before")),
            named("alone", change("worth_after", "worth_before")),
        ];
        steps.add("converted", movements);
    }
    steps.add("totals", running(""));
    steps.add(
        "layers",
        vec![named("amount", change("so_far", "so_far - amount"))],
    );
}
