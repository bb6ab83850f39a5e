//! A database for each test, a server on it, and clients that talk to that server.

mod client;
mod database;
mod fixtures;
mod mock;
mod process;
#[macro_use]
mod programs;
mod proxy;

use std::time::{Duration, Instant};

pub(crate) use client::{Client, Reply};
pub(crate) use database::Database;
pub(crate) use fixtures::*;
pub(crate) use mock::mock;
pub(crate) use process::{Killed, Output, Server, Shop};
pub(crate) use programs::{haggle_binary, node_test, own_cluster, program, recorder, shell};
pub(crate) use proxy::{Link, Proxy};
pub(crate) use serde_json::{Value, json};
pub(crate) use xtask::needs::Need;
pub(crate) use xtask::root;

/// Runs each `async fn(Database)` on SQLite and on PostgreSQL.
macro_rules! on_both_databases {
    ($($test:ident),+ $(,)?) => {
        $(mod $test {
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn sqlite() {
                super::$test(crate::harness::Database::sqlite()).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            #[ignore = "needs PostgreSQL; run `cargo xtask test`"]
            async fn with_postgres() {
                super::$test(crate::harness::Database::postgres()).await;
            }
        })+
    };
}

/// Waits for something that must happen by itself. The bound is only there to end a failing test.
pub(crate) async fn eventually(what: &str, mut has_happened: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !has_happened().await {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened that {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// Starts `count` calls at the same moment.
pub(crate) async fn at_once<F: Future>(
    count: usize,
    call: impl FnMut(usize) -> F,
) -> Vec<F::Output> {
    futures_util::future::join_all((0..count).map(call)).await
}

/// How often each outcome came up, in alphabetical order.
pub(crate) fn tally(replies: &[Reply]) -> Vec<(&str, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    replies.iter().for_each(|reply| *counts.entry(reply.outcome()).or_default() += 1);
    counts.into_iter().collect()
}

/// One field of each element of a JSON list.
pub(crate) fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|element| element[field].as_str().unwrap_or_default())
        .collect()
}

pub(crate) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

/// Whether `got` has all that `want` has. Lists must be as long, and may be in any order.
pub(crate) fn covers(got: &Value, want: &Value) -> bool {
    match (got, want) {
        (Value::Object(got), Value::Object(want)) => {
            want.iter().all(|(name, want)| got.get(name).is_some_and(|got| covers(got, want)))
        }
        (Value::Array(got), Value::Array(want)) => {
            got.len() == want.len()
                && want.iter().all(|want| got.iter().any(|got| covers(got, want)))
        }
        _ => got == want,
    }
}
