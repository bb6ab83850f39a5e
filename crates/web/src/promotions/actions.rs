//! The buttons that move a promotion, and what they do.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect};
use haggle_app::{Error, Permission};
use haggle_domain::Named;
use haggle_domain::promotion::{Action, Promotion, Refusal, Stage, Status};
use haggle_domain::rule::RuleSet;
use maud::{Markup, html};

use super::form_values::picker;
use crate::layout::url;
use crate::login::is_our_path;
use crate::problem::{Outcome, path_id};
use crate::visitor::{Posted, Visitor};

/// Those that its status and the visitor's key allow. Each leads back to `here`.
pub(super) fn buttons(visitor: &Visitor, promotion: &Promotion, here: &str, class: &str) -> Markup {
    let now = visitor.app.now();
    let status = promotion.status(now);
    let button = |action: &str, text, confirm| {
        visitor.post_button(
            &url(&format!("/promotions/{}/{action}", promotion.id), [("back", here)]),
            text,
            class,
            confirm,
        )
    };

    let words = |action| match action {
        Action::Activate if status == Status::Scheduled => ("Start now", None),
        Action::Activate => ("Activate", None),
        Action::Pause => ("Pause", None),
        Action::Expire => {
            ("End", Some("End this promotion now? It cannot be started again, only duplicated."))
        }
        Action::Archive => ("Archive", None),
        Action::Unarchive => ("Unarchive", None),
    };
    html! {
        @if visitor.may(Permission::PromotionUpdate) {
            @if promotion.check_editable(now).is_ok() { a.button.(class) href={ "/promotions/" (promotion.id) "/edit" } { "Edit" } }
            @for action in promotion.actions(now) { (button(action.name(), words(action).0, words(action).1)) }
        }
        @if visitor.may(Permission::PromotionCreate) && visitor.may(Permission::PromotionView) { (button("clone", "Duplicate", None)) }
    }
}

/// A draft without rules may be for all items, or just unfinished. Only its form can ask which.
fn has_items_to_choose(promotion: &Promotion) -> bool {
    let definition = &promotion.definition;
    let is_open = |set: &RuleSet| {
        picker(*set, definition.kind, definition.method.target).is_some()
            && definition.rules(*set).is_empty()
    };
    promotion.stage == Stage::Draft && !promotion.archived && RuleSet::ALL.iter().any(is_open)
}

pub(super) async fn act(
    Path((id, action)): Path<(String, String)>,
    Posted(visitor, _): Posted,
) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let back =
        Some(visitor.query.get("back")).filter(|back| is_our_path(back)).unwrap_or("/promotions");
    let finish_first =
        || Ok(Redirect::to(&format!("/promotions/{id}/edit?done=incomplete")).into_response());
    if action == Action::Activate.name()
        && app
            .get_promotion(caller, id)
            .await
            .is_ok_and(|promotion| has_items_to_choose(&promotion))
    {
        return finish_first();
    }
    let next = match action.as_str() {
        "clone" => format!("/promotions/{}", app.clone_promotion(caller, id).await?.id),
        "delete" => {
            app.delete_promotion(caller, id, String::new()).await.map(|()| "/promotions".into())?
        }
        name => match app
            .move_promotion(
                caller,
                id,
                Action::from_name(name).ok_or(Error::NotFound("page"))?,
                String::new(),
            )
            .await
        {
            Err(Error::Promotion(Refusal::Incomplete(_))) => return finish_first(),
            moved => moved.map(|_| back.to_owned())?,
        },
    };
    Ok(Redirect::to(&format!("{next}{}done={action}", if next.contains('?') { '&' } else { '?' }))
        .into_response())
}
