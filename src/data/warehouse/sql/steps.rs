//! A query as a chain of `WITH` steps.

use crate::data::request::ColumnName;
use crate::data::warehouse::dialect::Dialect;

/// A column's name, and the SQL for it.
pub type Named = (String, String);

pub fn named(name: &str, sql: impl Into<String>) -> Named {
    (name.into(), sql.into())
}

/// The first of the outcomes whose condition holds.
pub fn case(branches: &[(String, String)], otherwise: &str) -> String {
    let branch = |(when, then): &(String, String)| format!("\n      WHEN {when} THEN {then}");
    match branches {
        [] => otherwise.into(),
        [(when, then)] => when_else(when, then, otherwise),
        _ => {
            let branches: String = branches.iter().map(branch).collect();
            format!("CASE{branches}\n      ELSE {otherwise} END")
        }
    }
}

pub fn when_else(condition: &str, then: &str, otherwise: &str) -> String {
    format!("CASE WHEN {condition} THEN {then} ELSE {otherwise} END")
}

/// 1 or 0, of which every database can take a maximum.
pub fn flag(condition: &str) -> String {
    when_else(condition, "1", "0")
}

pub struct Steps {
    pub dialect: Dialect,
    written: Vec<String>,
    /// The last step, and its columns.
    source: String,
    columns: Vec<String>,
}

impl Steps {
    pub fn from_table(table: &str, dialect: Dialect) -> Steps {
        Steps {
            dialect,
            written: Vec::new(),
            source: format!("{} AS t", dialect.table(table)),
            columns: Vec::new(),
        }
    }

    /// The state of a row with this fault.
    pub fn fault(&self, name: &str, column: &ColumnName) -> String {
        self.dialect.literal(&format!("{name}: {}", column.name))
    }

    /// Keeps these columns and no others.
    pub fn select(&mut self, step: &str, columns: Vec<Named>) {
        let end = self.dialect.end_of_step();
        self.push(step, &[], columns, end);
    }

    /// Adds columns, or replaces those of the same names.
    pub fn add(&mut self, step: &str, columns: Vec<Named>) {
        if columns.is_empty() {
            return;
        }
        let mut kept = self.columns.clone();
        kept.retain(|old| columns.iter().all(|(name, _)| name != old));
        let end = self.dialect.end_of_step();
        self.push(step, &kept, columns, end);
    }

    /// Gives the rows that meet a condition twice, with `is_copy` as 0 and as 1.
    pub fn copy_rows(&mut self, step: &str, condition: &str) {
        let end = format!(
            " CROSS JOIN (SELECT 0 AS is_copy UNION ALL SELECT 1) AS twice\n  \
             WHERE is_copy = 0 OR {condition}"
        );
        self.push(
            step,
            &self.columns.clone(),
            vec![named("is_copy", "is_copy")],
            &end,
        );
    }

    pub fn group(&mut self, step: &str, keys: &[String], sums: Vec<Named>) {
        let end = format!("\n  GROUP BY {}", keys.join(", "));
        self.push(step, keys, sums, &end);
    }

    fn push(&mut self, step: &str, kept: &[String], new: Vec<Named>, end: &str) {
        let select = self.statement(kept, &new, end);
        // No table's own name may be hidden by a step's.
        self.source = format!("runoff_{step}");
        self.written
            .push(format!("{} AS (\n{select}\n)", self.source));
        self.columns = kept.to_vec();
        self.columns.extend(new.into_iter().map(|(name, _)| name));
    }

    fn statement(&self, kept: &[String], new: &[Named], end: &str) -> String {
        let kept = (!kept.is_empty()).then(|| kept.join(", "));
        let new = new.iter().map(|(name, sql)| match name == sql {
            true => name.clone(),
            false => format!("{sql} AS {name}"),
        });
        let columns = Vec::from_iter(kept.into_iter().chain(new)).join(",\n    ");
        format!("  SELECT\n    {columns}\n  FROM {}{end}", self.source)
    }

    pub fn finish(self, columns: &[Named], most_rows: usize) -> String {
        let last = self.statement(&[], columns, &format!(" LIMIT {most_rows}"));
        format!("WITH {}\n{last}", self.written.join(", "))
    }
}
