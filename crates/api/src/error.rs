//! The one map from errors to statuses, and from statuses to HTTP.

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use haggle_app::{Duplicate, Error};
use haggle_domain::Faults;
use haggle_domain::pricing::PricingError;
use haggle_domain::promotion::Refusal;
use haggle_domain::redemption::RedemptionRefusal;
use haggle_proto as pb;
use haggle_wire::writing::{Field, Format, Json, Write};
use haggle_wire::{convert, writing};
use prost::{Message, Name};
use prost_types::Any;
use tonic::metadata::MetadataValue;
use tonic::{Code, Status};
use tonic_types::pb::bad_request::FieldViolation;
use tonic_types::pb::{BadRequest, ErrorInfo, Status as RichStatus};

use crate::json_reply::json_response;

/// Repeats the `ErrorInfo` reason, for logs, metrics and clients that do not decode details.
pub(crate) const REASON_HEADER: &str = "haggle-reason";

/// gRPC carries an error in its trailers, and common clients drop a call whose trailers pass
/// 8 KiB. These keep the message, and the details before base64, within that.
const MAX_MESSAGE_BYTES: usize = 500;
const MAX_DETAIL_BYTES: usize = 4_400;

/// A failed call, on its way to either transport.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    code: Code,
    reason: &'static str,
    message: String,
    faults: Faults,
    /// The new price, with `PRICE_CHANGED`.
    quote: Option<Arc<pb::Quote>>,
    /// In its place, the new amount of a return.
    amount: Option<String>,
    /// Whether a 401 also challenges for Basic.
    asks_for_basic: bool,
}

/// The stable reason that the API gives for an error.
pub fn reason(error: &Error) -> &'static str {
    classify(error).1
}

fn classify(error: &Error) -> (Code, &'static str) {
    use Code::*;
    match error {
        Error::Invalid(_)
        | Error::Promotion(Refusal::Invalid(_))
        | Error::Redemption(RedemptionRefusal::Invalid(_)) => (InvalidArgument, "INVALID_ARGUMENT"),
        Error::Unauthenticated(_) => (Unauthenticated, "UNAUTHENTICATED"),
        Error::TooManyFailures => (ResourceExhausted, "TOO_MANY_FAILED_SIGN_INS"),
        Error::MerchantDenied => (PermissionDenied, "MERCHANT_DENIED"),
        Error::PermissionDenied(_) => (PermissionDenied, "PERMISSION_DENIED"),
        Error::NotFound(_) => (NotFound, "NOT_FOUND"),
        Error::AlreadyExists(Duplicate::Id | Duplicate::Webhook) => (AlreadyExists, "ID_TAKEN"),
        Error::AlreadyExists(Duplicate::Code(_) | Duplicate::Codes(_)) => {
            (AlreadyExists, "CODE_TAKEN")
        }
        Error::AlreadyExists(Duplicate::Name(_)) => (AlreadyExists, "NAME_TAKEN"),
        Error::AlreadyExists(Duplicate::Order) => (AlreadyExists, "ORDER_COMMITTED"),
        Error::AlreadyExists(Duplicate::Refund) => (AlreadyExists, "REFUND_ID_TAKEN"),
        Error::AlreadyExists(Duplicate::Amendment) => (AlreadyExists, "AMENDMENT_ID_TAKEN"),
        Error::AlreadyExists(Duplicate::Return) => (AlreadyExists, "RETURN_ID_TAKEN"),
        Error::StaleEtag => (Aborted, "STALE_ETAG"),
        Error::Contended => (Aborted, "CONTENDED"),
        Error::Promotion(Refusal::WrongStatus { .. })
        | Error::Redemption(RedemptionRefusal::WrongStatus { .. }) => {
            (FailedPrecondition, "WRONG_STATUS")
        }
        Error::Promotion(Refusal::Incomplete(_)) => (FailedPrecondition, "INCOMPLETE"),
        Error::Promotion(Refusal::Ended(_)) => (FailedPrecondition, "ENDED"),
        Error::Promotion(Refusal::Archived) => (FailedPrecondition, "ARCHIVED"),
        Error::Promotion(Refusal::WouldDiscountEverything) => {
            (FailedPrecondition, "WOULD_DISCOUNT_EVERYTHING")
        }
        Error::NotTriggeredByCode => (FailedPrecondition, "NOT_TRIGGERED_BY_CODE"),
        Error::CampaignHasMembers(_) => (FailedPrecondition, "CAMPAIGN_HAS_MEMBERS"),
        Error::TooManyPromotions(_) => (FailedPrecondition, "TOO_MANY_PROMOTIONS"),
        Error::Pricing(PricingError::NotCombinable { .. }) => {
            (FailedPrecondition, "NOT_COMBINABLE")
        }
        Error::Pricing(PricingError::TooMuchWork) => (InvalidArgument, "TOO_MUCH_WORK"),
        Error::PriceChanged(_) | Error::AmountChanged(_) => (FailedPrecondition, "PRICE_CHANGED"),
        Error::CartNotKept => (FailedPrecondition, "CART_NOT_KEPT"),
        Error::Redemption(RedemptionRefusal::HoldExpired) => (FailedPrecondition, "HOLD_EXPIRED"),
        Error::TooManyImages => (FailedPrecondition, "TOO_MANY_IMAGES"),
        Error::StaleCursor(_) => (FailedPrecondition, "STALE_CURSOR"),
        Error::TooManyWebhooks(_) => (FailedPrecondition, "TOO_MANY_WEBHOOKS"),
        Error::Draining => (Unavailable, "UNAVAILABLE"),
        Error::TooLarge(..) => (ResourceExhausted, Failure::TOO_LARGE),
        Error::Overloaded => (ResourceExhausted, "OVERLOADED"),
        Error::JournalNotReady => (Unavailable, "JOURNAL_NOT_READY"),
        Error::ReportsNotReady => (Unavailable, "REPORTS_NOT_READY"),
        Error::Unavailable(_) => (Unavailable, "UNAVAILABLE"),
        Error::Internal(_) => (Internal, "INTERNAL"),
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.log();
        let ((code, reason), message, faults) =
            (classify(&error), error.to_string(), error.faults());
        let (quote, amount) = match error {
            Error::PriceChanged(quote) => (Some(Arc::new(convert::quote::write(&quote))), None),
            Error::AmountChanged(settlement) => (None, Some(settlement.amount().to_string())),
            _ => (None, None),
        };
        Self { code, reason, message, faults, quote, amount, asks_for_basic: false }
    }
}

