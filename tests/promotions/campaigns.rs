//! Campaigns in the ledger, and through their lives. None of it may leave a member unguarded.

use crate::checkout::amendments::amend;
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    an_order_is_one_use_of_a_campaign_and_of_its_code,
    two_hundred_orders_get_exactly_a_campaigns_ten_uses,
    two_hundred_orders_never_pass_a_campaigns_budget,
    stopping_a_campaign_stops_its_members,
    a_campaign_is_deleted_only_without_members_and_cloned_with_them,
    a_member_must_fit_its_campaign,
    a_member_in_another_currency_is_warned_of,
    a_campaign_goes_through_a_file_with_its_guards,
}

fn campaign(changes: Value) -> Value {
    with(json!({"type": "CAMPAIGN", "name": {"en": "Spring"}, "status": "ACTIVE"}), changes)
}

/// The campaign, and its members of 10.00 and 5.00 off.
async fn spring(shop: &Client, changes: Value) -> [String; 3] {
    let path = shop.create(campaign(changes)).await;
    let member = |name, value| {
        ten_off(
            json!({"name": {"en": name}, "campaign_id": id_of(&path), "method": {"value": value}}),
        )
    };
    let (ten, five) = (shop.create(member("Ten", 10)).await, shop.create(member("Five", 5)).await);
    [path, ten, five]
}

fn entering(code: &str) -> Value {
    hundred(json!({"codes": [code]}))
}

async fn an_order_is_one_use_of_a_campaign_and_of_its_code(database: Database) {
    let shop = Shop::open(database);
    let limits = json!({"per_customer": 1, "budget": 100, "currency": "EUR"});
    let [path, ten, _] = spring(&shop, json!({"trigger": "CODE", "limits": limits})).await;
    let codes = crate::codes::generate(&shop, &path, 2).await;
    let order = |customer, code: usize| {
        with(cart(&["60", "40"]), json!({"customer_id": customer, "codes": [codes[code]]}))
    };
    shop.redeem(1, &order("ann", 0), "15").await.ok();
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "15.00"}));
    assert_eq!(shop.usage(&ten).await, json!({"count": 1, "spent": "10.00"}));
    for (cart, reason) in
        [(order("bo", 0), "USAGE_LIMIT_REACHED"), (order("ann", 1), "CUSTOMER_LIMIT_REACHED")]
    {
        assert_eq!(each(&shop.quote(&cart).await["rejected"], "reason"), [reason; 2]);
    }

    shop.act(&path, "pause").await.ok();
    amend(&shop, 1, "a", &with(order("ann", 0), json!({"channel": "phone"})), "15").await.ok();
    shop.act(&path, "activate").await.ok();
    let refund = json!({"refund_id": "r", "lines": [{"line_id": "l1", "quantity": 1}]});
    shop.post("/api/redemptions/1/refund", refund).await.ok();
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "9.00"}));
    let report = shop.get(&format!("{path}/report")).await.ok();
    assert!(
        covers(&report["totals"], &json!([{"orders": 1, "discount": "9.00", "revenue": "51.00"}])),
        "{report}"
    );
    assert_eq!(
        each(&shop.get("/api/report").await.ok()["promotions"], "discount"),
        ["6.00", "3.00"]
    );
    let orders = shop.get(&format!("/api/redemptions?promotion_id={}", id_of(&path))).await.ok();
    assert_eq!(each(&orders["redemptions"], "order_id"), ["1"]);

    shop.act("/api/redemptions/1", "release").await.ok();
    shop.redeem(2, &order("ann", 0), "15").await.ok();
    shop.database.assert_counters_agree();
}

async fn race(database: Database, limits: Value, winners: usize) {
    let (pair, cart) = (Pair::open(database), entering("SPRING"));
    let [path, ..] = spring(&pair.shop, json!({"code": "SPRING", "limits": limits})).await;
    let replies = at_once(200, |n| pair.on(n).redeem(n, &cart, "15")).await;
    assert_eq!(tally(&replies), [("OK", winners), ("PRICE_CHANGED", 200 - winners)]);
    assert_eq!(
        pair.shop.usage(&path).await,
        json!({"count": winners, "spent": format!("{}.00", 15 * winners)})
    );
    pair.shop.database.assert_counters_agree();
}

async fn two_hundred_orders_get_exactly_a_campaigns_ten_uses(database: Database) {
    race(database, json!({"total": 10, "budget": 1000, "currency": "EUR"}), 10).await;
}

async fn two_hundred_orders_never_pass_a_campaigns_budget(database: Database) {
    race(database, json!({"total": 10, "budget": 104, "currency": "EUR"}), 6).await;
}

