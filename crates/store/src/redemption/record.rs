//! The one write behind every change to an order: its rows, and the effects that the domain found.
//!
//! Nothing is read under a lock. The order's version, the codes' owners and the `limit_*`
//! constraints refuse a write that was decided on stale facts, as [`Error::Contended`]. What an
//! order was priced on is checked last, once it holds all of its locks: however long it waited for
//! them, an edit or a release either stops it or comes after it.

use haggle_domain::promotion::Usage;
use haggle_domain::redemption::{Allowance, Effect, Effects, Redemption};
use haggle_domain::{CustomerId, MerchantId, Named, PromotionId};
use jiff::Timestamp;

use super::runner::{self, Call};
use super::{Recorded, quote_json, steps};
use crate::columns::{from_bigint, from_minor, to_bigint, to_json};
use crate::statement::{Value, values};
use crate::{Counter, Error, Life, Revision, Session, Store};

/// One order's change.
#[derive(Clone, Copy, Debug)]
pub struct OrderWrite<'a> {
    before: Option<&'a Recorded>,
    after: &'a Redemption,
    priced: Option<Priced>,
}

/// What a newly priced order rests on.
#[derive(Clone, Copy, Debug)]
pub struct Priced {
    revision: u64,
    life: Option<Life>,
    arrived_at: Option<Timestamp>,
}

impl Priced {
    /// The promotions must still be at `revision`, and no release may have come since the request.
    pub fn new(revision: Revision, arrived_at: Timestamp) -> Self {
        Self { revision: revision.number, life: Some(revision.life), arrived_at: Some(arrived_at) }
    }
}

impl<'a> OrderWrite<'a> {
    pub fn new(before: Option<&'a Recorded>, after: &'a Redemption) -> Self {
        Self { before, after, priced: None }
    }

    pub fn priced(self, priced: Priced) -> Self {
        Self { priced: Some(priced), ..self }
    }

    /// The order's own row, and its rows in the ledger.
    fn rows(&self, merchant: &'a MerchantId, calls: &mut Vec<Call<'a>>) -> Result<(), Error> {
        let Self { before, after, priced } = *self;
        let id = &after.order_id;
        let returned: Vec<_> = after.returned.iter().map(|units| units.ten_thousandths()).collect();
        let is_repriced =
            before.is_none_or(|before| before.redemption.redeemed_at != after.redeemed_at);
        let row = values![
            merchant,
            id,
            before.map_or(0, |before| before.version),
            after.status.name(),
            after.customer_id.as_ref().map(CustomerId::as_str),
            after.quote.currency,
            quote_json::write(&after.quote)?,
            &after.cart_hash[..],
            to_json(&returned)?,
            after.net_total(),
            after.redeemed_at,
            after.expires_at,
            priced.filter(|_| is_repriced).map(|priced| to_bigint(priced.revision)),
        ];
        calls.push((if before.is_some() { &steps::CHANGE_ORDER } else { &steps::ADD_ORDER }, row));

        let listed_at = before.map_or(after.redeemed_at, |before| before.listed_at);
        let uses = ledger_rows(merchant, after, listed_at);
        if let Some(Recorded { redemption: old, .. }) = before {
            if !old.returned.is_empty() && after.returned.is_empty() {
                calls.push((&steps::SUPERSEDE_REFUNDS, values![merchant, id]));
            }
            if ledger_rows(merchant, old, listed_at) == uses {
                return Ok(());
            }
            calls.push((&steps::CLEAR_USES, values![merchant, id]));
        }
        calls.extend(uses.into_iter().map(|row| (&steps::ADD_USE, row)));
        Ok(())
    }

    fn last_checks(&self, merchant: &'a MerchantId, calls: &mut Vec<Call<'a>>) {
        let (Some(priced), id) = (self.priced, &self.after.order_id) else { return };
        if let Some(arrived_at) = priced.arrived_at {
            calls.push((&steps::HOLD_OFF_RELEASE, values![merchant, id]));
            calls.push((&steps::IS_NOT_RELEASED_SINCE, values![merchant, id, arrived_at]));
        }
        let (revision, life) = (to_bigint(priced.revision), priced.life.map(|life| life.0));
        calls.push((&steps::IS_AT_REVISION, values![merchant, revision, life]));
    }
}

