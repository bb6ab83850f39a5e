//! Use cases as earlier releases had them. Each calls the one that now takes or gives more.

use std::ops::Range;

use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Quote, ShelfPrices, TermsOf};
use haggle_domain::promotion::{HistoryEntry, Promotion};
use haggle_domain::redemption::{Redemption, Refund, Return};
use haggle_domain::{Faults, OrderId, PromotionId, RefundId, Unchecked};
use jiff::Timestamp;

use crate::{
    AmendRequest, App, Caller, OrderQuery, Page, PageRequest, PromotionFilter, QuoteRequest,
    RedeemRequest, RedemptionFilter, RefundRequest, Result,
};

fn map_page<T, U>(page: Page<T>, map: impl Fn(T) -> U) -> Page<U> {
    Page { items: page.items.into_iter().map(map).collect(), next_token: page.next_token }
}

fn today<T>(request: Result<T, Faults>) -> Result<(T, TermsOf), Faults> {
    request.map(|request| (request, TermsOf::Today))
}

impl App {
    /// [`Self::quote_on`] today's terms.
    pub async fn quote(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
    ) -> Result<Quote> {
        self.quote_on(caller, today(request)).await
    }

    /// [`Self::quote_amendment_on`] today's terms.
    pub async fn quote_amendment(
        &self,
        caller: &Caller,
        request: Result<QuoteRequest, Faults>,
    ) -> Result<Quote> {
        self.quote_amendment_on(caller, today(request)).await
    }

    /// [`Self::price_products_on`] today's terms.
    pub async fn price_products(
        &self,
        caller: &Caller,
        request: Result<(Cart, Option<Timestamp>), Faults>,
    ) -> Result<ShelfPrices> {
        self.price_products_on(caller, today(request)).await
    }

    /// [`Self::redeem_order`], without the order's history.
    pub async fn redeem(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<Redemption> {
        Ok(self.redeem_order(caller, request).await?.redemption)
    }

    /// The same for [`Self::amend_order`].
    pub async fn amend(
        &self,
        caller: &Caller,
        request: Result<AmendRequest, Faults>,
    ) -> Result<Redemption> {
        Ok(self.amend_order(caller, request).await?.redemption)
    }

    /// The same for [`Self::commit_order`].
    pub async fn commit(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        Ok(self.commit_order(caller, order).await?.redemption)
    }

    /// The same for [`Self::release_order`].
    pub async fn release(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        Ok(self.release_order(caller, order).await?.redemption)
    }

    /// The same for [`Self::get_order`].
    pub async fn get_redemption_with_cart(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<(Redemption, Option<Cart>)> {
        self.get_order(caller, order).await.map(|(order, cart)| (order.redemption, cart))
    }

    /// Without its cart too.
    pub async fn get_redemption(
        &self,
        caller: &Caller,
        order: Result<OrderId, Faults>,
    ) -> Result<Redemption> {
        Ok(self.get_order(caller, order).await?.0.redemption)
    }

    /// [`Self::refund_order`], for good.
    pub async fn refund(
        &self,
        caller: &Caller,
        request: Result<(OrderId, RefundId, Vec<Return>), Faults>,
    ) -> Result<Refund> {
        self.refund_order(
            caller,
            request.map(|(order, id, lines)| RefundRequest::new(order, id, lines)),
        )
        .await
    }

    /// [`Self::list_orders`] by a filter alone.
    pub async fn list_redemptions(
        &self,
        caller: &Caller,
        filter: Result<RedemptionFilter, Faults>,
        page: &PageRequest,
    ) -> Result<Page<Redemption>> {
        self.list_redemptions_within(caller, filter, Timestamp::MIN..Timestamp::MAX, page).await
    }

    /// By a filter and a period.
    pub async fn list_redemptions_within(
        &self,
        caller: &Caller,
        filter: Result<RedemptionFilter, Faults>,
        period: Range<Timestamp>,
        page: &PageRequest,
    ) -> Result<Page<Redemption>> {
        let mut query = filter.map(OrderQuery::from);
        query.iter_mut().for_each(|query| query.period = Some(period.clone()));
        Ok(map_page(self.list_orders(caller, query, page).await?, |order| order.redemption))
    }

    /// [`Self::history_with_versions`], without the versions.
    pub async fn promotion_history(
        &self,
        caller: &Caller,
        id: PromotionId,
        page: &PageRequest,
    ) -> Result<Page<HistoryEntry>> {
        Ok(map_page(self.history_with_versions(caller, id, page).await?, |(entry, _)| entry))
    }

    /// [`Self::list_promotions_with`] any metadata.
    pub async fn list_promotions(
        &self,
        caller: &Caller,
        filter: Unchecked<PromotionFilter>,
        page: &PageRequest,
    ) -> Result<Page<Promotion>> {
        self.list_promotions_with(caller, filter, Vec::new(), page).await
    }

    /// [`Self::export_unless`] with no etag.
    pub async fn export_promotions(&self, caller: &Caller) -> Result<Vec<Promotion>> {
        Ok(self.export_unless(caller, String::new()).await?.promotions.unwrap_or_default())
    }
}
