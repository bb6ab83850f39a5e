//! A line that may be the header, below any titles and empty rows.

use haggle_domain::text::{Excerpt, list};

use super::rows::{Row, Rows};

const MAX_TITLE_LINES: usize = 50;
const MAX_HEADER_BYTES: usize = 64 * 1024;

pub(crate) struct Heading {
    /// Where in the text it starts.
    pub start: usize,
    /// As the file has them.
    pub cells: Vec<String>,
    /// As [`squeeze`] leaves them.
    pub names: Vec<String>,
    /// Of the file's own cells.
    width: usize,
    separator: u8,
    end: usize,
}

/// `Unit Price`, `unit_price` and `UNITPRICE` are one header.
pub(crate) fn squeeze(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Heading {
    /// For each of the first lines, how it reads under each separator that it has.
    pub(crate) fn candidates(text: &str) -> impl Iterator<Item = Vec<Self>> {
        let head = &text[..text.floor_char_boundary(4 * MAX_HEADER_BYTES)];
        let starts = head.split_inclusive(['\n', '\r']).scan(0, |end, line| {
            *end += line.len();
            Some((*end - line.len(), line))
        });
        let lines = starts.filter(|(_, line)| !line.trim().is_empty()).take(MAX_TITLE_LINES);
        lines.map(|(start, line)| {
            let mut separators = b",;\t|".to_vec();
            separators.retain(|separator| line.as_bytes().contains(separator));
            separators.extend(separators.is_empty().then_some(b','));
            separators
                .into_iter()
                .filter_map(|separator| Self::at(text, start, separator))
                .collect()
        })
    }

    fn at(text: &str, start: usize, separator: u8) -> Option<Self> {
        let head = &text[..text.floor_char_boundary(start + MAX_HEADER_BYTES)];
        let mut rows = Rows::new(head, start, separator, None);
        let cells: Vec<String> = rows.next_row().ok()??.cells().map(Into::into).collect();
        let names = cells.iter().map(|cell| squeeze(cell)).collect();
        Some(Self { start, width: cells.len(), cells, names, separator, end: rows.position() })
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Adds columns that are worked out from the file's own.
    pub(crate) fn append(&mut self, headers: impl Iterator<Item = &'static str>) {
        for header in headers {
            self.cells.push(header.into());
            self.names.push(squeeze(header));
        }
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|header| header == name && !header.is_empty())
    }

    pub(crate) fn rows_below<'a>(&self, text: &'a str) -> Rows<'a> {
        self.rows_from(text, self.end)
    }

    pub(crate) fn rows_from<'a>(&self, text: &'a str, position: usize) -> Rows<'a> {
        Rows::new(text, position, self.separator, Some(self.width))
    }

    /// As where files were joined.
    pub(crate) fn is_repeated_by(&self, row: Row<'_>) -> bool {
        let is_same =
            |(column, header): (usize, &String)| row.cell(column).eq_ignore_ascii_case(header);
        self.cells[..self.width].iter().enumerate().all(is_same)
    }

    /// For a message.
    pub(crate) fn listed(&self) -> String {
        let cells = self.cells.iter().filter(|cell| !cell.is_empty());
        list(cells.take(30).map(|cell| Excerpt(cell)), "and")
    }
}
