//! What was stored with a release opens, whole, in this one. See `tests/releases`.

mod record;

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::*;

on_both_databases! {
    every_release_opens_whole,
}

const PHOTO: &[u8] = b"\xff\xd8\xff\xe0 stands in for a photo";

fn releases() -> PathBuf {
    root().join("tests/releases")
}

fn backend(database: &Database) -> &'static str {
    if database.is_postgres() { "postgres" } else { "sqlite" }
}

/// A `GET`, or a `POST` of the body.
async fn ask(shop: &Client, question: &Value) -> Value {
    let path = text(&question["path"]);
    match question["body"].clone() {
        Value::Null => shop.get(path).await.ok(),
        body => shop.post(path, body).await.ok(),
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().flatten() {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

async fn every_release_opens_whole(database: Database) {
    let releases: Vec<_> = fs::read_dir(releases()).unwrap().flatten().collect();
    assert!(!releases.is_empty());
    for release in releases {
        let fresh = if database.is_postgres() { Database::postgres() } else { Database::sqlite() };
        opens_whole(fresh, &release.path().join(backend(&database))).await;
    }
}

async fn opens_whole(database: Database, recorded: &Path) {
    let read = |name| fs::read_to_string(recorded.join(name)).unwrap();
    database.sql(&read("dump.sql"));
    copy_folder(&recorded.join("images"), &database.folder.path().join("haggle-images"));
    let known: Value = serde_json::from_str(&read("answers.json")).unwrap();
    let server = database.serve(&[]);
    let shop = server.client(text(&known["key"]));

    for question in known["questions"].as_array().unwrap() {
        let answer = ask(&shop, question).await;
        assert!(covers(&answer, &question["answer"]), "{question}\nnow gives {answer}");
    }
    assert_eq!(server.client(text(&known["revoked_key"])).get("/api/promotions").await.status, 401);
    let page = shop.http.get(format!("{}/promotions", shop.address));
    assert_eq!(Reply::of(page.header("cookie", text(&known["cookie"]))).await.status, 200);

    // It goes on from where it was: limits remember, and new writes are seen.
    let again = hundred(json!({"customer_id": "ann", "codes": [known["unused_code"]]}));
    let quote = shop.quote(&again).await;
    assert_eq!(each(&quote["rejected"], "reason"), ["CUSTOMER_LIMIT_REACHED"], "{quote}");
    shop.act("/api/redemptions/held", "commit").await.ok();
    shop.create(ten_off(json!({"name": {"en": "After the upgrade"}}))).await;
    shop.redeem("new", &again, "10").await.ok();
    database.assert_counters_agree();
}
