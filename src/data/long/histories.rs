//! Keeps each claim of a triangle, so that treaties can be applied to it.

use std::sync::Arc;

use super::amount::Amount;
use super::claim::total_after;
use super::entry::ClaimRow;
use super::keys::{KEY_BREAK, Names};
use super::particulars::ClaimFacts;
use super::plan::Plan;
use crate::data::fault::{Fault, Location};
use crate::data::loaded::ClaimsBySegment;
use crate::reserving::Month;
use crate::reserving::claim_history::{ClaimHistory, InCurrency, Positions};
use crate::reserving::figures::ClaimRate;

/// `facts` are what each row says of the claim, in the order of the file. `rows` come oldest first.
pub fn of_claim(
    number: &[u8],
    mut facts: impl Iterator<Item = (ClaimFacts, Location)>,
    rows: &[ClaimRow],
    plan: &Plan,
) -> Result<Option<ClaimHistory>, Fault> {
    let Some((mut known, _)) = facts.next() else {
        return Ok(None);
    };
    for (more, location) in facts {
        known.complete(&more, location)?;
    }
    let amounts = positions(rows, plan)?;
    Ok(Some(ClaimHistory {
        name: String::from_utf8_lossy(number).into(),
        origin: known.origin,
        particulars: known.particulars,
        currencies: currencies(rows, &amounts, plan)?,
        amounts,
    }))
}

/// `claims` has the claims of each of the segments that `keys` names.
pub fn by_segment(claims: Vec<Vec<ClaimHistory>>, keys: &Names, plan: &Plan) -> ClaimsBySegment {
    let in_order = |(key, mut claims): (&str, Vec<ClaimHistory>)| {
        claims.sort_unstable_by(|one, other| one.name.cmp(&other.name));
        let names = key.splitn(plan.roles.segments.len(), KEY_BREAK);
        (names.map(Arc::from).collect(), Arc::new(claims))
    };
    let segments = keys.iter().map(|key| &**key).zip(claims);
    let with_claims = segments.filter(|(_, claims)| !claims.is_empty());
    with_claims.map(in_order).collect()
}

/// `whole` is what all the rows come to.
fn currencies(rows: &[ClaimRow], whole: &Positions, plan: &Plan) -> Result<Vec<InCurrency>, Fault> {
    let mut parts = Vec::new();
    for (position, rate) in plan.rates.iter().enumerate() {
        let is_own = |row: &ClaimRow| usize::from(row.detail.currency) == position;
        if !rows.iter().any(is_own) {
            continue;
        }
        let amounts = if rows.iter().all(is_own) {
            whole.clone()
        } else {
            // The other rows stay, since a balance in one currency replaces that in another.
            let mut rows = rows.to_vec();
            for row in rows.iter_mut().filter(|row| !is_own(row)) {
                row.entry.value = Amount::default();
            }
            positions(&rows, plan)?
        };
        parts.push(InCurrency {
            rate: ClaimRate {
                currency: rate.currency.clone(),
                worth: rate.worth,
            },
            amounts,
        });
    }
    Ok(parts)
}

fn positions(rows: &[ClaimRow], plan: &Plan) -> Result<Positions, Fault> {
    let mut positions: Vec<(Month, f64)> = Vec::new();
    let mut total = Amount::default();
    for day in rows.chunk_by(|row, next| row.detail.date == next.detail.date) {
        let month = day[0].detail.date.month;
        total = total_after(day, total, plan)?;
        positions.pop_if(|(last, _)| *last == month);
        positions.push((month, total.total(!plan.rates.is_empty())));
    }
    Ok(Positions(positions.into()))
}
