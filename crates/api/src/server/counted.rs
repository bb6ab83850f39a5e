//! Counting long bodies against their merchant's share of the server's memory.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{Body, Bytes};
use futures_util::TryFutureExt;
use haggle_app::Place;
use hyper::body::{Body as _, Frame, SizeHint};

/// A place's worth: so much of a body is not counted.
const SHORT: usize = 64 * 1024;

/// A reply this short costs less to keep than its stream does.
const TINY: usize = 4 * 1024;

fn is_within(limit: usize, body: &Body) -> bool {
    body.size_hint().upper().is_some_and(|bytes| bytes <= limit as u64)
}

/// It is not waited for unless the request has a place by the time that it is read.
pub(super) fn once_placed(body: Body, place: Place) -> Body {
    let checked =
        async move { place.check().map_err(axum::Error::new).map(|()| body.into_data_stream()) };
    Body::from_stream(checked.try_flatten_stream())
}

/// It breaks off once its merchant has had its share.
pub(super) fn request(body: Body, place: &Place) -> Body {
    if is_within(SHORT, &body) {
        return body;
    }
    let (place, mut uncounted) = (place.clone(), 0);
    inspect(body, move |data| {
        uncounted += data.len();
        if uncounted > SHORT {
            place.take_request_bytes(std::mem::take(&mut uncounted)).map_err(axum::Error::new)?;
        }
        Ok(data)
    })
}

/// It keeps its place, and each long part counts, until the socket has taken it. That is long after
/// the body's end if the client does not read.
pub(super) fn reply(body: Body, place: Place) -> Body {
    if is_within(TINY, &body) {
        return body;
    }
    inspect(body, move |data| {
        let bytes = (data.len() > SHORT).then(|| place.hold_reply_bytes(data.len()));
        Ok(if data.len() > TINY {
            Bytes::from_owner(Held(data, (place.clone(), bytes)))
        } else {
            data
        })
    })
}

struct Held<T>(Bytes, T);

impl<T> AsRef<[u8]> for Held<T> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

trait OnData: FnMut(Bytes) -> Result<Bytes, axum::Error> + Send + Unpin + 'static {}
impl<F: FnMut(Bytes) -> Result<Bytes, axum::Error> + Send + Unpin + 'static> OnData for F {}

/// Unlike `map_frame`, it can fail, and keeps the body's length known.
fn inspect(body: Body, on_data: impl OnData) -> Body {
    Body::new(Inspected { body, on_data })
}

struct Inspected<F> {
    body: Body,
    on_data: F,
}

impl<F: OnData> hyper::body::Body for Inspected<F> {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Self { body, on_data } = self.get_mut();
        let frame = ready!(Pin::new(body).poll_frame(context));
        Poll::Ready(frame.map(|frame| match frame?.into_data() {
            Ok(data) => on_data(data).map(Frame::data),
            Err(trailers) => Ok(trailers),
        }))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
