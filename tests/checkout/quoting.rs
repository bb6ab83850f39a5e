//! Quotes from a running server.

use std::io::BufRead;

use futures_util::{StreamExt, stream};
use haggle_proto as pb;
use haggle_proto::pricing_service_client::PricingServiceClient;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use prost::Message;
use reqwest::Method;
use tonic::Code;
use tonic_types::StatusExt;

use crate::harness::*;

on_both_databases! {
    a_promotion_survives_a_restart_and_prices_a_cart_over_grpc,
    the_demo_loads_once_and_its_curl_line_gives_a_discount,
    what_is_available_follows_place_time_and_customer,
}

pub(crate) fn two_burgers() -> pb::QuoteRequest {
    let line = pb::cart::Line {
        id: "1".into(),
        group_ids: vec!["burgers".into()],
        quantity: "2".into(),
        unit_price: "12.49".into(),
        ..Default::default()
    };
    let cart = pb::Cart {
        currency: "EUR".into(),
        codes: vec![" lunch ".into()],
        lines: vec![line],
        ..Default::default()
    };
    pb::QuoteRequest { cart: Some(cart), ..Default::default() }
}

async fn a_promotion_survives_a_restart_and_prices_a_cart_over_grpc(database: Database) {
    let Shop { api, server, database } = Shop::open(database);
    let burgers = pb::Rule {
        attribute: "item.group_ids".into(),
        operator: pb::rule::Operator::In.into(),
        data_type: pb::rule::DataType::Text.into(),
        values: vec!["burgers".into()],
        ..Default::default()
    };
    let promotion = pb::Promotion {
        name: [("en".into(), "Lunch".into())].into(),
        status: pb::promotion::Status::Active.into(),
        code: "Lunch".into(),
        method: Some(pb::Method {
            r#type: pb::method::Type::Percentage.into(),
            value: "12.5".into(),
            target: pb::method::Target::Items.into(),
            target_rules: vec![burgers],
            ..Default::default()
        }),
        ..Default::default()
    };
    let create =
        api.signed(pb::CreatePromotionRequest { promotion: Some(promotion), ..Default::default() });
    let created = PromotionServiceClient::new(api.channel().await)
        .create_promotion(create)
        .await
        .unwrap()
        .into_inner();
    drop(server);

    let server = database.serve(&[]);
    let api = server.client(&api.key);
    let get = api.signed(pb::GetPromotionRequest { id: created.id.clone(), ..Default::default() });
    assert_eq!(
        PromotionServiceClient::new(api.channel().await)
            .get_promotion(get)
            .await
            .unwrap()
            .into_inner(),
        created
    );
    let quote = PricingServiceClient::new(api.channel().await)
        .quote_cart(api.signed(two_burgers()))
        .await
        .unwrap()
        .into_inner();
    assert_eq!([&quote.subtotal, &quote.discount, &quote.total], ["24.98", "3.12", "21.86"]);
    let share =
        pb::quote::Share { line_id: "1".into(), quantity: "2".into(), amount: "3.12".into() };
    assert_eq!((&quote.applied[0].promotion_id, &*quote.applied[0].code), (&created.id, "Lunch"));
    assert_eq!(quote.applied[0].shares, [share]);
}

/// The key and the body of the `curl` line that `--demo` prints.
pub(crate) fn demo_tour(server: &mut Server) -> (String, String) {
    let line = (&mut server.stdout)
        .lines()
        .map(Result::unwrap)
        .find(|line| line.starts_with("curl"))
        .unwrap();
    assert!(line.contains(&format!(" {}/api/quotes ", server.address)), "{line}");
    (line.split(' ').nth(2).unwrap().into(), line.rsplit('\'').nth(1).unwrap().into())
}

async fn the_demo_loads_once_and_its_curl_line_gives_a_discount(database: Database) {
    for _ in 0..2 {
        let mut server = database.serve(&["--demo"]);
        let (key, body) = demo_tour(&mut server);
        let (id, secret) = key.split_once(':').unwrap();
        let request = server
            .client("")
            .request(Method::POST, "/api/quotes")
            .basic_auth(id, Some(secret))
            .body(body);
        assert_eq!(Reply::of(request).await.ok()["discount"], "14.00");
        assert_eq!(database.count("promotions"), 14);
    }
}

