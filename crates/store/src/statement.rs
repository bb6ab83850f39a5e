//! SQL that is written out once for both databases, and stays prepared.
//!
//! Diesel's `sql_query` is planned anew on every call, which a checkout cannot afford.

use std::borrow::Cow;
use std::marker::PhantomData;

use diesel::pg::Pg;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::query_dsl::RunQueryDslSupport;
use diesel::sql_types::{BigInt, Binary, Bool, Nullable, Text};
use diesel::sqlite::Sqlite;
use diesel::{QueryResult, RunQueryDsl};
use haggle_domain::money::{Amount, Currency};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use jiff::Timestamp;

use crate::columns::{Id, Instant, sql, to_minor};
use crate::connection::{Connection, on_backend};
use crate::{Error, Session};

/// What `$1` and the others stand for. A null keeps its type, which PostgreSQL needs to know.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Text(Option<Cow<'a, str>>),
    Number(Option<i64>),
    Flag(bool),
    Bytes(Cow<'a, [u8]>),
    Id(Id),
    Instant(Option<Instant>),
}

macro_rules! values {
    ($($value:expr),* $(,)?) => { vec![$($crate::statement::Value::from($value)),*] };
}
pub(crate) use values;

macro_rules! into_value {
    ($($from:ty => |$it:ident| $value:expr,)+) => {
        $(impl<'a> From<$from> for Value<'a> {
            fn from($it: $from) -> Self {
                $value
            }
        })+
    };
}

into_value! {
    Option<&'a str> => |text| Self::Text(text.map(Into::into)),
    Option<String> => |text| Self::Text(text.map(Into::into)),
    &'a str => |text| Some(text).into(),
    String => |text| Some(text).into(),
    &'a MerchantId => |id| id.as_str().into(),
    &'a OrderId => |id| id.as_str().into(),
    &'a CustomerId => |id| id.as_str().into(),
    &'a Code => |code| code.as_str().into(),
    Currency => |currency| currency.code().into(),
    Option<i64> => |number| Self::Number(number),
    i64 => |number| Some(number).into(),
    Amount => |amount| to_minor(amount).into(),
    bool => |flag| Self::Flag(flag),
    &'a [u8] => |bytes| Self::Bytes(bytes.into()),
    Id => |id| Self::Id(id),
    PromotionId => |id| Id(id.0).into(),
    Option<Timestamp> => |instant| Self::Instant(instant.map(Instant)),
    Timestamp => |instant| Some(instant).into(),
}

/// Splits SQL at each `$1` or `$1::uuid`: the text before it, and its number less one with its type.
pub(crate) fn pieces(sql: &str) -> impl Iterator<Item = (&str, Option<(usize, &str)>)> {
    let mut rest = Some(sql);
    std::iter::from_fn(move || {
        let Some((text, after)) = rest?.split_once('$') else { return Some((rest.take()?, None)) };
        let (number, after) =
            after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()));
        let cast = after.strip_prefix("::").map_or(0, |name| {
            2 + name.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(name.len())
        });
        rest = Some(&after[cast..]);
        Some((
            text,
            Some((number.parse::<usize>().unwrap_or_default().wrapping_sub(1), &after[..cast])),
        ))
    })
}

/// Runs `head VALUES (…), (…) tail` on rows of equal length, in statements of a few fixed sizes.
pub(crate) fn insert_rows(
    conn: &mut Connection,
    head: &str,
    rows: &[Vec<Value<'_>>],
    tail: &str,
) -> QueryResult<()> {
    let mut rest = rows;
    for size in [64, 8, 1] {
        while let Some((chunk, later)) = rest.split_at_checked(size) {
            let width = chunk[0].len();
            let row = |index| {
                (1..=width)
                    .map(|n| format!("${}", index * width + n))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let sql = format!(
                "{head} VALUES ({}) {tail}",
                (0..size).map(row).collect::<Vec<_>>().join("), (")
            );
            let insert = Statement::<()>::new(&sql, chunk.concat());
            on_backend!(conn, conn => insert.execute(conn))?;
            rest = later;
        }
    }
    Ok(())
}

impl Session<'_> {
    /// Runs a [`Statement`] that gives no rows, and counts those that it wrote.
    pub(crate) fn execute(&mut self, sql: &str, values: Vec<Value<'_>>) -> Result<usize, Error> {
        let statement = Statement::<()>::new(sql, values);
        Ok(on_backend!(self.conn, conn => statement.execute(conn))?)
    }

    /// Locks the rows of a `SELECT`, in its order. SQLite has one writer, and needs no locks.
    pub(crate) fn lock_rows(&mut self, select: &str, values: Vec<Value<'_>>) -> Result<(), Error> {
        if matches!(self.conn, Connection::Postgres(_)) {
            self.execute_in_bulk(&format!("{select} FOR NO KEY UPDATE"), values)?;
        }
        Ok(())
    }

    /// As [`Self::execute`], [planned afresh](Statement::planned_afresh).
    pub(crate) fn execute_in_bulk(
        &mut self,
        sql: &str,
        values: Vec<Value<'_>>,
    ) -> Result<usize, Error> {
        let statement = Statement::<()>::new(sql, values).planned_afresh();
        Ok(on_backend!(self.conn, conn => statement.execute(conn))?)
    }
}

/// Its rows have the SQL type `Row`. Run it with `on_backend!`.
pub(crate) struct Statement<'a, Row = ()> {
    sql: &'a str,
    values: Vec<Value<'a>>,
    stays_prepared: bool,
    row: PhantomData<Row>,
}

impl<'a, Row> Statement<'a, Row> {
    /// Each different text stays prepared on each connection, so no data may be part of it.
    pub(crate) fn new(sql: &'a str, values: Vec<Value<'a>>) -> Self {
        Self { sql, values, stays_prepared: true, row: PhantomData }
    }

    /// For work on many rows, where a plan that was made while the table was small would be ruinous.
    pub(crate) fn planned_afresh(self) -> Self {
        Self { stays_prepared: false, ..self }
    }
}

macro_rules! write_for {
    ($($backend:ty),+) => {
        $(impl<Row> QueryFragment<$backend> for Statement<'_, Row> {
            fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, $backend>) -> QueryResult<()> {
                if !self.stays_prepared {
                    out.unsafe_to_cache_prepared();
                }
                for (text, parameter) in pieces(self.sql) {
                    out.push_sql(text);
                    match parameter.and_then(|(index, _)| self.values.get(index)) {
                        Some(Value::Text(text)) => out.push_bind_param::<Nullable<Text>, _>(text)?,
                        Some(Value::Number(n)) => out.push_bind_param::<Nullable<BigInt>, _>(n)?,
                        Some(Value::Flag(flag)) => out.push_bind_param::<Bool, _>(flag)?,
                        Some(Value::Bytes(bytes)) => out.push_bind_param::<Binary, [u8]>(bytes)?,
                        Some(Value::Id(id)) => out.push_bind_param::<sql::Id, _>(id)?,
                        Some(Value::Instant(at)) => out.push_bind_param::<Nullable<sql::Instant>, _>(at)?,
                        None => {}
                    }
                }
                Ok(())
            }
        })+
    };
}

write_for!(Pg, Sqlite);

impl<Row> QueryId for Statement<'_, Row> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<Row> Query for Statement<'_, Row> {
    type SqlType = Row;
}

impl<Row> RunQueryDslSupport for Statement<'_, Row> {}
