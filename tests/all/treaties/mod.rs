//! From gross to net under declared treaties.

mod audit;
mod by_hand;
mod closes;
mod exchange;
mod layers;
mod mistakes;
mod naive;
mod properties;
mod random;
mod reserves;

use crate::support::Folder;

/// Two classes over two years. The claims of STORM are all paid, and E is open.
const CLAIMS: &str = "\
Claim,Class,Accident,Date,Event,Policy,Insured,Paid,Case,Fees
A,fire,2023-03-01,2023-06-01,,2022-09-01,1000,100,400,20
A,fire,2023-03-01,2024-06-01,,2022-09-01,1000,500,-400,40
B,fire,2023-12-31,2024-01-10,STORM,2023-02-01,200,150,0,0
C,motor,2024-01-01,2024-01-20,STORM,2023-08-01,400,50,0,0
D,motor,2023-08-01,2023-09-01,,2023-05-01,400,300,0,0
E,fire,2024-05-01,2024-12-01,,2024-01-01,2000,0,800,0
";

const DATA: &str = r#"
declare source claims from "claims.csv" {
  origin: "Accident", valuation: "Date", segments: "Class", movements: true, claim: "Claim"
  event: "Event", inception: "Policy", sum_insured: "Insured"
}
declare triangle paid cumulative paid from claims { value: "Paid" }
declare triangle case outstanding from claims { value: "Case" }
"#;

/// The ultimates are 1,000 and 1,600 for fire, and 330 and 100 for motor.
const GROSS: &str = r#"
declare series fire_ultimate { 2023: 1_000, 2024: 1_600 }
declare series motor_ultimate { 2023: 330, 2024: 100 }
let gross = reserves(portfolio(["fire", "motor"], [fire_ultimate, motor_ultimate]), paid, case: case)
"#;

fn on_claims(lines: &str) -> Folder {
    Folder::with_script(&format!("{DATA}{lines}")).with("claims.csv", CLAIMS)
}

/// Other claims than `CLAIMS`, under its headings, at a valuation date.
fn on_rows(date: &str, rows: &str, lines: &str) -> Folder {
    let headings = CLAIMS.lines().next().unwrap();
    Folder::with_script(&format!("valuation {date}{DATA}{lines}"))
        .with("claims.csv", format!("{headings}\n{rows}\n"))
}

/// `r` is the recoveries from one treaty, `t`.
fn under(terms: &str, lines: &str) -> Folder {
    on_claims(&format!(
        "declare treaty t {{ {terms} }}\nlet r = recoveries(t, paid, case)\n{lines}"
    ))
}
