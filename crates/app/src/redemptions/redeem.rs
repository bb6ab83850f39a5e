//! Pricing an order and recording it, as one step.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Explain, Listing, OnConflict, Quote, Request};
use haggle_domain::redemption::{Allowance, Redemption, RedemptionRefusal, RedemptionStatus};
use haggle_domain::time::to_microsecond;
use haggle_domain::{Faults, Invalid, MerchantId, OrderId};
use haggle_store::{OrderWrite, Priced, Recorded};
use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use crate::cache::{Moment, Snapshot};
use crate::database::MAX_ATTEMPTS;
use crate::known_usage::{Assumed, KnownUsage, StoredUsage, UsageQuery, unknown_codes};
use crate::{App, Caller, Duplicate, Error, Permission, Result};

const MAX_HOLD_SECONDS: i32 = 30 * 24 * 60 * 60;

#[derive(Clone, Debug)]
pub struct RedeemRequest {
    pub order_id: OrderId,
    pub cart: Cart,
    /// What the shopper was shown, in major units.
    pub expected_discount: Decimal,
    /// Zero commits at once.
    pub hold_seconds: i32,
    pub on_conflict: OnConflict,
}

impl RedeemRequest {
    /// How long `hold_seconds` holds an order, if at all.
    pub fn hold(seconds: i32) -> Result<Option<SignedDuration>, Invalid> {
        match seconds {
            0 => Ok(None),
            1..=MAX_HOLD_SECONDS => Ok(Some(SignedDuration::from_secs(seconds.into()))),
            _ => {
                Err(Invalid::new(format!("must be from 0 to {MAX_HOLD_SECONDS}, which is 30 days")))
            }
        }
    }
}

/// A checked request.
struct Order {
    merchant: MerchantId,
    id: OrderId,
    cart: Cart,
    cart_hash: Vec<u8>,
    expected: Amount,
    hold: Option<SignedDuration>,
    on_conflict: OnConflict,
    arrived_at: Timestamp,
}

impl Order {
    fn new(
        merchant: MerchantId,
        request: RedeemRequest,
        arrived_at: Timestamp,
    ) -> Result<Self, Faults> {
        let RedeemRequest { order_id: id, cart, expected_discount, hold_seconds, on_conflict } =
            request;
        let mut faults = Faults::default();
        let expected = faults.check("expected_discount", cart.currency().sum(expected_discount));
        let hold = faults.check("hold_seconds", RedeemRequest::hold(hold_seconds)).flatten();
        let expected = faults.or_some(expected)?;
        let cart_hash = Sha256::digest(cart.fingerprint()).to_vec();
        Ok(Self { merchant, id, cart, cart_hash, expected, hold, on_conflict, arrived_at })
    }

    fn request(&self, at: Timestamp) -> Request<'_> {
        Request { cart: &self.cart, at, explain: Explain::Nothing, on_conflict: self.on_conflict }
    }

    fn repeats(&self, recorded: &Redemption) -> bool {
        recorded.cart_hash == self.cart_hash && recorded.quote.discount() == self.expected
    }

    fn granted(&self, quote: Quote, now: Timestamp) -> Redemption {
        Redemption {
            order_id: self.id.clone(),
            customer_id: self.cart.customer_id().cloned(),
            status: if self.hold.is_some() {
                RedemptionStatus::Held
            } else {
                RedemptionStatus::Committed
            },
            quote,
            cart_hash: self.cart_hash.clone(),
            redeemed_at: now,
            expires_at: self.hold.map(|hold| now + hold),
            returned: Vec::new(),
        }
    }
}

/// What one attempt hands on to the next.
struct Attempts {
    query: UsageQuery,
    has_swept: bool,
}

