//! Taking in a form: whether it really comes from the visitor, and whether it has come before.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, FromRequest, FromRequestParts, Request};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use haggle_app::{App, FileKind, FormClaim, Sending};
use parking_lot::Mutex;

use crate::form::{Form, MAX_FIELD_BYTES, MAX_UPLOAD_BYTES};
use crate::problem::{Problem, Remedy};
use crate::stored_answer;
use crate::visitor::Visitor;
use crate::words::zoned;

/// Of a form whose sender is no longer signed in, and could be anyone.
pub(crate) const MAX_KEPT_BYTES: usize = 256 * 1024;

/// What became of a request's form, for `answering` to finish with.
#[derive(Default)]
pub(crate) struct Submission {
    /// Unless it brought files, which a page cannot hold.
    pub form: Option<Form>,
    /// From here on it must run to its end, even if the browser hangs up.
    pub may_write: bool,
    pub claim: Option<FormClaim>,
}

pub(crate) type KnownSubmission = Arc<Mutex<Submission>>;

/// A form that changes nothing, such as a cart to price, from one of our own pages. A route whose
/// form brings files says so with an `Extension(FileKind)`.
pub(crate) struct Asked(pub Visitor, pub Form);

/// The same for a form that changes something. Its handler runs once, however often it is sent.
pub(crate) struct Posted(pub Visitor, pub Form);

fn submission(request: &Request) -> KnownSubmission {
    request.extensions().get().cloned().unwrap_or_default()
}

impl FromRequest<App> for Asked {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        check_origin(request.headers())?;
        let (submission, kind) =
            (submission(&request), request.extensions().get::<FileKind>().copied());
        let (mut parts, body) = request.into_parts();
        let visitor = Visitor::from_request_parts(&mut parts, app).await;
        let mut request = Request::from_parts(parts, body);
        let mut visitor = match visitor {
            Err(problem) if problem.remedy == Remedy::SignIn && kind.is_none() => {
                let form = Form::read_fields(request, MAX_KEPT_BYTES).await.ok();
                submission.lock().form = form.filter(|form| form.flag("csrf"));
                return Err(problem);
            }
            visitor => visitor?,
        };
        if let Some(kind) = kind {
            visitor.turn = Some(app.upload_turn(&visitor.caller, kind).await?.into());
            DefaultBodyLimit::max(MAX_UPLOAD_BYTES + MAX_FIELD_BYTES).apply(&mut request);
        }
        let form = Form::read(request).await?;
        submission.lock().form = (kind.is_none() && form.flag("csrf")).then(|| form.clone());
        if !visitor.sign_in.has_csrf_token(form.get("csrf")) {
            let words = "This form was opened before you last signed in, so nothing was saved yet.";
            let advice =
                if kind.is_some() { " Reload the page, and choose the file again." } else { "" };
            return Err(Problem::new(StatusCode::FORBIDDEN, [words, advice].concat())
                .with(Remedy::SendAgain));
        }
        Ok(Self(visitor, form))
    }
}

impl FromRequest<App> for Posted {
    type Rejection = Response;

    async fn from_request(request: Request, app: &App) -> Result<Self, Response> {
        let (submission, address) = (submission(&request), request.uri().to_string());
        let Asked(visitor, form) =
            Asked::from_request(request, app).await.map_err(IntoResponse::into_response)?;
        if !form.flag("form_id") {
            return Ok(Self(visitor, form));
        }
        submission.lock().may_write = true;
        let fields = form.to_urlencoded();
        let mut content = vec![address.as_bytes(), fields.as_bytes()];
        content.extend(form.files.iter().flat_map(|(name, bytes)| [name.as_bytes(), bytes]));
        let problem = match app.claim_form(&visitor.caller, &visitor.sign_in, &content).await {
            Ok(Sending::First(claim)) => {
                submission.lock().claim = Some(claim);
                return Ok(Self(visitor, form));
            }
            Ok(Sending::Repeat(answer)) => return Err(stored_answer::read(answer)),
            Ok(Sending::Late(at)) => {
                let at = zoned(at, &visitor.zone);
                let words =
                    format!("This form was already sent, on {at}. It was not acted on again.");
                Problem::new(StatusCode::CONFLICT, words).with(Remedy::SendAgain)
            }
            Ok(_) => {
                let words = "This form was already sent, and is still being worked on.";
                Problem::new(StatusCode::CONFLICT, words).with(Remedy::CheckAgain)
            }
            Err(error) => error.into(),
        };
        Err(problem.into_response())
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
    let words = "This form came from another site, so nothing was done.";
    if is_ours { Ok(()) } else { Err(Problem::new(StatusCode::FORBIDDEN, words)) }
}
