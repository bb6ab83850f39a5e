//! `Redeem` on PostgreSQL, against a bare transaction on a direct connection.

use std::cell::Cell;
use std::time::Instant;

use anyhow::{Result, anyhow};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use serde_json::{Value, json};

use crate::load::{AT_ONCE, ROUNDS, Run, SLICE};
use crate::report::{Report, Target, latency};
use crate::server::Database;
use crate::workload::{self, is};

pub(crate) const PROMOTIONS: usize = 100;

diesel::table! { bare_orders (id) { id -> BigInt } }
diesel::table! { bare_counters (id) { id -> BigInt, uses -> BigInt } }

/// One for each product that `Client::redeem` takes.
pub(crate) fn limited_promotions() -> Vec<Value> {
    let limited = |number| {
        let mut promotion = workload::ten_percent(number, &[is("item.product_id", number)], &[]);
        promotion["limits"] = json!({"total": 1_000_000_000});
        promotion
    };
    (0..PROMOTIONS).map(limited).collect()
}

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    let database = Database::new(Some(postgres))?;
    database.import("shop", &limited_promotions())?;
    let server = database.serve()?;
    let client = database.client(&server, "shop").await?;
    let mut connections = (0..AT_ONCE)
        .map(|_| PgConnection::establish(&database.url))
        .collect::<Result<Vec<_>, _>>()?;
    connections[0].batch_execute(&format!(
        "CREATE TABLE bare_orders (id bigserial PRIMARY KEY); CREATE TABLE bare_counters (id bigint PRIMARY KEY, uses bigint); \
         INSERT INTO bare_counters SELECT n, 0 FROM generate_series(0, {PROMOTIONS}) AS n"
    ))?;

    let orders = Cell::new(0);
    for (name, spread, at_once, target) in [
        ("spread over promotions", PROMOTIONS, AT_ONCE, 0.8),
        ("all on one promotion, 64 at once", 1, 64, 2.0),
    ] {
        let redeem = async |_| {
            let number = orders.replace(orders.get() + 1);
            client.redeem(number, number % spread).await
        };
        let (mut ours, mut bare) = (Run::default(), Run::default());
        for _ in 0..ROUNDS {
            ours.slice(at_once, &redeem).await?;
            bare.rates.push(bare_slice(&mut connections, spread)?);
        }
        let detail = format!(
            "{:.0} a second against {:.0}; {}",
            ours.rate(),
            bare.rate(),
            latency(&ours.seconds)
        );
        report.add(
            format!("`Redeem` over a bare transaction, {name}"),
            (ours.rate_over(&bare), "×"),
            Target::AtLeast(target),
            detail,
        );
    }
    database.run(&["check"]).map(drop)
}

/// Transactions a second, each of which inserts one row and updates one counter.
fn bare_slice(connections: &mut [PgConnection], spread: usize) -> Result<f64> {
    let started = Instant::now();
    let work = |connection: &mut PgConnection| {
        let mut count = 0;
        while started.elapsed() < SLICE {
            let counter = bare_counters::table.find(i64::try_from(rand::random_range(..spread))?);
            connection.transaction(|connection| {
                diesel::insert_into(bare_orders::table).default_values().execute(connection)?;
                diesel::update(counter)
                    .set(bare_counters::uses.eq(bare_counters::uses + 1))
                    .execute(connection)
            })?;
            count += 1;
        }
        anyhow::Ok(count)
    };
    let total: u32 = std::thread::scope(|scope| {
        let threads: Vec<_> =
            connections.iter_mut().map(|connection| scope.spawn(|| work(connection))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().map_err(|_| anyhow!("a thread panicked"))?)
            .sum::<Result<_>>()
    })?;
    Ok(f64::from(total) / started.elapsed().as_secs_f64())
}
