//! Finding orders. Every filter walks an index that holds little else than what it asks for.

use std::ops::Range;

use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_domain::redemption::{Redemption, RedemptionStatus};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use super::tags;
use crate::columns::{Id, Instant, sql};
use crate::connection::on_backend;
use crate::statement::{Statement, Value, values};
use crate::{Error, Session};

/// Every part that is set must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RedemptionFilter {
    pub promotion_id: Option<PromotionId>,
    /// As the order's own, or as one of its aliases.
    pub customer_id: Option<CustomerId>,
    pub status: Option<RedemptionStatus>,
}

/// A filter, and more that must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OrderQuery {
    pub filter: RedemptionFilter,
    /// In which it was first redeemed.
    pub period: Option<Range<Timestamp>>,
    pub location_id: Option<String>,
    /// One that gave it a discount.
    pub code: Option<Code>,
    pub has_findings: Option<bool>,
}

impl From<RedemptionFilter> for OrderQuery {
    fn from(filter: RedemptionFilter) -> Self {
        Self { filter, ..Self::default() }
    }
}

impl OrderQuery {
    /// Whether it would miss the orders that wait for [`Session::store_histories`].
    pub fn needs_histories(&self) -> bool {
        self.location_id.is_some() || self.code.is_some()
    }

    /// Those that an order must have, the rarest first. They are the values from `$9` on.
    fn tags(&self) -> Vec<String> {
        let findings = (self.has_findings == Some(true)).then(|| tags::HAS_FINDINGS.into());
        let (code, location) = (
            self.code.as_ref().map(tags::of_code),
            self.location_id.as_deref().map(tags::of_location),
        );
        [findings, code, location].into_iter().flatten().collect()
    }

    /// As a condition on the order `r`.
    fn has_tags(&self) -> String {
        let has = |tag: &str| {
            format!(
                "(SELECT true FROM order_tags WHERE merchant_id = $1 AND order_id = r.order_id AND tag = {tag})"
            )
        };
        let mut tests = vec!["true".to_owned()];
        tests.extend((0..self.tags().len()).map(|at| has(&format!("${}", 9 + at))));
        if self.has_findings == Some(false) {
            tests.push(has(&format!("'{}'", tags::HAS_FINDINGS)) + " IS NULL");
        }
        tests.join(" AND ")
    }
}

/// An order's place in a list: an instant, and its id.
pub type OrderKey = (Timestamp, OrderId);

