//! gRPC as its clients really behave.

use std::io::Write;
use std::time::Duration;

use haggle_proto as pb;
use pb::pricing_service_client::PricingServiceClient;
use pb::redemption_service_client::RedemptionServiceClient;
use prost::Message;
use reqwest::Method;
use tokio::time::timeout;
use tonic::Code;

use crate::harness::*;

fn basket(lines: usize, id_length: usize) -> Option<pb::Cart> {
    let line = |n| pb::cart::Line {
        id: format!("{n:0id_length$}"),
        quantity: "1".into(),
        unit_price: "100".into(),
        ..Default::default()
    };
    let lines = (0..lines).map(line).collect();
    Some(pb::Cart { currency: "EUR".into(), lines, ..Default::default() })
}

#[tokio::test]
async fn calls_that_time_out_in_a_stall_do_not_fail_the_patient_ones() {
    let shop = Shop::open(Database::sqlite());
    let client = PricingServiceClient::new(shop.channel().await);
    let quote = async |_| {
        let request = pb::QuoteRequest { cart: basket(1, 1), ..Default::default() };
        client.clone().quote_cart(shop.signed(request)).await
    };
    quote(0).await.unwrap();
    shop.server.signal("STOP");
    let impatient = async {
        timeout(Duration::from_millis(500), at_once(200, &quote)).await.unwrap_err();
        // For their cancellations to be sent.
        tokio::time::sleep(Duration::from_millis(500)).await;
        let resume = async {
            tokio::time::sleep(Duration::from_millis(200)).await;
            shop.server.signal("CONT");
        };
        tokio::join!(quote(0), resume).0
    };
    let (early, late) = tokio::join!(quote(0), impatient);
    assert_eq!([early, late].map(|quote| quote.unwrap().into_inner().total), ["100.00"; 2]);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// The reason of a refusal, or else the reply's body.
async fn send_packed(
    shop: &Shop,
    rpc: &str,
    encoding: &str,
    packed: &[u8],
) -> Result<Vec<u8>, String> {
    let body = [&[1], &u32::try_from(packed.len()).unwrap().to_be_bytes()[..], packed].concat();
    let request = shop.request(Method::POST, rpc).header("grpc-encoding", encoding);
    let reply =
        request.header("content-type", "application/grpc-web").body(body).send().await.unwrap();
    match reply.headers().get("haggle-reason") {
        Some(reason) => Err(reason.to_str().unwrap().into()),
        None => Ok(reply.bytes().await.unwrap().into()),
    }
}

#[tokio::test]
async fn a_request_may_be_gzipped_and_its_limits_hold_once_unpacked() {
    const QUOTE: &str = "/haggle.v1.PricingService/QuoteCart";
    let shop = Shop::open(Database::sqlite());
    let request = |lines| {
        gzip(&pb::QuoteRequest { cart: basket(lines, 9), ..Default::default() }.encode_to_vec())
    };
    for (rpc, packed, part) in [
        (QUOTE, request(3), "300.00"),
        ("/haggle.v1.PromotionService/ListPromotions", gzip(b""), "grpc-status:0"),
        ("/grpc.health.v1.Health/Check", gzip(b""), "grpc-status:0"),
    ] {
        let reply = send_packed(&shop, rpc, "gzip", &packed).await.unwrap();
        assert!(String::from_utf8_lossy(&reply).contains(part), "{rpc}");
    }
    for (encoding, packed, reason) in [
        ("gzip", gzip(&vec![0; 4 * 1024 * 1024 + 1]), "TOO_LARGE"),
        ("gzip", request(5_001), "INVALID_ARGUMENT"),
        ("gzip", request(3)[..30].into(), "INVALID_ARGUMENT"),
        ("snappy", request(3), "UNKNOWN_COMPRESSION"),
    ] {
        assert_eq!(send_packed(&shop, QUOTE, encoding, &packed).await.unwrap_err(), reason);
    }
}

#[tokio::test]
async fn a_client_that_states_its_limit_gets_every_order_within_it() {
    fn limited<T>(shop: &Shop, message: T, bytes: &str) -> tonic::Request<T> {
        let mut request = shop.signed(message);
        request.metadata_mut().insert("haggle-max-reply-bytes", bytes.parse().unwrap());
        request
    }
    fn left_out<T>(reply: &tonic::Response<T>) -> &str {
        reply.metadata().get("haggle-left-out").map_or("", |gone| gone.to_str().unwrap())
    }
    let shop = Shop::open(Database::sqlite());
    for n in 0..25 {
        let name = format!("{n} {}", "long ".repeat(30));
        shop.create(ten_off(json!({"name": {"en": name}, "method": {"value": "2500"}}))).await;
    }
    let (cart, channel) = (basket(2_500, 60), shop.channel().await);
    let mut orders = RedemptionServiceClient::new(channel.clone());
    let redeem = pb::RedeemRequest {
        order_id: "1".into(),
        cart: cart.clone(),
        expected_discount: "62500".into(),
        ..Default::default()
    };
    let refused = orders.redeem(limited(&shop, redeem.clone(), "4MB")).await.unwrap_err();
    assert_eq!(refused.code(), Code::InvalidArgument);
    shop.get("/api/redemptions/1").await.refused(404, "NOT_FOUND");

    let reply = orders.redeem(limited(&shop, redeem, "4194304")).await.unwrap();
    assert_eq!(left_out(&reply), "shares");
    let quote = reply.into_inner().quote.unwrap();
    assert_eq!(
        (quote.lines.len(), quote.applied.len(), &*quote.lines[0].total),
        (2_500, 25, "75.00")
    );

    let get = |id: &str| pb::GetRedemptionRequest { order_id: id.into() };
    let whole = orders.get_redemption(shop.signed(get("1"))).await.unwrap_err();
    assert_eq!(whole.code(), Code::OutOfRange, "the whole order is past a client's default");
    let missing = orders.get_redemption(limited(&shop, get("2"), "4096")).await.unwrap_err();
    assert_eq!(missing.code(), Code::NotFound);
    for (bytes, gone) in [("65536", "shares,lines"), ("4096", "shares,lines,promotions")] {
        let reply = orders.get_redemption(limited(&shop, get("1"), bytes)).await.unwrap();
        assert_eq!(left_out(&reply), gone);
        assert_eq!(reply.into_inner().quote.unwrap().discount, "62500.00");
    }
    let page = orders.list_redemptions(limited(&shop, Default::default(), "4194304")).await;
    assert_eq!(left_out(&page.unwrap()), "shares");
    for (cart, gone) in [(cart, "shares"), (basket(2, 1), "")] {
        let request = limited(&shop, pb::QuoteRequest { cart, ..Default::default() }, "4194304");
        let reply = PricingServiceClient::new(channel.clone()).quote_cart(request).await.unwrap();
        assert_eq!(left_out(&reply), gone);
    }
}

#[tokio::test]
async fn its_cart_does_not_put_an_order_past_a_clients_default_limit() {
    let (shop, mut cart) = (Shop::open(Database::sqlite()), basket(5_000, 60));
    for line in cart.iter_mut().flat_map(|cart| &mut cart.lines) {
        line.group_ids = (0..12).map(|n| format!("{n:059}")).collect();
    }
    let mut orders = RedemptionServiceClient::new(shop.channel().await);
    let (order_id, expected_discount) = ("1".to_owned(), "0".into());
    let get = pb::GetRedemptionRequest { order_id: order_id.clone() };
    let redeem = pb::RedeemRequest { order_id, cart, expected_discount, ..Default::default() };
    let order = orders.redeem(shop.signed(redeem)).await.unwrap().into_inner();
    assert!(orders.get_redemption(shop.signed(get)).await.unwrap().into_inner() == order);
}
