//! Who is signed in.

use std::sync::{Arc, OnceLock};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use haggle_app::{App, Caller, Error, Permission, Place, SignIn, UploadTurn};
use haggle_domain::time::parse_time_zone;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use crate::form::Form;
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
    pub turn: Option<Arc<UploadTurn>>,
}

impl Visitor {
    pub(crate) fn new(app: &App, caller: Caller, sign_in: SignIn, zone: Option<TimeZone>) -> Self {
        let (path, query, parameters) = Default::default();
        let (app, zone) = (app.clone(), zone.unwrap_or(TimeZone::UTC));
        Self { app, caller, sign_in, path, query, parameters, zone, turn: None }
    }

    pub(crate) fn may(&self, permission: Permission) -> bool {
        self.caller.may(permission)
    }

    /// A parameter with any spaces around it, which are part of an order's id.
    pub(crate) fn exact(&self, name: &str) -> &str {
        self.parameters.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    /// Goes first in every form that posts. It shows that the form is ours, and makes it safe to
    /// send twice.
    pub(crate) fn form_tokens(&self) -> Markup {
        html! {
            input type="hidden" name="csrf" value=(self.sign_in.csrf_token());
            input type="hidden" name="form_id" value=(self.sign_in.new_form_id());
        }
    }
}

/// Where a request's visitor is left, for the frame around an error.
pub(crate) type KnownVisitor = Arc<OnceLock<Visitor>>;

impl FromRequestParts<App> for Visitor {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let token =
            cookie(&parts.headers, COOKIE).ok_or(Error::Unauthenticated("please sign in"))?;
        let sign_in = SignIn(token.to_owned());
        let caller = app.signed_in(&sign_in).await?;
        if let Some(place) = parts.extensions.get::<Place>() {
            place.hand_to(&caller)?;
        }
        let query = parts.uri.query().unwrap_or_default().as_bytes();
        let zone = cookie(&parts.headers, ZONE_COOKIE).and_then(|name| parse_time_zone(name).ok());
        let visitor = Self {
            path: parts.uri.path().into(),
            query: Form::from_urlencoded(query),
            parameters: form_urlencoded::parse(query).into_owned().take(MAX_PARAMETERS).collect(),
            ..Self::new(app, caller, sign_in, zone)
        };
        if let Some(known) = parts.extensions.get::<KnownVisitor>() {
            known.get_or_init(|| visitor.clone());
        }
        Ok(visitor)
    }
}

fn cookie<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let lines = headers.get_all(header::COOKIE).into_iter();
    let cookies = lines.filter_map(|line| str::from_utf8(line.as_bytes()).ok());
    cookies
        .flat_map(|line| line.split(';'))
        .find_map(|one| one.trim().strip_prefix(name)?.strip_prefix('='))
}
