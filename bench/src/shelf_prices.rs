//! `PriceProducts` against a quote of the same lines.

use anyhow::{Context, Result, ensure};
use haggle_proto as pb;
use haggle_proto::pricing_service_client::PricingServiceClient;

use crate::exchange::{Exchange, QUOTE_CART};
use crate::load::interleaved;
use crate::report::{Report, Target, latency};
use crate::server::Database;
use crate::workload;

const PRICE_PRODUCTS: &str = "/haggle.v1.PricingService/PriceProducts";
const PRODUCTS: usize = 1_000;

pub(crate) async fn measure(report: &mut Report) -> Result<()> {
    let database = Database::new(None)?;
    database.import("shop", &workload::promotions(1_000))?;
    let server = database.serve()?;
    let client = database.client(&server, "shop").await?;
    let carts = workload::carts(1, PRODUCTS);
    let quotes = client.quote_all(&carts).await?;
    let pb::Cart { currency, customer_id, attributes, lines: products, .. } =
        carts[0].cart.clone().context("no cart")?;
    let request = pb::PriceProductsRequest {
        currency,
        customer_id,
        attributes,
        products,
        ..Default::default()
    };
    // Here a promotion discounts a line alone if it does so in the cart.
    let shares: usize = quotes[0].applied.iter().map(|applied| applied.shares.len()).sum();

    let price = async |_| {
        let mut pricing = PricingServiceClient::new(client.channel.clone());
        let prices =
            pricing.price_products(client.signed(request.clone())).await?.into_inner().prices;
        let applied: usize = prices.iter().map(|price| price.applied.len()).sum();
        ensure!((prices.len(), applied) == (PRODUCTS, shares), "a timed price is wrong");
        Ok(())
    };
    let quote = async |nth| client.checked_quote(nth, &carts, &quotes).await;
    let decoded = interleaved(1, quote, price).await?;

    let quote = Exchange::over_grpc(&client, QUOTE_CART, &carts[0]).await?;
    let price = Exchange::over_grpc(&client, PRICE_PRODUCTS, &request).await?;
    ensure!(price.reply::<pb::PriceProductsResponse>()?.prices.len() == PRODUCTS, "no prices");
    let (quote, price) =
        (async |_| quote.repeat(&client).await, async |_| price.repeat(&client).await);
    let as_bytes = interleaved(1, quote, price).await?;

    for (client, target, (quoted, priced)) in
        [("", Target::AtMost(2.0), decoded), (", as ready-made bytes", Target::None, as_bytes)]
    {
        report.add(
            format!("Time for `PriceProducts` of {PRODUCTS} products over a quote of those lines{client}"),
            (quoted.rate_over(&priced), "×"),
            target,
            format!("{}; the quote's {}", latency(&priced.seconds), latency(&quoted.seconds)),
        );
    }
    Ok(())
}
