//! Codes that are tied to a customer or a date, or disabled.

use haggle_domain::{MerchantId, OrderId};

use super::{entering, generate, pool, verdict};
use crate::harness::*;

on_both_databases! {
    a_code_is_for_its_customer_and_until_its_date,
    disabling_is_all_or_none_and_safe_to_repeat,
    an_order_keeps_its_code,
    a_code_that_is_disabled_after_pricing_is_not_taken,
    lists_and_exports_show_each_status,
    an_erased_customers_codes_are_no_ones,
    a_simulation_minds_terms_and_spellings,
}

const PAST: &str = "2020-01-01T00:00:00Z";
const FUTURE: &str = "2999-01-01T00:00:00Z";

async fn disable(shop: &Client, promotion: &str, which: Value) -> Reply {
    shop.post(&format!("{promotion}/codes/disable"), which).await
}

async fn a_code_is_for_its_customer_and_until_its_date(database: Database) {
    let shop = Shop::open(database);
    let codes = format!("{}/codes", shop.create(ten_off(json!({"trigger": "CODE"}))).await);
    shop.post(&codes, json!({"count": 1, "customer_id": " Ann@Example.com", "expires_at": FUTURE}))
        .await
        .ok();
    let code = shop.get(&codes).await.ok()["codes"][0]["code"].take();
    let cart = |who| with(hundred(json!({"codes": [code]})), who);
    let ann = cart(json!({"customer_id": "ANN@example.com"}));
    let with_account = cart(json!({"customer_id": "7", "customer_aliases": ["ann@example.com"]}));
    let bob = cart(json!({"customer_id": "bob"}));
    for (request, wanted) in [
        (json!({"cart": ann, "at": "2998-12-31T23:59:59.999Z"}), text(&code)),
        (json!({"cart": with_account}), text(&code)),
        (json!({"cart": ann, "at": FUTURE}), "EXPIRED"),
        (json!({"cart": bob}), "WRONG_CUSTOMER"),
        (json!({"cart": cart(json!({}))}), "WRONG_CUSTOMER"),
    ] {
        assert_eq!(verdict(&shop, request.clone()).await, wanted, "{request}");
    }
    let refusal = shop.redeem("1", &bob, "10").await.refused(409, "PRICE_CHANGED");
    assert_eq!(refusal["quote"]["rejected"][0]["reason"], "WRONG_CUSTOMER");
    shop.hold("1", &with_account, "10", 600).await.ok();
    shop.redeem("1", &bob, "10").await.refused(409, "PRICE_CHANGED");

    let wrong = json!({"count": 0, "customer_id": "a\nb", "expires_at": PAST});
    assert_eq!(shop.post(&codes, wrong).await.bad_fields(), ["count", "customer_id", "expires_at"]);
    shop.post(&codes, json!({"count": 1, "expires_at": "9999-12-31T23:59:59Z"})).await.ok();
    assert_eq!(
        each(&shop.get(&format!("{codes}?status=available")).await.ok()["codes"], "expires_at"),
        [""]
    );
}

async fn disabling_is_all_or_none_and_safe_to_repeat(database: Database) {
    let shop = Shop::open(database);
    let path = pool(&shop, json!([{"code": "A-1"}, {"code": "A-2"}, {"code": "A-3"}])).await;
    shop.patch(&path, json!({"code": "OWN"})).await.ok();
    let (other, spared) =
        (pool(&shop, json!([{"code": "B-1"}])).await, generate(&shop, &path, 1).await);
    let wrong =
        disable(&shop, &path, json!({"codes": ["A-1", "B-1", "OWN", "NONE", "A\u{0}"]})).await;
    assert_eq!(wrong.bad_fields(), ["codes[1]", "codes[2]", "codes[3]", "codes[4]"]);
    assert_eq!(entering(&shop, "A-1").await, "A-1");

    let batch = json!({"batch_id": shop.get("/api/codes/A-1").await.ok()["batch_id"]});
    for wrong in [json!({}), with(batch.clone(), json!({"codes": ["A-1"]}))] {
        assert_eq!(disable(&shop, &path, wrong).await.bad_fields(), ["codes"]);
    }
    disable(&shop, &other, batch.clone()).await.refused(404, "NOT_FOUND");
    for (which, count, second) in
        [(json!({"codes": ["a 1", "A-1"]}), 1, "A-2"), (batch, 2, "CODE_DISABLED")]
    {
        assert_eq!(disable(&shop, &path, which.clone()).await.ok()["disabled"], count);
        assert_eq!(disable(&shop, &path, which).await.ok()["disabled"], 0);
        assert_eq!(
            [entering(&shop, "a1").await, entering(&shop, "A-2").await],
            ["CODE_DISABLED", second]
        );
    }
    assert_eq!(entering(&shop, &spared[0]).await, spared[0]);
    shop.redeem("1", &hundred(json!({"codes": ["A-3"]})), "10").await.refused(409, "PRICE_CHANGED");

    let history = shop.get(&format!("{path}/history")).await.ok()["entries"].take();
    assert_eq!(
        each(&history, "action"),
        [
            "CODES_DISABLED",
            "CODES_DISABLED",
            "CODES_GENERATED",
            "UPDATED",
            "CODES_IMPORTED",
            "CREATED"
        ]
    );
    assert_eq!(each(&history[1]["changes"], "after"), ["A-1"]);
    let unknown_to_old_servers =
        "promotion_history WHERE event IN ('CODES_DISABLED', 'CODES_IMPORTED')";
    assert_eq!(shop.database.count(unknown_to_old_servers), 0);
}

