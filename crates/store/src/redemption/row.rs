use diesel::prelude::*;
use haggle_domain::money::Quantity;
use haggle_domain::redemption::Redemption;
use haggle_domain::{CustomerId, OrderId};

use super::{Recorded, history_json, quote_json};
use crate::Error;
use crate::columns::{Instant, from_bigint, from_json, from_name, from_text};
use crate::schema::redemptions;

#[derive(Queryable, Selectable)]
#[diesel(table_name = redemptions)]
pub(crate) struct RedemptionRow {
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
    history_version: Option<i64>,
    revision: Option<i64>,
}

impl RedemptionRow {
    pub(super) fn into_recorded(self) -> Result<Recorded, Error> {
        let returned: Vec<u64> = from_json(&self.returned)?;
        let history = self.history.as_deref().map(history_json::read).transpose()?;
        let (mut history, noted_at) = history.unwrap_or_default();
        // A server of release 0.1.0 moves `redeemed_at` itself, and knows nothing of the other. Only a
        // recorded sale can be from before the hold that it replaced.
        let repriced_at =
            self.repriced_at.filter(|at| *at > self.redeemed_at || Some(at.0) == noted_at);
        let priced_at = repriced_at.unwrap_or(self.redeemed_at);
        if noted_at.is_some_and(|at| at != priced_at.0) {
            history = history.anew();
        }
        history.placed_in = self.revision.map(from_bigint);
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
            history,
            aliases: aliases.iter().map(|id| CustomerId::from_stored(id)).collect(),
            version: self.version,
            listed_at: self.redeemed_at.0,
            tally: self.tally,
            old_cart: None,
            is_behind: self.history_version != Some(self.version),
        })
    }
}
