//! Where a promotion stands: what it has used, and whether anything has stopped it.

use haggle_app::Permission;
use haggle_domain::money::{Amount, Currency};
use haggle_domain::promotion::{Obstacle, Promotion};
use jiff::Timestamp;
use maud::{Markup, html};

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

/// Worded to follow the name of its promotion or code.
pub(crate) fn in_words(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Draft => "is still a draft".into(),
        Obstacle::Paused => "is paused".into(),
        Obstacle::Archived => "is archived".into(),
        Obstacle::NotStarted(at, zone) => format!("does not start until {}", zoned(*at, zone)),
        Obstacle::Ended(at, zone) => format!("ended on {}", zoned(*at, zone)),
        Obstacle::UsedUp => "has reached its limit of orders".into(),
        Obstacle::BudgetSpent => "has spent its budget".into(),
        Obstacle::OtherCurrencyThanCampaign { member, campaign } => {
            format!("is in {member} while its campaign is in {campaign}")
        }
        Obstacle::Campaign(inner) => format!("is in a campaign that {}", in_words(inner)),
        Obstacle::CodeUsed => "has been used".into(),
        Obstacle::CodeDisabled => "has been disabled".into(),
        Obstacle::CodeExpired => "is past its last day".into(),
        _ => "does not work now".into(),
    }
}

pub(crate) fn why_stopped(
    promotion: &Promotion,
    campaign: Option<&Promotion>,
    now: Timestamp,
) -> Option<String> {
    promotion.obstacle(campaign, now).as_ref().map(in_words)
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