fn ledger_rows<'a>(
    merchant: &'a MerchantId,
    order: &'a Redemption,
    listed_at: Timestamp,
) -> Vec<Vec<Value<'a>>> {
    let (id, counted) = (&order.order_id, order.counts());
    let rows = order.granted().into_iter().map(|used| {
        let code = used.code.map(String::from);
        values![merchant, id, used.promotion_id, code, used.amount, counted, listed_at]
    });
    rows.collect()
}

fn call<'a>(merchant: &'a MerchantId, effect: &'a Effect) -> Call<'a> {
    match effect {
        Effect::Code { promotion_id, code, order_id, taken } => {
            let step = if *taken { &steps::TAKE_CODE } else { &steps::FREE_CODE };
            (step, values![merchant, code.as_str(), *promotion_id, order_id])
        }
        Effect::CustomerUses { customer_id, promotion_id, by: by @ ..0, .. } => {
            (&steps::LOWER_CUSTOMER_USES, values![merchant, customer_id, *promotion_id, *by])
        }
        Effect::CustomerUses { customer_id, promotion_id, by, allowed } => {
            let allowed = allowed.map(i64::from);
            (
                &steps::RAISE_CUSTOMER_USES,
                values![merchant, customer_id, *promotion_id, *by, allowed],
            )
        }
        Effect::Usage { promotion_id, currency, uses, spent } => {
            (&steps::MOVE_USAGE, values![merchant, *promotion_id, *currency, *uses, *spent])
        }
    }
}

impl Session<'_> {
    /// Changes some of a merchant's orders, and gives the promotions' counters as it left them.
    pub fn write_orders(
        &mut self,
        merchant: &MerchantId,
        writes: &[OrderWrite<'_>],
        allowance: impl Fn(&Redemption, PromotionId) -> Allowance,
    ) -> Result<Vec<Counter>, Error> {
        let mut writes: Vec<_> = writes.iter().collect();
        writes.sort_by_key(|write| &write.after.order_id);
        let mut effects = Effects::default();
        for OrderWrite { before, after, .. } in &writes {
            effects.add(before.map(|before| &before.redemption), after, |id| allowance(after, id));
        }
        let (effects, mut calls) = (effects.into_list(), Vec::new());
        writes.iter().try_for_each(|write| write.rows(merchant, &mut calls))?;
        calls.extend(effects.iter().map(|effect| call(merchant, effect)));
        writes.iter().for_each(|write| write.last_checks(merchant, &mut calls));

        let moved = effects.iter().filter_map(|effect| match effect {
            Effect::Usage { promotion_id, .. } => Some(*promotion_id),
            _ => None,
        });
        let counter = |(promotion_id, [uses, spent, version]): (_, runner::Reading)| Counter {
            promotion_id,
            usage: Usage { count: from_bigint(uses), spent: from_minor(spent) },
            version: from_bigint(version),
        };
        Ok(moved.zip(runner::run(self.conn, calls)?).map(counter).collect())
    }

    /// [`Self::write_orders`] for one order.
    pub fn record_redemption(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Recorded>,
        after: &Redemption,
        per_customer_limit: impl Fn(PromotionId) -> Option<u32>,
    ) -> Result<Vec<Counter>, Error> {
        let allowance = |_: &_, id| Allowance::per_customer(per_customer_limit(id));
        self.write_orders(merchant, &[OrderWrite::new(before, after)], allowance)
    }
}

impl Store {
    /// As [`Session::write_orders`], in a transaction of its own. On PostgreSQL that is one round
    /// trip, so that a promotion's counter is locked for microseconds and not across the network.
    pub fn write_orders(
        &self,
        merchant: &MerchantId,
        writes: &[OrderWrite<'_>],
        allowance: impl Fn(&Redemption, PromotionId) -> Allowance,
    ) -> Result<Vec<Counter>, Error> {
        let write = |session: &mut Session<'_>| session.write_orders(merchant, writes, allowance);
        if self.url.sqlite_file().is_some() { self.write(write) } else { self.query(write) }
    }

    /// [`Self::write_orders`] for one order, if the promotions are still at the revision that priced it.
    pub fn record_priced_order(
        &self,
        merchant: &MerchantId,
        revision: u64,
        before: Option<&Recorded>,
        after: &Redemption,
        per_customer_limit: impl Fn(PromotionId) -> Option<u32>,
    ) -> Result<Vec<Counter>, Error> {
        let write = OrderWrite::new(before, after).priced(Priced {
            revision,
            life: None,
            arrived_at: None,
        });
        self.write_orders(merchant, &[write], |_, id| {
            Allowance::per_customer(per_customer_limit(id))
        })
    }
}
