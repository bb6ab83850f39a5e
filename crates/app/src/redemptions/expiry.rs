//! Freeing what lapsed holds still count for.

use std::sync::Arc;

use foldhash::HashMap;
use haggle_domain::MerchantId;
use haggle_domain::redemption::Allowance;
use haggle_store::{Counter, OrderKey, OrderWrite, Session, Store};
use jiff::Timestamp;
use parking_lot::Mutex;

use super::read::readable_order;
use crate::jobs::turns::write_for;
use crate::{App, Result};

/// Merchants in one transaction, whose checkouts may wait for it.
const GROUP: usize = 16;
/// Holds in one transaction.
const BATCH: usize = 64;
/// A batch of large orders ends sooner, at this many lines.
const BATCH_LINES: usize = 20_000;

/// One batch of one merchant's.
struct Swept {
    holds: usize,
    counters: Vec<Counter>,
    /// Where to go on, if there may be more. A hold that cannot be read stays, and is passed.
    next: Option<OrderKey>,
}

#[derive(Default)]
struct Progress {
    holds: usize,
    next: HashMap<MerchantId, OrderKey>,
}

impl App {
    /// Sweeps every merchant's lapsed holds, and says how many there were.
    pub async fn expire_holds(&self) -> Result<usize> {
        let (app, progress) = (self.clone(), Arc::new(Mutex::default()));
        let find =
            move |session: &mut Session<'_>| Ok(session.merchants_with_lapsed_holds(app.now())?);
        let (app, shared) = (self.clone(), progress.clone());
        self.in_turns(find, GROUP, move |store, group| {
            app.sweep_group(store, group, &mut shared.lock())
        })
        .await?;
        Ok(progress.lock().holds)
    }

    fn sweep_group(
        &self,
        store: &Store,
        group: &[MerchantId],
        progress: &mut Progress,
    ) -> Result<Vec<MerchantId>> {
        let snapshots = Vec::from_iter(group.iter().map(|merchant| self.0.caches.peek(merchant)));
        let swept: Vec<_> = write_for(store, group, |session| {
            let of_one = |merchant| {
                sweep(session, merchant, self.now(), progress.next.get(merchant), group.len())
            };
            group.iter().map(of_one).collect()
        })?;
        let mut with_more = Vec::new();
        for ((merchant, snapshot), Swept { holds, counters, next }) in
            group.iter().zip(snapshots).zip(swept)
        {
            snapshot.inspect(|snapshot| snapshot.counters.note(&counters));
            progress.holds += holds;
            with_more.extend(next.is_some().then(|| merchant.clone()));
            progress.next.extend(next.map(|next| (merchant.clone(), next)));
        }
        Ok(with_more)
    }

    /// One batch, for a checkout that lapsed holds may be in the way of. Says how many there were.
    pub(crate) async fn expire_some_holds(&self, merchant: &MerchantId) -> Result<usize> {
        let (snapshot, owner, now) = (self.0.caches.peek(merchant), merchant.clone(), self.now());
        let swept = self
            .checkout(merchant)
            .write(move |session| sweep(session, &owner, now, None, 1))
            .await?;
        snapshot.inspect(|snapshot| snapshot.counters.note(&swept.counters));
        Ok(swept.holds)
    }
}

/// The transaction's batch is divided among so many `merchants`.
fn sweep(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    now: Timestamp,
    after: Option<&OrderKey>,
    merchants: usize,
) -> Result<Swept> {
    let batch = u16::try_from(BATCH.div_ceil(merchants)).unwrap_or(1);
    let (mut holds, mut lines, mut next) = (Vec::new(), 0, None);
    for (count, key) in (1..).zip(session.lapsed_holds_after(merchant, now, after, batch)?) {
        if let Some(hold) = readable_order(session, merchant, &key.1)? {
            lines += hold.redemption.quote.lines.len();
            holds.push((hold.redemption.swept(now), hold));
        }
        if count == batch || lines >= BATCH_LINES / merchants {
            next = Some(key);
            break;
        }
    }
    holds.retain(|(after, before)| after.status != before.redemption.status);
    let writes: Vec<_> =
        holds.iter().map(|(after, before)| OrderWrite::new(Some(before), after, now)).collect();
    let counters = session.write_orders(merchant, &writes, |_, _| Allowance::default())?;
    Ok(Swept { holds: holds.len(), counters, next })
}
