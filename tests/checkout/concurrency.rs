//! Races between writers, on two real servers that share one database.

use crate::harness::*;

on_both_databases! {
    twenty_creates_of_one_code_have_one_winner,
    concurrent_updates_lose_no_write,
    two_checkouts_race_for_the_last_use,
    one_order_submitted_twice_is_one_use_and_one_answer,
    two_hundred_checkouts_get_exactly_ten_uses,
    no_use_is_refused_while_one_is_free,
    one_customer_one_code_and_one_budget_are_each_spent_once,
    a_release_races_a_redemption_on_one_budget,
    promotions_used_in_different_orders_never_deadlock,
    a_refund_sent_twice_at_once_pays_once,
    quotes_that_share_a_read_each_get_their_own_answer,
    a_refused_order_takes_none_of_its_company_with_it,
}

pub(crate) struct Pair {
    pub shop: Shop,
    pub second: Client,
    _server: Server,
}

impl Pair {
    pub(crate) fn open(database: Database) -> Self {
        let shop = Shop::open(database);
        let server = shop.database.serve(&[]);
        Self { second: server.client(&shop.key), shop, _server: server }
    }

    /// The two servers in turn.
    pub(crate) fn on(&self, turn: usize) -> &Client {
        [&self.shop.api, &self.second][turn % 2]
    }
}

async fn twenty_creates_of_one_code_have_one_winner(database: Database) {
    let pair = Pair::open(database);
    let replies = at_once(20, |n| {
        pair.on(n).post(
            "/api/promotions",
            ten_off(json!({"code": if n < 10 { "race" } else { "RACE " }})),
        )
    })
    .await;
    assert_eq!(tally(&replies), [("CODE_TAKEN", 19), ("OK", 1)]);
    assert!(
        replies
            .iter()
            .all(|reply| reply.status == 200 || reply.body["error"]["code"] == "ALREADY_EXISTS")
    );
    assert_eq!(pair.shop.database.count("promotions"), 1);
}

async fn concurrent_updates_lose_no_write(database: Database) {
    let pair = Pair::open(database);
    let path = pair.shop.create(ten_off(json!({}))).await;
    let added = at_once(20, |n| {
        pair.on(n).patch(&path, json!({"eligibility_rules": [rule(&format!("a{n}"), &["x"])]}))
    })
    .await;
    assert_eq!(tally(&added), [("OK", 20)]);
    let promotion = pair.shop.get(&path).await.ok();
    assert_eq!(promotion["eligibility_rules_count"], 20);

    let guarded = at_once(20, |n| {
        pair.on(n).patch(&path, json!({"etag": promotion["etag"], "priority": n + 1}))
    })
    .await;
    assert_eq!(tally(&guarded), [("OK", 1), ("STALE_ETAG", 19)]);
    assert_eq!(
        pair.shop.get(&path).await.ok(),
        guarded.into_iter().find(|reply| reply.status == 200).unwrap().body
    );
}

async fn two_checkouts_race_for_the_last_use(database: Database) {
    let pair = Pair::open(database);
    for round in 0..10 {
        pair.shop.create(ten_off(json!({"code": round, "limits": {"total": 1}}))).await;
        let cart = hundred(json!({"codes": [round]}));
        let replies = at_once(2, |n| pair.on(n).redeem(format!("{round}-{n}"), &cart, "10")).await;
        assert_eq!(tally(&replies), [("OK", 1), ("PRICE_CHANGED", 1)]);
    }
}

async fn one_order_submitted_twice_is_one_use_and_one_answer(database: Database) {
    let pair = Pair::open(database);
    for round in 0..10 {
        let path = pair.shop.create(ten_off(json!({"code": round, "limits": {"total": 1}}))).await;
        let cart = hundred(json!({"codes": [round]}));
        let answers: Vec<_> = at_once(4, |n| pair.on(n).hold(round, &cart, "10", round % 2 * 600))
            .await
            .into_iter()
            .map(Reply::ok)
            .collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
        assert_eq!(pair.shop.usage(&path).await["count"], 1);
    }
}