impl App {
    pub async fn redeem(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<Redemption> {
        let merchant = caller.require(Permission::RedemptionWrite)?;
        let order = Order::new(merchant, request?, caller.arrived_at())?;
        let mut query = UsageQuery { order: Some(order.id.clone()), ..UsageQuery::default() };
        if let Some(redemption) = self.redeem_from_memory(&order, &mut query).await? {
            return Ok(redemption);
        }
        query.codes =
            order.cart.codes().iter().filter(|code| code.is_well_formed()).cloned().collect();
        let mut attempts = Attempts { query, has_swept: false };
        for _ in 0..MAX_ATTEMPTS {
            match self.redeem_from_database(&order, &mut attempts).await {
                Err(Error::Contended) => {}
                result => return result,
            }
        }
        Err(Error::Contended)
    }

    /// The usual order is new, and gets every limited promotion that it is tried for. Then all
    /// that was assumed is checked by the write itself, and nothing needs reading first.
    async fn redeem_from_memory(
        &self,
        order: &Order,
        query: &mut UsageQuery,
    ) -> Result<Option<Redemption>> {
        let snapshot = self.snapshot_since(&order.merchant, Moment::default()).await?;
        query.forgotten_codes = snapshot.has_forgotten_some();
        let (now, stored) = (self.now(), StoredUsage::default());
        let usage = KnownUsage::new(&snapshot, &stored);
        let quote =
            self.price(&order.merchant, &snapshot.catalog, &order.request(now), &usage).await?;
        let mut assumed = usage.into_assumed();
        read_next_time(&assumed, order, query);

        let Some(quote) = quote.ok().filter(|quote| quote.discount() == order.expected) else {
            return Ok(None);
        };
        for applied in &quote.applied {
            assumed.counters.remove(&applied.promotion_id);
            assumed.customer_uses.remove(&applied.promotion_id);
        }
        if !assumed.is_empty() || !unknown_codes(order.cart.codes(), &snapshot.catalog).is_empty() {
            return Ok(None);
        }
        match self.record(order, snapshot, None, order.granted(quote, now)).await {
            Err(Error::Contended) => Ok(None),
            result => result.map(Some),
        }
    }

    /// One attempt on facts that were all read at one moment. `Contended` asks for another.
    async fn redeem_from_database(
        &self,
        order: &Order,
        attempts: &mut Attempts,
    ) -> Result<Redemption> {
        let (snapshot, stored) = self.read_facts(order, attempts.query.clone()).await?;
        let now = self.now();
        if let Some(Recorded { redemption: recorded, .. }) = &stored.order {
            match (recorded.status_at(now), order.repeats(recorded)) {
                (RedemptionStatus::Held, true) if order.hold.is_none() => {
                    let committed = recorded.committed(now)?;
                    return self.record(order, snapshot, stored.order, committed).await;
                }
                (RedemptionStatus::Held | RedemptionStatus::Committed, true) => {
                    return Ok(recorded.clone());
                }
                (RedemptionStatus::Committed, false) => return Err(Duplicate::Order.into()),
                _ => {}
            }
        }

        let snapshot =
            self.recall(&order.merchant, snapshot, stored.code_owners.iter().copied(), now).await?;
        let usage = KnownUsage::new(&snapshot, &stored);
        let quote =
            self.price(&order.merchant, &snapshot.catalog, &order.request(now), &usage).await?;
        let assumed = usage.into_assumed();
        if !assumed.is_empty() {
            read_next_time(&assumed, order, &mut attempts.query);
            return Err(Error::Contended);
        }
        let quote = quote?;
        if quote.discount() == order.expected {
            return self.record(order, snapshot, stored.order, order.granted(quote, now)).await;
        }
        // A hold that ran out a moment ago must not stand in this order's way. A backlog of them is
        // the sweep's to clear.
        if stored.has_a_limit() && quote.discount() < order.expected && !attempts.has_swept {
            attempts.has_swept = true;
            if self.expire_batch(self.checkout(&order.merchant), &order.merchant, None).await?.holds
                > 0
            {
                return Err(Error::Contended);
            }
        }
        // So that the shopper's next quote on this server agrees with the refusal.
        snapshot.counters.note(&stored.readings);
        Err(Error::PriceChanged(Box::new(quote)))
    }

    /// The promotions and the usage as the database has them now.
    async fn read_facts(
        &self,
        order: &Order,
        query: UsageQuery,
    ) -> Result<(Arc<Snapshot>, StoredUsage)> {
        let (merchant, id) = (order.merchant.clone(), order.id.clone());
        let read = self.checkout(&merchant).snapshot(move |session| {
            let (revision, released_at) =
                (session.exact_revision(&merchant)?, session.last_release(&merchant, &id)?);
            Ok((revision, released_at, query.read(session, &merchant)?))
        });
        let (revision, released_at, stored) = read.await?;
        if released_at >= Some(to_microsecond(order.arrived_at)) {
            let wanted = "redeemed by a call that arrived before the release";
            return Err(RedemptionRefusal::WrongStatus {
                status: RedemptionStatus::Released,
                wanted,
            }
            .into());
        }
        let mut snapshot = self.snapshot_since(&order.merchant, Moment::default()).await?;
        if snapshot.revision != revision {
            snapshot = self.snapshot_since(&order.merchant, Moment::now()).await?;
        }
        // The usage may be of the database's last life.
        if snapshot.revision.life == revision.life {
            Ok((snapshot, stored))
        } else {
            Err(Error::Contended)
        }
    }

    /// Writes the order, unless the promotions that priced it have been edited since.
    async fn record(
        &self,
        order: &Order,
        snapshot: Arc<Snapshot>,
        before: Option<Recorded>,
        after: Redemption,
    ) -> Result<Redemption> {
        let (merchant, priced) =
            (order.merchant.clone(), Priced::new(snapshot.revision, order.arrived_at));
        let write = self.checkout(&merchant).run(move |store| {
            let allowance = |_: &_, id| {
                Allowance::per_customer(
                    snapshot.catalog.get(id).and_then(Listing::per_customer_limit),
                )
            };
            let write = OrderWrite::new(before.as_ref(), &after).priced(priced);
            snapshot.counters.note(&store.write_orders(&merchant, &[write], allowance)?);
            Ok(after)
        });
        write.await
    }
}

/// Adds what was assumed to what the next attempt reads.
fn read_next_time(assumed: &Assumed, order: &Order, query: &mut UsageQuery) {
    query.counters.extend(&assumed.counters);
    if !assumed.customer_uses.is_empty() {
        query.customer = order.cart.customer_id().cloned();
    }
}
