//! A connection to either database.

use std::path::Path;
use std::time::{Duration, Instant};

use diesel::connection::{AnsiTransactionManager, SimpleConnection, TransactionManager};
use diesel::dsl::sql;
use diesel::sql_types::Text;
use diesel::{Connection as _, PgConnection, QueryResult, RunQueryDsl, SqliteConnection};

use crate::Error;
use crate::url::{DatabaseUrl, Location};

/// How long a statement waits for another transaction's lock.
pub(crate) const LOCK_WAIT: Duration = Duration::from_secs(8);

/// How long a connection is used before it is [checked](Connection::check) again.
pub(crate) const TRUSTED_FOR: Duration = Duration::from_millis(500);

#[derive(diesel::MultiConnection)]
pub(crate) enum Connection {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

/// Runs one query that Diesel can only build for a concrete backend: a batch insert or an upsert.
macro_rules! on_backend {
    ($connection:expr, $conn:ident => $query:expr) => {
        match $connection {
            $crate::connection::Connection::Postgres($conn) => $query,
            $crate::connection::Connection::Sqlite($conn) => $query,
        }
    };
}
pub(crate) use on_backend;

/// Keeps a statement well under both databases' limits on bound values.
pub(crate) const CHUNK: usize = 500;

/// Inserts any number of rows. One row, the common case, takes a statement that stays prepared.
macro_rules! insert_all {
    ($connection:expr, $table:expr, $rows:expr) => {
        match &$rows[..] {
            [row] => drop(diesel::insert_into($table).values(row).execute($connection)?),
            rows => {
                for chunk in rows.chunks($crate::connection::CHUNK) {
                    let insert = diesel::insert_into($table).values(chunk);
                    $crate::connection::on_backend!($connection, conn => insert.execute(conn))?;
                }
            }
        }
    };
}
pub(crate) use insert_all;

type Transactions = <Connection as diesel::Connection>::TransactionManager;

impl Connection {
    /// Not the derived `establish`, which would take a failed PostgreSQL URL for a file's name.
    pub(crate) fn open(url: &DatabaseUrl) -> Result<Self, Error> {
        let unavailable = |cause: String| Error::Unavailable(format!("{url}: {}", cause.trim()));
        match &url.0 {
            Location::Sqlite(path) => open_sqlite(path).map(Self::Sqlite).map_err(unavailable),
            Location::Postgres(url) => open_postgres(url).map(Self::Postgres).map_err(unavailable),
        }
    }

    /// Fails if it is broken, or if its server has stopped taking writes, as the old primary does
    /// in a switchover. A new connection then finds the server that does.
    pub(crate) fn check(&mut self, url: &DatabaseUrl) -> Result<(), Error> {
        if !url.needs_writes() {
            return Ok(self.batch_execute("SELECT 1")?);
        }
        let read_only = diesel::select(sql::<Text>("current_setting('transaction_read_only')"));
        match read_only.get_result::<String>(self)?.as_str() {
            "off" => Ok(()),
            _ => Err(Error::Unavailable(format!("{url} has become read-only"))),
        }
    }

    /// Starts a transaction whose reads all see one moment.
    pub(crate) fn begin_snapshot(&mut self) -> QueryResult<()> {
        match self {
            Self::Postgres(conn) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
            ),
            Self::Sqlite(conn) => AnsiTransactionManager::begin_transaction(conn),
        }
    }

    /// On SQLite it takes the write lock at once: upgrading to it later fails without waiting.
    pub(crate) fn begin_write(&mut self) -> QueryResult<()> {
        match self {
            Self::Postgres(conn) => AnsiTransactionManager::begin_transaction(conn),
            Self::Sqlite(conn) => {
                AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN IMMEDIATE")
            }
        }
    }

    /// Commits if the work succeeded, and rolls back if not.
    pub(crate) fn end<T, E: From<Error>>(&mut self, result: Result<T, E>) -> Result<T, E> {
        match result {
            Ok(_) => Transactions::commit_transaction(self).map_err(Error::from)?,
            Err(_) => self.roll_back(),
        }
        result
    }

    /// If this fails the connection is left broken, and the pool drops it.
    pub(crate) fn roll_back(&mut self) {
        let _ = Transactions::rollback_transaction(self);
    }

    pub(crate) fn is_in_transaction(&mut self) -> bool {
        Transactions::is_broken_transaction_manager(self)
    }
}

/// With none of our settings yet.
pub(crate) fn connect_to_postgres(url: &str) -> Result<PgConnection, String> {
    PgConnection::establish(url).map_err(|error| match error.to_string() {
        // libpq quotes the parts of a URL that it cannot read, password and all.
        cause if cause.contains("URI") || cause.contains("percent-encoded") => {
            "the URL is malformed; percent-encode special characters in the password".to_owned()
        }
        cause => cause,
    })
}

fn open_postgres(url: &str) -> Result<PgConnection, String> {
    let mut conn = connect_to_postgres(url)?;
    check_encoding(&mut conn)?;
    // The second frees the locks of a server that froze in the middle of a transaction. Parallel
    // workers would let a merchant's share of connections take three times the cores. The last
    // makes a commit durable, and keeps any stricter setting.
    let wait = LOCK_WAIT.as_millis();
    let settings = format!(
        "SET lock_timeout = {wait}; SET idle_in_transaction_session_timeout = '60s'; \
         SET default_transaction_isolation = 'read committed'; \
         SET max_parallel_workers_per_gather = 0; \
         SELECT set_config('synchronous_commit', \
             coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), false)"
    );
    conn.batch_execute(&settings).map_err(|error| error.to_string())?;
    Ok(conn)
}

/// `SQL_ASCII` stores bytes as they come, and so holds any text too.
fn check_encoding(conn: &mut PgConnection) -> Result<(), String> {
    let encoding = diesel::select(sql::<Text>("current_setting('server_encoding')"));
    match encoding.get_result::<String>(conn).map_err(|error| error.to_string())?.as_str() {
        "UTF8" | "SQL_ASCII" => Ok(()),
        other => Err(format!(
            "its encoding is {other}, which cannot hold all text; create a database with ENCODING \
             'UTF8', and move any data there with pg_dump and pg_restore"
        )),
    }
}

fn open_sqlite(path: &Path) -> Result<SqliteConnection, String> {
    // Absolute, so that a name that starts with "file:" is not read as a URI.
    let path = std::path::absolute(path).map_err(|error| error.to_string())?;
    let mut conn =
        SqliteConnection::establish(&path.to_string_lossy()).map_err(|e| e.to_string())?;
    let settings = format!(
        "PRAGMA busy_timeout = {}; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; \
         PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 67108864",
        LOCK_WAIT.as_millis()
    );
    // Switching a new file to WAL ignores the busy timeout when two processes do it at once.
    let started = Instant::now();
    loop {
        match conn.batch_execute(&settings).map_err(|error| error.to_string()) {
            Err(cause) if cause.contains("locked") && started.elapsed() < LOCK_WAIT => {
                std::thread::sleep(Duration::from_millis(10));
            }
            result => return result.map(|()| conn),
        }
    }
}
