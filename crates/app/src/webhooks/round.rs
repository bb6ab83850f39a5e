//! One round of sending to one webhook: take its lease, send what is due, and store how that went.
//! No connection to the database is held while a receiver is waited for.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use haggle_store::{Delivery, DueWebhook, Event, Lease};
use parking_lot::Mutex;

use super::backoff::{self, GIVE_UP_AFTER};
use super::sender::{Answer, TIMEOUT};
use crate::{App, Result};

const BATCH: u16 = 200;
/// No request of a round begins later than this.
const SENDING: Duration = Duration::from_secs(3);
/// With time to spare for the database.
const LEASE: Duration = SENDING.saturating_add(TIMEOUT).saturating_add(Duration::from_secs(7));

/// The events of one order, promotion or offer, which are sent one after the other.
type Chain = Vec<(Delivery, Event)>;

struct Round<'a> {
    app: &'a App,
    lease: &'a Lease,
    chains: Mutex<std::vec::IntoIter<Chain>>,
    began: Instant,
    has_failed: AtomicBool,
}

impl App {
    /// With up to `width` requests at once.
    pub(super) async fn send_round(&self, due: DueWebhook, width: usize) -> Result<()> {
        let (database, app, webhook) =
            (self.0.background.of(&due.merchant), self.clone(), due.clone());
        let begin = database.clone().write(move |session| {
            let now = app.now();
            let Some(lease) = session.lease_webhook(&webhook, now, now + LEASE)? else {
                return Ok(None);
            };
            let limit = if lease.webhook.health.failures > 0 { 1 } else { BATCH };
            Ok(Some((lease, session.due_deliveries(&webhook, now, limit)?)))
        });
        let Some((mut lease, deliveries)) = begin.await? else { return Ok(()) };

        let chains = Mutex::new(chains(deliveries).into_iter());
        let round = Round {
            app: self,
            lease: &lease,
            chains,
            began: Instant::now(),
            has_failed: false.into(),
        };
        let sent = join_all((0..width).map(|_| round.send_chains())).await;
        let (tried, answers): (Vec<_>, Vec<_>) = sent.into_iter().flatten().unzip();

        let (health, now) = (&mut lease.webhook.health, self.now());
        backoff::note_round(health, &answers, now);
        if health.failing_since == Some(now) {
            tracing::info!(merchant = %due.merchant, webhook = %due.id, error = health.last_error, "a webhook is failing");
        }
        let end = database.write(move |session| {
            session.end_lease(&due.merchant, &lease, &tried, now)?;
            let (health, long_ago) = (&lease.webhook.health, now - GIVE_UP_AFTER);
            if health.failing_since.is_some_and(|since| since <= long_ago) {
                session.give_up_deliveries(&due.merchant, due.id, long_ago, &health.last_error)?;
            }
            Ok(())
        });
        end.await
    }
}

impl Round<'_> {
    /// Until none is left, time is up, or any request of the round has failed.
    async fn send_chains(&self) -> Vec<(Delivery, Answer)> {
        let (mut sent, next_chain) = (Vec::new(), || self.chains.lock().next());
        while let Some(chain) = next_chain() {
            for (mut delivery, event) in chain {
                if self.has_failed.load(Ordering::Relaxed) || self.began.elapsed() > SENDING {
                    return sent;
                }
                let Lease { webhook, secret, .. } = self.lease;
                let answer =
                    self.app.0.sender.send(&webhook.url, secret, &event, self.app.now()).await;
                self.has_failed.fetch_or(answer.error.is_some(), Ordering::Relaxed);
                backoff::note_attempt(&mut delivery, &answer, self.app.now());
                sent.push((delivery, answer));
            }
        }
        sent
    }
}

fn chains(deliveries: Vec<(Delivery, Event)>) -> Vec<Chain> {
    fn subject(event: &Event) -> Option<&serde_json::Value> {
        event.data.get("order_id").or(event.data.get("id"))
    }
    let mut chains: Vec<Chain> = Vec::new();
    for (delivery, event) in deliveries {
        match chains.iter_mut().find(|chain| subject(&chain[0].1) == subject(&event)) {
            Some(chain) => chain.push((delivery, event)),
            None => chains.push(vec![(delivery, event)]),
        }
    }
    chains
}
