//! What was stored with a release opens, whole, in this one. See `tests/releases`.

mod record;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::books::journal::entries;
use crate::checkout::returns::take_back;
use crate::harness::*;

on_both_databases! {
    every_release_opens_whole,
    a_command_that_migrates_says_so,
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
        let recorded = release.path().join(backend(&database));
        restore(&fresh, &recorded);
        assert_whole(fresh, &recorded).await;
    }
}

async fn a_command_that_migrates_says_so(database: Database) {
    restore(&database, &releases().join("0.1.0").join(backend(&database)));
    let notes = [(); 2].map(|()| database.run(&["check"]).stderr);
    assert!(
        notes[0].starts_with("note: migrated the database") && notes[1].is_empty(),
        "{notes:?}"
    );
}

needs!(with_postgres: a_migration_outlasts_a_deadlock_with_an_older_server);
async fn a_migration_outlasts_a_deadlock_with_an_older_server() {
    let database = Database::postgres();
    restore(&database, &releases().join("0.1.0/postgres"));
    for command in [&["migrate"][..], &["migrate", "revert"]] {
        // Back to the last migration whose revert locks both tables.
        while database.count("__diesel_schema_migrations WHERE version > '0011'") > 0 {
            database.run(&["migrate", "revert"]).ok();
        }
        let mut older = database.leave_open("SELECT count(*) FROM customer_usage");
        let mut migration = database.command(command).stdout(Stdio::null()).spawn().unwrap();
        eventually("it waits", async || database.waiting_for("Lock") > 0).await;
        // Whoever has waited longer is the victim. On a slow machine that may be this one.
        let _ = older.batch_execute("SELECT count(*) FROM codes");
        drop(older);
        assert!(migration.wait().unwrap().success(), "{command:?}");
    }
}

needs!(with_postgres: sqlite_is_copied_whole_to_postgres_or_not_at_all);
async fn sqlite_is_copied_whole_to_postgres_or_not_at_all() {
    let (from, to, recorded) =
        (Database::sqlite(), Database::postgres(), releases().join("0.1.0/sqlite"));
    restore(&from, &recorded);
    let copy = || from.run(&["copy", "--to", &to.url]);
    to.store();
    let mend = to.sabotage("INSERT", "sign_ins");
    copy().refusal();
    assert_eq!(to.count("promotions"), 0);
    to.sql(&mend);

    copy().ok();
    for table in record::tables().iter().filter(|table| !table.starts_with("change_")) {
        assert_eq!(to.count(table), from.count(table), "{table}");
    }
    assert!(copy().refusal().contains("copy to an empty one"));
    assert!(to.run(&["copy", "--to", &to.url]).refusal().contains("only an SQLite database"));
    assert_whole(to, &recorded).await;
}

fn restore(database: &Database, recorded: &Path) {
    database.sql(&fs::read_to_string(recorded.join("dump.sql")).unwrap());
}

async fn assert_whole(database: Database, recorded: &Path) {
    copy_folder(&recorded.join("images"), &database.folder.path().join("haggle-images"));
    let known: Value =
        serde_json::from_slice(&fs::read(recorded.join("answers.json")).unwrap()).unwrap();
    let server = database.serve(&[]);
    let shop = server.client(text(&known["key"]));

    for question in known["questions"].as_array().unwrap() {
        let answer = ask(&shop, question).await;
        assert!(covers(&answer, &question["answer"]), "{question}\nnow gives {answer}");
    }
    assert_eq!(server.client(text(&known["revoked_key"])).get("/api/promotions").await.status, 401);
    let page = shop.http.get(format!("{}/promotions", shop.address));
    assert_eq!(Reply::of(page.header("cookie", text(&known["cookie"]))).await.status, 200);

    let report = shop.get("/api/report").await.ok();
    let total = json!([{"currency": "EUR", "orders": 1, "discount": "6.00", "revenue": "54.00"}]);
    assert_eq!(report["totals"], total);
    assert!(covers(&report["promotions"], &total), "{report}");

    let books = entries(&shop, "").await;
    let paid = json!([{"order_id": "paid", "kind": "SALE", "paid": "90.00"}, {"order_id": "paid", "kind": "REFUND", "paid": "-36.00"}]);
    assert!(
        covers(&books, &paid) && each(&books, "booked_at") == each(&books, "occurred_at"),
        "{books}"
    );

    // Its codes are found however they are typed.
    let unused = text(&known["unused_code"]);
    let mistyped = format!("{} – {}", &unused[..4], unused[4..].to_lowercase());
    assert_eq!(shop.get(&format!("/api/codes/{mistyped}")).await.ok()["code"], unused);
    assert_eq!(shop.get("/api/codes/bike1").await.ok()["code"], "BIKE-1");
    let quote = shop.quote(&hundred(json!({"customer_id": "zoe", "codes": [mistyped]}))).await;
    assert_eq!(each(&quote["applied"], "code"), [unused], "{quote}");

    // It goes on from where it was: limits remember, and new writes are seen.
    let again = hundred(json!({"customer_id": "ann", "codes": [known["unused_code"]]}));
    let quote = shop.quote(&again).await;
    assert_eq!(each(&quote["rejected"], "reason"), ["CUSTOMER_LIMIT_REACHED"], "{quote}");
    shop.act("/api/redemptions/held", "commit").await.ok();
    shop.create(ten_off(json!({"name": {"en": "After the upgrade"}}))).await;
    shop.redeem("new", &again, "10").await.ok();

    // Its orders can be returned where their carts were kept, which release 0.1.0 did not do.
    let has_cart = shop.get("/api/redemptions/paid").await.ok()["cart"].is_object();
    let swap = json!({"add": [{"id": "new", "quantity": "1", "unit_price": "60"}]});
    let returned = take_back(&shop, "paid", "swap", &["l0"], swap).await;
    match recorded.ancestors().any(|folder| folder.ends_with("0.1.0")) {
        true => drop(returned.refused(409, "CART_NOT_KEPT")),
        false => assert!(
            has_cart
                && covers(
                    &returned.ok(),
                    &json!({"amount": "4.00", "redemption": {"paid": "50.00"}})
                )
        ),
    }
    // An upgrade promotes nobody.
    let is_from_before = database.count("api_keys WHERE permissions IS NULL") > 0;
    assert_eq!(
        shop.post("/api/sales", json!({})).await.status,
        if is_from_before { 403 } else { 400 }
    );
    database.assert_counters_agree();
}
