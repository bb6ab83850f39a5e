//! Orders keep their carts, and a committed one can be given another.

use super::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    an_order_gives_back_the_cart_that_it_was_sent,
    carts_are_kept_for_as_long_as_the_server_is_told,
    kept_orders_are_replayed_with_no_file,
    a_replay_knows_a_customer_by_an_alias,
    an_amendment_gets_no_promotion_that_is_younger_than_its_order,
    an_amendment_keeps_the_discount_of_a_promotion_that_has_stopped,
    an_amendment_keeps_the_discount_of_a_code_that_was_changed,
    an_amendment_moves_the_counters_by_the_difference,
    an_amendment_is_safe_to_repeat,
    only_a_committed_order_without_refunds_is_amended,
    racing_amendments_never_pass_a_budget,
}

pub(crate) async fn amend(
    shop: &Client,
    order: impl std::fmt::Display,
    id: &str,
    cart: &Value,
    discount: &str,
) -> Reply {
    let request = json!({"amendment_id": id, "cart": cart, "expected_discount": discount});
    shop.post(&format!("/api/redemptions/{order}/amend"), request).await
}

async fn preview(shop: &Client, order: &str, cart: &Value) -> Reply {
    shop.post("/api/quotes", json!({"order_id": order, "amending": true, "cart": cart})).await
}

pub(crate) fn tenth_off(changes: Value) -> Value {
    with(ten_off(json!({"method": {"type": "PERCENTAGE"}})), changes)
}

async fn an_order_gives_back_the_cart_that_it_was_sent(database: Database) {
    let shop = Shop::open(database);
    let attributes = json!({"a.b": "x", "list": [1.5, true, "t", null], "none": [], "n": 12});
    let sent = json!({
        "currency": "KWD", "channel": "Kiosk", "location_id": "north", "customer_id": "ann",
        "customer_aliases": ["ann@example.com"], "codes": ["NONE"], "prices_include_tax": true,
        "attributes": attributes,
        "lines": [
            {"id": "z", "product_id": "p", "variant_id": "v", "group_ids": ["g", "f"], "quantity": "0.75",
             "unit_price": "1.2340", "tax_rate": "5.5", "not_discountable": true, "attributes": attributes},
            {"id": "a", "group_ids": [], "quantity": "2", "unit_price": "3", "not_discountable": false},
        ],
        "shipping": [{"id": "s", "method": "bike", "price": "0.500", "tax_rate": "21"}],
    });
    shop.hold(1, &cart(&["5"]), "0", 900).await.ok();
    shop.hold(1, &sent, "0", 900).await.ok();
    shop.act("/api/redemptions/1", "commit").await.ok();
    assert_eq!(shop.get("/api/redemptions/1").await.ok()["cart"], sent);
    assert_eq!(shop.database.count("order_carts"), 1);
}

async fn carts_are_kept_for_as_long_as_the_server_is_told(database: Database) {
    let shop = Shop::open(database);
    shop.redeem("kept", &cart(&["5"]), "0").await.ok();
    let forgetful = shop.database.serve(&["--keep-carts-for", "0s"]);
    forgetful.client(&shop.key).redeem("new", &cart(&["5"]), "0").await.ok();
    eventually("the old one is pruned", async || shop.database.count("order_carts") == 0).await;
    for order in ["kept", "new"] {
        let order = shop.get(&format!("/api/redemptions/{order}")).await.ok();
        assert_eq!((&order["cart"], &order["quote"]["total"]), (&Value::Null, &json!("5.00")));
    }
}

async fn kept_orders_are_replayed_with_no_file(database: Database) {
    let shop = Shop::open(database);
    let campaign =
        shop.create(json!({"type": "CAMPAIGN", "name": {"en": "C"}, "trigger": "CODE"})).await;
    let member = shop.create(tenth_off(json!({"campaign_id": id_of(&campaign)}))).await;
    let with_code = hundred(json!({"codes": crate::codes::generate(&shop, &campaign, 1).await}));
    // The code comes on two pages of orders, and works once.
    shop.redeem("first", &with_code, "0").await.ok();
    let plain = cart(&["1"]);
    assert_eq!(tally(&at_once(210, |n| shop.redeem(n, &plain, "0")).await), [("OK", 210)]);
    let last = shop.redeem("last", &with_code, "0").await.ok();
    shop.redeem("yen", &hundred(json!({"currency": "JPY"})), "0").await.ok();
    shop.hold("held", &plain, "0", 900).await.ok();
    shop.act("/api/redemptions/0", "release").await.ok();
    amend(&shop, 1, "a", &cart(&["2"]), "0").await.ok();

    let replay = |changes| shop.post("/api/simulations", with(json!({"currency": "EUR"}), changes));
    for named in [&campaign, &member] {
        let all = replay(json!({"promotion_ids": [id_of(named)]})).await.ok();
        assert!(
            covers(&all, &json!({"orders": 211, "subtotal": "410.00", "discount": "10.00"})),
            "{all}"
        );
        assert_eq!(
            all["warnings"],
            json!(["Orders in another currency than EUR are left out: 1."])
        );
    }
    assert_eq!(replay(json!({"from": last["redeemed_at"]})).await.ok()["orders"], 1);
    assert_eq!(
        replay(json!({"until": text(&last["redeemed_at"])[..10]})).await.ok()["orders"],
        211
    );
    let none = replay(json!({"until": "2020-01-01"})).await.ok();
    assert!(text(&none["warnings"][0]).starts_with("No file was given"), "{none}");
    assert_eq!(replay(json!({"from": "soon"})).await.bad_fields(), ["from"]);
    assert_eq!(replay(json!({"columns": ["order=A"]})).await.bad_fields(), ["columns"]);
}

