//! Only the owner's page is served, and its texts stay text.

use serde_json::json;

use super::{Server, exclude, one_class, select, set};
use crate::support::Folder;

fn review() -> Folder {
    one_class("{\n  all: volume\n}", "{ all: cl }")
}

#[test]
fn the_address_is_on_the_loopback_and_has_a_new_token_each_time() {
    let folder = review();
    let (one, other) = (Server::on(&folder), Server::on(&folder));
    assert!(one.host.starts_with("127.0.0.1:") && one.path.len() >= 34);
    assert_ne!(one.path, other.path);
}

#[test]
fn nothing_is_served_without_the_token_the_host_and_the_origin() {
    let folder = review();
    let (server, script) = (Server::on(&folder), folder.read("s.runoff"));
    let Server { host, path, .. } = &server;
    let port = host.rsplit(':').next().unwrap();
    let choice = server
        .choice("dev", exclude("2023 at 12"), "Why")
        .to_string();
    let own = format!("Host: {host}\r\nOrigin: http://{host}\r\n");
    for (request, headers) in [
        ("GET /".into(), own.clone()),
        ("GET /main.js".into(), own.clone()),
        (format!("GET {}/", &path[..20]), own.clone()),
        (format!("POST /0{}", &path[1..]), own.clone()),
        (
            format!("GET {path}"),
            format!("Host: other.example:{port}\r\n"),
        ),
        (format!("GET {path}"), String::new()),
        (
            format!("POST {path}"),
            own.replace("127.0.0.1", "other.example"),
        ),
        (format!("POST {path}"), format!("Host: {host}\r\n")),
        (
            format!("POST {path}"),
            format!("Host: {host}\r\nOrigin: null\r\n"),
        ),
        (
            format!("POST {path}"),
            format!("Host: {host}\r\nOrigin: http://127.0.0.1:1\r\n"),
        ),
    ] {
        assert_eq!(
            server.send(&request, &headers, &choice).status,
            403,
            "{request} {headers}"
        );
    }
    assert_eq!(folder.read("s.runoff"), script);

    let page = server.send(&format!("GET {path}"), &format!("Host: {host}\r\n"), "");
    assert!(page.status == 200 && page.headers.contains("default-src 'none'"));
    for file in ["s.runoff", "../s.runoff", "..%2Fs.runoff"] {
        assert_eq!(
            server.send(&format!("GET {path}{file}"), &own, "").status,
            404
        );
    }
}

#[test]
fn a_request_has_a_size_limit_and_a_shape() {
    let folder = review();
    let server = Server::on(&folder);
    let with_reason =
        |length| server.ask(&server.choice("dev", exclude("2023 at 12"), &"x".repeat(length)));
    assert_eq!(with_reason(66_000).status, 413);
    with_reason(2_001).refused("longer than 2,000");
    assert_eq!(
        server
            .ask(&json!({ "ask": "write", "path": "other.runoff" }))
            .status,
        400
    );
    assert_eq!(
        server
            .choose("../other.runoff", exclude("2023 at 12"))
            .status,
        409
    );
    with_reason(2_000).ok();
}

#[test]
fn a_value_or_a_key_cannot_bring_other_lines_with_it() {
    let folder = review();
    let (server, script) = (Server::on(&folder), folder.read("s.runoff"));
    for value in [
        "2, tail: 9",
        "2\n  tail: 9",
        "2 # no reason",
        "2 }\ninclude \"x\"\n#",
        "2 because \"Mine\"",
        "",
    ] {
        assert_eq!(
            server.choose("dev", select("12", "12", value)).status,
            422,
            "{value}"
        );
        assert_eq!(server.choose("dev", exclude(value)).status, 422, "{value}");
    }
    assert_eq!(server.choose("dev", set("12: 9, tail", "1")).status, 422);
    assert_eq!(
        server.choose("dev", select("12: 9, 24", "24", "1")).status,
        422
    );
    assert_eq!(folder.read("s.runoff"), script);
}

#[test]
fn a_reason_stays_text_in_the_script_and_in_the_page() {
    let folder = review();
    let server = Server::on(&folder);
    let reason = "He said \"no\" }\r\n  tail: 9 # <script>alert(1)</script>\u{2028}C:\\";
    let effect = server
        .ask(&server.choice("dev", exclude("2023 at 12"), reason))
        .ok();
    assert_eq!(folder.number("dev.tail"), 1.0);
    let run = folder
        .runoff(&["run", "s.runoff", "--format", "json"])
        .ok()
        .json();
    let judgments = run["judgments"].as_array().unwrap();
    let on_one_line = "He said \"no\" } tail: 9 # <script>alert(1)</script> C:\\";
    assert!(
        judgments
            .iter()
            .any(|judgment| judgment["reason"] == on_one_line)
    );
    for html in [&effect["diff"], &server.view("dev")["view"]["html"]] {
        let html = html.as_str().unwrap();
        assert!(html.contains("&lt;script&gt;") && !html.contains("<script"));
    }
}
