//! Makes PostgreSQL's function `write_orders` from the steps, and holds the migrations to it.

use std::fs;
use std::path::Path;

use super::steps::{ALL, Kind, Step};
use crate::statement::pieces;

const HEAD: &str = "-- Generated from crates/store/src/redemption/steps.rs, which explains it.
CREATE OR REPLACE FUNCTION write_orders(a text[]) RETURNS bigint[] LANGUAGE plpgsql
-- Its plans are kept, and one that scans a table while that is small would be ruinous later.
SET enable_seqscan = off SET jit = off AS $$
DECLARE
    i integer := 1; -- where a call's name is
    j integer; -- the same, of the last call in a run
    written bigint := 0;
    u bigint;
    s bigint;
    v bigint;
    is_at_limit boolean;
    readings bigint[] := '{}';
BEGIN
    WHILE i <= cardinality(a) LOOP
        j := i;
        CASE a[i]
";
const TAIL: &str = "        END CASE;
    END LOOP;
    IF i > cardinality(a) THEN
        RETURN readings;
    ELSIF i > 1 OR written > 0 THEN
        RAISE serialization_failure;
    END IF;
    RETURN NULL;
END
$$;
";

/// With the values of the call whose name is at `place`.
fn bound(step: &Step, place: char) -> String {
    let parameter = |(index, cast)| format!("a[{place} + {}]{cast}", index + 1);
    pieces(step.sql.trim())
        .map(|(text, after)| text.to_owned() + &after.map(parameter).unwrap_or_default())
        .collect()
}

fn of_one_call(step: &Step) -> String {
    let sql = bound(step, 'i');
    match step.kind {
        Kind::MustWrite => format!("{sql};\nEXIT WHEN NOT FOUND;"),
        Kind::Counter => format!(
            "{sql}\nINTO u, s, v, is_at_limit;\nEXIT WHEN NOT FOUND;\nreadings := readings || ARRAY[u, s, v];"
        ),
        Kind::AtLimit => format!("IF is_at_limit THEN\n{sql};\nEND IF;"),
        _ => format!("{sql};"),
    }
}

/// The subquery hides how many calls there are, or each run would be planned anew.
fn of_a_run(step: &Step, width: usize) -> Option<String> {
    let (sql, run) = (
        bound(step, 'n'),
        format!("FROM (SELECT generate_series((SELECT i), j, {width}) AS n) AS run"),
    );
    let body = match step.kind {
        Kind::Check => format!("EXIT WHEN EXISTS (SELECT {run}\nWHERE ({sql}) IS FALSE);"),
        Kind::Lock => format!("PERFORM {sql}\n{run};"),
        kind => {
            let (head, rest) = sql.split_once("VALUES (").filter(|_| step.adds_a_row())?;
            let (row, tail) = rest.split_at(rest.find("ON CONFLICT").unwrap_or(rest.len()));
            let row = row.trim_end().strip_suffix(')')?;
            let insert =
                format!("{}\nSELECT {row}\n{run}\n{tail}", head.trim_end()).trim_end().to_owned();
            match kind {
                Kind::MustWrite => format!(
                    "{insert};\nGET DIAGNOSTICS written = ROW_COUNT;\nEXIT WHEN written * {width} <= j - i;"
                ),
                _ => format!("{insert};"),
            }
        }
    };
    Some(format!("WHILE a[j + {width}] = a[i] LOOP j := j + {width}; END LOOP;\n{body}"))
}

fn branch(step: &Step) -> String {
    let values = pieces(step.sql).filter_map(|(_, after)| after).map(|(index, _)| index + 1);
    let width = values.max().unwrap() + 1;
    let body = of_a_run(step, width).unwrap_or_else(|| of_one_call(step))
        + &format!("\ni := j + {width};");
    let indent =
        |line: &str| format!("            {}\n", line.strip_prefix("        ").unwrap_or(line));
    format!("        WHEN '{}' THEN\n{}", step.name, body.lines().map(indent).collect::<String>())
}

#[test]
fn the_function_on_postgres_is_made_from_the_steps() {
    let function = HEAD.to_owned() + &ALL.iter().map(branch).collect::<String>() + TAIL;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../migrations/postgres");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().join("up.sql"));
    let latest =
        files.filter(|file| fs::read_to_string(file).unwrap().contains("write_orders")).max();
    let latest = latest.unwrap();
    // Only for a migration that no release has had yet.
    if std::env::var_os("HAGGLE_REWRITE_STEPS").is_some() {
        fs::write(&latest, &function).unwrap();
    }
    let is_current = fs::read_to_string(latest).unwrap() == function;
    assert!(is_current, "the steps have changed; add a migration that holds this:\n{function}");
}