/// Some of the orders with a status: those stored with this one, that meet this condition.
type Stored = (RedemptionStatus, &'static str);

impl RedemptionFilter {
    /// A hold that has run out reads as expired before it is swept.
    fn stored_as(&self) -> Vec<Option<Stored>> {
        use RedemptionStatus::{Expired, Held};
        match self.status {
            None => vec![None],
            Some(Held) => vec![Some((Held, "r.expires_at > $5"))],
            Some(Expired) => vec![Some((Expired, "true")), Some((Held, "r.expires_at <= $5"))],
            Some(status) => vec![Some((status, "true"))],
        }
    }
}

impl OrderQuery {
    /// Each table to walk, with which of its rows. The other table is looked into row by row,
    /// in a subquery that no planner turns into a join. Statuses are literals, because neither
    /// database uses a partial index for a bound value.
    fn sources(&self, stored: Option<Stored>) -> Vec<String> {
        use RedemptionStatus::{Committed, Expired, Held, Released};
        let (filter, has_tags) = (&self.filter, self.has_tags());
        let status = |column: &str| match stored {
            Some((status, rest)) => format!("{column} = '{status}' AND {rest} AND {has_tags}"),
            None => has_tags.clone(),
        };
        let has_promotion = filter.promotion_id.map_or("true", |_| {
            "(SELECT true FROM redemption_uses u \
              WHERE u.merchant_id = $1 AND u.order_id = r.order_id AND u.promotion_id = $7)"
        });
        let uses = |which| {
            format!(
                "redemption_uses u WHERE u.promotion_id = $7 AND {which} AND (SELECT {} \
                 FROM redemptions r WHERE r.merchant_id = $1 AND r.order_id = u.order_id)",
                status("r.status")
            )
        };
        let orders = |which: String| format!("redemptions r WHERE {which} AND {has_promotion}");
        let uncommitted = || format!("r.status <> 'COMMITTED' AND {}", status("r.status"));
        if filter.customer_id.is_some() {
            // The expression keeps a planner from walking any index but the customer's.
            let unindexed = status("r.status || ''");
            let by_status = match stored {
                Some((Held | Released | Expired, _)) => uncommitted(),
                None | Some((Committed, _)) => unindexed.clone(),
            };
            let by_alias = "r.order_id IN \
                (SELECT order_id FROM customer_orders WHERE merchant_id = $1 AND customer_id = $6)";
            return vec![
                orders(format!("r.customer_id = $6 AND {by_status}")),
                orders(format!("{by_alias} AND {unindexed}")),
            ];
        }
        if !self.tags().is_empty() {
            return vec![format!(
                "order_tags t WHERE t.tag = $9 AND (SELECT {} AND {has_promotion} \
                 FROM redemptions r WHERE r.merchant_id = $1 AND r.order_id = t.order_id)",
                status("r.status")
            )];
        }
        vec![match (stored.map(|(status, _)| status), filter.promotion_id) {
            (None | Some(Committed), Some(_)) => uses("true"),
            (Some(Released | Expired), Some(_)) => uses("NOT counted"),
            (None | Some(Committed), None) => orders(status("r.status")),
            (Some(Held | Released | Expired), _) => orders(uncommitted()),
        }]
    }
}

impl Session<'_> {
    /// By when each was first redeemed, newest first.
    pub fn order_keys(
        &mut self,
        merchant: &MerchantId,
        filter: &RedemptionFilter,
        now: Timestamp,
        after: Option<&OrderKey>,
        limit: u16,
    ) -> Result<Vec<OrderKey>, Error> {
        self.find_orders(merchant, &filter.clone().into(), now, after, limit)
    }

    /// [`Self::order_keys`] for a whole query.
    pub fn find_orders(
        &mut self,
        merchant: &MerchantId,
        query: &OrderQuery,
        now: Timestamp,
        after: Option<&OrderKey>,
        limit: u16,
    ) -> Result<Vec<OrderKey>, Error> {
        let (filter, period) =
            (&query.filter, query.period.clone().unwrap_or(Timestamp::MIN..Timestamp::MAX));
        let start = period.start.max(Timestamp::UNIX_EPOCH);
        let (time, last) =
            after.map_or((period.end.max(start), ""), |(time, id)| (*time, id.as_str()));
        let customer = filter.customer_id.as_ref().map(CustomerId::as_str);
        let promotion = Id(filter.promotion_id.map(|id| id.0).unwrap_or_default());
        let mut keys = Vec::new();
        for source in filter.stored_as().into_iter().flat_map(|stored| query.sources(stored)) {
            let sql = format!(
                "SELECT redeemed_at, order_id FROM {source} AND merchant_id = $1 AND redeemed_at >= $8 \
                 AND (redeemed_at, order_id) < ($2, $3) ORDER BY redeemed_at DESC, order_id DESC LIMIT $4"
            );
            let mut values =
                values![merchant, time, last, i64::from(limit), now, customer, promotion, start];
            values.extend(query.tags().into_iter().map(Value::from));
            keys.extend(self.load_order_keys(&sql, values)?);
        }
        keys.sort_unstable_by(|a, b| b.cmp(a));
        keys.dedup();
        keys.truncate(limit.into());
        Ok(keys)
    }

    pub(super) fn load_order_keys(
        &mut self,
        sql: &str,
        values: Vec<Value<'_>>,
    ) -> Result<Vec<OrderKey>, Error> {
        let keys = Statement::<(sql::Instant, Text)>::new(sql, values);
        let keys: Vec<(Instant, String)> = on_backend!(self.conn, conn => keys.load(conn))?;
        Ok(keys.iter().map(|(time, id)| (time.0, OrderId::from_stored(id))).collect())
    }

    /// The orders of [`Self::order_keys`], after the one with this `redeemed_at` and id.
    pub fn list_redemptions(
        &mut self,
        merchant: &MerchantId,
        filter: &RedemptionFilter,
        now: Timestamp,
        after: Option<&(Timestamp, OrderId)>,
        limit: u16,
    ) -> Result<Vec<Redemption>, Error> {
        let mut after = after.cloned();
        if let Some((time, id)) = &mut after
            && let Some(last) = self.redemption(merchant, id)?
        {
            *time = last.listed_at.min(*time);
        }
        let keys = self.order_keys(merchant, filter, now, after.as_ref(), limit)?;
        let orders = keys.iter().filter_map(|(_, id)| self.redemption(merchant, id).transpose());
        orders.map(|order| Ok(order?.redemption)).collect()
    }
}
