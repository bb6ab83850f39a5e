//! One route: an RPC, where its request comes from, and how its reply is written.

use axum::body::Body;
use axum::http::header::{ACCEPT, CONTENT_DISPOSITION, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use futures_util::{FutureExt, StreamExt, TryStreamExt};
use haggle_app::FileKind;
use haggle_proto as pb;
use haggle_wire::convert::lines::FromWire;
use haggle_wire::json;
use haggle_wire::json::Shape;
use haggle_wire::writing::{self, Json};
use prost::{Message, Name};
use prost_reflect::{FieldDescriptor, MessageDescriptor, MethodDescriptor};
use tonic::Status;

use super::incoming::Incoming;
use crate::error::Failure;
use crate::grpc::Stream;
use crate::json_reply::json_response;
use crate::{Api, LONG_BODY_BYTES, offload_if, uploads};

pub(super) const NDJSON: &str = "application/x-ndjson";

pub(super) type Answer = Result<Response, Failure>;
type Call = dyn Fn(Api, Incoming) -> BoxFuture<'static, Answer> + Send + Sync;

pub(super) struct Route {
    pub method: Method,
    pub path: &'static str,
    pub rpc: MethodDescriptor,
    /// The request's field that the body is, if the body is a resource and not the whole request.
    pub resource: Option<FieldDescriptor>,
    pub reply: ReplyForm,
    pub input: &'static Shape,
    pub call: Box<Call>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReplyForm {
    Json,
    /// The stream's last message, or all of them as lines of JSON if the client accepts that.
    Progress,
    /// Each message of a stream as a line of JSON.
    Lines,
    /// A file of this media type.
    File(&'static str),
}

/// A gRPC handler.
pub(super) trait Handler<Req, Res>:
    Fn(Api, tonic::Request<Req>) -> Self::Future + Copy + Send + Sync + 'static
{
    type Future: Future<Output = Result<tonic::Response<Res>, Status>> + Send;
}

impl<Req, Res, H, F> Handler<Req, Res> for H
where
    H: Fn(Api, tonic::Request<Req>) -> F + Copy + Send + Sync + 'static,
    F: Future<Output = Result<tonic::Response<Res>, Status>> + Send,
{
    type Future = F;
}

pub(super) trait WireMessage: Message + Name + Default + 'static {}
impl<M: Message + Name + Default + 'static> WireMessage for M {}

pub(super) trait CsvChunk: 'static {
    const DISPOSITION: &str;

    fn into_csv(self) -> String;
}

impl CsvChunk for pb::ExportCodesChunk {
    const DISPOSITION: &str = r#"attachment; filename="codes.csv""#;

    fn into_csv(self) -> String {
        self.csv
    }
}

impl CsvChunk for pb::ExportJournalChunk {
    const DISPOSITION: &str = r#"attachment; filename="journal.csv""#;

    fn into_csv(self) -> String {
        self.csv
    }
}

impl Route {
    pub(super) fn json<Req: FromWire, Res: WireMessage + writing::Message>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Res>,
    ) -> Self {
        let write = async |reply: Res, _| {
            let bytes = reply.encoded_len();
            let write = move || Json::line(&reply, 2 * bytes);
            Ok(json_response(offload_if(bytes > LONG_BODY_BYTES, write)))
        };
        Self::new(method, path, ReplyForm::Json, handler, write)
    }

    /// For a handler that writes the RPC's reply as JSON itself.
    pub(super) fn written<Req: FromWire>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Vec<u8>>,
    ) -> Self {
        let write = async |json: Vec<u8>, _| Ok(json_response(json));
        Self::new(method, path, ReplyForm::Json, handler, write)
    }

    pub(super) fn progress<Req: FromWire, Res: WireMessage + writing::Message>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Stream<Res>>,
    ) -> Self {
        let write = async |messages: Stream<Res>, headers: HeaderMap| {
            if !headers
                .get(ACCEPT)
                .and_then(|types| types.to_str().ok())
                .is_some_and(|t| t.contains(NDJSON))
            {
                let last = messages.try_fold(Res::default(), async |_, next| Ok(next)).await?;
                return Ok(json_response(Json::line(&last, 0)));
            }
            Ok(json_lines(messages))
        };
        Self::new(method, path, ReplyForm::Progress, handler, write)
    }

    pub(super) fn lines<Req: FromWire, Res: WireMessage + writing::Message>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Stream<Res>>,
    ) -> Self {
        let write = async |messages: Stream<Res>, _| Ok(json_lines(messages));
        Self::new(method, path, ReplyForm::Lines, handler, write)
    }

    pub(super) fn csv<Req: FromWire, Chunk: CsvChunk>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Stream<Chunk>>,
    ) -> Self {
        let write = async |chunks: Stream<Chunk>, _| {
            let headers = [
                (CONTENT_TYPE, "text/csv; charset=utf-8"),
                (CONTENT_DISPOSITION, Chunk::DISPOSITION),
            ];
            Ok((headers, Body::from_stream(chunks.map_ok(Chunk::into_csv))).into_response())
        };
        Self::new(method, path, ReplyForm::File("text/csv"), handler, write)
    }

    /// The stream's messages as one, with its etag as a header too.
    pub(super) fn export<Req: FromWire>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Stream<pb::ExportPromotionsResponse>>,
    ) -> Self {
        let write = async |mut parts: Stream<pb::ExportPromotionsResponse>, headers: HeaderMap| {
            let mut whole = parts.try_next().await?.unwrap_or_default();
            while let Some(part) = parts.try_next().await? {
                whole.promotions.extend(part.promotions);
                tokio::task::yield_now().await;
            }
            let etag = [(ETAG, format!("\"{}\"", whole.etag))];
            if whole.unchanged && headers.contains_key(IF_NONE_MATCH) {
                return Ok((StatusCode::NOT_MODIFIED, etag).into_response());
            }
            let json = offload_if(!whole.unchanged, move || Json::line(&whole, 0));
            Ok((etag, json_response(json)).into_response())
        };
        Self::new(method, path, ReplyForm::Json, handler, write)
    }

    pub(super) fn image<Req: FromWire>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Req, Stream<pb::ImageChunk>>,
    ) -> Self {
        Self::new(method, path, ReplyForm::File("image/*"), handler, super::image::respond)
    }

    /// The RPC is found by its request, since no two share one.
    fn new<Req: FromWire, Res: Send, W: Future<Output = Answer> + Send>(
        method: Method,
        path: &'static str,
        reply: ReplyForm,
        handler: impl Handler<Req, Res>,
        write: impl Fn(Res, HeaderMap) -> W + Copy + Send + Sync + 'static,
    ) -> Self {
        let input = json::descriptor::<Req::Message>();
        let rpc = json::descriptors()
            .services()
            .find_map(|service| service.methods().find(|rpc| rpc.input() == input));
        let call = move |api, incoming: Incoming| {
            async move {
                let (request, headers) = incoming.into_request()?;
                let reply = handler(api, request).await?.into_inner();
                write(reply, headers).await
            }
            .boxed()
        };
        Self {
            method,
            path,
            rpc: rpc.expect("every route has an RPC"),
            resource: None,
            reply,
            input: Shape::of(&input),
            call: Box::new(call),
        }
    }

    /// Makes the body this field of the request.
    pub(super) fn body(mut self, field: &str) -> Self {
        self.resource = self.rpc.input().get_field_by_name(field);
        self
    }

    /// The most that its `file` may weigh, if it takes one: as a multipart field, in JSON, or as
    /// the body itself.
    pub(super) fn file_limit(&self) -> Option<usize> {
        uploads::file_of(self.rpc.name()).map(FileKind::max_bytes)
    }

    pub(super) fn resource_message(&self) -> Option<MessageDescriptor> {
        self.resource.as_ref()?.kind().as_message().cloned()
    }

    pub(super) fn takes_body(&self) -> bool {
        self.method != Method::GET && self.method != Method::DELETE
    }
}

/// An error is the last line.
fn json_lines<Res: writing::Message + 'static>(messages: Stream<Res>) -> Response {
    let lines = messages.map(|message| match message {
        Ok(message) => Json::line(&message, 0),
        Err(status) => Failure::from(status).to_json(),
    });
    ([(CONTENT_TYPE, NDJSON)], Body::from_stream(lines.map(Ok::<_, Failure>))).into_response()
}
