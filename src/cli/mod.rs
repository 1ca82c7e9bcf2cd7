//! The command line: arguments, the terminal, the line editor, the language server's protocol and
//! the writing of files. All else is asked of `embed`.

mod arguments;
pub(crate) mod book;
mod console;
mod diff;
mod export;
mod fmt;
mod init;
mod lsp;
mod open;
mod progress;
mod record;
mod repl;
pub(crate) mod report;
mod review;
mod run;
pub(crate) mod save;
mod sql;
mod watch;
mod workflow;
pub(crate) mod write;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::embed::{Disk, Error, Session, Status, with_large_stack};

/// Runs the `runoff` command with the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os().collect()))
}

/// Gives the exit status. The first argument is the program's name.
pub(crate) fn run_command(arguments: Vec<OsString>) -> u8 {
    match std::panic::catch_unwind(|| with_large_stack(|| parse_and_run(arguments))) {
        Ok(Status::Success) => 0,
        Ok(Status::Failure) => 1,
        Ok(Status::Error) | Err(_) => 2,
    }
}

fn parse_and_run(arguments: Vec<OsString>) -> Status {
    let Arguments { command, root } = Arguments::parse_from(arguments);
    if !matches!(command, Some(Command::Check { .. } | Command::Fmt { .. })) {
        // This thread joins the pool and takes its share of the work. Unlike the global pool, it is
        // not waited for.
        std::mem::forget(rayon::ThreadPoolBuilder::new().use_current_thread().build());
    }
    progress::show_on_a_terminal();
    let outcome = session_within(root.as_deref()).and_then(|session| match command {
        Some(command) => dispatch(&session, command),
        None => Ok(repl::run(&session)),
    });
    console::status_of(outcome)
}

fn session_within(root: Option<&Path>) -> Result<Session, Error> {
    let Some(root) = root else {
        return Ok(Session::new(Disk));
    };
    Session::confined_to(root).map_err(|error| {
        let message = format!("`--root` cannot use {}: {error}", root.display());
        Error::bad_command(message).help("Give a folder, such as `--root .`")
    })
}

fn dispatch(session: &Session, command: Command) -> Result<Status, Error> {
    Ok(match command {
        Command::Run {
            script,
            format,
            watch,
        } if watch => watch::watch(session, &script, format),
        Command::Run { script, format, .. } => run::run(session, &script, format),
        Command::Eval {
            script,
            expression,
            format,
        } => run::eval(session, &script, &expression, format),
        Command::Check { files, standards } => run::check(session, &files, standards),
        Command::Explain {
            script,
            expression,
            depth,
            format,
        } => review::explain(session, &script, &expression, depth, format),
        Command::Judgments { script, of, format } => {
            review::judgments(session, &script, of.as_deref(), format)
        }
        Command::Diff(arguments) => diff::diff(session, &arguments)?,
        Command::Record { script } => record::record(session, &script),
        Command::Book { script, output } => book::book(session, &script, &output)?,
        Command::Verify { file } => record::verify(session, &file)?,
        Command::Fmt { files, check } => fmt::fmt(session, &files, check),
        Command::Report { script, output } => report::report(session, &script, &output)?,
        Command::Export(arguments) => export::export(session, &arguments)?,
        Command::Open(arguments) => open::open(session, arguments)?,
        Command::Sql { script, dialect } => sql::sql(session, &script, &dialect)?,
        Command::Lsp { .. } => lsp::serve(session),
        Command::Completions { shell } => print_completions(shell),
        Command::Init { folder, insurer } => init::init(session, &folder, insurer)?,
    })
}

fn print_completions(shell: Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "runoff", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}
