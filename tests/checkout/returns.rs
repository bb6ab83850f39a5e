//! Returns and exchanges: the shopper pays for what they keep.

use super::amendments::{amend, tenth_off};
use super::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    a_return_pays_for_what_is_kept_where_a_refund_pays_a_share,
    an_exchange_is_on_the_terms_of_its_day,
    nothing_is_given_back_while_something_is_waived,
    no_limit_takes_what_an_order_has,
    a_return_is_safe_to_repeat_and_refuses_bad_input,
    an_order_that_has_lost_its_cart_can_still_be_paid_back,
    racing_returns_pay_for_each_unit_once,
    a_return_is_told_in_changes_events_and_reports,
}

fn units(lines: &[&str]) -> Value {
    lines.iter().map(|line| json!({"line_id": line, "quantity": "1"})).collect()
}

pub(crate) async fn take_back(
    shop: &Client,
    order: &str,
    id: &str,
    lines: &[&str],
    more: Value,
) -> Reply {
    let request = with(json!({"return_id": id, "lines": units(lines)}), more);
    shop.post(&format!("/api/redemptions/{order}/return"), request).await
}

async fn refund(shop: &Client, order: &str, line: &str, more: Value) -> Reply {
    let request = with(json!({"refund_id": line, "lines": units(&[line])}), more);
    shop.post(&format!("/api/redemptions/{order}/refund"), request).await
}

fn taking(product: &str, price: &str) -> Value {
    json!({"add": [{"id": format!("new-{product}"), "product_id": product, "quantity": "1", "unit_price": price}]})
}

fn twenty_off_100(changes: Value) -> Value {
    with(ten_off(json!({"method": {"value": "20"}, "minimum": {"amount": "100"}})), changes)
}

async fn place(shop: &Client, order: &str, cart: &Value) {
    shop.redeem(order, cart, text(&shop.discount(cart).await)).await.ok();
}

async fn a_return_pays_for_what_is_kept_where_a_refund_pays_a_share(database: Database) {
    let shop = Shop::open(database);
    let free = |method| {
        let all =
            json!({"type": "PERCENTAGE", "value": "100", "target": "ITEMS", "currency": "EUR"});
        json!({"name": {"en": "Free"}, "status": "ACTIVE", "type": "BUY_GET", "method": with(all, method)})
    };
    let three_for_two =
        free(json!({"source_quantity": "2", "target_quantity": "1", "spread_over_set": true}));
    let mug = free(
        json!({"source_amount": "30", "target_quantity": "1", "target_rules": [rule("item.product_id", &["p1"])]}),
    );
    let threshold = twenty_off_100(json!({}));
    // Each line that comes back in turn, with what a refund and a return pay, and what is then waived.
    type Row<'a> = (&'a Value, &'a [&'a str], &'a [[&'a str; 4]]);
    let table: [Row<'_>; 5] = [
        (&threshold, &["30", "70"], &[["l1", "56.00", "50.00", "0.00"]]),
        (&threshold, &["100", "50"], &[["l1", "43.33", "50.00", "0.00"]]),
        (
            &threshold,
            &["95", "5"],
            &[["l1", "4.00", "0.00", "15.00"], ["l0", "76.00", "80.00", "0.00"]],
        ),
        (&three_for_two, &["30", "30", "30"], &[["l0", "20.00", "0.00", "0.00"]]),
        (&mug, &["40", "9"], &[["l0", "40.00", "31.00", "0.00"]]),
    ];
    for (row, (promotion, prices, steps)) in table.into_iter().enumerate() {
        let (path, orders) =
            (shop.create(promotion.clone()).await, [format!("a{row}"), format!("b{row}")]);
        for order in &orders {
            place(&shop, order, &cart(prices)).await;
        }
        shop.delete(&path).await.ok();
        for [line, refunded, returned, waived] in steps {
            assert_eq!(
                refund(&shop, &orders[0], line, json!({})).await.ok()["amount"],
                *refunded,
                "row {row}"
            );
            let reply = take_back(&shop, &orders[1], line, &[line], json!({})).await.ok();
            assert_eq!([&reply["amount"], &reply["waived"]], [returned, waived], "row {row}");
        }
    }
    shop.database.assert_counters_agree();
}

async fn an_exchange_is_on_the_terms_of_its_day(database: Database) {
    let shop = Shop::open(database);
    let method = json!({"value": "30", "target": "ITEMS", "target_rules": [rule("item.product_id", &["p0"])]});
    let shirts = shop.create(tenth_off(json!({"method": method}))).await;
    for order in ["size", "coat"] {
        place(&shop, order, &hundred(json!({}))).await;
    }
    shop.patch(&shirts, json!({"method": {"value": "10"}})).await.ok();
    assert_eq!(
        take_back(&shop, "size", "r", &["l0"], taking("p0", "100")).await.ok()["amount"],
        "0.00"
    );
    let coat = take_back(&shop, "coat", "r", &["l0"], taking("coat", "100")).await.ok();
    assert_eq!([&coat["amount"], &coat["redemption"]["paid"]], ["-30.00", "100.00"]);

    // A refund has left them 30.00 of goods for 24.00, and a swap does not take that back.
    shop.delete(&shirts).await.ok();
    shop.create(twenty_off_100(json!({}))).await;
    place(&shop, "refunded", &cart(&["30", "70"])).await;
    refund(&shop, "refunded", "l1", json!({})).await.ok();
    let swap = take_back(&shop, "refunded", "r", &["l0"], taking("p0", "30")).await.ok();
    assert_eq!(
        [&swap["amount"], &swap["waived"], &swap["redemption"]["paid"]],
        ["0.00", "6.00", "24.00"]
    );
    assert_eq!(refund(&shop, "refunded", "l1", json!({})).await.ok()["amount"], "56.00");
    shop.database.assert_counters_agree();
}

