//! Splits delimited text into rows and cells.

use memchr::{memchr, memchr_iter, memchr2, memrchr};
use wide::u8x32;

use super::row::{Content, Row};

/// Calls `visit` with each row of `text`, which starts at line `number` and holds only whole rows.
pub fn rows(text: &str, delimiter: u8, mut number: u32, mut visit: impl FnMut(Row)) {
    let bytes = text.as_bytes();
    let mut bounds = Vec::new();
    let mut quoted = None;
    let mut start = 0;
    while start < bytes.len() {
        let mut end = plain_row(bytes, start, delimiter, &mut bounds);
        let mut lines = 1;
        let mut cells = text;
        if bytes.get(end) == Some(&b'"') {
            end = row_end(bytes, start, delimiter).unwrap_or(bytes.len());
            lines += memchr_iter(b'\n', &bytes[start..end]).count() as u32;
            cells = quoted.get_or_insert_with(|| Quoted::new(delimiter)).split(&bytes[start..end], &mut bounds);
        } else {
            bounds.push(end + 1 - usize::from(end > start && bytes[end - 1] == b'\r'));
        }
        visit(Row { number, cells: Content::Split { text: cells, bounds: &bounds } });
        number = number.saturating_add(lines);
        start = end + 1;
    }
}

/// Notes where each cell starts, 32 bytes at a time, up to the first line end or quote.
#[inline(always)]
fn plain_row(bytes: &[u8], start: usize, delimiter: u8, bounds: &mut Vec<usize>) -> usize {
    bounds.clear();
    bounds.push(start);
    let mut at = start;
    loop {
        let block = u8x32::from_array(match bytes[at..].first_chunk() {
            Some(block) => *block,
            None => std::array::from_fn(|index| bytes.get(at + index).copied().unwrap_or(b'\n')),
        });
        let matches = |byte: u8| block.simd_eq(u8x32::splat(byte));
        let stops = (matches(b'\n') | matches(b'"')).to_bitmask();
        let mut cuts = matches(delimiter).to_bitmask() & (stops.wrapping_sub(1) & !stops);
        bounds.extend((0..cuts.count_ones()).map(|_| {
            let cut = cuts.trailing_zeros() as usize;
            cuts &= cuts - 1;
            at + cut + 1
        }));
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 32;
    }
}

/// Unquotes the rows that need it.
struct Quoted {
    reader: csv_core::Reader,
    delimiter: u8,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Quoted {
    fn new(delimiter: u8) -> Quoted {
        let reader =
            csv_core::ReaderBuilder::new().delimiter(delimiter).terminator(csv_core::Terminator::Any(b'\n')).build();
        Quoted { reader, delimiter, input: Vec::new(), output: Vec::new() }
    }

    fn split(&mut self, row: &[u8], bounds: &mut Vec<usize>) -> &str {
        self.input.clear();
        self.input.extend_from_slice(row);
        self.input.push(b'\n');
        self.output.resize(row.len() + 2, 0);
        self.reader.reset();
        bounds.clear();
        bounds.push(0);
        let (mut input, mut written) = (&self.input[..], 0);
        while !input.is_empty() {
            // People put a space between the delimiter and the quote.
            let spaces = input.iter().take_while(|&&byte| byte == b' ' && byte != self.delimiter).count();
            input = &input[spaces..];
            let (_, read, wrote) = self.reader.read_field(input, &mut self.output[written..]);
            input = &input[read..];
            written += wrote + 1;
            self.output[written - 1] = b' ';
            bounds.push(written);
        }
        std::str::from_utf8(&self.output[..written]).unwrap_or_default()
    }
}

/// Why a row has no end.
#[derive(Debug, PartialEq)]
pub enum Unfinished {
    /// More text may finish it.
    Short,
    /// A quote opened at this byte runs over lines and ends in the middle of a cell.
    Stray(usize),
}

/// The line end that closes the row starting at `start`. Line ends within quotes do not.
pub fn row_end(bytes: &[u8], start: usize, delimiter: u8) -> Result<usize, Unfinished> {
    let mut at = start;
    loop {
        let open = at + memchr2(b'\n', b'"', &bytes[at..]).ok_or(Unfinished::Short)?;
        if bytes[open] == b'\n' {
            return Ok(open);
        }
        at = open + 1;
        let before = bytes[start..open].iter().rfind(|&&byte| byte != b' ' || byte == delimiter);
        if before.is_some_and(|&byte| byte != delimiter) {
            continue;
        }
        loop {
            at += memchr(b'"', &bytes[at..]).ok_or(Unfinished::Short)? + 1;
            match bytes.get(at) {
                Some(b'"') => at += 1,
                Some(&next) if !b"\r\n".contains(&next) && next != delimiter && bytes[open..at].contains(&b'\n') => {
                    return Err(Unfinished::Stray(open));
                }
                _ => break,
            }
        }
    }
}

/// How many bytes are whole rows, or else where a stray quote is.
pub fn whole_rows(bytes: &[u8], delimiter: u8) -> Result<usize, usize> {
    let line_start = |from: usize, to: usize| memrchr(b'\n', &bytes[from..to]).map_or(from, |end| from + end + 1);
    let mut done = 0;
    while let Some(quote) = memchr(b'"', &bytes[done..]) {
        done = line_start(done, done + quote);
        match row_end(bytes, done, delimiter) {
            Ok(end) => done = end + 1,
            Err(Unfinished::Short) => return Ok(done),
            Err(Unfinished::Stray(at)) => return Err(at),
        }
    }
    Ok(line_start(done, bytes.len()))
}

/// The delimiter that splits the opening lines most evenly.
pub fn likeliest_delimiter(opening: &str) -> u8 {
    if let [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] = *opening.as_bytes() {
        return delimiter;
    }
    let evenness = |&delimiter: &u8| {
        let mut widths = Vec::new();
        rows(opening, delimiter, 1, |row| widths.extend((row.width() > 1).then(|| row.width())));
        widths.sort_unstable();
        widths.len() + widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(0)
    };
    // The last wins a tie: commas also stand in numbers, but tabs and semicolons do not.
    let found = b",|;\t".iter().copied().filter(|&delimiter| opening.as_bytes().contains(&delimiter));
    found.max_by_key(evenness).unwrap_or(b',')
}
