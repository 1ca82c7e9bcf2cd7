//! `:save`, which turns the work at the prompt into a script.

use indoc::indoc;
use serde_json::json;

use super::{in_two_parts, repl};
use crate::support::{Folder, SAMPLE, assert_close};

const PAID: &str = "Year,12,24\n2001,100,150\n2002,200,\n";

#[test]
fn a_saved_script_has_what_survives_with_its_comments_and_reasons() {
    let folder = Folder::new();
    let input = indoc! {r#"
        # Motor
        let unused = 1
        assume rate = 2 because "First"  # a guess
        let b = (rate) * 10
        show rate
        assert rate < 3
        b
        let gone = 1
        :undo
        let unused = 3
        assume rate = 4 because "Second"
        :save s.runoff
    "#};
    repl(&folder, input)
        .ok()
        .says("`assert rate < 3` is left out: it does not hold")
        .says("earlier figures: `b`");
    let saved = indoc! {r#"
        # Motor
        # An earlier `rate`, which figures below rest on.
        assume rate_1 = 2 because "First"  # a guess
        let b = (rate_1) * 10
        let unused = 3
        assume rate = 4 because "Second"
        show rate
    "#};
    assert_eq!(folder.read("s.runoff"), saved);
}

#[test]
fn a_check_from_a_file_is_saved_even_if_it_fails() {
    let folder = Folder::new().with("house.runoff", "assume tail = 1.1\nassert tail < 1.2");
    repl(
        &folder,
        "include \"house.runoff\"\nassume tail = 1.3\n:save s.runoff",
    )
    .ok()
    .says("is kept, but does not hold");
    folder.run().exits(1);
}

#[test]
fn renaming_leaves_columns_parameters_and_functions_alone() {
    let folder = Folder::new().with("p.csv", "Year,Line,Premium\n2001,Auto,10\n2001,Home,7\n");
    let input = indoc! {r#"
        let Line = "Home"
        let total = 2
        let total_1 = 100
        let f(Line) = Line * total
        declare series p from "p.csv" { origin: "Year", value: "Premium", where: Line == Line }
        let x = f(total(p)) + total
        let Line = 0
        let total = 0
        :save s.runoff
    "#};
    repl(&folder, input).ok();
    assert_eq!(folder.number("x"), 7.0 * 2.0 + 2.0);
}

#[test]
fn paths_still_lead_to_their_files_from_another_folder() {
    let folder = Folder::new()
        .with("data/paid.csv", PAID)
        .with(
            "house/rules.runoff",
            "declare triangle paid cumulative from \"../data/pa*.csv\"\nassume tail = 1.1",
        )
        .with("out/q4/keep", "");
    let input = indoc! {r#"
        include "house/rules.runoff"
        declare triangle direct cumulative from "data/paid.csv"
        :save out/q4/a.runoff
        assume tail = 1.2
        :save out/b.runoff
    "#};
    repl(&folder, input)
        .ok()
        .says("house/rules.runoff are written out");
    assert!(
        folder
            .read("out/q4/a.runoff")
            .starts_with("include \"../../house/rules.runoff\"\n")
    );
    for (file, tail) in [("out/q4/a.runoff", 1.1), ("out/b.runoff", 1.2)] {
        let expression = "total(latest(paid + direct)) * tail";
        let ran = folder
            .runoff(&["eval", file, expression, "--format", "json"])
            .ok();
        assert_close(ran.json().as_f64().unwrap(), 700.0 * tail);
    }
}

#[test]
fn a_file_is_replaced_only_on_request_or_if_it_is_the_repls_own() {
    let folder = Folder::new()
        .with("theirs.runoff", "let a = 1\n")
        .with("paid.csv", PAID);
    repl(&folder, "let a = 2\n:save theirs.runoff")
        .exits(2)
        .says(":save! theirs.runoff");
    assert_eq!(folder.read("theirs.runoff"), "let a = 1\n");
    repl(
        &folder,
        "include \"theirs.runoff\"\nlet b = a\n:save! theirs.runoff",
    )
    .ok();
    assert_eq!(folder.read("theirs.runoff"), "let a = 1\nlet b = a\n");

    let twice = "let a = 1\n:save s.runoff\nlet a = 2\n:save s.runoff\na";
    let edit = || folder.write("s.runoff", folder.read("s.runoff") + "# mine\n");
    in_two_parts(&folder, twice, edit, ":save s.runoff")
        .exits(2)
        .says("has changed since you saved it");
    assert_eq!(folder.read("s.runoff"), "let a = 2\n# mine\n");

    repl(
        &folder,
        "declare triangle t cumulative from \"paid.csv\"\n:save! paid.csv",
    )
    .exits(2);
    assert_eq!(folder.read("paid.csv"), PAID);
    repl(&folder, "let a = 1\n:save nowhere/s.runoff")
        .exits(2)
        .says("there is no folder nowhere");
}

#[test]
fn nothing_is_saved_if_the_data_has_changed_until_it_is_read_again() {
    let folder = Folder::new().with("paid.csv", PAID);
    let declare = "declare triangle t cumulative from \"paid.csv\"";
    let edit = || folder.write("paid.csv", PAID.replace("200,", "201,"));
    let rest = format!(":save first.runoff\n{declare}\n:save s.runoff");
    let ran = in_two_parts(&folder, &format!("{declare}\nt[2002, 12]"), edit, &rest).exits(2);
    ran.says("would give other figures for `t`")
        .says("paid.csv has changed");
    assert!(!folder.path().join("first.runoff").exists());
    assert_eq!(folder.number("t[2002, 12]"), 201.0);
}

#[test]
fn a_loaded_review_saves_to_the_same_exhibits() {
    let review = format!("{SAMPLE}\n# The result\nshow chain_ladder(paid, dev)\n");
    let folder = Folder::new().with("review.runoff", &review);
    let ran = repl(&folder, ":load review.runoff\n:save s.runoff").ok();
    assert_eq!(folder.run().ok().out.trim_end(), ran.out.trim_end());
    let words = |text: &str| {
        text.split_whitespace()
            .map(String::from)
            .collect::<Vec<_>>()
    };
    assert_eq!(words(&folder.read("s.runoff")), words(&review));
}

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// What the REPL should hold.
#[derive(Clone, Copy)]
struct Held {
    /// The value of each of `NAMES`.
    values: [i64; 4],
    /// What the function `f` adds to its argument.
    added_by_f: i64,
}

/// Gives some random input. `history` has what is held after each step that can still be undone.
fn random_step(random: &mut fastrand::Rng, history: &mut Vec<Held>) -> String {
    let mut held = *history.last().unwrap();
    let [target, left, right] = [(); 3].map(|()| random.usize(0..4));
    let number = random.i64(0..10);
    let [x, y, z] = [target, left, right].map(|index| NAMES[index]);
    let input = match random.u8(0..9) {
        0 if history.len() > 1 => {
            history.pop();
            return ":undo\n".into();
        }
        1 => return format!("let {x} = {y} / 0\n{z}\n"),
        2 => {
            held.added_by_f = held.values[left];
            if target == left {
                // The parameter would hide the name, so its value is typed.
                format!("let f({x}) = {x} + ({})\n", held.added_by_f)
            } else {
                format!("let f({x}) = {x} + {y}\n")
            }
        }
        3 => {
            let [a, b, ..] = &mut held.values;
            *b = 30 + *a;
            ":load in/more.runoff\n".into()
        }
        4 => format!("assert {x} == {}\n", held.values[target]),
        5 => {
            held.values[target] = held.values[left] + held.added_by_f;
            format!("assume {x} = f({y})\n  because \"Reason\"\n")
        }
        _ => {
            held.values[target] = held.values[left] - held.values[right] + number;
            format!("let {x} = ({y}) -\n {z} + {number}  # note\n")
        }
    };
    history.push(held);
    input
}

#[test]
fn random_work_saves_to_a_script_with_the_same_figures() {
    let base = "let a = 1\nlet b = 2\nlet c = a + b\nlet d = 4\nlet f(a) = a + d\n";
    let more = "declare series s from \"s.csv\"\nlet b = s[2001] + a\n";
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let folder = Folder::new()
            .with("in/base.runoff", base)
            .with("in/more.runoff", more)
            .with("in/s.csv", "Year,Value\n2001,30\n")
            .with("out/keep", "");
        let mut input = String::from("include \"in/base.runoff\"\n");
        let mut history = vec![Held {
            values: [1, 2, 3, 4],
            added_by_f: 4,
        }];
        for _ in 0..random.usize(1..25) {
            input += &random_step(&mut random, &mut history);
        }
        repl(&folder, &format!("{input}:save out/s.runoff\n")).says("Saved out/s.runoff");

        let all_held = "[a, b, c, d, f(0)]";
        let saved = folder.runoff(&["eval", "out/s.runoff", all_held, "--format", "json"]);
        let held = history.last().unwrap();
        let [a, b, c, d] = held.values;
        let expected = [a, b, c, d, held.added_by_f].map(|value| value as f64);
        assert_eq!(saved.ok().json(), json!(expected), "{input}");
    }
}

#[test]
fn a_method_and_its_amendments_are_saved_as_they_were_typed() {
    let folder = Folder::new().with("class.runoff", "load: outer");
    let input = indoc! {r#"
        let outer = 3
        method loaded(x) {
          assume load = 2
          let result = x * load
        }
        apply loaded(10) as gross { include "class.runoff" }
        gross.result
        :save reviews/s.runoff
    "#};
    folder.write("reviews/keep.txt", "");
    assert!(repl(&folder, input).ok().out.contains("30"));
    let saved = folder.read("reviews/s.runoff");
    assert!(saved.contains("{ include \"../class.runoff\" }"), "{saved}");
    let again = folder.runoff(&["eval", "reviews/s.runoff", "gross.result"]);
    assert_eq!(again.ok().out.trim(), "30");
}

#[test]
fn a_saved_script_keeps_its_valuation_date() {
    let rows =
        "Year,At,Paid\n2023,2023,100\n2023,2024,150\n2024,2024,200\n2023,2025,170\n2024,2025,300\n";
    let folder = Folder::new().with("p.csv", rows);
    let input = indoc! {r#"
        valuation 2024-12-31
        valuation 2024-12-31
        declare triangle paid cumulative from "p.csv" { origin: "Year", valuation: "At", value: "Paid" }
        :save s.runoff
    "#};
    repl(&folder, input).ok();
    assert_eq!(folder.number("total(latest(paid))"), 350.0);
}

#[test]
fn using_a_stale_name_says_so() {
    let stale = "let a = 1\nlet b = a * 2\nlet a = 5\n";
    repl(&Folder::new(), &format!("{stale}b + 1"))
        .ok()
        .says("`b` is still stale");
    repl(&Folder::new(), &format!("{stale}let b = a * 2\nb + 1"))
        .ok()
        .never_says("still stale");
}
