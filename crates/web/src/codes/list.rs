//! A promotion's single-use codes.

use axum::body::Body;
use axum::extract::Path;
use haggle_app::{CodeFilter, PageRequest, Permission, StoredCode};
use haggle_domain::promotion::Promotion;
use haggle_domain::{CodeStatus, Named, PromotionId};
use jiff::tz::TimeZone;
use maud::{Markup, html};

use super::{adding, link};
use crate::form::Form;
use crate::layout::{CSV, badge, card, download, empty, heading, url};
use crate::orders;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::counted;

const TABS: [CodeStatus; 4] =
    [CodeStatus::Available, CodeStatus::Used, CodeStatus::Disabled, CodeStatus::Expired];

fn filter(query: &Form) -> CodeFilter {
    CodeFilter::new(query.get("batch").parse().ok(), query.choice("status"))
}

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    page(visitor, path_id(&id)?, &Form::default()).await
}

pub(super) async fn page(mut visitor: Visitor, id: PromotionId, import_form: &Form) -> Outcome {
    let back = format!("/promotions/{id}");
    visitor.path = format!("{back}/codes/list");
    let (app, caller, query) = (&visitor.app, &visitor.caller, &visitor.query);
    let (promotion, filter) = (app.get_promotion(caller, id).await?, filter(query));
    let request = PageRequest { size: 50, token: query.get("page").into() };
    let page = app.filter_codes(caller, id, filter, &request).await?;
    let total = app.count_codes(caller, id).await?;

    let file =
        url(&format!("{back}/codes"), ["status", "batch"].map(|name| (name, query.get(name))));
    let actions = html! { @if !page.items.is_empty() { a.button href=(file) download { "Download as CSV" } } };
    let may_add =
        visitor.may(Permission::PromotionUpdate) && adding::takes_codes(&visitor, &promotion);
    let zone = promotion.definition.schedule.zone();
    let body = html! {
        (heading(Some((&back, promotion.definition.name.preferred())), counted(total, "single-use code"), actions))
        div.columns[may_add].aside-first[!import_form.faults.is_empty()] {
            div {
                section.card.flush {
                    div.toolbar {
                        (visitor.status_tabs(&TABS))
                        @if filter.batch_id.is_some() {
                            a.chip href=(visitor.link_with(&[("batch", ""), ("page", "")])) title="Remove this filter" { "One batch ×" }
                        }
                    }
                    @match (page.items.is_empty(), total) {
                        (false, _) => (table(&visitor, &page.items, &zone, None)),
                        (true, 0) => (empty("No single-use codes yet", "Generate some, or import those that you have.", html! {})),
                        (true, _) => (empty("No such codes", "The other tabs may have some.", html! {})),
                    }
                }
                (visitor.pager(&["status", "batch"], &page.next_token))
            }
            @if may_add {
                aside.stack {
                    (card("Import codes", adding::importer(&visitor, &promotion, import_form)))
                    (card("Generate codes", adding::generator(&visitor, &promotion, &Form::default())))
                }
            }
        }
    };
    Ok(visitor.page("Single-use codes", body))
}

pub(super) async fn export(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    let (app, filter) = (&visitor.app, filter(&visitor.query));
    let rows = app.export_filtered_codes(&visitor.caller, path_id(&id)?, filter, false).await?;
    Ok(download(CSV, "codes.csv", Body::from_stream(rows)))
}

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
    Ok(table(visitor, codes, &visitor.zone, Some(&promotions)))
}

fn table(
    visitor: &Visitor,
    codes: &[StoredCode],
    zone: &TimeZone,
    promotions: Option<&[Promotion]>,
) -> Markup {
    let now = visitor.app.now();
    html! {
        table.listing.compact {
            thead { tr { th { "Code" } th { "Status" } th { "Details" } } }
            tbody {
                @for code in codes {
                    @let promotion = promotions.and_then(|all| all.iter().find(|promotion| promotion.id == code.promotion_id));
                    tr {
                        td.main[promotion.is_some()] {
                            a.name.spelt href=(link(code.code.as_str())) { (code.code) }
                            @if let Some(promotion) = promotion { small { (promotion.definition.name.preferred()) } }
                        }
                        td {
                            @match promotion.filter(|_| !code.is_single_use()) {
                                Some(promotion) => (badge(promotion.status(now).name())),
                                None => (badge(code.status(now).name())),
                            }
                        }
                        td.wide.hint {
                            @if !code.is_single_use() { p { "One code for everyone" } }
                            @if let Some(order) = &code.order_id { p { "Order " a href=(orders::link(order)) { (order) } } }
                            @if let Some(customer) = &code.terms.customer_id { p { "For " a href=(orders::customer_link(customer)) { (customer) } } }
                            @if let Some(end) = code.terms.expires_at { p { (super::until(end, zone)) } }
                        }
                    }
                }
            }
        }
    }
}
