//! What surrounds a signed-in visitor's page, and the controls that depend on who they are.

use std::fmt::Display;

use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::Permission;
use haggle_domain::Named;
use maud::{Markup, html};

use crate::layout::{brand, empty, heading, served, url};
use crate::notices::{self, notice};
use crate::visitor::Visitor;
use crate::words::label;

type Section = (&'static str, &'static str, Permission);

const SECTIONS: [Section; 4] = [
    ("/home", "Home", Permission::PromotionView),
    ("/promotions", "Promotions", Permission::PromotionList),
    ("/orders", "Orders", Permission::RedemptionView),
    ("/sales/offers", "Offers", Permission::OfferList),
];
/// The pages that are not for every day.
const MENUS: [(&str, &[Section]); 2] = [
    (
        "Tools",
        &[
            ("/playground", "Playground", Permission::QuoteCreate),
            ("/simulate", "Simulate", Permission::PromotionView),
            ("/books", "Books", Permission::RedemptionView),
        ],
    ),
    ("Settings", &[("/webhooks", "Webhooks", Permission::WebhookManage)]),
];
const SEARCHERS: [Permission; 3] =
    [Permission::PromotionList, Permission::PromotionView, Permission::RedemptionView];

impl Visitor {
    pub(crate) fn page(&self, title: &str, body: Markup) -> Response {
        let searched = if self.path == "/search" { self.query.get("q") } else { "" };
        let frame = html! {
            a.skip href="#content" { "Skip to the content" }
            header.bar {
                (brand())
                @if SEARCHERS.iter().any(|needs| self.may(*needs)) {
                    form.lookup role="search" aria-label="Everything" action="/search" {
                        input type="search" name="q" value=(searched) maxlength="256" autocomplete="off"
                            placeholder="Order, customer, code or promotion" aria-label="Search everything";
                    }
                }
                form.account method="post" action="/logout" {
                    (self.form_tokens())
                    span { (self.caller.merchant_name()) }
                    button.link { "Sign out" }
                }
                nav aria-label="Sections" {
                    (self.links(&SECTIONS))
                    @for (title, sections) in MENUS.iter().filter(|(_, all)| all.iter().any(|it| self.may(it.2))) {
                        details.menu {
                            summary.chosen[sections.iter().any(|(path, ..)| self.path.starts_with(path))] { (title) }
                            div.stack { (self.links(sections)) }
                        }
                    }
                }
            }
            main #content data-notice-parameters=(notices::PARAMETERS.join(" ")) { (notice(&self.query)) (body) }
        };
        served(title, frame)
    }

    fn links(&self, sections: &[Section]) -> Markup {
        html! {
            @for (path, name, _) in sections.iter().filter(|(.., needs)| self.may(*needs)) {
                a href=(path) aria-current=[self.path.starts_with(path).then_some("page")] { (name) }
            }
        }
    }

    /// Leads to the first page that the key has any use for.
    pub(crate) fn first_page(&self) -> Response {
        let mut all = SECTIONS.iter().chain(MENUS.iter().flat_map(|(_, sections)| *sections));
        if let Some((path, ..)) = all.find(|(.., needs)| self.may(*needs)) {
            return Redirect::to(path).into_response();
        }
        let advice = "Its permissions are for programs. Sign out, and sign in with another key.";
        let body = html! { (heading(None, "Home", html! {})) div.card { (empty("This key opens no page", advice, html! {})) } };
        self.page("Home", body)
    }

    /// This page with some parameters replaced. An empty value removes one.
    pub(crate) fn link_with(&self, changes: &[(&str, &str)]) -> String {
        let is_kept = |name: &str| {
            !notices::PARAMETERS.contains(&name)
                && changes.iter().all(|(changed, _)| *changed != name)
        };
        let kept = self.parameters.iter().filter(|(name, _)| is_kept(name));
        let kept = kept.map(|(name, value)| (name.as_str(), value.as_str()));
        url(&self.path, kept.chain(changes.iter().copied()))
    }

    /// Links that filter this page's list by `status`.
    pub(crate) fn status_tabs<T: Named>(&self, statuses: &[T]) -> Markup {
        let current = self.query.choice::<T>("status").map_or("", Named::name);
        html! {
            nav.tabs aria-label="Status" {
                @for name in [""].into_iter().chain(statuses.iter().map(|status| status.name())) {
                    a href=(self.link_with(&[("status", name), ("page", "")])) aria-current=[(name == current).then_some("page")] {
                        @if name.is_empty() { "All" } @else { (label(name)) }
                    }
                }
            }
        }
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
            form method="post" action=(action) data-confirm=[confirm] { (self.form_tokens()) button class=(class) { (text) } }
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
