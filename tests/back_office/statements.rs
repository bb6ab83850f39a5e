//! What a page says of a promotion, a code or an offer is what the checkout and the agents find.

use std::collections::BTreeSet;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::desk::{Desk, assert_says};
use crate::harness::*;
use crate::offers;

on_both_databases!(a_codes_page_gives_the_quotes_answer_for_every_reason_that_needs_no_cart);

async fn a_codes_page_gives_the_quotes_answer_for_every_reason_that_needs_no_cart(
    database: Database,
) {
    let desk = Desk::open(database).await;
    let shop = &desk.shop;
    let later = TimeZone::UTC.to_datetime(Timestamp::now() + SignedDuration::from_hours(48));
    let later = format!("{:?}", later.weekday()).to_uppercase();
    let coded = async |code: &str, changes| {
        shop.create(ten_off(with(json!({"code": code}), changes))).await
    };
    let entering = |code: &str| hundred(json!({"customer_id": "ann", "codes": [code]}));

    coded("FINE", json!({"limits": {"per_customer": 1}, "minimum": {"amount": 50}})).await;
    coded("DRAFT", json!({"status": "DRAFT"})).await;
    coded("SOON", json!({"schedule": {"starts_at": "2099-01-01T00:00:00Z"}})).await;
    coded("CLOSED", json!({"schedule": {"days": [later]}})).await;
    for (code, action) in [("PAUSED", "pause"), ("ENDED", "expire"), ("ARCHIVED", "archive")] {
        shop.act(&coded(code, json!({})).await, action).await.ok();
    }
    let limits = [
        ("USED-UP", json!({"total": 1})),
        ("ONCE", json!({"per_customer": 1})),
        ("SPENT", json!({"budget": 10})),
        ("LOW", json!({"budget": 15})),
    ];
    for (code, limits) in limits {
        coded(code, json!({"limits": limits})).await;
        shop.redeem(code, &entering(code), "10").await.ok();
    }
    desk.campaign(json!({"code": "EMPTY"})).await;
    desk.member(&desk.campaign(json!({"code": "DRAFTS"})).await, json!({})).await;
    let live = json!({"status": "ACTIVE"});
    desk.member(&desk.campaign(json!({"code": "FULL"})).await, live.clone()).await;
    let paused = desk.campaign(json!({})).await;
    desk.member(&paused, with(live, json!({"code": "MEMBER"}))).await;
    shop.act(&paused, "pause").await.ok();
    let pool = json!([
        {"code": "FRESH"}, {"code": "TAKEN"}, {"code": "LEAKED"}, {"code": "BOBS", "customer_id": "bob"},
        {"code": "STALE", "expires_at": "2020-01-01T00:00:00Z"},
    ]);
    let pool = crate::codes::pool(shop, pool).await;
    shop.redeem("TAKEN", &entering("TAKEN"), "10").await.ok();
    shop.post(&format!("{pool}/codes/disable"), json!({"codes": ["LEAKED"]})).await.ok();

    let mut reasons = BTreeSet::new();
    for (code, words) in [
        ("FINE", "Minimum purchase of 50.00 EUR</li><li>For orders in EUR"),
        ("FINE", "1 use per customer"),
        ("FULL", "10.00 EUR off the order"),
        ("FRESH", "With a single-use code"),
        ("DRAFT", "is still a draft"),
        ("SOON", "does not start until 1 Jan 2099"),
        ("CLOSED", "is outside its days or hours until"),
        ("PAUSED", "is paused"),
        ("ENDED", "ended on"),
        ("ARCHIVED", "is archived"),
        ("USED-UP", "has reached its limit of orders"),
        ("ONCE", "has been used by this customer as often as it allows"),
        ("SPENT", "has spent its budget"),
        ("LOW", "has only 5.00 EUR left of its budget"),
        ("EMPTY", "no live promotion in it"),
        ("DRAFTS", "no live promotion in it"),
        ("MEMBER", "is in a campaign that is paused"),
        ("TAKEN", "It has been used"),
        ("LEAKED", "It has been disabled"),
        ("STALE", "It is past its last day"),
        ("BOBS", "It is for another customer"),
    ] {
        let page = desk.page(&format!("/codes/view?code={code}&customer=ann")).await;
        let quote = shop.quote(&entering(code)).await;
        assert_eq!(
            page.contains("This code works"),
            quote["discount"] == "10.00",
            "{code}: {quote}"
        );
        assert_says(&page, words);
        reasons.extend(each(&quote["rejected"], "reason").into_iter().map(String::from));
    }
    let want = "BUDGET_EXHAUSTED CODE_DISABLED CUSTOMER_LIMIT_REACHED EXPIRED NOTHING_TO_DISCOUNT \
                NOT_ACTIVE NOT_STARTED OUTSIDE_SCHEDULE USAGE_LIMIT_REACHED WRONG_CUSTOMER";
    assert_eq!(Vec::from_iter(reasons).join(" "), want);
    assert_says(&desk.page("/codes/view?code=ONCE").await, "This code works");
    assert_says(&desk.page("/codes/view?code=BOBS").await, "This code works for bob");
}

