//! What an import would do, found by reading alone, so that a repeat or a refusal writes nothing.

use std::ops::Range;

use haggle_domain::text::Excerpt;
use haggle_domain::{Faults, PromotionId};
use haggle_store::{BatchId, Session, StoredCode};

use super::incoming::Incoming;
use super::owner::Owners;
use crate::{Duplicate, Result};

pub(super) struct Survey {
    promotion_id: PromotionId,
    owners: Owners,
    /// The positions of the codes that no one has.
    pub new: Vec<usize>,
    /// The latest batch of the pool that has any of the others.
    pub latest_batch: Option<BatchId>,
    /// An unfinished batch that has one of them. Nothing can be decided until it is settled.
    pub in_the_way: Option<BatchId>,
    clashes: Faults,
}

impl Survey {
    pub(super) fn new(promotion_id: PromotionId, owners: Owners) -> Self {
        let (new, latest_batch, in_the_way, clashes) = Default::default();
        Self { promotion_id, owners, new, latest_batch, in_the_way, clashes }
    }

    /// Looks at one part of the sorted codes.
    pub(super) fn add(
        &mut self,
        session: &mut Session<'_>,
        codes: &[Incoming],
        part: Range<usize>,
    ) -> Result<()> {
        let wanted = &codes[part.clone()];
        let mut taken = session
            .taken_codes(self.owners.merchant(), wanted.iter().map(|wanted| &wanted.code))?;
        taken.sort_unstable_by(|a, b| a.code.cmp(&b.code));
        let mut taken = taken.iter().peekable();
        for (position, wanted) in part.zip(wanted) {
            match taken.next_if(|taken| taken.code == wanted.code) {
                None => self.new.push(position),
                Some(taken) if taken.is_pending => self.in_the_way = taken.batch_id,
                Some(taken) if self.is_as_wanted(taken, wanted) => {
                    self.latest_batch = self.latest_batch.max(taken.batch_id);
                }
                Some(_) if self.has_seen_enough() => break,
                Some(taken) => self.clash(session, taken, wanted)?,
            }
        }
        Ok(())
    }

    /// An import changes no code. But a file does not differ from the pool by what has happened
    /// since it was imported: an order, a disabling or an erasure.
    fn is_as_wanted(&self, taken: &StoredCode, wanted: &Incoming) -> bool {
        let is_spent_in_both = taken.order_id.is_some() && wanted.terms.disabled;
        (taken.promotion_id == self.promotion_id && taken.is_single_use())
            && (taken.terms == wanted.terms || taken.terms.disabled || is_spent_in_both)
    }

    fn clash(
        &mut self,
        session: &mut Session<'_>,
        taken: &StoredCode,
        wanted: &Incoming,
    ) -> Result<()> {
        let code = Excerpt(wanted.code.as_str()).to_string();
        if taken.promotion_id != self.promotion_id {
            let cause = self.owners.in_use(session, code, taken.promotion_id, false)?;
            self.clashes.note(wanted.place, cause);
            return Ok(());
        }
        let cause = if !taken.is_single_use() {
            "is already this promotion's own code"
        } else if wanted.terms.disabled {
            "is used or disabled in the file, but works in this pool; disable it first"
        } else {
            "is already in this pool, with another customer or expiry"
        };
        self.clashes.add(wanted.place, format_args!("the code {code} {cause}"));
        Ok(())
    }

    /// Whether there is no need to look at the other parts.
    pub(super) fn has_seen_enough(&self) -> bool {
        self.in_the_way.is_some() || self.clashes.iter().len() >= 100
    }

    pub(super) fn unless_refused(self) -> Result<Self> {
        if self.clashes.is_empty() { Ok(self) } else { Err(Duplicate::Codes(self.clashes).into()) }
    }
}