async fn nothing_is_given_back_while_something_is_waived(database: Database) {
    let shop = Shop::open(database);
    let limits = json!({"per_customer": 1, "budget": "100"});
    let path = shop.create(twenty_off_100(json!({"trigger": "CODE", "limits": limits}))).await;
    shop.post(&format!("{path}/codes/import"), json!({"codes": [{"code": "ONCE"}]})).await.ok();
    let cart = with(cart(&["95", "5"]), json!({"customer_id": "ann", "codes": ["ONCE"]}));
    for (order, ending) in [("1", "return"), ("2", "release")] {
        shop.redeem(order, &cart, "20").await.ok();
        take_back(&shop, order, "first", &["l1"], json!({})).await.ok();
        assert_eq!(shop.usage(&path).await, json!({"count": 1, "spent": "20.00"}));
        assert_eq!(shop.discount(&with(cart.clone(), json!({"customer_id": "bob"}))).await, "0.00");
        shop.database.assert_counters_agree();
        match ending {
            "return" => take_back(&shop, order, "second", &["l0"], json!({})).await.ok(),
            _ => shop.act("/api/redemptions/2", "release").await.ok(),
        };
        assert_eq!(shop.usage(&path).await, json!({"count": 0, "spent": "0.00"}));
    }
    let anew = shop.redeem(2, &cart, "20").await.ok();
    assert_eq!([&anew["paid"], &anew["waived"]], ["80.00", "0.00"]);
    take_back(&shop, "2", "first", &["l1"], json!({})).await.refused(409, "RETURN_ID_TAKEN");
    shop.database.assert_counters_agree();
}

async fn no_limit_takes_what_an_order_has(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(tenth_off(json!({"trigger": "CODE"}))).await;
    let codes = json!({"codes": [{"code": "ONE"}, {"code": "TWO"}]});
    shop.post(&format!("{path}/codes/import"), codes).await.ok();
    for code in ["ONE", "TWO"] {
        place(&shop, code, &hundred(json!({"customer_id": "ann", "codes": [code]}))).await;
    }
    shop.patch(&path, json!({"limits": {"total": 2, "per_customer": 1, "budget": "22"}}))
        .await
        .ok();
    shop.post(&format!("{path}/codes/disable"), json!({"codes": ["ONE"]})).await.ok();
    let dearer = take_back(&shop, "ONE", "r", &["l0"], taking("coat", "150")).await.ok();
    assert_eq!(
        [&dearer["redemption"]["quote"]["discount"], &dearer["amount"]],
        ["12.00", "-48.00"]
    );
    shop.delete(&path).await.ok();
    let heir = shop.create(ten_off(json!({"trigger": "CODE", "method": {"value": "1"}}))).await;
    shop.post(&format!("{heir}/codes/import"), json!({"codes": [{"code": "TWO"}]})).await.ok();
    assert_eq!(
        take_back(&shop, "TWO", "r", &["l0"], taking("p0", "100")).await.ok()["amount"],
        "0.00"
    );
    shop.database.assert_counters_agree();
}

