//! Where a choice for one class is written.

use super::{PAID, Server, assume, bring_back, exclude, select, three_classes};
use crate::support::{Folder, committed};

const INCLUDE: &str = " {\n  include \"classes/*.runoff\"\n}";
const MOTOR: &str = "# Motor\nfor \"motor\" {\n  dev { tail: 1.05  because \"Old\" }\n  booked {\n    2024: bf\n  }\n}\n";
const MARINE: &str = "O'Brien \"Marine\"";

#[test]
fn each_choice_is_one_new_line_of_the_class_file() {
    let folder = three_classes(INCLUDE).with("classes/cars.runoff", MOTOR);
    let (server, script) = (
        Server::on(&folder).at_class("motor"),
        folder.read("s.runoff"),
    );
    let home = folder.number(r#"total(gross.result["home"].reserve)"#);
    server.choose("gross.dev", exclude("2023 at 12")).ok();
    server
        .choose("gross.booked", select("2023", "2023", "bf"))
        .ok();
    server.choose("gross.plan", assume("900")).ok();
    let expected = indoc::indoc! {r#"
        # Motor
        for "motor" {
          dev { tail: 1.05  because "Old" }
          dev { exclude: 2023 at 12  because "Why" }
          booked {
            2024: bf
            2023: bf  because "Why"
          }
          plan: 900  because "Why"
        }
    "#};
    assert_eq!(folder.read("classes/cars.runoff"), expected);
    assert_eq!(folder.read("s.runoff"), script);
    assert_eq!(
        folder.number(r#"total(gross.result["home"].reserve)"#),
        home
    );

    server.choose("gross.dev", bring_back("2023 at 12")).ok();
    server.choose("gross.plan", assume("950")).ok();
    let expected = expected.replace("  dev { exclude: 2023 at 12  because \"Why\" }\n", "");
    assert_eq!(
        folder.read("classes/cars.runoff"),
        expected.replace("900", "950")
    );
}

#[test]
fn a_class_without_a_file_gets_one_and_undo_takes_it_away() {
    let folder = three_classes(INCLUDE).with("classes/cars.runoff", MOTOR);
    let server = Server::on(&folder).at_class(MARINE);
    server.choose("gross.dev", exclude("2023 at 12")).ok();
    let expected =
        "for \"O'Brien \\\"Marine\\\"\" {\n  dev { exclude: 2023 at 12  because \"Why\" }\n}\n";
    assert_eq!(folder.read("classes/o_brien_marine.runoff"), expected);
    server.step("undo").ok();
    assert!(!folder.path().join("classes/o_brien_marine.runoff").exists());
    server.step("redo").ok();
    assert_eq!(folder.read("classes/o_brien_marine.runoff"), expected);

    // A file that has been emptied takes the next choice.
    server.choose("gross.dev", bring_back("2023 at 12")).ok();
    server.choose("gross.dev", exclude("2023 at 12")).ok();
    assert_eq!(folder.read("classes/o_brien_marine.runoff"), expected);
}

#[test]
fn with_no_class_files_a_choice_goes_into_the_apply() {
    let amended = " {\n  for \"home\" {\n    plan: 900  because \"Why\"\n  }\n}";
    for before in ["", " {}", " {\n}"] {
        let folder = three_classes(before);
        Server::on(&folder)
            .at_class("home")
            .choose("gross.plan", assume("900"))
            .ok();
        assert_eq!(
            folder.read("s.runoff"),
            three_classes(amended).read("s.runoff")
        );
    }
}

#[test]
fn a_file_of_another_class_is_never_replaced() {
    let folder = three_classes(INCLUDE).with("classes/home.runoff", MOTOR);
    Server::on(&folder)
        .at_class("home")
        .choose("gross.plan", assume("900"))
        .ok();
    assert_eq!(folder.read("classes/home.runoff"), MOTOR);
    assert!(
        folder
            .read("s.runoff")
            .contains("for \"home\" {\n    plan: 900")
    );
}

#[test]
fn a_line_that_serves_other_classes_is_left_alone() {
    let shared = "dev { exclude: 2021 at 12 }\n";
    let amendments = " {\n  dev { exclude: 2023 at 12 }\n  for \"home\" { include \"both.runoff\" }\n  \
        for \"motor\" { include \"both.runoff\" }\n}";
    let folder = three_classes(amendments).with("both.runoff", shared);
    let server = Server::on(&folder).at_class("home");
    for ratio in ["2023 at 12", "2021 at 12"] {
        server
            .choose("gross.dev", bring_back(ratio))
            .refused("not this class");
    }
    server.choose("gross.dev", exclude("2022 at 24")).ok();
    assert_eq!(folder.read("both.runoff"), shared);
}

#[test]
fn a_file_that_two_uses_share_is_one_tab_and_one_step_of_the_bridge() {
    let twice = format!("{INCLUDE}\napply house(classes) as rolled{INCLUDE}");
    let folder = committed(three_classes(&twice).with("classes/cars.runoff", MOTOR));
    let server = Server::on(&folder).at_class("motor");
    let view = server.view("");
    let tabs = view["view"]["tabs"].as_array().unwrap().iter();
    let aside: Vec<_> = tabs
        .filter(|tab| tab["is_aside"] == true)
        .map(|tab| &tab["name"])
        .collect();
    assert_eq!(aside, ["rolled.dev", "rolled.booked"]);
    let effect = server.choose("gross.dev", exclude("2023 at 12")).ok();
    assert!(effect["diff"].to_string().contains("more than once"));
    let bridge = folder
        .runoff(&["diff", "s.runoff", "--base", "HEAD"])
        .ok()
        .out;
    assert!(bridge.contains("gross.dev") && !bridge.contains("rolled.dev"));
}

#[test]
fn a_block_of_many_classes_gets_an_entry_for_one() {
    let script = "include \"paid.runoff\"\n\
        let both = portfolio([\"home\", \"motor\"], [paid, paid * 2])\n\
        select factors dev from both {\n  all: volume\n  12: 2\n}\n\
        show reserves(chain_ladder(both, dev), both)\n";
    let folder = Folder::with_script(script).with("paid.runoff", PAID);
    Server::on(&folder)
        .at_class("motor")
        .choose("dev", select("12", "12", "1.9"))
        .ok();
    let expected = script.replace(
        "12: 2\n",
        "12: 2\n  12 for \"motor\": 1.9  because \"Why\"\n",
    );
    assert_eq!(folder.read("s.runoff"), expected);
}
