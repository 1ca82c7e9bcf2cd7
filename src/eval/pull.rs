//! Works out what a script asks of its warehouse tables, without reading their extracts.

use super::{Run, Session};
use crate::check::options::declared;
use crate::data::{Dialect, Pull};
use crate::diagnostic::{Code, Problem, Result};
use crate::syntax::Script;
use crate::syntax::ast::{Entry, Input, Statement, StatementKind, Word};
use crate::value::Warnings;

/// The extract and the table that a declaration reads.
fn table_of(statement: &Statement) -> Option<(&Word, &Word)> {
    match declared(statement)?.1 {
        Input::File { path, table, .. } => Some((path, table.as_ref()?)),
        _ => None,
    }
}

fn options_for_table(statement: &Statement) -> Vec<&Entry> {
    let options = statement.entries().iter();
    options.filter(|_| table_of(statement).is_some()).collect()
}

impl Session {
    /// One for each extract. Only the statements that the queries rest on are run.
    pub fn pulls(&mut self, script: &Script, dialect: Dialect) -> Result<Vec<Pull>> {
        let needed = Session::behind(&script.statements, options_for_table);
        let mut pulls = Vec::new();
        // A column may share its name with a value that cannot be had yet, so a failure counts only
        // if an option then fails too.
        let mut failure: Option<Problem> = None;
        for (index, statement) in script.statements.iter().enumerate() {
            let is_needed = matches!(statement.kind, StatementKind::Valuation(_))
                || needed.iter().any(|other| std::ptr::eq(*other, statement));
            if table_of(statement).is_some() {
                self.add_query(statement, dialect, &mut pulls)
                    .map_err(|problem| cause(problem, failure.take()))?;
            } else if is_needed {
                let (later, warnings) = (&script.statements[index + 1..], Warnings::default());
                let outcome = self.execute(statement, later, &warnings, &mut Run::default());
                match outcome.map_err(|problem| problem.at(statement.span)) {
                    Err(problem) if problem.code == Code::BadValuation => return Err(problem),
                    Err(problem) if problem.code != Code::UnknownName => {
                        failure.get_or_insert(problem);
                    }
                    _ => {}
                }
            }
        }
        Ok(pulls)
    }

    /// Says how to pull, if that would mend the problem. The reader does not know the script.
    pub(super) fn with_pull_command(&self, problem: Problem, statement: &Statement) -> Problem {
        if !matches!(problem.code, Code::NeedsPull | Code::BadExtract) {
            return problem;
        }
        let script = self
            .sources
            .first()
            .filter(|source| source.name.ends_with(".runoff"));
        let script = &script.unwrap_or(self.sources.get(statement.span.file)).name;
        let date = self.known_at.map(|date| format!(", as_at=\"{date}\""));
        let first = problem.help.iter().map(|help| format!("{help} "));
        let help = format!(
            "{}To pull it, run `runoff.pull({script:?}, connection{})` in Python, with the same \
             `set=` if this run has one.",
            first.collect::<String>(),
            date.unwrap_or_default()
        );
        let name = statement.name().map(|name| name.span);
        name.into_iter().fold(problem.help(help), Problem::at)
    }

    fn add_query(
        &self,
        statement: &Statement,
        dialect: Dialect,
        pulls: &mut Vec<Pull>,
    ) -> Result<()> {
        let (Some((extract, table)), Some((target, input)), Some(name)) =
            (table_of(statement), declared(statement), statement.name())
        else {
            return Ok(());
        };
        let request = self.request(statement, target, input, &Warnings::default())?;
        let path = self
            .sources
            .get(extract.span.file)
            .folder
            .join(&*extract.text);
        let known = pulls.iter().position(|pull| pull.path == path);
        let place = known.unwrap_or(pulls.len());
        if known.is_none() {
            pulls.push(Pull::new(table.text.clone(), path, dialect));
        }
        let added = pulls[place].add(name.text.clone(), name.span, request);
        added.map_err(|problem| problem.at(name.span))
    }
}

/// The script has been checked, so a name is unknown only if its statement was not run, or failed.
fn cause(problem: Problem, earlier: Option<Problem>) -> Problem {
    if problem.code != Code::UnknownName {
        return problem;
    }
    earlier.unwrap_or_else(|| {
        let message = "an option of a query cannot rest on figures from a warehouse";
        let refusal = Problem::error(Code::BadOption, message).help("Write the figure itself.");
        problem.span().into_iter().fold(refusal, Problem::at)
    })
}
