//! Runoff is a small language for insurance claims reserving.
//!
//! The `runoff` command runs scripts and a REPL. A Rust program can do either of two things:
//!
//! - run scripts with a [`Session`], from the [`Disk`], from [`Memory`] or from its own [`Files`];
//! - call the actuarial core, [`reserving`], on plain numbers.
//!
//! # A review run from memory
//!
//! ```
//! use runoff::{Format, Memory, Options, Session, Status};
//!
//! let script = r#"
//! declare triangle paid cumulative from "paid.csv"
//! assume tail = 1  because "Claims settle within two years"
//! select factors dev from paid { all: volume, tail: tail }
//! let booked = chain_ladder(paid, dev)
//! show reserves(booked, paid) as "Motor"
//! "#;
//! let mut files = Memory::new();
//! files.insert("motor.runoff", script);
//! files.insert("paid.csv", "Year,12,24\n2023,100,150\n2024,200,\n");
//!
//! let review = Session::new(files).run("motor.runoff", &Options::new().set("tail", "1.25"));
//! assert_eq!(review.status(), Status::Success);
//! assert!(review.render(Format::TEXT).starts_with("Motor\n"));
//!
//! // 200 × 1.5 × 1.25
//! let ultimate = review.evaluate("booked.ultimate[2024]")?;
//! assert_eq!(ultimate.render(Format::JSON), "375.0\n");
//!
//! let error = review.evaluate("boked").unwrap_err();
//! assert_eq!(error.problems()[0].code(), "unknown_name");
//! # Ok::<(), runoff::Error>(())
//! ```
//!
//! # Features
//!
//! `cli` is on by default, and gives the `runoff` command and `runoff::main`. A program that only
//! embeds Runoff can turn it off, and so leave out the crates for terminals and editors.
//!
//! `python` makes the library the extension module of the Python package, and is only for that.

mod audit;
mod book;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod code;
mod data;
mod diagnostic;
mod edit;
// The parts that are not yet public have only the command line to call them.
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod embed;
mod eval;
mod library;
#[cfg(feature = "python")]
mod python;
mod report;
pub mod reserving;
mod syntax;
mod value;

#[cfg(feature = "cli")]
pub use cli::main;
pub use embed::{
    Bytes, Diagnostic, Disk, Error, Exhibit, Files, Format, Memory, Options, Review, Session,
    Severity, Status,
};
