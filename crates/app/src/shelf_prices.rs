//! Pricing products before there is a cart.

use haggle_domain::Faults;
use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Effort, PricingError, ShelfPrices};
use jiff::Timestamp;

use crate::known_usage::{KnownUsage, unknown_codes};
use crate::stored_usage::UsageQuery;
use crate::{App, Caller, Permission, Result};

/// More than this would only use up a brief effort, and start again.
const FEW_PRODUCTS: usize = 500;

impl App {
    /// Prices each line of the cart alone, at the instant or else now. Like a quote, it reads the
    /// database only for a code that memory does not hold or a per-customer limit that matters.
    pub async fn price_products(
        &self,
        caller: &Caller,
        request: Result<(Cart, Option<Timestamp>), Faults>,
    ) -> Result<ShelfPrices> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        let (products, at) = request?;
        let at = at.unwrap_or_else(|| self.now());
        let mut snapshot = self.snapshot(&merchant).await?;
        let codes = unknown_codes(products.codes(), &snapshot.catalog);
        let mut query = UsageQuery { codes, ..UsageQuery::default() };
        loop {
            let stored = self.read_usage(&merchant, &snapshot, &query, at).await?;
            snapshot = self.completed(&merchant, snapshot, &stored).await?;
            let usage = KnownUsage::new(&snapshot, &stored).for_cart(&products);
            let price = |effort| snapshot.catalog.price_products(&products, at, &usage, &effort);
            let brief = (products.lines().len() <= FEW_PRODUCTS).then(|| price(Effort::brief()));
            let prices = match brief {
                None | Some(Err(PricingError::TooMuchWork)) => {
                    self.0.heavy_quotes.compute(&merchant, || price(Effort::full())).await?
                }
                Some(prices) => prices,
            };
            if usage.into_assumed().customer_uses.is_empty() {
                return Ok(prices?);
            }
            query.customer = products.customer_ids().cloned().collect();
        }
    }
}
