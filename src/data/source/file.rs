//! Opens a file of any kind, and hands out its rows.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::access::{Access, CellRange};
use super::batch::Batch;
use super::by_column::{ColumnReader, DataFrame};
use super::gzip::{Unpacked, is_gzip};
use super::parquet::ParquetFile;
use super::text::TextFile;
use super::{cannot_open, workbook};
use crate::data::data_files::DataFile;
use crate::data::document::Document;
use crate::data::files::{Bytes, Files};
use crate::data::request::Request;
use crate::data::row::Line;
use crate::diagnostic::{Problem, Result};

enum Reader {
    Text(Box<TextFile>),
    ByColumn(Box<dyn ColumnReader>),
    Sheet(std::vec::IntoIter<Line>),
}

/// An open file.
pub struct Source {
    pub document: Document,
    pub size: u64,
    reader: Reader,
    range: Option<CellRange>,
    /// What may be amiss with a sheet's cells.
    warnings: Vec<Problem>,
    /// Batches read in search of the headings, which `next` has yet to hand out.
    ahead: VecDeque<Batch>,
}

impl Source {
    pub fn open(
        files: &dyn Files,
        file: &DataFile,
        access: &Access,
        request: &Request,
    ) -> Result<Source> {
        if let Some(frame) = files.frame(&file.path) {
            return Source::of_frame(&*frame.0, file, request);
        }
        let mut document = Document {
            file: file.name.as_str().into(),
            columns_skipped: access.range.map_or(0, |range| range.top_left.column),
            ..Document::default()
        };
        let failed = |error: io::Error| cannot_open::problem(files, file, &error);
        let mut bytes = files.open(&file.path).map_err(failed)?;
        let (mut size, opening) = size_and_opening(&mut bytes).map_err(failed)?;
        let is_workbook = workbook::is_workbook(&opening);
        if !is_workbook {
            request.refuse_any(&["sheet"], "is only for workbooks", "Take it out.")?;
        }
        let mut warnings = Vec::new();
        let reader = if is_workbook {
            let sheet = guarded(&document, || workbook::read(bytes, &document, request))?;
            document.sheet = Some(sheet.name.clone());
            warnings = sheet.warnings(&document, access.range);
            document.repeated_numbers = sheet.repeated_numbers(document.columns_skipped).into();
            Reader::Sheet(sheet.lines.into_iter())
        } else if opening.starts_with(b"PAR1") {
            let options = ["range", "header_row"];
            request.refuse_any(&options, "does not apply to Parquet", "Take it out.")?;
            let opened = guarded(&document, || Ok(ParquetFile::open(bytes, &file.name)))?;
            let parquet = opened.map_err(|error| document.unreadable(&error.to_string()))?;
            document.period_columns = parquet.period_columns();
            document.index = parquet.index();
            Reader::ByColumn(Box::new(parquet))
        } else {
            let opened = if is_gzip(&opening) {
                open_gzipped(bytes, access, &mut size)
            } else {
                TextFile::open(bytes, &opening, access)
            };
            let text = opened.map_err(|why| document.unreadable(&why))?;
            document.delimiter = Some(text.delimiter);
            Reader::Text(Box::new(text))
        };
        Ok(Source {
            document,
            size,
            reader,
            range: access.range,
            warnings,
            ahead: VecDeque::new(),
        })
    }

    fn of_frame(frame: &dyn DataFrame, file: &DataFile, request: &Request) -> Result<Source> {
        let options = ["sheet", "range", "header_row"];
        request.refuse_any(&options, "does not apply to a data frame", "Take it out.")?;
        let reader = frame.reader();
        Ok(Source {
            document: Document {
                file: format!("the data frame for {}", file.name).into(),
                form: frame.form(),
                period_columns: reader.period_columns(),
                index: reader.index(),
                ..Document::default()
            },
            size: frame.size(),
            reader: Reader::ByColumn(reader),
            range: None,
            warnings: Vec::new(),
            ahead: VecDeque::new(),
        })
    }

    /// The first rows that are not blank, from row `from`.
    pub fn head(&mut self, from: u32) -> Result<Vec<Line>> {
        let mut head = Vec::new();
        for index in 0.. {
            if index == self.ahead.len() {
                let Some(batch) = self.read()? else { break };
                self.ahead.push_back(batch);
            }
            self.ahead[index].head(from, &mut head);
            if !head.is_empty() {
                break;
            }
        }
        Ok(head)
    }

