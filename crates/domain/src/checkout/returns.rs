//! Deciding a return or an exchange: the order is priced again, on its own terms, for what is kept.

use std::collections::HashSet;
use std::sync::Arc;

use jiff::Timestamp;
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use super::amendment::{self, Amending};
use super::basis::Basis;
use super::context::{Checkout, Refusal, Unanswered};
use super::decision::{Decision, OrderToWrite, Receipt};
use super::facts::NeededFacts;
use crate::cart::{Cart, CartParts, Line};
use crate::money::Currency;
use crate::pricing::{Explain, OnConflict, Quote, TermsOf};
use crate::redemption::{History, Occasion, Redemption, Return, ReturnReceipt, Settlement};
use crate::{Faults, Invalid, OrderId, ReturnId};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderReturn {
    pub order_id: OrderId,
    pub id: ReturnId,
    pub lines: Vec<Return>,
    /// Items taken in exchange.
    pub add: Vec<Line>,
    /// What the shopper was told that they get back, in major units.
    pub expected: Option<Decimal>,
    pub validate_only: bool,
    /// Who asks, for the order's history.
    pub actor: String,
}

impl OrderReturn {
    pub fn new(order_id: OrderId, id: ReturnId, lines: Vec<Return>) -> Self {
        let (add, expected, validate_only, actor) = Default::default();
        Self { order_id, id, lines, add, expected, validate_only, actor }
    }

    /// What is taken in exchange, as a cart of its own.
    fn added(&self, currency: Currency) -> Result<Cart, Faults> {
        let parts =
            CartParts { currency: Some(currency), lines: self.add.clone(), ..CartParts::default() };
        Cart::new(parts).map_err(|faults| about_add(&faults))
    }

    fn hash(&self, added: &Cart) -> Vec<u8> {
        let (mut hash, mut lines) = (Sha256::new(), Vec::from_iter(&self.lines));
        lines.sort_unstable();
        for Return { line_id, quantity } in lines {
            hash.update(format!("{} {line_id} {} ", line_id.len(), quantity.ten_thousandths()));
        }
        hash.chain_update(added.fingerprint()).finalize().to_vec()
    }

    /// A line's id means one thing for as long as its order lasts.
    fn check_ids_are_new(&self, order: &Redemption, history: &History) -> Result<(), Faults> {
        let changes = history.changes.iter().filter(|change| change.at >= order.redeemed_at);
        let gone = changes.flat_map(|change| &change.lines).map(|line| &line.line_id);
        let used: HashSet<_> = order.quote.lines.iter().map(|line| &line.id).chain(gone).collect();
        let mut faults = Faults::default();
        for (index, line) in self.add.iter().enumerate().filter(|(_, it)| used.contains(&it.id)) {
            let cause = Invalid::value(&line.id, "is, or was, a line of this order; give a new id");
            faults.add(format_args!("add[{index}].id"), cause);
        }
        faults.or(())
    }

    fn is_expecting(&self, settlement: Settlement) -> bool {
        self.expected.is_none_or(|expected| expected == settlement.amount())
    }
}

fn about_add(of_cart: &Faults) -> Faults {
    let mut faults = Faults::default();
    for (field, cause) in of_cart.causes() {
        faults.note(field.replacen("lines", "add", 1), cause.clone());
    }
    faults
}

/// The cart without the units that have come back, and with other items.
fn kept(cart: &Cart, order: &Redemption, add: &[Line]) -> Result<Cart, Faults> {
    let left = cart.lines().iter().enumerate().map(|(at, line)| {
        let back = order.returned.get(at).copied().unwrap_or_default();
        Line { quantity: line.quantity.saturating_sub(back), ..line.clone() }
    });
    let mut lines: Vec<_> = left.filter(|it| !it.quantity.is_zero()).chain(add.to_vec()).collect();
    lines.sort_by_key(Line::is_shipping);
    cart.with_lines(lines).map_err(|faults| about_add(&faults))
}

impl<'a> Checkout<'a> {
    pub fn decide_return(
        &self,
        request: &OrderReturn,
        now: Timestamp,
    ) -> Result<Decision, Unanswered> {
        let (order, order_return) = (Some(request.order_id.clone()), Some(request.id.clone()));
        self.require(NeededFacts { order, order_return, ..NeededFacts::default() })?;
        let (order, history) = (amendment::existing_order(self)?, &self.facts.order_history);
        let added = request.added(order.quote.currency)?;
        let request_hash = request.hash(&added);
        if let Some(earlier) = &self.facts.order_return {
            let repeats = (earlier.priced_at, &earlier.request_hash)
                == (order.redeemed_at, &request_hash)
                && request.is_expecting(earlier.settlement);
            let unchanged = repeats.then(|| self.unchanged(order, Some(earlier.settlement)));
            return Ok(unchanged.ok_or(Refusal::ReturnDiffers)?);
        }
        let (taken_back, _) = order.take_back(&request.lines, now, "returned")?;
        request.check_ids_are_new(order, history)?;
        let old_cart = self.cart_of(order)?;
        let cart = Arc::new(kept(old_cart, &taken_back, &request.add)?);
        let (basis, quote) = self.price_again(order, &cart, now)?;

        let paid = history.paid(order);
        // Refunds, or a till's own price, may have left the shopper more than they paid for.
        let waived = if history.returns.is_some() || request.add.is_empty() || quote.total() <= paid
        {
            history.waived()
        } else {
            self.price_again(order, &kept(old_cart, order, &[])?, now)?
                .1
                .total()
                .saturating_sub(paid)
        };

        let settlement =
            Settlement::of(quote.currency, quote.total(), paid, waived, added.subtotal());
        if !request.is_expecting(settlement) {
            return Err(Refusal::AmountChanged(settlement).into());
        }

        let after =
            Redemption { quote, cart_hash: cart.hash(), returned: Vec::new(), ..order.clone() };
        let occasion = Occasion::new(request.id.as_str(), &request.actor, now);
        let mut history = history.after_return(order, &after, settlement.waived, occasion);
        [old_cart, &cart].into_iter().for_each(|cart| history.note_goods(cart));
        let receipt = ReturnReceipt::new(order.redeemed_at, request_hash, settlement);
        let receipt = Some(Receipt::Return(request.id.clone(), receipt));
        let write =
            OrderToWrite { receipt, ..OrderToWrite::new(after, history, cart.clone(), &basis) };
        Ok(if request.validate_only {
            Decision::Unchanged(write.into_placed())
        } else {
            Decision::Write(write)
        })
    }

    /// A server of release 0.1.0 can price an order again, and leave its old cart.
    fn cart_of(&self, order: &Redemption) -> Result<&'a Cart, Refusal> {
        let is_its = |cart: &&Cart| {
            let priced = order.quote.lines.iter().map(|line| (&line.id, line.quantity));
            cart.lines().iter().map(|line| (&line.id, line.quantity)).eq(priced)
        };
        self.facts.order_cart.as_ref().filter(is_its).ok_or(Refusal::CartNotKept)
    }

    fn price_again(
        &'a self,
        order: &'a Redemption,
        cart: &'a Cart,
        now: Timestamp,
    ) -> Result<(Basis<'a>, Quote), Unanswered> {
        let (terms, explain) = (TermsOf::Then, Explain::Nothing);
        let basis = Amending { order, cart, terms, explain, now }.basis(self)?;
        let quote = basis.exactly(basis.quote(cart, explain, OnConflict::BestDeal)?)??;
        Ok((basis, quote))
    }
}
