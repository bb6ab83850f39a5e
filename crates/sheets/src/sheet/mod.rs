//! From a file's bytes to its rows. A workbook's sheets become text, and are read as text is.

mod archive;
mod encoding;
mod heading;
mod line_numbers;
mod quoting;
mod rows;
mod workbook;

use std::borrow::Cow;

use haggle_domain::{Faults, Invalid};
pub(crate) use heading::{Heading, squeeze};
pub(crate) use line_numbers::{LineCounter, line_number};
pub(crate) use rows::{Row, Rows};

/// Cells are found by 32-bit offsets, and decoding can triple a file's length.
pub(crate) const MAX_BYTES: usize = 1 << 30;

pub(crate) struct Sheet<'a> {
    pub text: Cow<'a, str>,
    /// In a workbook.
    pub name: Option<String>,
}

/// The text of a file, or each sheet of a workbook that is neither hidden nor empty.
pub(crate) fn open(file: &[u8], max_bytes: usize) -> Result<Vec<Sheet<'_>>, Faults> {
    let max_bytes = max_bytes.min(MAX_BYTES);
    let sheets = if file.len() > max_bytes {
        Err(Invalid::new(format!("is over the limit of {}", archive::size(max_bytes))))
    } else if file.starts_with(b"PK\x03\x04") {
        let sheet = |(name, text)| Sheet { text: Cow::Owned(text), name: Some(name) };
        workbook::read(file, max_bytes).map(|sheets| sheets.into_iter().map(sheet).collect())
    } else if file.starts_with(b"\xd0\xcf\x11\xe0") {
        Err(Invalid::new(
            "is an .xls workbook, or one with a password; save the sheet as CSV, or as plain .xlsx",
        ))
    } else {
        encoding::decode(file).map(|text| vec![Sheet { text, name: None }])
    };
    sheets.map_err(|cause| Faults::one("file", cause))
}
