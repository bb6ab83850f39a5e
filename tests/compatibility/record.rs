//! Fills every table, and with `HAGGLE_RECORD_RELEASE` set, saves the result as that release's.

use std::fs;

use super::{PHOTO, ask, backend, copy_folder, releases};
use crate::back_office::Tab;
use crate::checkout::returns::take_back;
use crate::harness::*;
use crate::offers::images;
use crate::operations::store;
use crate::promotions::fields;
use crate::{events, offers};

on_both_databases! {
    the_sample_fills_every_table,
}

/// The year 2099, in microseconds.
const FAR_OFF: i64 = 4_070_908_800_000_000;

async fn the_sample_fills_every_table(database: Database) {
    let shop = Shop::with(database, &events::LOOPBACK);
    let known = fill(&shop).await;
    let counts: Vec<_> =
        tables().into_iter().map(|table| (shop.database.count(&table), table)).collect();
    // These two are emptied within a second.
    assert!(
        counts.len() > 10
            && counts
                .iter()
                .all(|(rows, table)| *rows > 0 || ["outbox", "journal_queue"].contains(&&**table)),
        "{counts:?}"
    );

    if let Ok(release) = std::env::var("HAGGLE_RECORD_RELEASE") {
        let folder = releases().join(release).join(backend(&shop.database));
        assert!(!folder.exists(), "a release is recorded once");
        copy_folder(&shop.database.folder.path().join("haggle-images"), &folder.join("images"));
        fs::write(folder.join("dump.sql"), dump(&shop.database)).unwrap();
        fs::write(folder.join("answers.json"), format!("{known:#}\n")).unwrap();
    }
}

pub(super) fn tables() -> Vec<String> {
    let schema = fs::read_to_string(root().join("crates/store/src/schema.rs")).unwrap();
    let heads = schema.lines().filter(|line| line.ends_with(") {"));
    heads.filter_map(|line| Some(line.split_whitespace().next()?.into())).collect()
}

/// Gives the secrets to get in with, and what each read answers.
async fn fill(shop: &Shop) -> Value {
    let revoked_key = shop.database.key(&["--merchant", "shop", "--permissions", "quote:create"]);
    shop.database.run(&["keys", "revoke", revoked_key.split_once(':').unwrap().0]).ok();
    let (tab, _) = Tab::sign_in(shop, "/promotions").await;

    let receiver = mock(axum::Router::new().fallback(async || "")).await;
    let (webhook, _) = events::add_webhook(shop, &receiver, &["offer.created"]).await;

    let limits = json!({"total": 10, "per_customer": 1, "budget": "500"});
    let pooled = shop
        .create(ten_off(
            json!({"trigger": "CODE", "limits": limits, "metadata": {"supplier": "Acme"}}),
        ))
        .await;
    let bikes = shop.create(store::elaborate()).await;
    shop.patch(&bikes, json!({"priority": 4, "eligibility_rules": null})).await.ok();
    let archived = format!("/api/promotions/{}", text(&shop.act(&bikes, "clone").await.ok()["id"]));
    shop.act(&archived, "archive").await.ok();
    shop.delete(&shop.create(json!({"name": {"en": "Deleted"}})).await).await.ok();

    // The first is much like `elaborate`, and has its code.
    for sample in fields::samples().into_iter().skip(1) {
        shop.create(sample).await;
    }

    shop.post(&format!("{pooled}/codes"), json!({"count": 4})).await.ok();
    let codes = shop.all(&format!("{pooled}/codes"), "codes").await;
    let codes = each(&codes, "code");
    let order = |customer, code| {
        with(cart(&["60", "40"]), json!({"customer_id": customer, "codes": [code]}))
    };
    shop.redeem("paid", &order("ann", codes[0]), "10").await.ok();
    let with_alias = with(order("ann", codes[0]), json!({"customer_aliases": ["ann@example.com"]}));
    let amendment = json!({"amendment_id": "a1", "cart": with_alias, "expected_discount": 10});
    shop.post("/api/redemptions/paid/amend", amendment).await.ok();
    let refund = json!({"refund_id": "r1", "lines": [{"line_id": "l1", "quantity": 1}]});
    shop.post("/api/redemptions/paid/refund", refund.clone()).await.ok();
    shop.hold("held", &order("bo", codes[1]), "10", 900).await.ok();
    shop.redeem("released", &order("cy", codes[2]), "10").await.ok();
    shop.act("/api/redemptions/released", "release").await.ok();

    let sale = json!({"order_id": "returned", "cart": hundred(json!({"location_id": "north"})), "sold_at": "2026-01-01T00:00:00Z"});
    shop.post("/api/sales", sale).await.ok();
    take_back(shop, "returned", "r1", &["l0"], json!({})).await.ok();
    let details = json!({"promotion_id": id_of(&pooled), "target_tags": ["VIP"], "valid_until": "2099-01-01"});
    let offer = offers::create(shop, details).await;
    images::upload(shop, &offer, PHOTO).await.ok();
    let image = shop.get(&offer).await.ok()["images"][0]["url"].take();

    let delivered = "webhook_deliveries WHERE status = 'DELIVERED'";
    eventually("the offer's event is delivered", async || shop.database.count(delivered) == 1)
        .await;

    // What would lapse by itself is made to last.
    let (far_off, id) = match shop.database.is_postgres() {
        true => ("'2099-01-01Z'".into(), "gen_random_uuid()"),
        false => (FAR_OFF.to_string(), "randomblob(16)"),
    };
    shop.database.sql(&format!(
        "UPDATE redemptions SET expires_at = {far_off} WHERE status = 'HELD';
         UPDATE sign_ins SET expires_at = {far_off};
         INSERT INTO sent_forms (fingerprint, sent_at) SELECT token_hash, expires_at FROM sign_ins;
         UPDATE releases SET released_at = {far_off};
         UPDATE events SET happened_at = {far_off};
         INSERT INTO loose_files VALUES ('shop', {id}, {far_off})"
    ));

    let mut paths =
        vec![format!("{webhook}/deliveries"), webhook, archived, offer, text(&image).into()];
    paths.extend(
        ["/api/promotions", "/api/redemptions", "/api/report", "/api/journal"].map(String::from),
    );
    paths.extend(["history", "codes", "report"].map(|part| format!("{pooled}/{part}")));
    paths.push(format!("{bikes}/history"));
    paths.push("/api/events?types=offer.created,redemption.refunded".into());
    let mut questions: Vec<_> = paths.iter().map(|path| json!({"path": path})).collect();
    let quote = json!({"at": "2027-01-01T00:00:00Z", "cart": order("di", codes[3])});
    questions.extend([
        json!({"path": "/api/quotes", "body": quote}),
        json!({"path": "/api/redemptions/paid/refund", "body": refund}),
        json!({"path": "/api/offers/list", "body": {"tag": "vip"}}),
    ]);
    for question in &mut questions {
        question["answer"] = ask(shop, question).await;
    }
    json!({"key": shop.key, "revoked_key": revoked_key, "cookie": tab.0, "unused_code": codes[3], "questions": questions})
}

fn dump(database: &Database) -> String {
    let sql = match database.url.strip_prefix("sqlite://") {
        Some(path) => Output::of(recorder("sqlite3").args([path, ".dump"])),
        None => Output::of(recorder("pg_dump").args(["--inserts", "--no-owner", &database.url])),
    };
    let is_sql = |line: &&str| !line.is_empty() && !line.starts_with(['\\', '-']);
    sql.ok().lines().filter(is_sql).flat_map(|line| [line, "\n"]).collect()
}
