//! Codes as the rows of a table.

use haggle_app::StoredCode;
use haggle_domain::promotion::Promotion;
use haggle_domain::{CodeStatus, Named};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::layout::badge;
use crate::links;
use crate::promotions::describing::standing::Standings;
use crate::range::last_day;
use crate::visitor::Visitor;
use crate::words::{day, zoned};

/// For codes of any promotions.
pub(crate) async fn table_with_promotions(
    visitor: &Visitor,
    codes: &[StoredCode],
) -> haggle_app::Result<Markup> {
    if codes.is_empty() {
        return Ok(html! {});
    }
    let mut ids: Vec<_> = codes.iter().map(|code| code.promotion_id).collect();
    ids.sort_unstable();
    ids.dedup();
    let promotions = visitor.app.get_promotions(&visitor.caller, ids).await?;
    table(visitor, codes, &visitor.zone, &promotions).await
}

/// The status of a code, unless it is one that would work but for its promotion.
pub(super) fn status_badge(
    code: &StoredCode,
    promotion: &Promotion,
    standings: &Standings,
    now: Timestamp,
) -> Markup {
    match code.status(now) {
        CodeStatus::Available
            if !code.is_single_use() || standings.obstacle(promotion).is_some() =>
        {
            standings.badge(promotion)
        }
        status => badge(status.name()),
    }
}

/// A code shows its promotion, if that is among `promotions`.
pub(super) async fn table(
    visitor: &Visitor,
    codes: &[StoredCode],
    zone: &TimeZone,
    promotions: &[Promotion],
) -> haggle_app::Result<Markup> {
    let (now, standings) = (visitor.app.now(), Standings::of(visitor, promotions).await?);

    Ok(html! {
        table.listing.compact {
            thead { tr { th { "Code" } th { "Status" } th { "Details" } } }
            tbody {
                @for code in codes {
                    @let promotion = promotions.iter().find(|promotion| promotion.id == code.promotion_id);
                    tr {
                        td.main[promotion.is_some()] {
                            a.name.spelt href=(links::code(code.code.as_str())) { (code.code) }
                            @if let Some(promotion) = promotion { small { (promotion.definition.name.preferred()) } }
                        }
                        td {
                            @match promotion {
                                Some(promotion) => (status_badge(code, promotion, &standings, now)),
                                None => (badge(code.status(now).name())),
                            }
                        }
                        td.wide.hint {
                            @if !code.is_single_use() { p { "One code for everyone" } }
                            @if let Some(order) = &code.order_id { p { "Order " a href=(links::order(order)) { (order) } } }
                            @if let Some(customer) = &code.terms.customer_id { p { "For " a href=(links::customer(customer)) { (customer) } } }
                            @if let Some(end) = code.terms.expires_at { p { (until(end, zone)) } }
                        }
                    }
                }
            }
        }
    })
}

/// A code that expires at midnight was given a last day.
pub(super) fn until(end: Timestamp, zone: &TimeZone) -> String {
    match last_day(end, zone) {
        Some(last) => format!("Through {}", day(last)),
        None => format!("Until {}", zoned(end, zone)),
    }
}
