//! The quick way to a quote: from memory, and from reads that concurrent quotes share.
//!
//! A hold of the cart's own order only ever makes room under a limit, so it is of no account until
//! a limit is near. When this way cannot be sure, the quote reads its facts at one moment instead.

use std::sync::Arc;

use foldhash::HashMap;
use haggle_domain::cart::Cart;
use haggle_domain::pricing::{Listing, Quote, Request};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use haggle_store::{Store, StoredCode};

use crate::cache::Snapshot;
use crate::known_usage::{Assumed, KnownUsage, unknown_codes};
use crate::stored_usage::StoredUsage;
use crate::{App, Error, Result};

/// What one quote wants to know.
#[derive(Default)]
pub(crate) struct Glance {
    codes: Vec<Code>,
    customer: Vec<CustomerId>,
    order: Option<OrderId>,
}

#[derive(Default)]
pub(crate) struct Seen {
    /// Those that are spelt as they are stored.
    codes: Vec<StoredCode>,
    /// Ever, by whichever of the customer's ids has most.
    customer_uses: HashMap<PromotionId, u64>,
    is_held: bool,
}

pub(crate) fn read_glances(
    store: &Store,
    merchant: &MerchantId,
    glances: Vec<Glance>,
) -> Result<Vec<Seen>> {
    let codes =
        glances.iter().flat_map(|glance| &glance.codes).filter(|code| code.is_well_formed());
    let (askers, customers): (Vec<_>, Vec<_>) = (glances.iter().enumerate())
        .flat_map(|(asker, glance)| glance.customer.iter().map(move |id| (asker, id)))
        .unzip();
    let orders: Vec<_> = glances.iter().flat_map(|glance| &glance.order).collect();
    let (codes, uses, held) = store.query(|session| {
        // Holds are read last, so that one that the uses include is seen.
        let uses = session.uses_of_customers(merchant, &customers)?;
        Ok::<_, Error>((
            session.taken_codes(merchant, codes)?,
            uses,
            session.held_among(merchant, &orders)?,
        ))
    })?;
    let works = |code: &Code| codes.iter().find(|found| found.code == *code && !found.is_pending);
    let see = |glance: &Glance| Seen {
        codes: glance.codes.iter().filter_map(works).cloned().collect(),
        is_held: glance.order.as_ref().is_some_and(|order| held.contains(order)),
        ..Seen::default()
    };
    let mut seen: Vec<_> = glances.iter().map(see).collect();
    for (place, promotion, uses) in uses {
        if let Some(seen) = askers.get(place).and_then(|asker| seen.get_mut(*asker)) {
            let most = seen.customer_uses.entry(promotion).or_default();
            *most = uses.max(*most);
        }
    }
    Ok(seen)
}

impl App {
    /// None if it cannot be sure.
    pub(crate) async fn quote_at_a_glance(
        &self,
        merchant: &MerchantId,
        mut snapshot: Arc<Snapshot>,
        request: &Request<'_>,
        order: Option<&OrderId>,
    ) -> Result<Option<Quote>> {
        let (cart, mut stored) = (request.cart, StoredUsage::nothing(request.at));
        let codes = unknown_codes(cart.codes(), &snapshot.catalog);
        if !codes.is_empty() {
            let entered = codes.len();
            stored.codes = self.look_up_codes(merchant, &snapshot, codes).await?;
            let is_own = |found: &StoredCode| order.is_some() && found.order_id.as_ref() == order;
            if stored.codes.len() < entered || stored.codes.iter().any(is_own) {
                return Ok(None);
            }
            snapshot = self.completed(merchant, snapshot, &stored).await?;
        }

        let Snapshot { catalog, counters, .. } = &*snapshot;
        let usage = KnownUsage::new(&snapshot, &stored).for_cart(cart);
        let quote = self.price(merchant, catalog, request, &usage).await?;
        let assumed = usage.into_assumed();
        let has_room = |id: &PromotionId| {
            catalog.get(*id).is_some_and(|listing| listing.has_room_for(cart, counters.usage(*id)))
        };
        let is_near_a_limit = order.is_some() && !assumed.counters.iter().all(has_room);
        if !is_near_a_limit && self.is_known_to_have_room(merchant, &snapshot, cart, &assumed) {
            return Ok(Some(quote?));
        }

        let (seen, used_up) = self.look_up_customer(merchant, &snapshot, cart, order).await?;
        if !used_up.iter().any(|listing| assumed.customer_uses.contains(&listing.id())) {
            return if seen.is_held && is_near_a_limit { Ok(None) } else { Ok(Some(quote?)) };
        }
        if seen.is_held || used_up.iter().any(|listing| listing.per_customer_period().is_some()) {
            return Ok(None);
        }
        stored.customer_uses = Some(seen.customer_uses);
        let usage = KnownUsage::new(&snapshot, &stored).for_cart(cart);
        Ok(Some(self.price(merchant, catalog, request, &usage).await??))
    }

