//! Exporting and summarising a long journal on PostgreSQL.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use haggle_proto as pb;
use haggle_proto::journal_service_client::JournalServiceClient;

use crate::load::{Client, interleaved};
use crate::redeeming::limited_promotions;
use crate::report::{Report, Target, latency, time};
use crate::server::Database;

const A_DAY: usize = 1_000;

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    let database = Database::new(Some(postgres))?;
    let (server, mut clients) = (database.serve()?, Vec::new());
    for (merchant, entries) in [("small", 50_000), ("large", 500_000), ("huge", 1_000_000)] {
        database.import(merchant, &limited_promotions())?;
        let client = database.client(&server, merchant).await?;
        client.redeem(0, 0).await?;
        summarize(&client, "").await?;
        // Copies of that one entry, a day's worth each day.
        PgConnection::establish(&database.url)?.batch_execute(&format!(
            "INSERT INTO journal_entries SELECT merchant_id, at, n + 1, n::text, kind, change_id, at, location_id, figures \
             FROM journal_entries, generate_series(1, {entries} - 1) AS n, \
                 LATERAL (SELECT '2020-01-01Z'::timestamptz + n * interval '1 day' / {A_DAY} AS at) AS times \
             WHERE merchant_id = '{merchant}'; ANALYZE journal_entries"
        ))?;
        clients.push(client);
    }
    let [small, large, huge] = &clients[..] else { return Ok(()) };
    let one_day = async |client| {
        ensure!(
            summarize(client, "2020-01-10").await? == format!("{}.00", 10 * A_DAY),
            "a day's discount is wrong"
        );
        Ok(())
    };
    let (large, small) =
        interleaved(1, async |_| one_day(large).await, async |_| one_day(small).await).await?;
    let name = "Time for a day's `SummarizeJournal`, 500,000 entries over 50,000";
    report.add(
        name.to_owned(),
        (small.rate_over(&large), "×"),
        Target::AtMost(2.0),
        latency(&large.seconds),
    );

    let (memory, started, mut bytes) = (server.peak_megabytes()?, Instant::now(), 0);
    let mut journal = JournalServiceClient::new(huge.channel.clone());
    let mut chunks = journal
        .export_journal(huge.signed(pb::ExportJournalRequest::default()))
        .await?
        .into_inner();
    while let Some(chunk) = chunks.message().await? {
        bytes += chunk.csv.len();
    }
    let (ours, copy) = (started.elapsed().as_secs_f64(), copy_seconds(&database, bytes)?);
    let detail = format!("{} MB in {}, against {}", bytes >> 20, time(ours), time(copy));
    report.add(
        "Time for `ExportJournal` of a million entries over `COPY`".to_owned(),
        (ours / copy, "×"),
        Target::AtMost(3.0),
        detail,
    );
    report.add(
        "The server's memory grows by".to_owned(),
        (server.peak_megabytes()? - memory, "MB"),
        Target::AtMost(50.0),
        String::new(),
    );
    Ok(())
}

async fn summarize(client: &Client, day: &str) -> Result<String> {
    let request =
        pb::SummarizeJournalRequest { from: day.into(), until: day.into(), ..Default::default() };
    let reply = JournalServiceClient::new(client.channel.clone())
        .summarize_journal(client.signed(request))
        .await?;
    Ok(reply.into_inner().rows.pop().context("no row")?.discount)
}

/// For as many bytes of the same table.
fn copy_seconds(database: &Database, bytes: usize) -> Result<f64> {
    let (file, started) = (database.file("copy.csv", "")?, Instant::now());
    let copy = "COPY (SELECT * FROM journal_entries WHERE merchant_id = 'huge') TO STDOUT WITH (FORMAT csv)";
    let mut psql = Command::new("psql");
    ensure!(
        psql.args([&database.url, "-c", copy])
            .stdout(std::fs::File::create(&file)?)
            .status()?
            .success(),
        "psql failed"
    );
    Ok(started.elapsed().as_secs_f64() * bytes as f64 / std::fs::metadata(file)?.len() as f64)
}
