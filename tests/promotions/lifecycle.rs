//! Statuses and the moves between them.

use crate::harness::*;

on_both_databases! {
    every_pair_of_status_and_action,
    a_draft_is_completed_before_it_is_activated,
    what_has_ended_is_read_only_but_its_clone_is_not,
}

/// A new promotion that reads as `status`.
pub(crate) async fn in_status(shop: &Client, status: &str) -> String {
    let (changes, action) = match status {
        "DRAFT" => (json!({"status": "DRAFT"}), None),
        "SCHEDULED" => (json!({"schedule": {"starts_at": "2999-01-01T00:00:00Z"}}), None),
        "EXPIRED" => (json!({"schedule": {"ends_at": "2020-01-01T00:00:00Z"}}), None),
        "PAUSED" => (json!({}), Some("pause")),
        "ARCHIVED" => (json!({}), Some("archive")),
        _ => (json!({}), None),
    };
    let path = shop.create(with(ten_off(changes), json!({"name": {"en": status}}))).await;
    if let Some(action) = action {
        shop.act(&path, action).await.ok();
    }
    assert_eq!(shop.get(&path).await.ok()["status"], status);
    path
}

async fn every_pair_of_status_and_action(database: Database) {
    let shop = Shop::open(database);
    let actions = [
        ("activate", "ACTIVE"),
        ("pause", "PAUSED"),
        ("expire", "EXPIRED"),
        ("archive", "ARCHIVED"),
        ("unarchive", "ARCHIVED"),
        ("clone", ""),
    ];
    let table = [
        ("DRAFT", ["ACTIVE", "-", "-", "ARCHIVED", "-", "DRAFT"]),
        ("SCHEDULED", ["ACTIVE", "PAUSED", "-", "ARCHIVED", "-", "DRAFT"]),
        ("ACTIVE", ["-", "PAUSED", "EXPIRED", "ARCHIVED", "-", "DRAFT"]),
        ("PAUSED", ["ACTIVE", "-", "EXPIRED", "ARCHIVED", "-", "DRAFT"]),
        ("EXPIRED", ["-", "-", "-", "ARCHIVED", "-", "DRAFT"]),
        ("ARCHIVED", ["-", "-", "-", "-", "ACTIVE", "DRAFT"]),
    ];
    for (from, results) in table {
        for ((action, named), to) in actions.into_iter().zip(results) {
            let path = in_status(&shop, from).await;
            let reply = shop.act(&path, action).await;
            if to == "-" {
                let error = reply.refused(409, "WRONG_STATUS");
                assert!(
                    text(&error["message"]).contains(from)
                        && text(&error["message"]).contains(named),
                    "{error}"
                );
                assert_eq!(shop.get(&path).await.ok()["status"], from);
            } else {
                assert_eq!(reply.ok()["status"], to, "{action} from {from}");
            }
            if to == "ARCHIVED" {
                shop.patch(&path, json!({"priority": 1})).await.refused(409, "ARCHIVED");
                assert_eq!(shop.act(&path, "unarchive").await.ok()["status"], from);
            }
        }
    }
}

async fn a_draft_is_completed_before_it_is_activated(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(json!({"name": {"en": "Later"}})).await;
    assert_eq!(
        each(&shop.act(&path, "activate").await.refused(409, "INCOMPLETE")["fields"], "field"),
        ["method"]
    );
    shop.patch(&path, json!({"code": "LATER", "method": {"type": "PERCENTAGE"}})).await.ok();
    assert_eq!(
        each(&shop.act(&path, "activate").await.refused(409, "INCOMPLETE")["fields"], "field"),
        ["method.value", "method.target"]
    );
    let cart = hundred(json!({"codes": ["later"]}));
    assert_eq!(each(&shop.quote(&cart).await["rejected"], "reason"), ["NOT_ACTIVE"]);

    shop.patch(&path, json!({"method": {"value": 5, "target": "ORDER"}, "schedule": {"starts_at": "2999-01-01T00:00:00Z"}})).await.ok();
    assert_eq!(shop.act(&path, "activate").await.ok()["status"], "SCHEDULED");
    assert_eq!(shop.act(&path, "activate").await.ok()["status"], "ACTIVE");
    assert_eq!(shop.discount(&cart).await, "5.00");
    assert_eq!(
        shop.patch(&path, json!({"method": {"value": null}})).await.bad_fields(),
        ["method.value"]
    );
}

async fn what_has_ended_is_read_only_but_its_clone_is_not(database: Database) {
    let shop = Shop::open(database);
    let ended = in_status(&shop, "EXPIRED").await;
    let reopen = json!({"schedule": {"ends_at": null}});
    shop.patch(&ended, reopen.clone()).await.refused(409, "ENDED");
    let clone = format!("/api/promotions/{}", text(&shop.act(&ended, "clone").await.ok()["id"]));
    shop.act(&clone, "activate").await.refused(409, "ENDED");
    shop.patch(&clone, reopen).await.ok();
    assert_eq!(shop.act(&clone, "activate").await.ok()["status"], "ACTIVE");
}
