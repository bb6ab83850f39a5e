//! The data of the events that orders cause. A customer's id is stored beside them.

use haggle_domain::redemption::Redemption;
use serde::Serialize;
use uuid::Uuid;

use crate::Error;
use crate::columns::to_json;

#[derive(Serialize)]
struct Order<'a> {
    order_id: &'a str,
    currency: &'a str,
    subtotal: String,
    shipping_subtotal: String,
    discount: String,
    total: String,
    refunded: String,
    promotions: Vec<Applied<'a>>,
}

#[derive(Serialize)]
struct Applied<'a> {
    promotion_id: Uuid,
    amount: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    campaign_id: Option<Uuid>,
}

pub(super) fn of_order(order: &Redemption) -> Result<String, Error> {
    let (quote, money) = (&order.quote, |amount| order.quote.currency.format(amount));
    let promotions = quote.applied.iter().map(|applied| Applied {
        promotion_id: applied.promotion_id.0,
        amount: money(applied.amount),
        code: applied.code.as_deref(),
        campaign_id: applied.campaign_id.map(|id| id.0),
    });
    to_json(&Order {
        order_id: order.order_id.as_str(),
        currency: quote.currency.code(),
        subtotal: money(quote.subtotal()),
        shipping_subtotal: money(quote.shipping_subtotal()),
        discount: money(quote.discount()),
        total: money(quote.total()),
        refunded: money(order.refunded()),
        promotions: promotions.collect(),
    })
}
