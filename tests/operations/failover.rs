//! A standby that missed the last writes takes over. Servers must then forget those writes too.

use xtask::postgres::Cluster;

use crate::events::Reader;
use crate::harness::*;
use crate::offers;

/// A server whose URL names a primary and its standby.
struct Replicated {
    shop: Shop,
    primary: Cluster,
    standby: Cluster,
}

impl Replicated {
    fn new() -> Self {
        let primary = own_cluster();
        let mut database = Database::on(primary.url());
        let standby = primary.standby().unwrap();
        let both = format!("{},{}", primary.address(), standby.address());
        database.url = database.url.replace(&primary.address(), &both);
        Self { shop: Shop::open(database), primary, standby }
    }

    /// Whatever is written from here on will be lost.
    async fn cut_off_the_standby(&self) {
        self.caught_up().await;
        self.standby.kill().unwrap();
    }

    async fn caught_up(&self) {
        let has_it_all = "pg_stat_replication WHERE flush_lsn = pg_current_wal_flush_lsn()";
        eventually("the standby has it all", async || self.shop.database.count(has_it_all) == 1)
            .await;
    }

    async fn fail_over(&self) {
        self.primary.kill().unwrap();
        self.standby.start().unwrap();
        self.standby.promote().unwrap();
        self.reconnected().await;
    }

    async fn reconnected(&self) {
        eventually("the server has reconnected", async || {
            at_once(8, |_| self.shop.get("/api/promotions")).await.iter().all(|r| r.status == 200)
        })
        .await;
    }

    async fn comes_to(&self, what: &str, cart: &Value, discount: &str) {
        eventually(what, async || {
            self.shop.post("/api/quotes", json!({"cart": cart})).await.body["discount"] == discount
        })
        .await;
    }
}

needs!(with_cluster: a_pause_after_a_lost_edit_takes_effect);
async fn a_pause_after_a_lost_edit_takes_effect() {
    let replicated = Replicated::new();
    let (shop, cart) = (&replicated.shop, cart(&["100"]));
    let path = shop.create(ten_off(json!({}))).await;
    replicated.cut_off_the_standby().await;
    let lost = shop.patch(&path, json!({"method": {"value": 50}})).await.ok();
    assert_eq!(shop.discount(&cart).await, "50.00");

    replicated.fail_over().await;
    shop.act(&path, "pause").await.ok();
    assert_eq!(shop.discount(&cart).await, "0.00");
    shop.redeem(1, &cart, "50").await.refused(409, "PRICE_CHANGED");
    let blind_edit = json!({"etag": lost["etag"], "priority": 1});
    shop.patch(&path, blind_edit).await.refused(409, "STALE_ETAG");
}

needs!(with_cluster: a_lost_promotion_use_and_key_are_forgotten);
async fn a_lost_promotion_use_and_key_are_forgotten() {
    let replicated = Replicated::new();
    let shop = &replicated.shop;
    let [once, phantom] = ["ONCE", "PHANTOM"].map(|code| hundred(json!({"codes": [code]})));
    shop.create(ten_off(json!({"code": "ONCE", "limits": {"total": 1}}))).await;
    let revoked_later = shop.client(&["--merchant", "shop"]);
    revoked_later.quote(&once).await;
    replicated.cut_off_the_standby().await;
    shop.create(ten_off(json!({"code": "PHANTOM"}))).await;
    shop.redeem(1, &once, "10").await.ok();
    let lost_key = shop.client(&["--merchant", "shop"]);
    assert_eq!(lost_key.discount(&phantom).await, "10.00");
    // So that the new primary's transaction ids are behind those that the server has seen.
    shop.database.sql(&"BEGIN; SELECT txid_current(); COMMIT;".repeat(200));

    replicated.fail_over().await;
    shop.create(json!({"name": {"en": "Takes the lost revision"}})).await;
    shop.database.run(&["keys", "revoke", &revoked_later.key]).ok();
    shop.redeem(2, &phantom, "10").await.refused(409, "PRICE_CHANGED");
    replicated.comes_to("the lost promotion is gone", &phantom, "0.00").await;
    replicated.comes_to("the lost use is free", &once, "10.00").await;
    for client in [lost_key, revoked_later] {
        eventually("the key stops", async || client.get("/api/promotions").await.status == 401)
            .await;
    }
    shop.database.assert_counters_agree();
}

