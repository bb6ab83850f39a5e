//! The one place that decides what a caller may do.

use std::str::FromStr;

use compact_str::CompactString;
use haggle_domain::text::list;
use haggle_domain::{Faults, Invalid, MerchantId, Named, named_enum};
use jiff::Timestamp;

use crate::{Error, Result};

named_enum! {
    /// `list` and `create` are about a merchant's collection; `view`, `update` and `delete` are
    /// about one of its members. Neither level implies the other.
    pub enum Permission {
        PromotionList = "promotion:list",
        PromotionCreate = "promotion:create",
        PromotionView = "promotion:view",
        PromotionUpdate = "promotion:update",
        PromotionDelete = "promotion:delete",
        OfferList = "offer:list",
        OfferCreate = "offer:create",
        OfferView = "offer:view",
        OfferUpdate = "offer:update",
        OfferDelete = "offer:delete",
        QuoteCreate = "quote:create",
        RedemptionWrite = "redemption:write",
        RedemptionView = "redemption:view",
        /// The whole server's traffic, not one merchant's.
        MetricsView = "metrics:view",
        EventView = "event:view",
        WebhookManage = "webhook:manage",
        SaleRecord = "sale:record",
    }
}

impl Permission {
    /// Each lets a caller see some promotion whole, if only the one that it writes.
    pub(crate) const READING_PROMOTIONS: [Self; 4] =
        [Self::PromotionView, Self::PromotionList, Self::PromotionCreate, Self::PromotionUpdate];
}

impl FromStr for Permission {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        Self::from_name(name.trim()).ok_or_else(|| {
            Invalid::value(name, format_args!("is not one of {}", list(Self::ALL, "or")))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Permissions(u32);

impl Permissions {
    pub(crate) const ALL: Self = Self(u32::MAX);

    /// What a key that names none has: all that release 0.2.0 knew, since an upgrade promotes nobody.
    pub(crate) const OF_UNLISTED: Self = Self((1 << Permission::SaleRecord as u32) - 1);

    pub(crate) fn names(self) -> Vec<String> {
        let held = Permission::ALL.iter().filter(|one| self.0 & 1 << **one as u32 != 0);
        held.map(|one| one.name().to_owned()).collect()
    }

    /// Names that mean nothing here, such as a token's other scopes, grant nothing.
    pub(crate) fn named<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(
            names
                .into_iter()
                .filter_map(Permission::from_name)
                .fold(0, |set, one| set | 1 << one as u32),
        )
    }
}

/// What a credential is good for.
#[derive(Debug)]
pub(crate) struct Grant {
    pub actor: CompactString,
    pub merchants: Vec<MerchantId>,
    pub permissions: Permissions,
    /// Of a token, in seconds since 1970.
    pub last_second: Option<i64>,
}

impl Grant {
    /// Picks the merchant that the request names, or the only one.
    pub(crate) fn caller(&self, wanted: Option<&[u8]>) -> Result<Caller> {
        let merchant = match (wanted.filter(|id| !id.is_empty()), self.merchants.as_slice()) {
            (None, [only]) => only,
            (None, [_, ..]) => {
                let cause = "is required, because the credential names several merchants";
                return Err(Faults::one("x-merchant-id", cause).into());
            }
            (wanted, all) => all
                .iter()
                .find(|id| Some(id.as_str().as_bytes()) == wanted)
                .ok_or(Error::MerchantDenied)?,
        };
        Ok(Caller {
            merchant: merchant.clone(),
            permissions: self.permissions,
            actor: self.actor.clone(),
            last_second: self.last_second,
            arrived_at: None,
        })
    }
}

/// Someone who has proven who they are, acting for one merchant.
#[derive(Clone, Debug)]
pub struct Caller {
    pub(super) merchant: MerchantId,
    permissions: Permissions,
    actor: CompactString,
    pub(super) last_second: Option<i64>,
    arrived_at: Option<Timestamp>,
}

impl Caller {
    /// Whoever can run the command line has the database itself, and so may do anything.
    pub fn operator(merchant: MerchantId) -> Self {
        Self {
            merchant,
            permissions: Permissions::ALL,
            actor: "cli".into(),
            last_second: None,
            arrived_at: None,
        }
    }

    /// For one request, which reached the server at this instant of the system's clock.
    #[must_use]
    pub fn since(self, arrived_at: Timestamp) -> Self {
        Self { arrived_at: Some(arrived_at), ..self }
    }

    pub(crate) fn arrived_at(&self) -> Timestamp {
        self.arrived_at.unwrap_or_else(Timestamp::now)
    }

    pub fn may(&self, permission: Permission) -> bool {
        self.permissions.0 & 1 << permission as u32 != 0
    }

    /// The only way to a caller's merchant, so that no use case can forget to ask.
    pub fn require(&self, permission: Permission) -> Result<MerchantId> {
        if self.may(permission) {
            Ok(self.merchant.clone())
        } else {
            Err(Error::PermissionDenied(permission))
        }
    }

    /// Without any of them, the error names the first.
    pub(crate) fn require_any<const N: usize>(
        &self,
        any_of: &[Permission; N],
    ) -> Result<MerchantId> {
        self.require(any_of.iter().copied().find(|one| self.may(*one)).unwrap_or(any_of[0]))
    }

    /// Whose share of the server its requests count against.
    pub(crate) fn holder(&self) -> Option<MerchantId> {
        Some(self.merchant.clone())
    }

    /// To show, and not to query by.
    pub fn merchant_name(&self) -> &str {
        self.merchant.as_str()
    }

    /// How history names the caller.
    pub fn actor(&self) -> &str {
        &self.actor
    }
}
