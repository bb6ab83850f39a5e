//! Offers: their fields, their filters and their expiry.

pub(crate) mod agents;
pub(crate) mod buckets;
pub(crate) mod images;

use haggle_app::{Caller, Clock};
use haggle_domain::offer::{Details, OfferStatus};
use jiff::{Timestamp, ToSpan};

use crate::harness::*;

on_both_databases! {
    an_offer_is_created_edited_and_deleted,
    offers_are_filtered_and_paged,
    an_offer_expires_after_its_last_day_on_one_of_two_servers,
    the_job_runs_at_start_up_and_at_ten_past_midnight,
}

pub(crate) fn tune_up(changes: Value) -> Value {
    with(
        json!({"name": "Autumn Tune-Up", "description": "Brakes and gears.", "value": "15% off a bike service", "status": "active"}),
        changes,
    )
}

pub(crate) async fn create(shop: &Client, changes: Value) -> String {
    format!("/api/offers/{}", text(&shop.post("/api/offers", tune_up(changes)).await.ok()["id"]))
}

pub(crate) fn in_days(days: i32) -> String {
    (haggle_domain::offer::day_of(Timestamp::now()) + days.days()).to_string()
}

async fn an_offer_is_created_edited_and_deleted(database: Database) {
    let shop = Shop::open(database);
    let path = create(&shop, json!({"status": null, "offerType": "free-trial", "promo_code": "TUNE15", "target_tags": ["VIP", " vip", ""]})).await;
    let first = shop.get(&path).await.ok();
    assert!(
        covers(
            &first,
            &json!({"status": "DRAFT", "offer_type": "FREE_TRIAL", "target_tags": ["VIP"], "images": []})
        ),
        "{first}"
    );
    assert!(shop.key.starts_with(text(&first["created_by"]).strip_prefix("key:").unwrap()));
    assert_eq!(shop.put(&path, first.clone()).await.ok(), first);

    let second = shop
        .put(&path, json!({"etag": first["etag"], "value": "20% off", "promo_code": null}))
        .await
        .ok();
    assert!(
        covers(&second, &json!({"name": "Autumn Tune-Up", "value": "20% off"}))
            && second["promo_code"].is_null(),
        "{second}"
    );
    shop.put(&path, first).await.refused(409, "STALE_ETAG");

    let elsewhere = shop.client(&["--merchant", "other"]).create(ten_off(json!({}))).await;
    let wrong = json!({"name": " ", "description": null, "value": "", "status": "expired", "valid_from": "2026-02-30", "promotion_id": id_of(&elsewhere)});
    let fields = ["description", "name", "promotion_id", "status", "valid_from", "value"];
    assert_eq!(shop.post("/api/offers", wrong.clone()).await.bad_fields(), fields);
    assert_eq!(shop.put(&path, wrong).await.bad_fields(), fields);
    assert_eq!(
        shop.put(&path, json!({"valid_from": "2026-03-02", "valid_until": "2026-03-01"}))
            .await
            .bad_fields(),
        ["valid_until"]
    );

    shop.delete(&path).await.ok();
    assert_eq!((shop.database.count("offers"), shop.database.count("offer_tags")), (0, 0));
}

async fn offers_are_filtered_and_paged(database: Database) {
    let shop = Shop::open(database);
    let a = create(&shop, json!({"name": "a", "offer_type": "discount", "valid_until": in_days(3), "target_tags": ["VIP"]})).await;
    create(&shop, json!({"name": "b", "offer_type": "discount", "valid_until": in_days(30)})).await;
    create(&shop, json!({"name": "c", "status": "paused", "target_tags": ["vip", "new"]})).await;
    create(&shop, json!({"name": "d", "valid_from": in_days(2), "valid_until": in_days(3)})).await;
    create(&shop, json!({"name": "e", "status": "draft", "valid_until": in_days(-2)})).await;
    shop.put(&a, json!({"value": "More"})).await.ok();
    let cases = [
        (json!({}), "aedcb"),
        (json!({"status": "active"}), "adb"),
        (json!({"offer_type": "discount"}), "ab"),
        (json!({"tag": "Vip"}), "ac"),
        (json!({"date_window": "currently-valid"}), "acb"),
        (json!({"date_window": "expiring-soon"}), "a"),
        (json!({"status": "paused", "tag": "vip", "date_window": "currently-valid"}), "c"),
    ];
    for (filter, want) in cases {
        let (mut names, mut token) = (String::new(), json!(""));
        while !token.is_null() {
            let mut page = shop
                .post(
                    "/api/offers/list",
                    with(filter.clone(), json!({"page_size": 2, "page_token": token})),
                )
                .await
                .ok();
            names.extend(each(&page["offers"], "name"));
            token = page["next_page_token"].take();
        }
        assert_eq!(names, want, "{filter}");
    }
}

