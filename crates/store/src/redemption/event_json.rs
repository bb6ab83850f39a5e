//! The data of the events that orders cause. A customer's id is stored beside them.

use haggle_domain::event::EventType;
use haggle_domain::redemption::{Change, History, Redemption};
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
    paid: String,
    waived: String,
    promotions: Vec<Applied<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    recorded: bool,
    #[serde(flatten)]
    payback: Option<Payback<'a>>,
}

/// Of a refund or a return.
#[derive(Serialize)]
struct Payback<'a> {
    change_id: &'a str,
    amount: String,
    lines: Vec<Line<'a>>,
}

/// What came back. One that was taken in exchange is negative.
#[derive(Serialize)]
struct Line<'a> {
    line_id: &'a str,
    quantity: String,
    amount: String,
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

fn payback(change: &Change) -> Payback<'_> {
    let lines = change.lines.iter().map(|line| Line {
        line_id: &line.line_id,
        quantity: change.as_told(line.quantity).to_string(),
        amount: change.as_told(line.paid).to_string(),
    });
    let amount = change.as_told(change.paid.unwrap_or_default()).to_string();
    Payback { change_id: &change.id, amount, lines: lines.collect() }
}

pub(super) fn of_order(
    kind: EventType,
    order: &Redemption,
    history: &History,
) -> Result<String, Error> {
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
        paid: money(history.paid(order)),
        waived: money(history.waived()),
        promotions: promotions.collect(),
        recorded: history.findings.is_some(),
        payback: history
            .changes
            .last()
            .filter(|_| {
                matches!(kind, EventType::RedemptionRefunded | EventType::RedemptionReturned)
            })
            .map(payback),
    })
}
