//! The names of things, each checked and normalised in one place.

use std::fmt::{self, Display};
use std::str::FromStr;

use compact_str::CompactString;
use uuid::Uuid;

use crate::Invalid;
use crate::text::{check_label, fold};

pub fn parse_uuid(text: &str) -> Result<Uuid, Invalid> {
    Uuid::try_parse(text.trim()).map_err(|_| Invalid::value(text, "is not a UUID"))
}

/// Declares an id that is a UUID.
#[macro_export]
macro_rules! uuid_id {
    ($(#[$meta:meta])* $id:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub ::uuid::Uuid);

        impl ::std::str::FromStr for $id {
            type Err = $crate::Invalid;

            fn from_str(text: &str) -> ::std::result::Result<Self, Self::Err> {
                $crate::parse_uuid(text).map(Self)
            }
        }

        impl ::std::fmt::Display for $id {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

uuid_id!(PromotionId);
uuid_id!(RuleId);

macro_rules! text_id {
    ($(#[$meta:meta])* $id:ident, $max_chars:literal, $normalize:expr) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(CompactString);

        impl $id {
            pub const MAX_CHARS: usize = $max_chars;

            pub fn as_str(&self) -> &str {
                &self.0
            }

            /// Takes back a value that was checked before it was stored.
            pub fn from_stored(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl FromStr for $id {
            type Err = Invalid;

            fn from_str(text: &str) -> Result<Self, Invalid> {
                let text = $normalize(text);
                check_label(&text, Self::MAX_CHARS)?;
                Ok(Self(text))
            }
        }

        impl Display for $id {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

text_id!(
    /// Any text of 1 to 64 characters. It needs no registering.
    MerchantId, 64, CompactString::new
);
text_id!(
    /// The checkout's own id for an order.
    OrderId, 128, CompactString::new
);
text_id!(
    /// The checkout's own id for one refund of an order.
    RefundId, 128, CompactString::new
);
text_id!(
    /// The checkout's own id for one return or exchange.
    ReturnId, 128, CompactString::new
);
text_id!(
    /// The checkout's own id for one change to a committed order.
    AmendmentId, 128, CompactString::new
);
text_id!(
    /// Trimmed, and lower-cased if it is an e-mail address, so that one person stays one customer.
    CustomerId, 256, normalize_customer
);
text_id!(
    /// A promotion's code in the folded form in which codes compare.
    Code, 64, fold
);

pub(crate) fn normalize_customer(text: &str) -> CompactString {
    let id = CompactString::new(text.trim());
    if id.contains('@') { id.to_lowercase() } else { id }
}

impl Code {
    /// Whatever a shopper typed, unless it is blank. A mistyped code must not fail the checkout.
    pub fn entered(text: &str) -> Option<Self> {
        // NFKC can make text 18 times longer, so a paste far too long to be a code is cut first.
        let text = text.trim();
        let text = &text[..text.floor_char_boundary(16 * Self::MAX_CHARS)];
        Some(fold(text)).filter(|folded| !folded.is_empty()).map(Self)
    }

    /// False for entered text that no promotion can own.
    pub fn is_well_formed(&self) -> bool {
        check_label(&self.0, Self::MAX_CHARS).is_ok()
    }
}
