//! Every change has its event, and nothing else has one.

use haggle_app::Clock;
use haggle_domain::Named;
use haggle_domain::event::EventType;

use super::Reader;
use crate::harness::*;
use crate::offers;
use crate::offers::images;

on_both_databases! {
    a_promotion_tells_of_each_change,
    an_order_tells_of_each_step_and_forgets_an_erased_customer,
    limits_tell_when_they_run_low_and_out,
    an_offer_tells_of_each_change_and_of_its_expiry,
    a_change_and_its_event_land_together_or_not_at_all,
}

async fn a_promotion_tells_of_each_change(database: Database) {
    let (shop, mut reader) = (Shop::open(database), Reader::default());
    let path = shop.create(ten_off(json!({"status": "DRAFT"}))).await;
    let (created, promotion) = (reader.read(&shop).await, shop.get(&path).await.ok());
    let data = json!({"id": id_of(&path), "name": {"en": "Ten off"}, "status": "DRAFT", "etag": promotion["etag"]});
    let event = json!({"id": created[0]["id"], "type": "promotion.created", "timestamp": promotion["created_at"], "data": data});
    assert_eq!(created, [event]);

    let steps: [(_, _, &[_]); 6] = [
        ("activate", "ACTIVE", &["promotion.updated", "promotion.started"]),
        ("pause", "PAUSED", &["promotion.updated"]),
        ("activate", "ACTIVE", &["promotion.updated"]),
        ("expire", "EXPIRED", &["promotion.updated", "promotion.ended"]),
        ("archive", "ARCHIVED", &["promotion.updated"]),
        ("unarchive", "EXPIRED", &["promotion.updated"]),
    ];
    for (action, status, types) in steps {
        let etag = shop.act(&path, action).await.ok()["etag"].take();
        let events = Value::from(reader.read(&shop).await);
        assert_eq!(each(&events, "type"), types, "{action}");
        assert!(covers(&events[0]["data"], &json!({"status": status, "etag": etag})), "{events}");
    }

    let clone = format!("/api/promotions/{}", text(&shop.act(&path, "clone").await.ok()["id"]));
    for _ in 0..2 {
        shop.patch(&clone, json!({"priority": 3})).await.ok();
    }
    shop.delete(&clone).await.ok();
    let events = Value::from(reader.read(&shop).await);
    assert_eq!(
        each(&events, "type"),
        ["promotion.created", "promotion.updated", "promotion.deleted"]
    );
    assert_eq!(events[2]["data"]["name"]["en"], "Ten off (copy)");

    let imports: [(_, &[_], &[_]); 4] = [
        (1, &["--dry-run"], &[]),
        (1, &[], &["promotion.created", "promotion.started"]),
        (1, &[], &[]),
        (2, &[], &["promotion.updated"]),
    ];
    for (priority, flags, types) in imports {
        shop.database.file(
            "one.json",
            ten_off(json!({"name": {"en": "Imported"}, "priority": priority})).to_string(),
        );
        shop.database.run(&[&["import", "one.json", "--merchant", "shop"], flags].concat()).ok();
        assert_eq!(reader.types(&shop).await, types);
    }
    assert_eq!(Reader::default().types(&shop.client(&["--merchant", "other"])).await, [""; 0]);
}

async fn an_order_tells_of_each_step_and_forgets_an_erased_customer(database: Database) {
    let (shop, mut reader) = (Shop::open(database), Reader::default());
    let campaign = shop
        .create(json!({"name": {"en": "Spring"}, "type": "CAMPAIGN", "status": "ACTIVE"}))
        .await;
    let path = shop.create(ten_off(json!({"code": "TEN", "campaign_id": id_of(&campaign)}))).await;
    reader.read(&shop).await;
    let order = |prices| with(cart(prices), json!({"customer_id": "ann", "codes": ["TEN"]}));
    let refund = json!({"refund_id": "r", "lines": [{"line_id": "l1", "quantity": 1}]});
    let amendment =
        json!({"amendment_id": "a", "cart": order(&["60", "40"]), "expected_discount": 10});
    // Each twice, since a repeat is no change.
    let twice = async |path: &str, body: Value| {
        shop.post(path, body.clone()).await.ok();
        shop.post(path, body).await.ok();
    };
    twice("/api/redemptions", json!({"order_id": "1", "cart": order(&["50"]), "expected_discount": 10, "hold_seconds": 900})).await;
    for (step, body) in
        [("commit", json!({})), ("amend", amendment), ("refund", refund), ("release", json!({}))]
    {
        twice(&format!("/api/redemptions/1/{step}"), body).await;
    }
    shop.hold(2, &cart(&["5"]), "0", 1).await.ok();
    eventually("the hold lapses", async || {
        shop.database.count("redemptions WHERE status = 'EXPIRED'") == 1
    })
    .await;

    let events = Value::from(reader.read(&shop).await);
    let steps = ["held", "committed", "amended", "refunded", "released", "held", "expired"];
    assert_eq!(each(&events, "type"), steps.map(|step| format!("redemption.{step}")));
    let promotion = json!({"promotion_id": id_of(&path), "campaign_id": id_of(&campaign), "amount": "10.00", "code": "TEN"});
    let mut refunded = json!({
        "order_id": "1", "customer_id": "ann", "currency": "EUR", "subtotal": "100.00", "shipping_subtotal": "0.00",
        "discount": "10.00", "total": "90.00", "refunded": "36.00", "promotions": [promotion],
        "paid": "54.00", "waived": "0.00", "change_id": "r", "amount": "36.00",
        "lines": [{"line_id": "l1", "quantity": "1", "amount": "36.00"}],
    });
    assert_eq!(events[3]["data"], refunded);

    shop.post("/api/customers/erase", json!({"customer_id": "ann"})).await.ok();
    assert_eq!(reader.types(&shop).await, [""; 0]);
    refunded.as_object_mut().unwrap().remove("customer_id");
    let again =
        Reader { filter: "types=redemption.refunded", ..Reader::default() }.read(&shop).await;
    assert_eq!((again.len(), &again[0]["data"]), (1, &refunded));
}

