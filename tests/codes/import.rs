//! Bringing a shop's existing codes.

use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use reqwest::Method;

use super::{entering, pool};
use crate::harness::*;
use crate::offers::images::{multipart, post_form};

on_both_databases! {
    a_long_list_is_imported_with_progress_and_only_once,
    a_file_is_read_as_it_was_saved,
    a_refused_import_names_each_place_and_leaves_nothing,
    imports_that_race_add_each_code_once,
    a_retry_waits_for_its_first_attempt_unless_that_has_died,
    the_command_imports_a_file,
}

async fn empty_pool(shop: &Client) -> String {
    format!("{}/codes/import", shop.create(ten_off(json!({"trigger": "CODE"}))).await)
}

fn numbered(numbers: std::ops::Range<u32>) -> String {
    numbers.map(|number| format!("N-{number:06}\n")).collect()
}

fn counts(reply: &Value) -> [u64; 3] {
    assert_eq!(reply["done"], true);
    ["count", "imported", "unchanged"].map(|field| reply[field].as_u64().unwrap())
}

async fn a_long_list_is_imported_with_progress_and_only_once(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    // Longer than other lists may be, and heavier than other requests.
    let entry = |number| pb::import_codes_request::Entry {
        code: format!("n-{number}"),
        customer_id: format!("{number:0200}"),
        expires_at: None,
    };
    let codes = (0..21_000).map(entry).collect();
    let request = pb::ImportCodesRequest { id: id_of(&path).into(), codes, ..Default::default() };
    let mut client = PromotionServiceClient::new(shop.channel().await);
    let mut import = async || {
        let mut stream =
            client.import_codes(shop.signed(request.clone())).await.unwrap().into_inner();
        let mut steps = Vec::new();
        while let Some(step) = stream.message().await.unwrap() {
            steps.push(step);
        }
        (steps.pop().unwrap(), steps)
    };
    let (last, steps) = import().await;
    assert_eq!((last.count, last.imported, last.unchanged, last.done), (21_000, 21_000, 0, true));
    assert!(
        steps.iter().all(|step| !step.done) && steps.iter().any(|step| step.imported == 20_000)
    );
    assert_eq!(shop.get("/api/codes/n20999").await.ok()["customer_id"], format!("{:0200}", 20_999));

    let (again, _) = import().await;
    assert_eq!(again, pb::ImportCodesProgress { imported: 0, unchanged: 21_000, ..last });
    let history = shop.get(&format!("{path}/history")).await.ok()["entries"].take();
    assert_eq!(each(&history, "action"), ["CODES_IMPORTED", "CREATED"]);
    assert_eq!(history[0]["changes"], json!([{"field": "codes", "before": "0", "after": "21000"}]));
}

async fn a_file_is_read_as_it_was_saved(database: Database) {
    let shop = Shop::open(database);
    let promotion = ten_off(json!({"trigger": "CODE", "schedule": {"time_zone": "Europe/Berlin"}}));
    let path = shop.create(promotion).await;
    let import = format!("{path}/codes/import");
    let file = "\u{feff}Vouchers of 2030\r\n\r\nCoupon Code;E-mail;Expiry date;Times used\r\n\
        grün-1;Ann@Example.com;03/04/2030;0\r\n;;;\r\nspent;;;1\r\nfree;;;0\r\nFREE;;;0\r\n";
    let utf16: Vec<u8> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(shop.post_bytes(&import, utf16.clone()).await.bad_fields(), ["date_order"]);
    let reply =
        post_form(&shop, &format!("{import}?date_order=dmy"), multipart("codes.csv", &utf16))
            .await
            .ok();
    assert_eq!((counts(&reply), &reply["disabled"]), ([3, 3, 0], &json!(1)));
    let wanted = json!([
        {"code": "FREE", "status": "AVAILABLE"},
        {"code": "GRÜN-1", "customer_id": "ann@example.com", "expires_at": "2030-04-03T22:00:00Z"},
        {"code": "SPENT", "status": "DISABLED"},
    ]);
    let listed = shop.all(&format!("{path}/codes"), "codes").await;
    assert!(covers(&listed, &wanted), "{listed}");

    let longer = "code,expires\nfree,\nnew,2030-01-01\n";
    assert_eq!(
        counts(&shop.post_bytes(&format!("{import}?time_zone=UTC"), longer).await.ok()),
        [2, 1, 1]
    );
    assert_eq!(shop.get("/api/codes/new").await.ok()["expires_at"], "2030-01-02T00:00:00Z");
}

