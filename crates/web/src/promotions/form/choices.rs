//! Choosing among any number of promotions: the newest are listed, and a search finds the others.

use axum::response::{Html, IntoResponse};
use haggle_app::{Permission, PromotionSearch};
use haggle_domain::PromotionId;
use haggle_domain::promotion::Promotion;
use maud::{Markup, html};

use crate::problem::Outcome;
use crate::promotions::describing::headline::headline;
use crate::promotions::describing::standing::Standings;
use crate::visitor::Visitor;

const LISTED: u16 = 50;

pub(crate) struct Choices {
    /// The chosen ones first.
    pub promotions: Vec<Promotion>,
    chosen: Vec<PromotionId>,
    has_more: bool,
    standings: Standings,
}

impl Choices {
    pub(crate) async fn load(
        visitor: &Visitor,
        chosen: Vec<PromotionId>,
        text: &str,
    ) -> haggle_app::Result<Self> {
        let (app, caller) = (&visitor.app, &visitor.caller);
        let (mut promotions, mut found) = (Vec::new(), Vec::new());
        if visitor.may(Permission::PromotionView) {
            promotions = app.get_promotions(caller, chosen.clone()).await?;
        }
        if visitor.may(Permission::PromotionList) {
            let search = PromotionSearch { text: text.into(), ..Default::default() };
            found = app.search_promotions(caller, search, 0, LISTED + 1).await?;
        }
        let has_more = found.len() > LISTED.into();
        found.truncate(LISTED.into());
        found.retain(|promotion| promotions.iter().all(|other| other.id != promotion.id));
        promotions.extend(found);
        let standings = Standings::of(visitor, &promotions).await?;
        Ok(Self { promotions, chosen, has_more, standings })
    }

    /// A search box for the `boxes` or `options` in the element `list`, if they leave any out.
    pub(crate) fn finder(&self, list: &str, shape: &str) -> Markup {
        html! {
            @if self.has_more {
                div.field {
                    label for={ (list) "-search" } { "Find a promotion" }
                    input id={ (list) "-search" } type="search" maxlength="200" placeholder="Name or code" autocomplete="off"
                        data-finds=(list) data-from={ "/promotions/choices?shape=" (shape) };
                    p.hint role="status" { "Only the newest " (LISTED) " are listed. Search for any other." }
                }
            }
        }
    }

    pub(crate) fn boxes(&self) -> Markup {
        html! {
            @for promotion in &self.promotions {
                label.choice {
                    input type="checkbox" name="promotions" value=(promotion.id) checked[self.chosen.contains(&promotion.id)];
                    span {
                        (promotion.definition.name.preferred()) " " (self.standings.badge(promotion))
                        small { (headline(&promotion.definition)) }
                    }
                }
            }
        }
    }

    /// Values and texts.
    pub(crate) fn options(&self) -> impl Iterator<Item = (String, String)> {
        self.promotions.iter().map(|promotion| {
            (promotion.id.to_string(), promotion.definition.name.preferred().into())
        })
    }
}

pub(crate) async fn search(visitor: Visitor) -> Outcome {
    visitor.caller.require(Permission::PromotionList)?;
    let choices = Choices::load(&visitor, Vec::new(), visitor.query.get("q")).await?;
    let status = match choices.promotions.len() {
        _ if choices.has_more => {
            format!("More than {LISTED} match. Type more to narrow them down.")
        }
        found => format!("{found} found."),
    };
    let found = html! {
        p role="status" { (status) }
        @match visitor.query.get("shape") {
            "options" => select { @for (id, name) in choices.options() { option value=(id) { (name) } } },
            _ => (choices.boxes()),
        }
    };
    Ok(Html(found.into_string()).into_response())
}