async fn an_order_keeps_its_code(database: Database) {
    let shop = Shop::open(database);
    let path =
        pool(&shop, json!([{"code": "LEAKED"}, {"code": "DATED", "expires_at": FUTURE}])).await;
    let basket = |code, price| with(cart(&[price]), json!({"codes": [code]}));
    for code in ["LEAKED", "DATED"] {
        shop.hold(code, &basket(code, "100"), "10", 600).await.ok();
    }
    disable(&shop, &path, json!({"codes": ["LEAKED"]})).await.ok();
    shop.database.sql("UPDATE codes SET expires_at = (SELECT min(created_at) FROM promotions) WHERE code = 'DATED'");

    for (code, afterwards) in [("LEAKED", "CODE_DISABLED"), ("DATED", "EXPIRED")] {
        let order = format!("/api/redemptions/{code}");
        assert_eq!(
            verdict(&shop, json!({"order_id": code, "cart": basket(code, "90")})).await,
            code
        );
        shop.hold(code, &basket(code, "90"), "10", 600).await.ok();
        shop.act(&order, "commit").await.ok();
        let amendment =
            json!({"amendment_id": "a", "cart": basket(code, "80"), "expected_discount": "10"});
        shop.post(&format!("{order}/amend"), amendment).await.ok();
        assert_eq!(shop.get(&format!("/api/codes/{code}")).await.ok()["status"], "USED");

        shop.act(&order, "release").await.ok();
        assert_eq!(entering(&shop, code).await, afterwards);
        shop.redeem(code, &basket(code, "80"), "10").await.refused(409, "PRICE_CHANGED");
    }
    shop.database.assert_counters_agree();
}

async fn a_code_that_is_disabled_after_pricing_is_not_taken(database: Database) {
    let shop = Shop::open(database);
    pool(&shop, json!([{"code": "A"}])).await;
    shop.redeem("1", &hundred(json!({"codes": ["A"]})), "10").await.ok();
    let (store, merchant) = (shop.database.store(), MerchantId::from_stored("shop"));
    let priced = store.query(|session| session.redemption(&merchant, &OrderId::from_stored("1")));
    let mut priced = priced.unwrap().unwrap().redemption;
    priced.order_id = OrderId::from_stored("2");
    shop.act("/api/redemptions/1", "release").await.ok();

    let write =
        || store.write(|session| session.record_redemption(&merchant, None, &priced, |_| None));
    for table in ["codes", "code_batches"] {
        shop.database.sql(&format!("UPDATE {table} SET disabled = true"));
        assert!(matches!(write(), Err(haggle_store::Error::Contended)), "{table}");
        shop.database.sql(&format!("UPDATE {table} SET disabled = false"));
    }
    write().unwrap();
}