impl From<Faults> for Failure {
    fn from(faults: Faults) -> Self {
        Error::Invalid(faults).into()
    }
}

/// What only the transport can find wrong.
impl Failure {
    const TOO_LARGE: &str = "TOO_LARGE";
    const METHOD_NOT_ALLOWED: &str = "METHOD_NOT_ALLOWED";
    const UNKNOWN_COMPRESSION: &str = "UNKNOWN_COMPRESSION";

    fn new(code: Code, reason: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            reason,
            message: message.into(),
            faults: Faults::default(),
            quote: None,
            amount: None,
            asks_for_basic: false,
        }
    }

    pub(crate) fn too_large(limit: usize) -> Self {
        Error::TooLarge("the request", limit).into()
    }

    pub(crate) fn no_route() -> Self {
        Self::new(Code::NotFound, "NO_SUCH_ROUTE", "there is no such route; see /api/openapi.json")
    }

    pub(crate) fn wrong_method() -> Self {
        Self::new(
            Code::Unimplemented,
            Self::METHOD_NOT_ALLOWED,
            "this route does not take that method",
        )
    }

    pub(crate) fn unknown_compression() -> Self {
        Self::new(Code::Unimplemented, Self::UNKNOWN_COMPRESSION, "grpc-encoding must be gzip")
    }

    pub(crate) fn foreign_origin() -> Self {
        Self::new(Code::PermissionDenied, "ORIGIN_DENIED", "this origin is not in --allow-origins")
    }

    pub(crate) fn asking_for_basic(self, asks_for_basic: bool) -> Self {
        Self { asks_for_basic, ..self }
    }

    pub(crate) fn deadline_exceeded() -> Self {
        Self::new(
            Code::DeadlineExceeded,
            "DEADLINE_EXCEEDED",
            "the deadline passed; a write may still land",
        )
    }

    pub(crate) fn stalled() -> Self {
        let message = "the upload stalled, and was cut off; nothing was saved";
        Self { message: message.into(), ..Self::deadline_exceeded() }
    }

    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        Error::Internal(cause.to_string().into()).into()
    }
}

impl From<Failure> for Status {
    fn from(failure: Failure) -> Self {
        let (message, code) = (&failure.message, failure.code);
        let message = match message.floor_char_boundary(MAX_MESSAGE_BYTES) {
            end if end < message.len() => format!("{}…", &message[..end]),
            _ => message.clone(),
        };
        let rich =
            RichStatus { code: code as i32, message: message.clone(), details: failure.details() };
        let mut status = Self::with_details(code, message, rich.encode_to_vec().into());
        status.metadata_mut().insert(REASON_HEADER, MetadataValue::from_static(failure.reason));
        if failure.reason == Failure::UNKNOWN_COMPRESSION {
            let known = MetadataValue::from_static("gzip,identity");
            status.metadata_mut().insert("grpc-accept-encoding", known);
        }
        // The JSON routes call gRPC handlers, and take the whole failure back from here.
        status.set_source(Arc::new(failure));
        status
    }
}

