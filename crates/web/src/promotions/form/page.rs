//! The page around the promotion form: its summary, its buttons and its questions.

use axum::response::Response;
use haggle_app::{PageRequest, Permission, PromotionFilter, Vocabulary};

use haggle_domain::promotion::{Kind, Promotion, Stage};
use maud::{Markup, html};

use super::reading::{self, Rigour};
use super::templates;
use super::view::{self, Choices};
use crate::form::Form;
use crate::layout::heading;
use crate::promotions::describing::{summary, warnings};
use crate::suggestions;
use crate::visitor::Visitor;

const MAX_CAMPAIGNS: usize = 2_000;

pub(crate) struct Editor<'a> {
    pub visitor: &'a Visitor,
    pub form: &'a Form,
    pub stored: Option<&'a Promotion>,
    pub known: Vocabulary,
    /// What to ask about before it goes live, each after what the form sends back for it.
    pub doubts: Vec<(String, String)>,
}

/// What the form would make as it stands, however far it has been filled in.
pub(crate) fn preview(form: &Form) -> Markup {
    let definition = reading::read(form, Rigour::Preview).0.value;
    html! {
        (summary::summary(&definition))
        @for warning in definition.find_warnings() { p.notice.caution { (warnings::in_words(&warning)) } }
    }
}

impl<'a> Editor<'a> {
    pub(crate) fn new(
        visitor: &'a Visitor,
        form: &'a Form,
        stored: Option<&'a Promotion>,
        known: Vocabulary,
    ) -> Self {
        Self { visitor, form, stored, known, doubts: Vec::new() }
    }

    pub(crate) async fn page(self) -> Response {
        let Self { visitor, form, .. } = self;
        let (title, back, back_to) = match self.stored {
            Some(stored) => (
                "Edit promotion",
                format!("/promotions/{}", stored.id),
                stored.definition.name.preferred(),
            ),
            None => (
                templates::named(form.get("template"))
                    .map_or("New promotion", |template| template.title),
                "/promotions".into(),
                "Promotions",
            ),
        };
        let (campaigns, has_more_campaigns) = self.campaigns().await;

        let choices = Choices { known: &self.known, campaigns, has_more_campaigns };
        let body = html! {
            (suggestions::styles())
            (heading(Some((&back, back_to)), title, html! {}))
            form.columns.editor method="post" action=(visitor.path) data-preview="/promotions/new/summary"
                data-guard data-unsaved[form.flag("csrf")] {
                (visitor.form_tokens())
                // Enter presses a form's first button, and so presses none of this one's.
                button disabled hidden {}
                div.stack {
                    @if let Ok(number) = visitor.query.get("version").parse::<u64>() {
                        p.notice { "This form holds version " (number) ". Nothing changes until you save it, as a new version." }
                    }
                    (self.question()) (form.with_notice(view::sections(form, &choices))) }
                aside.stack.sticky aria-label="Summary" {
                    section.card {
                        h2 { "What it will do" }
                        div #preview aria-live="polite" { (preview(form)) }
                        details.unfold { summary { "All its terms" } }
                    }
                    (self.buttons(&back))
                }
            }
        };
        visitor.page(title, body)
    }

    fn is_draft(&self) -> bool {
        self.stored.is_none_or(|stored| stored.stage == Stage::Draft)
    }

    fn buttons(&self, back: &str) -> Markup {
        let may_try = [Permission::QuoteCreate, Permission::PromotionView]
            .into_iter()
            .all(|needed| self.visitor.may(needed));
        html! {
            div.buttons {
                @if self.is_draft() {
                    button name="intent" value="draft" { "Save as draft" }
                    @if may_try { button name="intent" value="try" { "Save and try" } }
                    button.primary name="intent" value="activate" { "Save and activate" }
                } @else {
                    a.button href=(back) { "Cancel" }
                    button.primary { "Save" }
                }
            }
        }
    }

    fn question(&self) -> Markup {
        html! {
            @if !self.doubts.is_empty() {
                div.notice.caution.question role="alert" {
                    h2 { "Is this what you mean?" }
                    ul { @for (mark, doubt) in &self.doubts { li { (doubt) input type="hidden" name="asked" value=(mark); } } }
                    p { "Nothing has been saved yet. Change it below, or go ahead as it is." }
                    button name="intent" value="anyway" { (if self.is_draft() { "Activate anyway" } else { "Save anyway" }) }
                }
            }
        }
    }

    /// The ids and names of those that are not archived, and whether there are too many to list.
    async fn campaigns(&self) -> (Vec<(String, String)>, bool) {
        let Visitor { app, caller, .. } = self.visitor;
        let filter = PromotionFilter { kind: Some(Kind::Campaign), ..Default::default() };
        let (mut all, mut page) = (Vec::new(), PageRequest::first(200));
        while let Ok(found) = app.list_promotions(caller, filter.clone().into(), &page).await {
            let named = |promotion: &Promotion| {
                (promotion.id.to_string(), promotion.definition.name.preferred().into())
            };
            all.extend(found.items.iter().map(named));
            page.token = found.next_token;
            if page.token.is_empty() || all.len() >= MAX_CAMPAIGNS {
                break;
            }
        }
        (all, !page.token.is_empty())
    }
}
