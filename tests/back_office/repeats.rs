//! A form that is sent twice is acted on once.

use reqwest::Method;

use super::Tab;
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases!(a_form_that_races_itself_over_two_servers_is_acted_on_once);

async fn a_form_that_races_itself_over_two_servers_is_acted_on_once(database: Database) {
    let pair = Pair::open(database);
    let (tab, database) = (Tab::sign_in(pair.on(0), "").await.0, &pair.shop.database);
    let csrf = tab.csrf(pair.on(0)).await;
    let send = async |server, id: &str| {
        let body =
            format!("{csrf}&form_id={id}&url=https://receiver.example/hook&types=offer.expired");
        Reply::of(tab.request(pair.on(server), Method::POST, "/webhooks").body(body)).await
    };
    let pages = at_once(8, |server| send(server, "first")).await;
    assert!(pages.iter().all(|page| page.status == 200 && page.body == pages[0].body));
    assert!(text(&pages[0].body).contains("whsec_"));
    assert_eq!(database.count("webhooks"), 1);
    let in_the_clear = if database.is_postgres() {
        "encode(answer, 'escape') LIKE '%whsec_%'"
    } else {
        "instr(answer, CAST('whsec_' AS BLOB))"
    };
    assert_eq!(
        database.count(&format!("sent_forms WHERE answer IS NOT NULL AND NOT {in_the_clear}")),
        1
    );

    database.sql("UPDATE sent_forms SET answer = NULL");
    let late = send(0, "first").await;
    assert!(late.status == 409 && text(&late.body).contains("already sent"), "{late:?}");
    assert_eq!(database.count("webhooks"), 1);
    send(1, "second").await.ok();
    assert_eq!(database.count("webhooks"), 2);
}
