//! Creating and editing a promotion: first its kind, and then one form.

use axum::extract::Path;
use axum::response::{Html, IntoResponse, Response};
use haggle_app::{Create, Error, PageRequest, Permission, Update};
use haggle_domain::Faults;
use haggle_domain::promotion::{Definition, Kind, Promotion, Stage, Status, Target, ValueType};
use maud::{Markup, html};
use rust_decimal::Decimal;

use super::{form_reading, form_values, form_view, kept, summary};
use crate::form::Form;
use crate::layout::{card, heading, url};
use crate::problem::{Outcome, path_id};
use crate::visitor::{Posted, Visitor};

struct Choice {
    key: &'static str,
    title: &'static str,
    example: &'static str,
    symbol: &'static str,
    kind: Kind,
    target: Target,
}

const CHOICES: [Choice; 4] = [
    Choice {
        key: "items",
        title: "Amount off items",
        example: "20% off burgers, or 1.00 off each coffee",
        symbol: "%",
        kind: Kind::Standard,
        target: Target::Items,
    },
    Choice {
        key: "order",
        title: "Amount off the order",
        example: "10% off orders over 40, or a welcome code",
        symbol: "Σ",
        kind: Kind::Standard,
        target: Target::Order,
    },
    Choice {
        key: "buy-get",
        title: "Buy X get Y",
        example: "Buy one, get one free, or the third at half price",
        symbol: "+1",
        kind: Kind::BuyGet,
        target: Target::Items,
    },
    Choice {
        key: "shipping",
        title: "Shipping",
        example: "Free delivery over 30",
        symbol: "→",
        kind: Kind::Standard,
        target: Target::Shipping,
    },
];

fn chooser(visitor: &Visitor) -> Response {
    let body = html! {
        (heading(Some(("/promotions", "Promotions")), "What kind of promotion?", html! {}))
        div.kinds {
            @for choice in &CHOICES {
                a.card.kind href=(url(&visitor.path, [("kind", choice.key)])) {
                    span.symbol aria-hidden="true" { (choice.symbol) }
                    span { strong { (choice.title) } small { (choice.example) } }
                }
            }
        }
    };
    visitor.page("New promotion", body)
}

/// Gives a definition the kind that the visitor has chosen, with its usual first values.
fn begin(visitor: &Visitor, mut definition: Definition) -> Option<Definition> {
    let choice = CHOICES.iter().find(|choice| choice.key == visitor.query.get("kind"))?;
    let method = &mut definition.method;
    (definition.kind, method.target) = (choice.kind, Some(choice.target));
    if method.method_type().is_none() && method.top_value().is_none() {
        method.value_type = Some(ValueType::Percentage);
        method.value = (choice.kind == Kind::BuyGet || choice.target == Target::Shipping)
            .then_some(Decimal::ONE_HUNDRED);
    }
    if choice.kind == Kind::BuyGet && method.source_quantity.or(method.source_amount).is_none() {
        (method.source_quantity, method.target_quantity) = (Some(Decimal::ONE), Some(Decimal::ONE));
    }
    Some(definition)
}

pub(super) async fn new(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionCreate)?;
    let Some(mut definition) = begin(&visitor, Definition::default()) else {
        return Ok(chooser(&visitor));
    };
    // Most shops have one currency, so the form starts with the one that was used last.
    if let Ok(recent) = visitor
        .app
        .list_promotions(&visitor.caller, Default::default(), &PageRequest::first(20))
        .await
    {
        definition.method.currency =
            recent.items.iter().find_map(|promotion| promotion.definition.method.currency);
    }
    Ok(page(&visitor, &form_values::write(&definition, true), None))
}

pub(super) async fn create(Posted(visitor, mut form): Posted) -> Outcome {
    let activate = form.get("intent") == "activate";
    let (mut definition, homes) = form_reading::read(&form, !activate);
    if activate {
        refuse_past_end(&visitor, &definition.value, &mut definition.faults);
    }
    let create =
        Create { status: activate.then_some(Status::Active), definition, ..Create::default() };
    match visitor.app.create_promotion(&visitor.caller, create).await {
        Ok(promotion) => Ok(saved(&visitor, &promotion)),
        Err(error) => {
            Ok((form.refuse(error, |path| homes.control(path))?, page(&visitor, &form, None))
                .into_response())
        }
    }
}

