//! Creating, updating, cloning and deleting the aggregate.

use haggle_proto as pb;
use haggle_proto::promotion_service_client::PromotionServiceClient;
use rand::prelude::*;

use crate::harness::*;
use crate::operations::store::elaborate;

on_both_databases! {
    what_is_probably_not_meant_is_stored_with_a_warning,
    what_was_created_is_read_back_and_can_be_sent_again,
    an_update_changes_what_is_present_and_clears_what_is_null,
    rules_are_merged_entry_by_entry,
    a_live_bundle_is_not_widened_to_every_item_by_mistake,
    codes_and_names_are_unique_until_deleted,
    a_clone_is_a_draft_without_codes_or_usage,
    a_fault_at_any_step_leaves_nothing_behind,
    stored_counts_equal_stored_rules_after_random_edits,
    every_write_shows_in_the_very_next_quote,
    history_says_who_changed_what,
}

fn on_items(changes: Value) -> Value {
    with(
        ten_off(
            json!({"method": {"target": "ITEMS", "target_rules": [rule("item.product_id", &["p0"])]}}),
        ),
        changes,
    )
}

async fn what_was_created_is_read_back_and_can_be_sent_again(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(elaborate()).await;
    let read = shop.get(&path).await.ok();
    assert!(covers(&read, &elaborate()), "{read}");
    assert!(covers(
        &read,
        &json!({"eligibility_rules_count": 1, "method": {"source_rules_count": 1, "target_rules_count": 1}})
    ));
    assert_eq!(
        shop.patch(&path, read.clone()).await.ok(),
        read,
        "sending it back is no change, not even of the etag"
    );
    shop.post("/api/promotions", json!({"id": read["id"], "name": {"en": "B"}}))
        .await
        .refused(409, "ID_TAKEN");
}

#[tokio::test]
async fn validation_reports_every_fault_at_once() {
    let shop = Shop::open(Database::sqlite());
    let create = async |promotion| shop.post("/api/promotions", promotion).await.bad_fields();
    let everything_wrong = json!({
        "status": "ACTIVE", "trigger": "AUTOMATIC", "code": "A", "colour": "red",
        "schedule": {"starts_at": "2026-02-01T00:00:00Z", "ends_at": "2026-01-01T00:00:00Z", "time_zone": "CEST", "days": ["someday"], "hours": [{"from": "10:00", "until": "10:00"}, {"from": "25:00"}]},
        "limits": {"total": 0, "budget": "5"},
        "eligibility_rules": [rule("item.group_ids", &["a"]), rule("a", &[]), {}, {"attribute": "a", "operator": "GT", "data_type": "NUMBER", "values": ["x"]}],
        "method": {"type": "PERCENTAGE", "value": "100.1", "target": "ORDER", "allocation": "EACH", "source_quantity": 1, "max_quantity": 1},
    });
    let want = "code colour eligibility_rules[0].attribute eligibility_rules[1].values eligibility_rules[2].attribute \
        eligibility_rules[2].data_type eligibility_rules[2].operator eligibility_rules[3].values[0] limits.total method.allocation \
        method.currency method.max_quantity method.source_quantity method.value name schedule.days[0] schedule.ends_at \
        schedule.hours[0].until schedule.hours[1].from schedule.hours[1].until schedule.time_zone";
    assert_eq!(create(everything_wrong).await.join(" "), want);
    assert_eq!(create(json!({"name": {"en": "A"}, "status": "ACTIVE"})).await, ["method"]);
    assert_eq!(
        create(json!({"name": {"en": "A"}, "method": {"value": "-1"}})).await,
        ["method.value"]
    );
    assert_eq!(
        create(ten_off(json!({"status": "PAUSED", "minimum": {"amount": "0.001"}}))).await,
        ["minimum.amount", "status"]
    );
    assert_eq!(
        create(ten_off(json!({"type": "BUY_GET", "method": {"target": "ITEMS"}}))).await,
        ["method.source_quantity", "method.target_rules"]
    );
    assert_eq!(shop.database.count("promotions"), 0);
}

