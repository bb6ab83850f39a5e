//! The quotes that real checkouts send, against a plain one.

use anyhow::{Context, Result, ensure};
use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use serde_json::{Value, json};

use crate::exchange::{Exchange, QUOTE_CART};
use crate::load::{AT_ONCE, Client, interleaved};
use crate::report::{Report, Target, latency};
use crate::server::Database;
use crate::workload::{self, CARTS};

const DAILY: usize = 9_999_997;
const WELCOME: usize = 9_999_998;
const POOLED: usize = 9_999_999;

pub(crate) async fn measure(report: &mut Report, postgres: &str) -> Result<()> {
    let database = Database::new(Some(postgres))?;
    database.import("shop", &[workload::promotions(1_000), coded_promotions()].concat())?;
    let server = database.serve()?;
    let client = database.client(&server, "shop").await?;
    let (pool, carts) = (fill_pool(&client).await?, workload::carts(CARTS, 20));
    let plain = Calls::over_grpc(&client, &carts).await?;

    let vary = |code: &dyn Fn(usize) -> Option<String>, has_order: bool| {
        let mut carts = carts.clone();
        for (number, request) in carts.iter_mut().enumerate() {
            request.order_id = if has_order { format!("order-{number}") } else { String::new() };
            request.cart.iter_mut().for_each(|cart| cart.codes.extend(code(number)));
        }
        carts
    };
    let (welcome, pooled) = (|_| Some("WELCOME".to_owned()), |n: usize| pool.get(n).cloned());
    let (most, none) = (Target::AtLeast(0.7), Target::None);
    for (name, target, requests) in [
        ("a per-customer limit", most, vary(&welcome, false)),
        ("a pool code", most, vary(&pooled, false)),
        ("an `order_id`", most, vary(&|_| None, true)),
        ("a per-customer limit and an `order_id`", none, vary(&welcome, true)),
        ("a limit per day", none, vary(&|_| Some("DAILY".to_owned()), false)),
    ] {
        let calls = Calls::over_grpc(&client, &requests).await?;
        calls
            .compare(report, format!("A quote with {name} over a plain one"), target, &plain)
            .await?;
    }
    let json = Calls::over_json(&client, &carts).await?;
    json.compare(report, "A quote as JSON over the same in gRPC".into(), most, &plain).await
}

fn coded_promotions() -> Vec<Value> {
    let five_off = |number| {
        let mut promotion = workload::ten_percent(number, &[], &[]);
        promotion["method"] = json!({"type": "FIXED", "value": 5, "currency": "EUR", "target": "ITEMS", "allocation": "EACH", "max_quantity": 1});
        promotion["trigger"] = "CODE".into();
        promotion
    };
    let mut welcome = five_off(WELCOME);
    (welcome["code"], welcome["limits"]) = ("WELCOME".into(), json!({"per_customer": 1}));
    let mut daily = five_off(DAILY);
    (daily["code"], daily["limits"]) =
        ("DAILY".into(), json!({"per_customer": 1, "per_customer_period": "DAY"}));
    vec![welcome, daily, five_off(POOLED)]
}

async fn fill_pool(client: &Client) -> Result<Vec<String>> {
    let mut promotions = PromotionServiceClient::new(client.channel.clone());
    let id = format!("00000000-0000-4000-8000-{POOLED:012}");
    let request = pb::GenerateCodesRequest { id: id.clone(), count: 10_000, ..Default::default() };
    let mut progress = promotions.generate_codes(client.signed(request)).await?.into_inner();
    while progress.message().await?.is_some() {}
    let page = pb::ListCodesRequest { id, ..Default::default() };
    let codes = promotions.list_codes(client.signed(page)).await?.into_inner().codes;
    ensure!(codes.len() >= CARTS, "too few codes for the carts");
    Ok(codes.into_iter().map(|code| code.code).collect())
}

/// Requests with the replies that they must get.
struct Calls<'a> {
    client: &'a Client,
    exchanges: Vec<Exchange>,
}

impl<'a> Calls<'a> {
    async fn over_grpc(client: &'a Client, requests: &[pb::QuoteRequest]) -> Result<Self> {
        let mut exchanges = Vec::new();
        for request in requests {
            let exchange = Exchange::over_grpc(client, QUOTE_CART, request).await?;
            ensure!(exchange.reply::<pb::Quote>()?.rejected.is_empty(), "a code does not work");
            exchanges.push(exchange);
        }
        Ok(Self { client, exchanges })
    }

    async fn over_json(client: &'a Client, requests: &[pb::QuoteRequest]) -> Result<Self> {
        let mut exchanges = Vec::new();
        for request in requests {
            let body = as_json(request.cart.as_ref().context("no cart")?).to_string();
            let exchange = Exchange::over_json(client, "/api/quotes", body).await?;
            let total = client.quote(request).await?.total;
            ensure!(
                serde_json::from_slice::<Value>(&exchange.reply)?["total"] == total,
                "JSON and gRPC differ"
            );
            exchanges.push(exchange);
        }
        Ok(Self { client, exchanges })
    }

    async fn call(&self, nth: usize) -> Result<()> {
        self.exchanges[nth % self.exchanges.len()].repeat(self.client).await
    }

    async fn compare(
        &self,
        report: &mut Report,
        name: String,
        target: Target,
        plain: &Self,
    ) -> Result<()> {
        let (measured, plain) = interleaved(
            AT_ONCE,
            async |nth| self.call(nth).await,
            async |nth| plain.call(nth).await,
        )
        .await?;
        let detail = format!(
            "{:.0} calls/s against {:.0}; {}",
            measured.rate(),
            plain.rate(),
            latency(&measured.seconds)
        );
        report.add(name, (measured.rate_over(&plain), "×"), target, detail);
        Ok(())
    }
}

fn as_json(cart: &pb::Cart) -> Value {
    let line = |line: &pb::cart::Line| {
        let pb::cart::Line { id, product_id, group_ids, quantity, unit_price, .. } = line;
        json!({"id": id, "product_id": product_id, "group_ids": group_ids, "quantity": quantity, "unit_price": unit_price})
    };
    let fields = cart.attributes.iter().flat_map(|attributes| &attributes.fields);
    let texts = fields.filter_map(|(name, value)| match &value.kind {
        Some(prost_types::value::Kind::StringValue(text)) => Some((name.clone(), json!(text))),
        _ => None,
    });
    let (attributes, lines): (Value, Value) =
        (texts.collect(), cart.lines.iter().map(line).collect());
    json!({"cart": {"currency": cart.currency, "customer_id": cart.customer_id, "attributes": attributes, "lines": lines}})
}
