//! Bytes as text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use haggle_domain::Invalid;

use super::line_numbers::line_number;

/// By its byte-order mark; else as UTF-16 if it has the zeros for that, UTF-8 if it is valid, and
/// otherwise Windows-1252.
pub(super) fn decode(file: &[u8]) -> Result<Cow<'_, str>, Invalid> {
    let zeros =
        |parity| file.iter().take(200).skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(file).unwrap_or(match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 + even => (UTF_16LE, 0),
        (even, odd) if even > 4 + odd => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&file[mark..]) {
        Some(text) => text,
        None if encoding == UTF_8 && mark == 0 => {
            check_unmixed(file)?;
            WINDOWS_1252.decode_without_bom_handling(file).0
        }
        None => {
            return Err(Invalid::new(format!(
                "is damaged: it starts as {} and does not stay so",
                encoding.name()
            )));
        }
    };
    if let Some(at) = text[..text.floor_char_boundary(1000)].find('\0') {
        return Err(Invalid::new(format!(
            "has a NUL character on line {}, so it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV in UTF-8",
            line_number(&text, at)
        )));
    }
    Ok(text)
}

/// One stray byte must not garble every accent of a file in UTF-8.
fn check_unmixed(file: &[u8]) -> Result<(), Invalid> {
    let (mut accents, mut strays) = (0, 0);
    for chunk in file.utf8_chunks() {
        accents += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    match file.utf8_chunks().next().map(|first| first.valid()) {
        Some(good) if accents > strays => Err(Invalid::new(format!(
            "is in UTF-8, but line {} has a character in another encoding; type that again",
            line_number(good, good.len())
        ))),
        _ => Ok(()),
    }
}
