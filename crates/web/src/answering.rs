//! What every request's answer goes through: a problem becomes a page, and a form's answer is
//! stored for its repeats.

use std::pin::Pin;

use axum::extract::Request;
use axum::http::header::REFERER;
use axum::http::{Method, StatusCode, Uri};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use maud::html;

use crate::form::Form;
use crate::layout::{bare_page, heading, is_our_path, url};
use crate::posted::KnownSubmission;
use crate::problem::{Problem, Remedy};
use crate::visitor::{KnownVisitor, Visitor};
use crate::{kept_form, login, stored_answer};

pub(crate) async fn answer(mut request: Request, next: Next) -> Response {
    let (visitor, submission) = (KnownVisitor::default(), KnownSubmission::default());
    request.extensions_mut().insert(visitor.clone());
    request.extensions_mut().insert(submission.clone());
    let (place, shared) = (Place::of(&request), submission.clone());
    let work = async move {
        let mut response = next.run(request).await;
        let (form, claim) = {
            let mut submission = shared.lock();
            (submission.form.take(), submission.claim.take())
        };
        if let Some(problem) = response.extensions_mut().remove::<Problem>() {
            response = problem_page(&problem, visitor.get(), form.as_ref(), &place);
        }
        let Some(claim) = claim else { return response };
        // After a server's error the change may have been made, so only a refusal frees the form.
        let stored = if response.status().is_client_error() {
            claim.give_up().await
        } else {
            let bytes;
            (response, bytes) = stored_answer::write(response).await;
            claim.answer(bytes).await
        };
        stored.unwrap_or_else(|error| error.log());
        response
    };
    Unstoppable { work: Some(Box::pin(work)), submission }.finish().await
}

/// A second click makes the browser hang up on the first request, which must then go on.
struct Unstoppable {
    work: Option<Pin<Box<dyn Future<Output = Response> + Send>>>,
    submission: KnownSubmission,
}

impl Unstoppable {
    async fn finish(mut self) -> Response {
        let response = match &mut self.work {
            Some(work) => work.await,
            None => Response::default(),
        };
        self.work = None;
        response
    }
}

impl Drop for Unstoppable {
    fn drop(&mut self) {
        let may_write = self.submission.lock().may_write && !std::thread::panicking();
        if let (Some(work), Ok(runtime), true) =
            (self.work.take(), tokio::runtime::Handle::try_current(), may_write)
        {
            runtime.spawn(work);
        }
    }
}

/// Where a request went, and where it came from.
struct Place {
    address: String,
    is_get: bool,
    came_from: Option<String>,
}

impl Place {
    fn of(request: &Request) -> Self {
        let local =
            |uri: &Uri| Some(uri.path_and_query()?.to_string()).filter(|it| is_our_path(it));
        let referrer = request.headers().get(REFERER).and_then(|it| it.to_str().ok()?.parse().ok());
        Self {
            address: local(request.uri()).unwrap_or_default(),
            is_get: request.method() == Method::GET,
            came_from: referrer.as_ref().and_then(local),
        }
    }
}

fn problem_page(
    problem: &Problem,
    visitor: Option<&Visitor>,
    form: Option<&Form>,
    place: &Place,
) -> Response {
    let title = match problem.status {
        StatusCode::FORBIDDEN if problem.remedy == Remedy::None => "Not allowed",
        StatusCode::NOT_FOUND => "Not found",
        _ => "That did not work",
    };
    let back = place.came_from.as_deref().filter(|from| !place.is_get || *from != place.address);
    let words = html! { p role="alert" { (problem.message) } };
    let way_back = html! { a.button href=(back.unwrap_or("/")) { @if back.is_some() { "Go back" } @else { "Go to the start" } } };
    let page = match (visitor, problem.remedy) {
        (None, Remedy::SignIn) => return to_sign_in(form, place),
        (None, _) => bare_page(title, html! { h1 { (title) } (words) (way_back) }),
        (Some(visitor), remedy) => {
            let again = |text, as_new| {
                form.map(|it| kept_form::button(visitor, &place.address, it, text, as_new))
            };
            let again = match remedy {
                Remedy::SendAgain => again("Send it again", true),
                Remedy::CheckAgain => again("See how it went", false),
                Remedy::None | Remedy::SignIn => None,
            };
            let body = html! {
                div.narrow-page {
                    (heading(None, title, html! {}))
                    div.card { (words) div.buttons { (again.unwrap_or_default()) (way_back) } }
                }
            };
            visitor.page(title, body)
        }
    };
    (problem.status, page).into_response()
}

fn to_sign_in(form: Option<&Form>, place: &Place) -> Response {
    let next = if place.is_get { Some(&place.address) } else { place.came_from.as_ref() };
    match form {
        Some(form) if place.address != "/logout" => login::keeping(form, &place.address),
        _ => {
            let next = next.map(String::as_str).filter(|next| *next != "/").unwrap_or_default();
            Redirect::to(&url("/login", [("next", next)])).into_response()
        }
    }
}
