//! Moving a whole SQLite database to PostgreSQL.

use diesel::connection::{DefaultLoadingMode, SimpleConnection};
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Binary, Bool, Integer, Nullable, Text};

use crate::columns::sql::{Exact, Id, Instant};
use crate::connection::{CHUNK, Connection};
use crate::{Error, Store, columns, schema};

/// Each database has its own, and they hold nothing of a merchant's.
const CLOCKS: [&str; 2] = ["change_clock", "change_snapshot"];

/// New rows of the outbox must sort after those that were copied.
const NUMBER_ON: &str =
    "SELECT setval(pg_get_serial_sequence('outbox', 'id'), max(id)) FROM outbox";

/// What a column of this type is read into.
trait Column {
    type Value;
}

macro_rules! columns {
    ($($sql:ty => $value:ty),+) => {
        $(impl Column for $sql { type Value = $value; })+
    };
}

columns! {
    BigInt => i64, Integer => i32, Bool => bool, Text => String, Binary => Vec<u8>,
    Id => columns::Id, Instant => columns::Instant, Exact => columns::Exact
}

impl<T: Column> Column for Nullable<T> {
    type Value = Option<T::Value>;
}

/// The schema lists a table after those that it refers to.
macro_rules! copy_tables {
    ($($table:ident { $($column:ident -> $sql:ty,)+ })+) => {
        fn copy_tables(from: &mut SqliteConnection, to: &mut PgConnection) -> Result<usize, Error> {
            let mut copied = 0;
            $(if !CLOCKS.contains(&stringify!($table)) {
                let table = schema::$table::table;
                let mut rows =
                    table.load_iter::<($(<$sql as Column>::Value,)+), DefaultLoadingMode>(from)?.peekable();
                while rows.peek().is_some() {
                    let chunk = rows.by_ref().take(CHUNK).map(|row| {
                        row.map(|($($column,)+)| ($(schema::$table::$column.eq($column),)+))
                    });
                    let chunk = chunk.collect::<QueryResult<Vec<_>>>()?;
                    copied += diesel::insert_into(table).values(chunk).execute(to)?;
                }
            })+
            Ok(copied)
        }
    };
}

schema::with_tables!(copy_tables);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CopyError {
    #[error("only an SQLite database can be copied, and only to PostgreSQL")]
    Direction,
    #[error("the PostgreSQL database already has merchants or keys; copy to an empty one")]
    NotEmpty,
    #[error(transparent)]
    Store(#[from] Error),
}

impl Store {
    /// Copies every row as of one moment, or none, and says how many. Both must be migrated.
    pub fn copy_to(&self, target: &Self) -> Result<usize, CopyError> {
        self.snapshot(|from| {
            target.write(|to| match (&mut *from.conn, &mut *to.conn) {
                (Connection::Sqlite(from), Connection::Postgres(to)) => {
                    if !lock_if_empty(to).map_err(Error::from)? {
                        return Err(CopyError::NotEmpty);
                    }
                    let copied = copy_tables(from, to)?;
                    copy_version_numbers(from, to).map_err(Error::from)?;
                    to.batch_execute(NUMBER_ON).map_err(Error::from)?;
                    Ok(copied)
                }
                _ => Err(CopyError::Direction),
            })
        })
    }
}

fn copy_version_numbers(from: &mut SqliteConnection, to: &mut PgConnection) -> QueryResult<()> {
    use crate::version_schema::latest_versions::{id, merchant_id, table, version, versioned_in};
    let edited =
        table.filter(versioned_in.is_not_null()).select((merchant_id, id, version, versioned_in));
    for row in edited
        .load_iter::<(String, columns::Id, Option<i64>, Option<i64>), DefaultLoadingMode>(from)?
    {
        let (merchant, promotion, number, revision) = row?;
        let numbers = (version.eq(number), versioned_in.eq(revision));
        diesel::update(table.find((merchant, promotion))).set(numbers).execute(to)?;
    }
    Ok(())
}

/// The lock keeps a server that is already running from writing in between.
fn lock_if_empty(conn: &mut PgConnection) -> QueryResult<bool> {
    conn.batch_execute("LOCK merchants, api_keys IN EXCLUSIVE MODE")?;
    let merchants: i64 = schema::merchants::table.count().get_result(conn)?;
    let keys: i64 = schema::api_keys::table.count().get_result(conn)?;
    Ok(merchants == 0 && keys == 0)
}
