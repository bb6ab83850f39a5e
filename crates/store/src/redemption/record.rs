//! The one write behind redeem, commit, release, expiry and refund: an order goes from one state
//! to the next, and every counter moves by the difference.
//!
//! Nothing is read under a lock. The order's version, the codes' owners and the `limit_*`
//! constraints refuse a write that was decided on stale facts, as [`Error::Contended`]. Rows are
//! locked in one order everywhere: the order, its codes, the customer's counters, and last the
//! promotions' counters, which every checkout wants; and each of those by promotion.

use std::collections::{BTreeMap, BTreeSet};

use diesel::dsl::case_when;
use diesel::prelude::*;
use haggle_domain::redemption::{Redemption, Use};
use haggle_domain::{CustomerId, MerchantId, PromotionId};

use super::Recorded;
use super::row::RedemptionRow;
use crate::changes::stamp;
use crate::columns::{Id, Instant, to_minor};
use crate::connection::{insert_all, on_backend};
use crate::schema::{codes, customer_usage, promotion_usage, redemption_uses, redemptions};
use crate::usage::CounterRow;
use crate::{Counter, Error, Session};

#[derive(PartialEq, Insertable)]
#[diesel(table_name = redemption_uses, treat_none_as_default_value = false)]
struct UseRow<'a> {
    merchant_id: &'a str,
    order_id: &'a str,
    promotion_id: Id,
    code: Option<&'a str>,
    amount: i64,
    counted: bool,
    redeemed_at: Instant,
}

/// An order with what it counts for.
struct State<'a> {
    order: &'a Redemption,
    uses: Vec<Use>,
}

impl<'a> State<'a> {
    fn of(order: &'a Redemption) -> Self {
        Self { order, uses: order.uses() }
    }

    fn ledger(&self, merchant: &'a MerchantId) -> Vec<UseRow<'a>> {
        let rows = self.order.quote.applied.iter().zip(self.order.net_discounts());
        rows.map(|(applied, amount)| UseRow {
            merchant_id: merchant.as_str(),
            order_id: self.order.order_id.as_str(),
            promotion_id: Id(applied.promotion_id.0),
            code: applied.code.as_deref().filter(|_| applied.single_use),
            amount: to_minor(amount),
            counted: !self.uses.is_empty(),
            redeemed_at: Instant(self.order.redeemed_at),
        })
        .collect()
    }

    fn codes(&self) -> BTreeSet<(PromotionId, &str)> {
        self.uses
            .iter()
            .filter_map(|used| Some((used.promotion_id, used.code.as_deref()?)))
            .collect()
    }

    fn customer_uses(&self) -> BTreeSet<(&CustomerId, PromotionId)> {
        let customer = self.order.customer_id.as_ref();
        self.uses.iter().filter_map(|used| Some((customer?, used.promotion_id))).collect()
    }
}

/// What is in only one of two sets, in order, with whether it was gained.
fn moves<T: Ord + Copy>(before: &BTreeSet<T>, after: &BTreeSet<T>) -> Vec<(T, bool)> {
    before.symmetric_difference(after).map(|item| (*item, after.contains(item))).collect()
}

impl Session<'_> {
    /// Gives the promotions' counters as it left them.
    pub fn record_redemption(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Recorded>,
        after: &Redemption,
        per_customer_limit: impl Fn(PromotionId) -> Option<u32>,
    ) -> Result<Vec<Counter>, Error> {
        self.write_order(merchant, before, after)?;
        if before.is_some_and(|before| !before.redemption.returned.is_empty())
            && after.returned.is_empty()
        {
            self.supersede_refunds(merchant, &after.order_id)?;
        }
        let (old, new) = (before.map(|before| State::of(&before.redemption)), State::of(after));
        self.write_ledger(merchant, old.as_ref(), &new)?;

        let old_codes = old.as_ref().map(State::codes).unwrap_or_default();
        for ((id, code), gained) in moves(&old_codes, &new.codes()) {
            self.move_code(merchant, code, id, after.order_id.as_str(), gained)?;
        }
        let old_uses = old.as_ref().map(State::customer_uses).unwrap_or_default();
        for ((customer, id), gained) in moves(&old_uses, &new.customer_uses()) {
            let key = (merchant.as_str(), customer.as_str(), Id(id.0));
            self.move_customer_use(key, gained, per_customer_limit(id))?;
        }
        self.move_counters(merchant, old.as_ref(), &new)
    }

    fn write_order(
        &mut self,
        merchant: &MerchantId,
        before: Option<&Recorded>,
        after: &Redemption,
    ) -> Result<(), Error> {
        let version = before.map_or(0, |before| before.version);
        let row = RedemptionRow::new(merchant, after, version + 1)?;
        let written = if before.is_some() {
            let read = redemptions::table
                .find((merchant.as_str(), after.order_id.as_str()))
                .filter(redemptions::version.eq(version));
            diesel::update(read).set(&row).execute(self.conn)?
        } else {
            let insert =
                diesel::insert_into(redemptions::table).values(&row).on_conflict_do_nothing();
            on_backend!(self.conn, conn => insert.execute(conn))?
        };
        if written == 1 { Ok(()) } else { Err(Error::Contended) }
    }

