//! Pausing and archiving the promotions that are ticked in the list.

use axum::http::StatusCode;
use haggle_app::{Error, Permission};
use haggle_domain::promotion::{Action, Status};
use haggle_domain::{Faults, Named, PromotionId};
use maud::{Markup, html};

use super::actions::{back, lead_to};
use crate::layout::url;
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::{Posted, Visitor};

const MAX_TICKED: usize = 200;

pub(super) fn bar(visitor: &Visitor, tab: Option<Status>) -> Markup {
    let button = |action: Action, text| html! { button name="do" value=(action.name()) { (text) } };
    html! {
        @if visitor.may(Permission::PromotionUpdate) {
            form.bulk #bulk method="post" action=(url("/promotions/bulk", [("back", &*visitor.link_with(&[]))])) {
                (visitor.csrf())
                strong data-ticked role="status" {}
                @if tab == Some(Status::Archived) { (button(Action::Unarchive, "Unarchive selected")) }
                @else { (button(Action::Pause, "Pause selected")) (button(Action::Archive, "Archive selected")) }
            }
        }
    }
}

/// Each stands by itself, so doing it again after a failure does the rest.
pub(super) async fn act(Posted(visitor, form): Posted) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let action = match form.choice("do") {
        Some(action @ (Action::Pause | Action::Archive | Action::Unarchive)) => action,
        _ => {
            return Err(
                Error::from(Faults::one("do", "must be pause, archive or unarchive")).into()
            );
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
        match visitor.app.move_promotion(&visitor.caller, id, action, String::new()).await {
            Ok(_) => changed += 1,
            Err(Error::Promotion(_) | Error::NotFound(_)) => left += 1,
            Err(error) => {
                let mut problem = Problem::from(error);
                problem.message += &format!(" By then {changed} had been changed.");
                return Err(problem);
            }
        }
    }
    Ok(lead_to(back(&visitor), &format!("{}-many&changed={changed}&left={left}", action.name())))
}
