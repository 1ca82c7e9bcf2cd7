//! The lines that a choice writes in a block of the script itself.

use serde_json::{Value, json};

use super::{Server, assume, bring_back, exclude, one_class, select, set};
use crate::support::{Folder, assert_close};

/// The factors' block after a choice.
#[track_caller]
fn factors_after(before: &str, action: Value, after: &str) {
    let folder = one_class(before, "{ all: cl }");
    Server::on(&folder).choose("dev", action).ok();
    assert_eq!(
        folder.read("s.runoff"),
        one_class(after, "{ all: cl }").read("s.runoff")
    );
}

#[track_caller]
fn ultimates_after(before: &str, action: Value, after: &str) {
    let folder = one_class("{ all: volume }", before);
    Server::on(&folder).choose("booked", action).ok();
    assert_eq!(
        folder.read("s.runoff"),
        one_class("{ all: volume }", after).read("s.runoff")
    );
}

#[test]
fn a_preview_gives_the_reserve_that_the_choice_then_gives_and_writes_nothing() {
    let folder = one_class("{ all: volume }", "{ all: cl }");
    let (server, script) = (Server::on(&folder), folder.read("s.runoff"));
    let older_years = 360.0 * 0.1 + 300.0 * (1.32 * 1.1 - 1.0);
    let reserve = |first_factor: f64| older_years + 100.0 * (first_factor * 1.32 * 1.1 - 1.0);
    assert_close(server.reserve(), reserve(800.0 / 400.0));

    let mut choice = server.choice("dev", exclude("2023 at 12"), "");
    choice["ask"] = "preview".into();
    let effect = server.ask(&choice).ok();
    let all = &effect["reserves"][0]["all"];
    assert_close(all["value"].as_f64().unwrap(), reserve(500.0 / 300.0));
    assert_eq!(all["change"], "-48.4");
    assert_eq!(folder.read("s.runoff"), script);

    server.choose("dev", exclude("2023 at 12")).ok();
    assert_close(server.reserve(), reserve(500.0 / 300.0));
}

#[test]
fn a_new_entry_leaves_comments_and_odd_layout_alone() {
    factors_after(
        "{\n\t  all :volume ,  # as ever\n\n   # the end\n}",
        exclude("diagonal 2023"),
        "{\n\t  all :volume ,  # as ever\n\t  exclude: diagonal 2023  because \"Why\"\n\n   # the end\n}",
    );
    factors_after(
        "{all:volume}",
        select("12", "24", "simple"),
        r#"{all:volume, 12..24: simple  because "Why"}"#,
    );
}

#[test]
fn a_script_in_the_standard_layout_stays_in_it() {
    let folder = one_class("{ all: volume }", "{ all: cl }");
    let server = Server::on(&folder);
    server
        .ask(&server.choice("dev", exclude("origin 2023"), &"Long ".repeat(18)))
        .ok();
    let checked = folder.runoff(&["fmt", "--check", "s.runoff"]);
    checked.never_says("s.runoff");
    assert!(
        folder
            .read("s.runoff")
            .contains("{\n  all: volume\n  exclude: origin 2023\n    because")
    );
}