async fn stopping_a_campaign_stops_its_members(database: Database) {
    let shop = Shop::open(database);
    for (action, undo) in
        [("pause", Some("activate")), ("archive", Some("unarchive")), ("expire", None)]
    {
        let [path, ten, _] = spring(&shop, json!({"code": action})).await;
        let offer = crate::offers::create(&shop, json!({"promotion_id": id_of(&ten)})).await;
        let details = json!({"name": "get_offer_details", "arguments": {"id": id_of(&offer)}});
        let is_promised =
            async || shop.post("/api/agent/call", details.clone()).await.status == 200;
        assert!(is_promised().await);
        shop.act(&path, action).await.ok();
        for cart in [entering(action), cart(&["100"])] {
            assert_eq!(shop.discount(&cart).await, "0.00");
        }
        assert!(!is_promised().await);
        if let Some(undo) = undo {
            shop.act(&path, undo).await.ok();
            assert_eq!(shop.discount(&entering(action)).await, "15.00");
        }
    }
}

async fn a_campaign_is_deleted_only_without_members_and_cloned_with_them(database: Database) {
    let shop = Shop::open(database);
    let [path, ten, five] = spring(&shop, json!({"code": "SPRING"})).await;
    shop.act(&five, "archive").await.ok();
    let clone = shop.act(&path, "clone").await.ok();
    let twin = shop.act(&ten, "clone").await.ok();
    assert_eq!(twin["campaign_id"], id_of(&path));
    let drafts = shop.all("/api/promotions?status=draft", "promotions").await;
    assert_eq!(each(&drafts, "campaign_id"), [id_of(&path), text(&clone["id"]), ""]);
    for id in each(&drafts, "id") {
        shop.act(&format!("/api/promotions/{id}"), "activate").await.ok();
    }
    assert_eq!(shop.discount(&cart(&["100"])).await, "0.00", "the clone still needs a code");

    for member in [ten, five, format!("/api/promotions/{}", text(&twin["id"]))] {
        shop.delete(&path).await.refused(409, "CAMPAIGN_HAS_MEMBERS");
        shop.delete(&member).await.ok();
    }
    shop.delete(&path).await.ok();
}

async fn a_member_must_fit_its_campaign(database: Database) {
    let shop = Shop::open(database);
    let [coded, ten, _] = spring(&shop, json!({"code": "SPRING"})).await;
    let foreign = shop.client(&["--merchant", "other"]).create(campaign(json!({}))).await;
    for other in [&ten, &foreign] {
        let member = ten_off(json!({"campaign_id": id_of(other)}));
        assert_eq!(shop.post("/api/promotions", member).await.bad_fields(), ["campaign_id"]);
    }
    assert_eq!(shop.patch(&ten, json!({"code": "SECOND"})).await.bad_fields(), ["code"]);

    let automatic = shop.create(campaign(json!({}))).await;
    let member =
        shop.create(ten_off(json!({"campaign_id": id_of(&automatic), "code": "OWN"}))).await;
    assert_eq!(shop.patch(&automatic, json!({"code": "SECOND"})).await.bad_fields(), ["code"]);
    assert_eq!(
        shop.patch(&member, json!({"campaign_id": id_of(&coded)})).await.bad_fields(),
        ["code"]
    );
    assert_eq!(shop.discount(&entering("OWN")).await, "10.00");
}

async fn a_member_in_another_currency_is_warned_of(database: Database) {
    let shop = Shop::open(database);
    let [_, ten, five] = spring(&shop, json!({"limits": {"budget": 100, "currency": "EUR"}})).await;
    let in_pounds = shop.patch(&ten, json!({"method": {"currency": "GBP"}})).await.ok();
    let warning = "method.currency: it is in GBP and its campaign is in EUR, so no cart can get it";
    assert_eq!(in_pounds["warnings"], json!([warning]));
    assert_eq!(shop.get(&five).await.ok()["warnings"], json!([]));
}

async fn a_campaign_goes_through_a_file_with_its_guards(database: Database) {
    let shop = Shop::open(database);
    spring(&shop, json!({"code": "SPRING", "limits": {"budget": 100, "currency": "EUR"}})).await;
    let file: Value =
        serde_json::from_str(&shop.database.run(&["export", "--merchant", "shop"]).ok()).unwrap();
    let import = |entries: Value| {
        shop.database.file("file.json", entries.to_string());
        shop.database.run(&["import", "--merchant", "other", "file.json"])
    };
    assert!(import(json!([file[1]])).refusal().contains(r#"promotion 1 ("Ten"): campaign_id"#));
    import(json!([file[2], file[1], file[0]])).ok();
    for (entry, changes, field) in [
        (1, json!({"campaign_id": null}), "campaign_id"),
        (0, json!({"code": null, "trigger": null}), "code"),
        (0, json!({"limits": {"budget": null}}), "limits.budget"),
        (0, json!({"status": "PAUSED", "code": null, "trigger": null}), "code"),
    ] {
        let refusal = import(with(file[entry].clone(), changes)).refusal();
        assert!(refusal.contains(&format!("{field}: is missing")), "{refusal}");
    }
    let other = shop.client(&["--merchant", "other"]);
    assert_eq!(other.discount(&cart(&["100"])).await, "0.00");
    assert_eq!(other.discount(&entering("SPRING")).await, "15.00");
}
