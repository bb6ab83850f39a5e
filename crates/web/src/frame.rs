//! What surrounds a signed-in visitor's page, and the controls that depend on who they are.

use std::fmt::Display;

use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::Permission;
use maud::{Markup, html};

use crate::layout::{brand, served, url};
use crate::visitor::Visitor;

const SECTIONS: [(&str, &str, Permission); 4] = [
    ("/promotions", "Promotions", Permission::PromotionList),
    ("/playground", "Playground", Permission::QuoteCreate),
    ("/simulate", "Simulate", Permission::PromotionView),
    ("/sales/offers", "Offers", Permission::OfferList),
];

impl Visitor {
    pub(crate) fn page(&self, title: &str, body: Markup) -> Response {
        let frame = html! {
            a.skip href="#content" { "Skip to the content" }
            header.bar {
                (brand())
                nav aria-label="Sections" {
                    @for (path, name, _) in SECTIONS.iter().filter(|(.., needs)| self.may(*needs)) {
                        a href=(path) aria-current=[self.path.starts_with(path).then_some("page")] { (name) }
                    }
                }
                form.account method="post" action="/logout" {
                    (self.csrf())
                    span { (self.caller.merchant_name()) }
                    button.link { "Sign out" }
                }
            }
            main #content {
                @if let Some(done) = done(self.query.get("done")) { p.notice.good[self.query.get("done") != "incomplete"] role="status" { (done) } }
                (body)
            }
        };
        served(title, frame)
    }

    /// Leads to what was saved or, for a key that may not view it, to its list.
    pub(crate) fn saved(&self, list: &str, id: impl Display, view: Permission) -> Response {
        let page = if self.may(view) { format!("{list}/{id}") } else { list.to_owned() };
        Redirect::to(&format!("{page}?done=saved")).into_response()
    }

    /// A button that posts, with a question first if `confirm` has one.
    pub(crate) fn post_button(
        &self,
        action: &str,
        text: &str,
        class: &str,
        confirm: Option<&str>,
    ) -> Markup {
        html! {
            form method="post" action=(action) data-confirm=[confirm] { (self.csrf()) button class=(class) { (text) } }
        }
    }

    /// Leads on through a list, and back to its start.
    pub(crate) fn pager(&self, filters: &[&str], next_token: &str) -> Markup {
        let link = |token| {
            url(
                &self.path,
                filters.iter().map(|name| (*name, self.query.get(name))).chain([("page", token)]),
            )
        };
        html! {
            @if self.query.flag("page") || !next_token.is_empty() {
                nav.pager aria-label="Pages" {
                    @if self.query.flag("page") { a.button href=(link("")) { "First page" } }
                    @if !next_token.is_empty() { a.button rel="next" href=(link(next_token)) { "Next page" } }
                }
            }
        }
    }
}

/// From a fixed list, so that a link cannot put words in our mouth.
fn done(what: &str) -> Option<&'static str> {
    Some(match what {
        "saved" => "Saved.",
        "activate" => "Activated.",
        "pause" => "Paused. It gives no discounts until you activate it again.",
        "expire" => "Ended.",
        "archive" => "Archived. You will find it under Archived.",
        "unarchive" => "Unarchived.",
        "clone" => "This is the copy. It is a draft, without a code.",
        "delete" => "Deleted.",
        "incomplete" => {
            "Before this draft can go live, check its discount and choose its items. Then save and activate it."
        }
        "codes" => "The codes are ready to download.",
        _ => return None,
    })
}
