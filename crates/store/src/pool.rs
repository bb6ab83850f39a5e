//! Connections and transactions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use parking_lot::{Mutex, MutexGuard};

use crate::cancellation::{Brake, Cancellation};
use crate::connection::{Connection, LOCK_WAIT, TRUSTED_FOR};
use crate::schema::change_clock;
use crate::url::Location;
use crate::{DatabaseUrl, Error, pooler};

const CONNECTION_WAIT: Duration = Duration::from_secs(3);

/// A pool of connections to one database. Cheap to clone.
#[derive(Clone)]
pub struct Store {
    pool: r2d2::Pool<Manager>,
    pub(crate) url: DatabaseUrl,
    /// SQLite has one writer. Queueing here is fair and prompt, unlike its own sleep and retry.
    sqlite_writer: Option<Arc<Mutex<()>>>,
    cancellation: Option<Cancellation>,
}

/// One connection, in a transaction or not, on which to run queries.
pub struct Session<'a> {
    pub(crate) conn: &'a mut Connection,
    keep_writes: bool,
}

impl Store {
    /// Connects, and does not migrate.
    pub fn open(url: &DatabaseUrl, max_connections: u32) -> Result<Self, Error> {
        pooler::refuse_shared_sessions(url)?;
        // The pool would retry for a while and then report a time-out instead of the cause.
        Connection::open(url)?;
        let pool = r2d2::Pool::builder()
            .max_size(max_connections.max(1))
            .min_idle(Some(0))
            .connection_timeout(CONNECTION_WAIT)
            .error_handler(Box::new(r2d2::NopErrorHandler))
            .build_unchecked(Manager(url.clone()));
        let sqlite_writer = matches!(url.0, Location::Sqlite(_)).then(Arc::default);
        Ok(Self { pool, url: url.clone(), sqlite_writer, cancellation: None })
    }

    /// The same pool, for one piece of work that can be stopped from another thread.
    pub fn cancellable(&self) -> (Self, Cancellation) {
        let cancellation = Cancellation::new(self.url.clone());
        (Self { cancellation: Some(cancellation.clone()), ..self.clone() }, cancellation)
    }

    pub fn max_connections(&self) -> u32 {
        self.pool.max_size()
    }

    pub fn connections_in_use(&self) -> u32 {
        let state = self.pool.state();
        state.connections - state.idle_connections
    }

    /// Runs statements that need not agree with each other.
    pub fn query<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut pooled = self.pool.get().map_err(|error| Error::Unavailable(error.to_string()))?;
        let watch =
            |brake: Option<&Brake>| self.cancellation.as_ref().map_or(Ok(()), |c| c.watch(brake));
        watch(Some(&pooled.brake))?;
        let result = work(&mut Session { conn: &mut pooled.conn, keep_writes: true });
        pooled.checked_at.take_if(|_| result.is_err());
        pooled.is_cancelled = watch(None).is_err();
        result
    }

    /// Runs reads that all see one moment.
    pub fn snapshot<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.query(|session| {
            session.conn.begin_snapshot().map_err(Error::from)?;
            let result = work(session);
            session.conn.end(result)
        })
    }

    /// Runs writes in one transaction: all of them, or none if `work` fails.
    pub fn write<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Session<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let _turn = self.turn_to_write()?;
        self.query(|session| {
            session.conn.begin_write().map_err(Error::from)?;
            let result = session.tick().map_err(E::from).and_then(|()| work(session));
            let is_wanted = self.cancellation.as_ref().map_or(Ok(()), Cancellation::check);
            let result = result.and_then(|value| Ok(is_wanted.map(|()| value)?));
            if !session.keep_writes {
                session.conn.roll_back();
                return result;
            }
            session.conn.end(result)
        })
    }

    pub(crate) fn turn_to_write(&self) -> Result<Option<MutexGuard<'_, ()>>, Error> {
        let busy = || Error::Unavailable("a long write holds the database".into());
        let writer = self.sqlite_writer.as_ref();
        writer.map(|writer| writer.try_lock_for(LOCK_WAIT).ok_or_else(busy)).transpose()
    }
}

impl Session<'_> {
    /// Makes this transaction a rehearsal: it succeeds or fails as it would, and leaves nothing.
    pub fn roll_back_at_end(&mut self) {
        self.keep_writes = false;
    }

    pub fn is_rehearsal(&self) -> bool {
        !self.keep_writes
    }

    /// For the rest of this transaction, in place of the usual eight seconds.
    pub fn wait_for_locks(&mut self, wait: Duration) -> Result<(), Error> {
        if let Connection::Postgres(conn) = self.conn {
            conn.batch_execute(&format!("SET LOCAL lock_timeout = {}", wait.as_millis()))?;
        }
        Ok(())
    }

    /// PostgreSQL has transaction ids to stamp changes with. SQLite needs a counter.
    fn tick(&mut self) -> Result<(), Error> {
        if let Connection::Sqlite(conn) = self.conn {
            let next = change_clock::stamp.eq(change_clock::stamp + 1);
            diesel::update(change_clock::table).set(next).execute(conn)?;
        }
        Ok(())
    }
}

struct Manager(DatabaseUrl);

struct Pooled {
    conn: Connection,
    brake: Brake,
    checked_at: Option<Instant>,
    is_cancelled: bool,
}

impl r2d2::ManageConnection for Manager {
    type Connection = Pooled;
    type Error = Error;

    fn connect(&self) -> Result<Pooled, Error> {
        let mut conn = Connection::open(&self.0)?;
        let brake = Brake::fit(&mut conn)?;
        Ok(Pooled { conn, brake, checked_at: Some(Instant::now()), is_cancelled: false })
    }

    fn is_valid(&self, pooled: &mut Pooled) -> Result<(), Error> {
        if pooled.checked_at.is_none_or(|then| then.elapsed() > TRUSTED_FOR) {
            pooled.conn.check(&self.0)?;
            pooled.checked_at = Some(Instant::now());
        }
        Ok(())
    }

    fn has_broken(&self, pooled: &mut Pooled) -> bool {
        std::thread::panicking() || pooled.is_cancelled || pooled.conn.is_in_transaction()
    }
}
