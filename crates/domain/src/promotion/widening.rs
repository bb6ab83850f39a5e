//! How an edit gives more, or gives to more people.
//!
//! "10% off shoes, for staff" becomes "10% off shoes or bags". That is more items and more shoppers.
//! Where two rules cannot be compared, the new one is taken to be wider.

use rust_decimal::Decimal;

use super::{Definition, MethodType, Tier, Trigger};
use crate::money::parse_decimal;
use crate::rule::{Operator, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Widening {
    NeedsNoCode,
    /// Beside its single-use ones.
    GainsSharedCode,
    /// And so its budget, limits, schedule and rules.
    LeavesCampaign,
    AllItems,
    MoreItems,
    MoreShoppers,
    /// Channels or locations.
    MorePlaces,
    MoreTime,
    LessToBuy,
    LargerDiscount,
    HigherLimits,
    CombinesMore,
}

/// A definition, with that of its campaign.
type InCampaign<'a> = (&'a Definition, Option<&'a Definition>);

impl Widening {
    pub fn between(before: InCampaign<'_>, after: InCampaign<'_>) -> Vec<Self> {
        let needs_code = |(promotion, campaign): InCampaign<'_>| {
            campaign.into_iter().chain([promotion]).any(|it| it.trigger() == Trigger::Code)
        };
        let (old, new) = (before.0, after.0);
        let (was, is) = (&old.method, &new.method);
        let is_for_all = is.target_rules.is_empty() && !was.target_rules.is_empty();
        let parts = || was.parts.iter().zip(&is.parts);
        let more_items = !implies(&is.target_rules, &was.target_rules)
            || parts().any(|(was, is)| !implies(&is.rules, &was.rules));
        let found = [
            (Self::NeedsNoCode, needs_code(before) && !needs_code(after)),
            (
                Self::GainsSharedCode,
                old.trigger() == Trigger::Code && old.code.is_none() && new.code.is_some(),
            ),
            (Self::LeavesCampaign, old.campaign_id.is_some() && old.campaign_id != new.campaign_id),
            (Self::AllItems, is_for_all),
            (Self::MoreItems, more_items && !is_for_all),
            (Self::MoreShoppers, !implies(&new.eligibility_rules, &old.eligibility_rules)),
            (
                Self::MorePlaces,
                allows_more(&old.channels, &new.channels)
                    || allows_more(old.location_id.as_slice(), new.location_id.as_slice()),
            ),
            (Self::MoreTime, runs_longer(old, new)),
            (Self::LessToBuy, asks_less(old, new)),
            (Self::LargerDiscount, gives_more(old, new) || works_otherwise(old, new)),
            (
                Self::HigherLimits,
                is_raised(old.limits.total, new.limits.total)
                    || is_raised(old.limits.per_customer, new.limits.per_customer)
                    || is_raised(old.limits.budget, new.limits.budget)
                    || (old.limits.per_customer.is_some()
                        && new.limits.per_customer_period.is_some()
                        && old.limits.per_customer_period != new.limits.per_customer_period),
            ),
            (Self::CombinesMore, combines_more(old, new)),
        ];
        found.into_iter().filter(|(_, is_so)| *is_so).map(|(widening, _)| widening).collect()
    }
}

/// None is no limit.
fn is_raised<T: PartialOrd>(old: Option<T>, new: Option<T>) -> bool {
    old.is_some_and(|old| new.is_none_or(|new| new > old))
}

/// An empty list allows everything.
fn allows_more<T: PartialEq>(old: &[T], new: &[T]) -> bool {
    !old.is_empty() && (new.is_empty() || !is_among(new, old))
}

fn is_among<T: PartialEq>(some: &[T], all: &[T]) -> bool {
    some.iter().all(|one| all.contains(one))
}

fn runs_longer(old: &Definition, new: &Definition) -> bool {
    let (old, new) = (&old.schedule, &new.schedule);
    new.starts_at < old.starts_at
        || is_raised(old.ends_at, new.ends_at)
        || allows_more(&old.days, &new.days)
        || allows_more(&old.hours, &new.hours)
        || (old.zone() != new.zone() && !(old.days.is_empty() && old.hours.is_empty()))
}

