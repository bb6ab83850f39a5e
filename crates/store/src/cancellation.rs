//! Stopping work that nobody waits for any more.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Text;
use diesel::sqlite::ProgressDecision;
use parking_lot::Mutex;

use crate::connection::Connection;
use crate::{DatabaseUrl, Error};

/// How many of SQLite's steps pass between two looks at the flag: well under a millisecond.
const STEPS: NonZeroU32 = NonZeroU32::new(10_000).unwrap();

/// Names a PostgreSQL session. A process id alone may be another's by the time it is used.
const SESSION: &str = "pid || '/' || extract(epoch FROM backend_start)";

/// The means to end one connection's work from another thread. The connection is useless after.
#[derive(Clone)]
pub(crate) enum Brake {
    Sqlite(Arc<AtomicBool>),
    Postgres { session: Arc<str> },
}

impl Brake {
    pub(crate) fn fit(conn: &mut Connection) -> QueryResult<Self> {
        match conn {
            Connection::Sqlite(conn) => {
                let flag = Arc::new(AtomicBool::new(false));
                let is_pulled = flag.clone();
                conn.on_progress(STEPS, move || match is_pulled.load(Ordering::Relaxed) {
                    true => ProgressDecision::Interrupt,
                    false => ProgressDecision::Continue,
                });
                Ok(Self::Sqlite(flag))
            }
            Connection::Postgres(conn) => {
                let query = format!("SELECT {SESSION} FROM pg_stat_get_activity(pg_backend_pid())");
                Ok(Self::Postgres {
                    session: sql::<Text>(&query).get_result::<String>(conn)?.into(),
                })
            }
        }
    }

    /// Ending the session also stops the statements that would follow, which a cancel would not.
    fn pull(&self, url: &DatabaseUrl) -> Result<(), Error> {
        match self {
            Self::Sqlite(flag) => flag.store(true, Ordering::Relaxed),
            Self::Postgres { session } => Connection::open(url)?.batch_execute(&format!(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {SESSION} = '{session}'"
            ))?,
        }
        Ok(())
    }
}

/// Stops what the store that it came with is running, and all that it would run. An open
/// transaction rolls back; one that is already committing may still land.
#[derive(Clone)]
pub struct Cancellation(Arc<Shared>);

struct Shared {
    url: DatabaseUrl,
    state: Mutex<State>,
}

enum State {
    Idle,
    Running(Brake),
    Cancelled,
}

impl Cancellation {
    pub(crate) fn new(url: DatabaseUrl) -> Self {
        Self(Arc::new(Shared { url, state: Mutex::new(State::Idle) }))
    }

    /// On PostgreSQL it blocks for as long as connecting takes.
    pub fn cancel(&self) -> Result<(), Error> {
        let before = std::mem::replace(&mut *self.0.state.lock(), State::Cancelled);
        match before {
            State::Running(brake) => brake.pull(&self.0.url),
            State::Idle | State::Cancelled => Ok(()),
        }
    }

    /// Tells it which connection is at work, if any. Fails once it is cancelled.
    pub(crate) fn watch(&self, brake: Option<&Brake>) -> Result<(), Error> {
        let mut state = self.0.state.lock();
        if matches!(*state, State::Cancelled) {
            return Err(cancelled());
        }
        *state = brake.cloned().map_or(State::Idle, State::Running);
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if matches!(*self.0.state.lock(), State::Cancelled) { Err(cancelled()) } else { Ok(()) }
    }
}

fn cancelled() -> Error {
    Error::Unavailable("the work was cancelled".into())
}
