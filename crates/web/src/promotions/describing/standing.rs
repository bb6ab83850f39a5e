//! Where a promotion stands: what it has used, and whether anything has stopped it.

use std::collections::HashMap;

use haggle_app::Permission;
use haggle_domain::money::{Amount, Currency};
use haggle_domain::promotion::{Obstacle, Promotion, Status};
use haggle_domain::{Named, PromotionId};
use jiff::Timestamp;
use maud::{Markup, html};

use crate::layout::badge;
use crate::visitor::Visitor;
use crate::words::{count, counted, money, zoned};

fn budget(promotion: &Promotion) -> Option<(Amount, Currency)> {
    let currency = promotion.definition.currency()?;
    Some((currency.amount(promotion.definition.limits.budget?).ok()?, currency))
}

/// Against its limits, where it has them.
pub(crate) fn usage(promotion: &Promotion) -> Markup {
    let usage = promotion.usage;
    html! {
        @match promotion.definition.limits.total {
            Some(total) => label { (count(usage.count)) " of " (counted(total, "order")) progress value=(usage.count) max=(total) {} },
            None => span { (counted(usage.count, "order")) },
        }
        @if let Some((budget, currency)) = budget(promotion) {
            label {
                (count(currency.format(usage.spent))) " of " (money(currency, budget))
                progress value=(usage.spent.minor()) max=(budget.minor()) {}
            }
        }
    }
}

/// In thousandths, of whichever limit is nearer.
pub(crate) fn share_used(promotion: &Promotion) -> Option<u128> {
    let share = |used: u64, limit: u64| (u128::from(used) * 1000).checked_div(limit.into());
    let (usage, total) = (promotion.usage, promotion.definition.limits.total);
    let of_uses = total.and_then(|total| share(usage.count, total.unsigned_abs().into()));
    of_uses
        .max(budget(promotion).and_then(|(budget, _)| share(usage.spent.minor(), budget.minor())))
}

/// What is left of its budget.
pub(crate) fn budget_left(promotion: &Promotion) -> Option<String> {
    let (budget, currency) = budget(promotion)?;
    Some(money(currency, budget.saturating_sub(promotion.usage.spent)))
}

/// What keeps each of some promotions from working, as the checkout would find it. Every badge of
/// a promotion comes from here.
pub(crate) struct Standings {
    obstacles: HashMap<PromotionId, Obstacle>,
    now: Timestamp,
}

impl Standings {
    pub(crate) async fn of(
        visitor: &Visitor,
        promotions: &[Promotion],
    ) -> haggle_app::Result<Self> {
        let mut obstacles = HashMap::new();
        if !promotions.is_empty() {
            let found = visitor.app.obstacles(&visitor.caller, promotions).await?;
            let with_id = |(promotion, obstacle): (&Promotion, _)| Some(promotion.id).zip(obstacle);
            obstacles.extend(promotions.iter().zip(found).filter_map(with_id));
        }
        Ok(Self { obstacles, now: visitor.app.now() })
    }

    pub(crate) fn obstacle(&self, promotion: &Promotion) -> Option<&Obstacle> {
        self.obstacles.get(&promotion.id)
    }

    /// An obstacle that its status does not give away.
    pub(crate) fn surprise(&self, promotion: &Promotion) -> Option<&Obstacle> {
        let is_on = matches!(promotion.status(self.now), Status::Active | Status::Scheduled);
        self.obstacle(promotion).filter(|it| is_on && !matches!(it, Obstacle::NotStarted(..)))
    }

    pub(crate) fn badge(&self, promotion: &Promotion) -> Markup {
        badge(match self.surprise(promotion).map(Obstacle::root) {
            None | Some(Obstacle::OutsideHours(..)) => promotion.status(self.now).name(),
            Some(Obstacle::NotStarted(..)) => Status::Scheduled.name(),
            Some(_) => "STOPPED",
        })
    }

    /// The badge, above a few words on a surprise.
    pub(crate) fn noted_badge(&self, promotion: &Promotion) -> Markup {
        html! {
            (self.badge(promotion))
            @if let Some(obstacle) = self.surprise(promotion) { small.warning { (in_brief(obstacle)) } }
        }
    }
}

