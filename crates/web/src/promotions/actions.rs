//! The buttons that move a promotion, and what they do.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::{Error, Permission};
use haggle_domain::Named;
use haggle_domain::promotion::{Action, Promotion, Refusal, Status};
use maud::{Markup, html};

use crate::layout::{is_our_path, url};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::visitor::Visitor;

/// Those that its status and the visitor's key allow, with the usual one first. Each leads back to
/// `here`.
pub(super) fn buttons(
    visitor: &Visitor,
    promotion: &Promotion,
    here: &str,
    class: &str,
) -> Vec<Markup> {
    let (now, status) = (visitor.app.now(), promotion.status(visitor.app.now()));
    let path = |action: &str| format!("/promotions/{}/{action}", promotion.id);
    let button = |action: &str, text, confirm| {
        visitor.post_button(&url(&path(action), [("back", here)]), text, class, confirm)
    };
    let start = if status == Status::Scheduled { "Start now" } else { "Activate" };
    let end = "End this promotion now? It cannot be resumed, only run again as a new one.";
    let comes_alive = promotion
        .after(Action::Unarchive, now)
        .is_ok_and(|it| matches!(it.status(now), Status::Active | Status::Scheduled));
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
        Action::Unarchive => {
            let question = "It was running when it was archived, so it will give discounts again. Unarchive it?";
            button(action.name(), "Unarchive", comes_alive.then_some(question))
        }
    };
    let may_copy =
        visitor.may(Permission::PromotionCreate) && visitor.may(Permission::PromotionView);
    let mut all = Vec::new();
    if visitor.may(Permission::PromotionUpdate) {
        let is_over = matches!(promotion.check_editable(now), Err(Refusal::Ended(_)));
        let again = (may_copy && promotion.can_give_up_code(now))
            .then(|| button("again", "Run again", None));
        let moves = promotion.actions(now).filter(|action| !is_over || *action != Action::Activate);
        all.extend(
            promotion
                .check_editable(now)
                .map(|()| html! { a.button.(class) href=(path("edit")) { "Edit" } }),
        );
        all.extend(moves.map(move_button));
        if let Some(again) = again {
            all.insert(if is_over { 0 } else { all.len() }, again);
        }
    }
    all.extend(may_copy.then(|| button("clone", "Duplicate", None)));
    all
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
        "again" => format!("/promotions/{}/edit", app.run_again(caller, id).await?.id),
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