#[test]
fn a_changed_judgment_keeps_its_line() {
    let before = "{\n  all: volume\n  tail: 1.1  because \"Old\"  # see memo\n}";
    let tail = before.replace(
        r#"tail: 1.1  because "Old""#,
        r#"tail from 48: 1.2  because "Why""#,
    );
    factors_after(before, set("tail from 48", "1.2"), &tail);
    factors_after(
        before,
        set("all", "simple"),
        &before.replace("volume", r#"simple  because "Why""#),
    );
}

#[test]
fn a_range_makes_room_among_the_keys() {
    factors_after(
        "{\n  12..36: 1.5  because \"Old\"\n}",
        select("24", "24", "volume"),
        "{\n  12: 1.5  because \"Old\"\n  24: volume  because \"Why\"\n  36: 1.5  because \"Old\"\n}",
    );
    factors_after(
        "{ 12: 2, 24: 1.3, 36: 1.1 }",
        select("36", "24", "volume"),
        r#"{ 12: 2, 24..36: volume  because "Why" }"#,
    );
    ultimates_after(
        "{ all: cl, last 2: bf }",
        select("2023", "2023", "cl"),
        r#"{ all: cl, 2023: cl  because "Why", last 1: bf }"#,
    );
    ultimates_after(
        "{ all: cl, 2022..: bf }",
        select("2021", "2022", "cl"),
        r#"{ all: cl, 2021..2022: cl  because "Why", 2023..: bf }"#,
    );
    ultimates_after(
        "{ all: cl, last 2: bf }",
        select("2023", "2024", "25% of cl + 75% of bf"),
        r#"{ all: cl, last 2: 25% of cl + 75% of bf  because "Why" }"#,
    );
}

#[test]
fn a_ratio_comes_back_out_of_whatever_excludes_it() {
    for (before, ratios, after) in [
        ("\n  exclude: 2022 at 12  because \"Old\"", "2022 at 12", ""),
        (
            "\n  exclude: [2021 at 12, 2022 at 24]",
            "2021 at 12",
            "\n  exclude: [2022 at 24]",
        ),
        (
            "\n  exclude: diagonal 2023",
            "2021 at 24",
            "\n  exclude: 2022 at 12",
        ),
        (
            "\n  exclude: origin 2021",
            "2021 at 12",
            "\n  exclude: 2021 at 24..36",
        ),
        (
            "\n  exclude: origin 2021",
            "2021 at 24",
            "\n  exclude: [2021 at 12, 2021 at 36]",
        ),
        (
            "\n  exclude: 2022 at 12\n  exclude: diagonal 2023",
            "diagonal 2023",
            "\n  exclude: 2022 at 12",
        ),
        (
            "\n  exclude: 2022 at 12\n  exclude: 2022 at 24",
            "origin 2022",
            "",
        ),
    ] {
        let block = |entries| format!("{{\n  all: volume{entries}\n  fallback: 1\n}}");
        factors_after(&block(before), bring_back(ratios), &block(after));
    }
}

#[test]
fn a_rule_is_removed_whole_or_not_at_all() {
    let folder = one_class(
        "{ all: volume, exclude: link_ratios(paid) > 2.5 }",
        "{ all: cl }",
    );
    let server = Server::on(&folder);
    server
        .choose("dev", bring_back("2023 at 12"))
        .refused("a rule excludes this");
    server
        .choose("dev", json!({ "kind": "remove", "entry": 1 }))
        .ok();
    assert!(
        folder
            .read("s.runoff")
            .contains("from paid { all: volume }")
    );
}

#[test]
fn assumptions_and_loss_ratios_change_where_they_stand() {
    let lines = "assume load = 1.0  because \"Old\"\n\
        trend loss ratio elr over premium { base: 80% in 2004, step: +1% }\n\
        blend bf own from paid { factors: dev, premium: premium, loss_ratio: elr }\n\
        show reserves(own.ultimate * load, paid)\n";
    let folder = Folder::with_sample(lines);
    let server = Server::on(&folder);
    server.choose("load", assume("1.02")).ok();
    server.choose("elr", select("2006", "2006", "90%")).ok();
    server.choose("own", set("loss_ratio", "elr + 1%")).ok();
    let expected = lines
        .replace(r#"1.0  because "Old""#, r#"1.02  because "Why""#)
        .replace("+1% }", r#"+1%, 2006: 90%  because "Why" }"#)
        .replace("elr }", r#"elr + 1%  because "Why" }"#);
    assert_eq!(
        folder.read("s.runoff"),
        Folder::with_sample(&expected).read("s.runoff")
    );
}

#[test]
fn the_latest_diagonal_goes_out_and_comes_back_with_a_factor_for_the_age_that_it_empties() {
    let (before, after) = (
        "{\n  all: volume\n}",
        "{\n  all: volume\n  36: 1.1  because \"Why\"\n  exclude: diagonal 2024  because \"Why\"\n}",
    );
    let offered =
        Server::on(&one_class(before, "{ all: cl }")).view("dev")["view"]["html"].to_string();
    assert!(
        offered
            .replace("&quot;", "'")
            .contains("'diagonal 2024','factors':[['36','1.1']]")
    );
    let action =
        json!({ "kind": "exclude", "ratios": "diagonal 2024", "factors": [["36", "1.1"]] });
    factors_after(before, action, after);
    factors_after(after, bring_back("diagonal 2024"), before);
}

#[test]
fn a_row_comes_back_without_touching_a_diagonal_that_crosses_it() {
    let diagonal = "{ all: volume, fallback: 1, exclude: diagonal 2023 }";
    factors_after(
        &diagonal.replace(" }", ", exclude: origin 2021 }"),
        bring_back("origin 2021"),
        diagonal,
    );
}

#[test]
fn a_new_key_stands_in_order() {
    let block = |new| format!("{{\n  12: 2{new}\n  36: 1.1\n  all: volume\n}}");
    factors_after(
        &block(""),
        select("24", "24", "1.3"),
        &block("\n  24: 1.3  because \"Why\""),
    );
}

#[test]
fn ending_a_rule_that_moves_with_the_closes_is_said() {
    for (origin, is_said) in [("2023", false), ("2024", true)] {
        let folder = one_class("{ all: volume }", "{ all: cl, last 2: bf }");
        let effect = Server::on(&folder)
            .choose("booked", select(origin, origin, "cl"))
            .ok();
        assert_eq!(
            effect["problems"]
                .to_string()
                .contains("This ends `last 2`"),
            is_said
        );
    }
}
