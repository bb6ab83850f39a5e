//! `promotion.started` and `promotion.ended` come once.

use haggle_domain::promotion::Action;
use jiff::{SignedDuration, Timestamp};

use super::{Bench, Reader, minute};
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    two_servers_tell_of_each_start_and_end_once,
    a_start_and_an_end_follow_edits_and_pauses,
    promotions_that_the_first_release_stored_start_and_end,
    more_than_a_batch_start_at_one_instant,
}

const MILESTONES: [&str; 2] = ["promotion.started", "promotion.ended"];

async fn two_servers_tell_of_each_start_and_end_once(database: Database) {
    let pair = Pair::open(database);
    let paths = at_once(10, async |n| {
        let start = Timestamp::now() + SignedDuration::from_secs(8);
        let schedule = json!({"starts_at": start, "ends_at": start + SignedDuration::from_secs(2)});
        pair.on(n).create(ten_off(json!({"schedule": schedule}))).await
    })
    .await;
    // Edits race the jobs to each milestone. The last are refused, since it has ended.
    let mut priority = 0;
    eventually("all have ended", async || {
        priority += 1;
        pair.on(priority).patch(&paths[priority % 5], json!({"priority": priority})).await;
        priority % 10 == 0
            && pair.shop.database.count("promotion_milestones WHERE progress = 'ENDED'") == 10
    })
    .await;
    let events =
        Reader { filter: "types=promotion.started&types=promotion.ended", ..Reader::default() }
            .read(&pair.shop)
            .await;
    for path in &paths {
        let schedule = pair.shop.get(path).await.ok()["schedule"].take();
        let of_promotion = events.iter().filter(|event| event["data"]["id"] == id_of(path));
        let of_promotion: Vec<_> = of_promotion
            .map(|event| json!([event["type"], event["timestamp"], event["data"]["status"]]))
            .collect();
        assert_eq!(
            of_promotion,
            [
                json!([MILESTONES[0], schedule["starts_at"], "ACTIVE"]),
                json!([MILESTONES[1], schedule["ends_at"], "EXPIRED"])
            ]
        );
    }
}

/// Each letter has an id of its own.
fn id(name: char) -> String {
    format!("00000000-0000-7000-8000-{:012x}", u32::from(name))
}

fn running(name: char, start: i64, end: i64) -> Value {
    ten_off(
        json!({"id": id(name), "name": {"en": name}, "schedule": {"starts_at": minute(start), "ends_at": minute(end)}}),
    )
}

impl Bench {
    async fn act(&self, name: char, action: Action) {
        self.app
            .move_promotion(&self.caller, id(name).parse().unwrap(), action, String::new())
            .await
            .unwrap();
    }

    async fn run_job_at(&self, minutes: i64) {
        self.clock.set(minute(minutes));
        at_once(2, |_| async { self.app.announce_milestones().await.unwrap() }).await;
    }

    /// For each promotion, as in `a: started 10 ended 20`.
    async fn milestones(&self) -> Vec<String> {
        let mut told = std::collections::BTreeMap::<_, String>::new();
        for event in self.events("", &MILESTONES).await.unwrap().events {
            let (kind, at) = (
                &event.event_type["promotion.".len()..],
                event.timestamp.duration_since(minute(0)),
            );
            *told.entry(text(&event.data["name"]["en"]).to_owned()).or_default() +=
                &format!(" {kind} {}", at.as_mins());
        }
        told.iter().map(|(name, milestones)| format!("{name}:{milestones}")).collect()
    }
}

