//! The back office: pages rendered on the server, over the same use cases and permissions as the
//! API. Every page works without JavaScript, except for adding rows to a form.

mod actors;
mod answering;
mod books;
mod causes;
mod chart;
mod codes;
mod controls;
mod form;
mod frame;
mod home;
mod kept_form;
mod layout;
mod links;
mod login;
mod notices;
mod offers;
mod orders;
mod playground;
mod posted;
mod problem;
mod promotions;
mod range;
mod receipt;
mod results;
mod search;
mod simulate;
mod simulation_report;
mod stored_answer;
mod suggestions;
mod visitor;
mod webhooks;
mod words;

use axum::extract::DefaultBodyLimit;
use axum::http::HeaderValue;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::response::Response;
use axum::routing::{MethodRouter, get, post};
use axum::{Extension, Router};
use haggle_app::{App, Error, FileKind};
use problem::Problem;
pub use simulation_report::simulation_page;
use visitor::Visitor;

const STYLE: &str = include_str!("../assets/style.css");

const CSS: &str = "text/css; charset=utf-8";
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn router(app: App) -> Router {
    Router::new()
        .route("/", get(async |visitor: Visitor| visitor.first_page()))
        .route("/search", get(search::show))
        .route("/login", get(login::show).post(login::sign_in))
        .route("/logout", post(login::sign_out))
        .route("/playground", get(playground::show).post(playground::price))
        .route(
            "/simulate",
            get(simulate::show).post(simulate::run).layer(Extension(FileKind::Orders)),
        )
        .merge(home::routes())
        .merge(orders::routes())
        .merge(books::routes())
        .merge(codes::routes())
        .merge(promotions::routes())
        .merge(offers::routes())
        .merge(webhooks::routes())
        .route("/assets/style.css", asset(CSS, STYLE))
        .route("/assets/app.js", asset(JAVASCRIPT, include_str!("../assets/app.js")))
        .route("/assets/forms.css", asset(CSS, include_str!("../assets/forms.css")))
        .route("/assets/forms.js", asset(JAVASCRIPT, include_str!("../assets/forms.js")))
        .route("/assets/dom.js", asset(JAVASCRIPT, include_str!("../assets/dom.js")))
        .route("/assets/desk.js", asset(JAVASCRIPT, include_str!("../assets/desk.js")))
        .route("/assets/icon.svg", asset("image/svg+xml", include_str!("../assets/icon.svg")))
        .fallback(not_found)
        .method_not_allowed_fallback(not_found)
        // `Asked` raises this for a form that brings files.
        .layer(DefaultBodyLimit::max(form::MAX_FIELD_BYTES))
        .layer(axum::middleware::from_fn(answering::answer))
        .layer(axum::middleware::map_response(protect))
        .with_state(app)
}

async fn not_found(_signed_in: Result<Visitor, Problem>) -> Problem {
    Error::NotFound("page").into()
}

fn asset(content_type: &'static str, content: &'static str) -> MethodRouter<App> {
    get(async move || ([(CONTENT_TYPE, content_type), (CACHE_CONTROL, "no-cache")], content))
}

async fn protect(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.entry(CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    response
}
