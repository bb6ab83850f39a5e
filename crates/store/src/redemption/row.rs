use diesel::prelude::*;
use haggle_domain::money::Quantity;
use haggle_domain::redemption::Redemption;
use haggle_domain::{CustomerId, MerchantId, OrderId};

use super::{Recorded, quote_json};
use crate::Error;
use crate::columns::{Instant, from_json, from_name, from_text, to_json, to_minor};
use crate::schema::redemptions;

#[derive(Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = redemptions, primary_key(merchant_id, order_id))]
#[diesel(treat_none_as_default_value = false, treat_none_as_null = true)]
pub(super) struct RedemptionRow {
    merchant_id: String,
    order_id: String,
    version: i64,
    status: String,
    customer_id: Option<String>,
    currency: String,
    quote: String,
    cart_hash: Vec<u8>,
    returned: String,
    net_total: i64,
    redeemed_at: Instant,
    expires_at: Option<Instant>,
}

impl RedemptionRow {
    pub(super) fn new(
        merchant: &MerchantId,
        redemption: &Redemption,
        version: i64,
    ) -> Result<Self, Error> {
        let returned = redemption.returned.iter().map(|quantity| quantity.ten_thousandths());
        Ok(Self {
            merchant_id: merchant.to_string(),
            order_id: redemption.order_id.to_string(),
            version,
            status: redemption.status.to_string(),
            customer_id: redemption.customer_id.as_ref().map(CustomerId::to_string),
            currency: redemption.quote.currency.to_string(),
            quote: quote_json::write(&redemption.quote)?,
            cart_hash: redemption.cart_hash.clone(),
            returned: to_json(&returned.collect::<Vec<_>>())?,
            net_total: to_minor(redemption.net_total()),
            redeemed_at: Instant(redemption.redeemed_at),
            expires_at: redemption.expires_at.map(Instant),
        })
    }

    pub(super) fn into_recorded(self) -> Result<Recorded, Error> {
        let returned: Vec<u64> = from_json(&self.returned)?;
        let redemption = Redemption {
            order_id: OrderId::from_stored(&self.order_id),
            customer_id: self.customer_id.as_deref().map(CustomerId::from_stored),
            status: from_name(&self.status)?,
            quote: quote_json::read(&self.quote, from_text(&self.currency)?)?,
            cart_hash: self.cart_hash,
            redeemed_at: self.redeemed_at.0,
            expires_at: self.expires_at.map(|at| at.0),
            returned: returned.into_iter().map(Quantity::from_ten_thousandths).collect(),
        };
        Ok(Recorded { redemption, version: self.version })
    }
}