    fn write_ledger(
        &mut self,
        merchant: &MerchantId,
        old: Option<&State<'_>>,
        new: &State<'_>,
    ) -> Result<(), Error> {
        let (old_rows, rows) =
            (old.map(|old| old.ledger(merchant)).unwrap_or_default(), new.ledger(merchant));
        if old_rows == rows {
            return Ok(());
        }
        if !old_rows.is_empty() {
            let own = redemption_uses::table
                .filter(redemption_uses::merchant_id.eq(merchant.as_str()))
                .filter(redemption_uses::order_id.eq(new.order.order_id.as_str()));
            diesel::delete(own).execute(self.conn)?;
        }
        insert_all!(self.conn, redemption_uses::table, rows);
        Ok(())
    }

    fn move_code(
        &mut self,
        merchant: &MerchantId,
        code: &str,
        id: PromotionId,
        order: &str,
        gained: bool,
    ) -> Result<(), Error> {
        let row =
            codes::table.find((merchant.as_str(), code)).filter(codes::promotion_id.eq(Id(id.0)));
        if gained {
            let take = diesel::update(row.filter(codes::order_id.is_null()))
                .set(codes::order_id.eq(order));
            return if take.execute(self.conn)? == 1 { Ok(()) } else { Err(Error::Contended) };
        }
        // The row is gone if its promotion was deleted.
        diesel::update(row.filter(codes::order_id.eq(order)))
            .set(codes::order_id.eq(None::<&str>))
            .execute(self.conn)?;
        Ok(())
    }

    fn move_customer_use(
        &mut self,
        key: (&str, &str, Id),
        gained: bool,
        limit: Option<u32>,
    ) -> Result<(), Error> {
        use customer_usage::{allowed, customer_id, merchant_id, promotion_id, uses};
        if gained {
            let limit = limit.and_then(|limit| i32::try_from(limit).ok());
            let first = (
                merchant_id.eq(key.0),
                customer_id.eq(key.1),
                promotion_id.eq(key.2),
                uses.eq(1),
                allowed.eq(limit),
            );
            let upsert = diesel::insert_into(customer_usage::table)
                .values(first)
                .on_conflict((merchant_id, customer_id, promotion_id))
                .do_update()
                .set((uses.eq(uses + 1), allowed.eq(limit)));
            on_backend!(self.conn, conn => upsert.execute(conn))?;
        } else {
            diesel::update(customer_usage::table.find(key))
                .set(uses.eq(uses - 1))
                .execute(self.conn)?;
        }
        Ok(())
    }

    fn move_counters(
        &mut self,
        merchant: &MerchantId,
        old: Option<&State<'_>>,
        new: &State<'_>,
    ) -> Result<Vec<Counter>, Error> {
        use promotion_usage::{currency, spent, stamp, uses, version};
        // For each promotion: the change in uses, the money given back, and the money taken.
        let mut changes = BTreeMap::<_, (i64, i64, i64)>::new();
        for used in old.iter().flat_map(|old| &old.uses) {
            changes.insert(used.promotion_id, (-1, to_minor(used.amount), 0));
        }
        for used in &new.uses {
            let change = changes.entry(used.promotion_id).or_default();
            (change.0, change.2) = (change.0 + 1, to_minor(used.amount));
        }
        let [was_in, is_in] =
            [old.unwrap_or(new), new].map(|state| state.order.quote.currency.code());
        changes.retain(|_, (count, back, taken)| *count != 0 || back != taken || was_in != is_in);

        let mut counters = Vec::with_capacity(changes.len());
        for (id, (count, back, taken)) in changes {
            // `spent` counts orders in the promotion's own currency only.
            let if_in = |code, units: i64| {
                case_when::<_, _, diesel::sql_types::BigInt>(
                    currency.assume_not_null().eq(code),
                    units,
                )
                .otherwise(0)
            };
            // Below its total limit, one more use changes no quote, and other servers need not hear.
            let is_at_limit =
                (uses + count.max(0)).ge(promotion_usage::total_limit.assume_not_null());
            let shows_in_quotes = promotion_usage::budget.is_not_null().or(is_at_limit);
            let update = diesel::update(promotion_usage::table.find((merchant.as_str(), Id(id.0))))
                .set((
                    uses.eq(uses + count),
                    spent.eq(spent - if_in(was_in, back) + if_in(is_in, taken)),
                    version.eq(version + 1),
                    stamp.eq(case_when(shows_in_quotes, stamp!()).otherwise(stamp)),
                ));
            let update = update.returning((promotion_usage::promotion_id, uses, spent, version));
            counters.push(update.get_result::<CounterRow>(self.conn)?.into());
        }
        Ok(counters)
    }
}
