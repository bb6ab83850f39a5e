//! Holdouts, and what they show.

use crate::harness::*;

on_both_databases! {
    a_holdout_keeps_customers_from_a_promotion_and_shows_what_it_adds,
    new_dates_or_a_deletion_do_not_undo_that_it_has_been_live,
}

const ID: &str = "00000000-0000-4000-8000-000000000001";

async fn a_holdout_keeps_customers_from_a_promotion_and_shows_what_it_adds(database: Database) {
    let shop = Shop::open(database);
    for percent in [0, 51] {
        let refused =
            shop.post("/api/promotions", ten_off(json!({"holdout_percent": percent}))).await;
        assert_eq!(refused.bad_fields(), ["holdout_percent"]);
    }
    let order = |customer: usize, price| {
        with(cart(&[price]), json!({"customer_id": format!("c{customer}"), "codes": ["TEN"]}))
    };
    let path = shop
        .create(ten_off(json!({"id": ID, "code": "TEN", "status": "DRAFT", "holdout_percent": 10})))
        .await;
    shop.redeem("before", &order(0, "999"), "0").await.ok();
    shop.patch(&path, json!({"holdout_percent": 50})).await.ok();
    shop.act(&path, "activate").await.ok();
    assert_eq!(
        shop.patch(&path, json!({"holdout_percent": 20})).await.bad_fields(),
        ["holdout_percent"]
    );

    let (lift, mut held_out) =
        (async || shop.get(&format!("{path}/lift")).await.ok()["currencies"][0].take(), 0);
    for customer in 0..80 {
        let quote = shop.quote(&order(customer, "50")).await;
        let is_held_out = each(&quote["rejected"], "reason") == ["HELD_OUT"];
        held_out += u64::from(is_held_out);
        let (price, discount) = if is_held_out { ("50", "0") } else { ("210", "10") };
        shop.redeem(customer, &order(customer, price), discount).await.ok();
        if customer == 20 {
            assert_eq!(lift().await["revenue"]["verdict"], "TOO_EARLY");
        }
    }
    shop.redeem("guest", &hundred(json!({"codes": ["TEN"]})), "10").await.ok();
    shop.act(&path, "pause").await.ok();
    shop.redeem("after", &order(0, "999"), "0").await.ok();
    let (offered, without) = ((80 - held_out) * 200, held_out * 50);
    let revenue = json!({"offered": format!("{offered}.00"), "held_out": format!("{without}.00"), "added": format!("{}.00", offered - without), "verdict": "MORE"});
    // 1.96 times the root of 80.
    let orders = json!({"held_out": held_out.to_string(), "margin": "17.53", "verdict": "UNCLEAR"});
    let found = lift().await;
    assert!(
        covers(
            &found,
            &json!({"held_out_customers": held_out, "revenue": revenue, "orders": orders})
        ),
        "{found}"
    );

    let plain = shop.create(ten_off(json!({"name": {"en": "Plain"}}))).await;
    assert_eq!(shop.get(&format!("{plain}/lift")).await.bad_fields(), ["id"]);
}

async fn new_dates_or_a_deletion_do_not_undo_that_it_has_been_live(database: Database) {
    let shop = Shop::open(database);
    let promotion = |percent| {
        ten_off(json!({"id": ID, "code": "TEN", "status": "ACTIVE", "holdout_percent": percent}))
    };
    let path = shop.create(promotion(50)).await;
    let order = async |id| shop.redeem(id, &hundred(json!({"customer_id": id})), "0").await.ok();
    let lift = async || shop.get(&format!("{path}/lift")).await.ok();
    order("ann").await;
    let before = lift().await;
    assert_eq!(before["currencies"].as_array().unwrap().len(), 1);

    shop.patch(&path, json!({"schedule": {"starts_at": "2999-01-01T00:00:00Z"}})).await.ok();
    order("bob").await;
    let refused = shop.patch(&path, json!({"holdout_percent": 5})).await;
    assert_eq!(refused.bad_fields(), ["holdout_percent"]);
    assert_eq!(lift().await, before);
    shop.patch(&path, json!({"schedule": {"starts_at": null}})).await.ok();
    assert_eq!(lift().await, before);

    shop.delete(&path).await.ok();
    let import = |percent| {
        shop.database.file("file.json", json!([promotion(percent)]).to_string());
        shop.database.run(&["import", "--merchant", "shop", "file.json"])
    };
    assert!(import(5).refusal().contains("holdout_percent"));
    import(50).ok();
    assert_eq!(lift().await, before);
}