async fn orders_told(reader: &mut Reader, shop: &Client) -> Vec<String> {
    let events = reader.read(shop).await;
    events.iter().filter_map(|event| Some(event["data"]["order_id"].as_str()?.into())).collect()
}

async fn place(shop: &Client, orders: &[&str]) {
    for order in orders {
        shop.redeem(order, &cart(&["5"]), "0").await.ok();
    }
}

needs!(with_cluster: servers_follow_a_switchover_that_leaves_the_old_primary_up);
async fn servers_follow_a_switchover_that_leaves_the_old_primary_up() {
    let replicated = Replicated::new();
    let (shop, cart) = (&replicated.shop, cart(&["100"]));
    let path = shop.create(ten_off(json!({}))).await;
    shop.redeem(1, &cart, "10").await.ok();
    replicated.caught_up().await;
    shop.database.sql("ALTER SYSTEM SET default_transaction_read_only = on");
    shop.database.sql("SELECT pg_reload_conf()");
    eventually("no server takes writes", async || shop.get("/readyz").await.status == 503).await;

    replicated.standby.promote().unwrap();
    let newcomer = shop.database.serve(&[]);
    newcomer.client(&shop.key).act(&path, "pause").await.ok();
    replicated.comes_to("the pause on the new primary shows", &cart, "0.00").await;
    shop.redeem(2, &cart, "0").await.ok();
    eventually("it is ready again", async || shop.get("/readyz").await.status == 200).await;
}

needs!(with_cluster: a_cursor_misses_nothing_when_a_switchover_is_undone);
async fn a_cursor_misses_nothing_when_a_switchover_is_undone() {
    let replicated = Replicated::new();
    let (shop, cart, mut reader) = (&replicated.shop, cart(&["100"]), Reader::default());
    let redeem = async |order: &str| {
        eventually("it is redeemed", async || shop.redeem(order, &cart, "0").await.status == 200)
            .await;
    };
    redeem("first").await;
    reader.read(shop).await;
    replicated.caught_up().await;
    let mut old_primary = shop.database.leave_open("COMMIT");
    let mut set_read_only = |value: &str| {
        old_primary
            .batch_execute(&format!("ALTER SYSTEM SET default_transaction_read_only = {value}"))
            .unwrap();
        old_primary.batch_execute("SELECT pg_reload_conf()").unwrap();
    };
    set_read_only("on");
    eventually("no server takes writes", async || shop.get("/readyz").await.status == 503).await;
    replicated.standby.promote().unwrap();
    redeem("lost").await;
    replicated.reconnected().await;
    assert_eq!(orders_told(&mut reader, shop).await, ["lost"]);

    replicated.standby.kill().unwrap();
    set_read_only("off");
    redeem("back").await;
    replicated.reconnected().await;
    Reader::default().read(shop).await;
    replicated.primary.kill().unwrap();
    replicated.primary.start().unwrap();
    redeem("later").await;
    replicated.reconnected().await;
    assert_eq!(orders_told(&mut reader, shop).await, ["back", "later"]);
}

#[tokio::test]
async fn an_etag_that_a_restore_of_sqlite_lost_is_not_given_again() {
    let (shop, restored) = (Shop::open(Database::sqlite()), Database::sqlite());
    let path = shop.create(ten_off(json!({}))).await;
    shop.database.sql(&format!("VACUUM INTO '{}'", restored.url.trim_start_matches("sqlite://")));
    let lost = shop.patch(&path, json!({"priority": 1})).await.ok();

    let server = restored.serve(&[]);
    let shop = server.client(&shop.key);
    shop.patch(&path, json!({"priority": 2})).await.ok();
    shop.patch(&path, json!({"etag": lost["etag"], "priority": 3}))
        .await
        .refused(409, "STALE_ETAG");
}

