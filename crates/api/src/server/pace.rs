//! An upload holds one of few turns, so one that stalls or only trickles is cut off.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes};
use hyper::body::{Frame, SizeHint};
use tokio::time::{Instant, Sleep, sleep};

/// What each byte buys, so that 1,000 bytes a second keep an upload going.
const TIME_FOR_A_BYTE: Duration = Duration::from_millis(1);

/// Says whether a body was cut off for stalling.
#[derive(Clone, Default)]
pub(super) struct Stall(Arc<AtomicBool>);

impl Stall {
    /// The body may fall behind by `patience`, counted from when it is first read.
    pub(super) fn watch(&self, body: Body, patience: Duration) -> Body {
        Body::new(Paced { body, patience, timer: None, stall: self.clone() })
    }

    pub(super) fn happened(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

struct Paced {
    body: Body,
    patience: Duration,
    timer: Option<Pin<Box<Sleep>>>,
    stall: Stall,
}

impl hyper::body::Body for Paced {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Self { body, patience, timer, stall } = self.get_mut();
        let timer = timer.get_or_insert_with(|| Box::pin(sleep(*patience)));
        let Poll::Ready(frame) = Pin::new(body).poll_frame(context) else {
            ready!(timer.as_mut().poll(context));
            stall.0.store(true, Ordering::Relaxed);
            return Poll::Ready(Some(Err(axum::Error::new("the upload stalled"))));
        };
        if let Some(data) = frame.as_ref().and_then(|frame| frame.as_ref().ok()?.data_ref()) {
            let bought = TIME_FOR_A_BYTE * data.len().try_into().unwrap_or(u32::MAX);
            let end = (timer.deadline() + bought).min(Instant::now() + *patience);
            timer.as_mut().reset(end);
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
