//! Cells that say yes, no or nothing.

/// Whether the cell is one of the words, in any letter case.
pub(crate) fn is_any(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// What databases and data frames write for an empty cell.
pub(crate) fn is_nothing(cell: &str) -> bool {
    const NOTHING: [&str; 12] =
        ["", "-", "--", "—", "\\N", "null", "nil", "none", "nan", "nat", "n/a", "#n/a"];
    is_any(cell, &NOTHING) || cell.starts_with("0000-00-00")
}

/// A flag, or a cell such as "Cancelled at" that says yes by being filled in. None if it is empty.
pub(crate) fn flag(cell: &str) -> Option<bool> {
    // A spreadsheet saves FALSE in its own language.
    const NO: [&str; 15] = [
        "false", "f", "no", "n", "na", "off", "falsch", "nein", "faux", "non", "falso", "onwaar",
        "nee", "falskt", "não",
    ];
    let is_zero = cell.bytes().all(|byte| matches!(byte, b'0' | b'.' | b','));
    let is_denied = cell.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("not "));
    (!is_nothing(cell)).then(|| !(is_zero || is_denied || is_any(cell, &NO)))
}

/// What a spreadsheet makes of a long number, such as `1.23457E+15`. Its last digits are gone.
pub(crate) fn is_rounded(cell: &str) -> bool {
    let is_digits = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
    };
    cell.split_once('+').is_some_and(|(number, power)| {
        number.strip_suffix(['E', 'e']).is_some_and(is_digits) && is_digits(power)
    })
}