async fn an_amendment_keeps_the_discount_of_a_promotion_that_has_stopped(database: Database) {
    let shop = Shop::open(database);
    for action in ["pause", "expire", "archive"] {
        let limits = json!({"total": 1, "per_customer": 1});
        let path = shop.create(tenth_off(json!({"trigger": "CODE", "limits": limits}))).await;
        let code = crate::codes::generate(&shop, &path, 1).await;
        let cart = |price| with(cart(&[price]), json!({"customer_id": "ann", "codes": code}));
        let first = shop.redeem(action, &cart("100"), "10").await.ok();
        shop.act(&path, action).await.ok();

        assert_eq!(preview(&shop, action, &cart("150")).await.ok()["discount"], "15.00");
        assert_eq!(shop.discount(&cart("150")).await, "0.00");
        let amended = amend(&shop, action, "a", &cart("150"), "15").await.ok();
        assert_eq!(
            (&amended["status"], &amended["redeemed_at"]),
            (&first["status"], &first["redeemed_at"])
        );
        assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "15.00"}));
        let kept = shop.get(&format!("/api/redemptions/{action}")).await.ok();
        assert_eq!(kept["cart"]["lines"][0]["unit_price"], "150");
    }
    shop.database.assert_counters_agree();
}

async fn an_amendment_keeps_the_discount_of_a_code_that_was_changed(database: Database) {
    let shop = Shop::open(database);
    let coded = shop.create(tenth_off(json!({"code": "Leaked-1"}))).await;
    let campaign =
        json!({"type": "CAMPAIGN", "name": {"en": "C"}, "status": "ACTIVE", "code": "Leaked-2"});
    let campaign = shop.create(with(campaign, json!({"limits": {"currency": "EUR"}}))).await;
    shop.create(tenth_off(json!({"campaign_id": id_of(&campaign)}))).await;
    let cart = |price, code| with(cart(&[price]), json!({"codes": [code]}));
    for (path, old, new) in [(&coded, "leaked 1", "FRESH1"), (&campaign, "LEAKED-2", "FRESH2")] {
        shop.redeem(new, &cart("100", old), "10").await.ok();
        shop.patch(path, json!({"code": new})).await.ok();

        assert_eq!(preview(&shop, new, &cart("150", new)).await.ok()["discount"], "15.00");
        amend(&shop, new, "a", &cart("150", old), "15").await.ok();
        amend(&shop, new, "b", &cart("200", old), "20").await.ok();
        assert_eq!(shop.discount(&cart("150", old)).await, "0.00");
        assert_eq!(shop.usage(path).await, json!({"count": 1, "spent": "20.00"}));
    }
    // A code that another promotion has taken since is that one's.
    shop.create(ten_off(json!({"code": "Leaked-1"}))).await;
    assert_eq!(preview(&shop, "FRESH1", &cart("150", "leaked 1")).await.ok()["discount"], "0.00");
    shop.database.assert_counters_agree();
}

async fn an_amendment_moves_the_counters_by_the_difference(database: Database) {
    let shop = Shop::open(database);
    let dropped = shop.create(ten_off(json!({"code": "A", "limits": {"per_customer": 1}}))).await;
    let gained = shop.create(tenth_off(json!({"code": "B", "limits": {"budget": 20}}))).await;
    let paused = shop.create(ten_off(json!({"code": "C"}))).await;
    let cart =
        |price, codes: &[&str]| with(cart(&[price]), json!({"customer_id": "ann", "codes": codes}));
    shop.redeem(1, &cart("100", &["A"]), "10").await.ok();
    shop.act(&paused, "pause").await.ok();
    let now = jiff::Timestamp::now().to_string();
    shop.create(ten_off(json!({"code": "D", "schedule": {"starts_at": now}}))).await;

    // It did not get C, and D had not started.
    let refusal = amend(&shop, 1, "a", &cart("200", &["B", "C", "D"]), "40")
        .await
        .refused(409, "PRICE_CHANGED");
    assert_eq!(each(&refusal["quote"]["rejected"], "reason"), ["NOT_ACTIVE", "NOT_STARTED"]);
    amend(&shop, 1, "a", &cart("200", &["B"]), "20").await.ok();
    assert_eq!(shop.usage(&dropped).await, json!({"count": 0, "spent": "0.00"}));
    assert_eq!(shop.usage(&gained).await, json!({"count": 1, "spent": "20.00"}));
    amend(&shop, 1, "b", &cart("210", &["B"]), "21").await.refused(409, "PRICE_CHANGED");
    shop.redeem(2, &cart("100", &["A"]), "10").await.ok();
    let refund = json!({"refund_id": "r", "lines": [{"line_id": "l0", "quantity": 1}]});
    assert_eq!(shop.post("/api/redemptions/1/refund", refund).await.ok()["amount"], "180.00");
    shop.database.assert_counters_agree();
}

