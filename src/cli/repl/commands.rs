//! The commands that start with a colon. Running, help and completion all read one table.

use std::path::{Path, PathBuf};

use super::context::Repl;
use crate::cli::write::Existing;
use crate::cli::{arguments, console};
use crate::embed::complete::{Choice, Completer, Completions};
use crate::embed::help::{self, List, Topic};
use crate::embed::prompt::{Prompt, input};
use crate::embed::{Error, hooks};

type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Nothing,
    /// May be left out.
    Name,
    File,
    Expression,
}

struct Command {
    name: &'static str,
    takes: Takes,
    summary: &'static str,
    run: fn(&mut Repl, &str) -> Result<()>,
}

const COMMANDS: &[Command] = &[
    Command {
        name: ":help",
        takes: Takes::Name,
        summary: "explains a function, a statement, an option or a name of yours",
        run: show_help,
    },
    Command {
        name: ":vars",
        takes: Takes::Nothing,
        summary: "lists your names, and marks those that are stale",
        run: vars,
    },
    Command {
        name: ":explain",
        takes: Takes::Expression,
        summary: "traces a figure to its sources; `--depth N` or `--depth all` after it shows more",
        run: explain,
    },
    Command {
        name: ":plot",
        takes: Takes::Expression,
        summary: "draws a quick chart of a value",
        run: plot,
    },
    Command {
        name: ":load",
        takes: Takes::File,
        summary: "runs a script and keeps its names",
        run: load,
    },
    Command {
        name: ":undo",
        takes: Takes::Nothing,
        summary: "takes back the last statement or :load",
        run: undo,
    },
    Command {
        name: ":save",
        takes: Takes::File,
        summary: "writes your work as a script that gives the same figures",
        run: |repl, file| save(repl, &path(file), Existing::Keep),
    },
    Command {
        name: ":save!",
        takes: Takes::File,
        summary: "does the same, replacing a file that is already there",
        run: |repl, file| save(repl, &path(file), Existing::Replace),
    },
    Command {
        name: ":quit",
        takes: Takes::Nothing,
        summary: "leaves, as does Ctrl-D",
        run: quit,
    },
];

impl Command {
    /// A command may be cut short, as in `:q`.
    fn find(word: &str) -> Option<&'static Command> {
        COMMANDS
            .iter()
            .find(|command| word.len() > 1 && command.name.starts_with(word))
    }

    fn usage(&self) -> String {
        let argument = match self.takes {
            Takes::Nothing => "",
            Takes::Name => " NAME",
            Takes::File => " FILE",
            Takes::Expression => " EXPR",
        };
        format!("{}{argument}", self.name)
    }

    fn check(&self, argument: &str) -> Result<()> {
        let name = self.name;
        let (message, help) = match self.takes {
            Takes::File if argument.is_empty() => (
                format!("`{name}` needs the name of a file"),
                format!("Write it as in `{name} review.runoff`."),
            ),
            Takes::Expression if argument.is_empty() => (
                format!("`{name}` needs a value"),
                format!("Write it as in `{name} booked.ultimate[2006]`."),
            ),
            Takes::Nothing if !argument.is_empty() => (
                format!("`{name}` takes nothing after it"),
                format!("Take out `{argument}`."),
            ),
            _ => return Ok(()),
        };
        Err(Error::bad_command(message).help(help))
    }
}

/// Runs each entry that is a command, and hands the others to the prompt.
pub fn enter_all(repl: &mut Repl, entries: &[&str]) {
    for entry in entries {
        if repl.finished || hooks::is_interrupted() {
            break;
        }
        if let Some(line) = as_command(entry, &repl.prompt) {
            if let Err(error) = run(repl, &line) {
                repl.report(error.problems());
            }
        } else {
            let response = repl.prompt.enter(entry.trim_end());
            repl.show(&response);
        }
    }
}

/// The command that an entry is. Some need no colon, unless the word is one of the user's names.
fn as_command(entry: &str, prompt: &Prompt) -> Option<String> {
    let entry = entry.trim();
    let (word, rest) = entry.split_at(entry.find([' ', '(']).unwrap_or(entry.len()));
    match (word, rest) {
        _ if prompt.defines(word) => None,
        ("help" | "?", "") => Some(":help".into()),
        ("quit" | "exit" | ":exit", "") => Some(":quit".into()),
        ("plot", _) => Some(format!(":plot {rest}")),
        _ => input::is_command(entry).then(|| entry.into()),
    }
}

fn run(repl: &mut Repl, line: &str) -> Result<()> {
    let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let Some(command) = Command::find(word) else {
        let known = COMMANDS.iter().map(|command| command.name);
        return Err(Error::unknown_command(word, known));
    };
    let argument = argument.trim();
    command.check(argument)?;
    (command.run)(repl, argument)
}

