//! Gathers the rows' dates into periods, and adds the rows up.
//!
//! Dates are gathered only if some fall within their months. Others may stand for periods, whose
//! length the reader must see. A sum is dated in the last month in which it has a row.

use super::cell::{is_day, is_mid_month, mid_month, period_of};
use super::rows::sign_names;
use super::steps::{Named, Steps, case, flag, named, when_else};
use crate::data::warehouse::query::Query;
use crate::reserving::Grain;

pub const MOST_ROWS: usize = 1_000_000;

const GIVES_DATES: &str = "state IN ('kept', 'later', 'out', 'unused')";

pub fn finish(mut steps: Steps, query: &Query) -> String {
    let dialect = steps.dialect;
    let keys: Vec<String> = query.keys().into_iter().map(|key| key.name).collect();
    let is_date = |key: &&str| keys.iter().any(|name| name == key);
    let dates: Vec<&str> = ["origin", "valuation", "settled"]
        .into_iter()
        .filter(is_date)
        .collect();

    let mut group = keys.clone();
    group.extend(["state", "is_empty"].map(String::from));
    steps.group("months", &group, sums(query, "amount"));
    let is_daily = |&date: &&str| {
        let is_read = if query.plan.others_are_zero {
            ""
        } else {
            "state <> 'out' AND "
        };
        let is_within = flag(&format!("{is_read}{}", is_mid_month(date)));
        let any_is_within = format!("MAX({is_within}) OVER () = 1");
        let is_gathered = format!("({any_is_within}\n      AND {})", is_day(date, dialect));
        named(&format!("{date}_is_daily"), is_gathered)
    };
    steps.add("days", dates.iter().map(is_daily).collect());
    let periods = dates
        .iter()
        .flat_map(|date| period(date, query, &steps))
        .collect();
    steps.add("periods", periods);

    let mut sums = sums(query, "highest");
    for date in dates {
        group.retain(|key| key != date);
        group.push(format!("{date}_period"));
        sums.push(named(date, format!("MAX({date})")));
    }
    steps.group("sums", &group, sums);

    let nil = [
        named("state = 'kept' AND moves = 0 AND is_empty = 0", "'nil'"),
        named("state = 'later' AND moves = 0", "'later nil'"),
    ];
    let mut columns = vec![named("state", case(&nil, "state"))];
    columns.extend(keys.iter().map(|key| named(key, key)));
    columns.extend(
        query
            .measures()
            .iter()
            .map(|it| named(it, dialect.text(it))),
    );
    let anywhere = |sign: &String| named(sign, dialect.text(&format!("MAX({sign}) OVER ()")));
    columns.extend(sign_names(query).iter().map(anywhere));
    steps.finish(&columns, MOST_ROWS + 1)
}

/// `highest` is the column whose greatest value is wanted, where rows do not add up.
fn sums(query: &Query, highest: &str) -> Vec<Named> {
    let sum = |measure: &str| match measure {
        "amount" if !query.plan.adds_up() => named(measure, "MIN(amount)"),
        "highest" => named(measure, format!("MAX({highest})")),
        _ => named(measure, format!("SUM({measure})")),
    };
    let mut flags = sign_names(query);
    flags.push("moves".into());
    let flags = flags.iter().map(|flag| named(flag, format!("MAX({flag})")));
    query.measures().into_iter().map(sum).chain(flags).collect()
}

/// A date as the reader is to see it, and the period whose rows it can be added to.
fn period(date: &str, query: &Query, steps: &Steps) -> [Named; 2] {
    let (plan, dialect) = (&query.plan, steps.dialect);
    let is_daily = format!("{date}_is_daily");
    let written = when_else(&is_daily, &mid_month(date), date);
    let has_valuations = plan.roles.valuation.is_some();
    let gathering = match date {
        // The reader passes over some early rows, and must not take others with them.
        "origin" if plan.form.is_some() && has_valuations => Some((
            plan.settings.grain.unwrap_or(Grain::Year),
            format!(
                " AND ({} OR is_empty = 0 AND state <> 'out')",
                is_day("valuation", dialect)
            ),
        )),
        "origin" if plan.form.is_some() => {
            Some((plan.settings.grain.unwrap_or(Grain::Year), String::new()))
        }
        _ if !query.suits_quarters() => None,
        "origin" => Some((Grain::Quarter, String::new())),
        _ if !plan.holds_movements => None,
        // Other origins may be months, which then develop by month.
        _ if plan.roles.date_parts.origin.is_empty() => Some((
            Grain::Quarter,
            format!(
                " AND (origin_is_daily OR {})",
                dialect.matches("origin", "^[12][0189][0-9]{2}$")
            ),
        )),
        _ => None,
    };
    let period = match gathering {
        Some((grain, proviso)) => when_else(
            &format!("{is_daily} AND {GIVES_DATES}{proviso}\n     "),
            &period_of(date, grain, plan.settings.year_end, dialect),
            &written,
        ),
        None => written.clone(),
    };
    [
        named(&format!("{date}_period"), period),
        named(date, written),
    ]
}