    pub fn next(&mut self) -> Result<Option<Batch>> {
        match self.ahead.pop_front() {
            Some(batch) => Ok(Some(batch)),
            None => self.read(),
        }
    }

    fn read(&mut self) -> Result<Option<Batch>> {
        let batch = match &mut self.reader {
            Reader::Text(text) => text.next(),
            Reader::ByColumn(file) => Ok(file.next()),
            Reader::Sheet(lines) => {
                Ok((lines.len() > 0).then(|| Batch::Lines(lines.take(4096).collect())))
            }
        };
        let batch = batch.map_err(|why| self.document.unreadable(&why))?;
        let (Some(range), Some(whole)) = (self.range, &batch) else {
            return Ok(batch);
        };
        let mut lines = Vec::new();
        whole.rows(|row| lines.extend(range.crop(row)));
        Ok(Some(Batch::Lines(lines)))
    }

    /// How many of the file's bytes have been read.
    pub fn position(&self) -> u64 {
        match &self.reader {
            Reader::Text(text) => text.bytes_read,
            Reader::ByColumn(file) => (file.progress() * self.size as f64) as u64,
            Reader::Sheet(_) => self.size,
        }
    }

    /// Lets a file that is stored by column leave the other columns empty.
    pub fn want_only(&mut self, columns: Vec<usize>) {
        if let Reader::ByColumn(file) = &mut self.reader {
            file.want_only(&columns);
        }
    }

    /// Whether its batches are whole row groups, which may be large.
    pub fn has_row_groups(&self) -> bool {
        matches!(self.reader, Reader::ByColumn(_))
    }

    /// Whether text that is not UTF-8 has been taken for Western European.
    pub fn guessed_encoding(&self) -> bool {
        matches!(&self.reader, Reader::Text(text) if text.guessed)
    }

    /// Warns of cells read so far that may not mean what they seem to.
    pub fn warnings(&self) -> Vec<Problem> {
        match &self.reader {
            Reader::ByColumn(file) => Vec::from_iter(file.zone_warning()),
            _ => self.warnings.clone(),
        }
    }

    /// Fetches one row, to show it in a message.
    pub fn line(mut self, number: u32) -> Line {
        let mut last = None;
        while let Ok(Some(batch)) = self.next() {
            match batch.first_row() {
                Some(row) if row > number => break,
                Some(_) => last = Some(batch),
                None => {}
            }
        }
        let mut line = Line {
            number,
            cells: Vec::new(),
        };
        if let Some(batch) = last {
            batch.rows(|row| {
                if row.number == number {
                    line = row.keep();
                }
            });
        }
        line
    }
}

/// Raises `size` to that of the text.
fn open_gzipped(
    bytes: Box<dyn Bytes>,
    access: &Access,
    size: &mut u64,
) -> Result<TextFile, String> {
    let mut text = Unpacked::open(bytes).map_err(|error| error.to_string())?;
    *size = text.stated_size.max(*size);
    let opening = opening_of(&mut text).map_err(|error| error.to_string())?;
    if workbook::is_workbook(&opening) || opening.starts_with(b"PAR1") || is_gzip(&opening) {
        return Err("only CSV can be read through gzip; unpack it first".into());
    }
    TextFile::open(Box::new(text), &opening, access)
}

/// The decoders of binary formats can panic on a damaged file.
fn guarded<T>(document: &Document, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode));
    outcome.unwrap_or_else(|_| Err(document.unreadable("it is damaged")))
}

/// A file's length, and enough of its first bytes to tell its kind.
fn size_and_opening(bytes: &mut Box<dyn Bytes>) -> io::Result<(u64, Vec<u8>)> {
    let size = bytes.seek(io::SeekFrom::End(0))?;
    bytes.rewind()?;
    Ok((size, opening_of(bytes)?))
}

fn opening_of(bytes: impl Read) -> io::Result<Vec<u8>> {
    let mut opening = Vec::new();
    bytes.take(512).read_to_end(&mut opening)?;
    Ok(opening)
}
