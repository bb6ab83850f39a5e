//! JSON as people send it.

use haggle_proto as pb;
use pb::pricing_service_client::PricingServiceClient;
use pb::redemption_service_client::RedemptionServiceClient;

use crate::harness::*;

#[tokio::test]
async fn camel_case_any_enum_case_numbers_and_nulls_are_read() {
    let shop = Shop::open(Database::sqlite());
    let body = r#"{"name": {"en": "A", "fr": null}, "type": "buy-get", "status": "Active", "locationId": 7, "code": null,
        "eligibilityRules": [{"attribute": "member", "operator": "not in", "dataType": "boolean", "values": [true]}],
        "limits": {"perCustomer": "2"},
        "method": {"type": "fixed", "value": 0.10, "currency": "eur", "target": "order", "sourceAmount": 9007199254740.99}}"#;
    let created = shop.post_bytes("/api/promotions", body).await.ok();
    let want = json!({
        "name": {"en": "A"}, "type": "BUY_GET", "status": "ACTIVE", "location_id": "7", "trigger": "AUTOMATIC",
        "eligibility_rules": [{"operator": "NOT_IN", "data_type": "BOOLEAN", "values": ["true"]}],
        "limits": {"per_customer": 2}, "stackable": false, "channels": [], "usage": {"count": 0, "spent": "0.00"},
        "method": {"type": "FIXED", "value": "0.10", "currency": "EUR", "source_amount": "9007199254740.99"},
    });
    assert!(covers(&created, &want), "{created}");
}

#[tokio::test]
async fn a_number_in_an_attribute_keeps_its_digits() {
    let shop = Shop::open(Database::sqlite());
    shop.create(ten_off(json!({"eligibility_rules": [rule("card", &["9007199254740993"])]}))).await;
    for (card, discount) in [("9007199254740993", "10.00"), ("9007199254740992", "0.00")] {
        let request = json!({"cart": hundred(json!({"attributes": {"card": "CARD"}}))})
            .to_string()
            .replace("\"CARD\"", card);
        assert_eq!(shop.post_bytes("/api/quotes", request).await.ok()["discount"], discount);
    }
}

