//! Reports, lists and imports at ten times the size, and another merchant's orders meanwhile.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, ensure};
use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};
use haggle_proto as pb;
use haggle_proto::redemption::Status;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use tonic::Code;

use crate::ledger::{self, orders_in_report};
use crate::load::{AT_ONCE, Client, ROUNDS, Run, interleaved};
use crate::redeeming::{PROMOTIONS, limited_promotions};
use crate::report::{Report, Target, latency, quantile, time};
use crate::server::{Database, Process};
use crate::workload;

const FLOODING_AT_ONCE: usize = 64;

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    imports(report, postgres)?;
    let (small, large) =
        (Shop::with_orders(postgres, 50_000).await?, Shop::with_orders(postgres, 500_000).await?);
    let measure = "Time to add 500000 orders of release 0.1.0 to the reports";
    report.add(measure, (large.seconds_to_tally, " s"), Target::None, "in the background".into());

    let (few, many) =
        interleaved(1, async |_| small.report().await, async |_| large.report().await).await?;
    let measure = "Time for `GetReport` of a year, 500000 orders over 50000";
    report.add(measure, (few.rate_over(&many), "×"), Target::AtMost(2.0), latency(&many.seconds));

    let mut ratios = Vec::new();
    for filter in filters() {
        let (mut few, mut many) = (Run::default(), Run::default());
        few.slice(1, async |_| small.list(&filter).await).await?;
        many.slice(1, async |_| large.list(&filter).await).await?;
        let (few, many) = (quantile(&few.seconds, 0.5), quantile(&many.seconds, 0.5));
        ratios.push((many / few, many));
    }
    let (worst, seconds) =
        ratios.iter().copied().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let detail = format!("the worst of {} filters, which takes {}", ratios.len(), time(seconds));
    report.add(
        "Time for a list of orders, 500000 over 50000",
        (worst, "×"),
        Target::AtMost(2.0),
        detail,
    );
    drop(small);
    flood(report, Arc::new(large)).await
}

fn imports(report: &mut Report, postgres: &str) -> Result<()> {
    let import = |count| {
        let mut promotions = workload::promotions(count);
        for (number, promotion) in promotions.iter_mut().enumerate() {
            promotion["code"] = format!("CODE{number}").into();
        }
        let database = Database::new(Some(postgres))?;
        database.run(&["migrate"])?;
        database.import("shop", &promotions)
    };
    // As much work on each side, and around the long one, since a machine's pace drifts.
    let five_small = || (0..5).map(|_| import(10_000)).sum::<Result<f64>>();
    let (before, many, after) = (five_small()?, import(100_000)?, five_small()?);
    let few = (before + after) / 10.0;
    let detail = format!("{} against {}", time(many), time(few));
    report.add(
        "Time to import 100000 coded promotions over 10000",
        (many / few, "×"),
        Target::AtMost(12.0),
        detail,
    );
    Ok(())
}

/// Every combination, with a status that all orders have and one that none has.
fn filters() -> Vec<pb::ListRedemptionsRequest> {
    let mut filters = Vec::new();
    for promotion in ["", "00000000-0000-4000-8000-000000000007"] {
        for customer in ["", "customer-7"] {
            for status in [Status::Unspecified, Status::Committed, Status::Released] {
                let (promotion_id, customer_id) = (promotion.into(), customer.into());
                filters.push(pb::ListRedemptionsRequest {
                    promotion_id,
                    customer_id,
                    status: status.into(),
                    ..Default::default()
                });
            }
        }
    }
    filters
}

struct Shop {
    client: Client,
    key: String,
    orders: usize,
    seconds_to_tally: f64,
    server: Process,
    database: Database,
}

