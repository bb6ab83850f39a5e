//! One order's change, as the steps that write its own rows.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use haggle_domain::cart::Cart;
use haggle_domain::checkout::Receipt;
use haggle_domain::journal::State;
use haggle_domain::redemption::{
    Finding, History, OrderState, Redemption, ReturnReceipt, Settlement,
};
use haggle_domain::{AmendmentId, CustomerId, MerchantId, Named, ReturnId};
use jiff::Timestamp;

use super::runner::Call;
use super::{Recorded, cart_json, history_json, quote_json, steps, tags};
use crate::columns::{to_bigint, to_json, to_minor};
use crate::journal::json::write_states;
use crate::statement::{Value, values};
use crate::{Error, Life, Revision};

#[derive(Clone, Copy, Debug)]
pub struct OrderWrite<'a> {
    pub(super) before: Option<&'a Recorded>,
    pub(super) after: &'a Redemption,
    pub(super) now: Timestamp,
    aliases: &'a [CustomerId],
    /// None leaves the kept cart as it is.
    cart: Option<Option<&'a Cart>>,
    sold_cart: Option<&'a Cart>,
    pub(super) history: &'a History,
    amendment: Option<&'a AmendmentId>,
    order_return: Option<(&'a ReturnId, &'a ReturnReceipt)>,
    priced: Option<Priced>,
}

/// What a newly priced order rests on.
#[derive(Clone, Copy, Debug)]
pub struct Priced {
    pub(super) revision: u64,
    pub(super) life: Option<Life>,
    pub(super) arrived_at: Option<Timestamp>,
}

impl Priced {
    /// The promotions must still be at `revision`, and no release may have come since the request.
    pub fn new(revision: Revision, arrived_at: Timestamp) -> Self {
        Self { revision: revision.number, life: Some(revision.life), arrived_at: Some(arrived_at) }
    }
}

impl<'a> OrderWrite<'a> {
    pub fn new(before: Option<&'a Recorded>, after: &'a Redemption, now: Timestamp) -> Self {
        let aliases = before.map_or(&[][..], Recorded::aliases);
        static NONE: LazyLock<History> = LazyLock::new(History::default);
        let same = before.filter(|before| before.redemption.redeemed_at == after.redeemed_at);
        let history = same.map_or(&*NONE, Recorded::history);
        let (cart, sold_cart, amendment, order_return, priced) = Default::default();
        Self {
            before,
            after,
            now,
            aliases,
            cart,
            sold_cart,
            history,
            amendment,
            order_return,
            priced,
        }
    }

    pub fn priced(self, priced: Priced) -> Self {
        Self { priced: Some(priced), ..self }
    }

    /// The order has other aliases from now on, and keeps this cart or none.
    pub fn with_cart(self, aliases: &'a [CustomerId], cart: Option<&'a Cart>) -> Self {
        Self { aliases, cart: Some(cart), ..self }
    }

    /// Tells the journal what the order's lines are of, whether or not it keeps that cart.
    pub fn sold_as(self, cart: Option<&'a Cart>) -> Self {
        Self { sold_cart: cart, ..self }
    }

    pub fn with_history(self, history: &'a History) -> Self {
        Self { history, ..self }
    }

    pub fn as_amendment(self, amendment: Option<&'a AmendmentId>) -> Self {
        Self { amendment, ..self }
    }

    pub fn with_receipt(self, receipt: Option<&'a Receipt>) -> Self {
        match receipt {
            Some(Receipt::Amendment(id)) => self.as_amendment(Some(id)),
            Some(Receipt::Return(id, receipt)) => {
                Self { order_return: Some((id, receipt)), ..self }
            }
            _ => self,
        }
    }

