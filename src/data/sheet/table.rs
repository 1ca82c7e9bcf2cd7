//! Tables of named columns, each of numbers, dates or text.

use std::sync::Arc;

use super::{Reading, Record};
use crate::data::cell::{Way, WhenColumn, is_missing, is_number, is_only_total, is_total};
use crate::data::fault::{Attempt, Fault, Spot};
use crate::data::header::{self, Aside, check_width};
use crate::data::places::{TableTraces, Trace};
use crate::data::settings::Named;
use crate::data::source::Field;
use crate::data::{Cells, Column, Content, Loaded, Part, Table, segments};
use crate::diagnostic::Problem;

impl<'a> Reading<'a> {
    pub(super) fn tables(&mut self) -> Attempt<Loaded> {
        let named = self.request.segments()?;
        for page in &self.sheet.pages {
            let stated = self.settings.header_row.or(self.is_grid().then_some(1));
            let head = &page.lines[..if stated.is_some() { page.lines.len() } else { page.lines.len().min(60) }];
            self.headers.push(header::find(head, &named, stated, &page.document)?.clone());
        }
        let records = self.table_rows()?;
        let headings = self.headers.first().into_iter().flat_map(|header| header.row().filled());
        let headings: Vec<_> =
            headings.map(|(_, field)| Named { name: field.to_string().into(), span: None }).collect();
        let positions = self.positions(&headings)?;
        let cells = |index: usize| -> Vec<_> {
            let cell = |record: &Record<'a>| {
                (record.field(positions[record.page][index]), record.spot(positions[record.page][index]))
            };
            records.iter().map(cell).collect()
        };
        let proven: Vec<Way> =
            (0..headings.len()).filter_map(|index| self.dates(&filled(&cells(index))).ok()?.1.order.proven()).collect();
        let date_order = proven.first().copied().filter(|first| proven.iter().all(|other| other == first));
        let columns =
            (0..headings.len()).map(|index| self.typed(&cells(index), date_order)).collect::<Result<Vec<_>, _>>()?;