impl Shop {
    async fn with_orders(postgres: &str, orders: usize) -> Result<Self> {
        let database = Database::new(Some(postgres))?;
        database.import("shop", &limited_promotions())?;
        let (server, key) =
            (database.serve()?, database.run(&["keys", "create", "--merchant", "shop"])?);
        let client = Client::connect(&server.address, &key).await?;
        ledger::fill(&database, &client, orders).await?;
        let seconds_to_tally = ledger::await_report(&client, orders).await?;
        PgConnection::establish(&database.url)?.batch_execute("VACUUM ANALYZE")?;
        Ok(Self { client, key, orders, seconds_to_tally, server, database })
    }

    async fn report(&self) -> Result<()> {
        let counted = orders_in_report(&self.client).await?;
        ensure!(counted == self.orders, "the report has {counted} orders");
        Ok(())
    }

    async fn list(&self, filter: &pb::ListRedemptionsRequest) -> Result<()> {
        let listed = orders_in_list(&self.client, filter).await?;
        ensure!((listed == 0) == (filter.status() == Status::Released), "a list is wrong");
        Ok(())
    }
}

async fn orders_in_list(
    client: &Client,
    filter: &pb::ListRedemptionsRequest,
) -> Result<usize, tonic::Status> {
    let mut orders = RedemptionServiceClient::new(client.channel.clone());
    Ok(orders.list_redemptions(client.signed(filter.clone())).await?.get_ref().redemptions.len())
}

async fn flood(report: &mut Report, shop: Arc<Shop>) -> Result<()> {
    shop.database.import("quiet", &limited_promotions())?;
    let (quiet, orders) = (shop.database.client(&shop.server, "quiet").await?, Cell::new(0));
    let redeem = async |_| {
        let number = orders.replace(orders.get() + 1);
        quiet.redeem(number, number % PROMOTIONS).await
    };
    let (mut alone, mut beside) = (Run::default(), Run::default());
    for _ in 0..ROUNDS {
        alone.slice(AT_ONCE, &redeem).await?;
        let is_over = Arc::new(AtomicBool::new(false));
        // On threads of their own, because decoding long replies would hold up this client too.
        let floods = [read_until, import_until].map(|flood| {
            let (shop, is_over) = (shop.clone(), is_over.clone());
            tokio::task::spawn_blocking(move || flood(&shop, &is_over))
        });
        tokio::time::sleep(Duration::from_millis(200)).await;
        let timed = beside.slice(AT_ONCE, &redeem).await;
        is_over.store(true, Ordering::Relaxed);
        for flood in floods {
            flood.await??;
        }
        timed?;
    }
    let ratio = quantile(&beside.seconds, 0.99) / quantile(&alone.seconds, 0.99);
    let detail = format!("{}; alone: {}", latency(&beside.seconds), latency(&alone.seconds));
    let measure =
        "`Redeem` at p99 while another merchant floods reports, lists and imports, over alone";
    report.add(measure, (ratio, "×"), Target::AtMost(5.0), detail);
    Ok(())
}

fn read_until(shop: &Shop, is_over: &AtomicBool) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (client, filters) =
            (Client::connect(&shop.server.address, &shop.key).await?, filters());
        let reader = async |number: usize| {
            while !is_over.load(Ordering::Relaxed) {
                let read = match number % 2 {
                    0 => orders_in_report(&client).await.map(drop),
                    _ => orders_in_list(&client, &filters[number / 2 % filters.len()])
                        .await
                        .map(drop),
                };
                read.or_else(|status| {
                    if status.code() == Code::ResourceExhausted { Ok(()) } else { Err(status) }
                })?;
            }
            anyhow::Ok(())
        };
        futures_util::future::try_join_all((0..FLOODING_AT_ONCE).map(reader)).await.map(drop)
    })
}

fn import_until(shop: &Shop, is_over: &AtomicBool) -> Result<()> {
    while !is_over.load(Ordering::Relaxed) {
        let first = rand::random_range(1..1_000_000) * 1_000;
        let new =
            |number| workload::ten_percent(number, &[workload::is("item.product_id", number)], &[]);
        shop.database.import("shop", &(first..first + 1_000).map(new).collect::<Vec<_>>())?;
    }
    Ok(())
}
