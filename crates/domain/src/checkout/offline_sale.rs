//! Recording a sale that has already happened. Its price is a fact, so what would have stopped a
//! `Redeem` is only noted.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};

use super::basis::{Basis, Customer, plausible, reaches_limit};
use super::context::{Checkout, Refusal, Unanswered};
use super::decision::{Decision, OrderToWrite};
use super::facts::NeededFacts;
use crate::cart::Cart;
use crate::money::Amount;
use crate::pricing::{Applied, Explain, Ledger, Listing, OnConflict, Quote};
use crate::promotion::{Definition, Kind, Promotion};
use crate::redemption::{
    Finding, FindingKind, History, Occasion, Redemption, RedemptionStatus, Use,
};
use crate::time::to_microsecond;
use crate::{Code, Faults, OrderId, PromotionId};

/// How far a till's clock may be ahead.
const MAX_AHEAD: SignedDuration = SignedDuration::from_mins(5);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OfflineSale {
    pub id: OrderId,
    /// Who asks, for the order's history.
    pub actor: String,
    cart: Arc<Cart>,
    cart_hash: Vec<u8>,
    sold_at: Timestamp,
    applied: Vec<Applied>,
}

impl OfflineSale {
    /// Of each of `applied` only the promotion, code, amount, shares and sets count. The shares'
    /// lines must be the cart's.
    pub fn new(
        id: OrderId,
        cart: Cart,
        sold_at: Timestamp,
        applied: Vec<Applied>,
    ) -> Result<Self, Faults> {
        check_shares(&cart, &applied)?;
        let (cart_hash, sold_at) = (cart.hash(), to_microsecond(sold_at));
        Ok(Self { id, actor: String::new(), cart: Arc::new(cart), cart_hash, sold_at, applied })
    }

    fn check_time(&self, now: Timestamp) -> Result<(), Faults> {
        if self.sold_at.duration_since(now) > MAX_AHEAD {
            Err(Faults::one("sold_at", "is more than five minutes ahead; check the till's clock"))
        } else if self.sold_at < Timestamp::UNIX_EPOCH {
            Err(Faults::one("sold_at", "is before 1970; check the till's clock"))
        } else {
            Ok(())
        }
    }

    fn promotion_ids(&self) -> impl Iterator<Item = PromotionId> {
        self.applied.iter().map(|applied| applied.promotion_id)
    }

    fn needs(&self) -> NeededFacts {
        let codes = self.applied.iter().filter_map(|it| Code::entered(it.code.as_deref()?));
        NeededFacts {
            order: Some(self.id.clone()),
            release: Some(self.id.clone()),
            revision_at: Some(self.sold_at),
            even_deleted: self.promotion_ids().collect(),
            codes: plausible(self.cart.codes().iter().chain(&Vec::from_iter(codes))),
            ..Customer::of(&self.cart).uses()
        }
    }
}

fn check_shares(cart: &Cart, applied: &[Applied]) -> Result<(), Faults> {
    let (mut faults, mut ids, mut left) =
        (Faults::default(), BTreeSet::new(), cart.subtotals.clone());
    let money = |amount| cart.currency().format(amount);
    for (index, Applied { promotion_id, amount, shares, .. }) in applied.iter().enumerate() {
        if !ids.insert(promotion_id) {
            faults.add(format_args!("applied[{index}].promotion_id"), "is repeated");
        }
        let sum =
            shares.iter().map(|share| share.amount).fold(Amount::ZERO, Amount::saturating_add);
        if sum != *amount {
            let cause =
                format_args!("is {}, but its shares add up to {}", money(*amount), money(sum));
            faults.add(format_args!("applied[{index}].amount"), cause);
        }
        let mut lines = BTreeSet::new();
        for (at, share) in shares.iter().enumerate() {
            let field = |name| format!("applied[{index}].shares[{at}].{name}");
            match cart.lines().get(share.line).zip(left.get_mut(share.line)) {
                None => faults.add(field("line_id"), "is not a line of the cart"),
                Some(_) if !lines.insert(share.line) => faults.add(field("line_id"), "is repeated"),
                Some((line, _)) if share.quantity > line.quantity => {
                    faults.add(
                        field("quantity"),
                        format_args!("is more than the line's {}", line.quantity),
                    );
                }
                Some((_, left)) if share.amount > *left => {
                    let cause = format_args!("is more than the {} left of its line", money(*left));
                    faults.add(field("amount"), cause);
                }
                Some((_, left)) => *left -= share.amount,
            }
        }
    }
    faults.or(())
}