        if let Some(known_at) = self.request.known_at {
            let is_later =
                |cells: &Cells| matches!(cells, Cells::Dates(dates) if dates.iter().any(|&date| date > Some(known_at)));
            if let Some((heading, _)) = headings.iter().zip(&columns).find(|pair| is_later(pair.1)) {
                let message =
                    format!("this table is read whole, though \"{}\" has dates after {known_at}", heading.name);
                self.warnings.push(Problem::warning(message).help("Leave out what was not known then with `where`."));
            }
        }
        let provenance = self.provenance();
        let mut groups = self.split(&records)?;
        if named.is_empty() {
            groups.entry(Vec::new()).or_default();
        }
        let positions: Arc<[Vec<usize>]> = positions.into();
        let parts = groups.into_iter().map(|(key, rows)| {
            let columns = headings
                .iter()
                .zip(&columns)
                .map(|(heading, cells)| Column { name: heading.name.clone(), cells: chosen(cells, &rows) });
            let table = Table { rows: rows.len(), columns: columns.collect() };
            let traces = rows.iter().map(|&row| Trace::one(records[row].spot(0))).collect();
            let places = TableTraces { provenance: provenance.clone(), positions: positions.clone(), traces };
            Part { key: key.into(), content: Content::Table(Arc::new(table)), places: Arc::new(places) }
        });
        Ok(segments::loaded(&named, parts.collect(), false, &self.settings, std::mem::take(&mut self.warnings)))
    }

    fn table_rows(&mut self) -> Attempt<Vec<Record<'a>>> {
        let (mut records, mut asides) = (self.records(), Vec::new());
        records.retain(|record| !record.line.row().filled().eq(self.headers[record.page].row().filled()));
        // Above the foot of a file, "Total" may be a cause of loss, unless it has only sums and blanks beside it.
        records.retain(|record| {
            let (row, headed) = (record.line.row(), self.headers[record.page].row().filled().count());
            let mut cells = row.filled().map(|cell| cell.1);
            let subtotal =
                cells.next().is_some_and(is_only_total) && cells.all(is_number) && row.filled().count() < headed;
            asides.extend(subtotal.then(|| (Aside::Total, record.spot(0))));
            !subtotal
        });
        let mut kept = Vec::new();
        for rows in records.chunk_by(|a, b| a.page == b.page) {
            let header = &self.headers[rows[0].page];
            let aside = |record: &Record| {
                let (row, first) = (record.line.row(), record.line.row().filled().next()?);
                let sparse = row.filled().count() < header.row().filled().count();
                let total = is_total(first.1)
                    && (sparse
                        || ["total", "totals", "grandtotal"]
                            .contains(&&*crate::data::cell::plain(&first.1.to_string())));
                let remark =
                    row.filled().count() == 1 && sparse && first.1.to_string().contains(' ') && !self.is_grid();
                (total || remark).then(|| (if total { Aside::Total } else { Aside::Remark }, record.spot(0)))
            };
            let foot: Vec<_> = rows.iter().rev().map_while(aside).collect();
            kept.extend(&rows[..rows.len() - foot.len()]);
            asides.extend(foot.into_iter().rev());
        }
        asides.sort_by_key(|aside| aside.1);
        self.note_asides(&asides);
        let widths: Vec<_> = self
            .sheet
            .pages
            .iter()
            .zip(&self.headers)
            .map(|(page, header)| header::usual_width(&page.lines, header))
            .collect();
        for record in &kept {
            let Record { page, line } = *record;
            if self.is_grid() || self.sheet.pages[page].document.delimiter.is_some() {
                check_width(
                    line.row(),
                    &self.headers[page],
                    if self.is_grid() { usize::MAX } else { widths[page] },
                    record.spot(0),
                )?;
            }
        }
        for (index, (page, header)) in self.sheet.pages.iter().zip(&self.headers).enumerate() {
            let cells = kept.iter().filter(|record| record.page == index).flat_map(|record| record.line.row().filled());
            if let Some(column) = cells.map(|cell| cell.0).find(|&column| header.field(column).is_empty()) {
                let (letters, title) = (page.document.letters(column), page.document.title());
                self.warnings
                    .push(Problem::warning(format!("column {letters} of {title} is left out, as it has no heading")));
            }
        }
        self.keep(kept)
    }

    fn typed(&self, cells: &super::columns::Cells, date_order: Option<Way>) -> Result<Cells, Fault> {
        cells.iter().try_for_each(|&(field, spot)| spot.refuse_error(field))?;
        let filled = filled(cells);
        // A code such as 007 or a number too long to keep every digit is a name.
        let is_code = |field: Field| {
            let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
            matches!(field, Field::Text(text) if digits(text) && (text.len() > 15 || text.len() > 1 && text.starts_with('0')))
        };
        if !filled.iter().any(|cell| is_code(cell.0))
            && let Ok((values, column)) = self.numbers(cells)
        {
            column.verdict(self.delimiter(), None)?;
            column.one_currency()?;
            return Ok(Cells::Numbers { values, percent: column.percent });
        }
        if !filled.iter().all(|cell| is_number(cell.0))
            && let Ok((dates, mut column)) = self.dates(&filled)
            && dates.iter().all(|date| date.date().is_some())
        {
            column.order.revise(date_order);
            column.verdict(date_order)?;
            let read = |column: &mut WhenColumn, &(field, spot): &(Field, Spot)| column.read(field, spot).ok()?.date();
            return Ok(Cells::Dates(cells.iter().map(|cell| read(&mut column, cell)).collect()));
        }
        let text = |field: Field| (!field.is_empty() && field != Field::Text("na")).then(|| field.to_string().into());
        Ok(Cells::Texts(cells.iter().map(|cell| text(cell.0)).collect()))
    }
}

fn filled<'a>(cells: &super::columns::Cells<'a>) -> Vec<(Field<'a>, Spot)> {
    cells.iter().copied().filter(|cell| !is_missing(cell.0)).collect()
}

fn chosen(cells: &Cells, rows: &[usize]) -> Cells {
    fn pick<T: Clone>(all: &[T], rows: &[usize]) -> Vec<T> {
        rows.iter().map(|&row| all[row].clone()).collect()
    }
    match cells {
        Cells::Numbers { values, percent } => Cells::Numbers { values: pick(values, rows), percent: *percent },
        Cells::Dates(dates) => Cells::Dates(pick(dates, rows)),
        Cells::Texts(texts) => Cells::Texts(pick(texts, rows)),
    }
}
