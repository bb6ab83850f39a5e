//! Signing in and out.

use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{ORIGIN, SET_COOKIE};
use axum::http::{StatusCode, Uri};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use haggle_app::{App, Error};
use haggle_domain::time::parse_time_zone;
use maud::html;

use crate::form::Form;
use crate::kept_form;
use crate::layout::{bare_page, heading, is_our_path};
use crate::posted::{Asked, MAX_KEPT_BYTES, check_origin};
use crate::problem::Outcome;
use crate::visitor::{COOKIE, Visitor, ZONE_COOKIE};
use crate::words::zone_name;

/// Anyone may post this form, so it gets far less room than the others.
const MAX_BYTES: usize = 16 * 1024;
const FLAGS: &str = "Path=/; HttpOnly; SameSite=Lax";

pub(crate) async fn show(uri: Uri) -> Response {
    let mut form = Form::default();
    form.set("next", Form::from_urlencoded(uri.query().unwrap_or_default().as_bytes()).get("next"));
    page(&form)
}

/// For a form that was sent to `action` after its sign-in had ended.
pub(crate) fn keeping(kept: &Form, action: &str) -> Response {
    let mut form = Form::default();
    form.set("next", action);
    form.set("kept", kept.to_urlencoded());
    (StatusCode::UNAUTHORIZED, page(&form)).into_response()
}

fn page(form: &Form) -> Response {
    let body = html! {
        h1 { "Sign in" }
        @if form.flag("kept") { p.notice.caution role="alert" { "Your sign-in has ended, so nothing was saved yet. Sign in again, and you can go on with all that you entered." } }
        form.stack method="post" action=(if form.flag("kept") { "/login?kept" } else { "/login" }) {
            (form.hidden("next")) @if form.flag("kept") { (form.hidden("kept")) }
            input type="hidden" name="time_zone" data-own-zone;
            (form.field("key", "API key").of_type("password").hint("It starts with hg_. Whoever runs haggle for you can make one."))
            @if form.flag("merchant") || form.faults.has("merchant") { (form.field("merchant", "Merchant")) }
            button.primary { "Sign in" }
        }
    };
    bare_page("Sign in", body)
}

pub(crate) async fn sign_in(State(app): State<App>, request: Request) -> Outcome {
    check_origin(request.headers())?;
    let peer = request.extensions().get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
    // The browser knows whether it is on HTTPS, also behind a proxy that ends TLS.
    let is_https = request
        .headers()
        .get(ORIGIN)
        .is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    // A kept form is encoded twice over.
    let room = if request.uri().query() == Some("kept") { 2 * MAX_KEPT_BYTES } else { 0 };
    let posted = Form::read_fields(request, MAX_BYTES + room).await?;
    let error = match app.sign_in(posted.get("key"), posted.get("merchant"), peer).await {
        Ok(sign_in) => {
            let secure = if is_https { "; Secure" } else { "" };
            let zone = parse_time_zone(posted.get("time_zone")).ok();
            let zone_cookie = zone.as_ref().map(|zone| (ZONE_COOKIE, zone_name(zone)));
            let cookies = [(COOKIE, sign_in.0.as_str())].into_iter().chain(zone_cookie);
            let cookies: Vec<_> = cookies
                .map(|(name, value)| (SET_COOKIE, format!("{name}={value}; {FLAGS}{secure}")))
                .collect();
            let next = Some(posted.get("next")).filter(|next| is_our_path(next));
            let page = match next.zip(posted.text("kept")) {
                Some((action, kept)) => {
                    let visitor = Visitor::new(&app, app.signed_in(&sign_in).await?, sign_in, zone);
                    going_on(&visitor, action, &Form::from_urlencoded(kept.as_bytes()))
                }
                None => Redirect::to(next.unwrap_or("/")).into_response(),
            };
            return Ok((AppendHeaders(cookies), page).into_response());
        }
        Err(error) => error,
    };

    // Everything but the key is shown again.
    let mut form = Form::default();
    ["next", "merchant", "kept"].into_iter().for_each(|name| form.set(name, posted.get(name)));
    match error {
        Error::Invalid(_) => form.faults.add(
            "merchant",
            "this key serves several merchants; say which, and enter the key again",
        ),
        Error::MerchantDenied => form.faults.add("merchant", "is not one of the key's merchants"),
        Error::Unauthenticated(_) => form.faults.add("key", error),
        error => return Err(error.into()),
    }
    Ok((StatusCode::UNAUTHORIZED, page(&form)).into_response())
}

/// It waits for a click, since the new key may be another merchant's.
fn going_on(visitor: &Visitor, action: &str, kept: &Form) -> Response {
    let body = html! {
        div.narrow-page {
            (heading(None, "You are signed in again", html! {}))
            div.card {
                p { "What you sent before has not been saved yet. Go on to send it now, for " strong { (visitor.caller.merchant_name()) } "." }
                div.buttons { (kept_form::button(visitor, action, kept, "Go on", true)) a.button href="/" { "Discard it" } }
            }
        }
    };
    visitor.page("Signed in again", body)
}

pub(crate) async fn sign_out(Asked(visitor, _): Asked) -> Outcome {
    visitor.app.sign_out(&visitor.sign_in).await?;
    Ok(([(SET_COOKIE, format!("{COOKIE}=; {FLAGS}; Max-Age=0"))], Redirect::to("/login"))
        .into_response())
}
