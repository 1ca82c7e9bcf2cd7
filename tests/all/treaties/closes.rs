//! Ceded and net figures from one close to the next.

use super::CLAIMS;
use crate::support::Folder;

/// A quota share makes every ceded figure a known part of the gross one.
const REVIEW: &str = r#"valuation 2024-06-30
declare table fx {
  Currency  Rate
  fire      0.8
  motor     1
}
declare source claims from "claims.csv" {
  origin: "Accident", valuation: "Date", movements: true, claim: "Claim"
  currency: "Class", rates: fx
}
declare triangle paid cumulative paid from claims { value: "Paid" }
declare triangle case outstanding from claims { value: "Case" }
declare series premium { 2023: 2_000, 2024: 3_000 }
select factors dev { 12: 1.5, 24: 1.1, tail: 1 }
blend bf bf from paid + case { factors: dev, premium: premium, loss_ratio: 70% }
let gross = reserves(bf, paid, case: case, premium: premium, earned: pro_rata)
declare treaty quota { type: "quota share", share: 25% }
let recovered = recoveries(quota, paid, case)
let ceded = ceded_reserves(gross, recovered, "proportional", premium: premium / 4)
let net = net_reserves(gross, ceded)
show net
"#;

fn review(lines: &str) -> Folder {
    Folder::with_script(&format!("{REVIEW}{lines}")).with("claims.csv", CLAIMS)
}

#[test]
fn a_running_year_is_earned_once() {
    let lines = "assert net.ultimate == gross.ultimate * 75% within 1e-9
        assert net.premium == gross.premium * 75% within 1e-9
        assert reserves(net.ultimate, recovered.net_paid, earned: pro_rata).reserve == net.reserve";
    review(lines).run().ok();
}

#[test]
fn ceded_triangles_know_the_same_month_of_earlier_years() {
    let lines = "assert same_month(recovered.ceded_incurred)[2023, 6] == 500 * 0.8 * 25%
        assert same_month(recovered.net_paid) == same_month(paid) * 75% within 1e-9";
    review(lines).run().ok();
}

#[test]
fn ceded_and_net_movements_make_the_gross_movement() {
    let folder = review("");
    folder.runoff(&["book", "s.runoff", "-o", "june.json"]).ok();
    let mut lines = String::from("declare review prior from \"june.json\"\n");
    for side in ["gross", "ceded", "net"] {
        lines += &format!("let {side}_change = analysis_of_change(prior.{side}, {side})\n");
    }
    for step in [
        "opening",
        "paid",
        "new_exposure",
        "exchange",
        "experience",
        "closing",
    ] {
        let [gross, ceded, net] =
            ["gross", "ceded", "net"].map(|side| format!("{side}_change.{step}"));
        lines += &format!("assert {ceded} == {gross} * 25% within 1e-6\n");
        lines += &format!("assert {ceded} + {net} == {gross} within 1e-6\n");
    }
    lines += "assert total(ceded_change.exchange) < 0 and total(ceded_change.new_exposure) > 0";
    for date in ["2024-09-30", "2024-12-31"] {
        let later = REVIEW.replace("2024-06-30", date).replace("0.8", "0.7");
        folder.write("s.runoff", format!("{later}{lines}"));
        folder.run().ok();
    }
}

#[test]
fn the_report_and_the_workbook_hold_the_net_exhibit() {
    let folder = review("show ceded\nshow by_treaty(ceded)\nshow recovered\nshow quota");
    folder
        .runoff(&["report", "s.runoff", "-o", "net.html"])
        .ok();
    assert!(folder.read("net.html").contains("Ceded reserve"));
    folder
        .runoff(&["report", "s.runoff", "-o", "net.xlsx"])
        .ok();
}