async fn lists_and_exports_show_each_status(database: Database) {
    let shop = Shop::open(database);
    let path = pool(&shop, json!([{"code": "A"}, {"code": "D"}, {"code": "U"}])).await;
    let export = async |query| {
        text(&shop.get(&format!("{path}/codes/export?{query}")).await.ok()).to_owned()
    };
    let header = "code,used,order_id,status,customer_id,expires_at\r\n";
    assert_eq!(export("").await, "code,used,order_id\r\nA,false,\r\nD,false,\r\nU,false,\r\n");
    assert_eq!(export("all_columns=true&status=used").await, header);

    shop.redeem("1", &hundred(json!({"codes": ["U"]})), "10").await.ok();
    disable(&shop, &path, json!({"codes": ["D", "U"]})).await.ok();
    assert_eq!(export("status=disabled").await, format!("{header}D,false,,DISABLED,,\r\n"));
    let import = async |codes| {
        shop.post(&format!("{path}/codes/import"), json!({"codes": codes})).await.ok()
    };
    import(json!([{"code": "E", "expires_at": PAST}, {"code": "F", "expires_at": FUTURE, "customer_id": "=ann"}])).await;
    let leaked = import(json!([{"code": "B"}, {"code": "C", "expires_at": PAST}])).await;
    disable(&shop, &path, json!({"batch_id": leaked["batch_id"]})).await.ok();

    for (status, wanted) in
        [("AVAILABLE", "AF"), ("USED", "U"), ("DISABLED", "BCD"), ("EXPIRED", "E")]
    {
        let listed = shop.all(&format!("{path}/codes?page_size=1&status={status}"), "codes").await;
        assert_eq!(each(&listed, "code").concat(), wanted);
        assert_eq!(each(&listed, "status"), vec![status; wanted.len()]);
    }
    let in_batch = format!("{path}/codes?status=disabled&batch_id={}", text(&leaked["batch_id"]));
    assert_eq!(each(&shop.all(&in_batch, "codes").await, "code"), ["B", "C"]);
    assert_eq!(shop.get(&format!("{path}/codes?status=lost")).await.bad_fields(), ["status"]);

    // The export moves the pool to another merchant, where nothing that was spent works again.
    let (csv, other) = (export("").await, shop.client(&["--merchant", "other"]));
    assert!(
        csv.ends_with(&format!("F,false,,AVAILABLE,'=ann,{FUTURE}\r\nU,true,1,USED,,\r\n")),
        "{csv}"
    );
    let again = shop.post_bytes(&format!("{path}/codes/import"), csv.clone()).await.ok();
    assert_eq!((&again["imported"], &again["unchanged"]), (&json!(0), &json!(7)));
    let copy = other.create(ten_off(json!({"trigger": "CODE"}))).await;
    assert_eq!(
        other.post_bytes(&format!("{copy}/codes/import"), csv.clone()).await.ok()["disabled"],
        4
    );
    let moved = other.get(&format!("{copy}/codes/export")).await.ok();
    assert_eq!(moved, csv.replace("true,1,USED", "false,,DISABLED"));
}

async fn an_erased_customers_codes_are_no_ones(database: Database) {
    let shop = Shop::open(database);
    let codes = json!([{"code": "A1", "customer_id": "ann"}, {"code": "A2", "customer_id": "ann"}, {"code": "B", "customer_id": "bob"}]);
    let path = pool(&shop, codes.clone()).await;
    pool(&shop.client(&["--merchant", "other"]), codes.clone()).await;
    let cart = |code, who| hundred(json!({"codes": [code], "customer_id": who}));
    shop.redeem("1", &cart("A1", "ann"), "10").await.ok();
    shop.post("/api/customers/erase", json!({"customer_id": "ann"})).await.ok();
    shop.act("/api/redemptions/1", "release").await.ok();
    // Importing the old list again does not bring the id back.
    shop.post(&format!("{path}/codes/import"), json!({"codes": codes})).await.ok();

    assert_eq!(
        each(&shop.all(&format!("{path}/codes"), "codes").await, "customer_id"),
        ["", "", "bob"]
    );
    assert_eq!(shop.database.count("codes WHERE customer_id = 'ann' AND merchant_id = 'other'"), 2);
    for (code, wanted) in [("A1", "CODE_DISABLED"), ("A2", "CODE_DISABLED"), ("B", "B")] {
        assert_eq!(verdict(&shop, json!({"cart": cart(code, "bob")})).await, wanted);
    }
}

async fn a_simulation_minds_terms_and_spellings(database: Database) {
    let shop = Shop::open(database);
    let dated = |code| json!({"code": code, "expires_at": "2024-06-01T00:00:00Z"});
    let codes = json!([{"code": "A-1"}, {"code": "OFF"}, {"code": "ANNS", "customer_id": "ann"}, dated("EARLY"), dated("LATE")]);
    let path = pool(&shop, codes).await;
    disable(&shop, &path, json!({"codes": ["OFF"]})).await.ok();
    let orders = "order,date,customer,code,qty,price\n\
        1,2024-01-01,bob,a_1,1,50\n2,2024-01-02,bob,A1,1,50\n3,2024-01-03,bob,OFF,1,50\n4,2024-01-04,bob,ANNS,1,50\n\
        5,2024-01-05,ann,ANNS,1,50\n6,2024-01-06,bob,EARLY,1,50\n7,2024-07-01,bob,LATE,1,50\n";
    for (query, discount) in [("", "30.00"), ("&ignore_dates=true", "40.00")] {
        let simulation =
            shop.post_bytes(&format!("/api/simulations?currency=EUR{query}"), orders).await.ok();
        assert_eq!(simulation["discount"], discount, "{simulation}");
    }
}