    /// Those that are spelt as they are stored.
    async fn look_up_codes(
        &self,
        merchant: &MerchantId,
        snapshot: &Snapshot,
        codes: Vec<Code>,
    ) -> Result<Vec<StoredCode>> {
        let free = &snapshot.shoppers.free_codes;
        let known: Option<_> = codes.iter().map(|code| free.get(code)).collect();
        if let Some(known) = known.filter(|_| self.0.caches.is_current(merchant, snapshot)) {
            return Ok(known);
        }
        let places: Vec<_> = codes.iter().map(|code| free.make_place(code)).collect();
        let found = self.glance(merchant, Glance { codes, ..Glance::default() }).await?.codes;
        for place in places {
            if let Some(own) = found.iter().find(|found| found.code == place.key)
                && own.is_single_use()
                && own.order_id.is_none()
                && !own.terms.disabled
            {
                place.keep(own.clone());
            }
        }
        Ok(found)
    }

    /// Under each per-customer limit that the quote took for granted.
    fn is_known_to_have_room(
        &self,
        merchant: &MerchantId,
        snapshot: &Snapshot,
        cart: &Cart,
        Assumed { customer_uses: limited, .. }: &Assumed,
    ) -> bool {
        // No poll tells of a use under a limit with a period.
        let is_for_ever = |id: &PromotionId| {
            snapshot.catalog.get(*id).is_some_and(|own| own.per_customer_period().is_none())
        };
        let has_room = |customer| {
            let used_up = snapshot.shoppers.used_up.get(customer);
            used_up.is_some_and(|ids| !ids.iter().any(|id| limited.contains(id)))
        };
        limited.is_empty()
            || (limited.iter().all(is_for_ever)
                && cart.customer_ids().all(has_room)
                && self.0.caches.is_current(merchant, snapshot))
    }

    /// With the promotions that the customer has used as often as their limits allow, ever.
    async fn look_up_customer<'s>(
        &self,
        merchant: &MerchantId,
        Snapshot { catalog, shoppers, .. }: &'s Snapshot,
        cart: &Cart,
        order: Option<&OrderId>,
    ) -> Result<(Seen, Vec<&'s Listing>)> {
        let customer: Vec<_> = cart.customer_ids().cloned().collect();
        let places: Vec<_> = customer.iter().map(|id| shoppers.used_up.make_place(id)).collect();
        let glance = Glance { customer, order: order.cloned(), ..Glance::default() };
        let seen = self.glance(merchant, glance).await?;
        let is_used_up = |(id, uses): (&PromotionId, &u64)| {
            catalog.get(*id).filter(|listing| {
                listing.per_customer_limit().is_some_and(|limit| *uses >= limit.into())
            })
        };
        let used_up: Vec<_> = seen.customer_uses.iter().filter_map(is_used_up).collect();
        let ids: Arc<[_]> = used_up.iter().map(|listing| listing.id()).collect();
        places.into_iter().for_each(|place| place.keep(ids.clone()));
        Ok((seen, used_up))
    }

    async fn glance(&self, merchant: &MerchantId, glance: Glance) -> Result<Seen> {
        Box::pin(self.0.glances.submit(self.checkout(merchant), merchant, glance)).await
    }
}
