//! What a sales team and its AI agents tell customers: words, dates and pictures.

mod gallery;
mod prompt;

use std::collections::HashSet;

pub use gallery::{Gallery, GalleryRefusal, Image, ImageId};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
pub use prompt::prompt_block;

use crate::promotion::{Promotion, Status};
use crate::text::{check_label, check_prose, fold};
use crate::{Cause, Faults, Invalid, PromotionId, Unchecked, named_enum, uuid_id};

const MAX_TAGS: usize = 50;

uuid_id!(OfferId);

named_enum! {
    #[derive(Default)]
    pub enum OfferType {
        Discount = "DISCOUNT",
        FreeTrial = "FREE_TRIAL",
        Bonus = "BONUS",
        Bundle = "BUNDLE",
        #[default]
        Other = "OTHER",
    }
}

named_enum! {
    #[derive(Default)]
    pub enum OfferStatus {
        #[default]
        Draft = "DRAFT",
        Active = "ACTIVE",
        Paused = "PAUSED",
        Expired = "EXPIRED",
    }
}

named_enum! {
    pub enum DateWindow {
        CurrentlyValid = "CURRENTLY_VALID",
        /// Valid today, with its last day within seven days.
        ExpiringSoon = "EXPIRING_SOON",
    }
}

/// Why agents are not told of an offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    NotActive,
    OutsideDates,
    PromotionStopped,
}

/// Offers count their days in UTC.
pub fn day_of(now: Timestamp) -> Date {
    TimeZone::UTC.to_datetime(now).date()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub id: OfferId,
    pub details: Details,
    pub gallery: Gallery,
    /// Rises with every change to its details; the etag.
    pub version: u64,
    pub created_by: String,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

/// Everything that people set. Both days are included.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details {
    pub name: String,
    pub description: String,
    pub offer_type: OfferType,
    pub value: String,
    pub promo_code: String,
    pub valid_from: Option<Date>,
    pub valid_until: Option<Date>,
    pub eligibility_notes: String,
    pub status: OfferStatus,
    pub target_tags: Vec<String>,
    pub terms_conditions: String,
    pub promotion_id: Option<PromotionId>,
}

macro_rules! fields {
    ($($field:ident),+) => {
        impl Details {
            /// What an update's mask may name.
            pub const FIELDS: &[&str] = &[$(stringify!($field)),+];

            fn take(&mut self, values: &Self, mask: &[String]) {
                $(if mask.iter().any(|path| path == stringify!($field) || path == "*") {
                    self.$field.clone_from(&values.$field);
                })+
            }
        }
    };
}

fields!(
    name,
    description,
    offer_type,
    value,
    promo_code,
    valid_from,
    valid_until,
    eligibility_notes,
    status,
    target_tags,
    terms_conditions,
    promotion_id
);

impl Details {
    fn check(&mut self, faults: &mut Faults) {
        let texts = [
            ("name", &mut self.name, 200, true),
            ("description", &mut self.description, 5_000, true),
            ("value", &mut self.value, 500, true),
            ("promo_code", &mut self.promo_code, 64, false),
            ("eligibility_notes", &mut self.eligibility_notes, 5_000, false),
            ("terms_conditions", &mut self.terms_conditions, 20_000, false),
        ];
        for (field, text, max_chars, required) in texts {
            *text = text.trim().to_owned();
            if required && text.is_empty() {
                faults.add(field, "must not be blank");
            }
            faults.check(field, check_prose(text, max_chars));
        }
        if self.valid_from.zip(self.valid_until).is_some_and(|(from, until)| until < from) {
            faults.note("valid_until", Cause::BeforeFirstDay);
        }
        check_tags("target_tags", &mut self.target_tags, faults);
    }

    /// None if agents may talk about it. `promotion` is the one that it names, if that still exists.
    pub fn hidden_from_agents(
        &self,
        promotion: Option<&Promotion>,
        now: Timestamp,
    ) -> Option<Hidden> {
        let still_gives = |promotion: &Promotion| {
            promotion.status(now) == Status::Active && promotion.has_budget_left()
        };
        let today = day_of(now);
        if self.status != OfferStatus::Active {
            Some(Hidden::NotActive)
        } else if self.valid_from.is_some_and(|from| today < from) || self.is_over(today) {
            Some(Hidden::OutsideDates)
        } else if self.promotion_id.is_some() && !promotion.is_some_and(still_gives) {
            Some(Hidden::PromotionStopped)
        } else {
            None
        }
    }

    fn is_over(&self, today: Date) -> bool {
        self.valid_until.is_some_and(|until| until < today)
    }
}

/// Trims the tags, and drops the blank ones and those that repeat another.
pub fn check_tags(field: &str, tags: &mut Vec<String>, faults: &mut Faults) {
    tags.retain(|tag| !tag.trim().is_empty());
    if tags.len() > MAX_TAGS {
        return faults.add(field, format_args!("is over the limit of {MAX_TAGS}"));
    }
    let (mut seen, mut index) = (HashSet::new(), 0..);
    tags.retain_mut(|tag| {
        *tag = tag.trim().to_owned();
        let fits = check_label(tag, 64).and_then(|()| check_label(&fold(tag), 256));
        let field = format_args!("{field}[{}]", index.next().unwrap_or_default());
        faults.check(field, fits).is_some() && seen.insert(fold(tag))
    });
}

const SET_BY_THE_SYSTEM: &str =
    "cannot be set to EXPIRED, which happens when its last day has passed; use PAUSED";

impl Offer {
    pub fn new(
        id: OfferId,
        details: Unchecked<Details>,
        created_by: &str,
        now: Timestamp,
    ) -> Result<Self, Faults> {
        let Unchecked { value: mut details, mut faults } = details;
        details.check(&mut faults);
        if details.status == OfferStatus::Expired {
            faults.add("status", SET_BY_THE_SYSTEM);
        }
        let (gallery, created_by) = (Gallery::default(), created_by.to_owned());
        faults.or(Self {
            id,
            details,
            gallery,
            version: 1,
            created_by,
            created_at: now,
            updated_at: now,
        })
    }

    /// The offer with the fields in `mask` taken from `values`.
    pub fn edited(
        &self,
        values: Unchecked<Details>,
        mask: &[String],
        now: Timestamp,
    ) -> Result<Self, Faults> {
        use OfferStatus::{Active, Expired};
        let Unchecked { value: values, mut faults } = values;
        for unknown in
            mask.iter().filter(|path| *path != "*" && !Details::FIELDS.contains(&path.as_str()))
        {
            faults.add("update_mask", Invalid::value(unknown, "is not a field of an offer"));
        }
        let mut details = self.details.clone();
        details.take(&values, mask);
        details.check(&mut faults);
        match (self.details.status, details.status, details.is_over(day_of(now))) {
            (Expired, Expired, false) => details.status = Active,
            (Expired, Expired, true) => {}
            (Expired, Active, true) => {
                faults.add("valid_until", "has passed; move it forward to make the offer active")
            }
            (_, Expired, _) => faults.add("status", SET_BY_THE_SYSTEM),
            _ => {}
        }
        if details == self.details {
            return faults.or(self.clone());
        }
        // By the clock, so that an edit after a failover never gets the etag of one that was lost.
        let version = (self.version + 1).max(now.as_microsecond().try_into().unwrap_or_default());
        faults.or(Self { details, version, updated_at: now, ..self.clone() })
    }

    pub fn etag(&self) -> String {
        self.version.to_string()
    }
}
