//! The embedded migrations.

use std::sync::{Arc, OnceLock};

use diesel::connection::{InstrumentationEvent, SimpleConnection};
use diesel::dsl::sql;
use diesel::migration::{Migration, MigrationSource, MigrationVersion};
use diesel::pg::Pg;
use diesel::sql_types::{Bool, Text};
use diesel::{Connection as _, PgConnection, QueryResult, RunQueryDsl};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use crate::connection::Connection;
use crate::error::{DEADLOCK, NOT_PERMITTED, sqlstate};
use crate::{Error, Store};

const POSTGRES: EmbeddedMigrations = embed_migrations!("../../migrations/postgres");
const SQLITE: EmbeddedMigrations = embed_migrations!("../../migrations/sqlite");

const MAX_ATTEMPTS: usize = 5;

/// Any number will do, as long as every server takes the same. This one spells "haggle".
const TAKE_MIGRATION_LOCK: &str =
    "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(114767707794533)";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MigrationStatus {
    pub name: String,
    pub applied: bool,
}

impl Store {
    /// Runs the pending migrations, all or none, and gives their names.
    pub fn migrate(&self) -> Result<Vec<String>, Error> {
        self.with_migration_lock(|conn, before| {
            let pending = before.into_iter().filter(|status| !status.applied);
            let pending: Vec<_> = pending.map(|status| status.name).collect();
            run(conn, |conn| match conn {
                _ if pending.is_empty() => Ok(()),
                Connection::Postgres(conn) => conn.run_pending_migrations(POSTGRES).map(drop),
                Connection::Sqlite(conn) => conn.run_pending_migrations(SQLITE).map(drop),
            })?;
            Ok(pending)
        })
    }

    /// Reverts the last migration, with the data in its tables, and gives its name.
    pub fn revert_migration(&self) -> Result<Option<String>, Error> {
        self.with_migration_lock(|conn, before| {
            let Some(last) = before.into_iter().rfind(|status| status.applied) else {
                return Ok(None);
            };
            run(conn, |conn| match conn {
                Connection::Postgres(conn) => conn.revert_last_migration(POSTGRES).map(drop),
                Connection::Sqlite(conn) => conn.revert_last_migration(SQLITE).map(drop),
            })?;
            Ok(Some(last.name))
        })
    }

    pub fn migration_status(&self) -> Result<Vec<MigrationStatus>, Error> {
        self.with_migration_lock(|_, statuses| Ok(statuses))
    }

    /// Servers that start at once take turns, and the later ones find nothing to do.
    fn with_migration_lock<T>(
        &self,
        work: impl Fn(&mut Connection, Vec<MigrationStatus>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let attempt = |_| {
            self.query(|session| {
                let conn = &mut *session.conn;
                conn.begin_write()?;
                let result = lock_and_list(conn).and_then(|statuses| work(conn, statuses));
                conn.end(result)
            })
        };
        // Running servers lock the tables in other orders, and it may lose a deadlock with one.
        let mut attempts = (0..MAX_ATTEMPTS).map(attempt);
        let lost = || {
            Error::Unavailable(
                "it lost a deadlock with running servers, and changed nothing; try again".into(),
            )
        };
        attempts.find(|result| !matches!(result, Err(Error::Contended))).ok_or_else(lost)?
    }
}

/// Diesel keeps only the text of a migration's error, which is in the server's language. So the
/// SQLSTATE is taken from the query as it fails.
fn run(
    conn: &mut Connection,
    migrations: impl FnOnce(&mut Connection) -> diesel::migration::Result<()>,
) -> Result<(), Error> {
    let state = Arc::new(OnceLock::new());
    let first_state = state.clone();
    conn.set_instrumentation(move |event: InstrumentationEvent<'_>| {
        if let InstrumentationEvent::FinishQuery { error: Some(error), .. } = event {
            first_state.get_or_init(|| sqlstate(error));
        }
    });
    let outcome = migrations(conn);
    conn.set_instrumentation(|_: InstrumentationEvent<'_>| {});
    outcome.map_err(|cause| match state.get().map(String::as_str) {
        Some(NOT_PERMITTED) => Error::MayNotMigrate(cause.to_string()),
        Some(DEADLOCK) => Error::Contended,
        _ => Error::unexpected(cause),
    })
}

/// Our tables belong in the first schema of `search_path`, so the rest of this transaction sees no
/// other. PostgreSQL's default path starts with `$user`, and there a role that happens to have a
/// schema goes on with the tables that it was granted in a later one.
fn keep_to_own_schema(conn: &mut PgConnection) -> Result<(), Error> {
    let first = "btrim(split_part(current_setting('search_path'), ',', 1), ' \"')";
    let named = format!("SELECT {first}, coalesce(current_schema()::text, '')");
    let (named, current): (String, String) = sql::<(Text, Text)>(&named).get_result(conn)?;
    if named != "$user" && !named.eq_ignore_ascii_case(&current) {
        return Err(Error::NoSuchSchema(named));
    }
    Ok(conn.batch_execute(&format!(
        "SELECT set_config('search_path', coalesce( \
             (SELECT relnamespace::regnamespace::text FROM pg_class WHERE {first} = '$user' \
                 AND oid = to_regclass('promotion_usage') AND has_table_privilege(oid, 'UPDATE')), \
             quote_ident(current_schema())), true)"
    ))?)
}

/// Diesel's own way begins by creating its table, which a role may not be allowed even to try.
fn applied_on_postgres(conn: &mut PgConnection) -> QueryResult<Vec<MigrationVersion<'static>>> {
    const TABLE: &str = "__diesel_schema_migrations";
    let has_table = sql::<Bool>(&format!("to_regclass('{TABLE}') IS NOT NULL"));
    if !diesel::select(has_table).get_result(conn)? {
        return Ok(Vec::new());
    }
    let versions = sql::<Text>(&format!("SELECT version FROM {TABLE}")).load::<String>(conn)?;
    Ok(versions.into_iter().map(Into::into).collect())
}

fn lock_and_list(conn: &mut Connection) -> Result<Vec<MigrationStatus>, Error> {
    let applied = match conn {
        Connection::Postgres(conn) => {
            conn.batch_execute(TAKE_MIGRATION_LOCK)?;
            keep_to_own_schema(conn)?;
            applied_on_postgres(conn)?
        }
        Connection::Sqlite(conn) => conn.applied_migrations().map_err(Error::unexpected)?,
    };
    // Both databases have migrations of the same names.
    let mut known = MigrationSource::<Pg>::migrations(&POSTGRES).map_err(Error::unexpected)?;
    known.sort_by_key(|migration| migration.name().to_string());
    match applied.iter().find(|version| known.iter().all(|m| m.name().version() != **version)) {
        Some(unknown) => Err(Error::FromNewerRelease(unknown.to_string())),
        None => Ok(known
            .iter()
            .map(|migration| MigrationStatus {
                name: migration.name().to_string(),
                applied: applied.contains(&migration.name().version()),
            })
            .collect()),
    }
}
