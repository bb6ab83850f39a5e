//! What a cart lacks for one promotion. It comes from the plan that priced it, and becomes a hint
//! only if it is among the nearest.

use compact_str::CompactString;
use smallvec::{SmallVec, smallvec};

use super::bundle::Gap;
use super::buy_get::BuyGet;
use super::plan::Plan;
use super::rejection::{Miss, shortfall};
use super::threshold::NextTier;
use super::{Hint, HintKind, Listing};
use crate::cart::{Cart, Goods};
use crate::money::{Amount, Currency, Quantity};
use crate::promotion::{Deal, Discount, Mechanic, TierStep};
use crate::rule::{BuiltIn, Condition, Fact};

/// Of each kind, in one hint.
const MAX_IDS: usize = 100;

pub(super) struct Lack<'a> {
    pub kind: HintKind,
    pub amount: Amount,
    pub quantity: Quantity,
    /// What is missing, in billionths of what is required.
    pub share: u128,
    /// On the lines that would make up for it.
    pub rules: SmallVec<[&'a [Condition]; 1]>,
    /// With `same_product`, a line of the product to add.
    pub line: Option<usize>,
    pub tier: Option<TierStep>,
}

/// In billionths.
pub(super) fn share_of(missing: u128, required: u128) -> u128 {
    (missing * 1_000_000_000).checked_div(required).unwrap_or_default()
}

impl<'a> Lack<'a> {
    /// For a plan that was just made, and is not yet applied.
    pub(super) fn of(deal: &'a Deal, plan: &Plan, outcome: Result<(), Miss<'_>>) -> Option<Self> {
        let measured: &[Condition] = if deal.measures_targets() { &deal.targets } else { &[] };
        let next_tier = deal.tiers.as_ref().and(plan.tiers.next);
        match (outcome, &deal.mechanic) {
            (Ok(()), _) if deal.max_amount == Some(plan.total) => None,
            (Err(Miss::MinimumNotMet { amount, quantity }), _) => Some(match next_tier {
                Some(first) => Self::for_tier(HintKind::ReachMinimum, first, measured),
                None => {
                    let share = share_of(amount.wide(), deal.minimum.amount.wide())
                        .max(share_of(quantity.wide(), deal.minimum.quantity.wide()));
                    Self::new(HintKind::ReachMinimum, (amount, quantity), share, measured)
                }
            }),
            (Err(Miss::SourceNotMet { amount, quantity, .. }), _) => {
                let source = deal.source()?;
                let share = share_of(amount.wide() + quantity.wide(), source.requirement.per_set());
                Some(Self::new(
                    HintKind::CompleteSet,
                    (amount, quantity),
                    share,
                    &source.conditions,
                ))
            }
            (Ok(()) | Err(Miss::BenefitNotInCart { .. }), Mechanic::BuyGet(source, sets)) => {
                let buy_get = BuyGet {
                    requirement: source.requirement,
                    sets: *sets,
                    in_source: plan.in_source,
                };
                let got = if outcome.is_ok() { &plan.picks[..] } else { &[] };
                let units = buy_get.unclaimed(got, &plan.sources);
                let claim = Self::new(HintKind::Claim, (Amount::ZERO, units), 0, &deal.targets);
                (!units.is_zero()).then_some(claim)
            }
            (Ok(()) | Err(Miss::SetIncomplete { .. } | Miss::Outbid(_)), Mechanic::Bundle(_)) => {
                Some(Self::for_set(plan.gap?, deal))
            }
            (Ok(()), _) => Some(Self::for_tier(HintKind::ReachTier, next_tier?, measured)),
            (Err(_), _) => None,
        }
    }

    fn new(
        kind: HintKind,
        (amount, quantity): (Amount, Quantity),
        share: u128,
        rules: &'a [Condition],
    ) -> Self {
        Self { kind, amount, quantity, share, rules: smallvec![rules], line: None, tier: None }
    }

