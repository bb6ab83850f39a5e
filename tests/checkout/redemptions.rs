//! Orders, one step at a time.

use haggle_proto as pb;
use haggle_proto::redemption_service_client::RedemptionServiceClient;
use prost::Message;

use crate::harness::*;

on_both_databases! {
    a_changed_price_records_nothing_and_gives_the_new_quote,
    a_retry_after_a_failed_payment_is_not_blocked_by_its_own_hold,
    a_hold_keeps_its_price_and_a_committed_order_is_final,
    a_hold_that_runs_out_frees_its_use,
    once_per_customer_means_one_person_however_they_write_their_address,
    once_per_customer_leaves_the_promotion_active_for_others,
    a_returned_line_is_refunded_at_what_it_cost,
    limits_added_later_count_earlier_orders,
    orders_are_listed_and_reported,
    check_finds_a_counter_that_was_tampered_with,
}

const ORDER: &str = "/api/redemptions/1";

async fn a_changed_price_records_nothing_and_gives_the_new_quote(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({}))).await;
    let error = shop.redeem(1, &cart(&["100"]), "12").await.refused(409, "PRICE_CHANGED");
    assert_eq!(error["quote"], shop.quote(&cart(&["100"])).await);
    shop.get(ORDER).await.refused(404, "NOT_FOUND");
    assert_eq!(
        shop.post("/api/redemptions", json!({"cart": cart(&["1"])})).await.bad_fields(),
        ["expected_discount", "order_id"]
    );

    let cart = crate::checkout::quoting::two_burgers().cart;
    let request = pb::RedeemRequest {
        order_id: "1".into(),
        cart,
        expected_discount: "0".into(),
        ..Default::default()
    };
    let status = RedemptionServiceClient::new(shop.channel().await)
        .redeem(shop.signed(request))
        .await
        .unwrap_err();
    let details = tonic_types::pb::Status::decode(status.details()).unwrap().details;
    assert_eq!(
        (status.code(), &*details[1].to_msg::<pb::Quote>().unwrap().lines[0].total),
        (tonic::Code::FailedPrecondition, "14.98")
    );
}

async fn a_retry_after_a_failed_payment_is_not_blocked_by_its_own_hold(database: Database) {
    let shop = Shop::open(database);
    let path = shop
        .create(ten_off(
            json!({"trigger": "CODE", "limits": {"total": 1, "per_customer": 1, "budget": 10}}),
        ))
        .await;
    let shopper =
        json!({"customer_id": "ann", "codes": crate::codes::generate(&shop, &path, 1).await});
    let (first, bigger) = (hundred(shopper.clone()), with(cart(&["100", "5"]), shopper));
    let held = shop.hold(1, &first, "10", 600).await.ok();
    assert_eq!(shop.hold(1, &first, "10", 600).await.ok(), held);

    assert_eq!(each(&shop.quote(&bigger).await["rejected"], "reason"), ["USAGE_LIMIT_REACHED"]);
    assert_eq!(
        shop.post("/api/quotes", json!({"cart": bigger, "order_id": "1"})).await.ok()["discount"],
        "10.00"
    );
    shop.hold(1, &bigger, "11", 600).await.refused(409, "PRICE_CHANGED");
    assert!(covers(&shop.get(ORDER).await.ok(), &held), "a refused replacement leaves the hold");
    assert_eq!(shop.hold(1, &bigger, "10", 600).await.ok()["quote"]["total"], "95.00");
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "10.00"}));
    shop.database.assert_counters_agree();
}

async fn a_hold_keeps_its_price_and_a_committed_order_is_final(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["100"]));
    let path = shop.create(ten_off(json!({}))).await;
    shop.hold(1, &cart, "10", 600).await.ok();
    shop.delete(&path).await.ok();
    let committed = shop.act(ORDER, "commit").await.ok();
    assert!(
        covers(&committed, &json!({"status": "COMMITTED", "quote": {"discount": "10.00"}}))
            && committed["expires_at"].is_null()
    );
    assert_eq!(shop.act(ORDER, "commit").await.ok(), committed);
    assert_eq!(shop.hold(1, &cart, "10", 600).await.ok(), committed);
    shop.redeem(1, &hundred(json!({"channel": "web"})), "0").await.refused(409, "ORDER_COMMITTED");

    for _ in 0..2 {
        assert_eq!(shop.act(ORDER, "release").await.ok()["status"], "RELEASED");
    }
    shop.act(ORDER, "commit").await.refused(409, "WRONG_STATUS");
    assert_eq!(shop.redeem(1, &cart, "0").await.ok()["status"], "COMMITTED");
    shop.database.assert_counters_agree();
}

