//! The queries of one source, and the extract that their answers make.

use std::path::PathBuf;
use std::sync::Arc;

use chrono::NaiveDate;

use super::answer::{self, Answer, too_large};
use super::dialect::Dialect;
use super::extract::{Extract, MOST_BYTES, Section};
use super::query::Query;
use super::{matching, reading, sql};
use crate::data::cell::simplified;
use crate::data::request::Request;
use crate::diagnostic::{Code, Problem, Result, Span, did_you_mean};
use crate::reserving::Month;

pub struct Pull {
    pub table: Arc<str>,
    /// Where the extract goes.
    pub path: PathBuf,
    dialect: Dialect,
    /// Declarations that ask the same share one.
    pub statements: Vec<Statement>,
}

pub struct Statement {
    pub sql: String,
    declarations: Vec<Declaration>,
}

struct Declaration {
    name: Arc<str>,
    span: Span,
    request: Request,
}

impl Statement {
    pub fn names(&self) -> String {
        let names: Vec<&str> = self.declarations.iter().map(|it| &*it.name).collect();
        names.join(", ")
    }
}

impl Pull {
    pub fn new(table: Arc<str>, path: PathBuf, dialect: Dialect) -> Pull {
        Pull {
            table,
            path,
            dialect,
            statements: Vec::new(),
        }
    }

    pub fn add(&mut self, name: Arc<str>, span: Span, request: Request) -> Result<()> {
        let query = Query::of(&request)?;
        let sql = sql::write(&query, self.dialect)?;
        let asks = |query: &Query| (query.description(), query.suits_quarters());
        let is_same = |statement: &Statement| {
            let first = Query::of(&statement.declarations[0].request);
            statement.sql == sql && first.is_ok_and(|first| asks(&first) == asks(&query))
        };
        let shared = self.statements.iter().position(is_same);
        let declaration = Declaration {
            name,
            span,
            request,
        };
        match shared {
            Some(place) => self.statements[place].declarations.push(declaration),
            None => self.statements.push(Statement {
                sql,
                declarations: vec![declaration],
            }),
        }
        Ok(())
    }

    /// A query that gives the table's columns and no rows.
    #[cfg(feature = "python")]
    pub fn sql_for_columns(&self) -> String {
        format!(
            "SELECT * FROM {} WHERE 1 = 0",
            self.dialect.table(&self.table)
        )
    }

    fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.statements.iter().flat_map(|it| &it.declarations)
    }

    /// Refuses what can be known to be wrong before the database has done any work.
    pub fn check(&self, columns: &[String], today: NaiveDate) -> Result<()> {
        for declaration in self.declarations() {
            let as_at = Query::of(&declaration.request)?.plan.settings.as_at;
            let dates = [as_at.map(Month::last_day), declaration.request.valuation];
            if let Some(date) = dates.into_iter().flatten().find(|&date| date > today) {
                let message =
                    format!("{date} is still to come, so the table cannot have all its rows");
                let help = "Pull once that date has passed, or for an earlier one with `as_at`.";
                let problem = Problem::error(Code::PullFailed, message).help(help);
                return Err(problem.at(declaration.span));
            }
        }
        self.check_columns(columns)
    }

    fn check_columns(&self, columns: &[String]) -> Result<()> {
        let has = |name: &str| {
            let ignores_case = self.dialect != Dialect::Postgres;
            let is_it = |it: &String| it == name || ignores_case && it.eq_ignore_ascii_case(name);
            columns.iter().any(is_it)
        };
        let like = |name: &str| columns.iter().find(|it| simplified(it) == simplified(name));
        for declaration in self.declarations() {
            let plan = Query::of(&declaration.request)?.plan;
            if let Some(column) = plan.roles.all().find(|column| !has(&column.name)) {
                let (table, name) = (&self.table, &column.name);
                let help = match like(name) {
                    Some(spelling) => format!("Spell it as the table does: \"{spelling}\"."),
                    None => did_you_mean(name, columns.iter().map(String::as_str).take(40)),
                };
                let message = format!("table \"{table}\" has no column \"{name}\"");
                return Err(column.at(Problem::error(Code::BadLayout, message).help(help)));
            }
            let mut numbers = plan.formula.iter().flat_map(|it| &it.named_numbers);
            if let Some(name) = numbers.find(|name| like(name).is_some()) {
                let message =
                    format!("`{name}` is both a number in the script and a column of the table");
                let help = "Put it in quotes for the column, or give the number another name.";
                let problem = Problem::error(Code::BadOption, message).help(help);
                return Err(declaration.request.at_option("value", problem));
            }
        }
        Ok(())
    }

    /// The extract's text, provided that every declaration can be read from it. There is an answer
    /// for each statement.
    pub fn extract(&self, columns: &[String], answers: &[Answer]) -> Result<String> {
        let mut extract = Extract {
            table: self.table.to_string(),
            dialect: self.dialect.name(),
            valuation: self
                .declarations()
                .filter_map(|it| it.request.valuation)
                .max(),
            ..Extract::default()
        };
        for (statement, answer) in self.statements.iter().zip(answers) {
            let first = &statement.declarations[0];
            let query = Query::of(&first.request)?;
            let section = answer::section(&query, columns, answer);
            let (section, rows) = section.map_err(|problem| problem.at(first.span))?;
            if !extract.sections.is_empty() && rows != extract.table_rows {
                let message = format!("table \"{}\" changed while it was being read", self.table);
                let help = "Pull again once it has finished loading.";
                return Err(Problem::error(Code::PullFailed, message).help(help));
            }
            extract.table_rows = rows;
            extract.sections.push(Section {
                names: statement.names(),
                sql: statement.sql.clone(),
                ..section
            });
        }
        let (text, name) = (extract.text(), self.path.file_name().unwrap_or_default());
        if text.len() > MOST_BYTES {
            return Err(too_large());
        }
        let name = name.to_string_lossy();
        let written = Extract::parse(&text, &name)?;
        for declaration in self.declarations() {
            let query = Query::of(&declaration.request)?;
            matching::section(&written, &query, &name)
                .and_then(|section| reading::read(section, &query, &name))
                .map_err(|problem| problem.at(declaration.span))?;
        }
        Ok(text)
    }
}
