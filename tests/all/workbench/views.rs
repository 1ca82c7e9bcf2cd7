//! What the page is given to show.

use serde_json::{Value, json};

use super::{PAID, Server, one_class, three_classes};
use crate::support::Folder;

fn classes(server: &Server) -> Value {
    server.view("")["view"]["classes"].clone()
}

#[test]
fn classes_with_warnings_come_first_and_then_the_largest_misses() {
    // Home expects 100 × 2 + 300 × 1.32 + 300 × 1.1 = 926 on the last diagonal, and has 990.
    let folder = three_classes("");
    let server = Server::on(&folder);
    let order: Vec<Value> = classes(&server)
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["name"].clone())
        .collect();
    assert_eq!(order, ["O'Brien \"Marine\"", "motor", "home"]);
    assert_eq!(
        classes(&server)[2]["miss"].as_str().unwrap().parse::<f64>(),
        Ok(64.0)
    );

    folder.edit(
        "s.runoff",
        "as gross",
        "as gross { dev for \"home\" { 12: 2, exclude: 2021 at 12 } }",
    );
    assert_eq!(
        (
            &classes(&server)[0]["name"],
            &classes(&server)[0]["warnings"]
        ),
        (&json!("home"), &json!(1))
    );
}

#[test]
fn the_last_review_stands_beside_the_selection_and_gives_the_misses() {
    let review = "let both = portfolio([\"home\", \"motor\"], [paid, paid * 2])
        select factors dev from both { all: volume, tail: 1 }
        select ultimates booked { all: chain_ladder(both, dev) }
        show reserves(booked, both)\n";
    let folder = Folder::with_script(&format!("valuation 2023-12-31\n{PAID}{review}"));
    folder.runoff(&["book", "s.runoff", "-o", "last.json"]).ok();
    let tracked = "declare review prior from \"last.json\"
        show actual_vs_expected(both, prior.booked, factors: prior.dev, previous: prior.both)";
    folder.write(
        "s.runoff",
        format!("valuation 2024-12-31\n{PAID}{review}{tracked}"),
    );
    let server = Server::on(&folder).at_class("home");
    let view = server.view("dev")["view"].clone();
    assert_eq!(view["expected"], "Actual less expected");
    // Actual 30 + 60 + 200, against 0 + 150 + 100 × (500 ÷ 300 − 1).
    assert_eq!(view["classes"][1]["miss"], "+73.3");
    let html = view["html"].as_str().unwrap();
    assert!(html.contains("Last review") && html.contains("&quot;value&quot;:&quot;1.6667&quot;"));
    assert!(
        server.view("booked")["view"]["html"]
            .as_str()
            .unwrap()
            .contains("Last review")
    );
}

#[test]
fn without_a_reserves_exhibit_the_last_estimate_is_measured() {
    let folder = one_class("{ all: 1 }", "{ all: cl }");
    folder.edit("s.runoff", "show reserves(booked, paid)", "show booked");
    let server = Server::on(&folder);
    assert_eq!(server.view("")["reserves"][0]["title"], "booked.ultimate");
    assert_eq!(server.reserve(), 330.0 + 360.0 + 300.0 + 100.0);
}

#[test]
fn a_missing_script_is_an_error_before_anything_is_served() {
    let ran = Folder::new().runoff(&["open", "s.runoff", "--no-browser"]);
    assert_eq!(ran.exits(2).says("there is no file s.runoff").out, "");
}
