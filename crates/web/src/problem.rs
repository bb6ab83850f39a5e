//! A page that says why there is no page.

use std::str::FromStr;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use haggle_app::Error;
use haggle_domain::promotion::Refusal;
use maud::html;

use crate::causes;
use crate::layout::bare_page;
use crate::words::capitalize;

pub(crate) type Outcome = Result<Response, Problem>;

pub(crate) struct Problem {
    pub status: StatusCode,
    pub message: String,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }
}

/// An id in a page's address. One that is malformed names nothing.
pub(crate) fn path_id<T: FromStr>(text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| Error::NotFound("page"))
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        error.log();
        let status = match error {
            Error::Invalid(_) => StatusCode::BAD_REQUEST,
            Error::Unauthenticated(_) => StatusCode::UNAUTHORIZED,
            Error::MerchantDenied | Error::PermissionDenied(_) => StatusCode::FORBIDDEN,
            Error::NotFound(_) => StatusCode::NOT_FOUND,
            Error::TooLarge(..) => StatusCode::PAYLOAD_TOO_LARGE,
            Error::TooManyFailures | Error::Overloaded => StatusCode::TOO_MANY_REQUESTS,
            Error::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            Error::Internal(_) => StatusCode::INTERNAL_SERVER_ERROR,
            _ => StatusCode::CONFLICT,
        };
        let faults = error.faults();
        let in_words = |(field, cause): (&str, _)| match field {
            "" => causes::in_words(cause),
            field => format!("{field}: {}", causes::in_words(cause)),
        };
        let faults = || faults.causes().map(in_words).collect::<Vec<_>>().join("; ");
        let words = match error {
            Error::Invalid(_) | Error::Promotion(Refusal::WouldDiscountEverything) => faults(),
            Error::Promotion(Refusal::Incomplete(_)) => {
                format!("the promotion is not complete: {}", faults())
            }
            error => error.to_string(),
        };
        Self::new(status, capitalize(&words) + ".")
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let title = match self.status {
            StatusCode::FORBIDDEN => "Not allowed",
            StatusCode::NOT_FOUND => "Not found",
            _ => "That did not work",
        };
        let body = html! {
            h1 { (title) }
            p role="alert" { (self.message) }
            a.button href="/" { "Back to the start" }
        };
        (self.status, bare_page(title, body)).into_response()
    }
}
