//! The codes of an import, from a list or a file: checked, sorted, and each of them once.

use std::fmt::{self, Display};

use haggle_domain::text::Excerpt;
use haggle_domain::{Code, CodeTerms, Faults};
use haggle_sheets::DateOrder;
use haggle_sheets::codes::{self, CodeRow, CodeState};
use jiff::tz::TimeZone;

use super::MAX_CODES_PER_CALL;
use super::batch::FEW_CODES;
use crate::{Error, Result};

/// Room for a million codes, each with an e-mail address and a date.
pub(crate) const MAX_CODE_FILE_BYTES: usize = 128 * 1024 * 1024;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CodeSource<'a> {
    List(Vec<(Code, CodeTerms)>),
    /// A plain list, CSV or a workbook.
    File {
        content: &'a [u8],
        /// Of the dates that have no offset. Default: the promotion's.
        zone: Option<TimeZone>,
        date_order: Option<DateOrder>,
    },
}

/// Where in the request a code stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Index(usize),
    Line(usize),
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "codes[{index}].code"),
            Self::Line(line) => write!(f, "line {line}"),
        }
    }
}

pub(super) struct Incoming {
    pub code: Code,
    pub terms: CodeTerms,
    pub place: Place,
}

impl From<CodeRow> for Incoming {
    /// One that was spent in the old shop has no order here, and so comes in disabled.
    fn from(row: CodeRow) -> Self {
        let terms = CodeTerms::new(row.customer_id, row.expires_at)
            .disabled_if(row.state != CodeState::Available);
        Self { code: row.code, terms, place: Place::Line(row.line) }
    }
}

impl CodeSource<'_> {
    /// Whether it takes enough time and memory to have to wait its turn.
    pub(super) fn is_large(&self) -> bool {
        match self {
            Self::List(codes) => codes.len() > FEW_CODES,
            // A workbook is a zip archive, and so far larger than it looks.
            Self::File { content, .. } => content.len() > 16 * 1024 || content.starts_with(b"PK"),
        }
    }

    /// In ascending order, which is quickest to store and keeps two imports from a deadlock.
    pub(super) fn read(self, promotions_zone: TimeZone) -> Result<Vec<Incoming>> {
        let mut codes = match self {
            Self::List(codes) => read_list(codes)?,
            Self::File { content, zone, date_order } => {
                read_file(content, zone.unwrap_or(promotions_zone), date_order)?
            }
        };
        codes.sort_unstable_by(|a, b| (&a.code, a.place).cmp(&(&b.code, b.place)));
        let mut faults = Faults::default();
        codes.dedup_by(|later, first| {
            let is_repeat = later.code == first.code;
            if is_repeat && later.terms != first.terms {
                let (code, place) = (Excerpt(first.code.as_str()), first.place);
                let cause = format_args!(
                    "the code {code} is also at {place}, with another customer, expiry or status"
                );
                faults.add(later.place, cause);
            }
            is_repeat
        });
        Ok(faults.or(codes)?)
    }
}

fn read_list(codes: Vec<(Code, CodeTerms)>) -> Result<Vec<Incoming>, Faults> {
    if codes.is_empty() {
        return Err(Faults::one("codes", "is required, or else a file that is not empty"));
    } else if codes.len() > MAX_CODES_PER_CALL as usize {
        return Err(Faults::one(
            "codes",
            format_args!("is over the limit of {MAX_CODES_PER_CALL} entries"),
        ));
    }
    let place = |(index, (code, terms))| Incoming { code, terms, place: Place::Index(index) };
    Ok(codes.into_iter().enumerate().map(place).collect())
}

fn read_file(
    content: &[u8],
    zone: TimeZone,
    date_order: Option<DateOrder>,
) -> Result<Vec<Incoming>> {
    if content.len() > MAX_CODE_FILE_BYTES {
        return Err(Error::TooLarge("the file of codes", MAX_CODE_FILE_BYTES));
    }
    let mut options = codes::Options::default();
    (options.zone, options.date_order) = (zone, date_order);
    (options.max_bytes, options.max_codes) = (MAX_CODE_FILE_BYTES, MAX_CODES_PER_CALL as usize);
    Ok(codes::read(content, &options)?.into_iter().map(Incoming::from).collect())
}
