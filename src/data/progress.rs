//! A progress bar for reads that take a while.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);
const STEPS_A_FILE: u64 = 1000;

/// Appears on standard error, if that is a terminal, and clears itself when dropped.
pub struct Progress<'a> {
    name: &'a str,
    files: u64,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl<'a> Progress<'a> {
    pub fn new(name: &'a str, files: usize) -> Progress<'a> {
        Progress { name, files: files as u64, started: Instant::now(), bar: None }
    }

    pub fn show(&mut self, files_done: usize, position: u64, size: u64) {
        if self.bar.is_none() && self.started.elapsed() > PATIENCE && std::io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("Reading {msg} {wide_bar} {percent:>3}%");
            let bar = ProgressBar::new(self.files * STEPS_A_FILE).with_finish(ProgressFinish::AndClear);
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            self.bar = Some(bar.with_style(style).with_message(super::fault::clipped(self.name)));
        }
        if let Some(bar) = &self.bar {
            bar.set_position(
                files_done as u64 * STEPS_A_FILE + position.min(size).saturating_mul(STEPS_A_FILE) / size.max(1),
            );
        }
    }
}
