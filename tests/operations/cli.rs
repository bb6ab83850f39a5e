//! The commands that need no server.

use crate::harness::*;

fn quote(promotions: impl AsRef<[u8]>, request: impl AsRef<[u8]>) -> Output {
    let files = Database::sqlite();
    files.file("promotions.json", promotions);
    files.file("request.json", request);
    files.run(&["quote", "--promotions", "promotions.json", "--json", "request.json"])
}

#[test]
fn the_worked_cases_give_their_quotes() {
    for line in include_str!("../data/worked.jsonl").lines() {
        let Ok(case) = serde_json::from_str::<Value>(line) else { panic!("{line}") };
        let (output, want) =
            (quote(case["promotions"].to_string(), case["request"].to_string()), &case["expect"]);
        if let Some(reason) = want["error"].as_str() {
            assert!(output.refusal().contains(reason), "{}", case["name"]);
            continue;
        }
        let got: Value = serde_json::from_str(&output.ok()).unwrap();
        assert!(covers(&got, want), "{}: {got}", case["name"]);
        assert_eq!(
            each(&got["applied"], "promotion_id"),
            each(&want["applied"], "promotion_id"),
            "{}",
            case["name"]
        );
    }
}

#[test]
fn promotions_without_ids_tie_in_file_order() {
    let rival = |name| ten_off(json!({"name": {"en": name}, "status": null, "stackable": false}));
    let output = quote(
        json!([rival("First"), rival("Second")]).to_string(),
        json!({"cart": cart(&["50"])}).to_string(),
    );
    let applied = &serde_json::from_str::<Value>(&output.ok()).unwrap()["applied"][0];
    assert_eq!(
        (text(&applied["name"]["en"]), text(&applied["promotion_id"])),
        ("First", "00000000-0000-4000-8000-000000000001")
    );
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let pretty = |value: Value| serde_json::to_string_pretty(&value).unwrap();
    let (promotions, request) = (
        pretty(ten_off(json!({"code": "CAFÉ"}))),
        pretty(json!({"cart": hundred(json!({"codes": ["café"]}))})),
    );
    let clean = quote(&promotions, &request).ok();
    assert!(clean.contains(r#""discount": "10.00""#));
    for save in SAVINGS {
        assert_eq!(quote(save(&promotions), save(&request)).ok(), clean);
    }
    let latin_1: Vec<u8> = promotions.chars().map(|c| u8::try_from(c).unwrap()).collect();
    assert!(quote(latin_1, &request).refusal().contains("as line 2 shows; save it as UTF-8"));
}

/// A byte-order mark, CRLF, and UTF-16 in both byte orders, with and without its mark.
pub(crate) const SAVINGS: [fn(&str) -> Vec<u8>; 5] = [
    |text| format!("\u{feff}{text}").into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
];

#[test]
fn a_bad_file_is_refused_by_promotion_and_field() {
    let request = json!({"cart": cart(&["50"])}).to_string();
    let bad = json!([
        ten_off(json!({})),
        ten_off(json!({"name": {"en": "Lunch"}, "schedule": {"time_zone": "Mars/Base"}}))
    ]);
    assert!(
        quote(bad.to_string(), &request)
            .refusal()
            .contains(r#"promotion 2 ("Lunch"): schedule.time_zone: "Mars/Base" is not"#)
    );
    assert!(
        quote("[{", &request)
            .refusal()
            .contains("is not valid JSON: EOF while parsing an object at line 1")
    );
    assert!(quote("[]", request.replace("EUR", "EURO")).refusal().contains("cart.currency"));
    assert!(
        quote(ten_off(json!({"status": "EXPIRED"})).to_string(), &request)
            .refusal()
            .contains("status")
    );
}

#[test]
fn keys_are_created_listed_and_revoked() {
    let database = Database::sqlite();
    let printed = database
        .run(&["keys", "create", "--merchant", "shop", "--permissions", "quote:create"])
        .ok();
    let (id, secret) = printed.strip_suffix('\n').unwrap().split_once(':').unwrap();
    assert!(secret.len() == 40 && secret.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    database.run(&["keys", "revoke", id]).ok();

    let list = database.run(&["keys", "list"]).ok();
    assert!(
        list.contains(&format!("{id}  revoked"))
            && list.contains("quote:create")
            && !list.contains(secret),
        "{list}"
    );
    let stored = std::fs::read(database.folder.path().join("haggle.db")).unwrap();
    assert!(!stored.windows(secret.len()).any(|bytes| bytes == secret.as_bytes()));

    assert!(database.run(&["keys", "revoke", "hg_none"]).refusal().contains("no such key"));
    assert!(
        database
            .run(&["keys", "create", "--merchant", "shop", "--permissions", "all"])
            .refusal()
            .contains("quote:create")
    );
    assert!(
        database
            .run(&["keys", "create", "--merchant", &"m".repeat(65)])
            .refusal()
            .contains("64 characters")
    );
}
