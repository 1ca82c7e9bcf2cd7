//! The file that holds a source's sums. Each line is a word, a colon and a value, and the last is a
//! checksum of the others.

use std::io::{ErrorKind, Read};
use std::path::Path;

use chrono::NaiveDate;
use sha2::{Digest, Sha256};

use super::query::quoted;
use crate::data::files::Files;
use crate::diagnostic::{Code, Problem, Result};

const TITLE: &str = "Runoff extract, format ";
const FORMAT: &str = "1";
const CHECKSUM: &str = "checksum: ";
pub const MOST_BYTES: usize = 256 << 20;

/// Lines that are there only for people, such as the SQL, are written but not read back.
#[derive(Default)]
pub struct Extract {
    pub table: String,
    pub dialect: &'static str,
    /// The script's valuation date at the pull.
    pub valuation: Option<NaiveDate>,
    pub table_rows: u64,
    pub sections: Vec<Section>,
}

/// One query and its answer.
#[derive(Default)]
pub struct Section {
    /// The declarations that asked for it.
    pub names: String,
    pub description: Vec<String>,
    /// Rows dated after this give no figures.
    pub up_to: Option<NaiveDate>,
    pub is_by_quarter: bool,
    /// A column of the table that seems to hold valuations, though a series does not name it.
    pub unnamed_valuation: Option<String>,
    /// The signs that some row showed.
    pub found: Vec<String>,
    pub totals: Vec<String>,
    pub sql: String,
    pub headings: Vec<String>,
    /// Each with the number of its line.
    pub rows: Vec<(u32, Vec<String>)>,
}

impl Extract {
    pub fn open(files: &dyn Files, path: &Path, name: &str) -> Result<Extract> {
        let mut bytes = Vec::new();
        let limit = MOST_BYTES as u64;
        match files
            .open(path)
            .and_then(|file| file.take(limit).read_to_end(&mut bytes))
        {
            Ok(_) => Extract::parse(&String::from_utf8_lossy(&bytes), name),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let message = format!("this table has no extract yet: there is no file {name}");
                Err(Problem::error(Code::NeedsPull, message))
            }
            Err(error) => Err(Problem::error(
                Code::CannotRead,
                format!("cannot read {name}: {error}"),
            )),
        }
    }

    pub fn parse(text: &str, name: &str) -> Result<Extract> {
        // git may have changed the line ends.
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let format = text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix(TITLE));
        if format.is_some_and(|format| format != FORMAT && format.parse::<u32>().is_ok()) {
            let message =
                format!("{name} is in a format that this version of Runoff does not know");
            let help = "Use a newer Runoff, or pull it again with this one.";
            return Err(Problem::error(Code::BadExtract, message).help(help));
        }
        let checked = text.trim_end().rsplit_once(CHECKSUM);
        let body = checked.filter(|(body, stated)| format.is_some() && checksum(body) == *stated);
        body.and_then(|(body, _)| parse_lines(body)).ok_or_else(|| {
            let message = format!("{name} has been changed or cut short since it was pulled");
            let help = "Put it back as it was, or pull it again.";
            Problem::error(Code::BadExtract, message).help(help)
        })
    }

    pub fn text(&self) -> String {
        let mut lines = vec![
            format!("{TITLE}{FORMAT}"),
            format!("table: {}", self.table),
            format!("dialect: {}", self.dialect),
            format!("rows in table: {}", self.table_rows),
        ];
        lines.extend(self.valuation.map(|date| format!("valuation: {date}")));
        for section in &self.sections {
            lines.extend([String::new(), format!("query for: {}", section.names)]);
            lines.extend(section.description.iter().map(|it| format!("asks: {it}")));
            lines.extend(section.up_to.map(|date| format!("up to: {date}")));
            let step = if section.is_by_quarter {
                "quarter"
            } else {
                "month"
            };
            lines.push(format!("dates by: {step}"));
            let unnamed = section.unnamed_valuation.iter();
            lines.extend(unnamed.map(|column| format!("not named: {}", quoted(column))));
            lines.extend(section.found.iter().map(|it| format!("found: {it}")));
            lines.extend(section.totals.iter().map(|it| format!("control: {it}")));
            lines.extend(section.sql.lines().map(|it| format!("sql: {it}")));
            lines.push(format!("columns: {}", joined(&section.headings)));
            lines.extend(
                section
                    .rows
                    .iter()
                    .map(|(_, row)| format!("sum: {}", joined(row))),
            );
        }
        let body = lines.join("\n") + "\n\n";
        format!("{body}{CHECKSUM}{}\n", checksum(&body))
    }
}

fn checksum(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}

fn parse_lines(body: &str) -> Option<Extract> {
    let mut extract = Extract::default();
    for (number, line) in (1..).zip(body.lines()) {
        let (word, value) = line.split_once(": ").unwrap_or_default();
        match (word, extract.sections.last_mut()) {
            ("table", _) => extract.table = value.into(),
            ("valuation", _) => extract.valuation = Some(value.parse().ok()?),
            ("query for", _) => extract.sections.push(Section::default()),
            ("asks", Some(section)) => section.description.push(value.into()),
            ("up to", Some(section)) => section.up_to = Some(value.parse().ok()?),
            ("dates by", Some(section)) => section.is_by_quarter = value == "quarter",
            ("not named", Some(section)) => section.unnamed_valuation = split(value)?.pop(),
            ("found", Some(section)) => section.found.push(value.into()),
            ("columns", Some(section)) => section.headings = split(value)?,
            ("sum", Some(section)) => {
                let cells = split(value).filter(|cells| cells.len() == section.headings.len())?;
                section.rows.push((number, cells));
            }
            _ => {}
        }
    }
    Some(extract)
}

/// Cells between commas. One that could break its line is quoted, as in JSON.
fn joined(cells: &[String]) -> String {
    let is_awkward = |letter: char| matches!(letter, ',' | '"') || letter.is_control();
    let written = |cell: &String| match cell.contains(is_awkward) {
        true => quoted(cell),
        false => cell.clone(),
    };
    cells.iter().map(written).collect::<Vec<_>>().join(",")
}

fn split(mut line: &str) -> Option<Vec<String>> {
    let mut cells = Vec::new();
    loop {
        let end = if line.starts_with('"') {
            let mut texts = serde_json::Deserializer::from_str(line).into_iter::<String>();
            cells.push(texts.next()?.ok()?);
            texts.byte_offset()
        } else {
            let end = line.find(',').unwrap_or(line.len());
            cells.push(line[..end].into());
            end
        };
        match &line[end..] {
            "" => return Some(cells),
            rest => line = rest.strip_prefix(',')?,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{joined, split};

    #[test]
    fn any_cells_come_back_from_their_line() {
        let mut random = fastrand::Rng::with_seed(21);
        let marks = [',', '"', '\\', '\n', '\r', ' ', 'é', ':', 'a'];
        for _ in 0..2000 {
            let mut cell = || {
                (0..random.usize(..4))
                    .map(|_| marks[random.usize(..9)])
                    .collect()
            };
            let cells: Vec<String> = vec![cell(), cell(), cell()];
            let line = joined(&cells);
            assert!(!line.contains(['\n', '\r']));
            assert_eq!(split(&line), Some(cells));
        }
    }
}
