//! A promotion's batches: the codes that were generated or imported together.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{Batch, CodesToDisable, Permission};
use haggle_domain::promotion::Promotion;
use maud::{Markup, html};

use crate::layout::{badge, url};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::{count, counted, zoned};

const PAGE_SIZE: u16 = 5;

pub(super) async fn section(
    visitor: &Visitor,
    promotion: &Promotion,
) -> haggle_app::Result<Markup> {
    let skipped: u32 = visitor.query.get("older").parse().unwrap_or(0);
    let mut batches =
        visitor.app.code_batches(&visitor.caller, promotion.id, skipped, PAGE_SIZE + 1).await?;
    let has_more = batches.len() > PAGE_SIZE.into();
    batches.truncate(PAGE_SIZE.into());
    let older = skipped.saturating_add(PAGE_SIZE.into()).to_string();
    Ok(html! {
        @if !batches.is_empty() {
            section.card.flush {
                div.toolbar {
                    h2 { "Batches" }
                    div.actions {
                        @if skipped > 0 { a.more href=(visitor.link_with(&[("older", "")])) { "Newest" } }
                        @if has_more { a.more href=(visitor.link_with(&[("older", &older)])) { "Older" } }
                    }
                }
                table.listing.compact {
                    thead { tr { th { "Batch" } th.number { "Used" } th { span.unseen { "Actions" } } } }
                    tbody { @for batch in &batches { (row(visitor, promotion, batch)) } }
                }
            }
        }
    })
}

fn row(visitor: &Visitor, promotion: &Promotion, batch: &Batch) -> Markup {
    let (path, id) = (format!("/promotions/{}/codes", promotion.id), batch.id.to_string());
    let link = |page: &str| url(&format!("{path}{page}"), [("batch", &*id)]);
    let question =
        format!("Disable this batch of {}? That cannot be undone.", counted(batch.size, "code"));
    html! {
        tr {
            td.main {
                a.name href=(link("/list")) { (counted(batch.size, "code")) } @if batch.is_disabled { " " (badge("DISABLED")) }
                small { (zoned(batch.made_at, &promotion.definition.schedule.zone())) }
            }
            td.number data-label="Used" { (count(batch.used)) }
            td.wide {
                div.actions {
                    a.button.quiet href=(link("")) download { "Download" }
                    @if !batch.is_disabled && visitor.may(Permission::PromotionUpdate) {
                        (visitor.post_button(&link("/disable"), "Disable", "quiet danger", Some(&question)))
                    }
                }
            }
        }
    }
}

pub(super) async fn disable(Path(id): Path<String>, Posted(visitor, _): Posted) -> Outcome {
    let (id, batch) = (path_id(&id)?, CodesToDisable::Batch(path_id(visitor.query.get("batch"))?));
    let changed = visitor.app.disable_codes(&visitor.caller, id, Ok(batch)).await?;
    Ok(Redirect::to(&format!("/promotions/{id}/codes/list?done=disable&changed={changed}"))
        .into_response())
}