/// Worded to follow the name of its promotion or code.
pub(crate) fn in_words(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Draft => "is still a draft".into(),
        Obstacle::Paused => "is paused".into(),
        Obstacle::Archived => "is archived".into(),
        Obstacle::NotStarted(at, zone) => format!("does not start until {}", zoned(*at, zone)),
        Obstacle::Ended(at, zone) => format!("ended on {}", zoned(*at, zone)),
        Obstacle::OutsideHours(Some(at), zone) => {
            format!("is outside its days or hours until {}", zoned(*at, zone))
        }
        Obstacle::OutsideHours(None, _) => "is outside its days or hours until it ends".into(),
        Obstacle::UsedUp => "has reached its limit of orders".into(),
        Obstacle::BudgetSpent => "has spent its budget".into(),
        Obstacle::BudgetTooLow(left, currency) => format!(
            "has only {} left of its budget, which is less than the discount",
            money(*currency, *left)
        ),
        Obstacle::CustomerLimitReached(period) => {
            let within = period.map(|period| format!(" in one {period}").to_lowercase());
            format!(
                "has been used by this customer as often as it allows{}",
                within.unwrap_or_default()
            )
        }
        Obstacle::OtherCurrencyThanCampaign { member, campaign } => {
            format!("is in {member} while its campaign is in {campaign}")
        }
        Obstacle::Campaign(inner) => format!("is in a campaign that {}", in_words(inner)),
        Obstacle::NoLiveMember => "is a campaign with no live promotion in it".into(),
        Obstacle::Members(inner) => {
            format!(
                "is a campaign in which no promotion works now, such as one that {}",
                in_words(inner)
            )
        }
        Obstacle::CustomerHeldOut => {
            "is kept from this customer, among others, to measure what it adds".into()
        }
        Obstacle::NotForThisCustomer => "has a rule that leaves this customer out".into(),
        Obstacle::OtherPlacesThanCampaign => {
            "is for other channels or locations than its campaign".into()
        }
        Obstacle::CodeUsed => "has been used".into(),
        Obstacle::CodeDisabled => "has been disabled".into(),
        Obstacle::CodeExpired => "is past its last day".into(),
        Obstacle::CodeOfAnotherCustomer => "is for another customer".into(),
        _ => "cannot be read by this release of haggle".into(),
    }
}

fn in_brief(obstacle: &Obstacle) -> &'static str {
    match (obstacle, obstacle.root()) {
        (_, Obstacle::OutsideHours(..)) => "Outside its hours",
        (_, Obstacle::BudgetSpent) => "Budget spent",
        (_, Obstacle::BudgetTooLow(..)) => "Too little budget left",
        (_, Obstacle::OtherCurrencyThanCampaign { .. }) => "Currencies differ",
        (Obstacle::Campaign(_), Obstacle::Draft | Obstacle::NotStarted(..)) => {
            "Campaign not started"
        }
        (Obstacle::Campaign(_), Obstacle::Paused) => "Campaign paused",
        (Obstacle::Campaign(_), _) => "Campaign is over",
        (Obstacle::NoLiveMember | Obstacle::Members(_), _) => "Nothing in it is running",
        _ => "Gives no discount",
    }
}

/// The campaigns that these are members of, if the visitor may view them.
pub(crate) async fn campaigns_of(
    visitor: &Visitor,
    promotions: &[Promotion],
) -> haggle_app::Result<Vec<Promotion>> {
    let mut ids: Vec<_> =
        promotions.iter().filter_map(|promotion| promotion.definition.campaign_id).collect();
    ids.sort_unstable();
    ids.dedup();
    if ids.is_empty() || !visitor.may(Permission::PromotionView) {
        return Ok(Vec::new());
    }
    visitor.app.get_promotions(&visitor.caller, ids).await
}

pub(crate) fn campaign_among<'a>(
    campaigns: &'a [Promotion],
    member: &Promotion,
) -> Option<&'a Promotion> {
    campaigns.iter().find(|campaign| Some(campaign.id) == member.definition.campaign_id)
}
