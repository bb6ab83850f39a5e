//! Receivers that are down, slow or endless, and a server that is killed.

use std::collections::BTreeSet;

use super::receiver::{Answer, Receiver};
use super::webhooks::last_attempt;
use super::{LOOPBACK, Reader, add_webhook};
use crate::harness::*;

on_both_databases! {
    a_receiver_that_comes_back_gets_everything_across_a_killed_server,
    two_servers_send_each_event_once_while_all_is_well,
}

async fn all_ids(shop: &Client) -> BTreeSet<String> {
    Reader::default().read(shop).await.iter().map(|event| text(&event["id"]).into()).collect()
}

async fn a_receiver_that_comes_back_gets_everything_across_a_killed_server(database: Database) {
    // With the fewest connections, any one that waited for a receiver would stop all jobs.
    let flags = [&LOOPBACK[..], &["--database-connections", "6"]].concat();
    let (shop, cart) = (Shop::with(database, &flags), cart(&["1"]));
    let answers = [Answer::Status(503), Answer::Never, Answer::Status(200)];
    let receivers = at_once(3, |n| Receiver::new(answers[n].clone())).await;
    let paths = at_once(3, async |n| add_webhook(&shop, &receivers[n].url, &[]).await.0).await;
    let [down, hung, well] = &receivers[..] else { unreachable!() };

    shop.redeem("first", &cart, "0").await.ok();
    eventually("one request hangs", async || hung.requests().len() == 1).await;
    at_once(30, async |order| shop.redeem(order, &cart, "0").await.ok()).await;
    well.takes(31).await;
    // All that happened while the first request to the hung receiver was still open.
    assert_eq!(
        (hung.requests().len(), &shop.get(&paths[1]).await.ok()["status"]),
        (1, &json!("ACTIVE"))
    );
    let failing = shop.get(&paths[0]).await.ok();
    assert!(
        covers(&failing, &json!({"status": "FAILING", "last_error": "the receiver answered 503"})),
        "{failing}"
    );
    assert!(down.requests().len() < 10);

    shop.redeem("last", &cart, "0").await.ok();
    let Shop { api, server, database } = shop;
    drop(server);
    receivers.iter().for_each(|receiver| receiver.answer(Answer::Status(200)));
    let server = database.serve(&flags);
    let shop = server.client(&api.key);
    for (receiver, path) in receivers.iter().zip(&paths) {
        receiver.takes(32).await;
        assert_eq!(receiver.taken(), all_ids(&shop).await);
        eventually("it is well", async || shop.get(path).await.ok()["status"] == "ACTIVE").await;
    }
}

async fn two_servers_send_each_event_once_while_all_is_well(database: Database) {
    let (shop, receiver) =
        (Shop::with(database, &LOOPBACK), Receiver::new(Answer::Status(200)).await);
    let (server, cart) = (shop.database.serve(&LOOPBACK), cart(&["1"]));
    let second = server.client(&shop.key);
    add_webhook(&shop, &receiver.url, &[]).await;
    for wave in 0..3 {
        at_once(10, async |n| {
            let order = 10 * wave + n;
            shop.hold(order, &cart, "0", 900).await.ok();
            second.act(&format!("/api/redemptions/{order}"), "commit").await.ok();
        })
        .await;
        receiver.takes(20 * wave + 1).await;
    }
    eventually("all are delivered", async || {
        shop.database.count("webhook_deliveries WHERE status = 'DELIVERED'") == 60
    })
    .await;
    assert_eq!(receiver.taken(), all_ids(&shop).await);
    let requests = receiver.requests();
    for order in 0..30 {
        let of_order = requests.iter().filter(|request| {
            request.event["data"]["order_id"].as_str() == Some(&order.to_string())
        });
        assert_eq!(
            of_order.map(|request| text(&request.event["type"])).collect::<Vec<_>>(),
            ["redemption.held", "redemption.committed"]
        );
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_slow_or_endless_reply_is_cut_off() {
    let shop = Shop::with(Database::sqlite(), &LOOPBACK);
    let answers = [Answer::Endless, Answer::Stalled, Answer::Never];
    let receivers = at_once(3, |n| Receiver::new(answers[n].clone())).await;
    let paths = at_once(3, async |n| add_webhook(&shop, &receivers[n].url, &[]).await.0).await;
    shop.redeem(1, &cart(&["1"]), "0").await.ok();
    for path in &paths[..2] {
        assert_eq!(last_attempt(&shop, path).await["status"], "DELIVERED");
    }
    assert_eq!(
        last_attempt(&shop, &paths[2]).await["error"],
        "the receiver did not answer within 15 seconds"
    );
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn merchants_with_slow_receivers_leave_senders_for_another() {
    let shop = Shop::with(Database::sqlite(), &LOOPBACK);
    let (slow, quick) =
        (Receiver::new(Answer::Never).await, Receiver::new(Answer::Status(200)).await);
    let noisy =
        Vec::from_iter((0..10).map(|n| shop.client(&["--merchant", &format!("noisy-{n}")])));
    for merchant in &noisy {
        at_once(20, |_| add_webhook(merchant, &slow.url, &[])).await;
    }
    add_webhook(&shop, &quick.url, &[]).await;
    let cart = cart(&["1"]);
    at_once(10, |n| noisy[n].redeem(1, &cart, "0")).await;
    eventually("the slow ones are sent to", async || slow.requests().len() >= 170).await;

    shop.redeem(1, &cart, "0").await.ok();
    quick.takes(1).await;
    assert_eq!(
        shop.database.count("webhooks WHERE failures > 0"),
        0,
        "it waited for one to time out"
    );
}
