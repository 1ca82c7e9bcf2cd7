//! `runoff run --watch`

use std::io::{self, IsTerminal};
use std::time::{Duration, SystemTime};

use super::arguments::{OutputFormat, ScriptArguments};
use super::console;
use super::run::print_review;
use crate::embed::stamp::stamps;
use crate::embed::{Session, Status, count};

/// Polling is the one way that also works on a network drive.
const PAUSE: Duration = Duration::from_millis(150);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub fn watch(session: &Session, script: &ScriptArguments, format: OutputFormat) -> Status {
    let options = script.options().report_unused();
    loop {
        if io::stdout().is_terminal() {
            console::print(CLEAR_SCREEN);
        }
        let started = SystemTime::now();
        let review = session.run(&script.file, &options);
        let mut seen = stamps(review.files_sought());
        let during_run = started..=SystemTime::now();
        print_review(&review, format);
        let files = count(seen.len(), "file");
        console::tell(&format!("Watching {files}. Ctrl-C stops."));
        let mut changed = seen
            .values()
            .flatten()
            .any(|stamp| during_run.contains(&stamp.modified));
        // A file is run only once it has stopped changing.
        loop {
            std::thread::sleep(PAUSE);
            let now = stamps(review.files_sought());
            if now == seen && changed {
                break;
            }
            changed |= now != seen;
            seen = now;
        }
    }
}
