//! CSV that is safe to open in a spreadsheet.

/// One row of RFC 4180. Text that a spreadsheet would run as a formula gets a leading apostrophe,
/// and text with a semicolon or a tab is quoted, since some locales split cells there.
pub fn csv_row<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    let mut row = String::new();
    add_cells(&mut row, cells);
    row + "\r\n"
}

/// The same, with no end of line.
pub(crate) fn add_cells<'a>(row: &mut String, cells: impl IntoIterator<Item = &'a str>) {
    for (index, cell) in cells.into_iter().enumerate() {
        row.push_str(if index == 0 { "" } else { "," });
        let is_formula =
            cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
        let guard = if is_formula { "'" } else { "" };
        if cell.contains([',', ';', '"', '\t', '\r', '\n']) {
            row.extend(["\"", guard, &cell.replace('"', "\"\""), "\""]);
        } else {
            row.extend([guard, cell]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let row = csv_row(["A1", "=1+1", " @cmd", "a,\"b\"", "x;=y", ""]);
        assert_eq!(row, "A1,'=1+1,' @cmd,\"a,\"\"b\"\"\",\"x;=y\",\r\n");
    }
}
