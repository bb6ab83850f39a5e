//! Which column is the code, and which say more about it.

use haggle_domain::Faults;
use haggle_domain::text::Excerpt;

use crate::sheet::{Heading, Row, Rows, line_number};

/// Headers as `squeeze` leaves them, best first.
const CODE: &str = "code couponcode discountcode vouchercode promocode promotioncode codes \
    couponcodes discountcodes vouchercodes promocodes coupon coupons voucher vouchers";
/// Shopify and WooCommerce keep the code under a header that could be anything, beside their own.
const CODE_BESIDE: [(&str, &str); 4] = [
    ("name", "valuetype"),
    ("name", "timesusedintotal"),
    ("posttitle", "discounttype"),
    ("posttitle", "couponamount"),
];
const CUSTOMER: &str = "customerid customer customersourceid customeremail customeremails email \
    emailaddress emailrestrictions allowedemails";
const EXPIRY: &str = "expiresat expires expireson expiry expirydate expiration expirationdate \
    expiredate dateexpires couponexpirydate validuntil validto validthrough endsat enddate end ends \
    todate";
const USES: &str =
    "timesusedintotal timesused usagecount redeemedquantity redemptions uses used redeemed";
const USE_LIMIT: &str = "usagelimitpercode usagelimit redemptionlimit usespercoupon";

pub(super) struct Columns {
    /// In a plain list, its first line.
    heading: Heading,
    has_header: bool,
    pub code: usize,
    /// The first that is filled in counts.
    pub customer: Vec<usize>,
    pub expiry: Vec<usize>,
    pub uses: Option<usize>,
    pub use_limit: Option<usize>,
    pub active: Option<usize>,
    pub status: Option<usize>,
}

impl Columns {
    /// None if the text is empty.
    pub(super) fn find(text: &str) -> Result<Option<Self>, Faults> {
        let widest = |mut readings: Vec<Heading>| {
            readings.sort_by_key(|heading| (code_column(heading).is_some(), heading.cells.len()));
            readings.pop().filter(|heading| heading.cells.iter().any(|cell| !cell.is_empty()))
        };
        let mut lines: Vec<_> = Heading::candidates(text).filter_map(widest).collect();

        let is_header = |heading: &Heading| code_column(heading).is_some();
        let of_a_table =
            lines.iter().position(|line| is_header(line) && filled_cells(line).count() > 1);
        match of_a_table.or_else(|| lines.iter().position(is_header)) {
            Some(at) if of_a_table.is_some() || lines[..at].iter().all(is_title) => {
                Ok(Some(Self::under(lines.swap_remove(at))))
            }
            Some(at) if lines[at].names.iter().any(|name| name.contains("code")) => {
                let line = line_number(text, lines[at].start);
                let cause = format_args!(
                    "has a header on line {line}, below what may be codes; make it the first line"
                );
                Err(Faults::one("file", cause))
            }
            _ => {
                check_plain_list(&lines)?;
                Ok(lines.into_iter().next().map(Self::plain_list))
            }
        }
    }

    fn under(heading: Heading) -> Self {
        let all = |names: &str| -> Vec<_> {
            names.split(' ').filter_map(|name| heading.position(name)).collect()
        };
        let first = |names| all(names).first().copied();
        Self {
            has_header: true,
            code: code_column(&heading).unwrap_or_default(),
            customer: all(CUSTOMER),
            expiry: all(EXPIRY),
            uses: first(USES),
            use_limit: first(USE_LIMIT),
            active: first("active isactive enabled"),
            status: first("status poststatus"),
            heading,
        }
    }

    fn plain_list(heading: Heading) -> Self {
        let code = heading.cells.iter().position(|cell| !cell.is_empty()).unwrap_or_default();
        let (customer, expiry, uses, use_limit, active, status) = Default::default();
        Self { heading, has_header: false, code, customer, expiry, uses, use_limit, active, status }
    }

    pub(super) fn has_header(&self) -> bool {
        self.has_header
    }

    pub(super) fn width(&self) -> usize {
        if self.has_header { self.heading.cells.len() } else { self.code + 1 }
    }

    pub(super) fn rows<'a>(&self, text: &'a str) -> Rows<'a> {
        match self.has_header {
            true => self.heading.rows_below(text),
            false => self.heading.rows_from(text, 0),
        }
    }

    pub(super) fn is_repeated_by(&self, row: Row<'_>) -> bool {
        self.has_header && self.heading.is_repeated_by(row)
    }
}

fn code_column(heading: &Heading) -> Option<usize> {
    let beside = CODE_BESIDE.iter().filter(|(_, other)| heading.position(other).is_some());
    let mut names = CODE.split(' ').chain(beside.map(|(name, _)| *name));
    names.find_map(|name| heading.position(name))
}

fn is_title(line: &Heading) -> bool {
    line.cells.iter().any(|cell| cell.contains([' ', ':', '=', '#']))
}

/// A header or title that is not known must not be taken for a code, which anyone could guess.
fn check_plain_list(lines: &[Heading]) -> Result<(), Faults> {
    let cells = |line| filled_cells(line).collect::<Vec<_>>();
    let Some((first, rest)) = lines.split_first() else { return Ok(()) };
    let [word] = cells(first)[..] else {
        let cause = format_args!(
            "has no column called \"code\"; its first line has {}. Give it that header, or put one code on each line",
            first.listed()
        );
        return Err(Faults::one("file", cause));
    };
    let codes: Vec<_> = rest.iter().flat_map(filled_cells).collect();
    let stands_out = |mark: fn(&str) -> bool| mark(word) && !codes.iter().any(|code| mark(code));
    let has_spaces = stands_out(|text| text.contains(' '));
    let is_prose = stands_out(|text| {
        text.contains(char::is_lowercase) && !text.contains(|c: char| c.is_ascii_digit())
    });
    if !codes.is_empty() && (has_spaces || is_prose) {
        let cause = format_args!(
            "starts with {}, which is unlike its codes. If that is a header, call it \"code\"; if not, put \"code\" on a line above it",
            Excerpt(word)
        );
        return Err(Faults::one("file", cause));
    }
    Ok(())
}

fn filled_cells(line: &Heading) -> impl Iterator<Item = &str> {
    line.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
}