#[tokio::test]
async fn nothing_that_a_campaign_holds_back_reads_as_active() {
    let desk = Desk::open(Database::sqlite()).await;
    let (paused, live) = (desk.campaign(json!({})).await, desk.campaign(json!({})).await);
    let member = desk.member(&paused, json!({"status": "ACTIVE"})).await;
    desk.member(&live, json!({"name": {"en": "Tulips"}})).await;
    desk.shop.act(&paused, "pause").await.ok();

    let try_it = |path| format!("/playground?promotion={}", id_of(path));
    for path in [paused.clone(), member.clone(), try_it(&member), try_it(&live), "/simulate".into()]
    {
        let page = desk.page(&path).await;
        assert!(!page.contains("badge active") && !page.contains("It takes"), "{path}");
    }
    for (tried, pretended) in [(&member, "Spring"), (&live, "Tulips")] {
        let words = format!("if “{pretended}” were live. At the checkout today it gives nothing.");
        assert_says(&desk.page(&try_it(tried)).await, &words);
    }
}

#[tokio::test]
async fn the_form_asks_about_members_that_do_not_combine_and_names_in_another_case() {
    let desk = Desk::open(Database::sqlite()).await;
    let campaign = desk.campaign(json!({})).await;
    desk.member(&campaign, json!({"status": "ACTIVE", "one_per_order": ["vouchers"]})).await;
    let tenth = "text.0.language=en&text.0.name=Tenth&method.target=ORDER&method.type=PERCENTAGE\
                 &target.scope=all&method.value=10&intent=activate";
    for (fields, words) in [
        (format!("campaign_id={}", id_of(&campaign)), "are in one campaign but do not combine"),
        ("one_per_order=Vouchers".into(), "letter case matters"),
    ] {
        assert_says(
            text(&desk.submit("/promotions/new", &format!("{tenth}&{fields}")).await.ok()),
            words,
        );
    }
}

#[tokio::test]
async fn an_offers_preview_and_filter_agree_with_what_agents_get() {
    let desk = Desk::open(Database::sqlite()).await;
    let campaign = desk.campaign(json!({})).await;
    let member = desk.member(&campaign, json!({"status": "ACTIVE"})).await;
    let offer = async |details| offers::create(&desk.shop, details).await.replace("/api", "/sales");
    let sixth = offer(json!({"name": "Sixth"})).await;
    for number in 1..=5 {
        offer(json!({"name": format!("Newer {number}")})).await;
    }
    let held_back = offer(json!({"name": "Held back", "promotion_id": id_of(&member)})).await;
    let expired = offer(json!({"name": "Old", "valid_until": "2020-01-01"})).await;
    desk.shop.database.sql("UPDATE offers SET status = 'EXPIRED' WHERE name = 'Old'");
    desk.shop.act(&campaign, "pause").await.ok();

    assert_says(&desk.page(&sixth).await, "can leave this one out");
    assert_says(&desk.page(&held_back).await, "its promotion is in a campaign that is paused");
    let key = ["--merchant", "shop", "--permissions", "offer:list,offer:view"];
    let reader = super::Tab::sign_in(&desk.shop.client(&key), "").await.0;
    let page = reader.get(&desk.shop, &held_back).await.ok();
    assert_says(text(&page), "its promotion is not running");
    assert_says(text(&page), r#"<fieldset class="stack plain" disabled>"#);

    let preview = format!("/sales/offers/new/preview?offer={}", id_of(&expired));
    let later = "name=Old&description=d&value=v&status=EXPIRED&valid_until=2099-01-01";
    assert_says(text(&desk.submit(&preview, later).await.ok()), "Agents can tell anyone");
    for (status, count) in [("ACTIVE", 6), ("STOPPED", 1), ("EXPIRED", 1), ("PAUSED", 0)] {
        let page = desk.page(&format!("/sales/offers?status={status}")).await;
        let with_badge = page.matches(&format!("badge {}", status.to_lowercase())).count();
        assert_eq!([page.matches("card flush offer").count(), with_badge], [count; 2], "{status}");
    }
}