#[tokio::test]
async fn a_bad_cart_is_refused_with_every_field_at_fault() {
    let shop = Shop::open(Database::sqlite());
    let line = |changes| with(json!({"id": "a", "quantity": "1", "unit_price": "1"}), changes);
    let cases = [
        (json!({"currency": "EURO"}), vec!["cart.currency"]),
        (
            json!({"currency": null, "lines": [{}]}),
            vec![
                "cart.currency",
                "cart.lines[0].id",
                "cart.lines[0].quantity",
                "cart.lines[0].unit_price",
            ],
        ),
        (
            json!({"lines": [line(json!({"quantity": "-1", "unit_price": "NaN"}))]}),
            vec!["cart.lines[0].quantity", "cart.lines[0].unit_price"],
        ),
        (
            json!({"lines": [line(json!({"quantity": "1000000.0001", "tax_rate": 1001}))]}),
            vec!["cart.lines[0].quantity", "cart.lines[0].tax_rate"],
        ),
        (
            json!({"lines": [line(json!({"quantity": "0.00001", "unit_price": "1e400"}))]}),
            vec!["cart.lines[0].quantity", "cart.lines[0].unit_price"],
        ),
        (
            json!({"lines": [line(json!({"quantity": "1000000", "unit_price": "9999999999999999999"}))]}),
            vec!["cart.lines"],
        ),
        (json!({"lines": [line(json!({})), line(json!({}))]}), vec!["cart.lines[1].id"]),
        (
            json!({"shipping": [{"id": "l0", "price": "-0.01"}]}),
            vec!["cart.shipping[0].id", "cart.shipping[0].price"],
        ),
        (json!({"attributes": {"customer": {"id": "7"}}}), vec!["cart.attributes.customer.id"]),
        (json!({"attributes": {"a": {"b": 1}, "a.b": 2}}), vec!["cart.attributes.a.b"]),
        (json!({"customer_id": "a\u{0}b"}), vec!["cart.customer_id"]),
    ];
    for (changes, fields) in cases {
        assert_eq!(
            shop.post("/api/quotes", json!({"cart": hundred(changes)})).await.bad_fields(),
            fields
        );
    }
    assert_eq!(shop.post("/api/quotes", json!({})).await.bad_fields(), ["cart"]);
    shop.create(ten_off(json!({}))).await;
    let end_of_time = json!({"cart": cart(&["100"]), "at": "9999-12-31T23:59:59+00:00"});
    assert_eq!(shop.post("/api/quotes", end_of_time).await.ok()["discount"], "10.00");
    let odd_codes = hundred(json!({"codes": ["", "a\u{0}", "x".repeat(5_000)]}));
    assert_eq!(each(&shop.quote(&odd_codes).await["rejected"], "reason"), ["UNKNOWN_CODE"; 2]);
}

/// `QuoteCart` writes its reply's bytes itself, lengths and all.
#[tokio::test]
async fn a_long_quote_decodes_with_the_generated_client() {
    let (shop, name) = (Shop::open(Database::sqlite()), "é".repeat(200));
    shop.create(ten_off(json!({"name": {"fr": name}, "method": {"type": "PERCENTAGE"}}))).await;
    let mut request = two_burgers();
    let lines = &mut request.cart.as_mut().unwrap().lines;
    *lines = (0..300)
        .map(|n| pb::cart::Line { id: "x".repeat(n % 250) + &n.to_string(), ..lines[0].clone() })
        .collect();
    let ids: Vec<_> = lines.iter().map(|line| line.id.clone()).collect();

    let quote = PricingServiceClient::new(shop.channel().await)
        .quote_cart(shop.signed(request))
        .await
        .unwrap()
        .into_inner();
    assert_eq!(quote.lines.iter().map(|line| line.id.clone()).collect::<Vec<_>>(), ids);
    assert_eq!(
        (&quote.applied[0].name["fr"], quote.applied[0].shares.len(), &*quote.discount),
        (&name, 300, "749.40")
    );
    assert_eq!(
        (&*quote.rejected[0].code, quote.rejected[0].reason().as_str_name()),
        ("LUNCH", "UNKNOWN_CODE")
    );
}

#[tokio::test]
async fn a_grpc_error_carries_its_reason_and_fields() {
    let shop = Shop::open(Database::sqlite());
    let mut request = two_burgers();
    let not_a_number =
        prost_types::Value { kind: Some(prost_types::value::Kind::NumberValue(f64::NAN)) };
    let cart = request.cart.as_mut().unwrap();
    cart.attributes = Some(prost_types::Struct { fields: [("score".into(), not_a_number)].into() });
    cart.lines.extend(vec![pb::cart::Line::default(); 4_000]);

    let status = PricingServiceClient::new(shop.channel().await)
        .quote_cart(shop.signed(request))
        .await
        .unwrap_err();
    assert_eq!(
        (status.code(), &*status.get_details_error_info().unwrap().reason),
        (Code::InvalidArgument, "INVALID_ARGUMENT")
    );
    let violations = status.get_details_bad_request().unwrap().field_violations;
    assert_eq!(
        [&violations[0].field, &violations[1].field],
        ["cart.attributes.score", "cart.lines[1].quantity"]
    );
    assert!(
        status.details().len() * 4 / 3 + 3 * status.message().len() < 8_000,
        "the trailers would be dropped"
    );
}

