//! `Redeem` on PostgreSQL, against a bare transaction on a direct connection.

use std::cell::Cell;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use haggle_proto as pb;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use serde_json::json;

use crate::load::{AT_ONCE, ROUNDS, Run, SLICE};
use crate::report::{Report, Target, latency};
use crate::server::Database;
use crate::workload::{self, is};

const PROMOTIONS: usize = 100;

diesel::table! { bare_orders (id) { id -> BigInt } }
diesel::table! { bare_counters (id) { id -> BigInt, uses -> BigInt } }

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    let database = Database::new(Some(postgres))?;
    let limited = |number| {
        let mut promotion = workload::ten_percent(number, &[is("item.product_id", number)], &[]);
        promotion["limits"] = json!({"total": 1_000_000_000});
        promotion
    };
    database.import("shop", &(0..PROMOTIONS).map(limited).collect::<Vec<_>>())?;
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
    for (name, spread) in [("spread over promotions", PROMOTIONS), ("all on one promotion", 1)] {
        let redeem = async |_| {
            let number = orders.replace(orders.get() + 1);
            let mut cart = workload::cart_of(&(number % spread).to_string(), 1, 20).cart;
            cart.iter_mut().for_each(|cart| cart.customer_id = format!("customer-{number}"));
            let request = pb::RedeemRequest {
                order_id: number.to_string(),
                cart,
                expected_discount: "10".into(),
                ..Default::default()
            };
            let order = RedemptionServiceClient::new(client.channel.clone())
                .redeem(client.signed(request))
                .await?;
            ensure!(
                order.get_ref().status() == pb::redemption::Status::Committed,
                "an order was not committed"
            );
            Ok(())
        };
        let (mut ours, mut bare) = (Run::default(), Run::default());
        for _ in 0..ROUNDS {
            ours.slice(AT_ONCE, &redeem).await?;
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
            Target::AtLeast(0.5),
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