async fn limits_tell_when_they_run_low_and_out(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["100"]));
    let mut reader =
        Reader { filter: "types=promotion.used_up,promotion.budget_low", ..Reader::default() };
    let path = shop.create(ten_off(json!({"limits": {"total": 5, "budget": 50}}))).await;
    let etag = shop.get(&path).await.ok()["etag"].take();
    let mut redeem = async |order| {
        shop.redeem(order, &cart, "10").await.ok();
        reader.read(&shop).await
    };
    for order in 1..4 {
        assert!(redeem(order).await.is_empty());
    }
    let promotion = json!({"id": id_of(&path), "name": {"en": "Ten off"}, "etag": etag});
    let [low] = &redeem(4).await[..] else { panic!("one event is due") };
    let left = json!({"status": "ACTIVE", "budget_left": "10.00", "currency": "EUR"});
    assert_eq!(
        (text(&low["type"]), &low["data"]),
        ("promotion.budget_low", &with(promotion.clone(), left))
    );

    // Passing the mark a second time is no news.
    shop.act("/api/redemptions/4", "release").await.ok();
    assert!(redeem(5).await.is_empty());
    let [out] = &redeem(6).await[..] else { panic!("one event is due") };
    assert_eq!(
        (text(&out["type"]), &out["data"]),
        ("promotion.used_up", &with(promotion, json!({"status": "EXPIRED"})))
    );

    shop.patch(&path, json!({"limits": {"total": 100, "budget": 70}})).await.ok();
    assert_eq!(redeem(7).await[0]["data"]["budget_left"], "10.00");
}

async fn an_offer_tells_of_each_change_and_of_its_expiry(database: Database) {
    let (shop, mut reader) = (Shop::open(database), Reader::default());
    let offer = offers::create(&shop, json!({"valid_until": "2098-01-01"})).await;
    for _ in 0..2 {
        shop.put(&offer, json!({"value": "20% off"})).await.ok();
    }
    images::upload(&shop, &offer, images::PNG).await.ok();
    let later = shop.database.app(&Clock::stopped_at("2098-01-02T00:10:00Z".parse().unwrap()));
    at_once(2, |_| async { later.expire_offers().await.unwrap() }).await;
    shop.delete(&offer).await.ok();

    let told = [
        ("created", &offer, "ACTIVE"),
        ("updated", &offer, "ACTIVE"),
        ("updated", &offer, "ACTIVE"),
        ("expired", &offer, "EXPIRED"),
        ("deleted", &offer, "EXPIRED"),
    ];
    let told = told.map(|(kind, path, status)| json!([format!("offer.{kind}"), {"id": id_of(path), "status": status}]));
    let events = reader.read(&shop).await;
    assert_eq!(
        events.iter().map(|event| json!([event["type"], event["data"]])).collect::<Vec<_>>(),
        told
    );
}

async fn a_change_and_its_event_land_together_or_not_at_all(database: Database) {
    let (shop, mut reader) = (Shop::open(database), Reader::default());
    let (path, offer) =
        (shop.create(ten_off(json!({}))).await, offers::create(&shop, json!({})).await);
    reader.read(&shop).await;
    let state = async || {
        [
            shop.get("/api/promotions").await.ok(),
            shop.get(&offer).await.ok(),
            shop.get("/api/redemptions").await.ok(),
        ]
    };
    let before = state().await;
    // The counters are written after the event.
    for (write, table) in [("UPDATE", "promotion_usage"), ("INSERT", "outbox")] {
        let mend = shop.database.sabotage(write, table);
        let mut replies = vec![
            shop.redeem(1, &cart(&["100"]), "10").await,
            shop.patch(&path, json!({"limits": {"total": 5}})).await,
        ];
        if table == "outbox" {
            replies.extend([
                shop.post("/api/promotions", ten_off(json!({}))).await,
                shop.delete(&path).await,
            ]);
            replies.extend([
                shop.put(&offer, json!({"value": "More"})).await,
                shop.delete(&offer).await,
            ]);
        }
        assert!(replies.iter().all(|reply| reply.status >= 500), "{replies:?}");
        shop.database.sql(&mend);
        assert_eq!(reader.types(&shop).await, [""; 0]);
        assert_eq!(state().await, before);
    }
}

#[test]
fn the_manual_has_every_type() {
    let page = std::fs::read_to_string(root().join("docs/events.md")).unwrap();
    for kind in EventType::ALL {
        assert!(page.contains(&format!("`{kind}`")), "{kind}");
    }
}
