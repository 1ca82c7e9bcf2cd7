//! Values that say how to do something, for a statement or a method to apply.

use std::fmt;

use super::{Figures, Keys};
use crate::reserving::adjustments::trend::Trend;
use crate::reserving::development::{Average, Lending, Tail};
use crate::reserving::methods::cape_cod::CapeCod;
use crate::reserving::methods::rates::AtAges;
use crate::reserving::{Age, Period, YearEnd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    Average,
    Credible,
    Exclusion,
    Base,
    Fit,
    Earning,
    Tail,
    CapeCod,
    Restatement,
    AtAges,
}

impl RuleKind {
    pub fn name(self) -> &'static str {
        match self {
            RuleKind::Average => "an average",
            RuleKind::Credible => "a credibility weighting",
            RuleKind::Exclusion => "a choice of link ratios",
            RuleKind::Base => "a figure in a period",
            RuleKind::Fit => "a fitted trend",
            RuleKind::Earning => "a way of earning",
            RuleKind::Tail => "a fitted tail",
            RuleKind::CapeCod => "a Cape Cod loss ratio",
            RuleKind::Restatement => "a restatement",
            RuleKind::AtAges => "a choice for some ages",
        }
    }
}

pub enum Rule {
    Average(Average),
    /// What peers lend to a segment that has these claims.
    Credible {
        lending: Lending,
        claims: Figures,
    },
    Exclusion(Exclusion),
    /// `87% in 2004`
    Base(Figures, Period),
    /// A trend, and the series that it was fitted to.
    Fit(Trend, Figures),
    ProRata,
    Tail(Tail),
    CapeCod(CapeCod),
    AtAges(AtAges),
    Restate {
        open: Figures,
        trend: Figures,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exclusion {
    /// Origins, and the ages that their ratios start from.
    Ratios(Keys, Keys),
    /// Every ratio that ends in these calendar periods.
    Diagonal(Keys),
    Origin(Keys),
}

impl Exclusion {
    /// Whether it takes in an origin's ratio between two ages.
    pub fn catches(self, year_end: YearEnd, origin: Period, [from, to]: [Age; 2]) -> bool {
        match self {
            Exclusion::Ratios(origins, ages) => {
                origins.covers(origin, year_end) && ages.covers(from, year_end)
            }
            Exclusion::Diagonal(periods) => {
                periods.covers_month(year_end.valuation(origin, to), year_end)
            }
            Exclusion::Origin(origins) => origins.covers(origin, year_end),
        }
    }
}

impl Rule {
    pub fn kind(&self) -> RuleKind {
        match self {
            Rule::Average(..) => RuleKind::Average,
            Rule::Credible { .. } => RuleKind::Credible,
            Rule::Tail(_) => RuleKind::Tail,
            Rule::CapeCod(_) => RuleKind::CapeCod,
            Rule::AtAges(_) => RuleKind::AtAges,
            Rule::Restate { .. } => RuleKind::Restatement,
            Rule::Exclusion(_) => RuleKind::Exclusion,
            Rule::Base(..) => RuleKind::Base,
            Rule::Fit(..) => RuleKind::Fit,
            Rule::ProRata => RuleKind::Earning,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Rule::Average(average) => average.fmt(f),
            Rule::Credible { .. }
            | Rule::Tail(_)
            | Rule::CapeCod(_)
            | Rule::AtAges(_)
            | Rule::Restate { .. } => f.write_str(self.kind().name()),
            Rule::Exclusion(exclusion) => exclusion.fmt(f),
            Rule::Base(figure, period) => {
                write!(
                    f,
                    "{} in {period}",
                    super::display::figure(figure.get(super::At::Whole), figure.unit())
                )
            }
            Rule::Fit(
                Trend::Step {
                    base,
                    origin,
                    points,
                },
                _,
            ) => {
                write!(
                    f,
                    "a line through {base:.4} in {origin}, moving {points:+.4} a year"
                )
            }
            Rule::Fit(Trend::Growth { base, origin, rate }, _) => {
                write!(
                    f,
                    "a curve through {base:.4} in {origin}, growing {:+.2}% a year",
                    rate * 100.0
                )
            }
            Rule::ProRata => f.write_str("pro rata"),
        }
    }
}

impl fmt::Display for Exclusion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Exclusion::Ratios(origins, ages) => write!(f, "{origins} at {ages}"),
            Exclusion::Diagonal(periods) => write!(f, "diagonal {periods}"),
            Exclusion::Origin(origins) => write!(f, "origin {origins}"),
        }
    }
}
