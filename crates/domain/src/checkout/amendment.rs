//! What a committed order's new cart is priced on.
//!
//! It is priced at the order's own time. What the order got still applies, whatever has stopped it
//! since, and what was created later does not.

use super::basis::{Basis, Customer, plausible};
use super::context::{Checkout, Refusal, Unanswered};
use super::facts::{KnownCode, NeededFacts};
use crate::cart::Cart;
use crate::pricing::{Applied, Listing};
use crate::promotion::{Promotion, Trigger};
use crate::redemption::Redemption;
use crate::{Code, OrderId, PromotionId};

/// The order, and every code of its new cart, since even a promotion's own may have changed hands.
pub(super) fn order_and_codes(id: &OrderId, cart: &Cart) -> NeededFacts {
    let (order, codes) = (Some(id.clone()), plausible(cart.codes()));
    NeededFacts { order, codes, ..Customer::of(cart).uses() }
}

/// The order that was looked up.
pub(super) fn existing_order<'a>(checkout: &Checkout<'a>) -> Result<&'a Redemption, Refusal> {
    checkout.facts.order.as_ref().ok_or(Refusal::NoSuchOrder)
}

pub(super) fn basis<'a>(
    checkout: &'a Checkout<'a>,
    order: &'a Redemption,
    cart: &'a Cart,
) -> Result<Basis<'a>, Unanswered> {
    let got = order.uses().into_iter().map(|used| used.promotion_id).collect();
    let created_after = Some(order.redeemed_at);
    let needed = NeededFacts { promotions: got, created_after, ..NeededFacts::default() };
    checkout.require(needed.clone())?;
    let mut basis = Basis::new(checkout, Customer::of(cart), cart.codes(), order.redeemed_at)?;

    let (facts, was_given) = (checkout.facts, |id: &PromotionId| needed.promotions.contains(id));
    let mut got: Vec<_> = facts.promotions.iter().filter(|p| was_given(&p.id)).cloned().collect();
    let new_owners = give_back_codes(&mut got, &order.quote.applied, cart.codes(), &facts.codes);
    let running = got.into_iter().filter_map(|p| Listing::new(&p.still_running()).ok());
    let too_young = facts.created_after.iter().copied().chain(new_owners);
    basis.change(running.collect(), too_young.filter(|id| !was_given(id)).collect())?;
    Ok(basis.replacing(order))
}

/// A code is changed when it has leaked, or taken over, which must not cost an order its discount. So
/// each promotion gets back the entered code that unlocked it, unless it has another and that code
/// has a new owner. Gives the promotions that took a code over.
fn give_back_codes(
    got: &mut [Promotion],
    applied: &[Applied],
    entered: &[Code],
    known: &[KnownCode],
) -> Vec<PromotionId> {
    let mut new_owners = Vec::new();
    for applied in applied.iter().filter(|a| !a.single_use && !a.campaign_single_use) {
        let loose = applied.code.as_deref().and_then(Code::entered).and_then(|code| code.loose());
        if loose.is_none() || entered.iter().all(|code| code.loose() != loose) {
            continue;
        }
        let needing_a_code =
            |id| got.iter().position(|p| p.id == id && p.definition.trigger() == Trigger::Code);
        let owner = needing_a_code(applied.promotion_id)
            .or_else(|| needing_a_code(applied.campaign_id?))
            .and_then(|at| got.get_mut(at));
        let new_owner = known.iter().find(|code| code.code.loose() == loose);
        if let Some(owner) =
            owner.filter(|owner| new_owner.is_none() || owner.definition.code.is_none())
        {
            owner.definition.code = applied.code.as_deref().map(Into::into);
            new_owners.extend(new_owner.map(|code| code.promotion_id));
        }
    }
    new_owners
}
