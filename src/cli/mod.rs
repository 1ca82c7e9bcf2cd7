//! The command line.

mod arguments;
mod complete;
mod console;
mod help;
mod repl;
mod run;
mod write;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use console::Status;

/// Room for the deepest expression that the checker lets through. Only what is used is ever touched.
const STACK: usize = 256 << 20;

/// Runs the `runoff` command with the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(move || dispatch(arguments));
    ExitCode::from(worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(Status::Error) as u8)
}

fn dispatch(arguments: Arguments) -> Status {
    match arguments.command {
        None => repl::run(),
        Some(Command::Run { script, format }) => run::run(&script, format),
        Some(Command::Eval { script, expression, format }) => run::eval(&script, &expression, format),
        Some(Command::Check { files }) => run::check(&files),
    }
}
