//! Results that are kept from one version of the script to the next.

use std::fs::File;

use serde_json::{Value, json};

use super::{Server, assume, bring_back, exclude, select, set, three_classes};
use crate::support::{Folder, assert_close};

const FROM_FILE: &str = r#"assume load = 1  because "None"
declare triangle paid cumulative paid from "paid.csv"
select factors dev from paid {
  all: volume
}
assume margin = 0  because "None"
show reserves(chain_ladder(paid, dev).ultimate * load + margin, paid)
"#;

fn from_file() -> Folder {
    Folder::with_script(FROM_FILE).with("paid.csv", "Year,12,24\n2023,100,150\n2024,200,\n")
}

#[test]
fn data_is_read_again_only_when_its_file_changes() {
    let folder = from_file();
    let server = Server::on(&folder);
    let path = folder.path().join("paid.csv");
    let modified = path.metadata().unwrap().modified().unwrap();
    // Only a second reading could see this.
    let change_unseen = || {
        folder.edit("paid.csv", "200", "400");
        File::options()
            .write(true)
            .open(&path)
            .unwrap()
            .set_modified(modified)
            .unwrap();
    };
    change_unseen();
    server.choose("dev", select("12", "12", "2")).ok();
    server.choose("load", assume("1.00")).ok();
    assert_close(server.reserve(), 200.0);

    folder.edit("paid.csv", "400", "1000");
    assert_close(server.reserve(), 1000.0);
}

#[test]
fn an_assumption_that_the_data_rests_on_reads_it_again() {
    let folder = from_file();
    folder.write(
        "paid.csv",
        "Year,At,Paid\n2023,2023,100\n2023,2024,150\n2024,2024,200\n",
    );
    folder.edit(
        "s.runoff",
        "csv\"",
        "csv\" { origin: \"Year\", valuation: \"At\", value: Paid * load }",
    );
    let server = Server::on(&folder);
    server.choose("load", assume("2")).ok();
    assert_close(server.reserve(), 2.0 * (300.0 + 600.0) - 700.0);
}

#[test]
fn a_kept_figure_points_at_the_line_where_it_now_stands() {
    let folder = from_file();
    let server = Server::on(&folder);
    server.choose("dev", set("tail", "1.1")).ok();
    folder.edit("s.runoff", "select factors", "\n\n\nselect factors");
    let html = server.view("dev")["view"]["html"].to_string();
    let (before, _) = html.split_once(">1.100").unwrap();
    let number = before
        .rsplit("data-n=")
        .next()
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    let figure: usize = number.parse().unwrap();
    let explanation = server
        .ask(&json!({ "ask": "explain", "figure": figure }))
        .ok();
    assert!(
        explanation.to_string().contains("s.runoff:8: Why"),
        "{explanation}"
    );
}

/// All that the page shows of a tab, but for the numbers of the version and the figures.
fn shown(server: &Server, tab: &str) -> String {
    let mut page = server.view(tab);
    for part in ["all", "class"] {
        page["reserves"][0][part]["figure"].take();
    }
    let text = format!("{} {}", page["reserves"], page["view"]);
    let parts = text.split("data-n=");
    parts
        .map(|part| part.trim_start_matches(|digit: char| digit.is_ascii_digit()))
        .collect()
}

fn random_choice(random: &mut fastrand::Rng) -> (&'static str, Value) {
    let mut one_of = |options: &[&'static str]| options[random.usize(..options.len())];
    let ratios = one_of(&[
        "2021 at 12",
        "2022 at 12",
        "2022 at 24",
        "origin 2022",
        "diagonal 2023",
    ]);
    let ages = [(); 2].map(|()| one_of(&["12", "24", "36"]));
    let years = [(); 2].map(|()| one_of(&["2021", "2022", "2023", "2024"]));
    let choices = [
        ("gross.dev", exclude(ratios)),
        ("gross.dev", bring_back(ratios)),
        (
            "gross.dev",
            select(
                ages[0],
                ages[1],
                one_of(&["simple", "1.25", "volume(last: 1)"]),
            ),
        ),
        ("gross.dev", set("tail", one_of(&["1.1", "bondy_tail"]))),
        (
            "gross.booked",
            select(
                years[0],
                years[1],
                one_of(&["bf", "cl", "50% of cl + 50% of bf"]),
            ),
        ),
        ("gross.plan", assume(one_of(&["600", "700"]))),
    ];
    choices[random.usize(..choices.len())].clone()
}

#[test]
fn after_any_choices_the_page_is_that_of_a_fresh_start_and_undo_restores_the_script() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let folder = three_classes("");
        let (mut server, script) = (Server::on(&folder), folder.read("s.runoff"));
        let mut made = 0;
        for _ in 0..25 {
            server.class = Some(["home", "motor"][random.usize(..2)]);
            let (block, action) = random_choice(&mut random);
            let has_nothing_to_do = action["kind"] == "bring_back";
            let answer = server.choose(block, action);
            let is_right = answer.body.contains("every ratio is excluded") || has_nothing_to_do;
            assert!(answer.status == 200 || is_right, "{}", answer.body);
            made += usize::from(answer.status == 200);
        }
        let fresh = Server::on(&folder).at_class(server.class.unwrap());
        for tab in [
            "gross.dev",
            "gross.booked",
            "Assumptions and loss ratios",
            "The reserve",
        ] {
            assert_eq!(shown(&server, tab), shown(&fresh, tab));
        }
        assert_close(
            server.reserve(),
            folder.number("combine(total(gross.result.reserve))"),
        );
        for _ in 0..made {
            server.step("undo").ok();
        }
        assert_eq!(folder.read("s.runoff"), script);
    }
}