async fn an_update_changes_what_is_present_and_clears_what_is_null(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"code": "A", "priority": 5, "limits": {"total": 3, "budget": 50}, "channels": ["web"]}))).await;
    let first = shop.get(&path).await.ok();
    let change = json!({"etag": first["etag"], "stackable": false, "code": null, "limits": {"total": null}, "method": {"value": 7}});
    let second = shop.patch(&path, change.clone()).await.ok();
    let want = json!({"stackable": false, "priority": 5, "trigger": "CODE", "channels": ["web"], "method": {"value": "7", "type": "FIXED"}});
    assert!(
        covers(&second, &want)
            && second["code"].is_null()
            && second["limits"] == json!({"budget": "50"}),
        "{second}"
    );

    shop.patch(&path, change).await.refused(409, "STALE_ETAG");
    assert_eq!(shop.patch(&path, json!({"type": "BUY_GET", "method": {"target": "ITEMS", "source_quantity": 1, "target_quantity": 1}})).await.bad_fields(), ["method.target", "type"]);
    assert_eq!(
        shop.patch(&path, json!({"status": "PAUSED", "name": null})).await.bad_fields(),
        ["name", "status"]
    );
    assert_eq!(
        text(&shop.patch(&path, json!({"generate_code": true})).await.ok()["code"]).len(),
        8
    );

    let mut grpc = PromotionServiceClient::new(shop.channel().await);
    let mut update = async |paths: &[&str]| {
        let promotion = pb::Promotion {
            id: id_of(&path).into(),
            priority: 9,
            tax_inclusive: true,
            ..Default::default()
        };
        let update_mask =
            Some(prost_types::FieldMask { paths: paths.iter().map(|&path| path.into()).collect() });
        let request = pb::UpdatePromotionRequest {
            promotion: Some(promotion),
            update_mask,
            ..Default::default()
        };
        grpc.update_promotion(shop.signed(request)).await.map(tonic::Response::into_inner)
    };
    let masked = update(&["priority", "limits"]).await.unwrap();
    assert_eq!((masked.priority, masked.tax_inclusive, masked.limits), (9, false, None));
    assert!(update(&["colour"]).await.unwrap_err().message().contains("update_mask"));
    let unmasked = update(&[]).await.unwrap();
    assert_eq!((unmasked.tax_inclusive, unmasked.channels), (true, vec!["web".to_owned()]));
}

#[tokio::test]
async fn languages_merge_and_masks_and_etags_are_heeded_however_they_come() {
    let shop = Shop::open(Database::sqlite());
    let path = shop
        .create(ten_off(
            json!({"name": {"nl": "Tien", "vi": "Mười"}, "eligibility_rules": [rule("a", &["1"])]}),
        ))
        .await;
    let merged = shop
        .patch(&path, json!({"update_mask": null, "name": {"nl": null, "de": "Zehn"}}))
        .await
        .ok();
    assert_eq!(merged["name"], json!({"de": "Zehn", "en": "Ten off", "vi": "Mười"}));

    let masked = shop
        .patch(
            &format!("{path}?update_mask=name,eligibilityRules"),
            json!({"name": {"fr": "Dix"}, "eligibility_rules": null, "stackable": null}),
        )
        .await
        .ok();
    assert!(
        masked["name"] == json!({"fr": "Dix"})
            && covers(&masked, &json!({"eligibility_rules": [], "stackable": true})),
        "{masked}"
    );
    let stale = shop
        .request(reqwest::Method::PATCH, &path)
        .header("if-match", merged["etag"].to_string())
        .json(&json!({"priority": 1}));
    Reply::of(stale).await.refused(409, "STALE_ETAG");
}

