//! Rows are known by where they start in the text, and by their line only in a message.

use memchr::memchr_iter;

/// Counted from 1, as an editor or a spreadsheet shows it.
pub(crate) fn line_number(text: &str, row_start: usize) -> usize {
    LineCounter::default().line_of(text, row_start)
}

/// For the lines of many rows, asked about in order.
#[derive(Default)]
pub(crate) struct LineCounter {
    counted_to: usize,
    feeds: usize,
    returns: usize,
}

impl LineCounter {
    pub(crate) fn line_of(&mut self, text: &str, row_start: usize) -> usize {
        let passed = text.as_bytes().get(self.counted_to..row_start).unwrap_or_default();
        self.counted_to = row_start;
        self.feeds += memchr_iter(b'\n', passed).count();
        self.returns += memchr_iter(b'\r', passed).count();
        1 + self.feeds.max(self.returns)
    }
}
