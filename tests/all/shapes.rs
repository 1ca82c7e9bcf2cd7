//! Every shape of triangle works in every method.

use crate::support::{Folder, assert_close};

/// Each shape, with its chain ladder total by hand.
pub const SHAPES: &[(&str, &str, f64)] = &[
    // Factors 2 and 1.5 throughout, so an origin that starts at x ends at 3x.
    ("more origins than ages", "12 24 36\n2001 10 20 30\n2002 20 40 60\n2003 10 20 30\n2004 30 60\n2005 40", 330.0),
    ("more ages than origins", "12 24 36 48\n2001 10 20 30 30\n2002 20 40 60", 90.0),
    ("a missing corner", "12\t24\t36\t48\n2001\t\t\t30\t30\n2002\t\t40\t60\n2003\t10\t20\n2004\t30", 210.0),
    ("an origin with no claims", "12 24 36 48\n2001 10 20 30 30\n2002 0 0 0\n2003 20 40\n2004 30", 180.0),
    ("a single origin", "12 24 36\n2001 10 20 30", 30.0),
    ("a full square", "12 24 36\n2001 10 20 30\n2002 20 40 60\n2003 30 60 90", 180.0),
    ("quarterly origins", "3 6 9\n2001Q3 10 20 30\n2001Q4 20 40\n2002Q1 30", 180.0),
    ("annual origins valued by halves", "6 12 18 24\n2001 5 10 20 30\n2002 10 20", 90.0),
    // Factors 2 and 0.9.
    ("negative increments", "12 24 36\n2001 10 20 18\n2002 20 40\n2003 30", 108.0),
];

/// Each gives the chain ladder's ultimates again, on triangles whose rows are in proportion.
const METHODS: &[&str] = &[
    "chain_ladder(incremental(t), dev)",
    "chain_ladder(t, by_median)",
    "chain_ladder(t, by_trend)",
    "bf",
    "booked",
    "reserves(cl, t)",
    "grossing_up(t, oldest: 100%)",
    "additive(t, cl.ultimate + 1e-9)",
    "pooled",
    "benktander",
];

const PRELUDE: &str = "
select factors dev from t { all: volume, tail: 1 }
select factors by_median from t { all: median, tail: 1 }
select factors by_trend from t { all: trended, tail: 1 }
let cl = chain_ladder(t, dev)
blend bf bf from t { factors: dev, prior: cl }
blend bf benktander from t { factors: dev, prior: cl, iterations: 2 }
blend bf pooled from t { factors: dev, premium: 2 * cl.ultimate, loss_ratio: cape_cod }
select ultimates booked { all: cl, last 1: bf }
";

#[test]
fn every_method_takes_every_shape() {
    for &(shape, grid, expected) in SHAPES {
        let methods = METHODS.iter().filter(|method| shape != "a missing corner" || !method.contains("incremental("));
        let checks: String = methods
            .map(|method| format!("show {method}\nassert {method}.ultimate == cl.ultimate within 1e-6\n"))
            .collect();
        let script = format!(
            "# {shape}\ndeclare triangle t cumulative {{\n{grid}\n}}{PRELUDE}show dev\nshow diagnose(t)\n{checks}"
        );
        assert_close(Folder::with_script(&script).number("total(cl.ultimate)"), expected);
    }
}

#[test]
fn one_diagonal_takes_typed_factors() {
    let script = "declare triangle t cumulative from \"t.csv\" { origin: \"Year\", age: \"Age\", value: \"Paid\" }
        select factors dev { 12: 2, 24: 1.5, tail: 1 }";
    let folder = Folder::with_script(script).with("t.csv", "Year,Age,Paid\n2001,36,30\n2002,24,40\n2003,12,30\n");
    assert_eq!(folder.number("total(chain_ladder(t, dev).ultimate)"), 180.0);
    folder.runoff(&["eval", "s.runoff", "chain_ladder(t)"]).exits(2).says("no origin is known at both ages");
}
