//! What one row says of its code.

use haggle_domain::money::parse_decimal;
use haggle_domain::text::Excerpt;
use haggle_domain::{Code, CustomerId, Invalid};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use rust_decimal::Decimal;

use super::columns::Columns;
use crate::cell::dates;
use crate::cell::words::{flag, is_any, is_nothing, is_rounded};
use crate::sheet::Row;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeRow {
    /// Counted from 1.
    pub line: usize,
    pub code: Code,
    pub customer_id: Option<CustomerId>,
    /// The first instant at which it no longer works. A date alone lasts through that day.
    pub expires_at: Option<Timestamp>,
    pub state: CodeState,
}

/// As the file has it. A code that was spent or stopped must not come back to life.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeState {
    Available,
    Used,
    Disabled,
}

impl CodeRow {
    pub(super) fn read(
        row: Row<'_>,
        line: usize,
        columns: &Columns,
        zone: &TimeZone,
        instant: impl FnOnce(&str) -> Option<Timestamp>,
    ) -> Result<Self, Invalid> {
        if !row.is_blank_from(columns.width()) {
            return Err(Invalid::new(match columns.has_header() {
                true => "has more cells than the header",
                false => "has several cells, but no header above it has a column called \"code\"",
            }));
        }
        let given = |columns: &[usize]| {
            columns.iter().map(|column| row.cell(*column)).find(|cell| !is_nothing(cell))
        };
        let code = code(unguarded(row.cell(columns.code)), columns.has_header())?;
        let customer_id = given(&columns.customer).map(unguarded).map(customer).transpose()?;
        let last_day = given(&columns.expiry).filter(|cell| !is_never(cell));
        let expires_at = last_day.map(|cell| expiry(cell, zone, instant)).transpose()?;
        Ok(Self { line, code, customer_id, expires_at, state: state(row, columns, expires_at) })
    }
}

/// Without what keeps a spreadsheet from taking text for a formula or a number.
fn unguarded(cell: &str) -> &str {
    let needs_guard = |text: &&str| {
        text.trim_start().starts_with(['=', '+', '-', '@'])
            || text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let as_formula = || cell.strip_prefix("=\"")?.strip_suffix('"');
    cell.strip_prefix('\'').filter(needs_guard).or_else(as_formula).unwrap_or(cell)
}

fn refuse(what: &str, cell: &str, cause: impl std::fmt::Display) -> Invalid {
    Invalid::new(format!("the {what} {} {cause}", Excerpt(cell)))
}

const ROUNDED: &str = "is a number that a spreadsheet has rounded; export the file again";

fn code(cell: &str, has_header: bool) -> Result<Code, Invalid> {
    if cell.is_empty() {
        return Err(Invalid::new("has no code"));
    } else if cell.bytes().all(|byte| byte.is_ascii_punctuation()) {
        return Err(refuse("code", cell, "has no letter or digit; remove that line"));
    } else if is_rounded(cell) {
        return Err(refuse("code", cell, ROUNDED));
    } else if !has_header && cell.contains([';', '|']) {
        return Err(refuse("code", cell, "may be several; if it is one, add the header \"code\""));
    }
    // Folding can make text much longer, so what is far too long is cut first.
    let cut = &cell[..cell.floor_char_boundary(16 * Code::MAX_CHARS)];
    cut.parse().map_err(|cause| refuse("code", cell, cause))
}

fn customer(cell: &str) -> Result<CustomerId, Invalid> {
    // WooCommerce allows a list of addresses, and patterns such as *@example.com.
    if cell.matches('@').count() > 1 || (cell.contains('@') && cell.contains('*')) {
        return Err(refuse("customer", cell, "is several people; a code can be tied to one"));
    } else if is_rounded(cell) {
        return Err(refuse("customer", cell, ROUNDED));
    }
    cell.parse().map_err(|cause| refuse("customer", cell, cause))
}

fn is_never(cell: &str) -> bool {
    is_any(cell, &["0", "never", "no expiry", "no end date", "unlimited"]) || cell.contains("9999-")
}

fn expiry(
    cell: &str,
    zone: &TimeZone,
    instant: impl FnOnce(&str) -> Option<Timestamp>,
) -> Result<Timestamp, Invalid> {
    let end_of_day = |at| zone.to_timestamp(zone.to_datetime(at).date().tomorrow()?.into());
    let expiry = instant(cell).and_then(|at| match dates::is_day_alone(cell) {
        true => end_of_day(at).ok(),
        false => Some(at),
    });
    expiry
        .ok_or_else(|| refuse("expiry", cell, "is not a date like the file's, such as 2026-12-31"))
}

fn state(row: Row<'_>, columns: &Columns, expires_at: Option<Timestamp>) -> CodeState {
    const STOPPED: [&str; 9] = [
        "disabled",
        "inactive",
        "deactivated",
        "deleted",
        "trash",
        "draft",
        "pending",
        "revoked",
        "cancelled",
    ];
    let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
    let (status, uses) = (cell(columns.status), cell(columns.uses));
    let is_spent = flag(uses) == Some(true)
        && match (parse_decimal(uses), columns.use_limit) {
            // Beside a column of limits, none or 0 means that it may be used without end.
            (Ok(uses), Some(limit)) => parse_decimal(row.cell(limit))
                .is_ok_and(|limit| limit > Decimal::ZERO && uses >= limit),
            _ => true,
        };
    if is_spent || is_any(status, &["used", "redeemed"]) {
        CodeState::Used
    } else if flag(cell(columns.active)) == Some(false)
        || is_any(status, &STOPPED)
        || (expires_at.is_none() && is_any(status, &["expired"]))
    {
        CodeState::Disabled
    } else {
        CodeState::Available
    }
}
