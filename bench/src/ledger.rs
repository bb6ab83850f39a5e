//! A long history of orders, made quickly.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};
use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use jiff::{SignedDuration, Timestamp};

use crate::load::Client;
use crate::redeeming::PROMOTIONS;
use crate::server::Database;

/// One real order for each limited promotion, copied over the past 360 days as release 0.1.0
/// would have written them.
pub(crate) async fn fill(database: &Database, client: &Client, orders: usize) -> Result<()> {
    for number in 0..PROMOTIONS {
        client.redeem(number, number).await?;
    }
    let each = orders / PROMOTIONS;
    let copies = format!("generate_series(1, {each} - 1) AS n");
    let at = format!(
        "redeemed_at - (n * {PROMOTIONS} + order_id::int) * interval '360 days' / {orders}"
    );
    let (uses, rest) = (
        "promotion_id, amount, counted",
        "version, status, customer_id, currency, quote, cart_hash, returned, net_total",
    );
    Ok(PgConnection::establish(&database.url)?.batch_execute(&format!(
        "INSERT INTO redemption_uses (merchant_id, order_id, {uses}, redeemed_at) \
           SELECT merchant_id, n || '-' || order_id, {uses}, {at} FROM redemption_uses, {copies}; \
         INSERT INTO redemptions (merchant_id, order_id, {rest}, redeemed_at) \
           SELECT merchant_id, n || '-' || order_id, {rest}, {at} FROM redemptions, {copies}; \
         UPDATE promotion_usage SET uses = uses * {each}, spent = spent * {each}; \
         UPDATE customer_usage SET uses = uses * {each}; ANALYZE"
    ))?)
}

/// Over the past year, in a zone whose days are not UTC's.
pub(crate) async fn orders_in_report(client: &Client) -> Result<usize, tonic::Status> {
    let day = |ago: i64| {
        (Timestamp::now() - SignedDuration::from_hours(24 * ago)).strftime("%F").to_string()
    };
    let year =
        pb::GetReportRequest { from: day(362), until: day(-2), time_zone: "Europe/Paris".into() };
    let report =
        PromotionServiceClient::new(client.channel.clone()).get_report(client.signed(year)).await?;
    Ok(report.get_ref().totals.iter().map(|row| row.orders as usize).sum())
}

/// The seconds until the report counts exactly so many orders.
pub(crate) async fn await_report(client: &Client, orders: usize) -> Result<f64> {
    let started = Instant::now();
    loop {
        let counted = orders_in_report(client).await;
        if counted.as_ref().is_ok_and(|counted| *counted == orders) {
            return Ok(started.elapsed().as_secs_f64());
        }
        ensure!(
            started.elapsed() < Duration::from_mins(10),
            "of {orders} orders the report has {counted:?}"
        );
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}