fn until(last_day: &str, status: OfferStatus) -> Details {
    let text = || "text".to_owned();
    Details {
        name: text(),
        description: text(),
        value: text(),
        valid_until: last_day.parse().ok(),
        status,
        ..Details::default()
    }
}

async fn an_offer_expires_after_its_last_day_on_one_of_two_servers(database: Database) {
    let clock = Clock::stopped_at("2026-11-30T23:59:59.999999Z".parse().unwrap());
    let (apps, caller) =
        ([database.app(&clock), database.app(&clock)], Caller::operator("shop".parse().unwrap()));
    let create =
        async |details: Details| apps[0].create_offer(&caller, details.into()).await.unwrap().id;
    let ending = at_once(30, |_| create(until("2026-11-30", OfferStatus::Active))).await;
    let others = [
        until("2026-12-01", OfferStatus::Active),
        until("", OfferStatus::Active),
        until("2026-11-30", OfferStatus::Paused),
    ];
    at_once(3, |n| create(others[n].clone())).await;
    let expire = async || {
        at_once(2, |n| apps[n].expire_offers()).await.into_iter().map(Result::unwrap).sum::<usize>()
    };
    let shown = async || apps[1].offers_for_agents(&caller, Vec::new()).await.unwrap().len();
    assert_eq!((expire().await, shown().await), (0, 5));

    clock.set("2026-12-01T00:00:00Z".parse().unwrap());
    assert_eq!(shown().await, 2, "agents do not wait for the job");
    assert_eq!((expire().await, expire().await), (30, 0));
    assert_eq!(database.count("offers WHERE status = 'EXPIRED' AND version = 2"), 30);

    let update = async |details: Details, field: &str| {
        let update = haggle_app::OfferUpdate {
            values: details.into(),
            mask: vec![field.into()],
            ..Default::default()
        };
        apps[1].update_offer(&caller, ending[0], update).await.map(|offer| offer.details.status)
    };
    assert!(
        update(until("", OfferStatus::Active), "status")
            .await
            .unwrap_err()
            .faults()
            .has("valid_until")
    );
    assert_eq!(
        update(until("2026-11-29", OfferStatus::Draft), "valid_until").await.unwrap(),
        OfferStatus::Expired
    );
    assert_eq!(
        update(until("2026-12-01", OfferStatus::Draft), "valid_until").await.unwrap(),
        OfferStatus::Active
    );
}

async fn the_job_runs_at_start_up_and_at_ten_past_midnight(database: Database) {
    let clock = Clock::stopped_at("2026-11-30T12:00:00Z".parse().unwrap());
    let (app, caller) = (database.app(&clock), Caller::operator("shop".parse().unwrap()));
    let mut ids = Vec::new();
    for last_day in ["2026-11-29", "2026-11-30"] {
        ids.push(
            app.create_offer(&caller, until(last_day, OfferStatus::Active).into())
                .await
                .unwrap()
                .id,
        );
    }
    let expired = || database.count("offers WHERE status = 'EXPIRED'");
    let _jobs = app.start_jobs().await.unwrap();
    eventually("the first run", async || expired() == 1).await;

    clock.set("2026-12-01T00:09:59Z".parse().unwrap());
    tokio::time::sleep(std::time::Duration::from_millis(600)).await;
    clock.set("2026-12-01T00:10:00Z".parse().unwrap());
    eventually("the daily run", async || expired() == 2).await;
    assert_eq!(app.get_offer(&caller, ids[1]).await.unwrap().updated_at, clock.now());
}
