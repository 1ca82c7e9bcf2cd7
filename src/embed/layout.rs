//! Lays scripts out in the standard way.

use std::path::{Path, PathBuf};

use super::problems::{Error, Result};
use super::session::Session;
use crate::check::options::{declared, typed_grid};
use crate::data::{Content, Request};
use crate::diagnostic::{FileId, Problem};
use crate::syntax;
use crate::syntax::ast::{GridRow, Statement};

/// A script's text as it is, and as it should be.
pub struct LaidOut {
    pub before: String,
    pub after: String,
}

impl Session {
    /// The files that a script includes, at any depth.
    pub(crate) fn included_by(&self, script: &Path) -> Vec<PathBuf> {
        let mut session = self.interpreter();
        let loaded = session.load(script);
        let included = loaded.files.iter().skip(1);
        included
            .map(|&file| session.sources.get(file).name.clone().into())
            .collect()
    }

    pub(crate) fn lay_out(&self, script: &Path) -> Result<LaidOut> {
        let mut session = self.interpreter();
        let before = session.read_text(script).map_err(Error::unplaced)?;
        let name = script.display().to_string();
        let file = session.sources.add(name, PathBuf::new(), &before);
        let after = formatted(file, &before)
            .map_err(|problems| Error::of_all(&problems, &session.sources))?;
        Ok(LaidOut { before, after })
    }
}

pub fn formatted(file: FileId, text: &str) -> Result<String, Vec<Problem>> {
    syntax::format(file, text, &reads_the_same)
}

/// Whether a statement's grid would give the same figures if its rows were these.
fn reads_the_same(statement: &Statement, rows: &[GridRow]) -> bool {
    match (
        read_grid(statement, statement.grid()),
        read_grid(statement, rows),
    ) {
        (Some(Content::Triangle(old)), Some(Content::Triangle(new))) => old == new,
        (Some(Content::Table(old)), Some(Content::Table(new))) => old == new,
        _ => false,
    }
}

fn read_grid(statement: &Statement, rows: &[GridRow]) -> Option<Content> {
    let (target, _) = declared(statement)?;
    let request = Request {
        target,
        choices: Vec::new(),
        known_at: None,
        valuation: None,
        only_currency: None,
        table: None,
    };
    let mut loaded = typed_grid(rows, statement.span, &request).ok()?;
    Some(loaded.parts.pop()?.content)
}
