//! `haggle export` and `haggle import`.

use super::lifecycle::in_status;
use crate::checkout::amendments::amend;
use crate::codes::{entering, pool};
use crate::harness::*;
use crate::operations::cli::SAVINGS;
use crate::operations::store::elaborate;

on_both_databases! {
    an_export_imports_anywhere_as_the_same_file,
    importing_again_changes_nothing,
    an_import_is_all_or_nothing,
    a_long_import_is_written_whole_or_not_at_all,
    an_import_prefers_the_namesake_that_is_not_archived,
    an_import_refuses_to_guess_among_namesakes,
    an_entry_with_a_code_leaves_a_namesake_with_a_pool_alone,
    a_deleted_promotion_comes_back_with_its_usage,
    a_spent_code_stays_spent_when_its_promotion_comes_back,
    an_ended_promotions_code_can_be_taken_over,
}

fn import(database: &Database, merchant: &str, file: impl AsRef<[u8]>, flags: &[&str]) -> Output {
    database.file("promotions.json", file);
    database.run(&[&["import", "--merchant", merchant, "promotions.json"], flags].concat())
}

fn export(database: &Database, merchant: &str) -> String {
    database.run(&["export", "--merchant", merchant]).ok()
}

async fn an_export_imports_anywhere_as_the_same_file(database: Database) {
    let shop = Shop::open(database);
    shop.create(elaborate()).await;
    shop.create(json!({"name": {"en": "Only a name"}})).await;
    for status in ["SCHEDULED", "PAUSED", "EXPIRED", "ARCHIVED"] {
        in_status(&shop, status).await;
    }
    let (database, file) = (&shop.database, export(&shop.database, "shop"));
    assert_eq!(import(database, "shop", &file, &[]).ok(), "0 created, 0 updated, 6 unchanged\n");
    for (merchant, save) in SAVINGS.iter().enumerate() {
        let merchant = merchant.to_string();
        assert_eq!(
            import(database, &merchant, save(&file), &[]).ok(),
            "6 created (1 in draft), 0 updated, 0 unchanged\n"
        );
        assert_eq!(export(database, &merchant), file);
    }
}

async fn importing_again_changes_nothing(database: Database) {
    let on_tea = json!({"method": {"target_rules": [rule("item.product_id", &["tea"])]}});
    let mut file = json!([
        ten_off(json!({"code": "A"})),
        ten_off(json!({"code": "B"})),
        ten_off(on_tea),
        ten_off(json!({}))
    ]);
    let import = |file: &Value, flags| import(&database, "shop", file.to_string(), flags);
    assert!(
        import(&file, &["--dry-run"])
            .ok()
            .starts_with("4 created, 0 updated, 0 unchanged; nothing was written")
    );
    assert_eq!(export(&database, "shop"), "[]\n");

    import(&file, &[]).ok();
    let first = export(&database, "shop");
    assert_eq!(import(&file, &[]).ok(), "0 created, 0 updated, 4 unchanged\n");
    assert_eq!((export(&database, "shop"), database.count("promotion_history")), (first, 4));

    file[1]["name"]["en"] = "Renamed".into();
    file[2]["method"]["target_rules"] = json!([]);
    assert!(
        import(&file, &[])
            .refusal()
            .contains("promotion 3 (\"Ten off\"): removing the last target rule")
    );
    assert_eq!(import(&file, &["--allow-all-items"]).ok(), "0 created, 2 updated, 2 unchanged\n");

    file[2]["name"]["vi"] = "Giảm mười".into();
    file[3]["code"] = "C".into();
    assert_eq!(
        import(&file, &[]).ok(),
        "0 created, 2 updated, 2 unchanged\n",
        "a new language or code makes no twin"
    );
    database.assert_counters_agree();
}

async fn an_import_is_all_or_nothing(database: Database) {
    let import = |file: Value| import(&database, "shop", file.to_string(), &[]);
    import(ten_off(json!({"code": "TAKEN"}))).ok();
    let before = export(&database, "shop");

    let bad = import(json!([ten_off(json!({})), {"name": {"en": "B"}, "method": {"valu": 1}}, {"priority": "high"}])).refusal();
    for fault in [
        "promotion 2 (\"B\"): method.valu: is not a field",
        "promotion 3: priority: must be",
        "promotion 3: name: is required",
    ] {
        assert!(bad.contains(fault), "{bad}");
    }
    let used_up =
        ten_off(json!({"status": "EXPIRED", "limits": {"total": 5}, "usage": {"count": 5}}));
    assert!(import(used_up).refusal().contains("status: is EXPIRED, but here it would run"));
    let clash =
        json!({"id": "11111111-1111-4111-8111-111111111111", "name": {"en": "C"}, "code": "taken"});
    assert!(
        import(json!([ten_off(json!({})), clash]))
            .refusal()
            .contains("promotion 2 (\"C\"): code: the code TAKEN is already in use")
    );
    assert_eq!(export(&database, "shop"), before);
}

