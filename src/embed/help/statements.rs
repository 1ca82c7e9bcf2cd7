//! The statements that have no block of entries, and so no declaration to take their help from.

use indoc::indoc;

use super::topic::{List, Topic};
use crate::data::{self, Target};
use crate::reserving::Form;

pub struct Plain {
    pub name: &'static str,
    form: &'static str,
    summary: &'static str,
    example: &'static str,
    /// What it declares from a file, which decides its options.
    reads: Option<Target>,
}

pub const PLAIN: &[Plain] = &[
    Plain {
        name: "declare triangle",
        form: "NAME FORM [MEASURE] [on BASIS basis] from \"FILE\" { options }",
        summary: "Reads a triangle from a file or, with no `from`, from a grid in braces, which \
            may be pasted from a spreadsheet. FORM is cumulative, incremental or outstanding. \
            MEASURE is paid, incurred or count. BASIS is accident, report, policy or \
            underwriting.",
        example: indoc! {"
            declare triangle reported cumulative {
                      12    24
              2005  1725  3261
              2006  1889
            }"},
        reads: Some(Target::Triangle(Form::Cumulative, None)),
    },
    Plain {
        name: "declare series",
        form: "NAME [by calendar | by age] from \"FILE\" { options }",
        summary: "Reads a series from a file.",
        example: "",
        reads: Some(Target::Series { by_calendar: false }),
    },
    Plain {
        name: "declare table",
        form: "NAME from \"FILE\" { options }",
        summary: "Reads rows, such as claims or policies, from a file or a grid. `NAME.column` is \
            one column.",
        example: "",
        reads: Some(Target::Table),
    },
    Plain {
        name: "declare source",
        form: "NAME from \"FILE\" { options }",
        summary: "Names a file and the options that several declarations share. Each of those \
            says `from NAME { more options }`. Its own option replaces the source's, except that \
            a row must pass the `where` of both. With `from table \"SCHEMA.TABLE\"`, it names a \
            table in a warehouse, which runs read through an extract.",
        example: "",
        reads: None,
    },
    Plain {
        name: "valuation",
        form: "DATE",
        summary: "Sets the date of the review, and leaves out all data from after it. It stands \
            once, before any declaration, and is the last day of a month. `--as-at` replaces it. \
            Ages stay 12, 24 and 36 at every close, and the last diagonal may be short. Rates of \
            exchange and yield curves by date give their latest rows by then.",
        example: "",
        reads: None,
    },
    Plain {
        name: "declare review",
        form: "NAME from \"FILES\"",
        summary: "Reads the latest book that is dated before the valuation. The names that its \
            script bound are the fields of NAME. `runoff book` writes a book. Amounts are \
            at today's rates of exchange, and exhibits of factors and of ultimates show the \
            book's beside today's.",
        example: "",
        reads: None,
    },
    Plain {
        name: "method",
        form: "NAME(PARAMETERS) { statements }",
        summary: "Defines statements to be used many times. The names that they bind are the \
            fields of the result.",
        example: indoc! {"
            method house(claims) {
              select factors own from claims { all: volume, tail: 1 }
              let estimate = chain_ladder(claims, own)
            }
            assert house(paid).estimate.ultimate[2001] == latest(paid)[2001]"},
        reads: None,
    },
    Plain {
        name: "apply",
        form: "METHOD(VALUES) as NAME { amendments }",
        summary: "Uses a method, with amendments to its blocks and assumptions. They may stand \
            within `for \"Segment\" { … }`, and in files that it includes.",
        example: indoc! {r#"
            method priced(exposure) {
              assume plan = 80%
              let estimate = expected_loss(exposure, plan)
            }
            apply priced(premium) as repriced { plan: 72%  because "New rates" }
            assert repriced.estimate.ultimate == premium * 72%"#},
        reads: None,
    },
    Plain {
        name: "assume",
        form: "NAME = VALUE",
        summary: "Names an assumption, which `runoff run --set NAME=VALUE` can replace.",
        example: "assume tail = 1.05  because \"Market benchmark\"",
        reads: None,
    },
    Plain {
        name: "let",
        form: "NAME = VALUE",
        summary: "Names a value or, with brackets, a function.",
        example: "let developed = chain_ladder(paid, dev)\nlet loaded(amount) = amount * 1.03",
        reads: None,
    },
    Plain {
        name: "include",
        form: "\"FILE\"",
        summary: "Runs another script, once. Its path starts from the folder of the script that \
            names it. With `*` in it, the path stands for each file that it matches.",
        example: "",
        reads: None,
    },
    Plain {
        name: "show",
        form: "VALUE [in thousands | in millions] [as \"Title\"]",
        summary: "Prints an exhibit. A scale changes only how its amounts are written.",
        example: "show chain_ladder(paid, dev) as \"Paid development\"",
        reads: None,
    },
    Plain {
        name: "lead with",
        form: "VALUE [in thousands | in millions] [as \"Title\"]",
        summary: "Prints an exhibit, as `show` does, and puts it first in the report and the \
            workbook.",
        example: "lead with premium in thousands as \"Earned premium\"",
        reads: None,
    },
    Plain {
        name: "tabulate",
        form: "NAME { \"Heading\": VALUE }",
        summary: "Puts numbers or series side by side, with a row for each segment and label that \
            they share. Only amounts get a total. `NAME[\"Heading\"]` is one column.",
        example: indoc! {r#"
            tabulate position {
              "Paid": latest(paid)
              "Share of premium": latest(paid) / premium
            }
            assert position["Paid"][2006] == 1_889"#},
        reads: None,
    },
    Plain {
        name: "assert",
        form: "CONDITION [within AMOUNT [relative]]",
        summary: "Checks a condition. If it does not hold, both sides are shown and the run goes \
            on.",
        example: "assert total(premium) == 37_800 within 1% relative",
        reads: None,
    },
    Plain {
        name: "accept",
        form: "CODE [in NAME] [for \"Segment\"] because \"Reason\"",
        summary: "Accepts a warning that is known and right, and puts the reason in the register \
            of judgments. With `in`, it covers one statement, and with `for`, one segment.",
        example: indoc! {"
            let quick = chain_ladder(paid)
            accept no_tail in quick  because \"Only a cross-check\""},
        reads: None,
    },
    Plain {
        name: "because",
        form: "\"Reason\"",
        summary: "Gives the reason for the entry or the statement before it, on the same line or \
            the next.",
        example: "assume inflation = 4%\n  because \"The central bank's forecast\"",
        reads: None,
    },
];

impl Plain {
    pub fn topic(&self) -> Topic {
        let options = self.reads.map(data::options).unwrap_or_default();
        let names: Vec<&str> = options.iter().map(|option| option.name).collect();
        Topic {
            lists: vec![List::of_words("Options, each with help of its own", &names)],
            example: self.example.into(),
            ..Topic::new(format!("{} {}", self.name, self.form), self.summary)
        }
    }
}