async fn rules_are_merged_entry_by_entry(database: Database) {
    let shop = Shop::open(database);
    let path = shop
        .create(on_items(
            json!({"eligibility_rules": [rule("a", &["1"]), rule("b", &["1"]), rule("c", &["1"])]}),
        ))
        .await;
    let before = shop.get(&path).await.ok();
    let (ids, target) =
        (each(&before["eligibility_rules"], "id"), &before["method"]["target_rules"][0]["id"]);

    let entries =
        json!([{"id": ids[0]}, with(rule("B", &["2"]), json!({"id": ids[1]})), rule("d", &["1"])]);
    let after = shop.patch(&path, json!({"eligibility_rules": entries})).await.ok();
    assert_eq!(each(&after["eligibility_rules"], "attribute"), ["B", "c", "d"]);
    assert_eq!(each(&after["eligibility_rules"], "id")[..2], ids[1..]);
    assert_eq!(shop.database.count("promotion_rules WHERE deleted_at IS NOT NULL"), 1);

    let from_another_set = json!({"priority": 1, "eligibility_rules": [rule("e", &["1"]), {"id": target}, {"id": ids[0]}]});
    assert_eq!(
        shop.patch(&path, from_another_set).await.bad_fields(),
        ["eligibility_rules[1].id", "eligibility_rules[2].id"]
    );
    let half_a_rule =
        json!({"eligibility_rules": [{"id": ids[1], "values": []}, rule("customer.Id", &["1"])]});
    let lacking = ["[0]", "[0].attribute", "[0].data_type", "[0].operator", "[1].attribute"];
    assert_eq!(
        shop.patch(&path, half_a_rule).await.bad_fields(),
        lacking.map(|field| format!("eligibility_rules{field}"))
    );
    for last_target_rule in [json!([{"id": target}]), Value::Null] {
        shop.patch(&path, json!({"method": {"target_rules": last_target_rule}}))
            .await
            .refused(409, "WOULD_DISCOUNT_EVERYTHING");
    }
    assert_eq!(shop.patch(&path, json!({"eligibility_rules": []})).await.ok(), after);

    let cleared = json!({"allow_all_items": true, "eligibility_rules": null, "method": {"target_rules": [{"id": target}]}});
    assert!(covers(
        &shop.patch(&path, cleared).await.ok(),
        &json!({"eligibility_rules": [], "method": {"target_rules_count": 0}})
    ));
}

async fn codes_and_names_are_unique_until_deleted(database: Database) {
    let shop = Shop::open(database);
    let first = shop.create(on_items(json!({"code": "Café10", "location_id": "north"}))).await;
    let (same_code, same_name) = (
        json!({"name": {"en": "B"}, "code": " CAFE\u{301}１０"}),
        json!({"name": {"en": "TEN  off"}, "location_id": "north"}),
    );
    shop.post("/api/promotions", same_code.clone()).await.refused(409, "CODE_TAKEN");
    shop.post("/api/promotions", same_name.clone()).await.refused(409, "NAME_TAKEN");
    let elsewhere = shop.create(ten_off(json!({"location_id": "south"}))).await;
    shop.patch(&elsewhere, json!({"location_id": "north"})).await.refused(409, "NAME_TAKEN");
    shop.client(&["--merchant", "other"]).create(same_code.clone()).await;

    assert_eq!(shop.delete(&first).await.ok(), json!({}));
    shop.get(&first).await.refused(404, "NOT_FOUND");
    shop.delete(&first).await.refused(404, "NOT_FOUND");
    for table in ["promotions", "promotion_methods", "promotion_rules"] {
        assert_eq!(
            shop.database.count(&format!("{table} WHERE deleted_at IS NOT NULL")),
            1,
            "{table}"
        );
    }
    shop.create(same_code).await;
    shop.create(same_name).await;
}

async fn a_clone_is_a_draft_without_codes_or_usage(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(on_items(json!({"code": "A", "location_id": "north"}))).await;
    shop.redeem(1, &hundred(json!({"codes": ["A"], "location_id": "north"})), "10").await.ok();
    let original = shop.get(&path).await.ok();
    for name in ["Ten off (copy)", "Ten off (copy 2)"] {
        let clone = shop.act(&path, "clone").await.ok();
        let want = json!({"name": {"en": name}, "status": "DRAFT", "trigger": "CODE", "usage": {"count": 0}, "method": {"target_rules": [rule("item.product_id", &["p0"])]}});
        assert!(covers(&clone, &want) && clone["code"].is_null(), "{clone}");
        assert_ne!(
            clone["method"]["target_rules"][0]["id"],
            original["method"]["target_rules"][0]["id"]
        );
    }
}