async fn two_hundred_checkouts_get_exactly_ten_uses(database: Database) {
    let (pair, cart) = (Pair::open(database), cart(&["100"]));
    let path = pair.shop.create(ten_off(json!({"limits": {"total": 10}}))).await;
    let replies = at_once(200, |n| pair.on(n).redeem(n, &cart, "10")).await;
    assert_eq!(tally(&replies), [("OK", 10), ("PRICE_CHANGED", 190)]);
    assert_eq!(pair.shop.usage(&path).await, json!({"count": 10, "spent": "100.00"}));
    assert_eq!(pair.shop.database.count("redemptions"), 10);
    pair.shop.database.assert_counters_agree();
}

async fn no_use_is_refused_while_one_is_free(database: Database) {
    let (pair, cart) = (Pair::open(database), hundred(json!({"customer_id": "ann"})));
    pair.shop
        .create(ten_off(json!({"limits": {"total": 60, "per_customer": 60, "budget": 600}})))
        .await;
    assert_eq!(tally(&at_once(60, |n| pair.on(n).redeem(n, &cart, "10")).await), [("OK", 60)]);
    // Each time the other server's copy still says that it is used up.
    for n in 0..10 {
        pair.on(n).act(&format!("/api/redemptions/{n}"), "release").await.ok();
        pair.on(n + 1).redeem(100 + n, &cart, "10").await.ok();
    }
}

async fn one_customer_one_code_and_one_budget_are_each_spent_once(database: Database) {
    let pair = Pair::open(database);
    pair.shop.create(ten_off(json!({"code": "MINE", "limits": {"per_customer": 2}}))).await;
    pair.shop.create(ten_off(json!({"code": "POT", "limits": {"budget": 35}}))).await;
    let pool = pair.shop.create(ten_off(json!({"trigger": "CODE"}))).await;
    let code = crate::codes::generate(&pair.shop, &pool, 1).await.remove(0);
    for (code, winners) in [("MINE", 2), ("POT", 3), (&code, 1)] {
        let cart = hundred(json!({"codes": [code], "customer_id": "ann"}));
        let replies = at_once(24, |n| pair.on(n).redeem(format!("{code}{n}"), &cart, "10")).await;
        assert_eq!(tally(&replies), [("OK", winners), ("PRICE_CHANGED", 24 - winners)], "{code}");
    }
    pair.shop.database.assert_counters_agree();
}

async fn a_release_races_a_redemption_on_one_budget(database: Database) {
    let pair = Pair::open(database);
    for round in 0..10 {
        let all_of_it = json!({"code": round, "limits": {"budget": 100}, "method": {"type": "PERCENTAGE", "value": 100}});
        let path = pair.shop.create(ten_off(all_of_it)).await;
        let redeem = async |n, amount| {
            pair.on(n)
                .redeem(
                    format!("{round}-{amount}"),
                    &with(cart(&[amount]), json!({"codes": [round]})),
                    amount,
                )
                .await
                .ok()
        };
        redeem(0, "40").await;
        redeem(0, "10").await;
        let ten = format!("/api/redemptions/{round}-10");
        tokio::join!(pair.on(0).act(&ten, "release"), redeem(1, "20")).0.ok();
        assert_eq!(pair.shop.usage(&path).await, json!({"count": 2, "spent": "60.00"}));
    }
}

