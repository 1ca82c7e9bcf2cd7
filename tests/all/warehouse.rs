//! Tables in a warehouse, as far as they need no database. `.ci/warehouses` tests the pull.

use crate::support::{Folder, Ran};

const SCRIPT: &str = include_str!("../data/warehouse/review.runoff");
const EXTRACT: &str = include_str!("../data/warehouse/review.claims.extract");
const ROWS: &str = include_str!("../data/warehouse/claims.csv");
const NAME: &str = "review.claims.extract";
const PULL: &str = "runoff.pull(\"review.runoff\",";

fn pulled() -> Folder {
    Folder::new()
        .with("review.runoff", SCRIPT)
        .with(NAME, EXTRACT)
}

fn edited(old: &str, new: &str) -> Folder {
    let folder = pulled();
    folder.edit("review.runoff", old, new);
    folder
}

fn run(folder: &Folder, flags: &[&str]) -> Ran {
    folder.runoff(&[&["run", "review.runoff"], flags].concat())
}

fn sql(folder: &Folder, dialect: &str) -> Ran {
    folder.runoff(&["sql", "review.runoff", "--dialect", dialect])
}

/// Gives what was printed.
fn prints(ran: Ran, pieces: &[&str]) -> String {
    let out = ran.ok().out;
    for piece in pieces {
        assert!(out.contains(piece), "expected {piece} in {out}");
    }
    out
}

#[test]
fn an_extract_in_format_1_gives_the_figures_worked_by_hand() {
    let checks = r#"
assert paid["motor"][2023, 12] == 80 + 40 * 0.5
assert latest(paid["motor"]) == [80 + 150.25 - 10 + 20, 150, 0]
assert latest(paid["O'Brien; --"]) == [20, 0]
assert latest(capped["motor"]) == [100 + 20, 100, 0]
assert same_month(paid["motor"])[2023, 15] == 80 + 20 + 150.25
"#;
    let folder = pulled().with("review.runoff", format!("{SCRIPT}{checks}"));
    run(&folder, &[]).ok();
    run(&folder.with(NAME, EXTRACT.replace('\n', "\r\n")), &[]).ok();
}

#[test]
fn earlier_quarters_are_those_of_the_rows() {
    let from_file = edited("table \"finance.claims\"", "\"claims.csv\"").with("claims.csv", ROWS);
    for date in ["2023-12-31", "2024-03-31", "2024-09-30", "2025-03-31"] {
        let [found, expected] = [&pulled(), &from_file].map(|it| run(it, &["--as-at", date]).ok());
        assert_eq!(found.out, expected.out);
    }
}

#[test]
fn a_date_that_the_sums_cannot_serve_is_refused() {
    for date in ["2025-06-30", "2025-02-28"] {
        let refusal = run(&pulled(), &["--as-at", date]).exits(2);
        refusal
            .says("needs_pull")
            .says(&format!("as_at=\"{date}\""));
    }
    let next_quarter = edited("2025-03-31", "2025-06-30");
    run(&next_quarter, &[])
        .exits(2)
        .says("was pulled for 2025-03-31");
    let undated = edited("valuation 2025-03-31", "");
    run(&undated, &[]).exits(2).says("only up to 2025-03-31");
}

#[test]
fn a_changed_query_is_refused_with_the_command_to_pull() {
    for (old, new, words) in [
        ("limit = 100", "limit = 120", "`cap`"),
        ("== \"motor\"", "!= \"motor\"", "`where`"),
        ("0.5", "0.6", "`rates`"),
        ("rates: fx", "rates: fx, year_end: 6", "`year_end`"),
        ("segments: \"Class\", ", "", "`segments`"),
        ("finance.claims", "finance.old", "another table"),
    ] {
        run(&edited(old, new), &[]).exits(2).says(words).says(PULL);
    }
    run(&pulled(), &["--set", "limit=50"])
        .exits(2)
        .says("`cap`");
}

#[test]
fn comments_names_and_judgments_need_no_pull() {
    let folder = edited("limit = 100", "limit = 2 * 50 because \"Policy\" # Agreed");
    folder.edit(
        "review.runoff",
        "triangle paid cumulative",
        "triangle gross incremental",
    );
    folder.edit(
        "review.runoff",
        "show paid",
        "assume tail = 1.1\nshow gross * tail",
    );
    run(&folder, &[]).ok();
}

