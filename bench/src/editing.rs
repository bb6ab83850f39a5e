//! From an edit until it shows in a quote.

use std::cell::Cell;

use anyhow::{Result, ensure};
use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;

use crate::load::{Client, ROUNDS, Run, interleaved};
use crate::report::{Report, Target, latency, quantile};
use crate::server::Database;
use crate::workload::{self, CARTS, is};

const EDITED: usize = 9_999_999;

pub(crate) async fn measure(report: &mut Report) -> Result<()> {
    let (database, edited) = (
        Database::new(None)?,
        workload::ten_percent(EDITED, &[is("item.product_id", "edited")], &[]),
    );
    database.import("few", &[workload::promotions(9), vec![edited.clone()]].concat())?;
    database.import("many", &[workload::promotions(9_999), vec![edited.clone()]].concat())?;
    let server = database.serve()?;
    let (few, many) =
        (database.client(&server, "few").await?, database.client(&server, "many").await?);
    let (cart, turn) = (workload::cart_of("edited", 1, 20), Cell::new(0));
    let edit = async |client: &Client| {
        // The line costs 100.00, and no two edits in a row give the same percentage.
        let percent = 1 + turn.replace(turn.get() + 1) % 97;
        let method = Some(pb::Method { value: percent.to_string(), ..Default::default() });
        let promotion = pb::Promotion {
            id: edited["id"].as_str().unwrap_or_default().into(),
            method,
            ..Default::default()
        };
        let request = client.signed(pb::UpdatePromotionRequest {
            promotion: Some(promotion),
            ..Default::default()
        });
        PromotionServiceClient::new(client.channel.clone()).update_promotion(request).await?;
        ensure!(
            client.quote(&cart).await?.discount == format!("{percent}.00"),
            "the edit does not show"
        );
        Ok(())
    };
    let carts = workload::carts(CARTS, 20);
    let quotes = many.quote_all(&carts).await?;
    let (among_few, among_many) =
        interleaved(1, async |_| edit(&few).await, async |_| edit(&many).await).await?;
    report.add(
        "Time from an edit to its quote, N = 10000 over 10",
        (among_few.rate_over(&among_many), "×"),
        Target::AtMost(5.0),
        latency(&among_many.seconds),
    );

    // Edits to another merchant take the same CPU, so the difference is what a quote waits for.
    let (mut beside, mut during, mut edits) = (Run::default(), Run::default(), Run::default());
    for _ in 0..ROUNDS {
        for (run, editor) in [(&mut beside, &few), (&mut during, &many)] {
            let quote = async |nth| many.checked_quote(nth, &carts, &quotes).await;
            tokio::try_join!(run.slice(1, quote), edits.slice(1, async |_| edit(editor).await))?;
        }
    }
    let ratio = quantile(&during.seconds, 0.5) / quantile(&beside.seconds, 0.5);
    report.add(
        "A quote's time while its merchant edits, over while another does",
        (ratio, "×"),
        Target::None,
        latency(&during.seconds),
    );
    Ok(())
}
