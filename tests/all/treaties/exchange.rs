//! Recoveries under an excess in sterling, on claims in dollars, as the dollar moves.

use crate::support::Folder;

const REVIEW: &str = r#"valuation 2024-12-31
declare table fx {
  Currency  Rate
  USD       1.0
  GBP       1
}
declare source claims from "claims.csv" {
  origin: "Accident", valuation: "Date", movements: true, claim: "Claim", segments: "Class"
  currency: "Currency", rates: fx, origin_grain: "year"
}
declare triangle paid cumulative paid from claims { value: "Paid" }
declare triangle case outstanding from claims { value: "Case" }
let gross = reserves(latest(paid + case), paid, case: case)
declare treaty risk { type: "per risk", excess: 500, limit: 2_000 }
let recovered = recoveries(risk, paid, case)
let ceded = ceded_reserves(gross, recovered, "proportional")
let net = net_reserves(gross, ceded)
let plain = reserves(latest(recovered.net_incurred), recovered.net_paid)
let treaties = by_treaty(ceded)
let projected = reserves(latest(recovered.net_incurred), recovered.net_paid, case: recovered.net_case)
"#;

const HEADINGS: &str = "Claim,Class,Accident,Date,Currency,Paid,Case\n";
const SIDES: [&str; 5] = ["gross", "ceded", "net", "treaties", "projected"];

/// Books the year end, and runs `lines` a year later, with the dollar at `rate` and the `late` rows added.
fn close(rows: &str, late: &str, rate: f64, lines: &str) {
    let folder = Folder::with_script(REVIEW).with("claims.csv", format!("{HEADINGS}{rows}"));
    folder.runoff(&["book", "s.runoff", "-o", "last.json"]).ok();
    folder.write("claims.csv", format!("{HEADINGS}{rows}{late}"));
    let mut script = REVIEW
        .replace("2024-12-31", "2025-12-31")
        .replace("1.0", &rate.to_string());
    script += "declare review prior from \"last.json\"\n";
    for side in SIDES {
        script += &format!("let of_{side} = combine(analysis_of_change(prior.{side}, {side}))\n");
    }
    folder.write("s.runoff", script + lines);
    folder.run().ok();
}

fn steps(side: &str, [paid, exchange, experience]: [f64; 3]) -> String {
    let steps = [
        ("paid", paid),
        ("exchange", exchange),
        ("experience", experience),
    ];
    let line = |(step, amount)| format!("assert of_{side}.{step}[2023] == {amount} within 1e-6\n");
    steps.map(line).concat()
}

/// Keeps every origin alive, at both dates.
const SMALL: &str = "Y,fire,2024-02-01,2024-12-01,GBP,10,0\nZ,fire,2025-01-01,2025-03-01,GBP,10,0\n\
    Z,fire,2025-01-01,2025-12-01,GBP,10,0\n";

#[test]
fn a_closed_claim_does_not_move() {
    // At 0.4 the claim falls below the excess, and at 3 it goes through the top of the layer.
    let rows = format!("A,fire,2023-03-01,2023-06-01,USD,1000,0\n{SMALL}");
    for rate in [0.8, 0.4, 3.0] {
        let lines = SIDES.map(|side| steps(side, [0.0; 3])).concat();
        close(&rows, "", rate, &lines);
    }
}

#[test]
fn the_reinsurers_take_all_the_exchange_on_a_reserve_within_their_layer() {
    // $1,000 is paid and $600 is outstanding. Then $250 more is paid, with the dollar at £0.80.
    let rows = format!(
        "A,fire,2023-03-01,2023-06-01,USD,1000,600\nA,fire,2023-03-01,2025-02-01,USD,250,-250\n\
         B,fire,2023-04-01,2023-06-01,GBP,700,0\n{SMALL}"
    );
    let whole = ["gross", "ceded", "treaties"].map(|side| steps(side, [200.0, -120.0, 0.0]));
    let nothing = ["net", "projected"].map(|side| steps(side, [0.0; 3]));
    close(&rows, "", 0.8, &(whole.concat() + &nothing.concat()));
}

#[test]
fn booked_net_figures_stay_at_the_excess() {
    let rows = format!(
        "A,fire,2023-03-01,2023-06-01,USD,1000,0\nB,fire,2023-04-01,2023-06-01,USD,0,2000\n{SMALL}"
    );
    let lines = r#"
        assert prior.recovered.net_paid["fire"][2023] == 500 within 1e-6
        assert prior.projected.ultimate["fire"][2023] == 1_000 within 1e-6
        assert prior.ceded.case["fire"][2023] == 2_200 - 500 within 1e-6
        let without_case = reserves(latest(recovered.net_incurred), recovered.net_paid)
        assert combine(analysis_of_change(prior.plain, without_case)).experience[2023] == 0 within 1e-6
    "#;
    close(&rows, "", 1.1, lines);
}

#[test]
fn a_claim_in_two_currencies_moves_by_its_dollars_alone() {
    // £300 is paid and $400 is outstanding. The ceded reserve of 200 becomes 300 + 320 − 500 = 120.
    let rows = format!(
        "A,fire,2023-03-01,2023-06-01,GBP,300,0\nA,fire,2023-03-01,2023-07-01,USD,0,400\n{SMALL}"
    );
    let lines = steps("ceded", [0.0, -80.0, 0.0]) + &steps("net", [0.0; 3]);
    close(&rows, "", 0.8, &lines);
}

#[test]
fn ceded_and_net_make_the_gross_in_each_step_though_old_rows_come_late() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut row = |claim: usize| {
        let (class, currency) = (
            ["fire", "motor"][claim % 2],
            ["USD", "GBP", "USD"][claim % 3],
        );
        let date = ["2024-03-01", "2024-11-01", "2025-11-01"][random.usize(..3)];
        let (paid, case) = (random.u32(..900), random.u32(..900));
        format!("C{claim},{class},2023-05-01,{date},{currency},{paid},{case}\n")
    };
    let rows: String = (0..60).map(|position| row(position % 20)).collect();
    let late: String = (0..5).map(row).collect();
    let rows = rows
        + SMALL
        + &SMALL
            .replace("fire", "motor")
            .replace(['Y', 'Z'], "M")
            .replace("M,motor,2025", "N,motor,2025");
    let mut lines = String::from(
        "assert analysis_of_change(combine(prior.net), combine(net)).paid == of_net.paid within 1e-6\n",
    );
    for step in ["opening", "paid", "exchange", "experience", "closing"] {
        lines +=
            &format!("assert of_ceded.{step} + of_net.{step} == of_gross.{step} within 1e-6\n");
    }
    close(&rows, &late, 0.9, &lines);
}