needs!(with_cluster: a_life_that_the_standby_never_saw_shares_no_number_with_the_next);
async fn a_life_that_the_standby_never_saw_shares_no_number_with_the_next() {
    let replicated = Replicated::new();
    let (shop, newcomer) = (&replicated.shop, replicated.shop.client(&["--merchant", "new"]));
    let (promotion, offer) = (
        shop.create(json!({"name": {"en": "Draft"}})).await,
        offers::create(shop, json!({})).await,
    );
    let mut readers = [(Reader::default(), &shop.api), (Reader::default(), &newcomer)];
    readers[0].0.read(shop).await;
    let mut details = shop.get(&offer).await.ok();
    replicated.cut_off_the_standby().await;
    replicated.primary.kill().unwrap();
    replicated.primary.start().unwrap();
    replicated.reconnected().await;
    let lost_edit = shop.patch(&promotion, json!({"priority": 1})).await.ok();
    details["name"] = "Lost".into();
    let lost_offer = shop.put(&offer, details.clone()).await.ok();
    for (reader, client) in &mut readers {
        place(client, &["lost-1", "lost-2", "lost-3", "lost-4"]).await;
        assert_eq!(orders_told(reader, client).await.len(), 4);
    }

    replicated.fail_over().await;
    for (reader, client) in &mut readers {
        assert_eq!(orders_told(reader, client).await, [""; 0]);
        place(client, &["a", "b", "c", "d", "e"]).await;
        assert_eq!(orders_told(reader, client).await, ["a", "b", "c", "d", "e"]);
    }
    shop.patch(&promotion, json!({"priority": 2})).await.ok();
    let blind_edit = json!({"etag": lost_edit["etag"], "priority": 3});
    shop.patch(&promotion, blind_edit).await.refused(409, "STALE_ETAG");
    details["name"] = "Kept".into();
    shop.put(&offer, details).await.ok();
    shop.put(&offer, lost_offer).await.refused(409, "STALE_ETAG");
}

needs!(with_cluster: a_cursor_passes_the_events_that_a_failover_files_again);
async fn a_cursor_passes_the_events_that_a_failover_files_again() {
    let replicated = Replicated::new();
    let shop = &replicated.shop;
    let [mut early, mut midway, mut late] = [(); 3].map(|()| Reader::default());
    place(shop, &["filed"]).await;
    for reader in [&mut early, &mut midway, &mut late] {
        reader.read(shop).await;
    }
    let filing_waits = shop.database.leave_open("UPDATE event_streams SET life = life");
    place(shop, &["a", "b", "c"]).await;
    replicated.cut_off_the_standby().await;
    drop(filing_waits);
    place(shop, &["lost"]).await;
    assert_eq!(orders_told(&mut late, shop).await, ["a", "b", "c", "lost"]);
    let two = shop.get(&format!("/api/events?after={}&page_size=2", midway.cursor)).await.ok();
    midway.cursor = text(&two["cursor"]).into();

    replicated.fail_over().await;
    place(shop, &["new"]).await;
    assert_eq!(orders_told(&mut early, shop).await, ["a", "b", "c", "new"]);
    assert_eq!(orders_told(&mut midway, shop).await, ["c", "new"]);
    assert_eq!(orders_told(&mut late, shop).await, ["new"]);
}

needs!(with_cluster: recovery_from_a_crashed_session_begins_a_new_life);
async fn recovery_from_a_crashed_session_begins_a_new_life() {
    let cluster = own_cluster();
    let shop = Shop::open(Database::on(cluster.url()));
    // The program's parent is this session's own process.
    shop.database.try_sql("COPY (SELECT 1) TO PROGRAM 'kill -s KILL $PPID'").unwrap_err();
    eventually("the server notices", async || {
        shop.server.log().contains("reading everything again")
    })
    .await;
}