async fn an_amendment_is_safe_to_repeat(database: Database) {
    let pair = Pair::open(database);
    let (shop, [small, medium, large]) =
        (&pair.shop, ["100", "200", "300"].map(|price| cart(&[price])));
    let path = shop.create(tenth_off(json!({}))).await;
    shop.redeem(1, &small, "10").await.ok();
    assert_eq!(tally(&at_once(8, |n| amend(pair.on(n), 1, "a", &medium, "20")).await), [("OK", 8)]);
    amend(shop, 1, "a", &large, "30").await.refused(409, "AMENDMENT_ID_TAKEN");
    amend(shop, 1, "b", &large, "30").await.ok();
    assert_eq!(amend(shop, 1, "a", &medium, "20").await.ok()["quote"]["discount"], "30.00");
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "30.00"}));

    shop.act("/api/redemptions/1", "release").await.ok();
    shop.redeem(1, &small, "10").await.ok();
    amend(shop, 1, "a", &medium, "20").await.refused(409, "AMENDMENT_ID_TAKEN");
}

async fn only_a_committed_order_without_refunds_is_amended(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["1", "2"]));
    shop.hold("held", &cart, "0", 900).await.ok();
    for order in ["released", "refunded"] {
        shop.redeem(order, &cart, "0").await.ok();
    }
    shop.act("/api/redemptions/released", "release").await.ok();
    let refund = json!({"refund_id": "r", "lines": [{"line_id": "l0", "quantity": 1}]});
    shop.post("/api/redemptions/refunded/refund", refund).await.ok();
    for (order, status, reason) in [
        ("held", 409, "WRONG_STATUS"),
        ("released", 409, "WRONG_STATUS"),
        ("refunded", 409, "WRONG_STATUS"),
        ("unknown", 404, "NOT_FOUND"),
    ] {
        amend(&shop, order, "a", &cart, "0").await.refused(status, reason);
        preview(&shop, order, &cart).await.refused(status, reason);
    }
    let empty = shop.post("/api/redemptions/held/amend", json!({})).await;
    assert_eq!(empty.bad_fields(), ["amendment_id", "cart", "expected_discount"]);
    assert_eq!(preview(&shop, "", &cart).await.bad_fields(), ["order_id"]);
}

async fn racing_amendments_never_pass_a_budget(database: Database) {
    let pair = Pair::open(database);
    let path = pair.shop.create(tenth_off(json!({"limits": {"budget": 250}}))).await;
    for order in 0..20 {
        pair.shop.redeem(order, &cart(&["100"]), "10").await.ok();
    }
    let doubled = cart(&["200"]);
    let replies = at_once(20, |n| amend(pair.on(n), n, "a", &doubled, "20")).await;
    assert_eq!(tally(&replies), [("OK", 5), ("PRICE_CHANGED", 15)]);
    assert_eq!(pair.shop.usage(&path).await, json!({"count": 20, "spent": "250.00"}));
    pair.shop.database.assert_counters_agree();
}

async fn a_replay_knows_a_customer_by_an_alias(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    shop.redeem(1, &hundred(json!({"customer_id": "ann"})), "10").await.ok();
    let again = hundred(json!({"customer_id": "7", "customer_aliases": ["ann"]}));
    shop.redeem(2, &again, "0").await.ok();
    let replay = shop.post("/api/simulations", json!({"currency": "EUR"})).await.ok();
    assert!(covers(&replay, &json!({"orders": 2, "discount": "10.00"})), "{replay}");
}

async fn an_amendment_gets_no_promotion_that_is_younger_than_its_order(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"minimum": {"amount": 50}}))).await;
    shop.redeem(1, &cart(&["20"]), "0").await.ok();
    shop.create(tenth_off(json!({"name": {"en": "Today's sale"}}))).await;
    assert_eq!(preview(&shop, "1", &cart(&["100"])).await.ok()["discount"], "10.00");
    amend(&shop, 1, "a", &cart(&["100"]), "10").await.ok();
}
