//! PostgreSQL as operators really set it up.

use std::net::{TcpListener, TcpStream};
use std::process::Stdio;

use xtask::postgres::Cluster;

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

needs!(with_cluster: a_refusal_to_migrate_is_understood_in_any_language);
async fn a_refusal_to_migrate_is_understood_in_any_language() {
    let cluster = own_cluster();
    let database = Database::on(cluster.url());
    database.sql(
        "CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS
             $$ BEGIN RAISE insufficient_privilege USING MESSAGE = 'keine Berechtigung'; END $$;
         CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE VIEW')
             EXECUTE FUNCTION refuse()",
    );
    let refusal = database.run(&["migrate"]).refusal();
    assert!(refusal.contains("as the role that owns the tables"), "{refusal}");
}

needs!(with_postgres: two_schemas_on_one_search_path_share_no_data);
async fn two_schemas_on_one_search_path_share_no_data() {
    let database = Database::postgres();
    let public_key = database.key(&["--merchant", "shop"]);
    let url = format!("{}?options=-csearch_path%3Dstaging,public", database.url);
    let on_staging = ["--database-url", url.as_str()];
    let refusal = database.run(&[&["migrate"], &on_staging[..]].concat()).refusal();
    assert!(refusal.contains("the schema staging, which does not exist"), "{refusal}");

    database.sql("CREATE SCHEMA staging");
    let server = database.serve(&on_staging);
    server.client(&public_key).get("/api/promotions").await.refused(401, "UNAUTHENTICATED");
    let staging =
        server.client(&database.key(&[&["--merchant", "shop"], &on_staging[..]].concat()));
    staging.create(ten_off(json!({}))).await;
    staging.redeem(1, &cart(&["100"]), "10").await.ok();
    let orders = ["staging.redemptions", "public.redemptions"].map(|table| database.count(table));
    assert_eq!(orders, [1, 0]);

    // On the default path, a schema that merely has the role's name takes nothing over.
    database.sql("CREATE SCHEMA AUTHORIZATION CURRENT_USER");
    assert_eq!(database.run(&["migrate"]).ok(), "nothing to do\n");
}

/// On loopback, before a cluster of the test's own.
struct PgBouncer {
    _process: Killed,
    url: String,
}

impl PgBouncer {
    async fn start(cluster: &Cluster, database: &Database, settings: &str) -> Self {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let server = cluster.address().replace(':', " port=");
        let user = if xtask::postgres::is_root() { "user = postgres" } else { "" };
        let config = format!(
            "[databases]\n* = host={server} user=haggle\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
             listen_port = {}\nunix_socket_dir =\nauth_type = any\n{user}\n{settings}\n",
            address.port()
        );
        database.file("pgbouncer.ini", config);
        let mut command = program(Need::PgBouncer, "pgbouncer");
        command.arg(database.folder.path().join("pgbouncer.ini")).stderr(Stdio::null());
        let url = database.url.replace(&cluster.address(), &address.to_string());
        let pooler = Self { _process: Killed(command.spawn().unwrap()), url };
        eventually("it listens", async || TcpStream::connect(address).is_ok()).await;
        pooler
    }
}

needs!(with_cluster, with_pgbouncer: a_pooler_must_be_in_session_mode);
async fn a_pooler_must_be_in_session_mode() {
    let cluster = own_cluster();
    let database = Database::on(cluster.url());
    for lending in ["", "server_round_robin = 1\nmin_pool_size = 3"] {
        let settings = format!("pool_mode = transaction\n{lending}");
        let pooler = PgBouncer::start(&cluster, &database, &settings).await;
        let refusal = database.run(&["migrate", "--database-url", &pooler.url]).refusal();
        assert!(refusal.contains("pooler in transaction mode"), "{refusal}");
    }
    let pooler =
        PgBouncer::start(&cluster, &database, "pool_mode = session\ndefault_pool_size = 30").await;
    let shop = Shop::with(database, &["--database-url", &pooler.url]);
    let cart = cart(&["100"]);
    assert_eq!(tally(&at_once(100, |order| shop.redeem(order, &cart, "0")).await), [("OK", 100)]);
}
