//! A promotion's single-use codes.

use axum::body::Body;
use axum::extract::Path;
use haggle_app::{CodeFilter, PageRequest, Permission};
use haggle_domain::{CodeStatus, PromotionId};
use maud::html;

use super::table::table;
use super::{batches, forms};
use crate::form::Form;
use crate::layout::{CSV, card, download, empty, heading, url};
use crate::problem::{Outcome, path_id};
use crate::promotions::describing::standing::{Standings, in_words};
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
    let actions = html! { @if !page.items.is_empty() { a.button href=(file) download { @if filter.batch_id.is_some() { "Download this batch" } @else { "Download as CSV" } } } };
    let may_add =
        visitor.may(Permission::PromotionUpdate) && forms::takes_codes(&visitor, &promotion);
    let zone = promotion.definition.schedule.zone();
    let standings = Standings::of(&visitor, std::slice::from_ref(&promotion)).await?;
    let body = html! {
        (heading(Some((&back, promotion.definition.name.preferred())), counted(total, "single-use code"), actions))
        @if let Some(why) = standings.obstacle(&promotion) { p.notice.caution { "None of these codes works now, because their promotion " (in_words(why)) "." } }
        div.columns[may_add].aside-first[!import_form.faults.is_empty()] {
            div.stack {
                @if filter.batch_id.is_none() { (batches::section(&visitor, &promotion).await?) }
                section.card.flush {
                    div.toolbar {
                        (visitor.status_tabs(&TABS))
                        @if filter.batch_id.is_some() {
                            a.chip href=(visitor.link_with(&[("batch", ""), ("page", "")])) title="Remove this filter" { "One batch ×" }
                        }
                    }
                    @match (page.items.is_empty(), total) {
                        (false, _) => (table(&visitor, &page.items, &zone, &[]).await?),
                        (true, 0) => (empty("No single-use codes yet", "Generate some, or import those that you have.", html! {})),
                        (true, _) => (empty("No such codes", "The other tabs may have some.", html! {})),
                    }
                }
                (visitor.pager(&["status", "batch"], &page.next_token))
            }
            @if may_add {
                aside.stack {
                    (card("Import codes", forms::importer(&visitor, &promotion, import_form)))
                    (card("Generate codes", forms::generator(&visitor, &promotion, &Form::default())))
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
