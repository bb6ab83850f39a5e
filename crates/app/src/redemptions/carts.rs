//! The carts that orders keep, for as long as the server is set to.

use haggle_domain::cart::Cart;
use haggle_domain::redemption::Redemption;
use haggle_domain::{Faults, OrderId};
use haggle_store::Backlog;
use jiff::Timestamp;

use crate::{App, Caller, Error, Permission, Result};

impl App {
    /// [`Self::get_redemption`], and the order's cart if that is still kept.
    pub async fn get_redemption_with_cart(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<(Redemption, Option<Cart>)> {
        let (merchant, order) = (caller.require(Permission::RedemptionView)?, order?);
        let read = self.checkout(&merchant).snapshot(move |session| {
            let order =
                session.redemption(&merchant, &order)?.ok_or(Error::NotFound("order"))?.redemption;
            Ok((session.kept_cart(&merchant, &order)?, order))
        });
        let (cart, order) = read.await?;
        Ok((order.swept(self.now()), cart.filter(|_| self.keeps_cart_from(order.redeemed_at))))
    }

    pub(crate) fn keeps_cart_from(&self, priced_at: Timestamp) -> bool {
        !self.0.keep_carts_for.is_zero() && priced_at >= self.oldest_kept_cart()
    }

    pub(crate) fn oldest_kept_cart(&self) -> Timestamp {
        let oldest = self.now().checked_sub(self.0.keep_carts_for);
        oldest.unwrap_or(Timestamp::UNIX_EPOCH).max(Timestamp::UNIX_EPOCH)
    }

    /// Drops every merchant's carts that are past their time.
    pub async fn prune_carts(&self) -> Result<()> {
        let before = self.oldest_kept_cart();
        let prune = move |store: &haggle_store::Store, merchant: &_| {
            let is_due = store.query(|session| session.has_carts_from_before(merchant, before))?;
            Ok(is_due && store.write(|session| session.prune_carts(merchant, before))?)
        };
        self.clear_backlog(Backlog::Carts, prune).await
    }
}
