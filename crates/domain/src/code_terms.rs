//! Who may use a single-use code, and until when.

use jiff::Timestamp;

use crate::pricing::CodeBar;
use crate::{CustomerId, named_enum};

/// By default anyone may, for as long as the promotion runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeTerms {
    pub customer_id: Option<CustomerId>,
    /// The first instant at which it no longer works.
    pub expires_at: Option<Timestamp>,
    pub disabled: bool,
}

named_enum! {
    /// The first of these that holds. It says nothing of the code's promotion.
    #[non_exhaustive]
    pub enum CodeStatus {
        Used = "USED",
        Disabled = "DISABLED",
        Expired = "EXPIRED",
        Available = "AVAILABLE",
    }
}

impl CodeTerms {
    /// The expiry is kept to the microsecond, and the very end of time is no expiry.
    pub fn new(customer_id: Option<CustomerId>, expires_at: Option<Timestamp>) -> Self {
        let as_stored = |at: Timestamp| Timestamp::from_microsecond(at.as_microsecond()).ok();
        let expires_at = expires_at.filter(|at| *at < Timestamp::MAX).and_then(as_stored);
        Self { customer_id, expires_at, disabled: false }
    }

    pub fn disabled_if(self, disabled: bool) -> Self {
        Self { disabled, ..self }
    }

    pub fn is_unrestricted(&self) -> bool {
        *self == Self::default()
    }

    pub fn status(&self, is_used: bool, at: Timestamp) -> CodeStatus {
        if is_used {
            CodeStatus::Used
        } else if self.disabled {
            CodeStatus::Disabled
        } else if self.expires_at.is_some_and(|end| at >= end) {
            CodeStatus::Expired
        } else {
            CodeStatus::Available
        }
    }

    /// Why a shopper with these ids cannot take the code at that time.
    pub fn bar<'a>(
        &self,
        shopper: impl IntoIterator<Item = &'a CustomerId>,
        at: Timestamp,
    ) -> Option<CodeBar> {
        match self.status(false, at) {
            CodeStatus::Disabled => Some(CodeBar::Disabled),
            CodeStatus::Expired => Some(CodeBar::Expired),
            CodeStatus::Used | CodeStatus::Available => self.bar_to_keeping(shopper),
        }
    }

    /// An order that has the code keeps it whatever has happened since, but not for someone else.
    pub fn bar_to_keeping<'a>(
        &self,
        shopper: impl IntoIterator<Item = &'a CustomerId>,
    ) -> Option<CodeBar> {
        let owner = self.customer_id.as_ref()?;
        shopper.into_iter().all(|id| id != owner).then_some(CodeBar::WrongCustomer)
    }
}
