//! A promotion as it once was.

use axum::extract::Path;
use haggle_app::{Error, Permission};
use haggle_domain::Named;
use haggle_domain::promotion::Promotion;
use maud::html;

use super::describing::history::change_in_words;
use super::describing::summary::summary;
use crate::layout::{badge, card, heading};
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;
use crate::words::zoned;

pub(super) async fn show(visitor: Visitor, Path((id, number)): Path<(String, String)>) -> Outcome {
    let (app, caller, id, number) =
        (&visitor.app, &visitor.caller, path_id(&id)?, path_id(&number)?);
    let then = app.get_promotion_version(caller, id, number).await?;
    let today = match app.get_promotion(caller, id).await {
        Err(Error::NotFound(_)) => None,
        today => Some(today?),
    };
    let (here, zone) = (format!("/promotions/{id}"), then.definition.schedule.zone());
    // Only its terms can be restored, and not its status.
    let differences = today.iter().flat_map(|today| {
        Promotion { definition: then.definition.clone(), ..today.clone() }
            .changes_since(Some(today), app.now())
    });
    let differences: Vec<_> = differences.filter(|change| change.field != "status").collect();
    let is_editable = today.as_ref().is_some_and(|it| it.check_editable(app.now()).is_ok());
    let restore = html! {
        @if is_editable && !differences.is_empty() && visitor.may(Permission::PromotionUpdate) {
            a.button href={ (here) "/edit?version=" (number) } { "Restore as a new edit" }
        }
    };
    let title = format!("Version {number}");
    let status = Promotion { usage: Default::default(), ..then.clone() }.status(then.updated_at);
    let body = html! {
        div.narrow-page {
            (heading(Some((&here, then.definition.name.preferred())), &title, restore))
            div.stack {
                p.lead { "Saved on " (zoned(then.updated_at, &zone)) ", when it was " (badge(status.name())) }
                (card("What it did", summary(&then.definition)))
                @if today.is_none() { p.notice { "This promotion has since been deleted." } }
                @else if differences.is_empty() { p.notice { "These are its terms today." } }
                @else {
                    (card("From today's terms back to these", html! {
                        @for change in &differences { (change_in_words(change, &zone)) }
                        @if !is_editable { p.hint { "It has ended or is archived, so it cannot be changed." } }
                    }))
                }
            }
        }
    };
    Ok(visitor.page(&title, body))
}
