//! Pausing, resuming and archiving the promotions that are ticked in the list.

use axum::http::StatusCode;
use haggle_app::{Error, Permission};
use haggle_domain::promotion::{Action, Status};
use haggle_domain::{Faults, Named, PromotionId};
use maud::{Markup, html};

use super::actions::{back, lead_to};
use crate::layout::url;
use crate::posted::Posted;
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::Visitor;

const MAX_TICKED: usize = 200;

pub(super) fn bar(visitor: &Visitor, tab: Option<Status>) -> Markup {
    let button = |action: Action, text| html! { button name="do" value=(action.name()) { (text) } };
    html! {
        @if visitor.may(Permission::PromotionUpdate) {
            form.bulk #bulk method="post" action=(url("/promotions/bulk", [("back", &*visitor.link_with(&[]))])) {
                (visitor.form_tokens())
                strong data-ticked role="status" {}
                @if tab == Some(Status::Archived) { (button(Action::Unarchive, "Unarchive selected")) }
                @else if tab == Some(Status::Paused) && visitor.may(Permission::PromotionView) { (button(Action::Activate, "Resume selected")) (button(Action::Archive, "Archive selected")) }
                @else { (button(Action::Pause, "Pause selected")) (button(Action::Archive, "Archive selected")) }
            }
        }
    }
}

/// Each stands by itself, so doing it again after a failure does the rest.
pub(super) async fn act(Posted(visitor, form): Posted) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let action = match form.choice("do") {
        Some(action @ (Action::Pause | Action::Activate | Action::Archive | Action::Unarchive)) => {
            action
        }
        _ => {
            return Err(Error::from(Faults::one(
                "do",
                "must be pause, activate, archive or unarchive",
            ))
            .into());
        }
    };
    let ids: Vec<PromotionId> = form.all("id").map(path_id).collect::<Result<_, _>>()?;
    if ids.is_empty() {
        return Ok(lead_to(back(&visitor), "none-selected"));
    } else if ids.len() > MAX_TICKED {
        let message = format!("At most {MAX_TICKED} promotions can be changed at once.");
        return Err(Problem::new(StatusCode::BAD_REQUEST, message));
    }
    let (mut changed, mut left) = (0, 0);
    for id in ids {
        match change(&visitor, id, action).await {
            Ok(true) => changed += 1,
            Ok(false) | Err(Error::Promotion(_) | Error::NotFound(_) | Error::StaleEtag) => {
                left += 1
            }
            Err(error) => {
                let mut problem = Problem::from(error);
                problem.message += &format!(" By then {changed} had been changed.");
                return Err(problem);
            }
        }
    }
    Ok(lead_to(back(&visitor), &format!("{}-many&changed={changed}&left={left}", action.name())))
}

/// Only what is paused is activated: anything else needs its last look first.
async fn change(visitor: &Visitor, id: PromotionId, action: Action) -> haggle_app::Result<bool> {
    let (app, caller, mut etag) = (&visitor.app, &visitor.caller, String::new());
    if action == Action::Activate {
        let promotion = app.get_promotion(caller, id).await?;
        if promotion.status(app.now()) != Status::Paused {
            return Ok(false);
        }
        etag = promotion.etag();
    }
    app.move_promotion(caller, id, action, etag).await.map(|_| true)
}