async fn a_start_and_an_end_follow_edits_and_pauses(database: Database) {
    let bench = Bench::new(&database);
    let mut all: Vec<_> = ('a'..='j').map(|name| running(name, 10, 60)).collect();
    all.extend([running('k', -5, 60), running('l', -10, -5), running('m', 41, 42)]);
    all.push(with(running('n', 10, 60), json!({"status": "DRAFT"})));
    bench.import(all.into()).await;

    bench.run_job_at(1).await;
    bench.import(json!([running('b', 5, 30), running('c', 20, 90)])).await;
    for (name, action) in [
        ('d', Action::Pause),
        ('e', Action::Pause),
        ('f', Action::Activate),
        ('g', Action::Archive),
    ] {
        bench.act(name, action).await;
    }
    bench.run_job_at(9).await;
    assert_eq!(bench.milestones().await, ["b: started 5", "f: started 1", "k: started 0"]);

    // Before the job has come to their start.
    bench.clock.set(minute(11));
    bench.act('h', Action::Pause).await;
    bench.import(running('i', 30, 70)).await;
    bench
        .app
        .delete_promotion(&bench.caller, id('j').parse().unwrap(), String::new())
        .await
        .unwrap();
    bench.run_job_at(15).await;
    bench.act('d', Action::Activate).await;
    for minutes in [40, 100, 200] {
        bench.run_job_at(minutes).await;
    }
    bench.act('g', Action::Unarchive).await;
    let told = [
        "a: started 10 ended 60",
        "b: started 5 ended 30",
        "c: started 20 ended 90",
        "d: started 15 ended 60",
        "f: started 1 ended 60",
        "h: started 10 ended 60",
        "i: started 10 ended 70",
        "j: started 10",
        "k: started 0 ended 60",
        "m: started 41 ended 42",
    ];
    assert_eq!(bench.milestones().await, told);
    assert_eq!(database.count("promotion_milestones WHERE due_at IS NOT NULL"), 0);
}

async fn promotions_that_the_first_release_stored_start_and_end(database: Database) {
    let bench = Bench::new(&database);
    let paused = with(running('d', 10, 600), json!({"status": "PAUSED"}));
    bench
        .import(json!([
            running('a', 0, 10),
            running('b', 0, 600),
            running('c', 500, 600),
            paused,
            running('e', 290, 600)
        ]))
        .await;
    bench
        .import(json!([running('f', 500, 600), running('g', 500, 600), running('h', 0, 600)]))
        .await;
    database.sql("DELETE FROM promotion_milestones; DELETE FROM outbox; UPDATE merchants SET followed_revision = 0");

    bench.clock.set(minute(300));
    bench.import(running('h', 0, 700)).await;
    bench.run_job_at(300).await;
    assert_eq!(bench.milestones().await, ["e: started 290"]);
    bench.act('d', Action::Activate).await;

    // A server of that release, which is still running, moves one's start and deletes another.
    database.sql(
        "UPDATE merchants SET revision = revision + 1;
         UPDATE promotions SET revision = (SELECT revision FROM merchants),
             starts_at = (SELECT updated_at FROM promotions WHERE search_text LIKE '%H%') WHERE search_text LIKE '%F%';
         UPDATE promotions SET deleted_at = updated_at WHERE search_text LIKE '%G%'",
    );
    bench.run_job_at(301).await;
    assert!(bench.milestones().await.contains(&"f: started 300".into()));
    bench.run_job_at(800).await;
    let told = [
        "b: ended 600",
        "c: started 500 ended 600",
        "d: started 300 ended 600",
        "e: started 290 ended 600",
        "f: started 300 ended 600",
        "h: ended 700",
    ];
    assert_eq!(bench.milestones().await, told);
    assert_eq!(database.count("promotion_milestones WHERE due_at IS NOT NULL"), 0);
}

async fn more_than_a_batch_start_at_one_instant(database: Database) {
    let bench = Bench::new(&database);
    let one = |n| {
        ten_off(json!({"name": {"en": format!("No. {n}")}, "schedule": {"starts_at": minute(1)}}))
    };
    bench.import((0..600).map(one).collect()).await;
    bench.run_job_at(1).await;
    let told = bench.milestones().await;
    assert!(told.len() == 600 && told.iter().all(|one| one.ends_with(": started 1")), "{told:?}");
}
