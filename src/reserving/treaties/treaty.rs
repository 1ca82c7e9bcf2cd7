//! A treaty as its slip reads: a type, and lines that each give one term.

use std::ops::RangeInclusive;

use crate::reserving::claim_history::Months;
use crate::reserving::figures::SegmentKey;
use crate::reserving::prelude::*;
use crate::reserving::{Grain, Month, YearEnd};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TreatyType {
    QuotaShare,
    Surplus,
    PerRisk,
    PerEvent,
    StopLoss,
    AdverseDevelopment,
}

/// Which claims it takes, by whether they have an event code.
#[derive(Clone, Copy, PartialEq)]
pub enum Events {
    Included,
    Only,
    Excluded,
}

#[derive(Clone)]
pub struct Treaty {
    pub name: Arc<str>,
    pub of_type: TreatyType,
    /// Whether a claim belongs to the year in which its policy began, not that of its loss.
    pub is_risks_attaching: bool,
    /// The month in which each treaty year starts, from 1 to 12. `None` follows the claims' years.
    pub start_month: Option<i32>,
    /// The segments that it covers. If there are none, it covers all.
    pub segments: Vec<Arc<str>>,
    pub events: Events,
    /// Whether expenses follow the recovery, on top of the limits, or are part of the loss.
    pub has_expenses_pro_rata: bool,
    /// For an adverse development cover, the month after which payments count.
    pub paid_after: Option<Month>,
    pub lines: Vec<Line>,
}

/// One term, for some years and segments or for all.
#[derive(Clone)]
pub struct Line {
    pub term: &'static str,
    pub years: Option<RangeInclusive<i32>>,
    /// The names after `for`.
    pub segment: Vec<Arc<str>>,
    /// The one segment that it is for, if its value was split into segments.
    pub part: Option<SegmentKey>,
    /// An amendment's is above that of the line that it amends.
    pub level: u8,
    pub value: Stated,
    pub note: Arc<Note>,
}

/// Reinsurers, each with its share.
pub type Panel = Vec<(Arc<str>, Formula)>;

#[derive(Clone)]
pub enum Stated {
    /// `na`, which takes the term away.
    Nothing,
    /// A number or a series.
    Figures(Figures),
    List(Vec<f64>),
    /// One reinsurer, who takes all that is placed.
    Reinsurer(Arc<str>),
    /// Each reinsurer, with its share of the whole treaty.
    Panel(Panel),
}

/// Treaties in inuring order. Those of one step apply side by side, to what earlier steps leave.
#[derive(Clone)]
pub struct Inuring {
    pub treaties: Vec<Treaty>,
    /// Positions in `treaties`.
    pub steps: Vec<std::ops::Range<usize>>,
}

impl Inuring {
    /// The figures of all the treaties' lines.
    pub fn terms(&self) -> impl Iterator<Item = Figures> {
        let lines = self.treaties.iter().flat_map(|treaty| &treaty.lines);
        lines.filter_map(|line| {
            let Stated::Figures(figures) = &line.value else {
                return None;
            };
            let noted = Formula::from(figures).noted(line.note.clone());
            Some(Figures::compute(
                "",
                figures.nature(),
                figures.data(),
                noted,
            ))
        })
    }

    pub fn charges_to_reinstate(&self) -> bool {
        let mut lines = self.treaties.iter().flat_map(|treaty| &treaty.lines);
        lines.any(|line| line.term == "reinstatement_premium")
    }
}

impl TreatyType {
    /// The term without which it covers nothing.
    pub fn main_term(self) -> &'static str {
        match self {
            TreatyType::QuotaShare => "share",
            TreatyType::Surplus => "retention",
            _ => "excess",
        }
    }

    /// Whether a term is an amount for many claims together, which segments may therefore share.
    pub fn pools(self, term: &str) -> bool {
        match term {
            "excess" | "limit" => self != TreatyType::PerRisk,
            _ => matches!(
                term,
                "aggregate_deductible" | "aggregate_limit" | "reinstatements"
            ),
        }
    }

    /// Whether its recoveries depend on the size of single claims or events.
    pub fn is_excess_of_loss(self) -> bool {
        matches!(self, TreatyType::PerRisk | TreatyType::PerEvent)
    }
}

impl Treaty {
    /// The treaty year that holds these months. `None` if they lie in two.
    pub fn year_of(&self, months: Months, year_end: YearEnd) -> Option<i32> {
        let year = |month: Month| match self.start_month {
            Some(start) => month.plus(1 - start).year(),
            None => year_end.period_of(month, Grain::Year).year_number(),
        };
        Some(year(months.first)).filter(|&first| first == year(months.last))
    }

    /// The first month of the treaty year that holds a month.
    pub fn start_of_year(&self, month: Month, year_end: YearEnd) -> Month {
        let start = self.start_month.unwrap_or(year_end.month() + 1);
        month.plus(-(month.number() - start).rem_euclid(12))
    }

    pub fn takes(&self, is_of_event: bool) -> bool {
        match self.events {
            Events::Included => true,
            Events::Only => is_of_event,
            Events::Excluded => !is_of_event,
        }
    }
}

impl Line {
    pub fn is_for_some_segments(&self) -> bool {
        !self.segment.is_empty()
    }

    pub fn error(&self, code: Code, message: impl Into<String>) -> Error {
        Error::new(code, message).citing(self.note.citation)
    }
}
