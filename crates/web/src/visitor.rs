//! Who is signed in, and whether what they post really comes from them.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::{App, Caller, Error, FileKind, Permission, Place, SignIn, UploadTurn};
use haggle_domain::time::parse_time_zone;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::form::{Form, MAX_FIELD_BYTES, MAX_UPLOAD_BYTES};
use crate::problem::Problem;

pub(crate) const COOKIE: &str = "haggle_sign_in";
pub(crate) const ZONE_COOKIE: &str = "haggle_time_zone";
const MAX_PARAMETERS: usize = 20;

/// A handler that takes one sends everyone else to `/login`.
#[derive(Clone)]
pub(crate) struct Visitor {
    pub app: App,
    pub caller: Caller,
    pub sign_in: SignIn,
    pub path: String,
    pub query: Form,
    /// The same, in order and untrimmed.
    pub parameters: Vec<(String, String)>,
    /// Their browser's, when they signed in. Times that belong to no one promotion are shown in it.
    pub zone: TimeZone,
    /// Held until the files that they posted have been dealt with.
    turn: Option<Arc<UploadTurn>>,
}

impl Visitor {
    pub(crate) fn may(&self, permission: Permission) -> bool {
        self.caller.may(permission)
    }

    /// A parameter with any spaces around it, which are part of an order's id.
    pub(crate) fn exact(&self, name: &str) -> &str {
        self.parameters.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    /// Goes first in every form that posts.
    pub(crate) fn csrf(&self) -> Markup {
        html! { input type="hidden" name="csrf" value=(self.sign_in.csrf_token()); }
    }
}

impl FromRequestParts<App> for Visitor {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Response> {
        let to_login = || {
            let here = parts.uri.path_and_query().map(|here| here.as_str());
            let next = here.filter(|here| parts.method == Method::GET && *here != "/");
            Redirect::to(&crate::layout::url("/login", [("next", next.unwrap_or_default())]))
                .into_response()
        };
        let sign_in = SignIn(cookie(&parts.headers, COOKIE).ok_or_else(to_login)?.to_owned());
        let caller = app.signed_in(&sign_in).await.map_err(|error| match error {
            Error::Unauthenticated(_) => to_login(),
            error => Problem::from(error).into_response(),
        })?;
        if let Some(place) = parts.extensions.get::<Place>() {
            place.hand_to(&caller).map_err(|error| Problem::from(error).into_response())?;
        }
        let query = parts.uri.query().unwrap_or_default().as_bytes();
        let zone = cookie(&parts.headers, ZONE_COOKIE).and_then(|name| parse_time_zone(name).ok());
        Ok(Self {
            app: app.clone(),
            caller,
            sign_in,
            path: parts.uri.path().into(),
            query: Form::from_urlencoded(query),
            parameters: form_urlencoded::parse(query).into_owned().take(MAX_PARAMETERS).collect(),
            zone: zone.unwrap_or(TimeZone::UTC),
            turn: None,
        })
    }
}

fn cookie<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let lines = headers.get_all(header::COOKIE).into_iter();
    let cookies = lines.filter_map(|line| str::from_utf8(line.as_bytes()).ok());
    cookies
        .flat_map(|line| line.split(';'))
        .find_map(|one| one.trim().strip_prefix(name)?.strip_prefix('='))
}

/// A form that a signed-in visitor posted from one of our own pages. A route whose form brings
/// files says so with an `Extension(FileKind)`.
pub(crate) struct Posted(pub Visitor, pub Form);

impl FromRequest<App> for Posted {
    type Rejection = Response;

    async fn from_request(request: Request, app: &App) -> Result<Self, Response> {
        let (mut parts, body) = request.into_parts();
        let mut visitor = Visitor::from_request_parts(&mut parts, app).await?;
        check_origin(&parts.headers).map_err(IntoResponse::into_response)?;
        let mut request = Request::from_parts(parts, body);
        if let Some(&kind) = request.extensions().get::<FileKind>() {
            let turn = app.upload_turn(&visitor.caller, kind).await;
            visitor.turn = Some(turn.map_err(|error| Problem::from(error).into_response())?.into());
            DefaultBodyLimit::max(MAX_UPLOAD_BYTES + MAX_FIELD_BYTES).apply(&mut request);
        }
        let form = Form::read(request).await.map_err(IntoResponse::into_response)?;
        if !visitor.sign_in.has_csrf_token(form.get("csrf")) {
            return Err(forged().into_response());
        }
        Ok(Self(visitor, form))
    }
}

/// Browsers say where a request comes from. This also guards signing in, which has no token yet.
pub(crate) fn check_origin(headers: &HeaderMap) -> Result<(), Problem> {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let is_ours =
        match (text("sec-fetch-site"), text("origin"), text("x-forwarded-host").or(text("host"))) {
            (Some(site), ..) => matches!(site, "same-origin" | "none"),
            (None, Some(origin), Some(host)) => {
                origin.split_once("://").is_some_and(|(_, site)| site == host)
            }
            _ => true,
        };
    if is_ours { Ok(()) } else { Err(forged()) }
}

fn forged() -> Problem {
    Problem::new(
        StatusCode::FORBIDDEN,
        "This form is out of date, or came from another site. Reload the page and try again.",
    )
}