async fn promotions_used_in_different_orders_never_deadlock(database: Database) {
    let pair = Pair::open(database);
    let mut paths = Vec::new();
    for n in 0..4 {
        paths.push(
            pair.shop
                .create(ten_off(
                    json!({"code": n, "limits": {"total": 1000, "per_customer": 1000}}),
                ))
                .await,
        );
    }
    let checkout = async |n: usize| {
        let cart = |codes: [usize; 3]| {
            hundred(json!({"codes": codes.map(|code| (code + n) % 4), "customer_id": n % 3}))
        };
        // A changed priority changes the order of application, and a second hold swaps promotions.
        pair.on(n)
            .patch(&paths[n % 4], json!({"priority": n, "limits": {"total": 1000 + n}}))
            .await
            .ok();
        pair.on(n).hold(n, &cart([0, 1, 2]), "30", 600).await.ok();
        pair.on(n + 1).hold(n, &cart([3, 2, 1]), "30", 600).await.ok();
        pair.on(n).act(&format!("/api/redemptions/{n}"), ["commit", "release"][n % 2]).await.ok();
    };
    at_once(40, checkout).await;
    assert_eq!(pair.shop.database.count("redemption_uses WHERE counted"), 60);
    pair.shop.database.assert_counters_agree();
    if pair.shop.database.is_postgres() {
        let database = &pair.shop.database;
        assert_eq!(
            database.count("pg_stat_database WHERE datname = current_database() AND deadlocks > 0"),
            0,
            "not even one that was retried"
        );
    }
}

async fn a_refund_sent_twice_at_once_pays_once(database: Database) {
    let pair = Pair::open(database);
    let path = pair.shop.create(ten_off(json!({}))).await;
    let ten_units =
        json!({"currency": "EUR", "lines": [{"id": "a", "quantity": 10, "unit_price": 10}]});
    pair.shop.redeem(1, &ten_units, "10").await.ok();
    let refund = |n: usize| json!({"refund_id": n / 2, "lines": [{"line_id": "a", "quantity": 1}]});
    let replies = at_once(24, |n| pair.on(n).post("/api/redemptions/1/refund", refund(n))).await;
    assert_eq!(tally(&replies), [("INVALID_ARGUMENT", 4), ("OK", 20)]);
    assert_eq!(pair.shop.get("/api/redemptions/1").await.ok()["refunded"], "90.00");
    assert_eq!(pair.shop.usage(&path).await, json!({"count": 0, "spent": "0.00"}));
}

async fn quotes_that_share_a_read_each_get_their_own_answer(database: Database) {
    let shop = Shop::open(database);
    shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    let five = json!({"name": {"en": "Five off"}, "trigger": "CODE", "method": {"value": 5}});
    let codes = crate::codes::generate(&shop, &shop.create(ten_off(five)).await, 40).await;
    let cart = |n: usize| hundred(json!({"customer_id": format!("\"c{n}\\"), "codes": [codes[n]]}));
    // Of each four shoppers, one is new, one has ordered, and two have a hold.
    for n in (0..40).filter(|n| n % 4 > 0) {
        shop.hold(n, &cart(n), "15", if n % 4 == 1 { 0 } else { 600 }).await.ok();
    }
    let quotes = at_once(40, |n| {
        let order = if n % 4 == 3 { "another".to_owned() } else { n.to_string() };
        shop.post("/api/quotes", json!({"cart": cart(n), "order_id": order}))
    });
    let discounts: Vec<_> =
        quotes.await.into_iter().map(|reply| reply.ok()["discount"].take()).collect();
    assert_eq!(discounts, ["15.00", "0.00", "15.00", "0.00"].repeat(10));
}

async fn a_refused_order_takes_none_of_its_company_with_it(database: Database) {
    let shop = Shop::open(database);
    let path = shop.create(ten_off(json!({"limits": {"per_customer": 1}}))).await;
    let carts: Vec<_> =
        (0..60).map(|n| hundred(json!({"customer_id": (n / 2).to_string()}))).collect();
    let replies = at_once(60, |n| shop.redeem(n, &carts[n], "10")).await;
    assert_eq!(tally(&replies), [("OK", 30), ("PRICE_CHANGED", 30)]);
    assert_eq!(shop.usage(&path).await["count"], 30);
    shop.database.assert_counters_agree();
}
