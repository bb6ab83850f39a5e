//! Requests at the limits, and another merchant's quotes meanwhile.

use std::cell::Cell;
use std::time::Instant;

use anyhow::{Result, ensure};
use haggle_proto as pb;
use serde_json::Value;

use crate::deals;
use crate::report::{Report, Target, latency, quantile};
use crate::server::Database;
use crate::workload::{self, CARTS};

const AT_ONCE: usize = 4;

pub(crate) async fn measure(report: &mut Report) -> Result<()> {
    let rival = |number| {
        let mut promotion = workload::ten_percent(number, &[], &[]);
        promotion["stackable"] = false.into();
        promotion
    };
    let database = Database::new(None)?;
    database.import("light", &workload::promotions(1_000))?;
    database.import("large", &workload::promotions(100_000))?;
    database.import("rivals", &(0..1_000).map(rival).collect::<Vec<Value>>())?;
    database.import("bundles", &deals::hardest())?;
    let server = database.serve()?;
    let (light, carts) = (database.client(&server, "light").await?, workload::carts(CARTS, 20));
    let quotes = light.quote_all(&carts).await?;

    let long = workload::carts(1, 5_000).remove(0);
    let explained =
        |request: &pb::QuoteRequest| pb::QuoteRequest { explain: true, ..request.clone() };
    let cases = [
        ("5000 lines, N = 1000", "light", long.clone()),
        ("5000 lines, N = 100000", "large", long.clone()),
        ("`explain`, N = 100000", "large", explained(&carts[0])),
        ("`explain` of 5000 lines, N = 100000", "large", explained(&long)),
        ("1000 that do not stack, 5000 lines", "rivals", long.clone()),
        ("200 competing bundles of 8 parts of 100, 5000 lines", "bundles", awkward(long.clone())),
    ];
    for (name, merchant, request) in cases {
        let heavy = database.client(&server, merchant).await?;
        heavy.quote(&carts[0]).await?;
        let (started, done) = (Instant::now(), Cell::new(false));
        // On a thread of its own, because decoding a long reply would hold up this client too.
        let calls = async {
            let calls = tokio::task::spawn_blocking(move || -> Result<_> {
                let calls =
                    futures_util::future::join_all((0..AT_ONCE).map(|_| heavy.quote(&request)));
                Ok(tokio::runtime::Builder::new_current_thread()
                    .build()?
                    .block_on(calls)
                    .remove(0)
                    .map(|quote| quote.best_deal_unproven))
            });
            let outcome = calls.await;
            done.set(true);
            anyhow::Ok((outcome??, started.elapsed().as_secs_f64() / AT_ONCE as f64))
        };
        let meanwhile = async {
            let mut seconds = Vec::new();
            while !done.get() {
                let began = Instant::now();
                light.checked_quote(seconds.len(), &carts, &quotes).await?;
                seconds.push(began.elapsed().as_secs_f64());
            }
            anyhow::Ok(seconds)
        };
        let ((outcome, each), others) = tokio::try_join!(calls, meanwhile)?;
        ensure!(
            outcome
                .as_ref()
                .err()
                .is_none_or(|status| status.message().contains("limit on the work")),
            "{outcome:?}"
        );
        let (outcome, slowest) = (
            outcome.map_or(
                "refused",
                |unproven| if unproven { "answered, unproven" } else { "answered" },
            ),
            quantile(&others, 0.999_999) * 1e3,
        );
        let detail = format!(
            "{outcome}; other quotes meanwhile: {}, slowest {slowest:.0} ms",
            latency(&others)
        );
        report.add(format!("Heavy: {name}"), (each * 1e3, " ms"), Target::None, detail);
    }
    report.add(
        "Peak memory through the heavy requests",
        (server.peak_megabytes()?, " MB"),
        Target::None,
        format!("{AT_ONCE} at once"),
    );
    Ok(())
}

/// With hardly two prices alike.
fn awkward(mut request: pb::QuoteRequest) -> pb::QuoteRequest {
    for (line, number) in request.cart.iter_mut().flat_map(|cart| &mut cart.lines).zip(0..) {
        line.unit_price = format!("{}.{:04}", line.unit_price, number * 7_919 % 10_000);
    }
    request
}
