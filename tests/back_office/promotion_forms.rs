//! Making and trying promotions in the back office.

use super::Tab;
use crate::harness::*;

on_both_databases!(a_form_suggests_from_carts_of_a_bounded_size);

needs!(with_browser: a_marketer_makes_and_tries_every_kind_of_promotion);
async fn a_marketer_makes_and_tries_every_kind_of_promotion() {
    let shop = Shop::open(Database::sqlite());
    let permissions = "promotion:list,promotion:create,promotion:view,quote:create";
    let clerk = shop.database.key(&["--merchant", "shop", "--permissions", permissions]);
    let keys = [("KEY_WITHOUT_ORDERS", &*clerk)];
    node_test(Need::Browser, "promotion-forms.test.js", &shop, &keys);
}

async fn a_form_suggests_from_carts_of_a_bounded_size(database: Database) {
    let shop = Shop::open(database);
    let stranger = shop.client(&["--merchant", "other"]);
    for (client, product, lines) in
        [(&*shop, "tea", 1), (&shop, "pallet", 2_000), (&stranger, "hat", 1)]
    {
        let line = |id: u32| json!({"id": id.to_string(), "product_id": product, "quantity": 1, "unit_price": 1});
        let cart = json!({"currency": "EUR", "lines": (0..lines).map(line).collect::<Vec<_>>()});
        let order = json!({"order_id": product, "cart": cart, "expected_discount": "0"});
        client.post("/api/redemptions", order).await.ok();
    }
    let form = new_form(&shop).await;
    let is_offered = |product| form.contains(&format!("<option value=\"{product}\""));
    assert_eq!(["tea", "pallet", "hat"].map(is_offered), [true, false, false]);
}

#[tokio::test]
async fn the_oldest_campaign_can_be_joined_past_one_page_of_them() {
    let shop = Shop::open(Database::sqlite());
    for number in 0..201 {
        shop.create(json!({"name": {"en": format!("Week {number}")}, "type": "CAMPAIGN"})).await;
    }
    assert_eq!(new_form(&shop).await.matches(">Week ").count(), 201);
}

async fn new_form(shop: &Shop) -> String {
    let Tab(cookie) = Tab::sign_in(shop, "").await.0;
    let form = shop.http.get(format!("{}/promotions/new?kind=items", shop.address));
    text(&Reply::of(form.header("cookie", cookie)).await.ok()).to_owned()
}