pub(super) async fn edit(visitor: Visitor, Path(id): Path<String>) -> Outcome {
    visitor.caller.require(Permission::PromotionUpdate)?;
    let promotion = visitor.app.get_promotion(&visitor.caller, path_id(&id)?).await?;
    promotion.check_editable(visitor.app.now()).map_err(Error::from)?;
    let definition = promotion.definition.clone();
    let definition = match (definition.kind, definition.method.target) {
        (Kind::Standard | Kind::BuyGet, None) => begin(&visitor, definition),
        _ => Some(definition),
    };
    let Some(definition) = definition else { return Ok(chooser(&visitor)) };
    let mut form = form_values::write(&definition, promotion.stage == Stage::Draft);
    form.set("etag", promotion.etag());
    Ok(page(&visitor, &form, Some(&promotion)))
}

pub(super) async fn update(Path(id): Path<String>, Posted(visitor, mut form): Posted) -> Outcome {
    let stored = visitor.app.get_promotion(&visitor.caller, path_id(&id)?).await?;
    let activate = form.get("intent") == "activate";
    let stays_a_draft = stored.stage == Stage::Draft && !activate;
    let (mut edit, homes) = form_reading::read_edit(&form, &stored.definition, stays_a_draft);
    if !stays_a_draft {
        refuse_past_end(&visitor, &edit.value.values, &mut edit.faults);
    }
    let update = Update {
        etag: form.text("etag").unwrap_or_else(|| stored.etag()),
        edit,
        activate,
        ..Update::default()
    };
    match visitor.app.update_promotion(&visitor.caller, stored.id, update).await {
        Ok(promotion) => Ok(saved(&visitor, &promotion)),
        Err(error) => Ok((
            form.refuse(error, |path| homes.control(path))?,
            page(&visitor, &form, Some(&stored)),
        )
            .into_response()),
    }
}

/// What has ended cannot be edited, so a mistyped year could not be taken back.
fn refuse_past_end(visitor: &Visitor, definition: &Definition, faults: &mut Faults) {
    if definition.schedule.has_ended(visitor.app.now()) {
        faults.add("schedule.ends_at", "is in the past; to stop a promotion now, pause or end it");
    }
}

fn saved(visitor: &Visitor, promotion: &Promotion) -> Response {
    visitor.saved("/promotions", promotion.id, Permission::PromotionView)
}

pub(super) async fn suggest_code(visitor: Visitor) -> String {
    visitor.app.suggest_code()
}

pub(super) async fn summary(Posted(_, form): Posted) -> Html<String> {
    Html(summary_of(&form).into_string())
}

fn summary_of(form: &Form) -> Markup {
    let mut definition = form_reading::read(form, true).0.value;
    kept::add_to(&mut definition, form);
    // Until items are chosen, the sentence must not promise all of them.
    for (name, rules) in [
        ("target", &mut definition.method.target_rules),
        ("source", &mut definition.method.source_rules),
    ] {
        let has_picker = name == "source" || form.choice("method.target") == Some(Target::Items);
        if has_picker && rules.is_empty() && form.get(&format!("{name}.scope")) != "all" {
            rules.push(summary::unchosen_items());
        }
    }
    summary::summary(&definition)
}

fn page(visitor: &Visitor, form: &Form, stored: Option<&Promotion>) -> Response {
    let is_chosen = |choice: &&Choice| {
        Some(choice.kind) == form.choice("type")
            && Some(choice.target) == form.choice("method.target")
    };
    let (title, back, back_to) = match stored {
        Some(stored) => (
            "Edit promotion",
            format!("/promotions/{}", stored.id),
            stored.definition.name.preferred(),
        ),
        None => (
            CHOICES.iter().find(is_chosen).map_or("New promotion", |choice| choice.title),
            "/promotions".into(),
            "Promotions",
        ),
    };
    let buttons = html! {
        div.buttons {
            // The first button is the one that Enter presses, so it is the harmless one.
            @if stored.is_none_or(|stored| stored.stage == Stage::Draft) {
                button name="intent" value="draft" { "Save as draft" }
                button.primary name="intent" value="activate" { "Save and activate" }
            } @else {
                a.button href=(back) { "Cancel" }
                button.primary { "Save" }
            }
        }
    };
    let body = html! {
        (heading(Some((&back, back_to)), title, html! {}))
        form.columns method="post" action=(visitor.path) data-preview="/promotions/new/summary" {
            (visitor.csrf())
            div.stack { (form.with_notice(form_view::sections(form))) }
            aside.stack.sticky {
                (card("What it will do", html! { div #preview aria-live="polite" { (summary_of(form)) } }))
                (buttons)
            }
        }
    };
    visitor.page(title, body)
}
