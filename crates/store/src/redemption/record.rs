//! The one write behind every change to an order: its rows, and the effects that the domain found.
//!
//! Nothing is read under a lock. The order's version, the codes' owners and the `limit_*`
//! constraints refuse a write that was decided on stale facts, as [`Error::Contended`]. What an
//! order was priced on is checked last, once it holds all of its locks: however long it waited for
//! them, an edit or a release either stops it or comes after it.

use haggle_domain::promotion::Usage;
use haggle_domain::redemption::{Allowance, Effect, Effects, FindingKind, Redemption};
use haggle_domain::{CustomerId, MerchantId, Named, PromotionId};
use jiff::Timestamp;
use uuid::Uuid;

use super::runner::{self, Call};
use super::{OrderWrite, Priced, Recorded, event_json, steps};
use crate::columns::{Id, from_bigint, from_minor};
use crate::sales::{SalesChanges, Tally};
use crate::statement::values;
use crate::{Counter, Error, Session, Store};

/// The first event carries the changes to the sales, which spares a checkout a row.
fn call<'a>(
    merchant: &'a MerchantId,
    effect: &'a Effect<'a>,
    writes: &[&OrderWrite<'_>],
    now: Timestamp,
    sales: &mut SalesChanges,
) -> Result<Call<'a>, Error> {
    Ok(match *effect {
        Effect::Event(kind, order) => {
            let write = writes.iter().find(|write| std::ptr::eq(write.after, order));
            let write = write.ok_or_else(|| Error::unexpected("an event has no order"))?;
            let customer = order.customer_id.as_ref().map(CustomerId::as_str);
            let data = event_json::of_order(kind, order, write.history)?;
            (
                &steps::POST,
                values![
                    merchant,
                    Id(Uuid::now_v7()),
                    kind.name(),
                    now,
                    customer,
                    data,
                    sales.take()
                ],
            )
        }
        Effect::Code { promotion_id, ref code, order_id, taken } => {
            let step = if taken { &steps::TAKE_CODE } else { &steps::FREE_CODE };
            (step, values![merchant, code.as_str(), promotion_id, order_id])
        }
        Effect::CustomerUses { customer_id, promotion_id, by: by @ ..0, .. } => {
            (&steps::LOWER_CUSTOMER_USES, values![merchant, customer_id, promotion_id, by])
        }
        Effect::CustomerUses { customer_id, promotion_id, by, allowed } => {
            let allowed = allowed.map(i64::from);
            (&steps::RAISE_CUSTOMER_USES, values![merchant, customer_id, promotion_id, by, allowed])
        }
        Effect::PeriodLimit { customer_id, promotion_id, ref period, allowed } => {
            let values = values![
                merchant,
                customer_id,
                promotion_id,
                period.start,
                period.end,
                i64::from(allowed)
            ];
            (&steps::IS_WITHIN_PERIOD_LIMIT, values)
        }
        Effect::Usage { promotion_id, currency, uses, spent } => {
            let may_pass = |kind| {
                let mut findings = writes.iter().flat_map(|write| write.new_findings());
                findings.any(|it| (it.kind, it.promotion_id) == (kind, promotion_id))
            };
            let [total, budget] = [FindingKind::OverLimit, FindingKind::OverBudget].map(may_pass);
            (
                &steps::MOVE_TOTALS,
                values![merchant, promotion_id, currency, uses, spent, total, budget],
            )
        }
        Effect::Alert(kind, id) => (
            &steps::ALERT,
            values![merchant, id, Id(Uuid::now_v7()), kind.name(), now, format!("\"{id}\"")],
        ),
    })
}

/// For changes that no event carries.
pub(super) fn post_sales<'a>(
    merchant: &'a MerchantId,
    sales: &mut SalesChanges,
) -> Option<Call<'a>> {
    let (no_id, none) = (Id(Uuid::nil()), None::<&str>);
    Some((
        &steps::POST,
        values![merchant, no_id, none, Timestamp::UNIX_EPOCH, none, none, sales.take()?],
    ))
}

impl Session<'_> {
    /// Changes some of a merchant's orders, and gives the promotions' counters as it left them.
    pub fn write_orders(
        &mut self,
        merchant: &MerchantId,
        writes: &[OrderWrite<'_>],
        allowance: impl Fn(&Redemption, PromotionId) -> Allowance,
    ) -> Result<Vec<Counter>, Error> {
        let Some(now) = writes.iter().map(|write| write.now).max() else { return Ok(Vec::new()) };
        let mut writes: Vec<_> = writes.iter().collect();
        writes.sort_by_key(|write| &write.after.order_id);
        let (mut effects, mut sales) = (Effects::default(), SalesChanges::default());
        let (mut calls, mut other_rows) = (Vec::new(), Vec::new());
        for write in &writes {
            let ((before, after), tally) =
                (write.states(), Tally::json_of(write.after, write.history)?);
            effects.add(before, after, |id| allowance(write.after, id));
            sales
                .replace(write.before.and_then(|before| before.tally.as_deref()), tally.as_deref());
            calls.push(write.own_row(merchant, tally)?);
            write.other_rows(merchant, &mut other_rows)?;
        }
        // Old rows go before new ones come, and those of one table come together.
        other_rows.sort_by_key(|(step, _)| step.adds_a_row().then_some(step.name));
        calls.extend(other_rows);
        let effects = effects.into_list();
        for effect in &effects {
            calls.push(call(merchant, effect, &writes, now, &mut sales)?);
        }
        calls.extend(post_sales(merchant, &mut sales));
        OrderWrite::last_checks(&writes, merchant, &mut calls);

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
        self.write_orders(merchant, &[OrderWrite::new(before, after, Timestamp::now())], allowance)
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
        let write = OrderWrite::new(before, after, after.redeemed_at).priced(Priced {
            revision,
            life: None,
            arrived_at: None,
        });
        self.write_orders(merchant, &[write], |_, id| {
            Allowance::per_customer(per_customer_limit(id))
        })
    }
}
