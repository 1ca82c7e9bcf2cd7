//! `recoveries`

use super::inuring::{PROGRAMME, programme_of};
use super::listing;
use super::segments::Segments;
use crate::library::prelude::*;
use crate::reserving::treaties::account::Account;
use crate::reserving::treaties::claims::{Given, GrossClaims};
use crate::reserving::treaties::exchange::Exchange;
use crate::reserving::treaties::triangles::{CededTriangles, triangles};

const fn paid(name: &'static str, summary: &'static str) -> Field {
    let kind = |of| triangle_kind(of, Form::Cumulative, Some(Measure::Paid));
    Field {
        name,
        summary,
        kind,
    }
}

const fn case(name: &'static str, summary: &'static str) -> Field {
    let kind = |of| triangle_kind(of, Form::Outstanding, None);
    Field {
        name,
        summary,
        kind,
    }
}

const fn incurred(name: &'static str, summary: &'static str) -> Field {
    let kind = |of| triangle_kind(of, Form::Cumulative, Some(Measure::Incurred));
    Field {
        name,
        summary,
        kind,
    }
}

fn triangle_kind(of: Nature, form: Form, measure: Option<Measure>) -> Kind {
    Shape::Triangle.of(Nature {
        measure,
        ..of.in_form(form)
    })
}

pub static RECOVERIES_TYPE: RecordType = RecordType {
    name: "a programme's recoveries",
    fields: &[
        paid(
            "gross_paid",
            "the triangle of paid claims, with any expenses",
        ),
        case("gross_case", "that of case reserves"),
        incurred("gross_incurred", "that of incurred claims"),
        paid("ceded_paid", "the recoveries on paid claims"),
        case("ceded_case", "those on case reserves"),
        incurred("ceded_incurred", "those on incurred claims"),
        paid("net_paid", "gross paid less ceded"),
        case("net_case", "gross case reserves less ceded"),
        incurred("net_incurred", "gross incurred less ceded"),
        incurred(
            "reinstatement_premium",
            "what the incurred recoveries cost to reinstate",
        ),
    ],
    is_estimate: false,
};

