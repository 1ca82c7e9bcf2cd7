//! The files are the only state, and nothing in them is lost.

use serde_json::json;

use super::{Server, exclude, one_class, select};
use crate::support::{Folder, assert_close, committed};

fn review() -> Folder {
    one_class("{\n  all: volume\n}", "{ all: cl }")
}

#[test]
fn an_edit_in_an_editor_shows_and_a_page_from_before_it_is_refused() {
    let folder = review();
    let server = Server::on(&folder);
    let stale = server.choice("dev", exclude("2023 at 12"), "Why");
    // The length and perhaps the time are as they were.
    folder.edit("s.runoff", "volume", "1.0000");
    let edited = folder.read("s.runoff");
    assert_eq!(server.ask(&stale).status, 409);
    assert_eq!(folder.read("s.runoff"), edited);
    assert_eq!(server.reserve(), 0.0);
}

#[test]
fn a_second_page_cannot_repeat_the_first() {
    let folder = review();
    let server = Server::on(&folder);
    let choice = server.choice("dev", exclude("2023 at 12"), "Why");
    server.ask(&choice).ok();
    assert_eq!(server.ask(&choice).status, 409);
    assert_eq!(folder.read("s.runoff").matches("exclude").count(), 1);
}

#[test]
fn a_choice_that_would_break_the_script_writes_nothing() {
    let folder = review();
    let (server, script) = (Server::on(&folder), folder.read("s.runoff"));
    server
        .choose("dev", exclude("2021 at 36"))
        .refused("no_factor");
    server
        .choose("dev", select("12", "12", "volum"))
        .refused("Did you mean");
    server
        .choose("booked", select("2024", "2024", "50% of cl + 40% of bf"))
        .refused("90%");
    server
        .ask(&server.choice("dev", exclude("2023 at 12"), " \n"))
        .refused("needs a reason");
    assert_eq!(folder.read("s.runoff"), script);
    assert_eq!(server.view("")["can_undo"], false);
}

#[test]
fn a_broken_script_shows_its_error_until_it_is_mended() {
    let folder = review();
    folder.edit("s.runoff", "all: volume", "all volume");
    let server = Server::on(&folder);
    let page = server.view("");
    assert!(page["view"].is_null() && page["problems"].as_str().unwrap().contains("s.runoff:3"));
    assert_eq!(server.choose("dev", exclude("2023 at 12")).status, 409);
    folder.edit("s.runoff", "all volume", "all: 1");
    assert_eq!(server.reserve(), 0.0);
}

#[test]
fn undo_and_redo_restore_every_byte() {
    let folder = review();
    let original = format!("\u{feff}{}", folder.read("s.runoff").replace('\n', "\r\n"));
    folder.write("s.runoff", &original);
    let server = Server::on(&folder);
    let reserve = server.reserve();
    server.choose("dev", exclude("2023 at 12")).ok();
    let first = original.replace(
        "volume\r\n",
        "volume\r\n  exclude: 2023 at 12  because \"Why\"\r\n",
    );
    assert_eq!(folder.read("s.runoff"), first);
    server.choose("dev", select("24", "24", "1.4")).ok();
    server.step("undo").ok();
    server.step("undo").ok();
    assert_eq!(folder.read("s.runoff"), original);
    assert_close(server.reserve(), reserve);
    server.step("redo").ok();
    assert_eq!(folder.read("s.runoff"), first);
}

#[test]
fn undo_never_takes_back_what_an_editor_wrote() {
    let folder = review();
    let server = Server::on(&folder);
    server.choose("dev", exclude("2023 at 12")).ok();
    folder.edit("s.runoff", "show bf", "show bf  # mine");
    assert_eq!(server.step("undo").status, 409);
    assert!(folder.read("s.runoff").contains("# mine"));
}

#[test]
fn a_file_that_cannot_be_written_stays_as_it_was() {
    let folder = review();
    let (path, script) = (folder.path().join("s.runoff"), folder.read("s.runoff"));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    let server = Server::on(&folder);
    let (reserve, files) = (server.reserve(), folder.path().read_dir().unwrap().count());
    server
        .choose("dev", exclude("2023 at 12"))
        .refused("cannot be written");
    assert_eq!(
        (folder.read("s.runoff"), server.reserve()),
        (script, reserve)
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), files);
}

#[test]
fn the_panel_has_the_lines_and_the_bridge_since_the_last_commit() {
    let folder = committed(review());
    let server = Server::on(&folder);
    let panel = |part| {
        server
            .ask(&json!({ "ask": part }))
            .ok()
            .as_str()
            .unwrap()
            .to_string()
    };
    assert_eq!(panel("diff"), "");
    server.choose("dev", exclude("2023 at 12")).ok();
    let diff = panel("diff");
    assert!(diff.contains("<ins>  exclude: 2023 at 12  because &quot;Why&quot;\n</ins>"));
    assert_eq!(
        (diff.matches("<ins>").count(), diff.matches("<del>").count()),
        (1, 0)
    );
    // 100 × (2 − 500 ÷ 300) × 1.32 × 1.1
    assert!(panel("bridge").contains("<dd>-48.4</dd>"));
}

#[test]
fn a_choice_that_was_previewed_without_its_reason_is_written_with_it_and_can_be_undone() {
    let folder = review();
    let (server, script) = (Server::on(&folder), folder.read("s.runoff"));
    for ratio in ["2023 at 12", "2022 at 24"] {
        let mut tried = server.choice("dev", exclude(ratio), "");
        tried["ask"] = "preview".into();
        server.ask(&tried).ok();
        let choice = server.choice("dev", exclude(ratio), "Fire");
        let effect = server.ask(&choice).ok();
        assert_eq!(server.ask(&choice).status, 409);
        assert_eq!(effect["reserves"][0]["all"]["value"], server.reserve());
    }
    let html = server.view("dev")["view"]["html"].to_string();
    assert!(html.matches("Fire").count() == 2 && !html.contains('…'));
    server.step("undo").ok();
    server.step("undo").ok();
    assert_eq!(folder.read("s.runoff"), script);
}