async fn a_refused_import_names_each_place_and_leaves_nothing(database: Database) {
    let shop = Shop::open(database);
    let other = pool(&shop, json!([{"code": "THEIRS"}])).await;
    let path = pool(&shop, json!([{"code": "OURS"}, {"code": "LIVE"}])).await;
    shop.patch(&path, json!({"code": "OWN"})).await.ok();
    let import = format!("{path}/codes/import");

    let entries =
        json!([{"code": "OK"}, {"code": " "}, {"code": "X".repeat(65), "customer_id": "a\nb"}]);
    for (request, fields) in [
        (
            json!({"codes": entries}),
            &["codes[1].code", "codes[2].code", "codes[2].customer_id"][..],
        ),
        (json!({"codes": [{"code": "A", "expires_at": "soon"}]}), &["codes[0].expires_at"]),
        (
            json!({"codes": [{"code": "A"}, {"code": "a", "customer_id": "ann"}]}),
            &["codes[1].code"],
        ),
        (
            json!({"codes": [{"code": "A"}], "file": "Qg==", "time_zone": "Mars"}),
            &["codes", "time_zone"],
        ),
        (json!({}), &["codes"]),
    ] {
        assert_eq!(shop.post(&import, request).await.bad_fields(), fields);
    }
    let spoilt = "code,expires\nOK,\n,2030-01-01\n\nB,someday\n";
    assert_eq!(shop.post_bytes(&import, spoilt).await.bad_fields(), ["line 3", "line 5"]);

    let taken = "code,customer,used\nOK,,\ntheirs,,\nown,,\nours,ann,\nlive,,true\n";
    let error = shop.post_bytes(&import, taken).await.refused(409, "CODE_TAKEN");
    assert_eq!(each(&error["fields"], "field"), ["line 6", "line 5", "line 4", "line 3"]);
    assert_eq!(
        error["fields"][3]["description"],
        format!(
            "the code \"THEIRS\" is already in use by the promotion \"Ten off\" ({})",
            id_of(&other)
        )
    );
    let automatic = shop.create(ten_off(json!({}))).await;
    shop.post_bytes(&format!("{automatic}/codes/import"), "OK")
        .await
        .refused(409, "NOT_TRIGGERED_BY_CODE");

    // The history is written last, when every code is stored.
    let repair = shop.database.sabotage("INSERT", "promotion_history");
    assert!(shop.post_bytes(&import, "OK").await.status >= 500);
    shop.database.sql(&repair);
    assert_eq!((shop.database.count("codes"), shop.database.count("code_batches")), (4, 2));
}

async fn imports_that_race_add_each_code_once(database: Database) {
    let shop = Shop::open(database);
    let second = shop.database.serve(&[]);
    let servers = [shop.api.clone(), second.client(&shop.key)];
    let import = empty_pool(&shop).await;
    let overlapping = |n: usize| numbered([0..900, 0..900, 300..1200][n % 3].clone());
    let replies = at_once(6, |n| servers[n % 2].post_bytes(&import, overlapping(n))).await;
    let imported: u64 = replies.into_iter().map(|reply| counts(&reply.ok())[1]).sum();
    assert_eq!((imported, shop.database.count("codes")), (1200, 1200));

    // Of two promotions that want the same code, one gets all of its own and the other none.
    let rivals = [empty_pool(&shop).await, empty_pool(&shop).await];
    let files = [numbered(2000..2900), numbered(2899..3799)];
    let replies = at_once(2, |n| servers[n].post_bytes(&rivals[n], files[n].clone())).await;
    assert_eq!(tally(&replies), [("CODE_TAKEN", 1), ("OK", 1)]);
    assert_eq!(
        (shop.database.count("codes"), shop.database.count("code_batches WHERE state = 'OPEN'")),
        (2100, 0)
    );
}

async fn a_retry_waits_for_its_first_attempt_unless_that_has_died(database: Database) {
    let shop = Shop::open(database);
    let import = empty_pool(&shop).await;
    shop.post_bytes(&import, numbered(0..3)).await.ok();
    let (ahead, long_ago) = if shop.database.is_postgres() {
        ("'2999-01-01'", "'2020-01-01'")
    } else {
        ("32472144000000000", "0")
    };

    for (ending, wanted) in [
        ("state = 'FINISHED'".to_owned(), [3, 0, 3]),
        (format!("updated_at = {long_ago}"), [3, 3, 0]),
    ] {
        // As the first attempt leaves it halfway.
        shop.database.sql(&format!("UPDATE code_batches SET state = 'OPEN', updated_at = {ahead}"));
        assert_eq!(entering(&shop, "n 000001").await, "UNKNOWN_CODE");
        let retry = shop.request(Method::POST, &import).header("accept", "application/x-ndjson");
        let (mut retry, mut lines) =
            (retry.body(numbered(0..3)).send().await.unwrap(), String::new());
        while lines.lines().count() < 2 {
            lines += str::from_utf8(&retry.chunk().await.unwrap().unwrap()).unwrap();
        }
        assert!(!lines.contains("true") && !lines.contains("batch_id"), "{lines}");

        shop.database.sql(&format!("UPDATE code_batches SET {ending}"));
        lines += &retry.text().await.unwrap();
        assert_eq!(counts(&serde_json::from_str(lines.lines().last().unwrap()).unwrap()), wanted);
        assert_eq!(entering(&shop, "n 000001").await, "N-000001");
        assert_eq!((shop.database.count("codes"), shop.database.count("code_batches")), (3, 1));
    }
}

async fn the_command_imports_a_file(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    let import = |content: &str, flags: &[&str]| {
        shop.database.file("codes.csv", content);
        let command =
            ["codes", "import", "--merchant", "shop", "--promotion", id_of(&path), "codes.csv"];
        shop.database.run(&[&command, flags].concat())
    };
    let file = "code,expires,status\nA-1,03/04/2999,\nA-2,,used\n";
    assert!(
        import(file, &[]).refusal().contains("INVALID_ARGUMENT in codes.csv:\n  --date-order ")
    );
    assert!(
        import(file, &["--date-order", "mdy"])
            .ok()
            .starts_with("2 imported (1 disabled), 0 unchanged; the batch is ")
    );
    assert_eq!(import(file, &["--date-order", "mdy"]).ok(), "0 imported, 2 unchanged\n");
    assert!(
        import(file, &["--date-order", "dmy"])
            .refusal()
            .contains("CODE_TAKEN in codes.csv:\n  line 2: the code \"A-1\"")
    );
    assert_eq!(entering(&shop, "a1").await, "A-1");
}
