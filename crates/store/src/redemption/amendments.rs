//! What each amendment asked for.

use diesel::prelude::*;
use haggle_domain::redemption::Amendment;
use haggle_domain::{AmendmentId, MerchantId, OrderId};

use crate::columns::{Instant, from_minor};
use crate::schema::amendments;
use crate::{Error, Session};

impl Session<'_> {
    pub fn amendment(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
        id: &AmendmentId,
    ) -> Result<Option<Amendment>, Error> {
        let row = amendments::table.find((merchant.as_str(), order.as_str(), id.as_str()));
        let row = row.select((amendments::priced_at, amendments::cart_hash, amendments::discount));
        let row = row.get_result::<(Instant, Vec<u8>, i64)>(self.conn).optional()?;
        Ok(row.map(|(at, hash, discount)| Amendment::new(at.0, hash, from_minor(discount))))
    }

    /// A hash would confirm a guess at the cart, customer and all.
    pub fn erase_amendments(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
    ) -> Result<(), Error> {
        let of_order = amendments::merchant_id
            .eq(merchant.as_str())
            .and(amendments::order_id.eq(order.as_str()));
        diesel::update(amendments::table.filter(of_order))
            .set(amendments::cart_hash.eq(Vec::<u8>::new()))
            .execute(self.conn)?;
        Ok(())
    }
}
