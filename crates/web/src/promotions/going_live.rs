//! The last look before a promotion gives discounts, and mending what would keep it from doing so.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::{Error, Permission, Update};
use haggle_domain::promotion::{Action, Edit, Promotion, Refusal, Stage, Status, Trigger, Warning};
use haggle_domain::rule::RuleSet;
use haggle_domain::{Named, PromotionId, Unchecked};
use maud::{Markup, html};

use super::actions::{back, lead_to};

use super::describing::summary::summary;
use super::describing::warnings;
use super::form::take_over::{self, write_options};
use super::form::values::picker;
use crate::form::{Form, Reader};
use crate::layout::{card, heading, url};
use crate::posted::Posted;
use crate::problem::{Outcome, path_id};
use crate::range::end_of;
use crate::suggestions::vocabulary;
use crate::visitor::Visitor;
use crate::words::{zone_name, zoned};

struct Review {
    promotion: Promotion,
    warnings: Vec<String>,
    /// As one of the warnings says.
    is_held_back: bool,
    /// As the copy of a promotion with a code does.
    lacks_code: bool,
    /// As the copy of a promotion that has ended does.
    has_past_end: bool,
}

impl Review {
    async fn of(visitor: &Visitor, id: PromotionId) -> haggle_app::Result<Self> {
        let (app, caller, now) = (&visitor.app, &visitor.caller, visitor.app.now());
        let promotion = app.get_promotion(caller, id).await?;
        let definition = &promotion.definition;
        let mut found = warnings::of_stored(visitor, &promotion).await?;
        // The page asks for a missing code itself.
        found.retain(|warning| *warning != Warning::HasNoCode);
        let mut warnings: Vec<_> = found.iter().map(warnings::in_words).collect();
        let obstacle = match promotion.after(Action::Activate, now) {
            Ok(live) => warnings::held_back(visitor, &live).await?,
            Err(_) => None,
        };
        let is_held_back = obstacle.is_some();
        warnings.extend(obstacle.as_ref().map(warnings::of_obstacle));
        let lacks_code = definition.trigger() == Trigger::Code
            && definition.code.is_none()
            && app.count_codes(caller, id).await? == 0;
        let has_past_end = definition.schedule.has_ended(now);
        Ok(Self { promotion, warnings, is_held_back, lacks_code, has_past_end })
    }

    fn is_in_order(&self) -> bool {
        self.warnings.is_empty() && !self.lacks_code && !self.has_past_end
    }

    /// A draft without rules may be for all items, or just unfinished. Only its form can ask which.
    fn has_items_to_choose(&self) -> bool {
        let Promotion { definition, stage, archived, .. } = &self.promotion;
        let is_open = |set: &RuleSet| {
            picker(*set, definition.kind, definition.method.target).is_some()
                && definition.rules(*set).is_empty()
        };
        *stage == Stage::Draft && !archived && RuleSet::ALL.iter().any(is_open)
    }
}

fn finish_first(id: PromotionId) -> Response {
    lead_to(&format!("/promotions/{id}/edit"), "incomplete")
}

pub(super) async fn show(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let mut review = Review::of(&visitor, path_id(&id)?).await?;
    let mut unheard = warnings::of(&review.promotion.definition, None, &vocabulary(&visitor).await);
    unheard.retain(|caution| !review.warnings.contains(caution));
    review.warnings.extend(unheard);
    let (promotion, mut form) = (&review.promotion, Form::default());
    if promotion.actions(visitor.app.now()).all(|action| action != Action::Activate) {
        return Ok(Redirect::to(&format!("/promotions/{}", promotion.id)).into_response());
    } else if review.has_items_to_choose() {
        return Ok(finish_first(promotion.id));
    }
    form.set("code", visitor.app.suggest_code());
    Ok(page(&visitor, &review, &form))
}

/// The page sends the etag of what it showed. Without one, only what needs no look goes live.
pub(super) async fn activate(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let review = match visitor.may(Permission::PromotionView) {
        true => Some(Review::of(&visitor, id).await?),
        false => None,
    };
    caller.require(Permission::PromotionUpdate)?;
    let etag = form.get("etag").to_owned();
    let activated = match &review {
        Some(review) if review.has_items_to_choose() => return Ok(finish_first(id)),
        Some(review) if etag.is_empty() && !review.is_in_order() => {
            let page = url(&format!("/promotions/{id}/activate"), [("back", back(&visitor))]);
            return Ok(Redirect::to(&page).into_response());
        }
        Some(review) if review.has_past_end || (review.lacks_code && !form.flag("codes_later")) => {
            let update =
                Update { etag, edit: mend(review, &form), activate: true, ..Update::default() };
            app.update_promotion_with(caller, id, update, write_options(&form)).await
        }
        _ => app.move_promotion(caller, id, Action::Activate, etag).await,
    };
    match (activated, review) {
        (Ok(_), _) => Ok(lead_to(back(&visitor), Action::Activate.name())),
        (Err(Error::Promotion(Refusal::Incomplete(_))), _) => Ok(finish_first(id)),
        (Err(error), None) => Err(error.into()),
        (Err(error), Some(review)) => {
            let is_stale = matches!(error, Error::StaleEtag);
            let status = form.refuse(app.naming_code_owner(caller, error).await, str::to_owned)?;
            if is_stale {
                form.trouble = Some("Someone has just changed it. This is how it is now.".into());
            }
            Ok((status, page(&visitor, &review, &form)).into_response())
        }
    }
}

