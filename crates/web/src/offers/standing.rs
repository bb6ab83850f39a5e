//! Whether an offer is what it says: running, and with a code that works.

use haggle_app::{Error, Permission};
use haggle_domain::offer::{Details, Hidden, OfferStatus, day_of};
use haggle_domain::promotion::{Obstacle, Promotion};
use haggle_domain::{CodeStatus, Named};
use jiff::Timestamp;

use crate::promotions::describing::standing::{Standings, in_words};
use crate::visitor::Visitor;

/// What a badge can say, each with the only stored status that an offer with it can have.
pub(super) const STATUSES: [(&str, Option<OfferStatus>); 6] = [
    ("DRAFT", Some(OfferStatus::Draft)),
    ("SCHEDULED", Some(OfferStatus::Active)),
    ("ACTIVE", Some(OfferStatus::Active)),
    ("STOPPED", Some(OfferStatus::Active)),
    ("PAUSED", Some(OfferStatus::Paused)),
    ("EXPIRED", None),
];

/// Its status, unless it is active and its dates or its promotion keep it from agents.
pub(super) fn status(details: &Details, hidden: Option<Hidden>, now: Timestamp) -> &'static str {
    match hidden {
        None | Some(Hidden::NotActive) => details.status.name(),
        Some(Hidden::OutsideDates) if details.valid_from > Some(day_of(now)) => "SCHEDULED",
        Some(Hidden::OutsideDates) => "EXPIRED",
        Some(Hidden::PromotionStopped) => "STOPPED",
    }
}

/// By the code that answers agents.
pub(super) async fn hidden(
    visitor: &Visitor,
    details: &Details,
) -> haggle_app::Result<Option<Hidden>> {
    Ok(visitor
        .app
        .hidden_from_agents(&visitor.caller, vec![details.clone()])
        .await?
        .pop()
        .flatten())
}

#[derive(Default)]
pub(super) struct Trouble {
    /// Why its promotion gives nothing, worded to follow that one's name.
    pub of_promotion: Option<String>,
    /// Why a customer would enter its code in vain.
    pub of_code: Option<String>,
}

impl Trouble {
    /// A key that may not view promotions learns nothing of them here.
    pub(super) async fn of(visitor: &Visitor, details: &Details) -> haggle_app::Result<Self> {
        let (mut trouble, mut linked) = (Self::default(), Vec::new());
        if !visitor.may(Permission::PromotionView) {
            return Ok(trouble);
        }
        if let Some(id) = details.promotion_id {
            linked = visitor.app.get_promotions(&visitor.caller, vec![id]).await?;
            let standings = Standings::of(visitor, &linked).await?;
            trouble.of_promotion = match linked.first() {
                Some(promotion) => standings.obstacle(promotion).and_then(lasting),
                None => Some("has been deleted".into()),
            };
        }
        if !details.promo_code.trim().is_empty() {
            trouble.of_code = trouble_with_code(visitor, details, linked.first()).await?;
        }
        Ok(trouble)
    }
}

/// An offer may well tell of a happy hour in the morning.
fn lasting(obstacle: &Obstacle) -> Option<String> {
    (!matches!(obstacle.root(), Obstacle::OutsideHours(..))).then(|| in_words(obstacle))
}

async fn trouble_with_code(
    visitor: &Visitor,
    details: &Details,
    linked: Option<&Promotion>,
) -> haggle_app::Result<Option<String>> {
    let code = &details.promo_code;
    let found = match visitor.app.get_code(&visitor.caller, code).await {
        Err(Error::NotFound(_) | Error::Invalid(_)) => {
            return Ok(Some(format!("No promotion has the code {code}.")));
        }
        found => found?,
    };
    let (owner, name) = (&found.promotion, found.promotion.definition.name.preferred());
    let is_behind_it = |promotion: &Promotion| {
        promotion.id == owner.id || promotion.definition.campaign_id == Some(owner.id)
    };
    Ok(match linked.map(is_behind_it) {
        _ if found.code.status(visitor.app.now()) != CodeStatus::Available => {
            Some(format!("The code {code} no longer works."))
        }
        _ if found.code.is_single_use() => {
            Some(format!("The code {code} works for one order only."))
        }
        Some(false) => Some(format!("The code {code} belongs to another promotion, “{name}”.")),
        Some(true) => None,
        None => {
            let obstacle =
                visitor.app.obstacle_to_code(&visitor.caller, owner, &found.code.code, None);
            let why = obstacle.await?.as_ref().and_then(lasting);
            why.map(|why| format!("The code {code} belongs to “{name}”, which {why}."))
        }
    })
}
