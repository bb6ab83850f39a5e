//! Letting requests in, so that one merchant's cannot take every place or all of the memory.

use std::sync::Arc;

use parking_lot::Mutex;

use super::fair_pool::{FairPool, Holder, Part};
use crate::{Caller, Error, Result};

/// For long requests that are being read or worked on, and long replies that are not yet read.
const BODY_BYTES: usize = 256 << 20;
/// One merchant alone can have four fifths.
const RATIO: usize = 4;

/// One server's places for requests, and its memory for their bodies.
#[derive(Clone)]
pub struct Admission {
    places: Arc<FairPool>,
    bytes: Arc<FairPool>,
}

/// One request's. It is free again when the last clone is dropped.
#[derive(Clone)]
pub struct Place(Arc<Mutex<Admitted>>);

struct Admitted {
    admission: Admission,
    holder: Holder,
    place: Option<Part>,
    request_bytes: Vec<Part>,
    was_refused: bool,
}

impl Admission {
    pub fn new(max_requests: usize) -> Self {
        Self { places: FairPool::new(max_requests, RATIO), bytes: FairPool::new(BODY_BYTES, RATIO) }
    }

    /// All who are not known yet share one merchant's part.
    pub fn admit(&self, caller: Option<&Caller>) -> Result<Place> {
        let holder = caller.map(Caller::holder).unwrap_or_default();
        let place = self.place_for(&holder)?;
        Ok(self.admitted(holder, Some(place)))
    }

    /// A page is let in even when strangers have had their part, since it may be a merchant's. It
    /// is refused after all unless it is [handed to](Place::hand_to) one.
    pub fn admit_page(&self) -> Place {
        self.admitted(Holder::default(), self.place_for(&Holder::default()).ok())
    }

    fn admitted(&self, holder: Holder, place: Option<Part>) -> Place {
        let (admission, request_bytes, was_refused) = (self.clone(), Vec::new(), place.is_none());
        Place(Arc::new(Mutex::new(Admitted {
            admission,
            holder,
            place,
            request_bytes,
            was_refused,
        })))
    }

    fn place_for(&self, holder: &Holder) -> Result<Part> {
        let place = self.places.try_take(holder, 1);
        place.filter(|_| !self.bytes.has_had_its_share(holder)).ok_or(Error::Overloaded)
    }
}

impl Place {
    /// For a page, which learns whose request it is only after it was let in.
    pub fn hand_to(&self, caller: &Caller) -> Result<()> {
        let mut admitted = self.0.lock();
        (admitted.holder, admitted.place) = (caller.holder(), None);
        admitted.place = Some(admitted.admission.place_for(&admitted.holder)?);
        admitted.was_refused = false;
        Ok(())
    }

    /// Fails for a request that has no place, or has had some of its body refused.
    pub fn check(&self) -> Result<()> {
        if self.0.lock().was_refused { Err(Error::Overloaded) } else { Ok(()) }
    }

    /// For a stream that has no end, and a bound of its own. Its bytes still count.
    pub fn leave(&self) {
        self.0.lock().place = None;
    }

    /// Counts more of the request's body, unless its merchant has had its share.
    pub fn take_request_bytes(&self, bytes: usize) -> Result<()> {
        let admitted = &mut *self.0.lock();
        let pool = &admitted.admission.bytes;
        if pool.has_had_its_share(&admitted.holder) {
            admitted.was_refused = true;
            return Err(Error::Overloaded);
        }
        admitted.request_bytes.push(pool.take(&admitted.holder, bytes));
        Ok(())
    }

    /// Says that the request's body is gone from memory, and fails if some of it was refused.
    pub fn finish_request(&self) -> Result<()> {
        self.0.lock().request_bytes.clear();
        self.check()
    }

    /// Counts part of the reply until the result is dropped. The work is done, so it is never refused.
    pub fn hold_reply_bytes(&self, bytes: usize) -> impl Send + use<> {
        let admitted = self.0.lock();
        admitted.admission.bytes.take(&admitted.holder, bytes)
    }
}
