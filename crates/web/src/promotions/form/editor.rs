//! Creating and editing a promotion: first a template, and then one form.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use haggle_app::{Create, Error, Permission, Update, Vocabulary};
use haggle_domain::promotion::{
    Definition, Kind, Obstacle, Promotion, Stage, Status, Target, Trigger, Widening,
};
use haggle_domain::rule::RuleSet;
use haggle_domain::text::one_line;
use haggle_domain::{Faults, Named};

use super::page::{Editor, preview};
use super::reading::{self, Homes, Rigour};
use super::take_over::write_options;
use super::{templates, values};
use crate::form::{DELETED, Form};
use crate::posted::{Asked, Posted};
use crate::problem::{Outcome, path_id};
use crate::promotions::describing::warnings;
use crate::suggestions::vocabulary;
use crate::visitor::Visitor;

/// What the button that was pressed asks for.
#[derive(Clone, Copy, PartialEq)]
enum Intent {
    Draft,
    /// Save the draft, and open it in the playground.
    Try,
    /// Activate a draft, or change what is already published.
    Publish,
}

impl Intent {
    fn of(form: &Form, stored: Option<&Promotion>) -> Self {
        match form.get("intent") {
            _ if stored.is_some_and(|stored| stored.stage != Stage::Draft) => Self::Publish,
            "activate" | "anyway" => Self::Publish,
            "try" => Self::Try,
            _ => Self::Draft,
        }
    }

    fn rigour(self) -> Rigour {
        if self == Self::Draft { Rigour::Draft } else { Rigour::Complete }
    }
}

pub(crate) async fn new(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionCreate)?;
    let Some(template) = templates::named(visitor.query.get("kind")) else {
        return Ok(templates::chooser(&visitor, false));
    };
    let known = vocabulary(&visitor).await;
    let mut definition = Definition::default();
    // Most shops have one currency, so the form starts with the usual one.
    if template.kind == Kind::Campaign {
        definition.limits.currency = known.currency;
    } else {
        definition.method.currency = known.currency;
        definition.campaign_id = visitor.query.get("campaign").parse().ok();
        // A campaign's members are nearly always meant to be had together.
        definition.stackable = definition.campaign_id.is_some();
    }
    Ok(Editor::new(&visitor, &template.form(definition), None, known).page().await)
}

pub(crate) async fn create(Posted(visitor, mut form): Posted) -> Outcome {
    visitor.caller.require(Permission::PromotionCreate)?;
    let intent = Intent::of(&form, None);
    let (mut definition, homes) = reading::read(&form, intent.rigour());
    if let Some(question) = review(&visitor, &form, None, &mut definition.faults).await? {
        return Ok(question);
    }
    // The form of a promotion that has been deleted still has its rules' ids.
    RuleSet::ALL.iter().for_each(|set| {
        definition.value.rules_mut(*set).iter_mut().for_each(|rule| rule.id = None)
    });
    let status = (intent == Intent::Publish).then_some(Status::Active);
    let create = Create { status, definition, ..Create::default() };
    match visitor.app.create_promotion_with(&visitor.caller, create, write_options(&form)).await {
        Ok(promotion) => Ok(saved(&visitor, &promotion, intent)),
        Err(error) => refused(&visitor, &mut form, None, error, &homes).await,
    }
}

