//! A webhook's receiver on loopback, which answers as a test tells it to.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::stream;

use crate::harness::*;

#[derive(Clone)]
pub(super) enum Answer {
    Status(u16),
    /// With one header.
    With(u16, &'static str, String),
    /// 500 for the events of promotions with this name, and 200 for others.
    ChokeOn(&'static str),
    Never,
    /// 200, with a body that floods.
    Endless,
    /// 200, with a body that never comes.
    Stalled,
}

#[derive(Clone)]
pub(super) struct Request {
    pub headers: HeaderMap,
    pub event: Value,
    pub was_taken: bool,
}

pub(super) struct Receiver {
    pub url: String,
    state: Arc<Mutex<(Answer, Vec<Request>)>>,
}

impl Receiver {
    pub(super) async fn new(answer: Answer) -> Self {
        let state = Arc::new(Mutex::new((answer, Vec::new())));
        let shared = state.clone();
        let receive = move |headers: HeaderMap, body: String| async move {
            let event: Value = serde_json::from_str(&body).unwrap_or_default();
            let response = respond(&shared.lock().unwrap().0, &event);
            let was_taken =
                response.as_ref().is_some_and(|response| response.status().is_success());
            shared.lock().unwrap().1.push(Request { headers, event, was_taken });
            match response {
                Some(response) => response,
                None => std::future::pending().await,
            }
        };
        Self { url: mock(axum::Router::new().fallback(receive)).await + "/hooks", state }
    }

    pub(super) fn answer(&self, answer: Answer) {
        self.state.lock().unwrap().0 = answer;
    }

    pub(super) fn requests(&self) -> Vec<Request> {
        self.state.lock().unwrap().1.clone()
    }

    /// The ids of the events that it has taken.
    pub(super) fn taken(&self) -> BTreeSet<String> {
        let taken = self.requests().into_iter().filter(|request| request.was_taken);
        taken.map(|request| text(&request.event["id"]).into()).collect()
    }

    pub(super) async fn takes(&self, count: usize) {
        eventually("the receiver has its events", async || self.taken().len() >= count).await;
    }
}

fn respond(answer: &Answer, event: &Value) -> Option<Response> {
    let status = |code| StatusCode::from_u16(code).unwrap();
    Some(match answer {
        Answer::Status(code) => status(*code).into_response(),
        Answer::With(code, name, value) => {
            (status(*code), [(*name, value.clone())]).into_response()
        }
        Answer::ChokeOn(name) => {
            status(if event["data"]["name"]["en"] == *name { 500 } else { 200 }).into_response()
        }
        Answer::Never => return None,
        Answer::Endless => {
            Response::new(Body::from_stream(stream::repeat(Ok::<_, Infallible>("x".repeat(4096)))))
        }
        Answer::Stalled => {
            Response::new(Body::from_stream(stream::pending::<Result<String, Infallible>>()))
        }
    })
}