pub static RECOVERIES: Function = Function {
    name: "recoveries",
    summary: "Runs each claim through a programme at every valuation, for ceded and net triangles.",
    details: "The triangles must have been declared with `claim`. In their place, a table may give \
        each claim at year ends, under the columns claim, origin, valuation, paid and incurred, \
        and perhaps event, inception and sum_insured. A recovery for an event or a year is shared \
        among its claims in proportion to their payments, and then to their case reserves.",
    source: "",
    example: indoc! {r#"
        declare treaty risk { type: "per risk", excess: 100, limit: 400 }
        declare table large {
          claim  origin  valuation  paid  incurred
          A      2005    2005       50    300
          A      2005    2006       250   600
        }
        let recovered = recoveries(risk, large)
        assert recovered.ceded_paid[2005] == [0, 150]
        assert recovered.net_incurred[2005] == [100, 200]
    "#},
    parameters: &[
        PROGRAMME,
        required(
            "paid",
            &[Want::Claims, Want::Table],
            "paid claims, or a table of claims",
        )
        .role(Role::Claims)
        .reading(&[
            Reads::Column("claim"),
            Reads::Column("origin"),
            Reads::Column("valuation"),
            Reads::Column("paid"),
            Reads::Column("incurred"),
            Reads::Column("event"),
            Reads::Column("inception"),
            Reads::Column("sum_insured"),
        ]),
        optional(
            "case",
            &[Want::Outstanding, Want::Claims],
            "case reserves, or incurred claims",
        )
        .role(Role::Claims),
        optional(
            "paid_expenses",
            &[Want::Claims],
            "the expenses paid besides those claims",
        )
        .role(Role::Claims),
        optional(
            "case_expenses",
            &[Want::Outstanding],
            "the case reserves for expenses",
        )
        .role(Role::Claims),
    ],
    is_judgment: false,
    spans_segments: true,
    gives,
    run,
};

/// What each segment's record keeps of the whole, for its ceded reserves.
pub struct Whole {
    pub account: Arc<Account>,
    pub exchange: Option<Arc<Exchange>>,
    pub segments: Segments,
    pub triangles: Vec<CededTriangles>,
}

fn gives(kinds: &Kinds) -> Result<Kind> {
    kinds.must_be_paid("paid")?;
    kinds.must_be_paid("paid_expenses")?;
    let others = ["case", "paid_expenses", "case_expenses"];
    match kinds.of("paid").shape {
        Shape::Triangle => kinds.both_or_neither("paid", "case")?,
        Shape::Table if let Some(name) = others.into_iter().find(|name| kinds.has(name)) => {
            let message =
                format!("a table holds all of its claims' amounts, so `{name}` has no use");
            return Err(kinds
                .error(Code::WrongArguments, name, message)
                .help("Take it out."));
        }
        _ => {}
    }
    if kinds.nature("case").measure == Some(Measure::Paid)
        && kinds.nature("case").form != Some(Form::Outstanding)
    {
        let message = "these are paid claims, but case reserves or incurred claims are needed";
        return Err(kinds
            .error(Code::WrongMeasure, "case", message)
            .help("Give one of those."));
    }
    let mut nature = kinds.nature("paid").in_unit(Unit::Amount).at_ultimate();
    for name in others {
        nature = kinds.about(name, nature.sharing_origins(kinds.nature(name)))?;
    }
    Ok(Shape::Record(&RECOVERIES_TYPE).of(nature))
}

fn run(call: &Call) -> Result<Value> {
    let programme = programme_of(call)?;
    let segments = Segments::of(call.value("paid")?);
    let lines = segments.lines(&programme, call)?;
    let account = Account::new(Arc::new(programme), lines, gross_claims(call, &segments)?)?;
    let account = Arc::new(account);
    let exchange = Exchange::of(&account);
    let whole = Arc::new(Whole {
        triangles: triangles(&account, exchange.as_ref())?,
        account,
        exchange,
        segments,
    });
    let mut records = Vec::new();
    for triangles in &whole.triangles {
        let mut record = record(triangles)?;
        record.model = Some(whole.clone());
        records.push(record.into());
    }
    Ok(whole.segments.gather(records))
}

fn gross_claims(call: &Call, segments: &Segments) -> Result<Vec<GrossClaims>> {
    let parts = |name| segments.parts(call, name);
    let (paid, case) = (parts("paid")?, parts("case")?);
    let (paid_expenses, case_expenses) = (parts("paid_expenses")?, parts("case_expenses")?);
    let mut all = Vec::new();
    for segment in 0..segments.count() {
        let figures = |parts: &[Option<&Value>]| {
            parts[segment]
                .map(|part| part.figures().cloned())
                .transpose()
        };
        let [paid, reported] = match paid[segment] {
            Some(Value::Table(table)) => call.about("paid", listing::triangles(call, table))?,
            _ => {
                let lacks = || {
                    call.error(
                        Code::WrongArguments,
                        "paid",
                        "`paid` needs `case` beside it",
                    )
                };
                [
                    figures(&paid)?.ok_or_else(lacks)?,
                    figures(&case)?.ok_or_else(lacks)?,
                ]
            }
        };
        all.push(GrossClaims::of(&Given {
            paid: &paid,
            reported: &reported,
            paid_expenses: figures(&paid_expenses)?.as_ref(),
            case_expenses: figures(&case_expenses)?.as_ref(),
        })?);
    }
    Ok(all)
}

fn record(triangles: &CededTriangles) -> Result<Record> {
    let CededTriangles {
        gross, ceded, net, ..
    } = triangles;
    let mut by_treaty = Vec::new();
    for treaty in &triangles.by_treaty {
        by_treaty.push(treaty.latest("")?.titled(treaty.title().to_string()));
    }
    let today = gross.incurred.latest("Gross incurred")?;
    let column = |title, formula| Figures::compute(title, today.nature(), today.data(), formula);
    let all_ceded = column("Ceded", Formula::sum(by_treaty.iter().map(Formula::from)));
    let left = column("Net incurred", &today - &all_ceded);
    let nature = gross.paid.nature().at_ultimate();
    Ok(
        Record::new(&RECOVERIES_TYPE, "Recoveries on incurred claims", nature)
            .columns([&today])
            .columns(&by_treaty)
            .columns([&all_ceded, &left])
            .with("gross_paid", &gross.paid)
            .with("gross_case", &gross.case)
            .with("gross_incurred", &gross.incurred)
            .with("ceded_paid", &ceded.paid)
            .with("ceded_case", &ceded.case)
            .with("ceded_incurred", &ceded.incurred)
            .with("net_paid", &net.paid)
            .with("net_case", &net.case)
            .with("net_incurred", &net.incurred)
            .with("reinstatement_premium", &triangles.reinstatement_premium),
    )
}
