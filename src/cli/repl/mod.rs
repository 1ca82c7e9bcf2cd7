//! The REPL. `terminal` and `pipe` read text, and `commands` acts on each entry or hands it to the
//! prompt in `embed`.

mod commands;
mod context;
mod editing;
mod pipe;
mod terminal;

use std::io::{self, IsTerminal};

use context::Repl;

use super::console;
use crate::embed::{Session, Status};

pub fn run(session: &Session) -> Status {
    let at_terminal = io::stdin().is_terminal();
    let mut repl = Repl::new(session, at_terminal);
    let status = if at_terminal {
        terminal::run(&mut repl)
    } else {
        pipe::run(&mut repl)
    };
    console::leave_for_exit(repl);
    status
}
