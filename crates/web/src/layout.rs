//! The document around every page, and the pieces that several pages share.

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, Render, html};

use crate::words::label;

pub(crate) const CSV: &str = "text/csv; charset=utf-8";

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

pub(crate) fn served(title: &str, body: Markup) -> Response {
    let head = html! {
        link rel="icon" href="/assets/icon.svg";
        link rel="stylesheet" href="/assets/style.css";
        script type="module" src="/assets/app.js" {}
        script type="module" src="/assets/desk.js" {}
    };
    Html(document(title, head, body)).into_response()
}

/// A file to save. Its name must hold no user's text.
pub(crate) fn download(content_type: &str, name: &str, body: impl IntoResponse) -> Response {
    let disposition = format!(r#"attachment; filename="{name}""#);
    ([(CONTENT_TYPE, content_type), (CONTENT_DISPOSITION, &disposition)], body).into_response()
}

pub(crate) fn brand() -> Markup {
    html! { a.brand href="/" { img src="/assets/icon.svg" alt="" width="26" height="26"; "haggle" } }
}

/// One card in the middle, for whoever is not, or not surely, signed in.
pub(crate) fn bare_page(title: &str, body: Markup) -> Response {
    served(title, html! { main.alone { (brand()) div.card { (body) } } })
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

/// Browsers read `//host` and `/\host` as another site.
pub(crate) fn is_our_path(path: &str) -> bool {
    path.starts_with('/')
        && !path.starts_with("//")
        && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
}