impl Checkout<'_> {
    pub fn decide_sale(
        &self,
        sale: &OfflineSale,
        arrived_at: Timestamp,
        now: Timestamp,
    ) -> Result<Decision, Unanswered> {
        sale.check_time(now)?;
        self.require(sale.needs())?;
        self.check_not_released_since(arrived_at)?;
        let (before, history) = (self.facts.order.as_ref(), &self.facts.order_history);
        if let Some(order) = before {
            let repeats = [&order.cart_hash, &history.sold_cart_hash].contains(&&sale.cart_hash);
            match (order.status, repeats) {
                (RedemptionStatus::Committed, true) => return Ok(self.unchanged(order, None)),
                (RedemptionStatus::Committed, false) => return Err(Refusal::OrderDiffers.into()),
                // A late repeat must not bring back a sale that was cancelled.
                (RedemptionStatus::Released, true) if history.findings.is_some() => {
                    return Ok(self.unchanged(order, None));
                }
                _ => {}
            }
        }

        let (cart, revision) = (&*sale.cart, self.facts.revision_at);
        let mut then = Basis::of_cart(self, cart, sale.sold_at)?;
        then.go_back_to(revision, cart, Explain::Nothing, sale.promotion_ids())?;
        then.ignores_usage = true;
        let mut findings = Vec::new();
        let order = Redemption {
            order_id: sale.id.clone(),
            customer_id: cart.customer_id().cloned(),
            status: RedemptionStatus::Committed,
            quote: Quote::of(cart, self.as_recorded(sale, &mut findings)?),
            cart_hash: sale.cart_hash.clone(),
            redeemed_at: sale.sold_at,
            expires_at: None,
            returned: Vec::new(),
        };
        let today = self.limits_of(&order, cart)?;
        let (passed, assumed) = today.price(|_, _| {
            Ok(Vec::from_iter(
                order.uses().iter().flat_map(|used| passed_limits(&today, used, cart)),
            ))
        })?;
        findings.extend(today.exactly((passed, assumed))??);
        // A cart that cannot be priced has still been sold.
        if let Ok(fair) = then.quote(cart, Explain::Nothing, OnConflict::BestDeal)?.0 {
            findings.extend(differences(&order.quote, &fair));
        }

        let (placed_in, occasion) = (Some(revision), Occasion::new("", &sale.actor, sale.sold_at));
        let history = History { placed_in, findings: Some(findings.clone()), ..history.anew() };
        let history = history.after(before, &order, occasion);
        let mut write = OrderToWrite::new(order, history, sale.cart.clone(), &today);
        for passed in findings.iter().filter(|it| it.kind == FindingKind::OverCustomerLimit) {
            let allowance = write.allowance(passed.promotion_id).for_any_customer();
            write.allowances.insert(passed.promotion_id, allowance);
        }
        Ok(Decision::Write(write))
    }

    /// As it stood at the sale, or else as it does now.
    fn definition_then(&self, id: PromotionId) -> Option<&Definition> {
        Some(&self.facts.versions.get(&id).or(self.facts.even_deleted.get(&id))?.definition)
    }

    /// With the names, campaigns and kinds of code that the promotions say.
    fn as_recorded(
        &self,
        sale: &OfflineSale,
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<Applied>, Unanswered> {
        let campaigns = sale.promotion_ids().filter_map(|id| self.definition_then(id)?.campaign_id);
        self.require(NeededFacts { even_deleted: campaigns.collect(), ..NeededFacts::default() })?;
        let (mut recorded, mut faults) = (Vec::new(), Faults::default());
        for (index, sold) in sale.applied.iter().enumerate() {
            let field = format!("applied[{index}].promotion_id");
            match self.definition_then(sold.promotion_id) {
                None => faults.add(field, "is not the id of a promotion that there ever was"),
                Some(it) if it.kind == Kind::Campaign => {
                    faults.add(field, "is a campaign; name its member")
                }
                Some(_) if sold.amount.is_zero() => {}
                Some(Definition { name, campaign_id, .. }) => {
                    let mut applied =
                        Applied { name: name.clone(), campaign_id: *campaign_id, ..sold.clone() };
                    applied.shares.retain(|share| !share.amount.is_zero());
                    applied.shares.sort_by_key(|share| share.line);
                    if !self.take_code(&mut applied, sale) {
                        findings.push(Finding::new(FindingKind::CodeNotFree, applied.promotion_id));
                    }
                    recorded.push(applied);
                }
            }
        }
        Ok(faults.or(recorded)?)
    }

    /// Takes a single-use code if no other order has it, and says whether the code was free to use.
    fn take_code(&self, applied: &mut Applied, sale: &OfflineSale) -> bool {
        (applied.single_use, applied.campaign_single_use) = (false, false);
        let Some(code) = applied.code.as_deref().and_then(Code::entered) else { return true };
        let owners = Vec::from_iter([applied.promotion_id].into_iter().chain(applied.campaign_id));
        let like = self.facts.codes.iter().filter(|it| it.code.loose() == code.loose());
        let known =
            like.filter(|it| owners.contains(&it.promotion_id)).max_by_key(|it| it.code == code);
        let Some((known, terms)) = known.and_then(|it| Some((it, it.terms.as_ref()?))) else {
            let own = |id| self.definition_then(id)?.folded_code()?.loose();
            return known.is_some() || owners.into_iter().any(|id| own(id) == code.loose());
        };
        let can_be_taken = known.order_id.as_ref().map_or(!terms.disabled, |id| *id == sale.id);
        if can_be_taken {
            applied.code = Some(known.code.as_str().into());
            applied.single_use = known.promotion_id == applied.promotion_id;
            applied.campaign_single_use = !applied.single_use;
        }
        can_be_taken && terms.bar(sale.cart.customer_ids(), sale.sold_at).is_none()
    }

    /// Holds the order's promotions as they are today, whatever has stopped them.
    fn limits_of<'a>(
        &'a self,
        order: &Redemption,
        cart: &'a Cart,
    ) -> Result<Basis<'a>, Unanswered> {
        let mut basis = Basis::of_cart(self, cart, order.redeemed_at)?;
        let running = |used: &Use| {
            let promotion: &Promotion = self.facts.even_deleted.get(&used.promotion_id)?;
            Listing::new(&promotion.clone().still_running()).ok()
        };
        basis.change(order.uses().iter().filter_map(running).collect(), Vec::new())?;
        Ok(basis)
    }
}

