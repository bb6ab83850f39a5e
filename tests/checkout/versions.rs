//! Pricing on the terms of another day.

use super::amendments::{amend, tenth_off};
use crate::harness::*;

on_both_databases! {
    every_version_can_be_read_and_priced_on,
    an_amendment_gains_nothing_that_was_not_live,
    a_stopped_code_cannot_be_newly_entered,
    joining_a_newer_campaign_costs_an_order_nothing,
    an_order_keeps_the_terms_that_last_priced_it,
    an_edit_by_an_earlier_release_stands_for_the_time_before,
}

const TERMS: [&str; 2] = ["TODAY", "THEN"];

async fn amending(shop: &Client, cart: &Value, terms: &str) -> Value {
    let request = json!({"order_id": "1", "amending": true, "terms": terms, "cart": cart});
    shop.post("/api/quotes", request).await.ok()
}

async fn every_version_can_be_read_and_priced_on(database: Database) {
    let shop = Shop::open(database);
    let on = |product| json!({"method": {"target": "ITEMS", "target_rules": [rule("item.product_id", &[product])]}});
    let path = shop.create(tenth_off(on("p0"))).await;
    shop.patch(&path, json!({"method": {"value": "20"}})).await.ok();
    shop.act(&path, "pause").await.ok();
    assert_eq!(shop.act(&path, "activate").await.ok()["version"], 4);
    shop.patch(&path, json!({"method": {"target_rules": null}, "allow_all_items": true}))
        .await
        .ok();
    shop.delete(&path).await.ok();
    shop.create(ten_off(json!({"name": {"en": "Newer"}}))).await;

    let (history, cart) =
        (shop.all(&format!("{path}/history"), "entries").await, cart(&["100", "50"]));
    let expected = [
        (5, "0.00", "0.00"),
        (5, "30.00", "20.00"),
        (4, "20.00", "20.00"),
        (3, "0.00", "0.00"),
        (2, "20.00", "20.00"),
        (1, "10.00", "10.00"),
    ];
    assert_eq!(history.as_array().unwrap().len(), expected.len());
    for (entry, (version, discount, on_the_shelf)) in
        history.as_array().unwrap().iter().zip(expected)
    {
        assert_eq!(entry["version"], version);
        for explain in [false, true] {
            let request =
                json!({"cart": cart, "at": entry["at"], "terms": "THEN", "explain": explain});
            assert_eq!(
                shop.post("/api/quotes", request).await.ok()["discount"],
                discount,
                "{entry}"
            );
        }
        let shelf = json!({"currency": "EUR", "products": cart["lines"], "at": entry["at"], "terms": "THEN"});
        assert_eq!(
            shop.post("/api/prices", shelf).await.ok()["prices"][0]["discount"],
            on_the_shelf
        );
    }
    let third = shop.get(&format!("{path}?version=3")).await.ok();
    assert!(
        covers(&third, &json!({"version": 3, "status": "PAUSED", "method": {"value": "20"}})),
        "{third}"
    );
    assert_eq!(third["method"]["target_rules"][0]["values"], json!(["p0"]));
    shop.get(&format!("{path}?version=6")).await.refused(404, "NOT_FOUND");
    assert_eq!(shop.get(&format!("{path}?version=-1")).await.bad_fields(), ["version"]);

    let till = shop.client(&["--merchant", "shop", "--permissions", "quote:create"]);
    till.post("/api/quotes", json!({"cart": cart, "terms": "THEN"}))
        .await
        .refused(403, "PERMISSION_DENIED");
    shop.redeem(1, &cart, "10").await.ok();
    assert_eq!(amending(&till, &cart, "THEN").await["discount"], "10.00");
}

async fn an_amendment_gains_nothing_that_was_not_live(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({})));
    let named = |name: &str, status| ten_off(json!({"name": {"en": name}, "status": status}));
    let draft = shop.create(named("Draft", "DRAFT")).await;
    let (paused, archived) = (
        shop.create(named("Paused", "ACTIVE")).await,
        shop.create(named("Archived", "ACTIVE")).await,
    );
    let out_of_reach =
        shop.create(with(named("Live", "ACTIVE"), json!({"minimum": {"amount": "500"}}))).await;
    shop.act(&paused, "pause").await.ok();
    shop.act(&archived, "archive").await.ok();
    shop.redeem(1, &cart, "0").await.ok();
    for (path, action) in [(draft, "activate"), (paused, "activate"), (archived, "unarchive")] {
        shop.act(&path, action).await.ok();
    }
    amend(&shop, 1, "same", &cart, "0").await.ok();
    assert_eq!(amending(&shop, &cart, "THEN").await["discount"], "0.00");
    shop.patch(&out_of_reach, json!({"minimum": {"amount": "50"}})).await.ok();
    assert_eq!(amending(&shop, &cart, "TODAY").await["discount"], "10.00");
    assert_eq!(amending(&shop, &cart, "THEN").await["discount"], "0.00");
}

