//! Pricing a cart, and listing what is on offer.

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{
    Catalog, Effort, Explain, OnConflict, PricingError, Quote, Request, Visit,
};
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use crate::cache::Moment;
use crate::known_usage::{KnownUsage, StoredUsage, UsageQuery, unknown_codes};
use crate::paging::{Cursor, Pager};
use crate::promotions::each_promotion;
use crate::{App, Caller, Page, PageRequest, Permission, Result};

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
    /// Prices from memory. It reads the database only for a code that memory does not hold, a
    /// per-customer limit that would matter, or the order's own hold.
    pub async fn quote(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
    ) -> Result<Quote> {
        let merchant = caller.require(Permission::QuoteCreate)?;
        let QuoteRequest { cart, at, explain, on_conflict, order_id } = request?;
        let explain = match (explain, caller.may(Permission::PromotionView)) {
            (false, _) => Explain::Nothing,
            (true, false) => Explain::NearMisses,
            (true, true) => Explain::Everything,
        };
        let request =
            Request { cart: &cart, at: at.unwrap_or_else(|| self.now()), explain, on_conflict };
        let mut snapshot = self.snapshot(&merchant).await?;
        let mut query = UsageQuery {
            order: order_id,
            codes: unknown_codes(cart.codes(), &snapshot.catalog),
            forgotten_codes: snapshot.has_forgotten_some(),
            ..UsageQuery::default()
        };
        loop {
            let stored = self.read_usage(&merchant, &query).await?;
            snapshot = self
                .recall(&merchant, snapshot, stored.code_owners.iter().copied(), request.at)
                .await?;
            let usage = KnownUsage::new(&snapshot, &stored);
            let quote = self.price(&merchant, &snapshot.catalog, &request, &usage).await?;
            if usage.into_assumed().customer_uses.is_empty() {
                return Ok(quote?);
            }
            query.customer = cart.customer_id().cloned();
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
        Box::pin(
            self.0
                .heavy_quotes
                .compute(merchant, || catalog.quote(request, usage, &Effort::full())),
        )
        .await
    }

    async fn read_usage(&self, merchant: &MerchantId, query: &UsageQuery) -> Result<StoredUsage> {
        if query.is_empty() {
            return Ok(StoredUsage::default());
        }
        let (merchant, query) = (merchant.clone(), query.clone());
        // Only a hold must agree with the rest, and a transaction costs two more round trips.
        let ask = self.checkout(&merchant).run(move |store| match query.order {
            Some(_) => store.snapshot(|session| query.read(session, &merchant)),
            None => store.query(|session| query.read(session, &merchant)),
        });
        Box::pin(ask).await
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
        let snapshot = self.recall(&merchant, snapshot, [].into_iter(), visit.at()).await?;
        let query =
            UsageQuery { customer: visit.shopper().customer_id.clone(), ..UsageQuery::default() };
        let stored = self.read_usage(&merchant, &query).await?;
        let usage = KnownUsage::new(&snapshot, &stored);
        let list = || snapshot.catalog.available(&visit, include_coded, &usage);
        let ids = tokio::task::block_in_place(list)?;

        let ids = ids.into_iter().filter(|id| Some(*id) > after).take(pager.limit().into());
        let ids: Vec<_> = ids.collect();
        let read = self.checkout(&merchant).snapshot(move |session| {
            pager.fill(&ids, |id| Cursor::of(id), |ids| each_promotion(session, &merchant, ids))
        });
        read.await
    }
}
