//! The one reader of what checkouts need to know. Many requests share each of its statements.

use std::collections::BTreeSet;

use haggle_domain::checkout::{KnownCode, KnownFacts, NeededFacts, UsesInPeriod};
use haggle_domain::{Code, MerchantId};

use crate::{Counter, Error, Recorded, Revision, Session, Store, StoredCode};

/// The facts, and what a write that rests on them needs besides.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct StoredFacts {
    pub known: KnownFacts,
    pub order: Option<Recorded>,
    pub counters: Vec<Counter>,
    /// Of the promotions at that moment, if an order was asked for.
    pub revision: Option<Revision>,
}

impl Store {
    /// One answer for each, in order.
    pub fn read_facts(
        &self,
        merchant: &MerchantId,
        needs: &[NeededFacts],
    ) -> Result<Vec<StoredFacts>, Error> {
        let mut all: Vec<_> = needs.iter().map(|_| StoredFacts::default()).collect();
        all.iter_mut().zip(needs).for_each(|(facts, asked)| facts.known.asked = asked.clone());
        let read = |session: &mut Session<'_>| {
            read_orders(session, merchant, &mut all)?;
            read_codes(session, merchant, &mut all)?;
            read_customers(session, merchant, &mut all)?;
            for facts in &mut all {
                read_rare(session, merchant, &mut facts.known)?;
                read_past(session, merchant, &mut facts.known)?;
            }
            read_counters(session, merchant, &mut all)
        };
        // A transaction costs two more round trips, which codes and customers alone do not need.
        let must_agree = |asked: &NeededFacts| {
            asked.order.is_some()
                || !asked.promotions.is_empty()
                || asked.ended_promotions.is_some()
                || asked.versions.is_some()
        };
        if needs.iter().any(must_agree) { self.snapshot(read) } else { self.query(read) }?;
        Ok(all)
    }
}

fn read_orders(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    all: &mut [StoredFacts],
) -> Result<(), Error> {
    let ids: Vec<_> = all.iter().flat_map(|facts| &facts.known.asked.order).collect();
    if ids.is_empty() {
        return Ok(());
    }
    let revision = session.exact_revision(merchant)?;
    let recorded = session.recorded_among(merchant, &ids)?;
    for facts in all {
        let Some(id) = &facts.known.asked.order else { continue };
        facts.revision = Some(revision);
        if recorded.contains(id)
            && let Some(order) = session.redemption(merchant, id)?
        {
            facts.known.order = Some(order.redemption.clone());
            facts.known.order_history = order.history().clone();
            facts.known.order_aliases = order.aliases().to_vec();
            facts.order = Some(order);
        }
    }
    Ok(())
}

fn read_codes(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    all: &mut [StoredFacts],
) -> Result<(), Error> {
    let entered: BTreeSet<_> = all.iter().flat_map(|facts| &facts.known.asked.codes).collect();
    let entered: Vec<Code> = entered.into_iter().cloned().collect();
    let found = session.codes_like_any(merchant, &entered)?;
    for KnownFacts { asked, codes, .. } in all.iter_mut().map(|facts| &mut facts.known) {
        for entered in &asked.codes {
            if let Some(exact) = found.iter().find(|stored| stored.code == *entered) {
                codes.push(known(exact));
            } else if let loose @ Some(_) = entered.loose() {
                codes.extend(found.iter().filter(|like| like.code.loose() == loose).map(known));
            }
        }
    }
    Ok(())
}

fn known(stored: &StoredCode) -> KnownCode {
    let mut known = KnownCode::new(stored.code.clone(), stored.promotion_id);
    known.terms = stored.is_single_use().then(|| stored.terms.clone());
    known.order_id = stored.order_id.clone();
    known
}

fn read_customers(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    all: &mut [StoredFacts],
) -> Result<(), Error> {
    let askers: Vec<_> = (all.iter().enumerate())
        .flat_map(|(at, facts)| facts.known.asked.customers.iter().map(move |id| (at, id.clone())))
        .collect();
    let customers: Vec<_> = askers.iter().map(|(_, customer)| customer).collect();
    for (place, promotion, uses) in session.uses_of_customers(merchant, &customers)? {
        if let Some((at, customer)) = askers.get(place) {
            let customer_uses = &mut all[*at].known.customer_uses;
            customer_uses.entry(customer.clone()).or_default().insert(promotion, uses);
        }
    }
    Ok(())
}

/// What too few requests ask for to be worth sharing.
fn read_rare(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    facts: &mut KnownFacts,
) -> Result<(), Error> {
    let asked = &facts.asked;
    if let Some(order) = &asked.release {
        facts.released_at = session.last_release(merchant, order)?;
    }
    if let Some((order, amendment)) = &asked.amendment {
        facts.amendment = session.amendment(merchant, order, amendment)?;
    }
    if let (Some(order), Some(id)) = (&facts.order, &asked.order_return) {
        facts.order_return = session.order_return(merchant, &order.order_id, id)?;
        facts.order_cart = session.kept_cart(merchant, order)?;
    }
    for question @ UsesInPeriod { customer, promotion, from, until, except, .. } in &asked.periods {
        let (period, except) = (*from..*until, except.as_ref());
        let uses = session.customer_uses_within(merchant, customer, *promotion, period, except)?;
        facts.period_uses.insert(question.clone(), uses);
    }
    let mut ids = asked.promotions.clone();
    if let Some((at, ended_by)) = asked.ended_promotions {
        ids.extend(session.promotions_that_ran(merchant, at, ended_by)?);
    }
    facts.promotions = session.readable_promotions(merchant, &Vec::from_iter(ids))?.0;
    Ok(())
}

fn read_past(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    facts: &mut KnownFacts,
) -> Result<(), Error> {
    let asked = &facts.asked;
    if let Some(at) = asked.revision_at {
        facts.revision_at = session.revision_at(merchant, at)?;
    }
    if let Some(versions) = &asked.versions {
        facts.versions = session.versions_at(merchant, versions)?;
    }
    if let Some((revision, ids)) = &asked.were_live {
        facts.were_live = session.were_live(merchant, ids, *revision)?;
    }
    let ids: BTreeSet<_> =
        asked.even_deleted.iter().chain(facts.versions.keys()).copied().collect();
    let today = session.promotions_even_deleted(merchant, &Vec::from_iter(ids))?;
    facts.even_deleted = today.into_iter().map(|promotion| (promotion.id, promotion)).collect();
    Ok(())
}

fn read_counters(
    session: &mut Session<'_>,
    merchant: &MerchantId,
    all: &mut [StoredFacts],
) -> Result<(), Error> {
    for KnownFacts { asked, promotions, even_deleted, counters, .. } in
        all.iter_mut().map(|f| &mut f.known)
    {
        let ids = asked.counters.iter().chain(promotions.iter().map(|promotion| &promotion.id));
        counters.extend(ids.chain(even_deleted.keys()).map(|id| (*id, Default::default())));
    }
    let ids: BTreeSet<_> = all.iter().flat_map(|facts| facts.known.counters.keys()).collect();
    for counter in session.counters(merchant, &Vec::from_iter(ids.into_iter().copied()))? {
        for facts in all.iter_mut() {
            if let Some(usage) = facts.known.counters.get_mut(&counter.promotion_id) {
                *usage = counter.usage;
                facts.counters.push(counter);
            }
        }
    }
    Ok(())
}
