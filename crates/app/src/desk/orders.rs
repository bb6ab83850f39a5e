//! All that is known of one order.

use haggle_domain::cart::Cart;
use haggle_domain::redemption::{History, Redemption};
use haggle_domain::{CustomerId, OrderId};
use haggle_store::OrderChange;
use jiff::Timestamp;

use crate::{App, Caller, Error, Permission, Result};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderStory {
    pub order: Redemption,
    /// If it is still kept.
    pub cart: Option<Cart>,
    pub aliases: Vec<CustomerId>,
    pub history: History,
    pub first_redeemed_at: Timestamp,
    /// Newest first. `history` has all of this, and more.
    pub changes: Vec<(Timestamp, OrderChange)>,
}

impl App {
    pub async fn order_story(&self, caller: &Caller, id: OrderId) -> Result<OrderStory> {
        let (merchant, now) = (caller.require(Permission::RedemptionView)?, self.now());
        let read = self.office(&merchant).snapshot(move |session| {
            let recorded = session.redemption(&merchant, &id)?.ok_or(Error::NotFound("order"))?;
            Ok(OrderStory {
                order: recorded.redemption.swept(now),
                cart: session.kept_cart(&merchant, &recorded.redemption)?,
                aliases: recorded.aliases().to_vec(),
                history: recorded.history().clone(),
                first_redeemed_at: recorded.listed_at(),
                changes: session.order_changes(&merchant, &recorded)?,
            })
        });
        let mut story = read.await?;
        story.cart.take_if(|_| !self.keeps_cart_from(story.order.redeemed_at));
        Ok(story)
    }
}