async fn a_deleted_promotion_comes_back_with_its_usage(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"code": "A", "limits": {"total": 2}, "eligibility_rules": [rule("order.currency", &["eur"])]}))).await;
    let (file, cart) = (export(&shop.database, "shop"), hundred(json!({"codes": ["A"]})));
    shop.redeem(1, &cart, "10").await.ok();
    shop.delete(&path).await.ok();

    import(&shop.database, "shop", &file, &[]).ok();
    assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "10.00"}));
    eventually("another process's write shows in quotes", async || {
        shop.discount(&cart).await == "10.00"
    })
    .await;
    shop.database.assert_counters_agree();
}

async fn a_long_import_is_written_whole_or_not_at_all(database: Database) {
    let import = |file: &[Value]| import(&database, "shop", json!(file).to_string(), &[]);
    let coded = |n: u32, code: &str| {
        ten_off(json!({"id": format!("00000000-0000-4000-8000-{n:012}"), "code": code}))
    };
    import(&[coded(9_999, "CODE0")]).ok();

    // The first wants the code that is taken, and only the last gives it up.
    let mut file: Vec<_> = (0..4_100).map(|n| coded(n, &format!("CODE{n}"))).collect();
    assert!(import(&file).refusal().contains("the code CODE0 is already in use"));
    assert_eq!(database.count("promotions"), 1);
    file.push(coded(9_999, "OTHER"));
    assert_eq!(import(&file).ok(), "4100 created, 1 updated, 0 unchanged\n");
    assert_eq!(import(&file).ok(), "0 created, 0 updated, 4101 unchanged\n");
    assert_eq!(database.count("promotion_history"), 4_102);
    assert_eq!(database.count("merchants WHERE promotions_created = 4101"), 1);
}

fn summer(percent: u32, changes: Value) -> Value {
    let method = json!({"type": "PERCENTAGE", "value": percent});
    with(ten_off(json!({"name": {"en": "Summer"}, "method": method})), changes)
}

async fn an_import_prefers_the_namesake_that_is_not_archived(database: Database) {
    let shop = Shop::open(database);
    let archived = shop.create(summer(10, json!({}))).await;
    shop.act(&archived, "archive").await.ok();
    let live = shop.create(summer(15, json!({}))).await;

    import(&shop.database, "shop", summer(20, json!({})).to_string(), &[]).ok();
    assert_eq!(shop.get(&archived).await.ok()["status"], "ARCHIVED");
    assert_eq!(shop.get(&live).await.ok()["method"]["value"], "20");
    eventually("quotes follow", async || shop.discount(&cart(&["30"])).await == "6.00").await;
}

