//! Prices of products by themselves, from a running server.

use haggle_proto as pb;
use haggle_proto::pricing_service_client::PricingServiceClient;

use crate::docs::{blocks, page};
use crate::harness::*;

on_both_databases! {
    a_shelf_price_follows_codes_and_the_customers_limit,
}

fn on_items(changes: Value) -> Value {
    with(ten_off(json!({"method": {"target": "ITEMS"}})), changes)
}

fn one_product(changes: Value) -> Value {
    with(json!({"currency": "EUR", "products": [{"id": "a", "unit_price": "100"}]}), changes)
}

#[tokio::test]
async fn the_manuals_example_gives_the_reply_that_it_shows() {
    let (shop, page) = (Shop::open(Database::sqlite()), page("docs/shelf-prices.md"));
    let demo = root().join("examples/promotions.json");
    shop.database.run(&["import", "--merchant", "shop", demo.to_str().unwrap()]).ok();
    let request = blocks(&page, "sh")[0].split('\'').nth(1).unwrap();
    let reply = shop.post_bytes("/api/prices", request.to_owned()).await.ok();
    assert!(covers(&reply, &serde_json::from_str(blocks(&page, "json")[0]).unwrap()), "{reply}");
}

async fn a_shelf_price_follows_codes_and_the_customers_limit(database: Database) {
    let shop = Shop::open(database);
    shop.create(on_items(json!({"code": "ONCE", "limits": {"per_customer": 1}}))).await;
    shop.create(ten_off(json!({"name": {"en": "Off the order"}}))).await;
    let total = async |changes| {
        shop.post("/api/prices", one_product(changes)).await.ok()["prices"][0]["total"].take()
    };
    let ann = json!({"customer_id": "ann", "codes": ["once"]});
    assert_eq!([total(json!({})).await, total(ann.clone()).await], ["100.00", "90.00"]);
    shop.redeem(1, &hundred(ann.clone()), "20").await.ok();
    assert_eq!(total(ann).await, "100.00");
}

#[tokio::test]
async fn a_code_that_is_tied_to_a_customer_lowers_only_their_shelf_price() {
    let shop = Shop::open(Database::sqlite());
    let path = shop.create(on_items(json!({"trigger": "CODE"}))).await;
    let codes = json!({"codes": [{"code": "MINE", "customer_id": "ann"}]});
    shop.post(&format!("{path}/codes/import"), codes).await.ok();
    for (customer, total) in [("ann", "90.00"), ("bo", "100.00")] {
        let request = one_product(json!({"customer_id": customer, "codes": ["MINE"]}));
        let prices = shop.post("/api/prices", request).await.ok();
        assert_eq!(prices["prices"][0]["total"], total);
    }
}

#[tokio::test]
async fn a_members_deal_never_shows_its_campaigns_code() {
    let shop = Shop::open(Database::sqlite());
    let campaign =
        json!({"name": {"en": "Hello"}, "status": "ACTIVE", "type": "CAMPAIGN", "code": "HUSH"});
    let campaign = shop.create(campaign).await;
    let member = json!({"name": {"en": "Ten off with hush"}, "campaign_id": id_of(&campaign), "minimum": {"quantity": "2"}});
    shop.create(on_items(member)).await;
    let deals = async |changes| {
        shop.post("/api/prices", one_product(changes)).await.ok()["prices"][0]["deals"].take()
    };
    assert_eq!(deals(json!({})).await, json!([]));
    let shown = deals(json!({"codes": ["hush"]})).await;
    assert!(
        covers(&shown, &json!([{"name": {"en": "Ten off with •••"}, "trigger": "CODE"}])),
        "{shown}"
    );
    let available =
        shop.post("/api/quotes/available", json!({"include_code_promotions": true})).await.ok();
    assert_eq!(available["promotions"], shown);
}

#[tokio::test]
async fn a_members_deal_is_shown_for_no_longer_than_its_campaign_runs() {
    let shop = Shop::open(Database::sqlite());
    let (start, end) = ("2030-01-01T00:00:00Z", "2030-02-01T00:00:00Z");
    let weekends =
        json!({"ends_at": end, "days": ["SATURDAY", "SUNDAY"], "time_zone": "Asia/Tokyo"});
    let campaign = json!({"name": {"en": "Winter"}, "status": "ACTIVE", "type": "CAMPAIGN", "schedule": weekends});
    let campaign = shop.create(campaign).await;
    let schedule = json!({"starts_at": start, "ends_at": "2031-01-01T00:00:00Z"});
    let member = json!({"campaign_id": id_of(&campaign), "minimum": {"quantity": "2"}, "schedule": schedule});
    shop.create(on_items(member)).await;

    let saturday = json!({"at": "2030-01-05T03:00:00Z"});
    let prices = shop.post("/api/prices", one_product(saturday.clone())).await.ok();
    let shown = &prices["prices"][0]["deals"];
    assert!(covers(&shown[0]["schedule"], &with(weekends, json!({"starts_at": start}))), "{shown}");
    assert_eq!(shop.post("/api/quotes/available", saturday).await.ok()["promotions"], *shown);
}

#[tokio::test]
async fn five_thousand_products_are_priced_over_grpc_and_bad_ones_are_named() {
    let shop = Shop::open(Database::sqlite());
    shop.create(on_items(json!({"schedule": {"ends_at": "2099-01-01T00:00:00Z"}}))).await;
    shop.create(on_items(json!({"name": {"en": "From two"}, "minimum": {"quantity": "2"}}))).await;
    let mut pricing = PricingServiceClient::new(shop.channel().await);
    let request = |count: usize| {
        let product = |n: usize| pb::cart::Line {
            id: n.to_string(),
            unit_price: (11 + n).to_string(),
            ..Default::default()
        };
        let products = (0..count).map(product).collect();
        shop.signed(pb::PriceProductsRequest {
            currency: "EUR".into(),
            products,
            ..Default::default()
        })
    };
    let reply = pricing.price_products(request(5_000)).await.unwrap().into_inner();
    assert_eq!((reply.prices.len(), reply.valid_until.unwrap().seconds), (5_000, 4_070_908_800));
    for (n, price) in reply.prices.iter().enumerate() {
        assert_eq!((&price.id, &price.total), (&n.to_string(), &format!("{}.00", 1 + n)));
        assert_eq!((&*price.applied[0].amount, &*price.deals[0].name["en"]), ("10.00", "From two"));
    }
    let refusal = pricing.price_products(request(5_001)).await.unwrap_err();
    assert!(refusal.message().starts_with("products: "), "{refusal}");

    let bad = json!({"at": "soon", "products": [{"id": "a", "unit_price": "1"}, {"id": "a", "quantity": "0"}]});
    assert_eq!(
        shop.post("/api/prices", bad).await.bad_fields(),
        ["at", "currency", "products[1].id", "products[1].quantity", "products[1].unit_price"]
    );
}
