//! `runoff open`, asked what its page asks. The page itself is tested in `tests/browser`.

mod class_files;
mod edits;
mod files;
mod guards;
mod reuse;
mod views;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::Folder;

/// Its link ratios are 2, 1.5 and 3 from 12 months, 1.5 and 1.2 from 24, and 1.1 from 36.
const PAID: &str = "declare triangle paid cumulative paid {
         12   24   36   48
  2021  100  200  300  330
  2022  200  300  360
  2023  100  300
  2024  100
}
";

const HOUSE: &str = r#"include "paid.runoff"
method house(paid) {
  assume plan = 500  because "The plan"
  select factors dev from paid { all: volume, tail: 1 }
  let cl = chain_ladder(paid, dev)
  blend bf bf from paid { factors: dev, prior: plan }
  select ultimates booked { all: cl }
  let result = reserves(booked, paid)
}
let classes = portfolio(["home", "O'Brien \"Marine\"", "motor"], [paid, paid * 3, paid * 2])
"#;

/// One class, with these entries for its factors and its ultimates.
fn one_class(factors: &str, ultimates: &str) -> Folder {
    let script = format!(
        "include \"paid.runoff\"\nselect factors dev from paid {factors}\n\
         let cl = chain_ladder(paid, dev)\nblend bf bf from paid {{ factors: dev, prior: 500 }}\n\
         select ultimates booked {ultimates}\nshow reserves(booked, paid)\nshow bf\n"
    );
    Folder::with_script(&script).with("paid.runoff", PAID)
}

/// Three classes under one method, with this after `as gross`.
fn three_classes(amendments: &str) -> Folder {
    let script = format!("{HOUSE}apply house(classes) as gross{amendments}\nshow gross.result\n");
    Folder::with_script(&script).with("paid.runoff", PAID)
}

fn exclude(ratios: &str) -> Value {
    json!({ "kind": "exclude", "ratios": ratios })
}

fn bring_back(ratios: &str) -> Value {
    json!({ "kind": "bring_back", "ratios": ratios })
}

fn select(first: &str, last: &str, value: &str) -> Value {
    json!({ "kind": "select", "first": first, "last": last, "value": value })
}

fn set(key: &str, value: &str) -> Value {
    json!({ "kind": "set", "key": key, "value": value })
}

fn assume(value: &str) -> Value {
    json!({ "kind": "assume", "value": value })
}

struct Server {
    process: Child,
    host: String,
    /// `/TOKEN/`
    path: String,
    /// The class that the page has open.
    class: Option<&'static str>,
}

#[derive(Debug)]
struct Answer {
    status: u16,
    headers: String,
    body: String,
}

impl Answer {
    #[track_caller]
    fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    fn refused(self, words: &str) {
        assert!(self.status == 422 && self.body.contains(words), "{self:?}");
    }
}

impl Server {
    fn on(folder: &Folder) -> Server {
        let mut command = folder.command(&["open", "s.runoff", "--no-browser"]);
        let mut process = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut address)
            .unwrap();
        let (host, path) = address
            .trim()
            .strip_prefix("http://")
            .unwrap()
            .split_once('/')
            .unwrap();
        Server {
            process,
            host: host.into(),
            path: format!("/{path}"),
            class: None,
        }
    }

    fn at_class(mut self, class: &'static str) -> Server {
        self.class = Some(class);
        self
    }

    fn send(&self, request_line: &str, headers: &str, body: &str) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        let request = format!(
            "{request_line} HTTP/1.1\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n{body}"
        );
        // A refusal may close the connection before all is sent.
        let _ = stream.write_all(request.as_bytes());
        let mut response = String::new();
        let _ = stream.read_to_string(&mut response);
        let (headers, body) = response.split_once("\r\n\r\n").unwrap();
        Answer {
            status: headers[9..12].parse().unwrap(),
            headers: headers.into(),
            body: body.into(),
        }
    }

    fn ask(&self, question: &Value) -> Answer {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host);
        self.send(
            &format!("POST {}", self.path),
            &headers,
            &question.to_string(),
        )
    }

    fn version(&self) -> Value {
        self.ask(&json!({ "ask": "version" })).ok()
    }

    fn view(&self, tab: &str) -> Value {
        self.ask(&json!({ "ask": "view", "class": self.class, "tab": tab }))
            .ok()
    }

    fn reserve(&self) -> f64 {
        self.view("")["reserves"][0]["all"]["value"]
            .as_f64()
            .unwrap()
    }

    /// From a page that is up to date.
    fn choice(&self, block: &str, action: Value, reason: &str) -> Value {
        json!({
            "ask": "choose", "version": self.version(), "class": self.class,
            "block": block, "action": action, "reason": reason,
        })
    }

    fn choose(&self, block: &str, action: Value) -> Answer {
        self.ask(&self.choice(block, action, "Why"))
    }

    fn step(&self, direction: &str) -> Answer {
        self.ask(&json!({ "ask": direction, "version": self.version() }))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
