//! Pricing a cart, and listing what is on offer.

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{
    Catalog, Effort, Explain, OnConflict, PricingError, Quote, Request, Visit,
};
use haggle_domain::promotion::Promotion;
use haggle_domain::{Faults, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use crate::books::{Answers, Books, Questions, unknown_codes};
use crate::paging::{Cursor, Pager};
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
    /// Prices from memory. It reads the database only for a code that the copy does not hold, a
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
        self.0.copies.check_fresh()?;
        let (copy, snapshot) = self.copy(&merchant, 0).await?;
        let catalog = &snapshot.catalog;

        let codes = unknown_codes(cart.codes(), catalog);
        let mut questions = Questions { order: order_id, codes, ..Questions::default() };
        loop {
            let answers = self.ask(&merchant, &questions).await?;
            let books = Books::new(&copy, catalog, &answers);
            let quote = self.price(&merchant, catalog, &request, &books).await?;
            if books.into_guesses().customer_uses.is_empty() {
                return Ok(quote?);
            }
            questions.customer = cart.customer_id().cloned();
        }
    }

    /// On this thread if it is brief, as nearly every quote is; else in the queue for heavy work.
    pub(crate) async fn price(
        &self,
        merchant: &MerchantId,
        catalog: &Catalog,
        request: &Request<'_>,
        books: &Books<'_>,
    ) -> Result<Result<Quote, PricingError>> {
        let brief = catalog.quote(request, books, &Effort::brief());
        if !matches!(brief, Err(PricingError::TooMuchWork)) {
            return Ok(brief);
        }
        Box::pin(
            self.0
                .heavy_quotes
                .compute(merchant, || catalog.quote(request, books, &Effort::full())),
        )
        .await
    }

    async fn ask(&self, merchant: &MerchantId, questions: &Questions) -> Result<Answers> {
        if questions.is_empty() {
            return Ok(Answers::default());
        }
        let (merchant, questions) = (merchant.clone(), questions.clone());
        // Only a hold must agree with the rest, and a transaction costs two more round trips.
        let ask = self.checkout(&merchant).run(move |store| match questions.order {
            Some(_) => store.snapshot(|session| questions.ask(session, &merchant)),
            None => store.query(|session| questions.ask(session, &merchant)),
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
        let (copy, snapshot) = self.current_copy(&merchant).await?;
        let questions =
            Questions { customer: visit.shopper().customer_id.clone(), ..Questions::default() };
        let answers = self.ask(&merchant, &questions).await?;
        let books = Books::new(&copy, &snapshot.catalog, &answers);
        let list = || snapshot.catalog.available(&visit, include_coded, &books);
        let ids = tokio::task::block_in_place(list)?;

        let ids = ids.into_iter().filter(|id| Some(*id) > after).take(pager.limit().into());
        let Page { items: ids, next_token } = pager.page(ids.collect(), |id| Cursor::of(id));
        let items = self
            .checkout(&merchant)
            .snapshot(move |session| Ok(session.promotions(&merchant, &ids)?))
            .await?;
        Ok(Page { items, next_token })
    }
}