impl Failure {
    fn details(&self) -> Vec<Any> {
        let pack =
            |name: &str, value| Any { type_url: format!("type.googleapis.com/{name}"), value };
        let mut metadata = HashMap::from_iter(self.amount.clone().map(|it| ("amount".into(), it)));
        if let Some(quote) = &self.quote {
            metadata.extend([
                ("discount".into(), quote.discount.clone()),
                ("total".into(), quote.total.clone()),
            ]);
        }
        let info = ErrorInfo { reason: self.reason.into(), domain: "haggle".into(), metadata };
        let mut details = vec![pack("google.rpc.ErrorInfo", info.encode_to_vec())];

        let mut room = MAX_DETAIL_BYTES - MAX_MESSAGE_BYTES;
        let violations = self.faults.iter().map_while(|fault| {
            room = room.checked_sub(fault.field.len() + fault.cause.len() + 8)?;
            Some(FieldViolation {
                field: fault.field.clone(),
                description: fault.cause.clone(),
                ..Default::default()
            })
        });
        let field_violations: Vec<_> = violations.collect();
        if !field_violations.is_empty() {
            details.push(pack(
                "google.rpc.BadRequest",
                BadRequest { field_violations }.encode_to_vec(),
            ));
        }
        if let Some(quote) = self.quote.as_deref().and_then(|quote| fit(quote, room)) {
            details.push(pack(&pb::Quote::full_name(), quote.encode_to_vec()));
        }
        details
    }
}

/// The quote or, if it is too long for trailers, its totals and reasons, or else its totals.
fn fit(quote: &pb::Quote, room: usize) -> Option<pb::Quote> {
    let fits = |quote: &pb::Quote| quote.encoded_len() <= room;
    if fits(quote) {
        return Some(quote.clone());
    }
    let totals = convert::quote::totals(quote);
    [pb::Quote { rejected: quote.rejected.clone(), ..totals.clone() }, totals]
        .into_iter()
        .find(fits)
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.reason, self.message)
    }
}

impl std::error::Error for Failure {}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let ours =
            std::error::Error::source(&status).and_then(|source| source.downcast_ref::<Self>());
        ours.cloned().unwrap_or_else(|| Self::internal(status))
    }
}

impl Failure {
    fn http_status(&self) -> (StatusCode, &'static str) {
        match self.code {
            Code::InvalidArgument => (StatusCode::BAD_REQUEST, "INVALID_ARGUMENT"),
            Code::Unauthenticated => (StatusCode::UNAUTHORIZED, "UNAUTHENTICATED"),
            Code::PermissionDenied => (StatusCode::FORBIDDEN, "PERMISSION_DENIED"),
            Code::NotFound => (StatusCode::NOT_FOUND, "NOT_FOUND"),
            Code::Unimplemented => (StatusCode::METHOD_NOT_ALLOWED, "UNIMPLEMENTED"),
            Code::AlreadyExists => (StatusCode::CONFLICT, "ALREADY_EXISTS"),
            Code::Aborted => (StatusCode::CONFLICT, "ABORTED"),
            Code::FailedPrecondition => (StatusCode::CONFLICT, "FAILED_PRECONDITION"),
            Code::ResourceExhausted if self.reason == Self::TOO_LARGE => {
                (StatusCode::PAYLOAD_TOO_LARGE, "RESOURCE_EXHAUSTED")
            }
            Code::ResourceExhausted => (StatusCode::TOO_MANY_REQUESTS, "RESOURCE_EXHAUSTED"),
            Code::Unavailable => (StatusCode::SERVICE_UNAVAILABLE, "UNAVAILABLE"),
            Code::DeadlineExceeded => (StatusCode::SERVICE_UNAVAILABLE, "DEADLINE_EXCEEDED"),
            _ => (StatusCode::INTERNAL_SERVER_ERROR, "INTERNAL"),
        }
    }

    pub(crate) fn to_json(&self) -> Vec<u8> {
        Json::line(&Envelope(self), 0)
    }
}

/// `{"error": …}`.
struct Envelope<'a>(&'a Failure);

impl writing::Message for Envelope<'_> {
    fn write_fields(&self, out: &mut impl Format) {
        self.0.write(Field::json(r#""error":"#), out);
    }
}

impl writing::Message for Failure {
    fn write_fields(&self, out: &mut impl Format) {
        out.text(Field::json(r#""code":"#), self.http_status().1);
        out.text(Field::json(r#""reason":"#), self.reason);
        out.text(Field::json(r#""message":"#), &self.message);
        out.list(Field::json(r#""fields":"#), self.faults.iter());
        if let Some(quote) = self.quote.as_deref() {
            out.message(Field::json(r#""quote":"#), quote);
        }
        if let Some(amount) = &self.amount {
            out.text(Field::json(r#""amount":"#), amount);
        }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let status = self.http_status().0;
        let mut response = (status, json_response(self.to_json())).into_response();
        let headers = response.headers_mut();
        headers.insert(REASON_HEADER, HeaderValue::from_static(self.reason));
        match status {
            StatusCode::UNAUTHORIZED => {
                let basic = self.asks_for_basic.then_some(r#"Basic realm="haggle""#);
                for challenge in ["Bearer"].into_iter().chain(basic) {
                    headers.append(header::WWW_AUTHENTICATE, HeaderValue::from_static(challenge));
                }
            }
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                headers.insert(header::RETRY_AFTER, HeaderValue::from(1));
            }
            _ => {}
        }
        response
    }
}

/// Lets a gRPC handler use `?` on a use case, or on faults.
pub(crate) trait OrStatus<T> {
    fn or_status(self) -> Result<T, Status>;
}

impl<T, E: Into<Failure>> OrStatus<T> for Result<T, E> {
    fn or_status(self) -> Result<T, Status> {
        self.map_err(|error| error.into().into())
    }
}
