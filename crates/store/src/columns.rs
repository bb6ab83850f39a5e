//! Column types that are native on PostgreSQL and plain on SQLite, and text that is read back.

use std::str::FromStr;

use diesel::backend::Backend;
use diesel::deserialize::{self, FromSql, FromSqlRow};
use diesel::expression::AsExpression;
use diesel::pg::data_types::{PgNumeric, PgTimestamp};
use diesel::pg::{Pg, PgValue};
use diesel::serialize::{self, IsNull, Output, ToSql};
use diesel::sql_types::{BigInt, Binary, HasSqlType, Numeric, Text, Timestamptz};
use diesel::sqlite::{Sqlite, SqliteValue};
use haggle_domain::Named;
use haggle_domain::money::Amount;
use jiff::Timestamp;
use rust_decimal::Decimal;
use serde::Serialize;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::Error;
use crate::connection::MultiBackend;

pub(crate) mod sql {
    use diesel::query_builder::QueryId;
    use diesel::sql_types::{SqlOrd, SqlType};

    #[derive(Clone, Copy, Debug, SqlType, QueryId)]
    #[diesel(postgres_type(oid = 2950, array_oid = 2951), sqlite_type(name = "Binary"))]
    pub struct Id;

    #[derive(Clone, Copy, Debug, SqlType, QueryId)]
    #[diesel(postgres_type(oid = 1184, array_oid = 1185), sqlite_type(name = "Long"))]
    pub struct Instant;

    impl SqlOrd for Instant {}

    #[derive(Clone, Copy, Debug, SqlType, QueryId)]
    #[diesel(postgres_type(oid = 1700, array_oid = 1231), sqlite_type(name = "Text"))]
    pub struct Exact;
}

macro_rules! column {
    ($name:ident($inner:ty)) => {
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, AsExpression, FromSqlRow,
        )]
        #[diesel(sql_type = sql::$name)]
        pub(crate) struct $name(pub $inner);

        impl HasSqlType<sql::$name> for MultiBackend {
            fn metadata(lookup: &mut Self::MetadataLookup) -> Self::TypeMetadata {
                Self::lookup_sql_type::<sql::$name>(lookup)
            }
        }

        impl FromSql<sql::$name, MultiBackend> for $name {
            fn from_sql(raw: <MultiBackend as Backend>::RawValue<'_>) -> deserialize::Result<Self> {
                raw.from_sql::<Self, sql::$name>()
            }
        }

        impl ToSql<sql::$name, MultiBackend> for $name {
            fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, MultiBackend>) -> serialize::Result {
                out.set_value((sql::$name, self));
                Ok(IsNull::No)
            }
        }
    };
}

column!(Id(Uuid));
column!(Instant(Timestamp));
column!(Exact(Decimal));

impl ToSql<sql::Id, Pg> for Id {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Pg>) -> serialize::Result {
        ToSql::<Binary, Pg>::to_sql(&self.0.as_bytes()[..], out)
    }
}

impl FromSql<sql::Id, Pg> for Id {
    fn from_sql(raw: PgValue<'_>) -> deserialize::Result<Self> {
        Ok(Self(Uuid::from_slice(raw.as_bytes())?))
    }
}

impl ToSql<sql::Id, Sqlite> for Id {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Sqlite>) -> serialize::Result {
        ToSql::<Binary, Sqlite>::to_sql(&self.0.as_bytes()[..], out)
    }
}

impl FromSql<sql::Id, Sqlite> for Id {
    fn from_sql(mut raw: SqliteValue<'_, '_, '_>) -> deserialize::Result<Self> {
        Ok(Self(Uuid::from_slice(raw.read_blob())?))
    }
}

/// PostgreSQL counts microseconds from 2000.
const MICROSECONDS_TO_2000: i64 = 946_684_800_000_000;

impl ToSql<sql::Instant, Pg> for Instant {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Pg>) -> serialize::Result {
        let since_2000 = PgTimestamp(self.0.as_microsecond() - MICROSECONDS_TO_2000);
        ToSql::<Timestamptz, Pg>::to_sql(&since_2000, &mut out.reborrow())
    }
}

impl FromSql<sql::Instant, Pg> for Instant {
    fn from_sql(raw: PgValue<'_>) -> deserialize::Result<Self> {
        let PgTimestamp(since_2000) = FromSql::<Timestamptz, Pg>::from_sql(raw)?;
        Ok(Self(Timestamp::from_microsecond(since_2000.saturating_add(MICROSECONDS_TO_2000))?))
    }
}