async fn a_return_is_safe_to_repeat_and_refuses_bad_input(database: Database) {
    let (shop, cart) = (Shop::open(database), cart(&["30", "70", "10"]));
    shop.create(twenty_off_100(json!({}))).await;
    place(&shop, "1", &cart).await;
    let before = shop.get("/api/redemptions/1").await.ok();
    let line = |id: &str, price| json!({"id": id, "quantity": "1", "unit_price": price});
    let bad = [
        (json!({"return_id": ""}), "return_id"),
        (json!({"lines": []}), "lines"),
        (json!({"lines": units(&["l9"])}), "lines[0].line_id"),
        (json!({"lines": [{"line_id": "l0", "quantity": "2"}]}), "lines[0].quantity"),
        (json!({"add": [line("l1", "1")]}), "add[0].id"),
        (json!({"add": [line("a", "1"), line("a", "1")]}), "add[1].id"),
        (json!({"add": [line("a", "-1")]}), "add[0].unit_price"),
        (json!({"expected_amount": "much"}), "expected_amount"),
    ];
    for (changes, field) in bad {
        assert_eq!(take_back(&shop, "1", "r", &["l1"], changes).await.bad_fields(), [field]);
    }
    let wrong = take_back(&shop, "1", "r", &["l1"], json!({"expected_amount": "-70"})).await;
    assert_eq!(wrong.refused(409, "PRICE_CHANGED")["amount"], "50.00");
    let asking = || json!({"validate_only": true});
    assert_eq!(take_back(&shop, "1", "r", &["l1"], asking()).await.ok()["amount"], "50.00");
    assert_eq!(refund(&shop, "1", "l1", asking()).await.ok()["amount"], "57.27");
    assert_eq!(shop.get("/api/redemptions/1").await.ok(), before);

    take_back(&shop, "1", "r", &["l1"], json!({"expected_amount": "50"})).await.ok();
    take_back(&shop, "1", "later", &["l2"], json!({})).await.ok();
    let repeat = take_back(&shop, "1", "r", &["l1"], json!({})).await.ok();
    assert_eq!([&repeat["amount"], &repeat["redemption"]["paid"]], ["50.00", "30.00"]);
    take_back(&shop, "1", "r", &["l0"], json!({})).await.refused(409, "RETURN_ID_TAKEN");
    for mixed in
        [refund(&shop, "1", "l0", json!({})).await, amend(&shop, 1, "a", &cart, "20").await]
    {
        assert!(text(&mixed.refused(409, "WRONG_STATUS")["message"]).contains("Return"));
    }
    shop.hold("held", &cart, "20", 60).await.ok();
    take_back(&shop, "held", "r", &["l0"], json!({})).await.refused(409, "WRONG_STATUS");

    shop.database.assert_counters_agree();
    shop.database.sql("UPDATE order_returns SET amount = amount + 1 WHERE return_id = 'r'");
    assert!(shop.database.run(&["check"]).stdout.contains("paid for order 1"));
}

async fn an_order_that_has_lost_its_cart_can_still_be_paid_back(database: Database) {
    let shop = Shop::open(database);
    shop.create(twenty_off_100(json!({}))).await;
    place(&shop, "1", &with(cart(&["90", "5", "5"]), json!({"customer_id": "ann"}))).await;
    take_back(&shop, "1", "r", &["l2"], json!({})).await.ok();
    shop.post("/api/customers/erase", json!({"customer_id": "ann"})).await.ok();
    take_back(&shop, "1", "next", &["l0"], json!({})).await.refused(409, "CART_NOT_KEPT");
    for (line, amount) in [("l0", "80.00"), ("l1", "0.00")] {
        assert_eq!(refund(&shop, "1", line, json!({})).await.ok()["amount"], amount);
        shop.database.assert_counters_agree();
    }
    let order = shop.get("/api/redemptions/1").await.ok();
    assert_eq!([&order["paid"], &order["waived"]], ["0.00", "0.00"]);
}

async fn racing_returns_pay_for_each_unit_once(database: Database) {
    let pair = Pair::open(database);
    pair.shop.create(twenty_off_100(json!({}))).await;
    place(&pair.shop, "1", &cart(&["25"; 6])).await;
    let replies = at_once(12, async |turn| {
        take_back(pair.on(turn), "1", &turn.to_string(), &[&format!("l{}", turn / 2)], json!({}))
            .await
    })
    .await;
    assert_eq!(tally(&replies), [("INVALID_ARGUMENT", 6), ("OK", 6)]);
    let amounts = replies
        .iter()
        .filter_map(|it| it.body["amount"].as_str()?.parse::<rust_decimal::Decimal>().ok());
    assert_eq!(amounts.sum::<rust_decimal::Decimal>().to_string(), "130.00");
    pair.shop.database.assert_counters_agree();
}

async fn a_return_is_told_in_changes_events_and_reports(database: Database) {
    let shop = Shop::open(database);
    shop.create(twenty_off_100(json!({}))).await;
    place(&shop, "1", &cart(&["50", "30", "20"])).await;
    refund(&shop, "1", "l2", json!({})).await.ok();
    take_back(&shop, "1", "r", &["l1"], taking("hat", "25")).await.ok();
    let line =
        |id, quantity, amount| json!({"line_id": id, "quantity": quantity, "amount": amount});
    let refunded = json!({"amount": "16.00", "lines": [line("l2", "1", "16.00")]});
    let returned = json!({"amount": "0.00", "lines": [line("l1", "1", "24.00"), line("new-hat", "-1", "-25.00")]});
    let changes = json!([
        {"kind": "COMMIT", "amount": "80.00"},
        with(refunded.clone(), json!({"kind": "REFUND", "id": "l2"})),
        with(returned.clone(), json!({"kind": "RETURN", "id": "r"})),
    ]);
    let order = shop.get("/api/redemptions/1").await.ok();
    assert!(
        covers(&order, &json!({"changes": changes, "paid": "64.00", "waived": "11.00"})),
        "{order}"
    );
    let events = shop.get("/api/events?types=redemption.refunded,redemption.returned").await.ok();
    let told = json!([{"type": "redemption.refunded", "data": refunded}, {"type": "redemption.returned", "data": returned}]);
    assert!(covers(&events["events"], &told), "{events}");
    let total = json!([{"orders": 1, "discount": "11.00", "revenue": "64.00"}]);
    assert!(covers(&shop.get("/api/report").await.ok()["totals"], &total));
}
