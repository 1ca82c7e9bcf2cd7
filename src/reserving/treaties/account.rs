//! The claims of all segments under one programme, which can be valued at any month.

use std::collections::BTreeMap;

use super::claims::{Claim, GrossClaims};
use super::index_clause::deflated_after;
use super::losses::{Loss, Losses};
pub use super::placement::LinesBySegment;
use super::placement::{Circumstances, Placement};
use super::recover::{Recoveries, Run, Ultimates};
use super::sharing::PAID;
use super::treaty::{Inuring, TreatyType};
use crate::reserving::claim_history::Months;
use crate::reserving::figures::ClaimRate;
use crate::reserving::prelude::*;
use crate::reserving::{Basis, Month, YearEnd};

pub struct Account {
    pub segments: Vec<GrossClaims>,
    pub(super) placement: Placement,
    pub(super) valuation: Month,
    pub(super) basis: Basis,
    pub(super) year_end: YearEnd,
    /// One for each claim, in the order of `claims`, with no amounts.
    blanks: Vec<Loss>,
    /// For each adverse development cover that has begun, each claim's net payments before that.
    paid_before: BTreeMap<usize, Vec<f64>>,
}

impl Account {
    pub fn new(
        programme: Arc<Inuring>,
        lines: LinesBySegment,
        segments: Vec<GrossClaims>,
    ) -> Result<Account> {
        let (valuation, nature) = common_date(&segments)?;
        let year_end = nature.year_end.unwrap_or(YearEnd::DECEMBER);
        let mut placement = Placement::new(programme, lines, year_end);
        let basis = nature.basis.unwrap_or(Basis::Accident);
        let blanks = place_claims(&segments, basis, &mut placement)?;
        let mut account = Account {
            segments,
            placement,
            valuation,
            basis,
            year_end,
            blanks,
            paid_before: BTreeMap::new(),
        };
        account.open_development_covers()?;
        Ok(account)
    }

    /// The same claims, as they would have been read at other rates of exchange.
    pub(super) fn at_rates(&self, factor: &dyn Fn(&ClaimRate) -> f64) -> Result<Account> {
        let converted = |segment: &GrossClaims| GrossClaims {
            paid: segment.paid.clone(),
            incurred: segment.incurred.clone(),
            claims: segment
                .claims
                .iter()
                .map(|claim| claim.at_rates(factor))
                .collect(),
        };
        let segments: Vec<GrossClaims> = self.segments.iter().map(converted).collect();
        let mut placement = self.placement.clone();
        let mut account = Account {
            blanks: place_claims(&segments, self.basis, &mut placement)?,
            segments,
            placement,
            paid_before: BTreeMap::new(),
            ..*self
        };
        account.open_development_covers()?;
        Ok(account)
    }

    pub fn programme(&self) -> &Inuring {
        &self.placement.programme
    }

    /// The lowest excess that a claim of no event meets in these origins of a segment.
    pub fn lowest_excess(&self, segment: usize, is_meant: impl Fn(Period) -> bool) -> f64 {
        let lots = self.placement.lots.iter();
        let own = lots.filter(|lot| lot.cell.0 == segment && is_meant(lot.cell.1));
        let covers = own.flat_map(|lot| self.placement.treaties().iter().zip(&lot.covers));
        let layers =
            covers.filter(|(treaty, _)| treaty.of_type.is_excess_of_loss() && treaty.takes(false));
        let excesses = layers.filter_map(|(_, &cover)| self.placement.covers[cover?].terms.excess);
        excesses.fold(f64::INFINITY, f64::min)
    }

    pub(super) fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.segments.iter().flat_map(|segment| &segment.claims)
    }

    fn open_development_covers(&mut self) -> Result<()> {
        for position in 0..self.programme().treaties.len() {
            let Some(start) = self.programme().treaties[position].paid_after else {
                continue;
            };
            if start <= self.valuation {
                let losses = self.losses_at(start, &self.placement)?;
                let subject = self.run(&losses).coming_to(position);
                let paid = subject.iter().map(|loss| loss.with_expenses()[PAID]);
                self.paid_before.insert(position, paid.collect());
            }
        }
        Ok(())
    }

    fn run<'a>(&'a self, losses: &'a Losses) -> Run<'a> {
        Run {
            placement: &self.placement,
            losses,
            ultimates: Ultimates::OfEachClaim,
        }
    }

    pub(super) fn recoveries_at(&self, month: Month) -> Result<Recoveries> {
        let losses = self.losses_at(month, &self.placement)?;
        Ok(self.run(&losses).recoveries())
    }

    /// A row for each claim. `placement` is the account's own, perhaps with more lots.
    pub(super) fn losses_at(&self, month: Month, placement: &Placement) -> Result<Losses> {
        let mut losses = placement.no_losses_at(month)?;
        for (claim, &blank) in self.claims().zip(&self.blanks) {
            let (loss, expenses) = claim.at(month);
            let row = losses.push(Loss {
                loss,
                expenses,
                ..blank
            });
            for treaty in 0..placement.treaties().len() {
                let past = losses.past_mut(row, treaty);
                let cover = placement.cover(blank.lot, treaty);
                if let Some(clause) = cover.and_then(|cover| cover.index.as_ref()) {
                    let mut before = 0.0;
                    for (paid_in, after) in claim.payments().up_to(month) {
                        let growth = clause.growth_to(paid_in)?;
                        past.deflated_paid =
                            deflated_after(before, past.deflated_paid, after, growth);
                        before = after;
                    }
                }
                if let Some(paid) = self.paid_before.get(&treaty) {
                    past.paid_before = paid[row];
                }
            }
        }
        Ok(losses)
    }
}

