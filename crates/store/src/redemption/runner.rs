//! Running a list of steps: all of them, or none.

use std::borrow::Cow;
use std::fmt::Write;

use diesel::prelude::*;
use diesel::sql_types::{Array, BigInt, Bool, Nullable, Text};

use super::steps::{Kind, Step};
use crate::Error;
use crate::connection::Connection;
use crate::statement::{Statement, Value};

pub(super) type Call<'a> = (&'static Step, Vec<Value<'a>>);

/// What a [`Kind::Counter`] step returns.
pub(super) type Reading = [i64; 3];

define_sql_function! {
    /// Takes each step's name followed by its values. Null means that it was refused, and wrote nothing.
    fn write_orders(calls: Array<Nullable<Text>>) -> Nullable<Array<BigInt>>;
}

/// On SQLite it must be called in a transaction.
pub(super) fn run(conn: &mut Connection, calls: Vec<Call<'_>>) -> Result<Vec<Reading>, Error> {
    match conn {
        Connection::Postgres(conn) => in_one_round_trip(conn, calls),
        Connection::Sqlite(conn) => one_by_one(conn, calls),
    }
}

fn one_by_one(conn: &mut SqliteConnection, calls: Vec<Call<'_>>) -> Result<Vec<Reading>, Error> {
    let (mut readings, mut is_at_limit) = (Vec::new(), false);
    for (Step { kind, sql, .. }, values) in calls {
        let holds = match kind {
            Kind::Lock => true,
            Kind::AtLimit if !is_at_limit => true,
            Kind::Write | Kind::MustWrite | Kind::AtLimit => {
                Statement::<()>::new(sql, values).execute(conn)? > 0 || *kind != Kind::MustWrite
            }
            Kind::Check => {
                Statement::<Bool>::new(&format!("SELECT {sql}"), values).get_result(conn)?
            }
            Kind::Counter => {
                let rows =
                    Statement::<(BigInt, BigInt, BigInt, Bool)>::new(sql, values).load(conn)?;
                for &(uses, spent, version, at_limit) in &rows {
                    readings.push([uses, spent, version]);
                    is_at_limit = at_limit;
                }
                !rows.is_empty()
            }
        };
        if !holds {
            return Err(Error::Contended);
        }
    }
    Ok(readings)
}

fn in_one_round_trip(conn: &mut PgConnection, calls: Vec<Call<'_>>) -> Result<Vec<Reading>, Error> {
    let mut texts = Vec::with_capacity(8 * calls.len());
    for (step, values) in calls {
        texts.push(Some(step.name.into()));
        texts.extend(values.into_iter().map(as_text));
    }
    let readings: Option<Vec<i64>> = diesel::select(write_orders(texts)).get_result(conn)?;
    Ok(readings.ok_or(Error::Contended)?.as_chunks().0.to_vec())
}

fn as_text(value: Value<'_>) -> Option<Cow<'_, str>> {
    Some(match value {
        Value::Text(text) => text?,
        Value::Number(number) => number?.to_string().into(),
        Value::Flag(flag) => if flag { "t" } else { "f" }.into(),
        Value::Id(id) => id.0.simple().to_string().into(),
        Value::Instant(instant) => instant?.0.to_string().into(),
        Value::Bytes(bytes) => {
            let mut hex = String::from("\\x");
            bytes.iter().try_for_each(|byte| write!(hex, "{byte:02x}")).ok()?;
            hex.into()
        }
    })
}
