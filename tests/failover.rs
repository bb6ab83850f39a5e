//! A standby that missed the last writes takes over. Servers must then forget those writes too.

use xtask::postgres::Cluster;

use crate::harness::*;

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
        let has_it_all = "pg_stat_replication WHERE flush_lsn = pg_current_wal_flush_lsn()";
        eventually("the standby has it all", async || self.shop.database.count(has_it_all) == 1)
            .await;
        self.standby.kill().unwrap();
    }

    async fn fail_over(&self) {
        self.primary.kill().unwrap();
        self.standby.start().unwrap();
        self.standby.promote().unwrap();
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