#[tokio::test]
async fn what_cannot_be_read_is_refused_by_name() {
    let shop = Shop::open(Database::sqlite());
    let deep = format!(
        r#"{{"cart": {{"attributes": {{"a": {}{}}}}}}}"#,
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    let many_and_wrong = json!({"cart": {"codes": vec![json!({}); 200]}}).to_string();
    let cases = [
        (r#"{"cart": {"currency": "EUR", "lines": [{"qty": 1}]}}"#, "cart.lines[0].qty"),
        (r#"{"cart": {"locationId": "a", "location_id": "b"}}"#, "cart.location_id"),
        (r#"{"cart": {"codes": "A"}}"#, "cart.codes"),
        (r#"{"cart": {"codes": ["A", null]}}"#, "cart.codes[1]"),
        (r#"{"cart": {"channel": "\ud800"}}"#, "cart.channel"),
        (r#"{"cart": {"attributes": {"a": 1e400}}}"#, "cart.attributes"),
        (r#"{"on_conflict": "cheapest"}"#, "on_conflict"),
        (r#"{"at": "2026-06-01T12:00:00"}"#, "at"),
        (r#"{"explain": 1}"#, "explain"),
        (r#"{"cart": {"currency": "EUR"}"#, "body"),
        ("[]", "body"),
        (&deep, "cart.attributes"),
        (&many_and_wrong, "cart.codes"),
    ];
    for (body, field) in cases {
        let fields = shop.post_bytes("/api/quotes", body.to_owned()).await.bad_fields();
        assert!(fields.iter().any(|named| named == field), "{field} is not in {fields:?}");
    }
    let mixed = json!({"cart": {"currency": "XX", "lines": [{"id": 1, "quantity": -1, "unit_price": true}]}, "hold_seconds": -1, "order_id": 1, "expected_discount": 0});
    let fields =
        ["cart.currency", "cart.lines[0].quantity", "cart.lines[0].unit_price", "hold_seconds"];
    assert_eq!(shop.post("/api/redemptions", mixed).await.bad_fields(), fields);
    assert_eq!(
        shop.get("/api/promotions?colour=red&page_size=x").await.bad_fields(),
        ["colour", "page_size"]
    );
    assert_eq!(shop.get("/api/promotions/7").await.bad_fields(), ["id"]);
}

/// A bounded, seeded fuzz of the reader and everything behind it.
#[tokio::test]
async fn no_mangled_request_is_the_servers_fault() {
    use rand::prelude::*;
    let shop = Shop::open(Database::sqlite());
    let samples = [
        ("/api/promotions", crate::operations::store::elaborate().to_string()),
        ("/api/quotes", include_str!("../../examples/cart.json").into()),
    ];
    let scraps = [
        "null",
        "-1",
        "1e28",
        "\"\"",
        "\"\\u0000\"",
        "[]",
        "{}",
        "true",
        "99999999999999999999",
        "0.00001",
        "\"é\"",
    ];
    let mut rng = StdRng::seed_from_u64(1);
    for _ in 0..600 {
        let (path, sample) = samples.choose(&mut rng).unwrap();
        let mut parts: Vec<_> =
            sample.split_inclusive([':', ',', '[', ']', '{', '}']).map(String::from).collect();
        let at = rng.random_range(0..parts.len());
        parts[at] =
            format!("{}{}", scraps.choose(&mut rng).unwrap(), parts[at].chars().last().unwrap());
        let reply = shop.post_bytes(path, parts.concat()).await;
        assert!(matches!(reply.status, 200 | 400 | 409), "{reply:?} for {}", parts.concat());
    }
}

/// One mapping is written in three ways, which must agree on every field.
#[tokio::test]
async fn a_quote_is_the_same_as_json_over_grpc_and_in_an_order() {
    let shop = Shop::open(Database::sqlite());
    let name = json!({"en": "\"Ten\" \\ off", "vi": "Giảm ".repeat(30).trim()});
    shop.create(ten_off(json!({"name": name, "code": "TEN"}))).await;
    shop.create(ten_off(json!({"code": "BIG", "minimum": {"amount": "500"}}))).await;
    let cart = pb::Cart {
        currency: "EUR".into(),
        codes: ["TEN", "BIG", "NONE"].map(Into::into).into(),
        lines: vec![pb::cart::Line {
            id: "l\"0".into(),
            quantity: "2".into(),
            unit_price: "50".into(),
            ..Default::default()
        }],
        shipping: vec![pb::cart::Shipping {
            id: "s".into(),
            price: "5".into(),
            ..Default::default()
        }],
        ..Default::default()
    };
    let request = pb::QuoteRequest { cart: Some(cart.clone()), ..Default::default() };
    let mut pricing = PricingServiceClient::new(shop.channel().await);
    let over_grpc = pricing.quote_cart(shop.signed(request)).await.unwrap().into_inner();
    let request = pb::RedeemRequest {
        order_id: "1".into(),
        cart: Some(cart),
        expected_discount: "10".into(),
        ..Default::default()
    };
    let mut orders = RedemptionServiceClient::new(shop.channel().await);
    let order = orders.redeem(shop.signed(request)).await.unwrap().into_inner();
    assert_eq!(order.quote.unwrap(), over_grpc);

    let cart = json!({
        "currency": "EUR", "codes": ["TEN", "BIG", "NONE"], "shipping": [{"id": "s", "price": 5}],
        "lines": [{"id": "l\"0", "quantity": 2, "unit_price": 50}],
    });
    let as_json = shop.quote(&cart).await;
    assert_eq!(shop.redeem(2, &cart, "10").await.ok()["quote"], as_json);
    let want = json!({
        "total": "95.00", "lines": [{"id": "l\"0", "total": "90.00"}], "shipping": [{"id": "s"}],
        "applied": [{"name": name, "promotion_id": over_grpc.applied[0].promotion_id,
            "shares": [{"line_id": "l\"0", "quantity": "2", "amount": "10.00"}]}],
        "rejected": [{"reason": "MINIMUM_NOT_MET", "missing_amount": "400.00"}, {"code": "NONE"}],
    });
    assert!(covers(&as_json, &want), "{as_json}");
}

#[tokio::test]
async fn a_mask_changes_the_case_of_fields_and_never_of_languages() {
    let shop = Shop::open(Database::sqlite());
    let path = shop.create(ten_off(json!({}))).await;
    let change = json!({"name": {"pt-BR": "Dez", "fr": "Dix"}, "limits": {"per_customer": 2}});
    let masked = format!("{path}?update_mask=name.pt-BR,limits.perCustomer");
    let changed = shop.patch(&masked, change).await.ok();
    assert_eq!(changed["name"], json!({"en": "Ten off", "pt-BR": "Dez"}));
    assert_eq!(changed["limits"]["per_customer"], 2);
    let cleared = shop.patch(&format!("{path}?clearMask=name.pt-BR"), json!({})).await.ok();
    assert_eq!(cleared["name"], json!({"en": "Ten off"}));
}

#[tokio::test]
async fn an_enum_needs_no_underscores() {
    let shop = Shop::open(Database::sqlite());
    for spelling in ["BUYGET", "buyGet", "Buy Get"] {
        let draft = json!({"name": {"en": spelling}, "type": spelling});
        assert_eq!(shop.post("/api/promotions", draft).await.ok()["type"], "BUY_GET");
    }
}

#[tokio::test]
async fn base64_may_be_url_safe_or_wrapped() {
    let shop = Shop::open(Database::sqlite());
    let upload = format!("{}/images/upload", crate::offers::create(&shop, json!({})).await);
    // The start of a JPEG, and 0xFBEFBE.
    for file in ["/9j/++++4A==", "_9j_----4A", "/9j/\r\n++++\n4A==\n"] {
        assert_eq!(shop.post(&upload, json!({"file": file})).await.ok()["file_size"], 7);
    }
    assert_eq!(shop.post(&upload, json!({"file": "_9j/"})).await.bad_fields(), ["file"]);
}

#[tokio::test]
async fn rules_nested_without_end_are_refused_where_they_pass_the_limit() {
    let rules =
        format!("{}{}", r#"[{"any_of": "#.repeat(10_000), "[]".to_owned() + &"}]".repeat(10_000));
    let body = format!(r#"{{"name": {{"en": "A"}}, "eligibility_rules": {rules}}}"#);
    let fields =
        Shop::open(Database::sqlite()).post_bytes("/api/promotions", body).await.bad_fields();
    let deepest = format!("eligibility_rules[0]{}", ".any_of[0]".repeat(16));
    assert!(fields.contains(&deepest), "{fields:?}");
}