async fn a_fault_at_any_step_leaves_nothing_behind(database: Database) {
    const TABLES: [&str; 7] = [
        "promotions",
        "promotion_usage",
        "promotion_methods",
        "promotion_rules",
        "promotion_history",
        "codes",
        "promotion_names",
    ];
    let shop = Shop::open(database);
    let full =
        |name: &str| on_items(json!({"name": {"en": name}, "code": name, "location_id": "north"}));
    let path = shop.create(full("old")).await;
    let everything = async || {
        let quote =
            shop.quote(&hundred(json!({"codes": ["old", "new"], "location_id": "north"}))).await;
        (TABLES.map(|table| shop.database.count(table)), shop.get(&path).await.ok(), quote)
    };
    let before = everything().await;

    let update = with(full("new"), json!({"limits": {"total": 5}, "method": {"value": 3}}));
    let creating = TABLES.map(|table| (false, "INSERT", table));
    let rewriting = TABLES[2..].iter().map(|table| (true, "INSERT", *table));
    let changing =
        ["merchants", "promotions", "promotion_usage"].map(|table| (true, "UPDATE", table));
    let freeing = ["promotion_methods", "promotion_rules", "codes", "promotion_names"]
        .map(|table| (true, "DELETE", table));
    for (updating, write, table) in
        creating.into_iter().chain(rewriting).chain(changing).chain(freeing)
    {
        let repair = shop.database.sabotage(write, table);
        let reply = if updating {
            shop.patch(&path, update.clone()).await
        } else {
            shop.post("/api/promotions", full("new")).await
        };
        shop.database.sql(&repair);
        assert!(
            reply.status >= 500 && !reply.body.to_string().contains("injected"),
            "{write} {table}: {reply:?}"
        );
        assert_eq!(everything().await, before, "{write} {table}");
    }
    shop.patch(&path, update).await.ok();
}

async fn stored_counts_equal_stored_rules_after_random_edits(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(json!({"name": {"en": "A"}, "type": "BUY_GET"})).await;
    let sets = ["/eligibility_rules", "/method/source_rules", "/method/target_rules"];
    let (mut rng, mut model) = (StdRng::seed_from_u64(7), [const { Vec::<String>::new() }; 3]);
    let mut current = shop.get(&path).await.ok();
    for step in 0..80 {
        let set = rng.random_range(0..3);
        let stored = current.pointer(sets[set]).cloned().unwrap_or(json!([]));
        let (mut entries, mut next) = (Vec::new(), Vec::new());
        for (id, attribute) in each(&stored, "id").into_iter().zip(&model[set]) {
            match rng.random_range(0..4) {
                0 => entries.push(json!({"id": id})),
                1 => {
                    next.push(format!("{attribute}'"));
                    entries.push(with(rule(&format!("{attribute}'"), &["x"]), json!({"id": id})));
                }
                _ => next.push(attribute.clone()),
            }
        }
        for added in (0..rng.random_range(0..4)).map(|n| format!("a{step}_{n}")) {
            entries.push(rule(&added, &["x"]));
            next.push(added);
        }
        let spoilt = rng.random_ratio(1, 5);
        entries.extend(spoilt.then(|| rule("empty", &[])));
        let body = sets[set]
            .rsplit('/')
            .filter(|name| !name.is_empty())
            .fold(json!(entries), |inner, name| json!({name: inner}));
        assert_eq!(shop.patch(&path, body).await.status, if spoilt { 400 } else { 200 });
        if !spoilt {
            model[set] = next;
        }

        current = shop.get(&path).await.ok();
        for (set, rules) in sets.iter().zip(&model) {
            assert_eq!(
                each(current.pointer(set).unwrap_or(&json!([])), "attribute"),
                *rules,
                "step {step}"
            );
            assert_eq!(
                current.pointer(&format!("{set}_count")).unwrap_or(&json!(0)),
                rules.len(),
                "step {step}"
            );
        }
    }
    assert_eq!(
        shop.database.count("promotion_rules WHERE deleted_at IS NULL"),
        i64::try_from(model.concat().len()).unwrap()
    );
    shop.database.assert_counters_agree();
}