async fn an_import_refuses_to_guess_among_namesakes(database: Database) {
    let import = |file: Value| import(&database, "shop", file.to_string(), &[]);
    let both = json!([summer(10, json!({})), summer(15, json!({}))]);
    import(both.clone()).ok();
    let before = export(&database, "shop");
    let refusal = import(summer(20, json!({}))).refusal();
    assert!(refusal.contains(r#"promotion 1 ("Summer"): id: is required"#), "{refusal}");
    assert_eq!(export(&database, "shop"), before);

    // Those that the file repeats exactly are told apart by that, in any order.
    assert_eq!(import(json!([both[1], both[0]])).ok(), "0 created, 0 updated, 2 unchanged\n");
    let one_changed = json!([summer(20, json!({})), both[0]]);
    assert_eq!(import(one_changed).ok(), "0 created, 1 updated, 1 unchanged\n");
}

async fn an_entry_with_a_code_leaves_a_namesake_with_a_pool_alone(database: Database) {
    let shop = Shop::open(database);
    let pooled = shop.create(summer(10, json!({"trigger": "CODE"}))).await;
    shop.post(&format!("{pooled}/codes"), json!({"count": 3})).await.ok();
    let before = shop.get(&pooled).await.ok();

    let file = summer(50, json!({"code": "HALF"})).to_string();
    assert_eq!(
        import(&shop.database, "shop", file, &[]).ok(),
        "1 created, 0 updated, 0 unchanged\n"
    );
    // It is warned of its namesake once the server has heard of that.
    let unwarned = |promotion| with(promotion, json!({"warnings": []}));
    assert_eq!(unwarned(shop.get(&pooled).await.ok()), unwarned(before));
}

async fn a_spent_code_stays_spent_when_its_promotion_comes_back(database: Database) {
    let (shop, codes) = (Shop::open(database), json!([{"code": "SPENT"}, {"code": "FREE"}]));
    let path = pool(&shop, codes.clone()).await;
    shop.redeem(1, &hundred(json!({"codes": ["SPENT"]})), "10").await.ok();
    let file = export(&shop.database, "shop");
    shop.delete(&path).await.ok();

    import(&shop.database, "shop", &file, &[]).ok();
    shop.post(&format!("{path}/codes/import"), json!({"codes": codes})).await.ok();
    assert_eq!(entering(&shop, "SPENT").await, "USAGE_LIMIT_REACHED");
    assert_eq!(entering(&shop, "FREE").await, "FREE");
    shop.database.assert_counters_agree();
    shop.act("/api/redemptions/1", "release").await.ok();
    assert_eq!(entering(&shop, "SPENT").await, "SPENT");
}

async fn an_ended_promotions_code_can_be_taken_over(database: Database) {
    let (shop, cart) = (Shop::open(database), hundred(json!({"codes": ["welcome"]})));
    let welcome = |value: u32| ten_off(json!({"code": "WELCOME", "method": {"value": value}}));
    let create = || shop.post("/api/promotions?take_over_code=true", welcome(20));
    let first = shop.create(welcome(10)).await;
    shop.redeem("old", &cart, "10").await.ok();
    create().await.refused(409, "CODE_TAKEN");
    shop.act(&first, "expire").await.ok();
    let refusal = shop.post("/api/promotions", welcome(20)).await.refused(409, "CODE_TAKEN");
    assert!(text(&refusal["message"]).contains("take_over_code"), "{refusal}");

    let second = format!("/api/promotions/{}", text(&create().await.ok()["id"]));
    assert_eq!(shop.discount(&cart).await, "20.00");
    assert_eq!(shop.get(&first).await.ok()["code"], Value::Null);
    assert_eq!(shop.get(&format!("{first}/report")).await.ok()["totals"][0]["discount"], "10.00");
    let history = shop.get(&format!("{first}/history")).await.ok();
    assert!(covers(&history["entries"][0]["changes"], &json!([{"field": "code"}])), "{history}");
    let amended =
        amend(&shop, "old", "a", &with(cart.clone(), json!({"channel": "web"})), "10").await;
    assert_eq!(amended.ok()["quote"]["applied"][0]["promotion_id"], id_of(&first));

    shop.act(&second, "archive").await.ok();
    let third = shop.create(ten_off(json!({"code": "SOON", "method": {"value": 30}}))).await;
    let refused = json!({"code": "WELCOME", "take_over_code": true, "priority": "high"});
    shop.patch(&third, refused).await.refused(400, "INVALID_ARGUMENT");
    assert_eq!(shop.get(&second).await.ok()["code"], "WELCOME");
    shop.patch(&third, json!({"code": "Welcome", "take_over_code": true})).await.ok();
    assert_eq!(shop.discount(&cart).await, "30.00");

    shop.act(&third, "expire").await.ok();
    let (all, file) = (export(&shop.database, "shop"), welcome(40).to_string());
    let take_over = |file| import(&shop.database, "shop", file, &["--take-over-code"]).ok();
    assert_eq!(take_over(&all), "0 created, 0 updated, 3 unchanged\n");
    assert!(import(&shop.database, "shop", &file, &[]).refusal().contains("take_over_code"));
    assert_eq!(take_over(&file), "1 created, 0 updated, 0 unchanged\n");
    assert_eq!(take_over(&file), "0 created, 0 updated, 1 unchanged\n");
    eventually("the import shows", async || shop.discount(&cart).await == "40.00").await;
    shop.database.assert_counters_agree();
}

#[tokio::test]
async fn taking_over_a_campaigns_code_leaves_its_members_with_it() {
    let shop = Shop::open(Database::sqlite());
    let campaign = json!({"name": {"en": "Spring"}, "type": "CAMPAIGN", "code": "SPRING",
        "status": "ACTIVE"});
    let member = |id: &str| ten_off(json!({"name": {"en": "Tops"}, "campaign_id": id}));
    let old = shop.create(campaign.clone()).await;
    let old_member = shop.create(member(id_of(&old))).await;
    shop.act(&old, "expire").await.ok();

    const NEW: &str = "0199c82c-c000-7000-8000-000000000001";
    let file = json!([with(campaign, json!({"id": NEW})), member(NEW)]).to_string();
    let take_over = || import(&shop.database, "shop", &file, &["--take-over-code"]).ok();
    assert_eq!(take_over(), "2 created, 0 updated, 0 unchanged\n");
    assert_eq!(take_over(), "0 created, 0 updated, 2 unchanged\n");
    assert_eq!(shop.get(&old_member).await.ok()["campaign_id"], id_of(&old));
}
