//! What one cell says.

pub(crate) mod currency_marks;
pub(crate) mod dates;
pub(crate) mod numbers;
pub(crate) mod spelling;
pub(crate) mod words;

/// `Food, Drink` may be one group or two, so it counts as all three.
pub(crate) fn parts(cell: &str) -> impl Iterator<Item = &str> {
    const SEPARATORS: [char; 3] = [',', '|', ';'];
    let pieces = cell.contains(SEPARATORS).then(|| cell.split(SEPARATORS).map(str::trim));
    [cell].into_iter().chain(pieces.into_iter().flatten()).filter(|part| !part.is_empty())
}
