//! Freeing what lapsed holds still count for. Merchants take turns, a batch each.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use haggle_domain::MerchantId;
use haggle_domain::redemption::Allowance;
use haggle_store::{OrderKey, OrderWrite};

use super::read::readable_order;
use crate::database::Database;
use crate::{App, Result};

/// Holds in one transaction.
const BATCH: u16 = 50;
/// A batch of large orders ends sooner, at this many lines.
const BATCH_LINES: usize = 20_000;
/// How soon a long sweep lets in the merchants whose holds have lapsed since it began.
const LOOK_AGAIN_AFTER: Duration = Duration::from_secs(1);

pub(super) struct Swept {
    pub holds: usize,
    /// Where to go on, if there may be more.
    next: Option<OrderKey>,
}

impl App {
    /// Sweeps every merchant's lapsed holds, and says how many there were.
    pub async fn expire_holds(&self) -> Result<usize> {
        let (mut turns, mut expired, mut failure) = (VecDeque::new(), 0, None);
        let mut looked = self.add_turns(&mut turns).await?;
        while let Some((merchant, after)) = turns.pop_front() {
            match self.expire_batch(self.0.background.of(&merchant), &merchant, after).await {
                Ok(Swept { holds, next }) => {
                    expired += holds;
                    turns.extend(next.map(|next| (merchant, Some(next))));
                }
                Err(error) => failure = Some(error),
            }
            if !turns.is_empty() && failure.is_none() && looked.elapsed() > LOOK_AGAIN_AFTER {
                looked = self.add_turns(&mut turns).await?;
            }
        }
        failure.map_or(Ok(expired), Err)
    }

    async fn add_turns(
        &self,
        turns: &mut VecDeque<(MerchantId, Option<OrderKey>)>,
    ) -> Result<Instant> {
        let now = self.now();
        let find = self
            .0
            .background
            .clone()
            .query(move |session| Ok(session.merchants_with_lapsed_holds(now)?));
        let mut merchants: foldhash::HashSet<_> = find.await?.into_iter().collect();
        turns.iter().for_each(|(merchant, _)| _ = merchants.remove(merchant));
        turns.extend(merchants.into_iter().map(|merchant| (merchant, None)));
        Ok(Instant::now())
    }

    pub(super) async fn expire_batch(
        &self,
        database: Database,
        merchant: &MerchantId,
        after: Option<OrderKey>,
    ) -> Result<Swept> {
        let (snapshot, merchant, now) =
            (self.0.caches.peek(merchant), merchant.clone(), self.now());
        let sweep = database.write(move |session| {
            let keys = session.lapsed_holds_after(&merchant, now, after.as_ref(), BATCH)?;
            let (mut holds, mut lines, mut next) = (Vec::new(), 0, None);
            for (count, key) in (1..).zip(keys) {
                if let Some(hold) = readable_order(session, &merchant, &key.1)? {
                    lines += hold.redemption.quote.lines.len();
                    holds.push((hold.redemption.swept(now), hold));
                }
                if count == BATCH || lines >= BATCH_LINES {
                    next = Some(key);
                    break;
                }
            }
            holds.retain(|(after, before)| after.status != before.redemption.status);
            let writes: Vec<_> = holds
                .iter()
                .map(|(after, before)| OrderWrite::new(Some(before), after, now))
                .collect();
            let counters = session.write_orders(&merchant, &writes, |_, _| Allowance::default())?;
            Ok((Swept { holds: holds.len(), next }, counters))
        });
        let (swept, counters) = sweep.await?;
        snapshot.inspect(|snapshot| snapshot.counters.note(&counters));
        Ok(swept)
    }
}
