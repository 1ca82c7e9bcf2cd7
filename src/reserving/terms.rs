//! The words that say what a triangle holds.

/// How a triangle's cells relate along a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// Everything up to each age.
    Cumulative,
    /// The movement since the age before.
    Incremental,
    /// A balance at each age, such as case reserves.
    Outstanding,
}

/// What the figures count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    Paid,
    Incurred,
    Count,
}

/// What puts a claim in its origin period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Basis {
    Accident,
    Report,
    Policy,
    Underwriting,
}

macro_rules! words {
    ($term:ident { $($variant:ident = $word:literal),* }) => {
        impl $term {
            pub(crate) const WORDS: &[&str] = &[$($word),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $($term::$variant => $word),* }
            }

            pub(crate) fn named(word: &str) -> Option<$term> {
                match word { $($word => Some($term::$variant),)* _ => None }
            }
        }

        impl std::fmt::Display for $term {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

words!(Form { Cumulative = "cumulative", Incremental = "incremental", Outstanding = "outstanding" });
words!(Measure { Paid = "paid", Incurred = "incurred", Count = "count" });
words!(Basis { Accident = "accident", Report = "report", Policy = "policy", Underwriting = "underwriting" });
