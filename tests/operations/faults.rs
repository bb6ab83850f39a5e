//! Things break while checkouts are running. Each time no acknowledged order is lost, no limit is
//! passed, the counters, the report and the events agree with the ledger, and the server
//! recovers by itself.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::time::Duration;

use reqwest::Method;

use crate::harness::*;

on_both_databases!(the_server_is_killed_in_the_middle_of_redemptions);

const LIMIT: usize = 300;
const SHORT_DEADLINE: [&str; 2] = ["--deadline", "3s"];

/// Eight checkouts that each retry their order until it is granted or the campaign is used up.
/// Every third order is then amended.
struct Checkouts {
    client: RefCell<Client>,
    campaign: String,
    next_order: Cell<usize>,
    granted: RefCell<BTreeSet<String>>,
    amended: RefCell<BTreeSet<String>>,
    failures: Cell<usize>,
}

impl Checkouts {
    async fn new(client: &Client) -> Self {
        let limits =
            json!({"total": LIMIT, "budget": 10 * LIMIT, "currency": "EUR", "per_customer": 1});
        let campaign = json!({"type": "CAMPAIGN", "name": {"en": "Spring"}, "status": "ACTIVE", "limits": limits});
        let campaign = client.create(campaign).await;
        client
            .create(ten_off(
                json!({"campaign_id": id_of(&campaign), "limits": {"per_customer": 1}}),
            ))
            .await;
        let (next_order, granted, amended, failures) = Default::default();
        Self {
            client: RefCell::new(client.clone()),
            campaign,
            next_order,
            granted,
            amended,
            failures,
        }
    }

    async fn order(&self) -> bool {
        let number = self.next_order.replace(self.next_order.get() + 1);
        let id = number.to_string();
        let costing = |price| with(cart(&[price]), json!({"customer_id": id}));
        let order = json!({"order_id": id, "cart": costing("100"), "expected_discount": 10});
        let reply = self.insist("/api/redemptions", &order).await;
        if reply.outcome() == "PRICE_CHANGED" {
            return false;
        }
        reply.ok();
        self.granted.borrow_mut().insert(id.clone());
        if number.is_multiple_of(3) {
            let amendment =
                json!({"amendment_id": "a", "cart": costing("70"), "expected_discount": 10});
            self.insist(&format!("/api/redemptions/{id}/amend"), &amendment).await.ok();
            self.amended.borrow_mut().insert(id);
        }
        true
    }