fn common_date(segments: &[GrossClaims]) -> Result<(Month, Nature)> {
    let mut natures = segments.iter().map(|segment| segment.paid.nature());
    let first = natures.next().unwrap_or_default();
    let is_shared = natures.all(|other| other.valuation == first.valuation);
    let valuation = first.valuation.filter(|_| is_shared).ok_or_else(|| {
        Error::new(
            Code::TwoDates,
            "the segments' claims do not all run to one date",
        )
        .advise("Give each segment a row at the last valuation.")
        .about("paid")
    })?;
    Ok((valuation, first))
}

/// When a claim occurred and when its policy began, as far as those are known.
fn dates_of(claim: &Claim, basis: Basis) -> (Option<Months>, Option<Months>) {
    let origin_if = |applies: bool| applies.then_some(claim.origin);
    let is_by_policy = matches!(basis, Basis::Policy | Basis::Underwriting);
    let particulars = &claim.particulars;
    (
        particulars.occurred.or(origin_if(basis == Basis::Accident)),
        particulars.inception.or(origin_if(is_by_policy)),
    )
}

fn place_claims(
    segments: &[GrossClaims],
    basis: Basis,
    placement: &mut Placement,
) -> Result<Vec<Loss>> {
    let events = events(segments, basis, placement)?;
    let mut blanks = Vec::new();
    for (segment, gross) in segments.iter().enumerate() {
        let triangle = gross.paid.triangle()?;
        for claim in &gross.claims {
            let origin = triangle
                .year_end()
                .period_of(claim.origin.first, triangle.grain());
            if triangle.origins().binary_search(&origin).is_err() {
                let message = format!("claim {} lies outside the triangle", claim.name);
                let advice = "Take `first_origin` out, or leave the claim out with `where`.";
                return Err(Error::new(Code::LeftOut, message)
                    .advise(advice)
                    .about("paid"));
            }
            let event = claim
                .particulars
                .event
                .as_ref()
                .and_then(|code| events.get(code));
            let (occurred, inception) = dates_of(claim, basis);
            let circumstances = Circumstances {
                cell: (segment, origin),
                occurred,
                inception,
                event_began: event.map(|event| event.began),
            };
            let lot = placement.lot(circumstances, &claim.name)?;
            let blank = Loss {
                event: event.map(|event| event.number),
                ..Loss::blank(lot, claim.particulars.sum_insured.unwrap_or(0.0))
            };
            placement.require_sum_insured(&blank, &format!("claim {}", claim.name))?;
            blanks.push(blank);
        }
    }
    Ok(blanks)
}

struct Event {
    number: usize,
    began: Option<Months>,
    last_loss: Option<Months>,
}

fn events(
    segments: &[GrossClaims],
    basis: Basis,
    placement: &Placement,
) -> Result<BTreeMap<Arc<str>, Event>> {
    let mut events = BTreeMap::new();
    for claim in segments.iter().flat_map(|segment| &segment.claims) {
        let Some(code) = &claim.particulars.event else {
            continue;
        };
        let (occurred, _) = dates_of(claim, basis);
        let first_seen = Event {
            number: events.len(),
            began: occurred,
            last_loss: occurred,
        };
        let event = events.entry(code.clone()).or_insert(first_seen);
        event.began = event.began.min(occurred);
        event.last_loss = event.last_loss.max(occurred);
    }
    let mut treaties = placement.treaties().iter();
    if !treaties.any(|treaty| treaty.of_type == TreatyType::PerEvent) {
        return Ok(events);
    }
    for (code, event) in &events {
        if let Some((began, last)) = event.began.zip(event.last_loss)
            && last.first.since(began.first) >= 12
        {
            let (first, last) = (began.first, last.first);
            let message = format!("the losses of event \"{code}\" run from {first} to {last}");
            let advice = "Give each event a code of its own, and leave the cell empty for a claim \
                of no event.";
            return Err(Error::new(Code::UnsuitableData, message)
                .advise(advice)
                .about("paid"));
        }
    }
    Ok(events)
}