async fn a_hold_that_runs_out_frees_its_use(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["100"]));
    let path = shop.create(ten_off(json!({"limits": {"total": 1}}))).await;
    shop.hold(1, &cart, "10", 1).await.ok();
    eventually("the use is free again", async || shop.discount(&cart).await == "10.00").await;
    assert_eq!(
        (shop.usage(&path).await["count"].as_i64(), shop.get(ORDER).await.ok()["status"].as_str()),
        (Some(0), Some("EXPIRED"))
    );
    shop.act(ORDER, "commit").await.refused(409, "HOLD_EXPIRED");
    shop.redeem(1, &cart, "10").await.ok();
}

async fn once_per_customer_means_one_person_however_they_write_their_address(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"code": "ONCE", "limits": {"per_customer": 1}}))).await;
    let cart = |customer| hundred(json!({"codes": ["ONCE"], "customer_id": customer}));
    shop.hold(1, &cart("ann@example.com"), "10", 600).await.ok();
    for customer in ["ann@example.com", "Ann@Example.COM", " ann@example.com"] {
        let error = shop.hold(2, &cart(customer), "10", 600).await.refused(409, "PRICE_CHANGED");
        assert_eq!(each(&error["quote"]["rejected"], "reason"), ["CUSTOMER_LIMIT_REACHED"]);
        assert_eq!(shop.quote(&cart(customer)).await, error["quote"]);
    }
    // An id without an @ keeps its letter case.
    shop.redeem(3, &cart("cus_A"), "10").await.ok();
    shop.redeem(4, &cart("cus_a"), "10").await.ok();
}

async fn once_per_customer_leaves_the_promotion_active_for_others(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    for customer in ["ann", "bob"] {
        shop.redeem(customer, &hundred(json!({"customer_id": customer})), "10").await.ok();
        assert_eq!(shop.get(&path).await.ok()["status"], "ACTIVE");
    }
}

async fn a_returned_line_is_refunded_at_what_it_cost(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({}))).await;
    shop.hold(
        1,
        &with(cart(&["60", "40"]), json!({"shipping": [{"id": "post", "price": 5}]})),
        "10",
        600,
    )
    .await
    .ok();
    let refund = async |id, line| {
        shop.post(
            &format!("{ORDER}/refund"),
            json!({"refund_id": id, "lines": [{"line_id": line, "quantity": 1}]}),
        )
        .await
    };
    refund("r1", "l1").await.refused(409, "WRONG_STATUS");
    shop.act(ORDER, "commit").await.ok();

    let first = refund("r1", "l1").await.ok();
    assert!(
        covers(
            &first,
            &json!({"amount": "36.00", "lines": [{"line_id": "l1", "quantity": "1", "amount": "36.00"}]})
        ),
        "{first}"
    );
    assert_eq!(refund("r1", "l1").await.ok(), first);
    assert_eq!(shop.get(ORDER).await.ok()["quote"]["lines"][0]["total"], "54.00");
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "6.00"}));

    refund("r1", "l0").await.refused(409, "REFUND_ID_TAKEN");
    assert_eq!(refund("r2", "l1").await.bad_fields(), ["lines[0].quantity"]);
    assert_eq!(refund("r2", "l9").await.bad_fields(), ["lines[0].line_id"]);
    assert_eq!(refund("r2", "l0").await.ok()["amount"], "54.00");
    assert_eq!(shop.usage(&path).await, json!({"count": 0, "spent": "0.00"}));
    shop.act(ORDER, "release").await.ok();
    assert_eq!(
        shop.usage(&path).await,
        json!({"count": 0, "spent": "0.00"}),
        "nothing is given back twice"
    );
}

