//! What the pages tell a marketer before a mistake, and after one.

use super::desk::{Desk, assert_says};
use crate::codes::pool;
use crate::harness::*;

on_both_databases!(an_order_tells_what_an_amendment_changed);

#[tokio::test]
async fn forms_start_in_the_currency_of_most_orders() {
    let desk = Desk::open(Database::sqlite()).await;
    for (order, currency) in ["EUR", "EUR", "GBP"].into_iter().enumerate() {
        desk.shop.redeem(order, &hundred(json!({"currency": currency})), "0").await.ok();
    }
    desk.shop.create(ten_off(json!({"method": {"currency": "GBP"}}))).await;
    for path in ["/promotions/new?kind=order", "/playground", "/simulate"] {
        let page = desk.page(path).await;
        let control =
            page.split('<').find(|tag| tag.contains(r#"currency" "#) && tag.starts_with("input"));
        assert_says(control.unwrap(), r#"value="EUR""#);
    }
}

#[tokio::test]
async fn the_last_look_promises_no_discount_that_a_campaign_holds_back() {
    let desk = Desk::open(Database::sqlite()).await;
    let in_euros = desk.campaign(json!({"limits": {"budget": 100, "currency": "EUR"}})).await;
    let later = desk.campaign(json!({"schedule": {"starts_at": "2099-01-01T00:00:00Z"}})).await;
    let draft = desk.campaign(json!({"status": "DRAFT"})).await;
    desk.member(&draft, json!({})).await;
    let in_pounds = desk.member(&in_euros, json!({"method": {"currency": "GBP"}})).await;
    for (path, words) in [
        (in_pounds, "it is in GBP while its campaign is in EUR"),
        (
            desk.member(&later, json!({})).await,
            "in a campaign that does not start until 1 Jan 2099",
        ),
        (draft, "it is a campaign with no live promotion in it"),
    ] {
        let page = desk.page(&format!("{path}/activate")).await;
        assert_says(&page, words);
        assert!(!page.contains("Shoppers will get it"), "{words}");
    }
    desk.member(&later, json!({"status": "ACTIVE"})).await;
    assert_says(&desk.page("/promotions").await, "Campaign not started");
}

#[tokio::test]
async fn the_form_asks_before_a_promotion_joins_a_campaign_that_has_ended() {
    let desk = Desk::open(Database::sqlite()).await;
    let ended = desk.campaign(json!({})).await;
    desk.shop.act(&ended, "expire").await.ok();
    let fields = format!(
        "text.0.language=en&text.0.name=Ten&method.target=ORDER&method.type=PERCENTAGE&method.value=10&target.scope=all&campaign_id={}&intent=activate",
        id_of(&ended)
    );
    assert_says(
        text(&desk.submit("/promotions/new", &fields).await.ok()),
        "it is in a campaign that ended on",
    );
}

#[tokio::test]
async fn resuming_many_leaves_drafts_alone() {
    let desk = Desk::open(Database::sqlite()).await;
    let paused = desk.shop.create(ten_off(json!({}))).await;
    let draft = desk.shop.create(ten_off(json!({"status": "DRAFT"}))).await;
    desk.shop.act(&paused, "pause").await.ok();
    assert_says(&desk.page("/promotions?status=PAUSED").await, "Resume selected");
    let fields = format!("do=activate&id={}&id={}", id_of(&paused), id_of(&draft));
    assert_eq!(desk.submit("/promotions/bulk", &fields).await.status, 303);
    assert_eq!(desk.shop.get(&paused).await.ok()["status"], "ACTIVE");
    assert_eq!(desk.shop.get(&draft).await.ok()["status"], "DRAFT");
}

#[tokio::test]
async fn a_code_shows_its_last_day_and_how_to_free_it() {
    let desk = Desk::open(Database::sqlite()).await;
    let path = desk.shop.create(ten_off(json!({"code": "HELLO"}))).await;
    let batch = json!({"count": 1, "expires_at": "2099-02-01T00:00:00Z"});
    desk.shop.post(&format!("{path}/codes"), batch).await.ok();
    assert_says(&desk.page(&format!("{path}/codes/list")).await, "Through 31 Jan 2099");
    desk.shop.act(&path, "expire").await.ok();
    assert_says(&desk.page("/codes/view?code=HELLO").await, "press “Run again”");
}

async fn an_order_tells_what_an_amendment_changed(database: Database) {
    let desk = Desk::open(database).await;
    desk.shop.create(ten_off(json!({"code": "TEN", "minimum": {"amount": 50}}))).await;
    let entering = |price| {
        with(
            cart(&[price]),
            json!({"codes": ["TEN"], "customer_id": "7", "customer_aliases": ["ann@example.com"]}),
        )
    };
    desk.shop.redeem("1", &entering("100"), "10").await.ok();
    let amendment = json!({"amendment_id": "less", "cart": entering("20"), "expected_discount": 0});
    desk.shop.post("/api/redemptions/1/amend", amendment).await.ok();
    let page = desk.page("/orders/view?id=1").await;
    for words in [
        "Committed at 90.00 EUR",
        "Changed the price of p0. The total fell by 70.00 EUR. The discount went from 10.00 EUR to 0.00 EUR",
        "was told: “Spend 30.00 EUR more",
        "ann@example.com",
    ] {
        assert_says(&page, words);
    }
}

#[tokio::test]
async fn an_edit_of_a_long_list_is_asked_about_and_told_by_what_changed() {
    let desk = Desk::open(Database::sqlite()).await;
    let mut order = hundred(json!({}));
    order["lines"][0]["product_id"] = "tea".into();
    desk.shop.redeem(1, &order, "0").await.ok();
    let ids = (1..=30).map(|number| format!("p{number:02}")).collect::<Vec<_>>();
    let rules = [rule("item.product_id", &ids.iter().map(String::as_str).collect::<Vec<_>>())];
    let path = desk
        .shop
        .create(ten_off(json!({"method": {"target": "ITEMS", "target_rules": rules}})))
        .await;
    let etag = desk.shop.get(&path).await.ok()["etag"].clone();
    let fields = format!(
        "etag={}&text.0.language=en&text.0.name=Ten&method.target=ITEMS&method.type=PERCENTAGE&method.value=10&target.scope=products&target.values={}&intent=activate",
        text(&etag),
        ids.join(",").replace("p25", "typo25")
    );
    let edit = format!("{}/edit", path.trim_start_matches("/api"));
    let question = "Your last order did not have the item “typo25”.";
    let page = desk.submit(&edit, &fields).await.ok();
    assert_says(text(&page), question);
    let asked = text(&page).split(r#"name="asked" value=""#).skip(1);
    let asked = Vec::from_iter(asked.filter_map(|rest| rest.split('"').next())).join("&asked=");

    let anyway = fields.replace("intent=activate", "intent=anyway");
    desk.submit(&edit, &format!("{anyway}&asked={asked}")).await;
    let page = desk.page(&path).await;
    for changed in ["p25", "typo25"] {
        assert_says(&page, &format!("item product is one of &quot;{changed}&quot;, &quot;p01"));
    }
}

#[tokio::test]
async fn a_promotion_that_is_tried_takes_its_own_single_use_codes() {
    let desk = Desk::open(Database::sqlite()).await;
    let path = pool(&desk.shop, json!([{"code": "FRESH"}, {"code": "SPENT"}])).await;
    desk.shop.redeem(1, &hundred(json!({"codes": ["SPENT"]})), "10").await.ok();
    for (code, words) in
        [("", "off this cart"), ("FRESH", "off this cart"), ("SPENT", "already been used")]
    {
        let cart = "currency=EUR&line.0.product=tea&line.0.quantity=1&line.0.price=100";
        let fields = format!("promotion={}&{cart}&codes={code}", id_of(&path));
        let page = text(&desk.submit("/playground", &fields).await.ok()).replace('\u{a0}', " ");
        assert_says(&page, words);
        assert!(!page.contains("not recognised"), "{code}");
    }
}

const TENTH: &str = "text.0.language=en&text.0.name=Ten&method.target=ORDER&method.type=PERCENTAGE&target.scope=all";

#[tokio::test]
async fn the_form_asks_before_a_live_promotion_gives_more() {
    let desk = Desk::open(Database::sqlite()).await;
    let campaign = desk.campaign(json!({"code": "SPRING", "limits": {"total": 5}})).await;
    let member = json!({"status": "ACTIVE", "campaign_id": id_of(&campaign)});
    let path =
        desk.shop.create(with(ten_off(member), json!({"method": {"type": "PERCENTAGE"}}))).await;
    let (edit, fields) =
        (format!("/promotions/{}/edit", id_of(&path)), format!("{TENTH}&method.value=10"));
    let question = desk.submit(&edit, &fields).await.ok();
    assert_says(text(&question), "It will no longer need a code");
    assert_says(text(&question), "It leaves its campaign");
    assert_eq!(desk.shop.get(&path).await.ok()["campaign_id"], id_of(&campaign));

    let less =
        format!("{TENTH}&method.value=5&method.currency=EUR&campaign_id={}", id_of(&campaign));
    assert_eq!(desk.submit(&edit, &less).await.status, 303);
}

#[tokio::test]
async fn the_form_asks_about_a_free_order_whatever_its_limits() {
    let desk = Desk::open(Database::sqlite()).await;
    for guard in ["limits.total=1000", "trigger=CODE&code=SHARED"] {
        let fields = format!("{TENTH}&method.value=100&{guard}&intent=activate");
        let question = desk.submit("/promotions/new", &fields).await.ok();
        assert_says(text(&question), "pays nothing for any of their items");
    }
}

#[tokio::test]
async fn a_rules_number_that_can_be_read_in_two_ways_is_refused() {
    let desk = Desk::open(Database::sqlite()).await;
    let submit = async |operator: &str, values: &str| {
        let rule = format!("rule.0.attribute=order.subtotal&rule.0.operator={operator}");
        let fields = format!("{TENTH}&method.value=10&method.currency=EUR&{rule}");
        desk.submit("/promotions/new", &format!("{fields}&rule.0.values={values}")).await
    };
    for (operator, values) in [("GTE", "1.000"), ("IN", "1,000"), ("BETWEEN", "500,+1.000")] {
        let reply = submit(operator, values).await;
        assert_eq!(reply.status, 400, "{values}");
        assert_says(text(&reply.body), "can be read in two ways");
    }
    for (operator, values) in [("GTE", "1,000"), ("GTE", "1.50"), ("BETWEEN", "100,+200")] {
        assert_eq!(submit(operator, values).await.status, 303, "{values}");
    }
}

#[tokio::test]
async fn resuming_one_that_has_ended_says_so() {
    let desk = Desk::open(Database::sqlite()).await;
    let path = desk.shop.create(ten_off(json!({}))).await;
    desk.shop.act(&path, "pause").await.ok();
    desk.shop.database.sql("UPDATE promotions SET ends_at = 1");
    let body = format!("{}&do=activate&id={}", desk.tab.csrf(&desk.shop).await, id_of(&path));
    let post = desk.tab.request(&desk.shop, reqwest::Method::POST, "/promotions/bulk").body(body);
    let next = post.send().await.unwrap().headers()["location"].to_str().unwrap().to_owned();
    assert_says(&desk.page(&next).await, "Resumed 0 promotions. Over, and left alone: 1.<");
}

#[tokio::test]
async fn home_shows_sales_before_there_is_a_promotion() {
    let desk = Desk::open(Database::sqlite()).await;
    desk.shop.redeem(1, &hundred(json!({})), "0").await.ok();
    let page = desk.page("/home").await;
    assert_says(&page, "Create your first promotion");
    assert_says(&page, "100.00 EUR");
}

#[tokio::test]
async fn an_erasure_says_which_ids_are_left() {
    let desk = Desk::open(Database::sqlite()).await;
    for (id, fields, words) in
        [("7", "", "still on their orders"), ("8", "with_aliases=on", "Nothing else names")]
    {
        let alias = format!("{id}@example.com");
        desk.shop
            .redeem(id, &hundred(json!({"customer_id": id, "customer_aliases": [alias]})), "0")
            .await
            .ok();
        let path = format!("/customers/erase?id={id}");
        assert_says(&desk.page(&path).await, &alias);
        assert_says(text(&desk.submit(&path, fields).await.ok()), words);
        assert_eq!(
            desk.page(&format!("/orders/view?id={id}")).await.contains(&alias),
            fields.is_empty()
        );
    }
}

#[tokio::test]
async fn running_again_keeps_the_code_however_often_it_is_pressed() {
    let desk = Desk::open(Database::sqlite()).await;
    let (shop, old) = (&desk.shop, desk.shop.create(ten_off(json!({"code": "SUMMER"}))).await);
    shop.act(&old, "expire").await.ok();
    for _ in ["at first", "after that draft was deleted"] {
        for _ in 0..2 {
            desk.submit(&format!("/promotions/{}/again", id_of(&old)), "").await;
        }
        let drafts = shop.all("/api/promotions?status=DRAFT", "promotions").await;
        assert_eq!(drafts.as_array().unwrap().len(), 1, "{drafts}");
        assert_eq!(drafts[0]["code"], "SUMMER");
        shop.delete(&format!("/api/promotions/{}", text(&drafts[0]["id"]))).await.ok();
    }
}
