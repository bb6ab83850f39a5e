use haggle_domain::offer::GalleryRefusal;
use haggle_domain::pricing::{PricingError, Quote};
use haggle_domain::promotion::Refusal;
use haggle_domain::redemption::{RedemptionRefusal, Settlement};
use haggle_domain::{Faults, checkout};

use crate::Permission;

/// Why a use case failed. Every message is fit to show its caller; causes that are not are sources.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Invalid(#[from] Faults),
    #[error("{0}")]
    Unauthenticated(&'static str),
    #[error("too many failed sign-ins from this address; wait a minute")]
    TooManyFailures,
    #[error("the credential does not name this merchant")]
    MerchantDenied,
    #[error("this needs the permission {0}")]
    PermissionDenied(Permission),
    #[error("there is no such {0}")]
    NotFound(&'static str),
    #[error(transparent)]
    AlreadyExists(#[from] Duplicate),
    #[error("someone else has changed it since it was read; read it again")]
    StaleEtag,
    #[error(transparent)]
    Promotion(Refusal),
    #[error("single-use codes need a promotion whose trigger is CODE")]
    NotTriggeredByCode,
    #[error(
        "the campaign still has members ({0}); delete them or take them out of it first, or archive it"
    )]
    CampaignHasMembers(usize),
    #[error("this would pass the limit of {0} live promotions; archive or delete some")]
    TooManyPromotions(u32),
    #[error(transparent)]
    Pricing(#[from] PricingError),
    #[error("the discount is now {}; nothing was recorded", .0.currency.label(.0.discount()))]
    PriceChanged(Box<Quote>),
    #[error(transparent)]
    Redemption(RedemptionRefusal),
    #[error("{}", GalleryRefusal::Full)]
    TooManyImages,
    #[error("{} is over the limit of {}", .0, size(*.1))]
    TooLarge(&'static str, usize),
    #[error("other writes kept getting there first; try again")]
    Contended,
    #[error(
        "orders from before the upgrade are still being added to the reports; try again shortly"
    )]
    ReportsNotReady,
    #[error("the server is overloaded; try again shortly")]
    Overloaded,
    #[error("the service cannot reach its storage; try again shortly")]
    Unavailable(#[source] Cause),
    #[error("something went wrong on the server")]
    Internal(#[source] Cause),
    #[error("the cursor can no longer be used: {0}")]
    StaleCursor(&'static str),
    #[error("this would pass the limit of {0} webhooks; delete one")]
    TooManyWebhooks(usize),
    #[error("the server is shutting down; connect again")]
    Draining,
    #[error("the order's cart is not kept, so it cannot be priced again; use Refund")]
    CartNotKept,
    #[error("the amount is now {} {}; nothing was recorded", .0.amount(), .0.currency)]
    AmountChanged(Settlement),
    #[error(
        "orders from before the upgrade are still being entered in the journal; try again shortly"
    )]
    JournalNotReady,
}

fn size(bytes: usize) -> String {
    if bytes >> 20 > 0 { format!("{} MiB", bytes >> 20) } else { format!("{} KiB", bytes >> 10) }
}

/// For the log only.
type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Something that must be unique, and is taken.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Duplicate {
    #[error("a promotion has, or had, this id")]
    Id,
    #[error("the code {0} is already in use")]
    Code(haggle_domain::Code),
    /// Each fault says where a code is in the request, and who has it.
    #[error("{}", codes_taken(.0))]
    Codes(Faults),
    #[error("another promotion at that location has the same name in {0}")]
    Name(String),
    #[error("the order is already committed with another cart or discount")]
    Order,
    #[error(
        "this refund_id was already used for other lines, or before the order was redeemed anew"
    )]
    Refund,
    #[error(
        "this amendment_id was already used for another cart or discount, or before the order was redeemed anew"
    )]
    Amendment,
    #[error("a webhook has, or had, this id")]
    Webhook,
    #[error(
        "this return_id was already used for other lines or another amount, or before the order was redeemed anew"
    )]
    Return,
}

/// A promotion's own code needs no place.
fn codes_taken(faults: &Faults) -> String {
    let of_code = faults.iter().find(|fault| fault.field == "code");
    of_code.map_or_else(|| faults.to_string(), |fault| fault.cause.clone())
}

impl Duplicate {
    pub fn field(&self) -> &'static str {
        match self {
            Self::Id | Self::Webhook => "id",
            Self::Code(_) | Self::Codes(_) => "code",
            Self::Name(_) => "name",
            Self::Order => "order_id",
            Self::Refund => "refund_id",
            Self::Amendment => "amendment_id",
            Self::Return => "return_id",
        }
    }
}

impl Error {
    /// The fields at fault, if it is about any.
    pub fn faults(&self) -> Faults {
        match self {
            Self::Invalid(faults)
            | Self::Promotion(Refusal::Incomplete(faults))
            | Self::AlreadyExists(Duplicate::Codes(faults)) => faults.clone(),
            Self::AlreadyExists(duplicate) => Faults::one(duplicate.field(), duplicate),
            Self::Promotion(Refusal::WouldDiscountEverything) => {
                Faults::noting("method.target_rules", haggle_domain::Cause::WouldDiscountEverything)
            }
            Self::StaleCursor(_) => Faults::one("after", self),
            _ => Faults::default(),
        }
    }

    /// Logs the cause that the caller is not told.
    pub fn log(&self) {
        match self {
            Self::Internal(cause) => tracing::error!(%cause, "internal error"),
            Self::Unavailable(cause) => tracing::warn!(%cause, "storage is unavailable"),
            _ => {}
        }
    }
}

impl From<haggle_store::Error> for Error {
    fn from(error: haggle_store::Error) -> Self {
        use haggle_store::Error::*;
        match error {
            Contended => Self::Contended,
            CodeTaken { code, .. } => Duplicate::Code(code).into(),
            NameTaken { language, .. } => Duplicate::Name(language).into(),
            Unavailable(_) => Self::Unavailable(error.into()),
            _ => Self::Internal(error.into()),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Invalid(faults) => Self::Invalid(faults),
            refusal => Self::Promotion(refusal),
        }
    }
}

impl From<checkout::Refusal> for Error {
    fn from(refusal: checkout::Refusal) -> Self {
        use checkout::Refusal::*;
        match refusal {
            Invalid(faults) => faults.into(),
            Pricing(error) => error.into(),
            Redemption(refusal) => refusal.into(),
            NoSuchOrder => Self::NotFound("order"),
            OrderDiffers => Duplicate::Order.into(),
            AmendmentDiffers => Duplicate::Amendment.into(),
            ReturnDiffers => Duplicate::Return.into(),
            CartNotKept => Self::CartNotKept,
            AmountChanged(settlement) => Self::AmountChanged(settlement),
            other => Self::Internal(other.into()),
        }
    }
}

impl From<GalleryRefusal> for Error {
    fn from(refusal: GalleryRefusal) -> Self {
        match refusal {
            GalleryRefusal::Invalid(faults) => Self::Invalid(faults),
            GalleryRefusal::NoSuchImage => Self::NotFound("image"),
            GalleryRefusal::Full => Self::TooManyImages,
        }
    }
}

impl From<RedemptionRefusal> for Error {
    fn from(refusal: RedemptionRefusal) -> Self {
        match refusal {
            RedemptionRefusal::Invalid(faults) => Self::Invalid(faults),
            refusal => Self::Redemption(refusal),
        }
    }
}