async fn limits_added_later_count_earlier_orders(database: Database) {
    let shop = Shop::open(database);
    let path =
        shop.create(ten_off(json!({"method": {"type": "PERCENTAGE", "currency": null}}))).await;
    let ann = hundred(json!({"customer_id": "ann"}));
    shop.redeem(1, &ann, "10").await.ok();
    shop.redeem(2, &with(ann.clone(), json!({"currency": "USD"})), "10").await.ok();

    let budget = |amount| json!({"limits": {"budget": amount}, "method": {"currency": "EUR"}});
    assert_eq!(shop.patch(&path, budget(9)).await.bad_fields(), ["limits.budget"]);
    assert_eq!(
        shop.patch(&path, json!({"limits": {"total": 1}})).await.bad_fields(),
        ["limits.total"]
    );
    assert_eq!(
        shop.patch(&path, budget(50)).await.ok()["usage"],
        json!({"count": 2, "spent": "10.00"})
    );
    assert_eq!(
        shop.patch(&path, json!({"limits": {"total": 2, "per_customer": 2}})).await.ok()["status"],
        "EXPIRED"
    );
    assert_eq!(shop.patch(&path, json!({"limits": {"total": 3}})).await.ok()["status"], "ACTIVE");
    assert_eq!(shop.discount(&ann).await, "0.00");
    shop.act("/api/redemptions/2", "release").await.ok();
    assert_eq!(
        (shop.discount(&ann).await, shop.usage(&path).await),
        (json!("10.00"), json!({"count": 1, "spent": "10.00"}))
    );
    shop.database.assert_counters_agree();
}

async fn orders_are_listed_and_reported(database: Database) {
    let shop = Shop::open(database);
    let path = shop
        .create(ten_off(json!({"code": "A", "method": {"type": "PERCENTAGE", "currency": null}})))
        .await;
    let order = |customer: &str, currency: &str| {
        with(
            cart(&["60", "40"]),
            json!({"codes": ["A"], "customer_id": customer, "currency": currency}),
        )
    };
    for (id, customer, currency) in [
        (1, "ann", "EUR"),
        (2, "ann", "EUR"),
        (3, "bob", "EUR"),
        (4, "bob", "JPY"),
        (5, "cat", "EUR"),
    ] {
        shop.redeem(id, &order(customer, currency), "10").await.ok();
    }
    shop.hold("a/b c", &order("dan", "EUR"), "10", 600).await.ok();
    shop.redeem(7, &cart(&["1"]), "0").await.ok();
    shop.act("/api/redemptions/5", "release").await.ok();
    shop.post(
        &format!("{ORDER}/refund"),
        json!({"refund_id": "r", "lines": [{"line_id": "l1", "quantity": 1}]}),
    )
    .await
    .ok();
    shop.get("/api/redemptions/a%2Fb%20c").await.ok();

    let of_promotion = format!("promotion_id={}", id_of(&path));
    let lists = [
        ("", "7,a/b c,5,4,3,2,1"),
        (&of_promotion, "a/b c,5,4,3,2,1"),
        ("customer_id=ann", "2,1"),
        ("status=held", "a/b c"),
        ("status=released", "5"),
    ];
    for (query, want) in lists {
        assert_eq!(
            each(
                &shop.all(&format!("/api/redemptions?page_size=2&{query}"), "redemptions").await,
                "order_id"
            )
            .join(","),
            want
        );
    }
    let report = shop.get(&format!("{path}/report")).await.ok();
    let totals = json!([
        {"currency": "EUR", "orders": 3, "customers": 2, "discount": "26.00", "revenue": "234.00"},
        {"currency": "JPY", "orders": 1, "customers": 1, "discount": "10", "revenue": "90"},
    ]);
    assert_eq!(report["totals"], totals);
    assert_eq!(report["days"][0]["date"], text(&shop.get(ORDER).await.ok()["redeemed_at"])[..10]);
    assert_eq!(shop.get(&format!("{path}/report?until=2020-01-01")).await.ok()["days"], json!([]));
    assert_eq!(shop.get(&format!("{path}/report?from=2026-02-30")).await.bad_fields(), ["from"]);
}

async fn check_finds_a_counter_that_was_tampered_with(database: Database) {
    let shop = Shop::open(database);
    let path = shop
        .create(ten_off(
            json!({"trigger": "CODE", "eligibility_rules": [rule("customer.id", &["ann"])]}),
        ))
        .await;
    let codes = crate::codes::generate(&shop, &path, 1).await;
    shop.redeem(1, &hundred(json!({"customer_id": "ann", "codes": codes})), "10").await.ok();
    shop.database.assert_counters_agree();
    shop.database.sql(
        "UPDATE promotion_usage SET uses = 3, spent = 0; DELETE FROM customer_usage; \
         UPDATE codes SET order_id = NULL; DELETE FROM promotion_rules",
    );
    let output = shop.database.run(&["check"]);
    for counter in [
        "ELIGIBILITY rules",
        "minor units spent",
        "uses  ",
        "uses by customer ann",
        &format!("uses of code {}", codes[0]),
    ] {
        assert!(output.stdout.contains(counter), "{}", output.stdout);
    }
    assert!(output.refusal().contains("5 of the counters differ"));
}
