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
    /// Takes each step's name followed by its values. Null means that the first step was refused.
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
    let mut readings = Vec::new();
    for (Step { kind, sql, .. }, values) in calls {
        let holds = match kind {
            Kind::Lock => true,
            Kind::Write | Kind::MustWrite => {
                Statement::<()>::new(sql, values).execute(conn)? > 0 || *kind == Kind::Write
            }
            Kind::Check => {
                Statement::<Bool>::new(&format!("SELECT {sql}"), values).get_result(conn)?
            }
            Kind::Counter => {
                let rows = Statement::<(BigInt, BigInt, BigInt)>::new(sql, values).load(conn)?;
                readings.extend(rows.iter().map(|&(uses, spent, version)| [uses, spent, version]));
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

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::redemption::steps::ALL;
    use crate::statement::pieces;

    const HEAD: &str = "-- Generated from crates/store/src/redemption/steps.rs, which explains it.
CREATE OR REPLACE FUNCTION write_orders(a text[]) RETURNS bigint[] LANGUAGE plpgsql AS $$
DECLARE
    i integer := 1;
    u bigint;
    s bigint;
    v bigint;
    readings bigint[] := '{}';
BEGIN
    WHILE i <= cardinality(a) LOOP
        CASE a[i]
";
    const TAIL: &str = "        END CASE;
    END LOOP;
    IF i > cardinality(a) THEN
        RETURN readings;
    ELSIF i > 1 THEN
        RAISE serialization_failure;
    END IF;
    RETURN NULL;
END
$$;
";

    fn branch(step: &Step) -> String {
        let parameter = |(index, cast)| format!("a[i + {}]{cast}", index + 1);
        let sql: String = pieces(step.sql.trim())
            .map(|(text, after)| text.to_owned() + &after.map(parameter).unwrap_or_default())
            .collect();
        let values =
            pieces(step.sql).filter_map(|(_, after)| after).map(|(index, _)| index + 1).max();
        let body = match step.kind {
            Kind::Write => format!("{sql};"),
            Kind::MustWrite => format!("{sql};\n        EXIT WHEN NOT FOUND;"),
            Kind::Counter => format!(
                "{sql} INTO u, s, v;\n        EXIT WHEN NOT FOUND;\n        readings := readings || ARRAY[u, s, v];"
            ),
            Kind::Check => format!("EXIT WHEN NOT ({sql});"),
            Kind::Lock => format!("PERFORM {sql};"),
        };
        let (body, next) = (body.replace('\n', "\n    "), values.unwrap() + 1);
        format!(
            "        WHEN '{}' THEN\n            {body}\n            i := i + {next};\n",
            step.name
        )
    }

    #[test]
    fn the_function_on_postgres_is_made_from_the_steps() {
        let function = HEAD.to_owned() + &ALL.iter().map(branch).collect::<String>() + TAIL;
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../migrations/postgres");
        let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().join("up.sql"));
        let latest =
            files.filter(|file| fs::read_to_string(file).unwrap().contains("write_orders")).max();
        let is_current = fs::read_to_string(latest.unwrap()).unwrap() == function;
        assert!(is_current, "the steps have changed; add a migration that holds this:\n{function}");
    }
}
