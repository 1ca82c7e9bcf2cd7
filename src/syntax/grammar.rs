//! The parser that pest derives from `grammar/runoff.pest`.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/runoff.pest"]
struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
pub type Pairs<'a> = pest::iterators::Pairs<'a, Rule>;

/// The furthest that the grammar got, and what it would have taken there.
pub struct Stop {
    pub at: usize,
    /// Empty if pest ran short of stack.
    pub expected: Vec<Rule>,
}

pub fn read(rule: Rule, text: &str) -> Result<Pairs<'_>, Stop> {
    Grammar::parse(rule, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let expected = match error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives,
            _ => Vec::new(),
        };
        Stop { at, expected }
    })
}
