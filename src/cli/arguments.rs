//! The commands and their flags. clap prints the doc comments here as `--help`.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::console;
use crate::embed::{Format, Options, parse_date};

/// A small language for insurance claims reserving. With no command, starts the REPL.
#[derive(Parser)]
#[command(
    name = "runoff",
    version,
    after_help = "Exit status: 0; 1 when an assertion, `verify`, `fmt --check` or \
        `--fail-on-warning` fails; 2 for an error in the script, the data or the call."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Read nothing outside this folder, even through a link
    #[arg(long, global = true, value_name = "DIR")]
    pub root: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a script and print its exhibits
    Run {
        #[command(flatten)]
        script: ScriptArguments,
        #[arg(long, value_enum, default_value_t)]
        format: OutputFormat,
        /// Run again whenever the script or its data changes
        #[arg(long)]
        watch: bool,
    },
    /// Run a script, then print one value
    Eval {
        #[command(flatten)]
        script: ScriptArguments,
        /// The value to print, such as "total(booked.ultimate)"
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
        #[arg(long, value_enum, default_value_t)]
        format: OutputFormat,
    },
    /// Check syntax, names and kinds, without reading data
    Check {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        standards: Standards,
    },
    /// Trace a figure to its formulas, script lines and data cells
    Explain {
        #[command(flatten)]
        script: ScriptArguments,
        /// The figure, such as "booked.ultimate[2006]"
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
        /// How many levels to show, or "all"
        #[arg(long, value_parser = depth)]
        depth: Option<usize>,
        #[arg(long, value_enum, default_value_t)]
        format: TreeFormat,
    },
    /// List a script's judgments, with their reasons and effects
    Judgments {
        #[command(flatten)]
        script: ScriptArguments,
        /// The result to measure effects on; if absent, each `reserves` exhibit
        #[arg(long, value_name = "EXPR")]
        of: Option<String>,
        #[arg(long, value_enum, default_value_t)]
        format: OutputFormat,
    },
    /// Bridge a result from one version of a script to another
    Diff(DiffArguments),
    /// Write down a run's files, judgments and figures, beside the script
    Record {
        #[command(flatten)]
        script: ScriptArguments,
    },
    /// Run a script again, and name whatever differs from its record
    Verify { file: PathBuf },
    /// Freeze a review's figures, for `declare review` to read at a later close
    Book {
        #[command(flatten)]
        script: ScriptArguments,
        /// The file to write, ending in .json. It must not exist
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Lay scripts, and the files that they include, out in the standard way
    Fmt {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Change nothing, and exit 1 if a script is not so laid out
        #[arg(long)]
        check: bool,
    },
    /// Write a report with charts, or a workbook with live formulas
    Report {
        #[command(flatten)]
        script: ScriptArguments,
        /// The file to write, ending in .html or .xlsx
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Write one value as a flat file, with a row for each label and no totals
    Export(ExportArguments),
    /// Select factors and ultimates in the browser, where each choice edits the script
    Open(OpenArguments),
    /// Print the queries that add up a script's warehouse tables
    Sql {
        #[command(flatten)]
        script: ScriptArguments,
        /// The database: postgresql, duckdb or spark
        #[arg(long, value_name = "NAME")]
        dialect: String,
    },
    /// Serve an editor, over standard input and output
    Lsp {
        // Some editors add this by themselves.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completions for runoff
    Completions { shell: clap_complete::Shell },
    /// Lay out a starter review
    Init {
        #[arg(default_value = ".")]
        folder: PathBuf,
        /// Lay out a whole insurer: a house method, and a file for each of eight classes
        #[arg(long)]
        insurer: bool,
    },
}

#[derive(Args)]
pub struct ScriptArguments {
    /// The script
    pub file: PathBuf,
    /// Give an assumption another value, as in tail=1.05. A list, as in tail=1.02,1.05, gives a
    /// sensitivity table
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// Use only the data known at this date, such as 2024-12-31. It replaces any `valuation` line
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    pub as_at: Option<NaiveDate>,
    #[command(flatten)]
    pub standards: Standards,
}

#[derive(Args, Clone, Copy)]
pub struct Standards {
    /// Require a reason for every judgment, and a stated tail
    #[arg(long)]
    pub strict: bool,
    /// Exit 1 if there is a warning that the script does not accept
    #[arg(long)]
    pub fail_on_warning: bool,
}

impl ScriptArguments {
    pub fn options(&self) -> Options {
        let mut options = self.standards.options();
        for (name, value) in &self.set {
            options = options.set(name, value);
        }
        if let Some(date) = self.as_at {
            options = options.as_at(&date.to_string());
        }
        options
    }
}

impl Standards {
    pub fn options(self) -> Options {
        Options::new()
            .strict(self.strict)
            .fail_on_warning(self.fail_on_warning)
    }
}

#[derive(Args)]
pub struct DiffArguments {
    /// The old script or, with --base, the script
    pub file: PathBuf,
    /// The new script
    #[arg(required_unless_present = "base", conflicts_with = "base")]
    pub new: Option<PathBuf>,
    /// The git branch, tag or commit that holds the old scripts and data
    #[arg(long, value_name = "REV")]
    pub base: Option<String>,
    /// The result to bridge; if absent, each `reserves` exhibit
    #[arg(long, value_name = "EXPR")]
    pub of: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    pub format: OutputFormat,
    /// Write a page with a waterfall chart to this .html file
    #[arg(short, long, value_name = "OUT", conflicts_with = "format")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct ExportArguments {
    #[command(flatten)]
    pub script: ScriptArguments,
    /// The value to write, such as "board" or "booked.ultimate"
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: String,
    /// The file to write, ending in .csv, .parquet or .xlsx
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Write the file even if `where_possible` left segments out
    #[arg(long)]
    pub partial: bool,
}

#[derive(Args)]
pub struct OpenArguments {
    /// The script
    pub file: PathBuf,
    /// The result to measure choices on; if absent, each `reserves` exhibit
    #[arg(long, value_name = "EXPR")]
    pub of: Option<String>,
    /// The port to serve on; if absent, any that is free
    #[arg(long)]
    pub port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    pub no_browser: bool,
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write the assumption's name, `=` and its value, as in tail=1.05")?;
    Ok((name.trim().into(), value.trim().into()))
}

pub fn depth(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => text.parse().map_err(|_| "give a whole number, or \"all\""),
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum OutputFormat {
    #[default]
    Text,
    Json,
    Csv,
    Markdown,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TreeFormat {
    #[default]
    Text,
    Json,
}

impl From<OutputFormat> for Format {
    fn from(format: OutputFormat) -> Format {
        match format {
            OutputFormat::Text => console::text_format(),
            OutputFormat::Json => Format::JSON,
            OutputFormat::Csv => Format::CSV,
            OutputFormat::Markdown => Format::MARKDOWN,
        }
    }
}

impl From<TreeFormat> for Format {
    fn from(format: TreeFormat) -> Format {
        match format {
            TreeFormat::Text => console::text_format(),
            TreeFormat::Json => Format::JSON,
        }
    }
}