fn mend(review: &Review, form: &Form) -> Unchecked<Edit> {
    let (mut edit, mut reader) = (Edit::default(), Reader::new(form));
    if review.lacks_code && !form.flag("codes_later") {
        edit.values.code = form.text("code");
        edit.mask.push("code".into());
        if edit.values.code.is_none() {
            reader.faults.add("code", "enter a code, or tick the box below");
        }
    }
    if review.has_past_end {
        let zone = review.promotion.definition.schedule.zone();
        edit.values.schedule.ends_at =
            reader.date("schedule.ends_at").and_then(|day| end_of(day, &zone));
        edit.mask.push("schedule.ends_at".into());
    }
    Unchecked { value: edit, faults: reader.faults }
}

fn page(visitor: &Visitor, review: &Review, form: &Form) -> Response {
    let (promotion, now) = (&review.promotion, visitor.app.now());
    let (name, here) =
        (promotion.definition.name.preferred(), format!("/promotions/{}", promotion.id));
    let is_scheduled = promotion.status(now) == Status::Scheduled;
    let title = if is_scheduled {
        format!("Start “{name}” now?")
    } else {
        format!("Activate “{name}”?")
    };
    let is_over = promotion.check_editable(now).is_err();
    let body = html! {
        div.narrow-page {
            (heading(Some((&here, name)), &title, html! {}))
            div.stack {
                (card("What it does", summary(&promotion.definition)))
                @if is_over {
                    p.notice.caution { "Its end has passed, so it cannot be resumed. It can run again as a new promotion, with the same name and code." }
                    div.buttons { (visitor.post_button(&format!("{here}/again"), "Run again", "primary", None)) }
                } @else {
                    form.stack method="post" action=(url(&format!("{here}/activate"), [("back", back(visitor))])) {
                        (visitor.form_tokens()) input type="hidden" name="etag" value=(promotion.etag());
                        (form.with_notice(questions(review, form)))
                        @if !review.is_held_back { p { (consequence(visitor, promotion)) } }
                        div.buttons {
                            button.primary { @if is_scheduled { "Start now" } @else { "Activate" } }
                            a.button href={ (here) "/edit" } { "Edit first" }
                            a.button href=(back(visitor)) { "Cancel" }
                        }
                    }
                }
            }
        }
    };
    visitor.page(&title, body)
}

fn questions(review: &Review, form: &Form) -> Markup {
    let schedule = &review.promotion.definition.schedule;
    let zone = schedule.zone();
    let hint = format!("Included, and counted in {}. Leave it empty for no end.", zone_name(&zone));
    html! {
        @for warning in &review.warnings { p.notice.caution { (warning) } }
        @if review.lacks_code {
            (card("It needs a code, and has none", html! {
                (form.field("code", "Code").hint("What shoppers enter at the checkout."))
                (take_over::offer(form))
                (form.check("codes_later", "Go live without one", "No cart gets it until you add single-use codes."))
            }))
        }
        @if let Some(end) = schedule.ends_at.filter(|_| review.has_past_end) {
            (card("It needs a new end", html! {
                p { "It was set to end on " (zoned(end, &zone)) ", which has passed." }
                (form.field("schedule.ends_at", "Last day").of_type("date").hint(&hint))
            }))
        }
    }
}

fn consequence(visitor: &Visitor, promotion: &Promotion) -> String {
    let (schedule, now) = (&promotion.definition.schedule, visitor.app.now());
    match schedule.starts_at.filter(|start| *start > now).map(|at| zoned(at, &schedule.zone())) {
        Some(start) if promotion.status(now) == Status::Scheduled => {
            format!("It was to start on {start}. Shoppers will get it at once instead.")
        }
        Some(start) => format!("Shoppers will get it from {start}."),
        None if !schedule.days.is_empty() || !schedule.hours.is_empty() => {
            "Shoppers will get it from now on, within its days and hours.".into()
        }
        None => "Shoppers will get it at once.".into(),
    }
}