async fn a_stopped_code_cannot_be_newly_entered(database: Database) {
    let shop = Shop::open(database);
    let coded = |code: &str| {
        ten_off(json!({"name": {"en": code}, "code": code, "minimum": {"amount": "100"}}))
    };
    let mut paths = Vec::new();
    for code in ["ENDED", "PAUSED", "CHANGED", "HAD", "FINE"] {
        paths.push(shop.create(coded(code)).await);
    }
    shop.redeem(1, &with(cart(&["50"]), json!({"codes": ["HAD"]})), "0").await.ok();
    shop.act(&paths[0], "expire").await.ok();
    shop.act(&paths[1], "pause").await.ok();
    shop.patch(&paths[2], json!({"code": "SAFE"})).await.ok();
    shop.act(&paths[3], "expire").await.ok();
    let all = json!({"codes": ["ENDED", "PAUSED", "CHANGED", "HAD", "FINE"]});
    // Entering it once in vain does not make it the order's.
    amend(&shop, 1, "in vain", &with(cart(&["50"]), all.clone()), "0").await.ok();
    for terms in TERMS {
        let quote = amending(&shop, &hundred(all.clone()), terms).await;
        assert_eq!(each(&quote["applied"], "code"), ["HAD", "FINE"], "{terms}");
    }
}

async fn joining_a_newer_campaign_costs_an_order_nothing(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({})));
    let member = shop.create(ten_off(json!({}))).await;
    shop.redeem(1, &cart, "10").await.ok();
    let campaign =
        json!({"type": "CAMPAIGN", "name": {"en": "C"}, "status": "ACTIVE", "code": "NEW"});
    let campaign = shop.create(campaign).await;
    shop.patch(&member, json!({"campaign_id": id_of(&campaign)})).await.ok();
    for terms in TERMS {
        assert_eq!(amending(&shop, &cart, terms).await["discount"], "10.00", "{terms}");
    }
    amend(&shop, 1, "same", &cart, "10").await.ok();
    assert_eq!(shop.usage(&campaign).await["count"], 0);
    shop.database.assert_counters_agree();
}

async fn an_order_keeps_the_terms_that_last_priced_it(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({})));
    let path = shop.create(tenth_off(json!({}))).await;
    let set = async |percent| shop.patch(&path, json!({"method": {"value": percent}})).await.ok();
    shop.redeem(1, &cart, "10").await.ok();
    set("20").await;
    let request =
        json!({"amendment_id": "then", "cart": cart, "expected_discount": "10", "terms": "THEN"});
    shop.post("/api/redemptions/1/amend", request).await.ok();
    amend(&shop, 1, "today", &cart, "20").await.ok();
    set("30").await;
    assert_eq!(amending(&shop, &cart, "THEN").await["discount"], "20.00");
}

async fn an_edit_by_an_earlier_release_stands_for_the_time_before(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({})));
    let from_100 = |name: &str, status| {
        ten_off(json!({"name": {"en": name}, "status": status, "minimum": {"amount": "100"}}))
    };
    let (live, draft) = (
        shop.create(from_100("Live", "ACTIVE")).await,
        shop.create(from_100("Draft", "DRAFT")).await,
    );
    shop.redeem(1, &crate::harness::cart(&["50"]), "0").await.ok();
    shop.delete(&live).await.ok();
    shop.act(&draft, "activate").await.ok();
    shop.database.sql(
        "DELETE FROM promotion_versions; DELETE FROM promotion_version_keys;
         UPDATE promotions SET version = NULL, versioned_in = NULL; UPDATE promotion_history SET version = NULL",
    );
    for _ in ["as it was left", "once this release has edited it"] {
        let quote = amending(&shop, &cart, "THEN").await;
        assert_eq!(each(&quote["applied"], "promotion_id"), [id_of(&live)]);
        shop.patch(&draft, json!({"priority": 1})).await.ok();
    }
    assert_eq!(shop.get(&draft).await.ok()["version"], 2);
}
