//! Orders, newest first.

use haggle_app::{OrderQuery, PageRequest, Permission, RedemptionFilter};
use haggle_domain::Named;
use haggle_domain::money::Amount;
use haggle_domain::redemption::{History, OrderRecord, Redemption, RedemptionStatus};
use haggle_domain::text::{check_prose, list};
use jiff::Timestamp;
use maud::{Markup, html};

use crate::form::Reader;
use crate::layout::{badge, empty, heading};
use crate::links;
use crate::problem::Outcome;
use crate::range::read_period;
use crate::visitor::Visitor;
use crate::words::{counted, money, zoned};

const FILTERS: [&str; 8] =
    ["status", "customer", "promotion", "from", "until", "location", "code", "findings"];
const TABS: [RedemptionStatus; 4] = [
    RedemptionStatus::Committed,
    RedemptionStatus::Held,
    RedemptionStatus::Released,
    RedemptionStatus::Expired,
];
/// Promotions in a row.
const NAMED: usize = 2;

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, mut query) = (&visitor.app, &visitor.caller, visitor.query.clone());
    let mut reader = Reader::new(&visitor.query);
    let filter = RedemptionFilter {
        promotion_id: reader.parse("promotion"),
        customer_id: reader.parse("customer"),
        status: query.choice("status"),
    };
    let mut asked = OrderQuery::from(filter.clone());
    (asked.period, asked.code) =
        (Some(read_period(&mut reader, &visitor.zone)), reader.parse("code"));
    asked.location_id = reader.with("location", |id| check_prose(id, 256).map(|_| id.to_owned()));
    asked.has_findings = query.flag("findings").then_some(true);
    query.faults = reader.faults;
    let request = PageRequest { size: 25, token: query.get("page").into() };
    let page = app.list_orders(caller, Ok(asked), &request).await?;
    let promotion = match filter.promotion_id {
        Some(id) if visitor.may(Permission::PromotionView) => {
            app.get_promotions(caller, vec![id]).await?.pop()
        }
        _ => None,
    };

    let controls = html! {
        form.refine {
            (query.hidden("status")) (query.hidden("promotion"))
            (query.field("customer", "Customer").placeholder("Their id or e-mail address"))
            (query.field("from", "From").of_type("date"))
            (query.field("until", "Through").of_type("date"))
            (query.field("location", "Location"))
            (query.field("code", "Code"))
            (query.check("findings", "Offline sales with findings", ""))
            button { "Filter" }
        }
    };
    let body = html! {
        (heading(None, "Orders", html! {}))
        section.card.flush {
            div.toolbar {
                (visitor.status_tabs(&TABS))
                @if filter.promotion_id.is_some() {
                    a.chip href=(visitor.link_with(&[("promotion", ""), ("page", "")])) title="Remove this filter" {
                        "With " (promotion.as_ref().map_or("one promotion", |promotion| promotion.definition.name.preferred())) " ×"
                    }
                }
            }
            (query.with_notice(controls))
            @if !page.items.is_empty() {
                (table(&visitor, &page.items))
            } @else if FILTERS.iter().any(|name| query.flag(name)) {
                (empty("No order fits these filters", "Try fewer.", html! { a.button href="/orders" { "Show all" } }))
            } @else {
                (empty("No orders yet", "Orders show here once your checkout redeems them.", html! {}))
            }
        }
        (visitor.pager(&FILTERS, &page.next_token))
    };
    Ok(visitor.page("Orders", body))
}

/// Its status or, once something has come back, that.
pub(crate) fn status_badge(order: &Redemption, history: &History, now: Timestamp) -> Markup {
    badge(match order.status_at(now) {
        RedemptionStatus::Committed if history.returns.is_some() => {
            if is_all_back(order, history) {
                "RETURNED"
            } else {
                "PARTLY_RETURNED"
            }
        }
        RedemptionStatus::Committed if !order.counts() => "REFUNDED",
        RedemptionStatus::Committed if !order.returned.is_empty() => "PARTLY_REFUNDED",
        status => status.name(),
    })
}

pub(super) fn is_all_back(order: &Redemption, history: &History) -> bool {
    !order.counts()
        || (history.returns.is_some()
            && order.quote.items().next().is_none()
            && history.uses(order).is_empty())
}

pub(crate) fn table(visitor: &Visitor, orders: &[OrderRecord]) -> Markup {
    html! {
        table.listing {
            thead { tr { th { "Order" } th { "Customer" } th { "Status" } th { "Promotions" } th.number { "Discount" } th.number { "Total" } } }
            tbody { @for order in orders { (row(visitor, order)) } }
        }
    }
}

/// The amounts are net of refunds and returns.
fn row(visitor: &Visitor, OrderRecord { redemption: order, history, .. }: &OrderRecord) -> Markup {
    let (currency, applied) = (order.quote.currency, &order.quote.applied);
    let names = applied.iter().take(NAMED).map(|given| given.name.preferred().to_owned());
    let more = (applied.len() > NAMED).then(|| format!("{} more", applied.len() - NAMED));
    html! {
        tr {
            td.main { a.name href=(links::order(&order.order_id)) { (order.order_id) } small.unbroken { (zoned(order.redeemed_at, &visitor.zone)) } }
            td { @match &order.customer_id { Some(id) => a.plain href=(links::customer(id)) { (id) }, None => span.hint { "Guest" } } }
            td {
                (status_badge(order, history, visitor.app.now()))
                @if let Some(findings) = history.findings.as_ref().filter(|all| !all.is_empty()) { small { (counted(findings.len(), "finding")) } }
            }
            td.wide.hint { (list(names.chain(more), "and")) }
            td.number data-label="Discount" { (money(currency, order.net_discounts().chain([history.waived()]).sum())) }
            td.number data-label="Total" {
                (money(currency, history.paid(order)))
                @if order.refunded() > Amount::ZERO { small { (money(currency, order.refunded())) " refunded" } }
            }
        }
    }
}
