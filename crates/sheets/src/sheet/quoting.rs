//! A quotation mark that is not closed swallows the rows after it, and must not pass for one row.

/// Whether a record's own text spans lines that look like rows, or spans lines and is misquoted.
pub(super) fn swallows_rows(record: &str, separator: u8, width: usize) -> bool {
    let record = record.trim_matches(['\r', '\n']);
    let mut later_lines = record.split(['\r', '\n']).skip(1).peekable();
    let is_bare_row = |line: &str| {
        !line.contains('"') && line.bytes().filter(|byte| *byte == separator).count() + 1 == width
    };
    later_lines.peek().is_some()
        && (!is_well_quoted(record, separator) || later_lines.any(is_bare_row))
}

/// As RFC 4180 has it: a quoted cell is closed, and ends where its closing mark stands.
fn is_well_quoted(record: &str, separator: u8) -> bool {
    let (mut bytes, mut at_cell_start, mut quoted) = (record.bytes().peekable(), true, false);
    while let Some(byte) = bytes.next() {
        match (byte, quoted) {
            (b'"', false) if at_cell_start => quoted = true,
            (b'"', true) if bytes.next_if_eq(&b'"').is_some() => {}
            (b'"', true) if bytes.peek().is_none_or(|next| *next == separator) => quoted = false,
            (b'"', true) => return false,
            _ => {}
        }
        at_cell_start = byte == separator && !quoted;
    }
    !quoted
}
