//! The functions and operators that a script can use.

mod checks;
mod declare;
pub mod development;
mod general;
pub mod index;
pub mod methods;
pub mod operators;
pub mod portfolio;
pub mod prelude;

pub use declare::{Arguments, Call, Function, Kinds, Need, Parameter, Slot, Want, bind};

/// A chapter of the function reference.
pub struct Group {
    pub title: &'static str,
    pub functions: &'static [&'static Function],
}

pub static GROUPS: &[Group] = &[
    Group { title: "Triangles", functions: general::triangles::FUNCTIONS },
    Group {
        title: "Preparing data",
        functions: &[&general::reshape::REGRAIN, &general::reshape::AS_AT, &checks::diagnose::DIAGNOSE],
    },
    Group {
        title: "Segments",
        functions: &[
            &portfolio::choose::PORTFOLIO,
            &portfolio::combine::COMBINE,
            &portfolio::choose::FILTER,
            &portfolio::choose::SEGMENT_COUNT,
        ],
    },
    Group { title: "Averages", functions: development::averages::FUNCTIONS },
    Group { title: "Patterns", functions: &[&development::pattern::PATTERN] },
    Group { title: "Loss ratios", functions: &[&methods::trend_fit::LINEAR, &methods::trend_fit::EXPONENTIAL] },
    Group {
        title: "Estimates",
        functions: &[&methods::chain_ladder::CHAIN_LADDER, &methods::expected_loss::EXPECTED_LOSS],
    },
    Group { title: "Reserves", functions: &[&methods::reserves::RESERVES, &methods::reserves::PRO_RATA] },
    Group { title: "Totals", functions: general::summaries::FUNCTIONS },
    Group { title: "Maths", functions: general::maths::FUNCTIONS },
];

pub fn functions() -> impl Iterator<Item = &'static Function> {
    GROUPS.iter().flat_map(|group| group.functions.iter().copied())
}

pub fn find(name: &str) -> Option<&'static Function> {
    functions().find(|function| function.name == name)
}

/// Whether a function sees a portfolio whole. Every other sees one segment at a time.
pub fn spans_segments(function: &Function) -> bool {
    ["as_at", "combine", "filter", "portfolio", "segment_count"].contains(&function.name)
}

pub fn is_average(name: &str) -> bool {
    development::averages::FUNCTIONS.iter().any(|function| function.name == name)
}

/// Whether a figure typed as one of the function's arguments is a judgment, and not mere arithmetic.
pub fn is_method(name: &str) -> bool {
    let plain = |group: &&Group| ["Triangles", "Preparing data", "Segments", "Totals", "Maths"].contains(&group.title);
    GROUPS.iter().filter(|group| !plain(group)).flat_map(|group| group.functions).any(|own| own.name == name)
}
