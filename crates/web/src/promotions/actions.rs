//! The buttons that move a promotion, and what they do.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::{Error, Permission};
use haggle_domain::Named;
use haggle_domain::promotion::{Action, Promotion, Status};
use maud::{Markup, html};

use crate::layout::{is_our_path, url};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;

/// Those that its status and the visitor's key allow. Each leads back to `here`.
pub(super) fn buttons(visitor: &Visitor, promotion: &Promotion, here: &str, class: &str) -> Markup {
    let now = visitor.app.now();
    let path = |action: &str| format!("/promotions/{}/{action}", promotion.id);
    let button = |action: &str, text, confirm| {
        visitor.post_button(&url(&path(action), [("back", here)]), text, class, confirm)
    };
    let start = if promotion.status(now) == Status::Scheduled { "Start now" } else { "Activate" };
    let end = "End this promotion now? It cannot be started again, only duplicated.";
    let move_button = |action: Action| match action {
        Action::Activate if visitor.may(Permission::PromotionView) => html! {
            form action=(path(action.name())) { input type="hidden" name="back" value=(here); button class=(class) { (start) } }
        },
        Action::Activate => {
            button(action.name(), start, Some("Let this promotion give discounts?"))
        }
        Action::Pause => button(action.name(), "Pause", None),
        Action::Expire => button(action.name(), "End", Some(end)),
        Action::Archive => button(action.name(), "Archive", None),
        Action::Unarchive => button(action.name(), "Unarchive", None),
    };
    html! {
        @if visitor.may(Permission::PromotionUpdate) {
            @if promotion.check_editable(now).is_ok() { a.button.(class) href=(path("edit")) { "Edit" } }
            @for action in promotion.actions(now) { (move_button(action)) }
        }
        @if visitor.may(Permission::PromotionCreate) && visitor.may(Permission::PromotionView) { (button("clone", "Duplicate", None)) }
    }
}

/// Where the button was pressed.
pub(super) fn back(visitor: &Visitor) -> &str {
    Some(visitor.query.get("back")).filter(|back| is_our_path(back)).unwrap_or("/promotions")
}

pub(super) fn lead_to(page: &str, done: &str) -> Response {
    let joint = if page.contains('?') { '&' } else { '?' };
    Redirect::to(&format!("{page}{joint}done={done}")).into_response()
}

pub(super) async fn act(
    Path((id, action)): Path<(String, String)>,
    Posted(visitor, _): Posted,
) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let next = match action.as_str() {
        "clone" => format!("/promotions/{}", app.clone_promotion(caller, id).await?.id),
        "delete" => {
            app.delete_promotion(caller, id, String::new()).await.map(|()| "/promotions".into())?
        }
        name => {
            let action = Action::from_name(name).ok_or(Error::NotFound("page"))?;
            app.move_promotion(caller, id, action, String::new()).await?;
            back(&visitor).to_owned()
        }
    };
    Ok(lead_to(&next, &action))
}