pub(crate) async fn edit(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let (app, caller, id) = (&visitor.app, &visitor.caller, path_id(&id)?);
    let promotion = match app.get_promotion(caller, id).await {
        // That page says whether it was deleted.
        Err(Error::NotFound(_)) => {
            return Ok(Redirect::to(&format!("/promotions/{id}")).into_response());
        }
        promotion => promotion?,
    };
    promotion.check_editable(app.now()).map_err(Error::from)?;
    let mut definition = match visitor.query.text("version") {
        Some(number) => app.get_promotion_version(caller, id, path_id(&number)?).await?.definition,
        None => promotion.definition.clone(),
    };
    match (definition.kind, definition.method.target, templates::named(visitor.query.get("kind"))) {
        (Kind::Campaign, ..) | (_, Some(_), _) => {}
        (Kind::Bundle, ..) => definition.method.target = Some(Target::Items),
        (.., None) => return Ok(templates::chooser(&visitor, true)),
        (.., Some(chosen)) => {
            (definition.kind, definition.method.target) = (chosen.kind, chosen.target)
        }
    }
    let mut form = values::write(&definition, promotion.stage == Stage::Draft);
    form.set("etag", promotion.etag());
    Ok(Editor::new(&visitor, &form, Some(&promotion), vocabulary(&visitor).await).page().await)
}

pub(crate) async fn update(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let stored = match visitor.app.get_promotion(&visitor.caller, path_id(&id)?).await {
        Err(Error::NotFound(_)) if visitor.may(Permission::PromotionCreate) => {
            let visitor = Visitor { path: "/promotions/new".into(), ..visitor };
            form.remove("etag");
            form.trouble = Some(DELETED.into());
            let page = Editor::new(&visitor, &form, None, vocabulary(&visitor).await).page().await;
            return Ok((StatusCode::NOT_FOUND, page).into_response());
        }
        stored => stored?,
    };
    let intent = Intent::of(&form, Some(&stored));
    let (mut edit, homes) = reading::read_edit(&form, &stored.definition, intent.rigour());
    if let Some(question) = review(&visitor, &form, Some(&stored), &mut edit.faults).await? {
        return Ok(question);
    }
    let update = Update {
        etag: form.text("etag").unwrap_or_else(|| stored.etag()),
        edit,
        activate: intent == Intent::Publish && stored.stage == Stage::Draft,
        ..Update::default()
    };
    match visitor
        .app
        .update_promotion_with(&visitor.caller, stored.id, update, write_options(&form))
        .await
    {
        Ok(promotion) => Ok(saved(&visitor, &promotion, intent)),
        Err(error) => refused(&visitor, &mut form, Some(&stored), error, &homes).await,
    }
}

/// Adds the faults that keep it from being tried or going live. If it has none, and would go live
/// with something that is probably not meant, this gives the page that asks.
async fn review(
    visitor: &Visitor,
    form: &Form,
    stored: Option<&Promotion>,
    faults: &mut Faults,
) -> haggle_app::Result<Option<Response>> {
    let intent = Intent::of(form, stored);
    if intent == Intent::Draft {
        return Ok(None);
    }
    let whole = reading::read(form, Rigour::Complete).0;
    let definition = whole.value.clone();
    // What has ended cannot be edited, so a mistyped year could not be taken back.
    if intent == Intent::Publish && definition.schedule.has_ended(visitor.app.now()) {
        faults.add("schedule.ends_at", "is in the past; to stop a promotion now, pause or end it");
    }
    let published = stored.filter(|stored| stored.stage != Stage::Draft);
    if published.is_none() {
        faults.extend(visitor.app.check_complete(whole).err().unwrap_or_default());
    }
    if intent != Intent::Publish || !faults.is_empty() {
        return Ok(None);
    }
    let known = vocabulary(visitor).await;
    let campaign = campaign_of(visitor, &definition).await;
    let mut doubts = doubts_about(visitor, &definition, stored, &known).await?;
    if let Some(published) = published {
        let old = doubts_about(visitor, &published.definition, stored, &known).await?;
        doubts.retain(|doubt| !old.contains(doubt));
        // A form that is out of date will be refused, and what differs is someone else's edit.
        if form.text("etag").is_none_or(|etag| etag == published.etag()) {
            let shown = reading::as_shown(&published.definition);
            let old_campaign = campaign_of(visitor, &shown).await;
            let [was_in, is_in] =
                [&old_campaign, &campaign].map(|it| it.as_ref().map(|it| &it.definition));
            let widenings = Widening::between((&shown, was_in), (&definition, is_in));
            doubts.extend(widenings.into_iter().map(|it| warnings::of_widening(it).to_owned()));
        }
    }
    if lacks_a_code(visitor, &definition, stored).await {
        doubts.push(warnings::NO_CODE.into());
    }
    let mut hasher = DefaultHasher::new();
    format!("{definition:?}").hash(&mut hasher);
    // An answer is about these very terms, and not about others that raise the same doubt.
    let terms = hasher.finish();
    let doubts: Vec<_> =
        doubts.into_iter().map(|doubt| (format!("{terms} {doubt}"), doubt)).collect();
    let is_accepted = |(mark, _): &(String, _)| form.all("asked").any(|asked| asked == mark);
    if doubts.is_empty() || (form.get("intent") == "anyway" && doubts.iter().all(is_accepted)) {
        return Ok(None);
    }
    Ok(Some(Editor { doubts, ..Editor::new(visitor, form, stored, known) }.page().await))
}

