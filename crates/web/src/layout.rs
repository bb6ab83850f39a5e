//! The frame around every page, and the pieces that several pages share.

use std::fmt::Display;

use axum::response::{Html, IntoResponse, Redirect, Response};
use haggle_app::Permission;
use maud::{DOCTYPE, Markup, Render, html};

use crate::visitor::Visitor;
use crate::words::label;

const SECTIONS: [(&str, &str, Permission); 4] = [
    ("/promotions", "Promotions", Permission::PromotionList),
    ("/playground", "Playground", Permission::QuoteCreate),
    ("/simulate", "Simulate", Permission::PromotionView),
    ("/sales/offers", "Offers", Permission::OfferList),
];

pub(crate) fn document(title: &str, head: Markup, body: Markup) -> String {
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · haggle" }
                (head)
            }
            body { (body) }
        }
    };
    document.into_string()
}

fn served(title: &str, body: Markup) -> Response {
    let head = html! {
        link rel="icon" href="/assets/icon.svg";
        link rel="stylesheet" href="/assets/style.css";
        script type="module" src="/assets/app.js" {}
    };
    Html(document(title, head, body)).into_response()
}

fn brand() -> Markup {
    html! { a.brand href="/" { img src="/assets/icon.svg" alt="" width="26" height="26"; "haggle" } }
}

/// One card in the middle, for whoever is not, or not surely, signed in.
pub(crate) fn bare_page(title: &str, body: Markup) -> Response {
    served(title, html! { main.alone { (brand()) div.card { (body) } } })
}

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

/// Leaves out the parameters that are empty.
pub(crate) fn url<'a>(
    path: &str,
    parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let given = parameters.into_iter().filter(|(_, value)| !value.is_empty());
    match form_urlencoded::Serializer::new(String::new()).extend_pairs(given).finish() {
        query if query.is_empty() => path.to_owned(),
        query => format!("{path}?{query}"),
    }
}

pub(crate) fn heading(back: Option<(&str, &str)>, title: impl Render, actions: Markup) -> Markup {
    html! {
        header.heading {
            div {
                @if let Some((href, text)) = back { a.back href=(href) { "← " (text) } }
                h1 { (title) }
            }
            div.actions { (actions) }
        }
    }
}

pub(crate) fn card(title: &str, body: Markup) -> Markup {
    html! { section.card { h2 { (title) } (body) } }
}

/// Coloured by its name, such as `ACTIVE`.
pub(crate) fn badge(name: &str) -> Markup {
    html! { span class={ "badge " (name.to_lowercase()) } { (label(name)) } }
}

pub(crate) fn empty(title: &str, advice: &str, action: Markup) -> Markup {
    html! { div.empty { p.title { (title) } p { (advice) } (action) } }
}

pub(crate) fn figures(figures: &[(&str, String)]) -> Markup {
    html! { dl.figures { @for (name, figure) in figures { div { dt { (name) } dd { (figure) } } } } }
}
