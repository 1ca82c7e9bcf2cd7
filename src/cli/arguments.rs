use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// A small language for insurance claims reserving. With no command, starts the REPL.
#[derive(Parser)]
#[command(
    name = "runoff",
    version,
    after_help = "Exit status: 0; 1 when an assertion fails; 2 for an error in the script, the data or the call."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a script and print its exhibits
    Run {
        #[command(flatten)]
        script: ScriptArguments,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Run a script, then print one value
    Eval {
        #[command(flatten)]
        script: ScriptArguments,
        /// The value to print, such as "total(booked.ultimate)"
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Check syntax, names and kinds, without reading data
    Check {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
}

#[derive(Args)]
pub struct ScriptArguments {
    /// The script
    pub file: PathBuf,
    /// Give an assumption another value, as in --set tail=1.05
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) =
        text.split_once('=').ok_or("write the assumption's name, `=` and its value, as in tail=1.05")?;
    Ok((name.trim().into(), value.trim().into()))
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
    Markdown,
}