#[test]
fn an_extract_that_is_edited_or_cut_short_is_refused() {
    let mut random = fastrand::Rng::with_seed(21);
    let mut damaged = vec![EXTRACT.replace(",80\n", ",90\n"), String::new()];
    damaged.extend((0..8).map(|_| EXTRACT[..random.usize(..EXTRACT.len() - 2)].to_string()));
    for text in damaged {
        run(&pulled().with(NAME, text), &[])
            .exits(2)
            .says("bad_extract")
            .says(PULL);
    }
    let newer = pulled().with(NAME, EXTRACT.replace("format 1", "format 2"));
    run(&newer, &[]).exits(2).says("newer Runoff");
}

#[test]
fn the_extract_is_explained_and_recorded() {
    let folder = pulled();
    let explanation = folder.runoff(&["explain", "review.runoff", "capped[\"motor\"][2023, 12]"]);
    prints(explanation, &["100 a claim", "finance.claims", NAME]);
    folder.runoff(&["record", "review.runoff"]).ok();
    folder
        .runoff(&["book", "review.runoff", "-o", "book.json"])
        .ok();
    assert!(folder.read("book.json").contains(NAME));
    folder.write(NAME, format!("{EXTRACT}\n"));
    let changed = folder.runoff(&["verify", "review.runoff"]).exits(1);
    assert!((changed.out + &changed.err).contains(NAME));
}

#[test]
fn only_a_run_needs_the_extract() {
    let folder = Folder::new().with("review.runoff", SCRIPT);
    folder.runoff(&["check", "review.runoff"]).ok();
    folder.edit("review.runoff", "from table ", "from   table");
    folder.runoff(&["fmt", "review.runoff"]).ok();
    assert!(
        folder
            .read("review.runoff")
            .contains("from table \"finance.claims\" {")
    );
    prints(sql(&folder, "spark"), &["FROM `finance`.`claims`"]);
    sql(&folder, "oracle").exits(2).says("postgresql");
    run(&folder, &[]).exits(2).says(NAME).says(PULL);
}

#[test]
fn table_is_still_a_name() {
    let script = SCRIPT
        .replace("source claims", "source table")
        .replace("from claims", "from table");
    let folder = Folder::new().with("review.runoff", script);
    run(&folder.with("review.table.extract", EXTRACT), &[]).ok();
}

#[test]
fn names_and_texts_are_quoted() {
    let folder = edited("== \"motor\"", r#"== "O'B\\ ${x}" and "a\"`b" > 0"#);
    let postgres = ["('o''b' || chr(92) || ' ${x}')", "t.\"a\"\"`b\""];
    prints(sql(&folder, "postgresql"), &postgres);
    let spark = ["'o' || chr(39) || 'b'", "t.`a\"``b`"];
    assert!(!prints(sql(&folder, "spark"), &spark).contains("${"));
}

#[test]
fn a_column_may_share_its_name_with_a_triangle() {
    let lines = "let fees = paid * 2\n\
        declare triangle both cumulative from claims { value: paid + fees, movements: true }\n";
    let folder = Folder::new().with("review.runoff", format!("{SCRIPT}{lines}"));
    prints(sql(&folder, "duckdb"), &["t.\"paid\"", "t.\"fees\""]);
}

#[test]
fn what_a_query_cannot_do_is_refused() {
    for (old, new, words) in [
        ("cap: limit", "event: \"Event\"", "each claim's rows"),
        ("cap: limit", "date_order: \"dmy\"", "only for a file"),
        (
            "cap: limit",
            "cap: total(latest(paid[\"motor\"]))",
            "cannot rest on figures",
        ),
        ("\"Date\"", "[\"Y\", \"M\", \"D\"]", "must be one column"),
        ("\"Date\"", "\"${env:HOME}\"", "cannot name the column"),
        (
            "\"finance.claims\"",
            "finance.claims",
            "`from table \"finance.claims\"`",
        ),
        ("finance.claims", "finance..claims", "not a table's name"),
        (
            "paid from claims",
            "paid from table \"claims\"",
            "only a source",
        ),
        (
            "show paid",
            "declare source t from table \"t\"\ndeclare table u from t",
            "only triangles",
        ),
    ] {
        sql(&edited(old, new), "duckdb").exits(2).says(words);
    }
}
