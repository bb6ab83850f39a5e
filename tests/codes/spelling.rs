//! Codes as shoppers and support staff mistype them.

use super::{entering, pool};
use crate::harness::*;

on_both_databases! {
    a_mistyped_code_counts_if_only_one_is_like_it,
    generated_codes_are_found_whatever_their_prefix,
    a_code_is_looked_up_as_a_quote_would_take_it,
}

async fn a_mistyped_code_counts_if_only_one_is_like_it(database: Database) {
    let shop = Shop::open(database);
    let codes = ["spring-25", "PLAIN7", "EN–DASH 1", "AB-C", "A-BC", "A_B_C", "OWN-1", "X-Y", "XY"];
    pool(&shop, codes.map(|code| json!({"code": code})).into()).await;
    shop.create(ten_off(json!({"code": "OW-N1"}))).await;
    for (typed, meant) in [
        ("spring 25", "SPRING-25"),
        ("SPRING25", "SPRING-25"),
        ("spring–25\u{200b}", "SPRING-25"),
        ("spring\t25", "SPRING-25"),
        ("spring\u{0}25", "SPRING-25"),
        (&format!("spring{}25", "\u{200b}".repeat(70)), "SPRING-25"),
        ("pla-in_7", "PLAIN7"),
        ("endash1", "EN–DASH 1"),
        ("a-bc", "A-BC"),
        ("abc", "UNKNOWN_CODE"),
        ("own1", "UNKNOWN_CODE"),
        ("xy", "XY"),
        ("x y", "UNKNOWN_CODE"),
        ("---", "UNKNOWN_CODE"),
    ] {
        assert_eq!(entering(&shop, typed).await, meant, "{typed:?}");
    }
    assert_eq!(entering(&shop.client(&["--merchant", "other"]), "spring 25").await, "UNKNOWN_CODE");

    // It is the stored code that is spent, once, in whatever spelling.
    let twice = hundred(json!({"codes": ["spring\t25", "Spring_25"]}));
    shop.redeem("1", &twice, "10").await.ok();
    assert_eq!(shop.get("/api/codes/SPRING-25").await.ok()["order_id"], "1");
    assert_eq!(entering(&shop, "spring25").await, "USAGE_LIMIT_REACHED");
    shop.redeem("2", &twice, "10").await.refused(409, "PRICE_CHANGED");
    shop.database.assert_counters_agree();
}

async fn generated_codes_are_found_whatever_their_prefix(database: Database) {
    let shop = Shop::open(database);
    let codes = format!("{}/codes", shop.create(ten_off(json!({"trigger": "CODE"}))).await);
    // The last two hold letters that the looser match leaves out.
    for (prefix, typed, by_old_server) in
        [("A-B_", "ab ", true), ("セール-", "セ-ル", true), ("K\u{1160}", "k", false)]
    {
        let batch = shop.post(&codes, json!({"count": 1, "prefix": prefix})).await.ok();
        let listed = shop.get(&format!("{codes}?batch_id={}", text(&batch["batch_id"]))).await.ok();
        let code = text(&listed["codes"][0]["code"]);
        assert_eq!(entering(&shop, &code.replacen(prefix, typed, 1)).await, code);
        if by_old_server {
            // As release 0.1.0 stores it, also after the migration.
            shop.database.sql("UPDATE codes SET loose = NULL");
            assert_eq!(entering(&shop, &code.replacen(prefix, typed, 1)).await, code);
        }
    }
}

async fn a_code_is_looked_up_as_a_quote_would_take_it(database: Database) {
    let shop = Shop::open(database);
    let tied = json!({"code": "a/b-1", "customer_id": "Ann@Example.com", "expires_at": "2999-01-01T00:00:00Z"});
    let path = pool(&shop, json!([tied, {"code": "C-D"}, {"code": "C_D"}])).await;
    let found = shop.get("/api/codes/a%2Fb%201").await.ok();
    let wanted = json!({"code": "A/B-1", "promotion_id": id_of(&path), "status": "AVAILABLE", "single_use": true,
        "customer_id": "ann@example.com", "expires_at": "2999-01-01T00:00:00Z", "promotion_status": "ACTIVE"});
    assert!(covers(&found, &wanted), "{found}");
    assert_eq!(shop.get("/api/codes/c_d").await.ok()["code"], "C_D");
    for unknown in ["cd", "nothing", "%00"] {
        shop.get(&format!("/api/codes/{unknown}")).await.refused(404, "NOT_FOUND");
    }

    let coded = shop.create(ten_off(json!({"code": "Winter–10"}))).await;
    shop.act(&coded, "pause").await.ok();
    let found = shop.get("/api/codes/winter10").await.ok();
    let wanted = json!({"code": "WINTER–10", "promotion_id": id_of(&coded), "status": "AVAILABLE",
        "single_use": false, "promotion_status": "PAUSED"});
    assert!(covers(&found, &wanted), "{found}");

    let owner =
        format!("the code C-D is already in use by the promotion \"Ten off\" ({})", id_of(&path));
    for refused in [
        shop.post("/api/promotions", ten_off(json!({"code": "c-d"}))).await,
        shop.patch(&coded, json!({"code": "c-d"})).await,
    ] {
        let error = refused.refused(409, "CODE_TAKEN");
        assert_eq!(error["fields"], json!([{"field": "code", "description": owner}]));
        assert_eq!(error["message"], owner);
    }
    let blind = shop.client(&["--merchant", "shop", "--permissions", "promotion:create"]);
    let error = blind
        .post("/api/promotions", ten_off(json!({"code": "c-d"})))
        .await
        .refused(409, "CODE_TAKEN");
    assert!(
        text(&error["message"]).ends_with(&format!("by the promotion {}", id_of(&path))),
        "{error}"
    );
}