fn passed_limits(today: &Basis<'_>, used: &Use, cart: &Cart) -> Vec<Finding> {
    let (id, currency) = (used.promotion_id, cart.currency());
    let Some(Promotion { definition, .. }) = today.checkout.facts.even_deleted.get(&id) else {
        return Vec::new();
    };
    let (limits, usage) = (&definition.limits, today.usage(id));
    let spent = currency.to_decimal(usage.spent.saturating_add(used.amount));
    let budget = limits.budget.filter(|_| definition.currency() == Some(currency));
    let limited = today
        .catalog
        .get(id)
        .filter(|it| it.per_customer_limit().is_some() && cart.customer_id().is_some());
    let passed = [
        (
            FindingKind::OverLimit,
            limits.total.is_some_and(|it| usage.count >= it.unsigned_abs().into()),
        ),
        (FindingKind::OverBudget, budget.is_some_and(|budget| spent > budget)),
        (
            FindingKind::OverCustomerLimit,
            limited.is_some_and(|it| reaches_limit(today.customer_uses(id), it)),
        ),
    ];
    passed.into_iter().filter(|it| it.1).map(|(kind, _)| Finding::new(kind, id)).collect()
}

fn differences(sold: &Quote, fair: &Quote) -> impl Iterator<Item = Finding> + use<> {
    let mut amounts = BTreeMap::<_, [Amount; 2]>::new();
    for (side, quote) in [sold, fair].into_iter().enumerate() {
        quote
            .applied
            .iter()
            .for_each(|it| amounts.entry(it.promotion_id).or_default()[side] = it.amount);
    }
    amounts.into_iter().filter(|(_, [sold, fair])| sold != fair).map(|(id, [_, fair])| Finding {
        discount: Some(fair),
        ..Finding::new(FindingKind::PriceDiffers, id)
    })
}