    fn for_tier(kind: HintKind, next: NextTier, rules: &'a [Condition]) -> Self {
        let (from, in_cart) = (next.tier.from, next.in_cart);
        let share = share_of(from.per_set() - in_cart, from.per_set());
        let tier = (kind == HintKind::ReachTier).then_some(next.tier);
        Self { line: next.line, tier, ..Self::new(kind, from.missing(in_cart), share, rules) }
    }

    fn for_set(gap: Gap, deal: &'a Deal) -> Self {
        let size = deal.parts().iter().map(|part| u128::from(part.quantity)).sum();
        let (kind, share) = match gap.is_claim {
            true => (HintKind::Claim, 0),
            false => (HintKind::CompleteSet, share_of(gap.missing.into(), size)),
        };
        let quantity =
            Quantity::from_ten_thousandths(gap.missing * Quantity::ONE.ten_thousandths());
        let mut lack = Self {
            line: gap.line,
            ..Self::new(kind, (Amount::ZERO, quantity), share, &deal.targets)
        };
        let short =
            deal.parts().iter().enumerate().filter(|(index, _)| gap.parts >> index & 1 == 1);
        lack.rules.extend(short.map(|(_, part)| &part.conditions[..]));
        lack
    }

    /// Claims first, and then whatever lacks the least.
    pub(super) fn distance(&self) -> (bool, u128) {
        (self.kind != HintKind::Claim, self.share)
    }

    pub(super) fn hint(&self, listing: &Listing, cart: &Cart) -> Hint {
        let product = self.line.and_then(|line| match &cart.lines[cart.line_order[line]].goods {
            Goods::Item { product_id, .. } if !product_id.is_empty() => Some(product_id.clone()),
            _ => None,
        });
        Hint {
            promotion_id: listing.id(),
            name: listing.name.clone(),
            kind: self.kind,
            message: self.message(listing, cart.currency),
            missing_amount: (!self.amount.is_zero()).then_some(self.amount),
            missing_quantity: (!self.quantity.is_zero()).then_some(self.quantity),
            value: self.tier.map(|tier| tier.value),
            product_ids: product.map_or_else(|| self.ids(BuiltIn::ItemProduct), |id| vec![id]),
            variant_ids: self.ids(BuiltIn::ItemVariant),
            group_ids: self.ids(BuiltIn::ItemGroups),
        }
    }

    fn ids(&self, of: BuiltIn) -> Vec<CompactString> {
        let mut ids = Vec::new();
        for rule in self.rules.iter().copied().flatten() {
            rule.each_wanted(&mut |test| {
                if matches!(test.fact, Fact::BuiltIn(fact) if fact == of) {
                    ids.extend(test.required_as_written().take(MAX_IDS));
                }
            });
        }
        ids.sort_unstable();
        ids.dedup();
        ids.truncate(MAX_IDS);
        ids
    }

    fn message(&self, listing: &Listing, currency: Currency) -> String {
        let is_free = |deal: &Deal| matches!(deal.discount, Discount::Percentage(percent, _) if percent.is_whole());
        let gain = match (self.kind, self.tier) {
            (_, Some(TierStep { discount, value, .. })) => {
                let money = currency
                    .sum(value)
                    .map_or_else(|_| format!("{value} {currency}"), |sum| currency.label(sum));
                match discount {
                    Discount::Percentage(..) => format!("{}% off", value.normalize()),
                    Discount::Fixed { per_unit, .. } => {
                        format!("{money} off{}", if per_unit { " each" } else { "" })
                    }
                    Discount::Price { per_unit, .. } => {
                        format!("a price of {money}{}", if per_unit { " each" } else { "" })
                    }
                }
            }
            (HintKind::Claim, _) => {
                let them = if self.quantity == Quantity::ONE { "it" } else { "them" };
                let how =
                    if listing.deal().is_some_and(is_free) { "free" } else { "at a discount" };
                format!("{them} {how}")
            }
            _ => "this offer".to_owned(),
        };
        format!("{} to get {gain}.", shortfall(self.amount, self.quantity, currency))
    }
}
