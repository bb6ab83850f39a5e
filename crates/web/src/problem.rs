//! Why there is no page, in a marketer's words. `answering` makes a page of it.

use std::str::FromStr;

use axum::Extension;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use haggle_app::Error;
use haggle_domain::Faults;
use haggle_domain::promotion::{Action, Refusal, Status};
use haggle_domain::redemption::RedemptionRefusal;

use crate::causes;
use crate::words::{capitalize, counted, label};

pub(crate) type Outcome = Result<Response, Problem>;

#[derive(Clone)]
pub(crate) struct Problem {
    pub status: StatusCode,
    pub message: String,
    pub remedy: Remedy,
}

/// What to offer, if it was a form that met the problem.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remedy {
    None,
    SendAgain,
    /// Send it as the same form, which waits for the first one's answer.
    CheckAgain,
    SignIn,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), remedy: Remedy::None }
    }

    pub(crate) fn with(self, remedy: Remedy) -> Self {
        Self { remedy, ..self }
    }
}

/// An id in a page's address. One that is malformed names nothing.
pub(crate) fn path_id<T: FromStr>(text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| Error::NotFound("page"))
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        error.log();
        let (status, remedy) = match error {
            Error::Invalid(_) => (StatusCode::BAD_REQUEST, Remedy::None),
            Error::Unauthenticated(_) => (StatusCode::UNAUTHORIZED, Remedy::SignIn),
            Error::MerchantDenied | Error::PermissionDenied(_) => {
                (StatusCode::FORBIDDEN, Remedy::None)
            }
            Error::NotFound(_) => (StatusCode::NOT_FOUND, Remedy::None),
            Error::TooLarge(..) => (StatusCode::PAYLOAD_TOO_LARGE, Remedy::None),
            Error::TooManyFailures | Error::Overloaded => {
                (StatusCode::TOO_MANY_REQUESTS, Remedy::SendAgain)
            }
            Error::Unavailable(_) | Error::JournalNotReady | Error::ReportsNotReady => {
                (StatusCode::SERVICE_UNAVAILABLE, Remedy::SendAgain)
            }
            Error::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, Remedy::SendAgain),
            Error::Contended => (StatusCode::CONFLICT, Remedy::SendAgain),
            _ => (StatusCode::CONFLICT, Remedy::None),
        };
        Self::new(status, capitalize(&in_words(error)) + ".").with(remedy)
    }
}

fn in_words(error: Error) -> String {
    let faults = error.faults();
    match error {
        Error::PermissionDenied(needed) => format!(
"your key does not allow this. Whoever runs haggle can give you one with the \
             permission {needed}"
        ),
        Error::NotFound("page") => "there is no such page".into(),
        Error::NotFound(thing) => format!("there is no such {thing}. It may have been deleted"),
        Error::StaleEtag => "someone else has just changed it, so nothing was done. Look at it again".into(),
        Error::Promotion(Refusal::WrongStatus { from, action }) => cannot_move(from, action),
        Error::Promotion(Refusal::Ended(_)) => {
            "this promotion has ended, so it cannot be changed or resumed. Use “Run again” on its page".into()
        }
        Error::Promotion(Refusal::Archived) => "this promotion is archived. Unarchive it first".into(),
        Error::Promotion(Refusal::Incomplete(_)) => format!("the promotion is not complete: {}", listed(&faults)),
        Error::NotTriggeredByCode => "only a promotion that needs a code can have single-use codes".into(),
        Error::CampaignHasMembers(members) => format!(
            "this campaign still has {}. Archive the campaign, which stops them too, or delete them first",
            counted(members, "promotion")
        ),
        Error::Redemption(RedemptionRefusal::WrongStatus { status, wanted }) => {
            format!("this order is {}, so it cannot be {wanted}", status.to_string().to_lowercase())
        }
        Error::CartNotKept => "this order's cart is no longer kept, so it cannot be priced again. Your checkout can still refund it".into(),
        Error::AmountChanged(_) => "the amount has changed since it was shown, so nothing was recorded. Show it again".into(),
        Error::Unavailable(_) => {
            "haggle cannot reach its database. If you were saving, look whether that worked before you try again".into()
        }
        _ if !faults.is_empty() => listed(&faults),
        error => error.to_string(),
    }
}

fn listed(faults: &Faults) -> String {
    let in_words =
        |(field, cause)| format!("{} {}", label(field), causes::in_words(cause)).trim().to_owned();
    faults.causes().map(in_words).collect::<Vec<_>>().join("; ")
}

fn cannot_move(from: Status, action: Action) -> String {
    let state = match (from, action) {
        (Status::Active, Action::Activate) => "is already active",
        (Status::Paused, Action::Pause) => "is already paused",
        (Status::Expired, Action::Expire) => "has already ended",
        (Status::Archived, Action::Archive) => "is already archived",
        (_, Action::Unarchive) => "is not archived",
        (Status::Archived, _) => "is archived",
        (Status::Expired, _) => "is over",
        (Status::Draft, _) => "is still a draft",
        _ => "has not started",
    };
    format!("nothing was changed, because this promotion {state}")
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, Extension(self)).into_response()
    }
}