async fn every_write_shows_in_the_very_next_quote(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["100"]));
    assert_eq!(shop.discount(&cart).await, "0.00");
    for round in 1..=5 {
        let path = shop.create(on_items(json!({}))).await;
        assert_eq!(shop.discount(&cart).await, "10.00");
        shop.patch(&path, json!({"method": {"value": round}})).await.ok();
        let on = format!("{round}.00");
        assert_eq!(shop.discount(&cart).await, on);
        for (action, discount) in
            [("pause", "0.00"), ("activate", &on), ("archive", "0.00"), ("unarchive", &on)]
        {
            shop.act(&path, action).await.ok();
            assert_eq!(shop.discount(&cart).await, discount, "after {action}");
        }
        if round % 2 == 0 {
            shop.delete(&path).await.ok()
        } else {
            shop.act(&path, "expire").await.ok()
        };
        assert_eq!(shop.discount(&cart).await, "0.00");
    }
}

async fn history_says_who_changed_what(database: Database) {
    let shop = Shop::open(database);
    let (path, editor) =
        (shop.create(ten_off(json!({}))).await, shop.client(&["--merchant", "shop"]));
    editor
        .patch(
            &path,
            json!({"method": {"value": 12}, "eligibility_rules": [rule("tier", &["vip"])]}),
        )
        .await
        .ok();
    shop.act(&path, "pause").await.ok();
    shop.delete(&path).await.ok();

    let entries = shop.all(&format!("{path}/history?page_size=3"), "entries").await;
    assert_eq!(each(&entries, "action"), ["DELETED", "PAUSED", "UPDATED", "CREATED"]);
    assert_eq!(
        entries[1]["changes"],
        json!([{"field": "status", "before": "ACTIVE", "after": "PAUSED"}])
    );
    assert_eq!(entries[2]["actor"], format!("key:{}", editor.key.split(':').next().unwrap()));
    let changes = json!([{"field": "method.value", "before": "10", "after": "12"}, {"field": "eligibility_rules", "after": "tier is one of \"vip\""}]);
    assert_eq!(entries[2]["changes"], changes);
}

async fn what_is_probably_not_meant_is_stored_with_a_warning(database: Database) {
    let shop = Shop::open(database);
    let warned_of = |promotion: &Value| -> Vec<String> {
        let warnings = promotion["warnings"].as_array().unwrap().iter();
        warnings.map(|warning| text(warning).split(':').next().unwrap().into()).collect()
    };
    let first = shop.create(ten_off(json!({}))).await;
    let slips =
        json!({"trigger": "CODE", "method": {"target_rules": [rule("item.group_id", &["tea"])]}});
    let created = shop.post("/api/promotions", ten_off(slips)).await.ok();
    assert_eq!(warned_of(&created), ["method.target_rules", "code", "name"]);
    assert!(text(&created["warnings"][0]).ends_with("you probably mean item.group_ids"));
    let listed = shop.get("/api/promotions").await.ok();
    assert_eq!(listed["promotions"][0]["warnings"], created["warnings"]);
    assert_eq!(warned_of(&listed["promotions"][1]), ["name"]);

    let second = format!("/api/promotions/{}", text(&created["id"]));
    shop.post(&format!("{second}/codes"), json!({"count": 1})).await.ok();
    shop.act(&first, "archive").await.ok();
    // A client may send back all that it was given.
    assert_eq!(warned_of(&shop.patch(&second, created).await.ok()), ["method.target_rules"]);
}

async fn a_live_bundle_is_not_widened_to_every_item_by_mistake(database: Database) {
    let shop = Shop::open(database);
    let parts = json!([{"quantity": 2, "rules": [rule("item.product_id", &["tea"])]}]);
    let path = shop
        .create(ten_off(json!({"type": "BUNDLE", "method": {"target": "ITEMS", "parts": parts}})))
        .await;
    let widened = json!({"method": {"parts": [{"quantity": 1}]}});
    shop.patch(&path, widened.clone()).await.refused(409, "WOULD_DISCOUNT_EVERYTHING");
    shop.patch(&path, with(widened, json!({"allow_all_items": true}))).await.ok();
}
