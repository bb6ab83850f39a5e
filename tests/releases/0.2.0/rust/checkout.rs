//! Takes one order through quote, hold, commit and refund over gRPC.
//!
//! Start `haggle serve --demo`, and then, with the key that it prints:
//!
//!     cargo run --example checkout -- http://127.0.0.1:50051 KEY

use std::time::Duration;

use anyhow::{Context, Result};
use haggle_proto::pricing_service_client::PricingServiceClient;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use haggle_proto::{
    Cart, CommitRequest, QuoteRequest, RedeemRequest, RefundRequest, cart, refund_request,
};
use tonic::metadata::AsciiMetadataValue;
use tonic::transport::Channel;
use tonic::{Code, Request, Response, Status};
use tonic_types::StatusExt;

#[tokio::main]
async fn main() -> Result<()> {
    let mut args = std::env::args().skip(1);
    let (address, key) = args.next().zip(args.next()).context("usage: checkout ADDRESS KEY")?;
    let authorization: AsciiMetadataValue = format!("Bearer {key}").parse()?;
    let sign = move |mut request: Request<()>| {
        request.metadata_mut().insert("authorization", authorization.clone());
        Ok(request)
    };
    let channel = Channel::from_shared(address)?.connect().await?;
    let mut pricing = PricingServiceClient::with_interceptor(channel.clone(), sign.clone());
    let mut orders = RedemptionServiceClient::with_interceptor(channel, sign);

    let order_id = format!("order-{}", jiff::Timestamp::now().as_microsecond());
    let cart = Cart {
        currency: "EUR".into(),
        customer_id: format!("guest-of-{order_id}"),
        codes: vec!["WELCOME5".into()],
        lines: vec![line("burger", "burgers", "12.50"), line("fries", "sides", "4.00")],
        ..Cart::default()
    };

    // Quote, show the price, and hold it while the shopper pays. If someone else takes the last
    // use in between, nothing is recorded, and the shopper is shown the new price.
    let held = loop {
        let request = QuoteRequest {
            cart: Some(cart.clone()),
            order_id: order_id.clone(),
            ..Default::default()
        };
        let quote = retrying(async || pricing.quote_cart(request.clone()).await).await?;
        println!("quoted {} after {} off", quote.total, quote.discount);

        let request = RedeemRequest {
            order_id: order_id.clone(),
            cart: Some(cart.clone()),
            expected_discount: quote.discount,
            hold_seconds: 900,
            ..Default::default()
        };
        match retrying(async || orders.redeem(request.clone()).await).await {
            Err(status) if has_reason(&status, "PRICE_CHANGED") => println!("the price changed"),
            result => break result?,
        }
    };
    println!("{}", held.status().as_str_name());

    // The payment went through. Had it failed for good, this would be Release.
    let request = CommitRequest { order_id: order_id.clone() };
    let committed = retrying(async || orders.commit(request.clone()).await).await?;
    println!("{}", committed.status().as_str_name());

    let one_burger = refund_request::Line { line_id: "burger".into(), quantity: "1".into() };
    let request = RefundRequest { order_id, refund_id: "return-1".into(), lines: vec![one_burger] };
    let refund = retrying(async || orders.refund(request.clone()).await).await?;
    println!("refunded {} for one burger", refund.amount);
    Ok(())
}

fn line(id: &str, group: &str, price: &str) -> cart::Line {
    cart::Line {
        id: id.into(),
        group_ids: vec![group.into()],
        quantity: "2".into(),
        unit_price: price.into(),
        ..Default::default()
    }
}

/// Every call here is safe to repeat, even if the first one landed and only its answer was lost.
async fn retrying<T>(
    mut call: impl AsyncFnMut() -> Result<Response<T>, Status>,
) -> Result<T, Status> {
    for pause in [100, 400, 1600] {
        match call().await {
            Err(status) if is_passing(&status) => {
                tokio::time::sleep(Duration::from_millis(pause)).await
            }
            result => return result.map(Response::into_inner),
        }
    }
    call().await.map(Response::into_inner)
}

fn is_passing(status: &Status) -> bool {
    matches!(status.code(), Code::Unavailable | Code::DeadlineExceeded | Code::Aborted)
        || has_reason(status, "OVERLOADED")
}

fn has_reason(status: &Status, reason: &str) -> bool {
    status.get_details_error_info().is_some_and(|info| info.reason == reason)
}
