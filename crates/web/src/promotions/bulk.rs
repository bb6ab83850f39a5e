//! Pausing, resuming and archiving the promotions that are ticked in the list, or all that it finds.

use axum::http::StatusCode;
use haggle_app::{Moved, Permission};
use haggle_domain::promotion::{Action, Status};
use haggle_domain::{Named, PromotionId};
use maud::{Markup, html};

use super::actions::{back, lead_to};
use crate::form::{Form, Reader};
use crate::layout::url;
use crate::posted::Posted;
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::Visitor;
use crate::words::count;

pub(super) fn bar(visitor: &Visitor, tab: Option<Status>, matching: u64, shown: usize) -> Markup {
    let button = |action: Action, text, confirm: Option<&str>| {
        html! { button name="do" value=(action.name()) data-confirm=[confirm] { (text) } }
    };
    let archive = button(Action::Archive, "Archive selected", None);
    html! {
        @if visitor.may(Permission::PromotionUpdate) {
            form.bulk #bulk method="post" action=(url("/promotions/bulk", [("back", &*visitor.link_with(&[]))])) {
                (visitor.form_tokens())
                strong data-ticked role="status" {}
                @if matching > shown as u64 {
                    label.choice { input type="checkbox" name="matching" value=(matching) data-all-matching; span { "All " (count(matching)) " that match" } }
                }
                @match tab {
                    Some(Status::Archived) => (button(Action::Unarchive, "Unarchive selected", Some("Those that were running when they were archived will give discounts again. Unarchive them?"))),
                    Some(Status::Paused) if visitor.may(Permission::PromotionView) => {
                        (button(Action::Activate, "Resume selected", Some("Let these promotions give discounts again?"))) (archive)
                    }
                    _ => { (button(Action::Pause, "Pause selected", None)) (archive) }
                }
            }
        }
    }
}

pub(super) async fn act(Posted(visitor, form): Posted) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let action = form.choice("do").filter(|action| *action != Action::Expire);
    let action =
        action.ok_or_else(|| Problem::new(StatusCode::BAD_REQUEST, "No action was chosen."))?;
    let ids = match form.text("matching") {
        Some(shown) => matching(&visitor, &shown).await?,
        None => form.all("id").map(path_id).collect::<Result<_, _>>()?,
    };
    if ids.is_empty() {
        return Ok(lead_to(back(&visitor), "none-selected"));
    }
    let Moved { changed, ended, unfit, deleted, .. } =
        visitor.app.move_promotions(&visitor.caller, ids, action).await?;
    let counts = format!("changed={changed}&left={unfit}&ended={ended}&deleted={deleted}");
    Ok(lead_to(back(&visitor), &format!("{}-many&{counts}", action.name())))
}

/// All that the list finds, if those are still as many as it showed.
async fn matching(visitor: &Visitor, shown: &str) -> Result<Vec<PromotionId>, Problem> {
    let filters = back(visitor).split_once('?').map_or("", |(_, filters)| filters);
    let filters = Form::from_urlencoded(filters.as_bytes());
    let query = super::query::read(&mut Reader::new(&filters), &visitor.zone);
    let ids = visitor.app.query_promotion_ids(&visitor.caller, query, Moved::MAX + 1).await?;
    if ids.len() <= Moved::MAX.into() && ids.len().to_string() != shown {
        let words =
            "The list has changed since you opened it, so nothing was done. Select them again.";
        return Err(Problem::new(StatusCode::CONFLICT, words));
    }
    Ok(ids)
}