pub fn complete(before: &str, completer: &Completer) -> Completions {
    let line = before.trim_start();
    let Some((word, argument)) = line.split_once(' ') else {
        let choice = |command: &Command| match command.takes {
            Takes::Nothing => Choice::new(command.name),
            _ => Choice::new(command.name).followed_by(" "),
        };
        let offered = COMMANDS
            .iter()
            .filter(|command| !command.name.ends_with('!'));
        return Completions::of(before, line, offered.map(choice));
    };
    let argument = argument.trim_start().trim_start_matches('"');
    match Command::find(word).map(|command| command.takes) {
        Some(Takes::File) => Completions::of_paths(before, argument, Path::new(""), ""),
        Some(Takes::Name) => completer.complete_topic(before, argument),
        Some(Takes::Expression) => {
            let mut found = completer.complete(argument, Path::new(""));
            found.start += before.len() - argument.len();
            found
        }
        Some(Takes::Nothing) | None => Completions::of(before, "", []),
    }
}

/// A file's name may have spaces in it, with or without quotes.
fn path(argument: &str) -> PathBuf {
    let name = argument.trim_matches(['"', '\'']);
    if let Some(within_home) = name.strip_prefix("~/")
        && let Some(home) = dirs::home_dir()
    {
        return home.join(within_home);
    }
    name.into()
}

fn show_help(repl: &mut Repl, name: &str) -> Result<()> {
    let topics = if name.is_empty() {
        vec![overview()]
    } else if let Some(command) = Command::find(name) {
        vec![Topic::new(
            command.usage(),
            format!("It {}.", command.summary),
        )]
    } else {
        repl.prompt.help(name)?
    };
    for topic in topics {
        repl.print(&(topic.text(console::text_format()) + "\n"));
    }
    Ok(())
}

fn overview() -> Topic {
    let term = |command: &Command| (command.usage(), command.summary.into());
    let summary =
        "Type a statement, or an expression to see its value. Tab completes, and Ctrl-C stops.";
    let mut overview = help::overview();
    overview.summary = summary.into();
    overview
        .lists
        .push(List::new("Commands", COMMANDS.iter().map(term)));
    overview
}

fn vars(repl: &mut Repl, _: &str) -> Result<()> {
    let names = repl.prompt.names();
    if names.is_empty() {
        console::tell(
            "You have no names yet. Make one with `let` or `declare`, or use `:load FILE`.",
        );
    }
    repl.print(&List::new("", names).text(console::text_format()));
    Ok(())
}

fn load(repl: &mut Repl, file: &str) -> Result<()> {
    let file = path(file);
    let response = repl.prompt.load(&file);
    repl.show(&response);
    if response.discarded {
        console::tell(&format!("Nothing from {} was kept.", file.display()));
    }
    Ok(())
}

fn save(repl: &mut Repl, path: &Path, existing: Existing) -> Result<()> {
    const INDENT: &str = "  ";
    let (session, prompt) = (&repl.session, &mut repl.prompt);
    let notes = repl.saved.save(session, prompt, path, existing)?;
    console::tell(&format!(
        "Saved {}. It has been run afresh, and gives the same figures.",
        path.display()
    ));
    let width = console::text_format().width() - INDENT.len();
    for note in &notes {
        console::tell(&textwrap::indent(&textwrap::fill(note, width), INDENT));
    }
    Ok(())
}

fn explain(repl: &mut Repl, text: &str) -> Result<()> {
    let (expression, depth) = match text.rsplit_once("--depth") {
        Some((expression, depth)) => {
            let depth = arguments::depth(depth.trim_matches([' ', '=']))
                .map_err(|fix| Error::bad_command(format!("for `--depth`, {fix}")))?;
            (expression, Some(depth))
        }
        None => (text, None),
    };
    let value = repl.prompt.evaluate(expression)?;
    repl.report(&value.problems());
    repl.print(&value.explain(depth, console::text_format())?);
    Ok(())
}

fn plot(repl: &mut Repl, expression: &str) -> Result<()> {
    let value = repl.prompt.evaluate(expression)?;
    repl.report(&value.problems());
    repl.print(&value.plot(console::text_format())?);
    Ok(())
}

fn undo(repl: &mut Repl, _: &str) -> Result<()> {
    let undone = repl.prompt.undo()?;
    console::tell(&format!("Undone: {undone}"));
    Ok(())
}

fn quit(repl: &mut Repl, _: &str) -> Result<()> {
    repl.finished = true;
    Ok(())
}
