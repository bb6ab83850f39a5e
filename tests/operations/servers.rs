//! What one process writes, the others see.

use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases!(
    writes_uses_and_revocations_reach_the_other_server,
    redeeming_never_uses_a_stale_copy
);

async fn writes_uses_and_revocations_reach_the_other_server(database: Database) {
    let (Pair { shop, second, .. }, cart) = (&Pair::open(database), cart(&["100"]));
    let shows = async |what, discount| {
        eventually(what, async || second.discount(&cart).await == discount).await
    };
    shows("the second server has its copy", "0.00").await;
    let path = shop.create(ten_off(json!({"limits": {"total": 1}}))).await;
    shows("a new promotion shows", "10.00").await;
    shop.redeem(1, &cart, "10").await.ok();
    shows("its last use shows", "0.00").await;
    shop.act("/api/redemptions/1", "release").await.ok();
    shows("the release shows", "10.00").await;
    shop.delete(&path).await.ok();
    shows("the deletion shows", "0.00").await;

    shop.database.run(&["keys", "revoke", &shop.key]).ok();
    for client in [&shop.api, second] {
        eventually("the key stops working", async || {
            client.post("/api/quotes", json!({"cart": cart})).await.status == 401
        })
        .await;
    }
}

async fn redeeming_never_uses_a_stale_copy(database: Database) {
    let (pair, cart) = (Pair::open(database), cart(&["100"]));
    let path = pair.shop.create(ten_off(json!({}))).await;
    pair.second.redeem(0, &cart, "10").await.ok();
    for value in 11..30 {
        pair.shop.patch(&path, json!({"method": {"value": value}})).await.ok();
        pair.second
            .redeem(value, &cart, &(value - 1).to_string())
            .await
            .refused(409, "PRICE_CHANGED");
        pair.second.redeem(value, &cart, &value.to_string()).await.ok();
    }
}
