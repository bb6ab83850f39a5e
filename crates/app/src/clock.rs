use std::sync::Arc;

use haggle_domain::time::to_microsecond;
use jiff::Timestamp;
use parking_lot::Mutex;

/// The system's time, or one that a test sets.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<Mutex<Timestamp>>>);

impl Clock {
    /// A clock that stands still until it is [set](Self::set). Its clones move with it.
    pub fn stopped_at(now: Timestamp) -> Self {
        Self(Some(Arc::new(Mutex::new(now))))
    }

    /// Has no effect on the system's clock.
    pub fn set(&self, now: Timestamp) {
        if let Some(stopped) = &self.0 {
            *stopped.lock() = now;
        }
    }

    /// In whole microseconds, so that what is returned equals what is stored.
    pub fn now(&self) -> Timestamp {
        to_microsecond(self.0.as_ref().map_or_else(Timestamp::now, |stopped| *stopped.lock()))
    }
}
