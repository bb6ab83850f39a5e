//! Text as rows of cells.

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use haggle_domain::Faults;
use memchr::memchr3;

use super::line_numbers::line_number;
use super::quoting::swallows_rows;

/// As many as a spreadsheet has.
const MAX_CELLS: usize = 16_384;

/// A line with no quotation mark is split where it lies. The others go through the CSV parser.
pub(crate) struct Rows<'a> {
    text: &'a str,
    position: usize,
    separator: u8,
    /// The header's, by which a swallowed row is known. None for the header itself.
    width: Option<usize>,
    ends: Vec<usize>,
    /// With the last row that it unquoted.
    parser: Option<Box<(Reader, Vec<u8>)>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Where in the file's text it starts.
    pub start: usize,
    text: &'a str,
    ends: &'a [usize],
    /// Between two cells: the separator, or nothing once the parser has taken it out.
    gap: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, position: usize, separator: u8, width: Option<usize>) -> Self {
        Self { text, position, separator, width, ends: Vec::new(), parser: None }
    }

    /// Where the next row is looked for.
    pub(super) fn position(&self) -> usize {
        self.position
    }

    /// Empty lines are passed over.
    #[inline]
    pub(crate) fn next_row(&mut self) -> Result<Option<Row<'_>>, Faults> {
        let bytes = self.text.as_bytes();
        while matches!(bytes.get(self.position), Some(b'\n' | b'\r')) {
            self.position += 1;
        }
        let (start, rest) = (self.position, &bytes[self.position..]);
        let length = match memchr3(b'\n', b'\r', b'"', rest) {
            _ if rest.is_empty() => return Ok(None),
            Some(mark) if rest[mark] == b'"' => return self.quoted_row().map(Some),
            end => end.unwrap_or(rest.len()),
        };
        self.position += length;
        self.ends.clear();
        find_all(self.separator, &rest[..length], &mut self.ends);
        if self.ends.len() >= MAX_CELLS {
            return Err(self.too_wide(start));
        }
        self.ends.push(length);
        Ok(Some(Row { start, text: &self.text[start..self.position], ends: &self.ends, gap: 1 }))
    }

    fn quoted_row(&mut self) -> Result<Row<'_>, Faults> {
        let start = self.position;
        let (length, cells) = self.unquote();
        if cells > MAX_CELLS {
            return Err(self.too_wide(start));
        }
        let raw = self.text.get(start..self.position).unwrap_or_default();
        if self.width.is_some_and(|width| swallows_rows(raw, self.separator, width)) {
            let line = line_number(self.text, start);
            let cause = format_args!("has a quotation mark on line {line} that is not closed");
            return Err(Faults::one("file", cause));
        }
        let unquoted = self.parser.as_ref().map_or(&[][..], |parser| &parser.1[..length]);
        let text = str::from_utf8(unquoted).map_err(|cause| Faults::one("file", cause))?;
        Ok(Row { start, text, ends: &self.ends[..cells], gap: 0 })
    }

    /// Parses one record, and gives its length and its number of cells.
    fn unquote(&mut self) -> (usize, usize) {
        let new =
            || Box::new((ReaderBuilder::new().delimiter(self.separator).build(), vec![0; 256]));
        let (parser, unquoted) = &mut **self.parser.get_or_insert_with(new);
        let (mut length, mut cells) = (0, 0);
        loop {
            let rest = &self.text.as_bytes()[self.position..];
            let (result, read, written, ended) =
                parser.read_record(rest, &mut unquoted[length..], &mut self.ends[cells..]);
            (self.position, length, cells) =
                (self.position + read, length + written, cells + ended);
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => unquoted.resize(2 * unquoted.len(), 0),
                ReadRecordResult::OutputEndsFull if cells <= MAX_CELLS => {
                    self.ends.resize(2 * cells + 8, 0);
                }
                _ => return (length, cells),
            }
        }
    }

    fn too_wide(&self, start: usize) -> Faults {
        let line = line_number(self.text, start);
        Faults::one("file", format_args!("has over {MAX_CELLS} cells on line {line}"))
    }
}

/// Eight bytes at a time: cells are too short for a search of its own to pay for each.
#[inline]
fn find_all(separator: u8, line: &[u8], found: &mut Vec<usize>) {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let flags = |word: &[u8; 8]| {
        let unlike = u64::from_le_bytes(*word) ^ u64::from_ne_bytes([separator; 8]);
        // The top bit of each byte that is zero, and then those eight bits side by side.
        let alike = !((unlike & LOW_BITS).wrapping_add(LOW_BITS) | unlike | LOW_BITS);
        alike.wrapping_mul(0x0002_0408_1020_4081) >> 56
    };
    // One bit a byte, so that the loop over the cells is left once a block and not once a word.
    for (start, block) in (0..line.len()).step_by(64).zip(line.chunks(64)) {
        let (words, tail) = block.as_chunks::<8>();
        let last = match line[..start + block.len()].last_chunk() {
            Some(word) => flags(word) >> (8 - tail.len()),
            None => tail.iter().rfold(0, |bits, byte| bits << 1 | u64::from(*byte == separator)),
        };
        let mut bits = words.iter().rfold(last, |bits, word| bits << 8 | flags(word));
        while bits != 0 {
            found.push(start | bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
        }
        if found.len() >= MAX_CELLS {
            return;
        }
    }
}

impl<'a> Row<'a> {
    /// Trimmed, and empty past the end of the row.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> &'a str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before] + self.gap);
        let cell = self.text.get(start..end).unwrap_or_default();
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) {
            cell
        } else {
            trim(cell)
        }
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.ends.len()).map(move |column| self.cell(column))
    }

    #[inline]
    pub(crate) fn is_blank_from(self, column: usize) -> bool {
        (column..self.ends.len()).all(|column| self.cell(column).is_empty())
    }
}

/// Also of what cannot be seen: a byte-order mark where files were joined, or DOS's end of file.
#[cold]
fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn rows_are_split_as_the_csv_crate_splits_them() {
        let scraps = [",", ",", "\"", "\"\"", "\n", "\r\n", "\r", "a", "é", " ", &"x".repeat(300)];
        let mut rng = StdRng::seed_from_u64(1);
        for _ in 0..500 {
            let text: String = (0..30).map(|_| *scraps.choose(&mut rng).unwrap()).collect();
            let mut reader = csv::ReaderBuilder::new();
            let reader = reader.has_headers(false).flexible(true).from_reader(text.as_bytes());
            let mut rows = Rows::new(&text, 0, b',', None);
            for record in reader.into_records().map(Result::unwrap) {
                let row = rows.next_row().unwrap().unwrap();
                assert!(row.cells().eq(record.iter().map(str::trim)), "{text:?}");
            }
            assert!(rows.next_row().unwrap().is_none(), "{text:?}");
        }
    }
}