async fn doubts_about(
    visitor: &Visitor,
    definition: &Definition,
    stored: Option<&Promotion>,
    known: &Vocabulary,
) -> haggle_app::Result<Vec<String>> {
    let published = stored.filter(|stored| stored.stage != Stage::Draft);
    let mut doubts = warnings::of(definition, published.map(|live| &live.definition), known);
    if let Ok(live) = visitor.app.as_if_live(stored.map(|it| it.id), definition.clone().into()) {
        let clashes = visitor.app.clashes(&visitor.caller, &live).await?;
        doubts.extend(clashes.iter().map(|clash| one_line(&warnings::in_words(clash))));
        // A campaign and its members go live one by one, in any order.
        let is_usual = |it: &Obstacle| {
            it.is_temporary() || matches!(it.root(), Obstacle::Draft | Obstacle::NoLiveMember)
        };
        let obstacle = warnings::held_back(visitor, &live).await?.filter(|it| !is_usual(it));
        doubts.extend(obstacle.map(|it| one_line(&warnings::of_obstacle(&it))));
    }
    Ok(doubts)
}

async fn campaign_of(visitor: &Visitor, member: &Definition) -> Option<Promotion> {
    visitor.app.get_promotion(&visitor.caller, member.campaign_id?).await.ok()
}

/// Whether this save would leave it waiting for a code that no one has.
async fn lacks_a_code(visitor: &Visitor, next: &Definition, stored: Option<&Promotion>) -> bool {
    let waits = |definition: &Definition| {
        definition.trigger() == Trigger::Code && definition.code.is_none()
    };
    match stored {
        _ if !waits(next) => false,
        None => true,
        Some(stored) if stored.stage != Stage::Draft && waits(&stored.definition) => false,
        Some(stored) => {
            visitor.app.count_codes(&visitor.caller, stored.id).await.is_ok_and(|codes| codes == 0)
        }
    }
}

async fn refused(
    visitor: &Visitor,
    form: &mut Form,
    stored: Option<&Promotion>,
    error: Error,
    homes: &Homes,
) -> Outcome {
    let error = visitor.app.naming_code_owner(&visitor.caller, error).await;
    let status = form.refuse(error, |path| homes.control(path))?;
    let page = Editor::new(visitor, form, stored, vocabulary(visitor).await).page().await;
    Ok((status, page).into_response())
}

fn saved(visitor: &Visitor, promotion: &Promotion, intent: Intent) -> Response {
    if intent == Intent::Try {
        let playground = format!("/playground?promotion={}&done=saved", promotion.id);
        return Redirect::to(&playground).into_response();
    }
    visitor.saved("/promotions", promotion.id, Permission::PromotionView)
}

pub(crate) async fn suggest_code(visitor: Visitor) -> String {
    visitor.app.suggest_code()
}

pub(crate) async fn summary(Asked(_, form): Asked) -> Html<String> {
    Html(preview(&form).into_string())
}
