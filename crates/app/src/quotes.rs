//! Pricing a cart, and listing what is on offer.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{
    Catalog, Effort, Explain, OnConflict, PricingError, Quote, Request, Visit,
};
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, MerchantId, OrderId, PromotionId};
use haggle_store::Session;
use jiff::Timestamp;

use crate::cache::{Moment, Snapshot};
use crate::known_usage::{KnownUsage, unknown_codes};
use crate::paging::{Cursor, Pager};
use crate::promotions::each_promotion;
use crate::stored_usage::{StoredUsage, UsageQuery};
use crate::{App, Caller, Error, Page, PageRequest, Permission, Result};

/// So many can be looked through on a thread that serves other requests.
const FEW_PROMOTIONS: usize = 10_000;

#[derive(Clone, Debug)]
pub struct QuoteRequest {
    pub cart: Cart,
    /// Default: now.
    pub at: Option<Timestamp>,
    pub explain: bool,
    pub on_conflict: OnConflict,
    /// This order's own hold is not counted.
    pub order_id: Option<OrderId>,
}

#[derive(Clone, Debug)]
pub struct AvailableRequest {
    pub visit: Visit,
    pub include_coded: bool,
    pub page: PageRequest,
}

impl App {
    /// Prices from memory. It reads the database for a code or a customer's limit that memory
    /// does not know, and for the order's own hold when a limit is near.
    pub async fn quote(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
    ) -> Result<Quote> {
        self.quote_cart(caller, request, false).await
    }

    /// What [`Self::amend`] would make of the committed order `order_id` with this cart.
    pub async fn quote_amendment(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
    ) -> Result<Quote> {
        let request = request.and_then(|request| match request {
            QuoteRequest { order_id: None, .. } => {
                Err(Faults::one("order_id", "is required with amending"))
            }
            QuoteRequest { at: Some(_), .. } => Err(Faults::one(
                "at",
                "would be ignored: an amendment is priced at its order's redeemed_at",
            )),
            request => Ok(request),
        });
        Box::pin(self.quote_cart(caller, request, true)).await
    }

    async fn quote_cart(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
        amending: bool,
    ) -> Result<Quote> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        let QuoteRequest { cart, at, explain, on_conflict, order_id } = request?;
        let explain = match (explain, caller.may(Permission::PromotionView)) {
            (false, _) => Explain::Nothing,
            (true, false) => Explain::NearMisses,
            (true, true) => Explain::Everything,
        };
        let at = at.unwrap_or_else(|| self.now());
        let mut snapshot = self.snapshot(&merchant).await?;
        if !amending {
            let request = Request { cart: &cart, at, explain, on_conflict };
            match self
                .quote_at_a_glance(&merchant, snapshot.clone(), &request, order_id.as_ref())
                .await
            {
                Ok(Some(quote)) => return Ok(quote),
                Ok(None) | Err(Error::Contended) => {}
                Err(error) => return Err(error),
            }
        }
        let codes = if amending {
            cart.codes().to_vec()
        } else {
            unknown_codes(cart.codes(), &snapshot.catalog)
        };
        let mut query = UsageQuery { order: order_id, amending, codes, ..UsageQuery::default() };
        loop {
            let stored = self.read_usage(&merchant, &snapshot, &query, at).await?;
            if amending {
                stored
                    .order
                    .as_ref()
                    .ok_or(Error::NotFound("order"))?
                    .redemption
                    .check_amendable(at)?;
            }
            snapshot = self.completed(&merchant, snapshot, &stored).await?;
            let request = Request { cart: &cart, at: stored.at, explain, on_conflict };
            let usage = KnownUsage::new(&snapshot, &stored).for_cart(&cart);
            let quote = self.price(&merchant, &snapshot.catalog, &request, &usage).await?;
            if usage.into_assumed().customer_uses.is_empty() {
                return Ok(quote?);
            }
            query.customer = cart.customer_ids().cloned().collect();
        }
    }

    /// On this thread if it is brief, as nearly every quote is; else in the queue for heavy work.
    pub(crate) async fn price(
        &self,
        merchant: &MerchantId,
        catalog: &Catalog,
        request: &Request<'_>,
        usage: &KnownUsage<'_>,
    ) -> Result<Result<Quote, PricingError>> {
        let brief = catalog.quote(request, usage, &Effort::brief());
        if !matches!(brief, Err(PricingError::TooMuchWork)) {
            return Ok(brief);
        }
        let full = || catalog.quote(request, usage, &Effort::full());
        let quote = Box::pin(self.0.heavy_quotes.compute(merchant, full)).await?;
        if quote.as_ref().is_ok_and(|quote| quote.best_deal_unproven) {
            self.0.unproven_quotes.fetch_add(1, Ordering::Relaxed);
        }
        Ok(quote)
    }

    /// How often this server's search for a best deal has stopped at its bound.
    pub fn unproven_quotes(&self) -> u64 {
        self.0.unproven_quotes.load(Ordering::Relaxed)
    }

    pub(crate) async fn read_usage(
        &self,
        merchant: &MerchantId,
        snapshot: &Arc<Snapshot>,
        query: &UsageQuery,
        at: Timestamp,
    ) -> Result<StoredUsage> {
        if query.is_empty() {
            return Ok(StoredUsage::nothing(at));
        }
        let (merchant, snapshot, query) = (merchant.clone(), snapshot.clone(), query.clone());
        let read = self.checkout(&merchant).run(move |store| {
            // Only an order must agree with the rest, and a transaction costs two more round trips.
            let has_order = query.order.is_some();
            let read = |session: &mut Session<'_>| query.read(session, &merchant, &snapshot, at);
            if has_order { store.snapshot(read) } else { store.query(read) }
        });
        Box::pin(read).await
    }

    /// By ascending id. The promotions come whole: what a shopper may see is its caller's to pick.
    pub async fn list_available(
        &self,
        caller: &Caller,
        request: Result<AvailableRequest, Faults>,
    ) -> Result<Page<Promotion>> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        let AvailableRequest { visit, include_coded, page } = request?;
        let pager = Pager::new(&page, ("available", &merchant, visit.shopper(), include_coded))?;
        let after: Option<PromotionId> = pager.after(|cursor| cursor.text.parse().ok())?;

        // Unlike a quote, a list sees all that is committed.
        let snapshot = self.snapshot_since(&merchant, Moment::now()).await?;
        let snapshot = self.recall(&merchant, snapshot, &[], visit.at()).await?;
        let query = UsageQuery {
            customer: visit.shopper().customer_id.iter().cloned().collect(),
            ..UsageQuery::default()
        };
        let stored = self.read_usage(&merchant, &snapshot, &query, visit.at()).await?;
        let usage = KnownUsage::new(&snapshot, &stored);
        let list = || snapshot.catalog.available(&visit, include_coded, &usage);
        let ids = match snapshot.catalog.len() > FEW_PROMOTIONS {
            true => self.0.heavy_quotes.compute(&merchant, list).await??,
            false => list()?,
        };

        let ids = ids.into_iter().filter(|id| Some(*id) > after).take(pager.limit().into());
        let ids: Vec<_> = ids.collect();
        let read = self.checkout(&merchant).snapshot(move |session| {
            pager.fill(&ids, |id| Cursor::of(id), |ids| each_promotion(session, &merchant, ids))
        });
        let mut page: Page<Promotion> = read.await?;
        page.items
            .iter_mut()
            .for_each(|own| snapshot.catalog.lend_campaign_terms(&mut own.definition));
        Ok(page)
    }
}