fn asks_less(old: &Definition, new: &Definition) -> bool {
    let (was, is) = (&old.method, &new.method);
    let is_lowered = |old: Option<Decimal>, new: Option<Decimal>| new < old;
    is_lowered(old.minimum.amount, new.minimum.amount)
        || (old.minimum.after_discounts && !new.minimum.after_discounts)
        || (old.minimum.amount.is_some() && !old.minimum_with_tax && new.minimum_with_tax)
        || is_lowered(old.minimum.quantity, new.minimum.quantity)
        || is_lowered(was.source_amount, is.source_amount)
        || is_lowered(was.source_quantity, is.source_quantity)
        || !implies(&is.source_rules, &was.source_rules)
        || is.parts.len() < was.parts.len()
        || was.parts.iter().zip(&is.parts).any(|(was, is)| is.quantity < was.quantity)
}

fn gives_more(old: &Definition, new: &Definition) -> bool {
    let (was, is) = (&old.method, &new.method);
    let is_price = is.method_type() == Some(MethodType::Price);
    let is_better = |old, new| if is_price { new < old } else { new > old };
    let is_better_tier = |(was, is): (&Tier, &Tier)| {
        is_better(was.value, is.value)
            || (is.from_amount, is.from_quantity) < (was.from_amount, was.from_quantity)
    };
    (was.method_type(), was.is_per_unit(old.kind)) != (is.method_type(), is.is_per_unit(new.kind))
        || is_better(was.top_value(), is.top_value())
        || was.tiers.iter().zip(&is.tiers).any(is_better_tier)
        || is_raised(was.max_amount, is.max_amount)
        || is_raised(was.max_quantity, is.max_quantity)
        || is_raised(was.max_quantity_per_item, is.max_quantity_per_item)
        || is_raised(was.target_quantity, is.target_quantity)
        || is_raised(was.max_sets, is.max_sets)
        || (was.skip_discounted && !is.skip_discounted)
        || was.parts.iter().zip(&is.parts).any(|(was, is)| was.paid && !is.paid)
}

/// Whether its method changes in a way that nothing above compares. So a new field counts too.
fn works_otherwise(old: &Definition, new: &Definition) -> bool {
    const COMPARED: [&str; 12] = [
        "value",
        "currency",
        "max_amount",
        "max_quantity",
        "max_quantity_per_item",
        "max_sets",
        "source_amount",
        "source_quantity",
        "target_quantity",
        "skip_discounted",
        "tiers",
        "parts",
    ];
    let is_other = |path: &str| match path.strip_prefix("method.") {
        Some(field) => !COMPARED.contains(&field),
        None => matches!(path, "type" | "tax_inclusive"),
    };
    let (was, is) = (&old.method, &new.method);
    old.fields_to_json(is_other) != new.fields_to_json(is_other)
        || old.currency().is_some_and(|currency| Some(currency) != new.currency())
        || was.tiers.len() != is.tiers.len()
        || is.parts.len() > was.parts.len()
        || was.parts.iter().zip(&is.parts).any(|(was, is)| is.quantity > was.quantity)
}

fn combines_more(old: &Definition, new: &Definition) -> bool {
    (!old.stackable && (new.stackable || !is_among(&new.combines_with, &old.combines_with)))
        || !is_among(&old.one_per_order, &new.one_per_order)
        || (old.one_per_unit.is_some() && old.one_per_unit != new.one_per_unit)
}

/// Whether all that passes the new rules surely passes the old.
fn implies(new: &[Rule], old: &[Rule]) -> bool {
    old.iter().all(|old| new.iter().any(|new| is_as_strict(new, old)))
}

fn is_as_strict(new: &Rule, old: &Rule) -> bool {
    use Operator::{Eq, Gt, Gte, In, Lt, Lte, Ne, NotIn};
    let set = |rule: &'_ Rule| rule.values.iter().cloned().collect::<foldhash::HashSet<_>>();
    let number = |rule: &Rule| parse_decimal(rule.values.first()?).ok();
    let bounds = number(new).zip(number(old)).filter(|_| new.operator == old.operator);
    let is_comparable = new.attribute == old.attribute && new.is_plain() && old.is_plain();
    match (new.operator, old.operator) {
        _ if new.same_test(old) => true,
        _ if !is_comparable => false,
        (Some(Eq | In), Some(Eq | In)) => set(new).is_subset(&set(old)),
        (Some(Ne | NotIn), Some(Ne | NotIn)) => set(new).is_superset(&set(old)),
        (Some(Gt | Gte), _) => bounds.is_some_and(|(new, old)| new >= old),
        (Some(Lt | Lte), _) => bounds.is_some_and(|(new, old)| new <= old),
        _ => false,
    }
}
