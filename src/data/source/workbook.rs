//! One sheet of an Excel or OpenDocument workbook.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::sync::Arc;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use chrono::NaiveDate;

use super::{Line, Stored, unreadable};
use crate::data::Request;
use crate::data::fault::Document;
use crate::diagnostic::{Outcome, Problem, did_you_mean};

const MOST_UNPACKED: u64 = 500 << 20;
const MOST_CELLS: usize = 30_000_000;

type Book = Sheets<BufReader<File>>;

pub fn is_workbook(opening: &[u8]) -> bool {
    opening.starts_with(b"PK\x03\x04") || opening.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The sheet's name and its rows. With no `sheet` option, just one sheet may have anything in it.
pub fn read(file: File, document: &Document, request: &Request) -> Outcome<(Arc<str>, Vec<Line>)> {
    let failed = |why: String| unreadable(document, &why);
    let mut book = open(file).map_err(failed)?;
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let names = || sheets.iter().map(|sheet| sheet.name.as_str());
    if let Some(wanted) = request.text("sheet")? {
        let Some(name) = names().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase()) else {
            let problem = Problem::error(format!("{} has no sheet \"{wanted}\"", document.file));
            return Err(request.blame("sheet", problem.help(did_you_mean(wanted, names()))));
        };
        return Ok((name.into(), lines(&mut book, name).map_err(failed)?));
    }
    let mut filled = None;
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let lines = lines(&mut book, &sheet.name).map_err(failed)?;
        if !lines.is_empty() && filled.replace((sheet.name.as_str().into(), lines)).is_some() {
            let names = names().collect::<Vec<_>>().join("\", \"");
            let problem = Problem::error(format!("{} has more than one sheet", document.file));
            return Err(problem.help(format!("Choose with `sheet` from \"{names}\".")));
        }
    }
    filled.ok_or_else(|| failed("its sheets are empty".into()))
}

fn damaged(error: impl Display) -> String {
    format!("it is damaged, protected by a password or not a workbook ({error})")
}

/// The content decides the kind, since the file's name may not.
fn open(mut file: File) -> Result<Book, String> {
    let mut mark = [0; 2];
    file.rewind().and_then(|()| file.read_exact(&mut mark)).map_err(damaged)?;
    let mut parts = Vec::new();
    if mark == *b"PK" {
        let mut archive = zip::ZipArchive::new(BufReader::new(&file)).map_err(damaged)?;
        let mut unpacked = 0;
        for index in 0..archive.len() {
            // The sizes that an archive states need not be true.
            let part = archive.by_index(index).map_err(damaged)?;
            unpacked += io::copy(&mut part.take(MOST_UNPACKED + 1 - unpacked), &mut io::sink()).map_err(damaged)?;
            if unpacked > MOST_UNPACKED {
                return Err("it unpacks to over 500 MB; save the sheet as CSV".into());
            }
        }
        parts.extend(
            ["content.xml", "xl/workbook.bin"].into_iter().filter(|name| archive.index_for_name(name).is_some()),
        );
    }
    file.rewind().map_err(damaged)?;
    let file = BufReader::new(file);
    match parts[..] {
        _ if mark != *b"PK" => Xls::new(file).map(Sheets::Xls).map_err(damaged),
        ["content.xml"] => Ods::new(file).map(Sheets::Ods).map_err(damaged),
        [_] => Xlsb::new(file).map(Sheets::Xlsb).map_err(damaged),
        _ => Xlsx::new(file).map(Sheets::Xlsx).map_err(damaged),
    }
}

fn lines(book: &mut Book, name: &str) -> Result<Vec<Line>, String> {
    let mut lines = std::collections::BTreeMap::<u32, Vec<Stored>>::new();
    let mut held = 0;
    let mut put = |row: u32, column: u32, data: Data| {
        let cell = stored(data);
        if !cell.field().is_empty() {
            let (cells, column) = (lines.entry(row).or_default(), column as usize);
            held += (column + 1).saturating_sub(cells.len());
            if held > MOST_CELLS {
                return Err("its sheet has over 30 million cells; save it as CSV".to_string());
            }
            cells.resize(cells.len().max(column + 1), Stored::default());
            cells[column] = cell;
        }
        Ok(())
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, so that one stray entry far out does not make a vast block.
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            put(row, column, cell.get_value().clone().into())?;
        }
    } else {
        let block = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = block.start().unwrap_or_default();
        for (row, column, data) in block.used_cells() {
            put(top + row as u32, left + column as u32, data.clone())?;
        }
    }
    Ok(lines.into_iter().map(|(row, cells)| Line { number: row.saturating_add(1), cells }).collect())
}

fn stored(data: Data) -> Stored {
    match data {
        Data::Int(number) => Stored::Number(number as f64),
        Data::Float(number) => Stored::Number(number),
        Data::String(text) | Data::DateTimeIso(text) => Stored::Text(text.into()),
        Data::DateTime(moment) if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())
                .map(|date| {
                    date.and_hms_milli_opt(hour.into(), minute.into(), second.into(), milli.into())
                        .unwrap_or(date.into())
                })
                .map_or(Stored::Number(moment.as_f64()), Stored::Date)
        }
        other => Stored::Text(other.to_string().into()),
    }
}
