//! The answer that each refund was given, kept so that a repeat gets the same.

use diesel::prelude::*;
use haggle_domain::money::{Amount, Quantity};
use haggle_domain::redemption::{Refund, RefundedLine, Return};
use haggle_domain::{MerchantId, OrderId, RefundId};
use jiff::Timestamp;

use crate::columns::{Instant, from_json, from_text, to_json};
use crate::schema::refunds;
use crate::{Error, Session};

impl Session<'_> {
    /// The refund with this id, and whether its order has since been redeemed anew.
    pub fn refund(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
        id: &RefundId,
    ) -> Result<Option<(Refund, bool)>, Error> {
        let row = refunds::table.find((merchant.as_str(), order.as_str(), id.as_str()));
        let row = row
            .select((refunds::currency, refunds::lines, refunds::superseded))
            .get_result::<(String, String, bool)>(self.conn);
        let Some((currency, lines, superseded)) = row.optional()? else { return Ok(None) };
        let lines = from_json::<Vec<(String, u64, u64)>>(&lines)?.into_iter();
        let lines = lines.map(|(line_id, quantity, amount)| RefundedLine {
            returned: Return {
                line_id: line_id.into(),
                quantity: Quantity::from_ten_thousandths(quantity),
            },
            amount: Amount::from_minor(amount),
        });
        Ok(Some((Refund { currency: from_text(&currency)?, lines: lines.collect() }, superseded)))
    }

    pub fn insert_refund(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
        id: &RefundId,
        refund: &Refund,
        now: Timestamp,
    ) -> Result<(), Error> {
        let lines = refund.lines.iter().map(|RefundedLine { returned, amount }| {
            (returned.line_id.as_str(), returned.quantity.ten_thousandths(), amount.minor())
        });
        let row = (
            refunds::merchant_id.eq(merchant.as_str()),
            refunds::order_id.eq(order.as_str()),
            refunds::refund_id.eq(id.as_str()),
            refunds::currency.eq(refund.currency.code()),
            refunds::lines.eq(to_json(&lines.collect::<Vec<_>>())?),
            refunds::refunded_at.eq(Instant(now)),
        );
        diesel::insert_into(refunds::table).values(row).execute(self.conn)?;
        Ok(())
    }
}