    async fn insist(&self, path: &str, body: &Value) -> Reply {
        for _ in 0..2_000 {
            let request = self.client.borrow().request(Method::POST, path).json(body);
            match Reply::try_of(request).await {
                Ok(reply) if reply.status != 503 => return reply,
                _ => self.failures.set(self.failures.get() + 1),
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        panic!("{body} never got an answer");
    }

    async fn have_felt_it(&self) {
        let before = self.failures.get();
        eventually("a checkout fails", async || self.failures.get() > before).await;
    }

    /// Runs them all, with the fault once some are through, and checks what is stored at the end.
    async fn survive(&self, database: &Database, fault: impl AsyncFnOnce()) {
        let midway = async {
            while self.granted.borrow().len() < 30 {
                tokio::task::yield_now().await;
            }
            fault().await;
        };
        tokio::join!(at_once(8, async |_| while self.order().await {}), midway);

        let client = self.client.borrow().clone();
        let stored = client.all("/api/redemptions?page_size=200", "redemptions").await;
        assert_eq!(
            each(&stored, "order_id").into_iter().map(String::from).collect::<BTreeSet<_>>(),
            *self.granted.borrow()
        );
        assert_eq!(client.usage(&self.campaign).await["count"], LIMIT);
        assert_eq!(self.granted.borrow().len(), LIMIT);
        let revenue = 90 * LIMIT - 30 * self.amended.borrow().len();
        let totals = &client.get("/api/report").await.ok()["totals"];
        assert!(
            covers(totals, &json!([{"orders": LIMIT, "revenue": format!("{revenue}.00")}])),
            "{totals}"
        );
        for (change, orders) in [("committed", &self.granted), ("amended", &self.amended)] {
            // A page may end where the database restarted.
            let (mut told, mut page) = (Vec::new(), json!({"cursor": "", "has_more": true}));
            while page["has_more"] == true {
                let query = format!("types=redemption.{change}&after={}", text(&page["cursor"]));
                page = client.get(&format!("/api/events?page_size=1000&{query}")).await.ok();
                let events = page["events"].as_array().unwrap().iter();
                told.extend(events.map(|event| text(&event["data"]["order_id"]).to_owned()));
            }
            told.sort_unstable();
            assert_eq!(told, orders.borrow().iter().cloned().collect::<Vec<_>>(), "{change}");
        }
        database.assert_counters_agree();
    }
}

async fn the_server_is_killed_in_the_middle_of_redemptions(database: Database) {
    let Shop { api, server, database } = Shop::open(database);
    let (checkouts, mut successor) = (Checkouts::new(&api).await, None);
    let kill = async || {
        drop(server);
        checkouts.have_felt_it().await;
        checkouts.client.replace(successor.insert(database.serve(&[])).client(&api.key));
    };
    checkouts.survive(&database, kill).await;
}

/// While the database is away, quotes that need none go on, and all else is `UNAVAILABLE`.
async fn assert_away(shop: &Client) {
    eventually("it is no longer ready", async || shop.get("/readyz").await.status == 503).await;
    shop.get("/healthz").await.ok();
    assert_eq!(shop.quote(&cart(&["100"])).await["total"], "100.00");
    for reply in [
        shop.get("/api/promotions").await,
        shop.post("/api/quotes", json!({"cart": hundred(json!({"codes": ["X"]}))})).await,
    ] {
        assert!(reply.status == 503 && !reply.body.to_string().contains("127.0.0.1"), "{reply:?}");
    }
}

needs!(with_cluster: the_database_crashes_and_restarts);
async fn the_database_crashes_and_restarts() {
    let cluster = own_cluster();
    let shop = Shop::with(Database::on(cluster.url()), &SHORT_DEADLINE);
    let checkouts = Checkouts::new(&shop).await;
    let restart = async || {
        cluster.kill().unwrap();
        checkouts.have_felt_it().await;
        assert_away(&shop).await;
        cluster.start().unwrap();
    };
    checkouts.survive(&shop.database, restart).await;
    eventually("it is ready again", async || shop.get("/readyz").await.status == 200).await;
}

pub(crate) async fn behind_a_proxy(flags: &[&str]) -> (Shop, Proxy) {
    let database = Database::postgres();
    let proxy = Proxy::to(&database.url).await;
    (Shop::with(database, &[&["--database-url", &proxy.url], flags].concat()), proxy)
}

async fn the_link_fails(link: Link) {
    let (shop, proxy) = behind_a_proxy(&SHORT_DEADLINE).await;
    let checkouts = Checkouts::new(&shop).await;
    let fail = async || {
        proxy.set(link);
        checkouts.have_felt_it().await;
        assert_away(&shop).await;
        proxy.set(Link::Up);
    };
    checkouts.survive(&shop.database, fail).await;
    eventually("it is ready again", async || shop.get("/readyz").await.status == 200).await;
}

needs!(with_postgres: the_connection_to_postgres_is_cut);
async fn the_connection_to_postgres_is_cut() {
    the_link_fails(Link::Cut).await;
}

needs!(with_postgres: the_connection_to_postgres_stalls);
async fn the_connection_to_postgres_stalls() {
    the_link_fails(Link::Stalled).await;
}

needs!(with_postgres: the_notifications_from_postgres_are_lost);
async fn the_notifications_from_postgres_are_lost() {
    let (shop, proxy) = behind_a_proxy(&[]).await;
    let (checkouts, direct) = (Checkouts::new(&shop).await, shop.database.serve(&[]));
    let listeners = || {
        shop.database.count(
            "pg_stat_activity WHERE datname = current_database() AND query = 'LISTEN haggle'",
        )
    };
    eventually("both servers listen", async || listeners() == 2).await;
    let lose = async || {
        proxy.set(Link::NoNotices);
        eventually("one has stopped listening", async || listeners() == 1).await;
        direct.client(&shop.key).create(ten_off(json!({"channels": ["kiosk"]}))).await;
        eventually("polling finds the write", async || {
            shop.discount(&hundred(json!({"channel": "kiosk"}))).await == "10.00"
        })
        .await;
        proxy.set(Link::Up);
        eventually("it listens again", async || listeners() == 2).await;
    };
    checkouts.survive(&shop.database, lose).await;
}

needs!(with_postgres: quotes_stop_once_postgres_has_been_away_for_too_long);
async fn quotes_stop_once_postgres_has_been_away_for_too_long() {
    let (shop, proxy) = behind_a_proxy(&["--stale-quotes-for", "2s"]).await;
    let becomes = async |status| {
        eventually("quotes follow", async || {
            shop.post("/api/quotes", json!({"cart": cart(&["1"])})).await.status == status
        })
        .await
    };
    becomes(200).await;
    proxy.set(Link::Cut);
    becomes(503).await;
    proxy.set(Link::Up);
    becomes(200).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_image_store_is_unwritable() {
    let shop = Shop::open(Database::sqlite());
    let (checkouts, offer) =
        (Checkouts::new(&shop).await, crate::offers::create(&shop, json!({})).await);
    let upload = || crate::offers::images::upload(&shop, &offer, crate::offers::images::PNG);
    let block = async || {
        shop.database.file("haggle-images", "a file where the folder should be");
        assert_eq!(tally(&at_once(5, |_| upload()).await), [("UNAVAILABLE", 5)]);
        std::fs::remove_file(shop.database.folder.path().join("haggle-images")).unwrap();
        upload().await.ok();
    };
    checkouts.survive(&shop.database, block).await;
    assert_eq!((checkouts.failures.get(), shop.database.count("offer_images")), (0, 1));
}
