//! What has happened to an order since it was redeemed.

use diesel::prelude::*;
use haggle_domain::money::Amount;
use haggle_domain::redemption::{RedemptionStatus, Refund};
use haggle_domain::{MerchantId, RefundId};
use jiff::Timestamp;

use super::Recorded;
use crate::columns::{Instant, from_minor};
use crate::schema::{amendments, refunds, releases};
use crate::{Error, Session};

/// Of refunds, and of amendments.
const MAX_LISTED: i64 = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderChange {
    Redeemed,
    /// After it was released, or its hold ran out or was replaced.
    RedeemedAnew,
    Amended {
        id: String,
        discount_before: Amount,
        discount: Amount,
    },
    /// One that is superseded was made before the order was redeemed anew, and no longer counts.
    Refunded {
        id: RefundId,
        refund: Refund,
        is_superseded: bool,
    },
    /// Its time is known only for a while.
    Released,
}

impl Session<'_> {
    /// Newest first.
    pub fn order_changes(
        &mut self,
        merchant: &MerchantId,
        recorded: &Recorded,
    ) -> Result<Vec<(Timestamp, OrderChange)>, Error> {
        let order = &recorded.redemption;
        let (owner, order_id) = (merchant.as_str(), order.order_id.as_str());
        let mut changes = vec![(recorded.listed_at, OrderChange::Redeemed)];
        if order.redeemed_at > recorded.listed_at {
            changes.push((order.redeemed_at, OrderChange::RedeemedAnew));
        }

        let amended = amendments::table
            .filter(amendments::merchant_id.eq(owner).and(amendments::order_id.eq(order_id)))
            .select((
                amendments::amended_at,
                amendments::amendment_id,
                amendments::discount_before,
                amendments::discount,
            ))
            .order(amendments::amended_at.desc())
            .limit(MAX_LISTED);
        for (at, id, before, after) in amended.load::<(Instant, String, i64, i64)>(self.conn)? {
            let [discount_before, discount] = [before, after].map(from_minor);
            changes.push((at.0, OrderChange::Amended { id, discount_before, discount }));
        }

        let refunded = refunds::table
            .filter(refunds::merchant_id.eq(owner).and(refunds::order_id.eq(order_id)))
            .select((refunds::refunded_at, refunds::refund_id))
            .order(refunds::refunded_at.desc())
            .limit(MAX_LISTED);
        for (at, id) in refunded.load::<(Instant, String)>(self.conn)? {
            let id = RefundId::from_stored(&id);
            if let Some((refund, is_superseded)) = self.refund(merchant, &order.order_id, &id)? {
                changes.push((at.0, OrderChange::Refunded { id, refund, is_superseded }));
            }
        }

        if order.status == RedemptionStatus::Released {
            let release = releases::table.find((owner, order_id)).select(releases::released_at);
            let at = release.get_result::<Instant>(self.conn).optional()?;
            changes.extend(at.map(|at| (at.0, OrderChange::Released)));
        }
        changes.sort_by_key(|(at, _)| *at);
        changes.reverse();
        Ok(changes)
    }
}