impl ToSql<sql::Instant, Sqlite> for Instant {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Sqlite>) -> serialize::Result {
        out.set_value(self.0.as_microsecond());
        Ok(IsNull::No)
    }
}

impl FromSql<sql::Instant, Sqlite> for Instant {
    fn from_sql(raw: SqliteValue<'_, '_, '_>) -> deserialize::Result<Self> {
        Ok(Self(Timestamp::from_microsecond(FromSql::<BigInt, Sqlite>::from_sql(raw)?)?))
    }
}

/// PostgreSQL sends a numeric as digits in base 10,000, with the power of the first.
impl ToSql<sql::Exact, Pg> for Exact {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Pg>) -> serialize::Result {
        let scale = self.0.scale();
        let fraction_digits = scale.div_ceil(4);
        let mut rest =
            u128::try_from(self.0.mantissa())? * 10_u128.pow(4 * fraction_digits - scale);
        let mut digits = Vec::new();
        while rest > 0 {
            digits.insert(0, i16::try_from(rest % 10_000)?);
            rest /= 10_000;
        }
        let weight = i16::try_from(digits.len())? - i16::try_from(fraction_digits)? - 1;
        let numeric = PgNumeric::Positive { weight, scale: scale.try_into()?, digits };
        ToSql::<Numeric, Pg>::to_sql(&numeric, &mut out.reborrow())
    }
}

impl FromSql<sql::Exact, Pg> for Exact {
    fn from_sql(raw: PgValue<'_>) -> deserialize::Result<Self> {
        let PgNumeric::Positive { weight, scale, digits } = FromSql::<Numeric, Pg>::from_sql(raw)?
        else {
            return Err("a stored decimal is negative".into());
        };
        let mut mantissa = 0_i128;
        for (power, digit) in (i32::MIN..=weight.into()).rev().zip(digits) {
            let exponent = 4 * power + i32::from(scale);
            let factor =
                10_i128.checked_pow(exponent.unsigned_abs()).ok_or("a decimal is too large")?;
            let digit = i128::from(digit);
            mantissa = mantissa.saturating_add(if exponent < 0 {
                digit / factor
            } else {
                digit.saturating_mul(factor)
            });
        }
        Ok(Self(Decimal::try_from_i128_with_scale(mantissa, scale.into())?))
    }
}

impl ToSql<sql::Exact, Sqlite> for Exact {
    fn to_sql<'b>(&'b self, out: &mut Output<'b, '_, Sqlite>) -> serialize::Result {
        out.set_value(self.0.to_string());
        Ok(IsNull::No)
    }
}

impl FromSql<sql::Exact, Sqlite> for Exact {
    fn from_sql(raw: SqliteValue<'_, '_, '_>) -> deserialize::Result<Self> {
        let text: String = FromSql::<Text, Sqlite>::from_sql(raw)?;
        Ok(Self(Decimal::from_str_exact(&text)?))
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(Error::unexpected)
}

pub(crate) fn from_json<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    serde_json::from_str(json).map_err(Error::unexpected)
}

pub(crate) fn from_name<T: Named>(name: &str) -> Result<T, Error> {
    T::from_name(name).ok_or_else(|| Error::Unexpected(format!("{name:?} is not a known name")))
}

pub(crate) fn from_text<T: FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, Error> {
    text.parse().map_err(Error::unexpected)
}

/// For counts and minor units, which the schema keeps from being negative.
pub(crate) fn from_bigint(count: i64) -> u64 {
    count.max(0).unsigned_abs()
}

pub(crate) fn to_bigint(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}

pub(crate) fn from_minor(units: i64) -> Amount {
    Amount::from_minor(from_bigint(units))
}

pub(crate) fn to_minor(amount: Amount) -> i64 {
    to_bigint(amount.minor())
}

/// Far more minor units than any shop sells. A running total stops here, and cannot overflow.
pub(crate) const MAX_TOTAL: i64 = 4_000_000_000_000_000_000;

/// SQL for a sum that stops at about [`MAX_TOTAL`]. It adds in halves, as SQLite has no wider integer.
pub(crate) fn capped_sum(column: &str) -> String {
    const HALF: i64 = 1_000_000_000;
    let (high, low) = (format!("sum({column} / {HALF})"), format!("sum({column} % {HALF})"));
    format!(
        "CAST(CASE WHEN {high} >= {} THEN {MAX_TOTAL} ELSE coalesce({high} * {HALF} + {low}, 0) END AS bigint)",
        MAX_TOTAL / HALF
    )
}
