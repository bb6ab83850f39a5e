//! Pricing a cart or a shelf, and listing what is on offer.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use haggle_domain::cart::Cart;
use haggle_domain::checkout::ProvisionalQuote;
use haggle_domain::pricing::{Explain, OnConflict, Quote, Request, ShelfPrices, TermsOf, Visit};
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use super::lookup::Lookup;
use crate::cache::{Moment, Snapshot};
use crate::paging::{Cursor, Pager};
use crate::promotions::each_promotion;
use crate::{App, Caller, ListItem, Page, PageRequest, Permission, Result};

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

impl QuoteRequest {
    fn to_price(&self, caller: &Caller, now: Timestamp) -> Request<'_> {
        let explain = match (self.explain, caller.may(Permission::PromotionView)) {
            (false, _) => Explain::Nothing,
            (true, false) => Explain::NearMisses,
            (true, true) => Explain::Everything,
        };
        let at = self.at.unwrap_or(now);
        Request { cart: &self.cart, at, explain, on_conflict: self.on_conflict }
    }
}

impl App {
    /// Prices from memory. It reads the database for a single-use code or a customer's limit, and
    /// for the order's own hold when a limit is near.
    pub async fn quote_on(
        &self,
        caller: &Caller,
        request: Result<(QuoteRequest, TermsOf), Faults>,
    ) -> Result<Quote> {
        let (merchant, (request, terms)) = (caller.require(Permission::QuoteCreate)?, request?);
        let (order, request) = (request.order_id.as_ref(), request.to_price(caller, self.now()));
        let mut lookup =
            Lookup::new(self, &merchant, self.snapshot_for(caller, &merchant, terms).await?);
        let mut provisional = ProvisionalQuote::default();
        lookup.answer(|checkout| checkout.quote(&request, order, terms, &mut provisional)).await
    }

    /// What [`Self::amend_order`] would make of the committed order `order_id` with this cart.
    pub async fn quote_amendment_on(
        &self,
        caller: &Caller,
        request: Result<(QuoteRequest, TermsOf), Faults>,
    ) -> Result<Quote> {
        let (merchant, (request, terms)) = (caller.require(Permission::QuoteCreate)?, request?);
        let order = request.order_id.as_ref();
        let order = order.ok_or_else(|| Faults::one("order_id", "is required with amending"))?;
        if request.at.is_some() {
            let cause = "would be ignored: an amendment is priced at its order's redeemed_at";
            return Err(Faults::one("at", cause).into());
        }
        let request = request.to_price(caller, self.now());
        let mut lookup = Lookup::new(self, &merchant, self.snapshot(&merchant).await?);
        Box::pin(lookup.answer_exactly(|checkout| checkout.quote_amendment(&request, order, terms)))
            .await
    }

    /// Prices each line of the cart alone, at the instant or else now.
    pub async fn price_products_on(
        &self,
        caller: &Caller,
        request: Result<((Cart, Option<Timestamp>), TermsOf), Faults>,
    ) -> Result<ShelfPrices> {
        let (merchant, ((products, at), terms)) =
            (caller.require(Permission::QuoteCreate)?, request?);
        let at = at.unwrap_or_else(|| self.now());
        let mut lookup =
            Lookup::new(self, &merchant, self.snapshot_for(caller, &merchant, terms).await?);
        lookup.answer(|checkout| checkout.shelf_prices(&products, at, terms)).await
    }

    /// Past terms show what has been changed or deleted, and must not be newer than memory.
    async fn snapshot_for(
        &self,
        caller: &Caller,
        merchant: &MerchantId,
        terms: TermsOf,
    ) -> Result<Arc<Snapshot>> {
        if terms == TermsOf::Today {
            return self.snapshot(merchant).await;
        }
        caller.require(Permission::PromotionView)?;
        self.snapshot_since(merchant, Moment::now()).await
    }

    /// How often this server's search for a best deal has stopped at its bound.
    pub fn unproven_quotes(&self) -> u64 {
        self.0.unproven_quotes.load(Ordering::Relaxed)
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
        let bytes_of = self.bytes_of();
        let after: Option<PromotionId> = pager.after(|cursor| cursor.text.parse().ok())?;

        // Unlike a quote, a list sees all that is committed.
        let snapshot = self.snapshot_since(&merchant, Moment::now()).await?;
        let mut lookup = Lookup::new(self, &merchant, snapshot);
        let ids = lookup.answer(|checkout| checkout.available(&visit, include_coded)).await?;
        let catalog = lookup.snapshot.catalog.clone();

        let ids = ids.into_iter().filter(|id| Some(*id) > after).take(pager.limit().into());
        let ids: Vec<_> = ids.collect();
        let read = self.checkout(&merchant).snapshot(move |session| {
            pager.fill(
                &ids,
                |id| Cursor::of(id),
                |item| bytes_of(ListItem::Promotion(item)),
                |ids| each_promotion(session, &merchant, ids),
            )
        });
        let mut page: Page<Promotion> = read.await?;
        page.items.iter_mut().for_each(|item| catalog.lend_campaign_terms(&mut item.definition));
        Ok(page)
    }
}
