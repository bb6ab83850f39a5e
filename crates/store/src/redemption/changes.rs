//! What earlier releases noted of an order's changes, from which its history is made up.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use haggle_domain::money::Amount;
use haggle_domain::redemption::{
    Allowance, Change, ChangeKind, ChangedLine, RedemptionStatus, Refund, RefundedLine,
};
use haggle_domain::{MerchantId, RefundId};
use jiff::Timestamp;

use super::{OrderWrite, Recorded, RedemptionRow};
use crate::columns::{Instant, from_minor};
use crate::schema::{amendments, redemptions, refunds, releases};
use crate::{Error, Session};

/// To the letter as the index `redemptions_without_history` has it.
pub(crate) const HAS_NO_HISTORY: &str = "coalesce(history_version, 0) <> version";
const BATCH: u16 = 100;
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
    /// Stores the history and tags of some orders that an earlier release wrote last, and says whether
    /// there may be more.
    pub fn store_histories(&mut self, merchant: &MerchantId) -> Result<bool, Error> {
        use redemptions::{history_version, merchant_id, order_id, version};
        let behind = redemptions::table
            .filter(merchant_id.eq(merchant.as_str()))
            .filter(sql::<Bool>(HAS_NO_HISTORY));
        let rows = behind
            .order(order_id)
            .limit(BATCH.into())
            .select(RedemptionRow::as_select())
            .load(self.conn)?;
        let (has_more, mut orders) = (rows.len() == usize::from(BATCH), Vec::new());
        for row in rows {
            let this = redemptions::table.find((merchant.as_str(), row.order_id.clone()));
            match self.read_order(merchant, row) {
                // It stays as it is, and holds up no list.
                Err(Error::Undecodable(_)) => {
                    diesel::update(this)
                        .set(history_version.eq(version.nullable()))
                        .execute(self.conn)?;
                }
                order => orders.push(order?),
            }
        }
        let writes =
            orders.iter().map(|it| OrderWrite::new(Some(it), &it.redemption, Timestamp::now()));
        self.write_orders(merchant, &Vec::from_iter(writes), |_, _| Allowance::default())?;
        Ok(has_more)
    }
    /// Adds what a server of an earlier release has done to the order.
    pub(super) fn complete_history(
        &mut self,
        merchant: &MerchantId,
        recorded: &mut Recorded,
    ) -> Result<(), Error> {
        let noted = self.order_changes(merchant, recorded)?;
        let Recorded { redemption: order, history, old_cart, .. } = recorded;
        match self.kept_cart(merchant, order) {
            Ok(Some(cart)) => history.location_id = old_cart.insert(cart).location_id().into(),
            Ok(None) | Err(Error::Undecodable(_)) => {}
            Err(error) => return Err(error),
        }
        let currency = order.quote.currency;
        let is_amended = noted.iter().any(|(_, it)| matches!(it, OrderChange::Amended { .. }));
        let new = |kind, id: &str, at| Change::new(kind, id, at, "", currency);
        let mut changes = Vec::new();
        if order.status == RedemptionStatus::Committed {
            changes.push(new(ChangeKind::Commit, "", order.redeemed_at));
            changes[0].paid = (!is_amended).then(|| currency.to_decimal(order.quote.total()));
        }
        for (at, noted) in noted {
            changes.push(match noted {
                OrderChange::Amended { id, discount_before, discount } => {
                    let mut change = new(ChangeKind::Amendment, &id, at);
                    change.discounts = Some((discount_before, discount));
                    change
                }
                OrderChange::Refunded { id, refund, .. } => of_refund(id.as_str(), at, &refund),
                OrderChange::Released => new(ChangeKind::Release, "", at),
                OrderChange::Redeemed | OrderChange::RedeemedAnew => continue,
            });
        }
        for change in changes {
            let is_same = |it: &Change| {
                (it.kind, &it.id) == (change.kind, &change.id)
                    && (!it.id.is_empty() || it.at >= order.redeemed_at)
            };
            if !history.changes.iter().any(is_same) {
                history.add(change);
            }
        }
        Ok(())
    }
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

fn of_refund(id: &str, at: Timestamp, refund: &Refund) -> Change {
    let back = |amount| -refund.currency.to_decimal(amount);
    let line = |RefundedLine { returned, amount }: &RefundedLine| {
        let quantity = -returned.quantity.to_decimal().normalize();
        ChangedLine::new(returned.line_id.clone(), quantity, back(*amount))
    };
    let mut change = Change::new(ChangeKind::Refund, id, at, "", refund.currency);
    (change.paid, change.lines) =
        (Some(back(refund.amount())), refund.lines.iter().map(line).collect());
    change
}
