//! PostgreSQL as operators really set it up.

use crate::harness::*;

needs!(with_cluster: a_role_with_only_data_privileges_serves);
async fn a_role_with_only_data_privileges_serves() {
    let cluster = own_cluster();
    let database = Database::on(cluster.url());
    database.sql("CREATE ROLE clerk LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    let as_clerk = ["--database-url", &database.url.replace("haggle@", "clerk@")];
    let refusal = database.run(&[&["migrate"], &as_clerk[..]].concat()).refusal();
    assert!(refusal.contains("haggle migrate") && refusal.contains("owns"), "{refusal}");

    database.run(&["migrate"]).ok();
    database.sql("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO clerk");
    let shop = Shop::with(database, &as_clerk);
    shop.create(ten_off(json!({}))).await;
    shop.redeem(1, &cart(&["100"]), "10").await.ok();
    shop.act("/api/redemptions/1", "release").await.ok();
}

needs!(with_cluster: acknowledged_orders_survive_a_crash_of_a_careless_postgres);
async fn acknowledged_orders_survive_a_crash_of_a_careless_postgres() {
    let cluster = own_cluster();
    let database = Database::on(cluster.url());
    for setting in ["synchronous_commit = off", "wal_writer_delay = '10s'"] {
        database.sql(&format!("ALTER SYSTEM SET {setting}"));
    }
    database.sql("SELECT pg_reload_conf()");
    let shop = Shop::open(database);
    for order in 0..20 {
        shop.redeem(order, &cart(&["100"]), "0").await.ok();
    }
    cluster.kill().unwrap();
    cluster.start().unwrap();
    assert_eq!(shop.database.count("redemptions"), 20);
}

needs!(with_postgres: a_postgres_database_that_cannot_hold_all_text_is_refused);
async fn a_postgres_database_that_cannot_hold_all_text_is_refused() {
    let database = Database::postgres();
    let name = format!("{}_latin1", database.url.rsplit('/').next().unwrap());
    database.sql(&format!("CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0"));
    let start = database.run(&["migrate", "--database-url", &format!("{}_latin1", database.url)]);
    database.sql(&format!("DROP DATABASE {name} WITH (FORCE)"));
    let refusal = start.refusal();
    assert!(refusal.contains("LATIN1") && refusal.contains("UTF8"), "{refusal}");
}