    /// Those of the sale that this very write records.
    pub(super) fn new_findings(&self) -> &'a [Finding] {
        let is_new = self.before.is_none_or(|before| before.redemption.status != self.after.status);
        self.history.findings.as_deref().filter(|_| is_new).unwrap_or_default()
    }

    pub(super) fn states(&self) -> (Option<OrderState<'a>>, OrderState<'a>) {
        let before = self.before.map(|before| {
            OrderState::new(&before.redemption, &before.aliases).with_history(&before.history)
        });
        (before, OrderState::new(self.after, self.aliases).with_history(self.history))
    }

    /// The rows that hang on its own. None of them is another order's too.
    pub(super) fn other_rows(
        &self,
        merchant: &'a MerchantId,
        calls: &mut Vec<Call<'a>>,
    ) -> Result<(), Error> {
        let Self { before, after, history, .. } = *self;
        let (id, listed_at) =
            (&after.order_id, before.map_or(after.redeemed_at, |before| before.listed_at));
        let old = before.map(|before| &before.redemption);
        let has_some_back = |order: &Redemption, history: &History| {
            !order.returned.is_empty() || history.returns.is_some()
        };
        if before.is_some_and(|it| has_some_back(&it.redemption, &it.history))
            && !has_some_back(after, history)
        {
            calls.push((&steps::SUPERSEDE_REFUNDS, values![merchant, id]));
        }
        let (old_uses, uses) = (
            before.map(|it| ledger_rows(merchant, &it.redemption, &it.history, listed_at)),
            ledger_rows(merchant, after, history, listed_at),
        );
        if old_uses.as_ref() != Some(&uses) {
            calls.extend(old.map(|_| (&steps::CLEAR_USES, values![merchant, id])));
            calls.extend(uses.into_iter().map(|row| (&steps::ADD_USE, row)));
        }
        let old_links =
            before.map(|before| links(merchant, &before.redemption, &before.aliases, listed_at));
        let (old_links, links) =
            (old_links.unwrap_or_default(), links(merchant, after, self.aliases, listed_at));
        if old_links != links {
            calls.extend(old_links.into_iter().map(|row| (&steps::UNLINK_CUSTOMER, row)));
            calls.extend(links.into_iter().map(|row| (&steps::LINK_CUSTOMER, row)));
        }
        let old_tags =
            before.filter(|it| !it.is_behind).map(|it| tags::of_order(&it.redemption, &it.history));
        let tags = tags::of_order(after, history);
        if old_tags.as_ref() != Some(&tags) {
            calls.extend(old.map(|_| (&steps::CLEAR_TAGS, values![merchant, id])));
            calls.extend(
                tags.into_iter()
                    .map(|tag| (&steps::ADD_TAG, values![merchant, id, tag, listed_at])),
            );
        }

        if let Some(cart) = self.cart {
            calls
                .extend(old.map(|old| (&steps::DROP_CART, values![merchant, old.redeemed_at, id])));
            let cart = cart.map(cart_json::write).transpose()?;
            calls.extend(
                cart.map(|cart| (&steps::ADD_CART, values![merchant, after.redeemed_at, id, cart])),
            );
        }
        calls.extend(self.receipt(merchant));
        calls.extend(self.for_the_journal(merchant)?);
        Ok(())
    }

    fn for_the_journal(&self, merchant: &'a MerchantId) -> Result<Option<Call<'a>>, Error> {
        let Self { before, after, history, now, .. } = *self;
        let unseen = before
            .filter(|it| it.is_behind)
            .map(|it| State::so_far(&it.redemption, &it.history, it.old_cart.as_ref()));
        let (mut states, old) =
            (unseen.unwrap_or_default(), before.map(|it| (&it.redemption, &it.history)));
        states.extend(State::after(
            old,
            (after, history),
            self.sold_cart.or(self.cart.flatten()),
            now,
        ));
        if states.is_empty() {
            return Ok(None);
        }
        let version = before.map_or(0, |before| before.version);
        Ok(Some((
            &steps::QUEUE_FOR_JOURNAL,
            values![merchant, &after.order_id, version, now, write_states(&states)?],
        )))
    }

    fn receipt(&self, merchant: &'a MerchantId) -> Option<Call<'a>> {
        let (Self { before, after, .. }, id) = (*self, &self.after.order_id);
        if let Some((return_id, receipt)) = self.order_return {
            let Settlement { currency, paid_back, charged, waived, .. } = receipt.settlement;
            let (amount, hash) =
                (to_minor(paid_back) - to_minor(charged), &receipt.request_hash[..]);
            let first = before.filter(|before| before.history.returns.is_none());
            let first_paid = first.map(|before| to_minor(before.redemption.net_total()));
            let row = values![
                merchant,
                id,
                return_id.as_str(),
                receipt.priced_at,
                hash,
                currency,
                amount,
                waived,
                first_paid
            ];
            return Some((&steps::ADD_RETURN, row));
        }
        self.amendment.map(|amendment| {
            let (hash, discount) = (&after.cart_hash[..], after.quote.discount());
            let row = values![
                merchant,
                id,
                amendment.as_str(),
                after.redeemed_at,
                hash,
                discount,
                self.now,
                before.map(|it| it.redemption.quote.discount()).unwrap_or_default()
            ];
            (&steps::ADD_AMENDMENT, row)
        })
    }

    /// Writing it takes the order's lock.
    pub(super) fn own_row(
        &self,
        merchant: &'a MerchantId,
        tally: Option<String>,
    ) -> Result<Call<'a>, Error> {
        let Self { before, after, priced, history, .. } = *self;
        let returned: Vec<_> = after.returned.iter().map(|units| units.ten_thousandths()).collect();
        let aliases: Vec<_> = self.aliases.iter().map(CustomerId::as_str).collect();
        let is_repriced =
            before.is_none_or(|before| before.redemption.redeemed_at != after.redeemed_at);
        let step = if before.is_some() { &steps::UPDATE_ORDER } else { &steps::INSERT_ORDER };
        Ok((
            step,
            values![
                merchant,
                &after.order_id,
                before.map_or(0, |before| before.version),
                after.status.name(),
                after.customer_id.as_ref().map(CustomerId::as_str),
                after.quote.currency,
                quote_json::write(&after.quote)?,
                &after.cart_hash[..],
                to_json(&returned)?,
                history.paid(after),
                after.redeemed_at,
                after.expires_at,
                history
                    .placed_in
                    .or(priced.filter(|_| is_repriced).map(|it| it.revision))
                    .map(to_bigint),
                (!aliases.is_empty()).then(|| to_json(&aliases)).transpose()?,
                tally,
                history_json::write(history, after.redeemed_at)?,
            ],
        ))
    }

    /// The steps that fail if any of the orders was released, or its promotions edited, meanwhile.
    pub(super) fn last_checks(
        writes: &[&Self],
        merchant: &'a MerchantId,
        calls: &mut Vec<Call<'a>>,
    ) {
        let (mut revisions, mut releases) = (BTreeSet::new(), Vec::new());
        for Self { priced, after, .. } in writes {
            revisions.extend(
                priced.map(|priced| (to_bigint(priced.revision), priced.life.map(|life| life.0))),
            );
            if let Some(arrived_at) = priced.and_then(|priced| priced.arrived_at) {
                calls.push((&steps::HOLD_OFF_RELEASE, values![merchant, &after.order_id]));
                releases.push((
                    &steps::IS_NOT_RELEASED_SINCE,
                    values![merchant, &after.order_id, arrived_at],
                ));
            }
        }
        calls.extend(releases);
        let check = |(revision, life)| (&steps::IS_AT_REVISION, values![merchant, revision, life]);
        calls.extend(revisions.into_iter().map(check));
    }
}

fn ledger_rows<'a>(
    merchant: &'a MerchantId,
    order: &'a Redemption,
    history: &History,
    listed_at: Timestamp,
) -> Vec<Vec<Value<'a>>> {
    let (id, counted) = (&order.order_id, order.counts());
    let rows = history.granted(order).into_iter().map(|used| {
        let code = used.code.map(String::from);
        values![merchant, id, used.promotion_id, code, used.amount, counted, listed_at]
    });
    rows.collect()
}

/// Its rows of `customer_orders`.
fn links<'a>(
    merchant: &'a MerchantId,
    order: &'a Redemption,
    aliases: &'a [CustomerId],
    listed_at: Timestamp,
) -> Vec<Vec<Value<'a>>> {
    let customer_id = order.customer_id.iter().filter(|_| order.redeemed_at != listed_at);
    customer_id
        .chain(aliases)
        .map(|customer| values![merchant, customer, order.redeemed_at, &order.order_id])
        .collect()
}
