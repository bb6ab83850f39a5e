//! Whether an offer is what it says: running, and with a code that works.

use haggle_app::{Error, Permission};
use haggle_domain::Named;
use haggle_domain::offer::{Details, Hidden};
use haggle_domain::promotion::{Obstacle, Promotion};
use jiff::tz::TimeZone;

use crate::promotions::describing::standing::{campaigns_of, why_stopped};
use crate::visitor::Visitor;

pub(super) struct Standing {
    /// Its status, unless it is active and its dates or its promotion say otherwise.
    pub status: &'static str,
    pub hidden: Option<Hidden>,
    /// Why its promotion gives nothing, worded to follow that one's name.
    pub stopped: Option<String>,
    /// Why a customer would enter its code in vain.
    pub code_trouble: Option<String>,
}

impl Standing {
    /// A key that may not view promotions learns nothing of them here.
    pub(super) async fn of(visitor: &Visitor, details: &Details) -> haggle_app::Result<Self> {
        let (now, may_look) = (visitor.app.now(), visitor.may(Permission::PromotionView));
        let (mut promotion, mut stopped, mut code_trouble) = (None, None, None);
        if let (Some(id), true) = (details.promotion_id, may_look) {
            promotion = visitor.app.get_promotions(&visitor.caller, vec![id]).await?.pop();
            stopped = match &promotion {
                Some(promotion) => why_not(visitor, promotion).await?,
                None => Some("has been deleted".into()),
            };
        }
        if may_look && !details.promo_code.trim().is_empty() {
            code_trouble = trouble_with_code(visitor, details, promotion.as_ref()).await?;
        }
        let hidden = details.hidden_from_agents(promotion.as_ref(), now);
        let today = TimeZone::UTC.to_datetime(now).date();
        let status = match hidden {
            Some(Hidden::NotActive) => details.status.name(),
            Some(Hidden::OutsideDates) if details.valid_from > Some(today) => "SCHEDULED",
            Some(Hidden::OutsideDates) => "EXPIRED",
            _ if stopped.is_some() => "STOPPED",
            _ => details.status.name(),
        };
        Ok(Self { status, hidden, stopped, code_trouble })
    }
}

async fn why_not(visitor: &Visitor, promotion: &Promotion) -> haggle_app::Result<Option<String>> {
    let campaign = campaigns_of(visitor, std::slice::from_ref(promotion)).await?.pop();
    Ok(why_stopped(promotion, campaign.as_ref(), visitor.app.now()))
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
        _ if Obstacle::of_code(found.code.status(visitor.app.now())).is_some() => {
            Some(format!("The code {code} no longer works."))
        }
        _ if found.code.is_single_use() => {
            Some(format!("The code {code} works for one order only."))
        }
        Some(false) => Some(format!("The code {code} belongs to another promotion, “{name}”.")),
        Some(true) => None,
        None => why_not(visitor, owner)
            .await?
            .map(|why| format!("The code {code} belongs to “{name}”, which {why}.")),
    })
}
