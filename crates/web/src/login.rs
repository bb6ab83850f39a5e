use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{ORIGIN, SET_COOKIE};
use axum::http::{StatusCode, Uri};
use axum::response::{AppendHeaders, IntoResponse, Redirect, Response};
use haggle_app::{App, Error};
use haggle_domain::time::parse_time_zone;
use maud::html;

use crate::form::Form;
use crate::layout::bare_page;
use crate::problem::Outcome;
use crate::visitor::{COOKIE, Posted, ZONE_COOKIE, check_origin};
use crate::words::zone_name;

/// Anyone may post this form, so it gets far less room than the others.
const MAX_BYTES: usize = 16 * 1024;
const FLAGS: &str = "Path=/; HttpOnly; SameSite=Lax";

pub(crate) async fn show(uri: Uri) -> Response {
    let mut form = Form::default();
    form.set("next", Form::from_urlencoded(uri.query().unwrap_or_default().as_bytes()).get("next"));
    page(&form)
}

fn page(form: &Form) -> Response {
    let body = html! {
        h1 { "Sign in" }
        form.stack method="post" action="/login" {
            (form.hidden("next"))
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
    let posted = Form::read_fields(request, MAX_BYTES).await?;
    let error = match app.sign_in(posted.get("key"), posted.get("merchant"), peer).await {
        Ok(sign_in) => {
            let secure = if is_https { "; Secure" } else { "" };
            let zone = parse_time_zone(posted.get("time_zone")).ok();
            let zone = zone.as_ref().map(|zone| (ZONE_COOKIE, zone_name(zone)));
            let cookies = [(COOKIE, sign_in.0.as_str())].into_iter().chain(zone);
            let cookies: Vec<_> = cookies
                .map(|(name, value)| (SET_COOKIE, format!("{name}={value}; {FLAGS}{secure}")))
                .collect();
            let next = Some(posted.get("next")).filter(|next| is_our_path(next));
            return Ok((AppendHeaders(cookies), Redirect::to(next.unwrap_or("/"))).into_response());
        }
        Err(error) => error,
    };

    // Everything but the key is shown again.
    let mut form = Form::default();
    ["next", "merchant"].into_iter().for_each(|name| form.set(name, posted.get(name)));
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

/// Browsers read `//host` and `/\host` as another site.
pub(crate) fn is_our_path(path: &str) -> bool {
    path.starts_with('/')
        && !path.starts_with("//")
        && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
}

pub(crate) async fn sign_out(Posted(visitor, _): Posted) -> Outcome {
    visitor.app.sign_out(&visitor.sign_in).await?;
    Ok(([(SET_COOKIE, format!("{COOKIE}=; {FLAGS}; Max-Age=0"))], Redirect::to("/login"))
        .into_response())
}
