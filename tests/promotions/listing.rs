//! Filtered, paged lists of promotions.

use super::lifecycle::in_status;
use crate::harness::*;

on_both_databases!(lists_are_filtered, pages_neither_skip_nor_repeat);

async fn names(shop: &Client, query: &str) -> Vec<String> {
    let all = shop.all(&format!("/api/promotions?{query}"), "promotions").await;
    all.as_array()
        .unwrap()
        .iter()
        .map(|promotion| text(&promotion["name"]["en"]).to_owned())
        .collect()
}

async fn lists_are_filtered(database: Database) {
    let shop = Shop::open(database);
    for status in ["DRAFT", "SCHEDULED", "ACTIVE", "PAUSED", "EXPIRED", "ARCHIVED"] {
        in_status(&shop, status).await;
        assert_eq!(names(&shop, &format!("status={}", status.to_lowercase())).await, [status]);
    }
    let name = json!({"en": "100% gone", "vi": "Giảm giá"});
    shop.create(ten_off(
        json!({"name": name, "code": "Gone", "location_id": "north", "limits": {"total": 1}}),
    ))
    .await;
    shop.create(json!({"name": {"en": "1000 gone"}, "type": "BUY_GET"})).await;
    shop.redeem(1, &hundred(json!({"codes": ["gone"], "location_id": "north"})), "20").await.ok();

    let cases = [
        ("", &["1000 gone", "100% gone", "EXPIRED", "PAUSED", "ACTIVE", "SCHEDULED", "DRAFT"][..]),
        ("status=EXPIRED", &["100% gone", "EXPIRED"]),
        ("status=ACTIVE", &["ACTIVE"]),
        ("type=buy-get", &["1000 gone"]),
        ("trigger=CODE", &["100% gone"]),
        ("code=gONE", &["100% gone"]),
        ("locationId=north", &["100% gone"]),
        ("live_at=2019-01-01T00:00:00Z", &["EXPIRED", "ACTIVE"]),
        ("live_at=3000-01-01T00:00:00Z", &["ACTIVE", "SCHEDULED"]),
        ("query=GONE+100", &["1000 gone", "100% gone"]),
        ("query=100%25", &["100% gone"]),
        ("query=1_0", &[]),
        ("query=GIẢM", &["100% gone"]),
        ("query=gone&status=DRAFT", &["1000 gone"]),
    ];
    for (query, want) in cases {
        assert_eq!(names(&shop, query).await, want, "{query}");
    }
    assert_eq!(names(&shop.client(&["--merchant", "other"]), "").await, [""; 0]);
}

async fn pages_neither_skip_nor_repeat(database: Database) {
    // One import gives them all the same creation time.
    database.file(
        "many.json",
        (0..230).map(|n| json!({"name": {"en": n}})).collect::<Value>().to_string(),
    );
    database.run(&["import", "--merchant", "shop", "many.json"]).ok();
    let shop = Shop::open(database);
    let first = shop.get("/api/promotions?page_size=9999").await.ok();
    shop.create(json!({"name": {"en": "newer"}})).await;

    let token = text(&first["next_page_token"]);
    let second = shop.get(&format!("/api/promotions?page_token={token}")).await.ok();
    assert_eq!([&first, &second].map(|page| each(&page["promotions"], "id").len()), [200, 30]);
    assert_eq!(
        names(&shop, "page_size=7").await[1..],
        (0..230).rev().map(|n| n.to_string()).collect::<Vec<_>>()
    );
    for query in [format!("status=DRAFT&page_token={token}"), "page_token=AAAA".into()] {
        assert_eq!(
            shop.get(&format!("/api/promotions?{query}")).await.bad_fields(),
            ["page_token"]
        );
    }
}
