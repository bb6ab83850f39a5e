//! Backing off, giving up and pruning, over days of a clock that the test moves.

use haggle_app::{Delivery, DeliveryStatus, NewWebhook, PageRequest, WebhookId, WebhookStatus};
use jiff::SignedDuration;

use super::receiver::{Answer, Receiver};
use super::{Bench, minute};
use crate::harness::*;

on_both_databases! {
    a_delivery_backs_off_for_three_days_and_can_then_be_retried,
    a_dead_receiver_is_tried_with_one_event_of_its_backlog,
    an_event_that_a_receiver_chokes_on_holds_up_no_other,
    a_receiver_can_ask_for_a_pause_or_for_no_more,
    deliveries_are_pruned_with_their_events_but_not_while_they_wait,
}

const DAY: i64 = 24 * 60;

struct Hooked {
    bench: Bench,
    receiver: Receiver,
    id: WebhookId,
}

impl Hooked {
    async fn new(database: &Database, answer: Answer) -> Self {
        let (bench, receiver) = (Bench::new(database), Receiver::new(answer).await);
        let id = bench
            .app
            .create_webhook(&bench.caller, &NewWebhook::new(&receiver.url, Vec::new()))
            .await
            .unwrap()
            .0
            .id;
        Self { bench, receiver, id }
    }

    /// How many requests that makes.
    async fn deliver(&self) -> usize {
        let before = self.receiver.requests().len();
        self.bench.app.deliver_webhooks().await.unwrap();
        self.receiver.requests().len() - before
    }

    async fn deliver_at(&self, minutes: i64) -> usize {
        self.bench.clock.set(minute(minutes));
        self.deliver().await
    }

    async fn with_status(&self, status: DeliveryStatus) -> Vec<Delivery> {
        let (Bench { app, caller, .. }, page) = (&self.bench, PageRequest::first(200));
        app.list_deliveries(caller, self.id, Some(status), &page).await.unwrap().items
    }

    async fn status(&self) -> WebhookStatus {
        self.bench.app.get_webhook(&self.bench.caller, self.id).await.unwrap().status()
    }

    async fn retry(&self) -> usize {
        self.bench.app.retry_deliveries(&self.bench.caller, self.id, None).await.unwrap()
    }
}

async fn a_delivery_backs_off_for_three_days_and_can_then_be_retried(database: Database) {
    let hooked = Hooked::new(&database, Answer::Status(500)).await;
    hooked.bench.add_drafts(0..1).await;
    assert_eq!(hooked.deliver().await, 1);
    let mut waits = Vec::new();
    while let Some(next) =
        hooked.with_status(DeliveryStatus::Pending).await.pop().and_then(|one| one.next_attempt_at)
    {
        waits.push(next.duration_since(hooked.bench.app.now()).as_secs());
        hooked.bench.clock.set(next - SignedDuration::from_millis(1));
        assert_eq!(hooked.deliver().await, 0);
        hooked.bench.clock.set(next);
        assert_eq!(hooked.deliver().await, 1);
    }
    assert!(
        waits[0] <= 2
            && waits[..12].is_sorted()
            && waits[12..].iter().all(|wait| (3240..=3600).contains(wait)),
        "{waits:?}"
    );
    assert!((minute(3 * DAY)..minute(3 * DAY + 61)).contains(&hooked.bench.app.now()));
    let [failed] = &hooked.with_status(DeliveryStatus::Failed).await[..] else {
        panic!("it has not failed")
    };
    assert_eq!((failed.attempts, failed.response_status), (waits.len() as u64 + 1, Some(500)));

    hooked.receiver.answer(Answer::Status(200));
    assert_eq!(hooked.deliver_at(4 * DAY).await, 0);
    assert_eq!([hooked.retry().await, hooked.deliver().await, hooked.retry().await], [1, 1, 0]);
    assert_eq!((hooked.receiver.taken().len(), hooked.status().await), (1, WebhookStatus::Active));
}

async fn a_dead_receiver_is_tried_with_one_event_of_its_backlog(database: Database) {
    let hooked = Hooked::new(&database, Answer::Status(404)).await;
    hooked.bench.add_drafts(0..300).await;
    assert!((1..=8).contains(&hooked.deliver().await));
    for minutes in 1..12 {
        assert_eq!([hooked.deliver_at(minutes).await, hooked.deliver().await], [1, 0]);
    }
    hooked.receiver.answer(Answer::Status(200));
    hooked.deliver_at(12).await;
    assert_eq!(hooked.receiver.taken().len(), 300);

    // What is never even tried is given up too.
    hooked.receiver.answer(Answer::Status(404));
    hooked.bench.add_drafts(300..350).await;
    hooked.deliver().await;
    hooked.deliver_at(2 * DAY).await;
    assert_eq!(hooked.with_status(DeliveryStatus::Pending).await.len(), 50);
    assert_eq!(hooked.deliver_at(6 * DAY).await, 1);
    assert_eq!(hooked.with_status(DeliveryStatus::Failed).await.len(), 50);
}

async fn an_event_that_a_receiver_chokes_on_holds_up_no_other(database: Database) {
    let hooked = Hooked::new(&database, Answer::ChokeOn("Draft 0")).await;
    hooked.bench.add_drafts(0..1).await;
    hooked.deliver().await;
    hooked.bench.add_drafts(1..30).await;
    hooked.deliver_at(1).await;
    assert_eq!(
        (hooked.receiver.taken().len(), hooked.with_status(DeliveryStatus::Pending).await.len()),
        (29, 1)
    );
}

async fn a_receiver_can_ask_for_a_pause_or_for_no_more(database: Database) {
    let hooked = Hooked::new(&database, Answer::With(429, "retry-after", "600".into())).await;
    hooked.bench.add_drafts(0..1).await;
    assert_eq!([hooked.deliver().await, hooked.deliver_at(9).await], [1, 0]);
    hooked.receiver.answer(Answer::Status(410));
    assert_eq!((hooked.deliver_at(10).await, hooked.status().await), (1, WebhookStatus::Disabled));

    hooked.receiver.answer(Answer::Status(200));
    hooked.bench.add_drafts(1..2).await;
    assert_eq!(hooked.deliver_at(DAY).await, 0);
    hooked.retry().await;
    hooked.bench.add_drafts(2..3).await;
    assert_eq!((hooked.deliver().await, hooked.status().await), (2, WebhookStatus::Active));
}

async fn deliveries_are_pruned_with_their_events_but_not_while_they_wait(database: Database) {
    let hooked = Hooked::new(&database, Answer::ChokeOn("Draft 2")).await;
    let Bench { app, caller, clock } = &hooked.bench;
    let deleted = app
        .create_webhook(caller, &NewWebhook::new(&hooked.receiver.url, Vec::new()))
        .await
        .unwrap()
        .0
        .id;
    hooked.bench.add_drafts(0..3).await;
    app.file_outboxes().await.unwrap();
    app.delete_webhook(caller, deleted).await.unwrap();
    hooked.deliver().await;
    for (minutes, rows) in [(DAY, (3, 6)), (DAY + 1, (1, 2)), (7 * DAY + 1, (0, 0))] {
        clock.set(minute(minutes));
        app.prune_events().await.unwrap();
        assert_eq!((database.count("events"), database.count("webhook_deliveries")), rows);
    }
    assert_eq!(hooked.deliver().await, 0);
}
