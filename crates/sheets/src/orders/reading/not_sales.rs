//! Rows that look like sales and are not.

use super::cells::Cells;
use crate::cell::words::{flag, is_any, is_nothing};
use crate::orders::header::systems::Quirk;
use crate::orders::role::Role;
use crate::orders::skipped::Unusable;

const REFUNDS: [&str; 9] = [
    "refund",
    "refunds",
    "partial refund",
    "return",
    "returns",
    "credit note",
    "credit memo",
    "chargeback",
    "reversal",
];
const SUMMARIES: [&str; 6] =
    ["total", "totals", "subtotal", "order total", "grand total", "summary"];
const OTHERS: [&str; 10] = [
    "tax",
    "tip",
    "gratuity",
    "fee",
    "shipping",
    "discount",
    "tender",
    "payout",
    "transfer",
    "adjustment",
];
/// Besides those that start with "cancel" or "void".
const NEVER_SOLD: [&str; 12] = [
    "failed",
    "declined",
    "trash",
    "deleted",
    "draft",
    "checkout-draft",
    "incomplete",
    "abandoned",
    "expired",
    "fraud",
    "saved",
    "parked",
];

/// By its type, its flag or its parent.
#[inline]
pub(super) fn cause(cells: Cells<'_>) -> Option<Unusable> {
    let header = cells.header;
    let by_type = |column: &usize| of_type(cells, *column);
    if let Some(cause) = header.columns(Role::RowType).iter().find_map(by_type) {
        return Some(cause);
    }
    let (status, voided) = (cells.get(Role::Status), cells.get(Role::Voided));
    let parent = cells.get(Role::Parent);
    if !status.is_empty() && is_any(status, &REFUNDS) {
        Some(Unusable::Refund)
    } else if !voided.is_empty() && flag(voided) == Some(true) {
        Some(Unusable::Voided)
    } else if !parent.is_empty() && flag(parent) == Some(true) {
        Some(Unusable::PartOfLine)
    } else {
        let is_summary = header.has(Quirk::UnnamedRowIsSummary)
            && !header.columns(Role::Product).is_empty()
            && is_nothing(cells.get(Role::Product));
        is_summary.then_some(Unusable::Summary)
    }
}

fn of_type(cells: Cells<'_>, column: usize) -> Option<Unusable> {
    let (cell, name) = (cells.at(column), cells.header.heading.names[column].as_str());
    let sale = cells.header.quirks().iter().find_map(|quirk| match quirk {
        Quirk::SaleRowsAre(word) if !cell.is_empty() => Some(cell.eq_ignore_ascii_case(word)),
        _ => None,
    });
    // As a type of event a payment is the sale, and as a type of line it is not.
    let is_tender =
        ["linetype", "rowtype", "recordtype"].contains(&name) && is_any(cell, &["payment"]);
    match sale {
        Some(true) => None,
        _ if is_any(cell, &REFUNDS) || is_any(cell, &["refunded", "returned"]) => {
            Some(Unusable::Refund)
        }
        _ if is_called_off(cell) => Some(Unusable::Voided),
        _ if is_summary_label(cell) || is_any(cell, &["header"]) => Some(Unusable::Summary),
        Some(false) if is_any(cell, &["sale"]) => Some(Unusable::Summary),
        Some(false) => Some(Unusable::NotASale),
        None => (is_tender || is_any(cell, &OTHERS)).then_some(Unusable::NotASale),
    }
}

fn is_called_off(cell: &str) -> bool {
    let starts =
        |word: &str| cell.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
    starts("cancel") || starts("void")
}

/// None if the cell is blank. A sale that was refunded later was still a sale.
pub(super) fn is_cancelled_status(status: &str) -> Option<bool> {
    let status = status.strip_prefix("wc-").unwrap_or(status);
    (!status.is_empty()).then(|| is_called_off(status) || is_any(status, &NEVER_SOLD))
}

/// Asked of every row, so its first letter is tried first.
#[inline]
pub(super) fn is_summary_label(cell: &str) -> bool {
    matches!(cell.as_bytes().first().map(u8::to_ascii_lowercase), Some(b't' | b's' | b'o' | b'g'))
        && is_any(cell.strip_suffix(':').unwrap_or(cell), &SUMMARIES)
}
