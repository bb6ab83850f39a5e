//! What each return asked for and was told.

use diesel::prelude::*;
use haggle_domain::redemption::{ReturnReceipt, Settlement};
use haggle_domain::{MerchantId, OrderId, ReturnId};

use crate::columns::{Instant, from_minor, from_text};
use crate::schema::order_returns::{self, amount, currency, priced_at, request_hash, waived};
use crate::{Error, Session};

impl Session<'_> {
    pub(crate) fn order_return(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
        id: &ReturnId,
    ) -> Result<Option<ReturnReceipt>, Error> {
        let row = order_returns::table.find((merchant.as_str(), order.as_str(), id.as_str()));
        let row = row.select((priced_at, request_hash, currency, amount, waived));
        let row = row.get_result::<(Instant, Vec<u8>, String, i64, i64)>(self.conn).optional()?;
        let Some((at, hash, code, paid_back, left)) = row else { return Ok(None) };
        let [paid_back, charged, left] =
            [paid_back, paid_back.saturating_neg(), left].map(from_minor);
        let settlement = Settlement::new(from_text(&code)?, paid_back, charged, left);
        Ok(Some(ReturnReceipt::new(at.0, hash, settlement)))
    }
}