#[tokio::test]
async fn one_port_serves_grpc_web_health_and_reflection() {
    use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
    use tonic_reflection::pb::v1::{
        ServerReflectionRequest, server_reflection_client::ServerReflectionClient,
    };
    let shop = Shop::open(Database::sqlite());
    let anonymous = shop.server.client("");
    for path in ["/healthz", "/readyz", "/api/openapi.json"] {
        anonymous.get(path).await.ok();
    }
    anonymous.get("/nothing").await.refused(404, "NO_SUCH_ROUTE");
    shop.get("/api/quotes").await.refused(405, "METHOD_NOT_ALLOWED");

    let mut health = tonic_health::pb::health_client::HealthClient::new(shop.channel().await);
    let status = health
        .check(tonic_health::pb::HealthCheckRequest::default())
        .await
        .unwrap()
        .into_inner()
        .status();
    assert_eq!(status.as_str_name(), "SERVING");
    let list = ServerReflectionRequest {
        message_request: Some(MessageRequest::ListServices(String::new())),
        ..Default::default()
    };
    let replies = ServerReflectionClient::new(shop.channel().await)
        .server_reflection_info(stream::iter([list]))
        .await;
    assert!(
        format!("{:?}", replies.unwrap().into_inner().next().await)
            .contains("haggle.v1.PricingService")
    );

    let message = two_burgers().encode_to_vec();
    let frame = [&[0][..], &u32::try_from(message.len()).unwrap().to_be_bytes(), &message].concat();
    let web = shop
        .request(Method::POST, "/haggle.v1.PricingService/QuoteCart")
        .header("content-type", "application/grpc-web+proto");
    let body = web.body(frame).send().await.unwrap().bytes().await.unwrap();
    let length = u32::from_be_bytes(body[1..5].try_into().unwrap()) as usize;
    assert_eq!(pb::Quote::decode(&body[5..5 + length]).unwrap().total, "24.98");
    assert!(String::from_utf8_lossy(&body[5 + length..]).contains("grpc-status:0"));
}

#[tokio::test]
async fn explaining_reveals_only_near_misses_to_a_key_that_cannot_view_promotions() {
    let shop = Shop::open(Database::sqlite());
    shop.create(ten_off(json!({"priority": 1, "minimum": {"amount": "120"}}))).await;
    shop.create(ten_off(json!({"eligibility_rules": [rule("customer.tier", &["staff"])]}))).await;
    let till = shop.client(&["--merchant", "shop", "--permissions", "quote:create"]);
    let request = json!({"cart": cart(&["100"]), "explain": true});
    let rejected = async |client: &Client| {
        client.post("/api/quotes", request.clone()).await.ok()["rejected"].take()
    };
    assert_eq!(each(&rejected(&shop).await, "reason"), ["MINIMUM_NOT_MET", "NOT_ELIGIBLE"]);
    assert_eq!(each(&rejected(&till).await, "missing_amount"), ["20.00"]);
}

async fn what_is_available_follows_place_time_and_customer(database: Database) {
    let shop = Shop::open(database);
    let promotions = [
        (
            "anywhere",
            json!({"eligibility_rules": [{"attribute": "order.subtotal", "operator": "GT", "data_type": "NUMBER", "values": [500]}]}),
        ),
        ("kiosk", json!({"channels": ["Kiosk"]})),
        ("north", json!({"location_id": "north"})),
        ("mondays", json!({"schedule": {"days": ["MONDAY"]}})),
        ("vip", json!({"eligibility_rules": [rule("customer.tier", &["vip"])]})),
        ("once", json!({"limits": {"per_customer": 1}})),
        ("draft", json!({"status": "DRAFT"})),
        ("enter secret9", json!({"code": "SECRET9"})),
    ];
    for (name, changes) in promotions {
        shop.create(with(ten_off(changes), json!({"name": {"en": name}}))).await;
    }
    let ann = shop.discount(&hundred(json!({"customer_id": "ann"}))).await;
    shop.redeem(1, &hundred(json!({"customer_id": "ann"})), text(&ann)).await.ok();

    let list = async |request| {
        shop.post("/api/quotes/available", with(json!({"at": "2026-06-05T12:00:00Z"}), request))
            .await
            .ok()
    };
    let names = |page: &Value| {
        page["promotions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|p| text(&p["name"]["en"]).to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(&list(json!({})).await), ["anywhere", "once"]);
    assert_eq!(
        names(&list(json!({"customer_id": "ann", "channel": "KIOSK"})).await),
        ["anywhere", "kiosk"]
    );
    assert_eq!(names(&list(json!({"currency": "USD"})).await), [""; 0]);
    let everything = json!({"location_id": "north", "at": "2026-06-08T12:00:00Z", "attributes": {"customer": {"tier": "vip"}}, "include_code_promotions": true, "page_size": 4});
    let first = list(everything.clone()).await;
    let second = list(with(everything, json!({"page_token": first["next_page_token"]}))).await;
    assert_eq!(
        [names(&first), names(&second)].concat(),
        ["anywhere", "north", "mondays", "vip", "once", "enter •••"]
    );
    assert!(
        !second.to_string().to_lowercase().contains("secret9")
            && !first.to_string().contains("customer.tier")
    );
}
