//! What the REPL holds between entries, and how it prints.

use crate::cli::console::{self, FAINT};
use crate::cli::save::Saved;
use crate::embed::prompt::{Prompt, Response};
use crate::embed::{Diagnostic, Session, Status};

pub struct Repl {
    pub session: Session,
    pub prompt: Prompt,
    pub saved: Saved,
    pub finished: bool,
    /// The worst so far.
    pub status: Status,
    at_terminal: bool,
}

impl Repl {
    pub fn new(session: &Session, at_terminal: bool) -> Repl {
        Repl {
            session: session.clone(),
            prompt: Prompt::new(session),
            saved: Saved::default(),
            finished: false,
            status: Status::Success,
            at_terminal,
        }
    }

    pub fn show(&mut self, response: &Response) {
        for exhibit in &response.exhibits {
            let text = exhibit.render(console::text_format());
            let gap = if text.lines().count() > 1 { "\n" } else { "" };
            self.print(&(text + gap));
        }
        self.report(&response.problems);
        if let Some(confirmation) = &response.confirmation {
            self.confirm(confirmation);
        }
        self.report(&response.notes);
    }

    /// Reassures someone at a terminal. A pipe gets only results.
    pub fn confirm(&self, text: &str) {
        if self.at_terminal {
            console::tell(&console::paint(FAINT, text));
        }
    }

    pub fn print(&mut self, text: &str) {
        self.status = self.status.max(console::print(text));
    }

    pub fn report(&mut self, problems: &[Diagnostic]) {
        self.status = self.status.max(console::report(problems));
    }
}
