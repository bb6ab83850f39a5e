//! Making a million codes, and quoting among them.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::Text;
use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use rand::distr::{Alphanumeric, SampleString};

use crate::load::{AT_ONCE, Client, interleaved};
use crate::report::{Report, Target, latency, time};
use crate::server::{Database, Process};
use crate::workload::{self, CARTS};

const MILLION: i32 = 1_000_000;
const POOLED: &str = "00000000-0000-4000-8000-000009999999";

pub(crate) async fn measure(report: &mut Report, postgres: Option<&str>) -> Result<()> {
    for (name, server) in
        [("SQLite", None)].into_iter().chain(postgres.map(|url| ("PostgreSQL", Some(url))))
    {
        let bare = bare_insert(&Database::new(server)?)?;
        let large = Pool::make(server, MILLION).await?;
        let detail = format!(
            "{} against {}; peak {:.0} MB",
            time(large.seconds),
            time(bare),
            large.server.peak_megabytes()?
        );
        report.add(
            format!("Making 1000000 codes over a bare bulk insert, {name}"),
            (large.seconds / bare, "×"),
            Target::AtMost(2.0),
            detail,
        );

        let small = Pool::make(server, 100).await?;
        let (few, many) = interleaved(
            AT_ONCE,
            async |nth| small.quote(nth).await,
            async |nth| large.quote(nth).await,
        )
        .await?;
        let measure = format!("Time for a quote with a code among 1000000 over 100, {name}");
        report.add(
            measure,
            (few.rate_over(&many), "×"),
            Target::AtMost(1.2),
            latency(&many.seconds),
        );
    }
    Ok(())
}

/// A server with a pool of codes, and carts that each enter one.
struct Pool {
    client: Client,
    carts: Vec<pb::QuoteRequest>,
    quotes: Vec<pb::Quote>,
    seconds: f64,
    server: Process,
    _database: Database,
}

impl Pool {
    async fn make(postgres: Option<&str>, count: i32) -> Result<Self> {
        let (database, mut pooled) =
            (Database::new(postgres)?, workload::ten_percent(9_999_999, &[], &[]));
        pooled["trigger"] = "CODE".into();
        database.import("shop", &[workload::promotions(1_000), vec![pooled]].concat())?;
        let server = database.serve()?;
        let client = database.client(&server, "shop").await?;
        let mut promotions = PromotionServiceClient::new(client.channel.clone());

        let (started, mut last) = (Instant::now(), None);
        let request = client.signed(pb::GenerateCodesRequest {
            id: POOLED.into(),
            count,
            ..Default::default()
        });
        let mut progress = promotions.generate_codes(request).await?.into_inner();
        while let Some(step) = progress.message().await? {
            last = Some(step);
        }
        let seconds = started.elapsed().as_secs_f64();
        ensure!(
            last.is_some_and(|last| last.done && last.generated == count),
            "not every code was made"
        );

        let codes = promotions
            .list_codes(
                client.signed(pb::ListCodesRequest { id: POOLED.into(), ..Default::default() }),
            )
            .await?;
        let mut carts = workload::carts(CARTS, 20);
        for (request, code) in carts.iter_mut().zip(codes.into_inner().codes) {
            request.cart.as_mut().context("no cart")?.codes = vec![code.code];
        }
        let quotes = client.quote_all(&carts).await?;
        ensure!(
            quotes.iter().all(|quote| quote.applied.iter().any(|a| a.promotion_id == POOLED)),
            "a code does not work"
        );
        Ok(Self { client, carts, quotes, seconds, server, _database: database })
    }

    async fn quote(&self, nth: usize) -> Result<()> {
        self.client.checked_quote(nth, &self.carts, &self.quotes).await
    }
}

/// The seconds to put codes that are already made and sorted into the same table, in one statement.
fn bare_insert(database: &Database) -> Result<f64> {
    database.run(&["migrate"])?;
    let mut codes: Vec<_> =
        (0..MILLION).map(|_| Alphanumeric.sample_string(&mut rand::rng(), 8)).collect();
    codes.sort_unstable();
    codes.dedup();
    let json = serde_json::to_string(&codes)?;
    let insert = |id: &str, rows: &str| {
        let sql = format!(
            "INSERT INTO codes (merchant_id, promotion_id, batch_id, code, loose) SELECT 'shop', {id}, {id}, value, '' FROM {rows}"
        );
        diesel::sql_query(sql).bind::<Text, _>(&json)
    };
    let started = Instant::now();
    match database.url.strip_prefix("sqlite://") {
        Some(path) => {
            let mut connection = SqliteConnection::establish(path)?;
            connection.batch_execute("PRAGMA synchronous = FULL")?;
            insert("zeroblob(16)", "json_each(?)").execute(&mut connection)?
        }
        None => {
            let mut connection = PgConnection::establish(&database.url)?;
            insert(&format!("'{POOLED}'"), "json_array_elements_text($1::json)")
                .execute(&mut connection)?
        }
    };
    Ok(started.elapsed().as_secs_f64())
}
