//! Pools of single-use codes.

mod import;
mod spelling;
mod terms;

use std::collections::BTreeSet;

use reqwest::Method;

use crate::harness::*;

on_both_databases! {
    a_large_pool_is_made_with_progress_and_exported,
    a_code_works_once_and_comes_back_with_a_release,
    a_pool_is_all_or_none,
    many_small_calls_cannot_make_codes_guessable,
}

pub(crate) async fn generate(shop: &Client, promotion: &str, count: u32) -> Vec<String> {
    let batch = shop.post(&format!("{promotion}/codes"), json!({"count": count})).await.ok();
    let codes = shop
        .all(
            &format!("{promotion}/codes?page_size=2&batch_id={}", text(&batch["batch_id"])),
            "codes",
        )
        .await;
    each(&codes, "code").into_iter().map(String::from).collect()
}

/// A promotion of 10.00 off with no code of its own, and these in its pool.
pub(crate) async fn pool(shop: &Client, codes: Value) -> String {
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    shop.post(&format!("{path}/codes/import"), json!({"codes": codes})).await.ok();
    path
}

/// The code that applies, as it is stored, or else why it does not.
async fn verdict(shop: &Client, request: Value) -> String {
    let quote = shop.post("/api/quotes", request).await.ok();
    quote["applied"][0]["code"]
        .as_str()
        .unwrap_or_else(|| text(&quote["rejected"][0]["reason"]))
        .into()
}

pub(crate) async fn entering(shop: &Client, code: &str) -> String {
    verdict(shop, json!({"cart": hundred(json!({"codes": [code]}))})).await
}

async fn a_large_pool_is_made_with_progress_and_exported(database: Database) {
    let shop = Shop::open(database);
    let codes = format!("{}/codes", shop.create(ten_off(json!({"code": "OWN"}))).await);
    // So short that some are drawn twice, and must be made up for.
    let order = json!({"count": 45_000, "prefix": "spring-", "length": 6});
    let request =
        shop.request(Method::POST, &codes).header("accept", "application/x-ndjson").json(&order);
    let progress: Vec<Value> = text(&Reply::of(request).await.ok())
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let generated: Vec<_> =
        progress.iter().map(|step| step["generated"].as_u64().unwrap()).collect();
    assert!(
        generated.len() > 3 && generated.is_sorted() && generated.ends_with(&[45_000]),
        "{generated:?}"
    );
    assert_eq!(progress.iter().position(|step| step["done"] == true), Some(progress.len() - 1));

    let first = shop.get(&codes).await.ok()["codes"][0]["code"].take();
    shop.redeem("=cmd()", &hundred(json!({"codes": [first]})), "10").await.ok();
    let csv = shop.get(&format!("{codes}/export")).await.ok();
    assert!(
        text(&csv).starts_with(&format!("code,used,order_id\r\n{},true,'=cmd()\r\n", text(&first)))
    );
    let random_parts: BTreeSet<_> =
        text(&csv).lines().skip(1).map(|row| &row.strip_prefix("SPRING-").unwrap()[..7]).collect();
    assert_eq!(random_parts.len(), 45_000);
    let letters: String = random_parts
        .iter()
        .flat_map(|part| part.strip_suffix(',').unwrap().chars())
        .collect::<BTreeSet<_>>()
        .iter()
        .collect();
    assert_eq!(letters, "23456789ABCDEFGHJKMNPQRSTUVWXYZ");

    assert_eq!(
        shop.post(&codes, json!({"count": 1_000_001, "prefix": "=", "length": 3}))
            .await
            .bad_fields(),
        ["count", "length", "prefix"]
    );
    let automatic = shop.create(ten_off(json!({}))).await;
    shop.post(&format!("{automatic}/codes"), json!({"count": 1}))
        .await
        .refused(409, "NOT_TRIGGERED_BY_CODE");
}

async fn a_code_works_once_and_comes_back_with_a_release(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    let codes = generate(&shop, &path, 3).await;
    let both = hundred(json!({"codes": [codes[1].to_lowercase(), &codes[0]]}));
    for (order, (used, other)) in
        [(&codes[0], &codes[1]), (&codes[1], &codes[0])].into_iter().enumerate()
    {
        let quote = shop.redeem(order, &both, "10").await.ok()["quote"].take();
        assert_eq!(
            (each(&quote["applied"], "code"), each(&quote["rejected"], "code")),
            (vec![&**used], vec![&**other])
        );
        assert_eq!(quote["rejected"][0]["reason"], "ALREADY_APPLIED");
    }
    assert_eq!(
        each(&shop.quote(&both).await["rejected"], "reason"),
        ["USAGE_LIMIT_REACHED", "ALREADY_APPLIED"]
    );
    shop.act("/api/redemptions/0", "release").await.ok();
    assert_eq!(
        each(&shop.get(&format!("{path}/codes")).await.ok()["codes"], "order_id"),
        ["", "1", ""]
    );
    assert_eq!(shop.discount(&both).await, "10.00");
    assert_eq!(
        shop.client(&["--merchant", "other"]).quote(&both).await["rejected"][0]["reason"],
        "UNKNOWN_CODE"
    );

    assert_eq!(shop.patch(&path, json!({"trigger": "AUTOMATIC"})).await.bad_fields(), ["trigger"]);
    shop.post("/api/promotions", ten_off(json!({"code": codes[2]})))
        .await
        .refused(409, "CODE_TAKEN");
    shop.delete(&path).await.ok();
    shop.create(ten_off(json!({"code": codes[2]}))).await;
    shop.act("/api/redemptions/1", "release").await.ok();
    shop.database.assert_counters_agree();
}

async fn a_pool_is_all_or_none(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    // The history is written last, when every code is stored.
    let repair = shop.database.sabotage("INSERT", "promotion_history");
    assert!(shop.post(&format!("{path}/codes"), json!({"count": 500})).await.status >= 500);
    shop.database.sql(&repair);
    assert_eq!((shop.database.count("codes"), shop.database.count("code_batches")), (0, 0));

    // What a server that died halfway leaves behind does not work, and is swept.
    let code = generate(&shop, &path, 1).await;
    shop.database.sql("UPDATE code_batches SET state = 'OPEN'");
    assert_eq!(shop.discount(&hundred(json!({"codes": code}))).await, "0.00");
    let later =
        haggle_app::Clock::stopped_at(jiff::Timestamp::now() + jiff::SignedDuration::from_mins(11));
    shop.database.app(&later).discard_stalled_codes().await.unwrap();
    assert_eq!((shop.database.count("codes"), shop.database.count("code_batches")), (0, 0));
}

async fn many_small_calls_cannot_make_codes_guessable(database: Database) {
    let shop = Shop::open(database);
    let pool = async || format!("{}/codes", shop.create(ten_off(json!({"trigger": "CODE"}))).await);
    let (first, second) = (pool().await, pool().await);
    let make = |path, count, prefix| {
        shop.post(path, json!({"count": count, "length": 4, "prefix": prefix}))
    };
    // Four characters leave room for 92 codes, whoever has them and however many ask at once.
    let replies = at_once(6, |n| make([&first, &second][n % 2], 30, "A-")).await;
    assert_eq!(tally(&replies), [("INVALID_ARGUMENT", 3), ("OK", 3)]);
    assert_eq!(make(&first, 3, "a_").await.bad_fields(), ["length"], "a dash need not be typed");
    make(&first, 2, "A-").await.ok();
    make(&first, 90, "B-").await.ok();
}
