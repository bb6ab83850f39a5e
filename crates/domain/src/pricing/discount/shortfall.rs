//! What a cart lacks for one promotion. It comes from the plan that priced it, and becomes a hint
//! only if it is among the nearest.

use smallvec::{SmallVec, smallvec};

use super::bundle::gap::Gap;
use super::buy_get::BuyGet;
use super::plan::Plan;
use super::threshold::NextTier;
use crate::money::{Amount, Quantity};
use crate::pricing::HintKind;
use crate::pricing::rejection::Miss;
use crate::promotion::{Deal, Mechanic, TierStep};
use crate::rule::Condition;

pub(crate) struct Shortfall<'a> {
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
pub(crate) fn share_of(missing: u128, required: u128) -> u128 {
    (missing * 1_000_000_000).checked_div(required).unwrap_or_default()
}

impl<'a> Shortfall<'a> {
    /// For a plan that was just made, and is not yet applied.
    pub(crate) fn of(deal: &'a Deal, plan: &Plan, outcome: Result<(), Miss<'_>>) -> Option<Self> {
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
        let mut shortfall = Self {
            line: gap.line,
            ..Self::new(kind, (Amount::ZERO, quantity), share, &deal.targets)
        };
        let short =
            deal.parts().iter().enumerate().filter(|(index, _)| gap.parts >> index & 1 == 1);
        shortfall.rules.extend(short.map(|(_, part)| &part.conditions[..]));
        shortfall
    }

    /// Claims first, and then whatever lacks the least.
    pub(crate) fn distance(&self) -> (bool, u128) {
        (self.kind != HintKind::Claim, self.share)
    }
}
