//! Returns and recorded sales against `Redeem`, and past terms beside much that is newer.

use std::cell::Cell;
use std::time::{Instant, SystemTime};

use anyhow::{Result, ensure};
use haggle_proto as pb;
use haggle_proto::redemption_service_client::RedemptionServiceClient;

use crate::load::{Client, interleaved};
use crate::redeeming::{PROMOTIONS, limited_promotions};
use crate::report::{Report, Target, latency, quantile};
use crate::server::Database;
use crate::workload;

const ORDERS: usize = 1_000;
const NEWER: usize = 100_000;

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    against_redeem(report, postgres).await?;
    beside_newer_promotions(report, postgres).await
}

async fn against_redeem(report: &mut Report, postgres: &str) -> Result<()> {
    let database = Database::new(Some(postgres))?;
    database.import("shop", &limited_promotions())?;
    let server = database.serve()?;
    let client = database.client(&server, "shop").await?;
    let mut orders = RedemptionServiceClient::new(client.channel.clone());
    let (mut redeems, mut returns, mut sales) = (Vec::new(), Vec::new(), Vec::new());
    for number in 0..ORDERS {
        let request = workload::cart_of(&(number % PROMOTIONS).to_string(), 1, 20);
        let applied = client.quote(&request).await?.applied;
        let lines = request.cart.iter().flat_map(|cart| &cart.lines);
        let one = lines.map(|line| pb::refund_request::Line {
            line_id: line.id.clone(),
            quantity: "1".into(),
        });
        let (order_id, return_id, lines) = (number.to_string(), "r".into(), one.collect());
        let back = pb::ReturnRequest { order_id, return_id, lines, ..Default::default() };
        let (order_id, sold_at) = (format!("sale-{number}"), Some(SystemTime::now().into()));
        let sale = pb::RecordSaleRequest { order_id, cart: request.cart, sold_at, applied };

        timed(&mut redeems, client.redeem(number, number % PROMOTIONS)).await?;
        let returned = timed(&mut returns, orders.r#return(client.signed(back))).await?;
        let sold = timed(&mut sales, orders.record_sale(client.signed(sale))).await?;
        ensure!(
            returned.get_ref().amount == "4.50" && sold.get_ref().findings.is_empty(),
            "a reply is wrong"
        );
    }
    for (name, seconds) in [("Return", returns), ("RecordSale", sales)] {
        let ratio = quantile(&seconds, 0.5) / quantile(&redeems, 0.5);
        let detail = format!("{}, against {}", latency(&seconds), latency(&redeems));
        report.add(
            format!("Time for `{name}` over `Redeem`"),
            (ratio, "×"),
            Target::AtMost(2.0),
            detail,
        );
    }
    database.run(&["check"]).map(drop)
}

async fn timed<T>(seconds: &mut Vec<f64>, call: impl Future<Output = T>) -> T {
    let (started, reply) = (Instant::now(), call.await);
    seconds.push(started.elapsed().as_secs_f64());
    reply
}

/// Half of the newer ones are versions of promotions from before the order.
async fn beside_newer_promotions(report: &mut Report, postgres: &str) -> Result<()> {
    let (database, mut others) = (Database::new(Some(postgres))?, workload::bystanders(NEWER));
    database.import("busy", &others[..NEWER / 2])?;
    let (server, mut clients) = (database.serve()?, Vec::<Client>::new());
    let cart = workload::carts(1, 20).remove(0);
    for merchant in ["busy", "quiet"] {
        database.import(merchant, &workload::promotions(100))?;
        let client = database.client(&server, merchant).await?;
        let expected_discount = client.quote(&cart).await?.discount;
        let order = pb::RedeemRequest {
            order_id: "1".into(),
            cart: cart.cart.clone(),
            expected_discount,
            ..Default::default()
        };
        RedemptionServiceClient::new(client.channel.clone()).redeem(client.signed(order)).await?;
        clients.push(client);
    }
    let at = Some(SystemTime::now().into());
    // One that has ended cannot be edited.
    others
        .iter_mut()
        .filter(|it| it["schedule"].is_null())
        .for_each(|it| it["priority"] = 1.into());
    database.import("busy", &others)?;
    database.import("quiet", &others[..1])?;

    let then = pb::quote_request::Terms::Then.into();
    let amending = pb::QuoteRequest { order_id: "1".into(), amending: true, ..cart.clone() };
    let requests = [
        ("`terms: THEN`", pb::QuoteRequest { at, terms: then, ..cart.clone() }),
        ("`amending`", amending.clone()),
        ("both", pb::QuoteRequest { terms: then, ..amending }),
    ];
    for (name, request) in requests {
        let discount = Cell::new(None);
        let quote = async |client: &Client| {
            let now = client.quote(&request).await?.discount;
            ensure!(
                discount.replace(Some(now.clone())).is_none_or(|it| it == now),
                "the discounts differ"
            );
            Ok(())
        };
        quote(&clients[0]).await?;
        let (busy, quiet) =
            interleaved(1, async |_| quote(&clients[0]).await, async |_| quote(&clients[1]).await)
                .await?;
        let name = format!(
            "Time for a quote with {name} beside 100,000 newer promotions and versions, over one"
        );
        report.add(
            name,
            (quiet.rate_over(&busy), "×"),
            Target::AtMost(2.0),
            latency(&busy.seconds),
        );
    }
    Ok(())
}
