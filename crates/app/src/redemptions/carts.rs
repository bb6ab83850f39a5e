//! The carts that orders keep, for as long as the server is set to.

use haggle_store::Backlog;
use jiff::Timestamp;

use crate::{App, Result};

impl App {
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
