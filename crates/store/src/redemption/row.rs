use diesel::prelude::*;
use haggle_domain::money::Quantity;
use haggle_domain::redemption::Redemption;
use haggle_domain::{CustomerId, OrderId};

use super::{Recorded, history_json, quote_json};
use crate::Error;
use crate::columns::{Instant, from_json, from_name, from_text};
use crate::schema::redemptions;

#[derive(Queryable, Selectable)]
#[diesel(table_name = redemptions)]
pub(super) struct RedemptionRow {
    pub order_id: String,
    pub version: i64,
    status: String,
    customer_id: Option<String>,
    currency: String,
    quote: String,
    cart_hash: Vec<u8>,
    returned: String,
    redeemed_at: Instant,
    repriced_at: Option<Instant>,
    expires_at: Option<Instant>,
    aliases: Option<String>,
    pub tally: Option<String>,
    history: Option<String>,
    pub history_version: Option<i64>,
}

impl RedemptionRow {
    pub(super) fn into_recorded(self) -> Result<Recorded, Error> {
        let returned: Vec<u64> = from_json(&self.returned)?;
        // A server of release 0.1.0 moves `redeemed_at` itself, and knows nothing of the other.
        let priced_at = self.repriced_at.map_or(self.redeemed_at, |at| at.max(self.redeemed_at));
        let redemption = Redemption {
            order_id: OrderId::from_stored(&self.order_id),
            customer_id: self.customer_id.as_deref().map(CustomerId::from_stored),
            status: from_name(&self.status)?,
            quote: quote_json::read(&self.quote, from_text(&self.currency)?)?,
            cart_hash: self.cart_hash,
            redeemed_at: priced_at.0,
            expires_at: self.expires_at.map(|at| at.0),
            returned: returned.into_iter().map(Quantity::from_ten_thousandths).collect(),
        };
        let aliases: Vec<String> = self.aliases.as_deref().map_or(Ok(Vec::new()), from_json)?;
        Ok(Recorded {
            redemption,
            history: self
                .history
                .as_deref()
                .map(history_json::read)
                .transpose()?
                .unwrap_or_default(),
            aliases: aliases.iter().map(|id| CustomerId::from_stored(id)).collect(),
            version: self.version,
            listed_at: self.redeemed_at.0,
            tally: self.tally,
        })
    }
}
