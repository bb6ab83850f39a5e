//! What redeeming and amending have in common: pricing a cart on facts that were all read at one
//! moment.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Explain, OnConflict, Quote, Request};
use haggle_domain::redemption::{Redemption, RedemptionRefusal, RedemptionStatus};
use haggle_domain::time::to_microsecond;
use haggle_domain::{AmendmentId, Code, Faults, MerchantId, OrderId};
use haggle_store::Amendment;
use jiff::Timestamp;
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use crate::cache::{Moment, Shoppers, Snapshot};
use crate::database::MAX_ATTEMPTS;
use crate::known_usage::{Assumed, KnownUsage};
use crate::stored_usage::{StoredUsage, UsageQuery};
use crate::{App, Caller, Error, Permission, Result};

/// A checked request.
pub(super) struct Order {
    pub merchant: MerchantId,
    pub id: OrderId,
    pub amendment_id: Option<AmendmentId>,
    pub cart: Cart,
    pub cart_hash: Vec<u8>,
    pub expected: Amount,
    pub on_conflict: OnConflict,
    pub arrived_at: Timestamp,
}

impl Order {
    pub(super) fn new(
        caller: &Caller,
        id: OrderId,
        cart: Cart,
        expected: Decimal,
        mut faults: Faults,
    ) -> Result<Self> {
        let expected = faults.check("expected_discount", cart.currency().sum(expected));
        Ok(Self {
            merchant: caller.require(Permission::RedemptionWrite)?,
            id,
            amendment_id: None,
            expected: faults.or_some(expected)?,
            cart_hash: Sha256::digest(cart.fingerprint()).to_vec(),
            cart,
            on_conflict: OnConflict::default(),
            arrived_at: caller.arrived_at(),
        })
    }

    pub(super) fn request(&self, at: Timestamp) -> Request<'_> {
        Request { cart: &self.cart, at, explain: Explain::Nothing, on_conflict: self.on_conflict }
    }

    /// Committed, unless its caller makes it a hold.
    pub(super) fn granted(&self, quote: Quote, at: Timestamp) -> Redemption {
        Redemption {
            order_id: self.id.clone(),
            customer_id: self.cart.customer_id().cloned(),
            status: RedemptionStatus::Committed,
            quote,
            cart_hash: self.cart_hash.clone(),
            redeemed_at: at,
            expires_at: None,
            returned: Vec::new(),
        }
    }
}

/// What one attempt hands on to the next.
pub(super) struct Attempts {
    query: UsageQuery,
    has_swept: bool,
    made: usize,
}

impl Attempts {
    pub(super) fn new(order: &Order) -> Self {
        let query = UsageQuery {
            order: Some(order.id.clone()),
            amending: order.amendment_id.is_some(),
            codes: order.cart.codes().to_vec(),
            ..UsageQuery::default()
        };
        Self { query, has_swept: false, made: 0 }
    }

    /// The next attempt reads what this one had to assume.
    pub(super) fn read_next_time(&mut self, assumed: &Assumed, order: &Order) {
        self.query.counters.extend(&assumed.counters);
        if !assumed.customer_uses.is_empty() {
            self.query.customer = order.cart.customer_ids().cloned().collect();
        }
    }

    /// `Contended` asks for another attempt, until there have been too many.
    pub(super) fn is_final<T>(&mut self, result: &Result<T>) -> bool {
        self.made += 1;
        !matches!(result, Err(Error::Contended)) || self.made == MAX_ATTEMPTS
    }
}

/// The promotions and the usage as the database had them at one moment.
pub(super) struct Facts {
    pub snapshot: Arc<Snapshot>,
    pub stored: StoredUsage,
    /// What was recorded under the order's `amendment_id`.
    pub amendment: Option<Amendment>,
}

impl App {
    pub(super) async fn read_facts(
        &self,
        order: &Arc<Order>,
        attempts: &Attempts,
    ) -> Result<Facts> {
        let snapshot = self.snapshot_since(&order.merchant, Moment::default()).await?;
        let (own, query, known, now) =
            (order.clone(), attempts.query.clone(), snapshot.clone(), self.now());
        let read = self.checkout(&order.merchant).snapshot(move |session| {
            let Order { merchant, id, .. } = &*own;
            if session.exact_revision(merchant)? != known.revision {
                return Ok(None);
            }
            if session.last_release(merchant, id)? >= Some(to_microsecond(own.arrived_at)) {
                let wanted = "changed by a call that arrived before the release";
                return Err(RedemptionRefusal::WrongStatus {
                    status: RedemptionStatus::Released,
                    wanted,
                }
                .into());
            }
            let amendment = own
                .amendment_id
                .as_ref()
                .map(|amendment| session.amendment(merchant, id, amendment));
            Ok(Some((
                query.read(session, merchant, &known, now)?,
                amendment.transpose()?.flatten(),
            )))
        });
        let Some((stored, amendment)) = read.await? else {
            self.snapshot_since(&order.merchant, Moment::now()).await?;
            return Err(Error::Contended);
        };
        let snapshot = self.completed(&order.merchant, snapshot, &stored).await?;
        Ok(Facts { snapshot, stored, amendment })
    }

    /// The quote, if it assumed nothing and has the discount that the shopper was shown.
    pub(super) async fn price_as_expected(
        &self,
        order: &Order,
        facts: &Facts,
        attempts: &mut Attempts,
    ) -> Result<Quote> {
        let Facts { snapshot, stored, .. } = facts;
        let usage = KnownUsage::new(snapshot, stored).for_cart(&order.cart);
        let quote = self
            .price(&order.merchant, &snapshot.catalog, &order.request(stored.at), &usage)
            .await?;
        let assumed = usage.into_assumed();
        if !assumed.is_empty() {
            attempts.read_next_time(&assumed, order);
            return Err(Error::Contended);
        }
        let quote = quote?;
        if quote.discount() == order.expected {
            return Ok(quote);
        }
        // A hold that ran out a moment ago must not stand in this order's way. A backlog of them is
        // the sweep's to clear.
        if stored.has_a_limit() && quote.discount() < order.expected && !attempts.has_swept {
            attempts.has_swept = true;
            if self.expire_some_holds(&order.merchant).await? > 0 {
                return Err(Error::Contended);
            }
        }
        // So that the shopper's next quote on this server agrees with the refusal.
        snapshot.counters.note(&stored.readings);
        Err(Error::PriceChanged(Box::new(quote)))
    }
}

impl App {
    /// For the next quote on this server. A refusal counts too: its cause may be another server's
    /// order, of which no poll has told yet.
    pub(super) fn forget_shopper(&self, order: &Order, outcome: &Result<Redemption>) {
        let Some(snapshot) = self.0.caches.peek(&order.merchant) else { return };
        let Shoppers { free_codes, used_up } = &*snapshot.shoppers;
        order.cart.customer_ids().for_each(|id| used_up.forget(id));
        order.cart.codes().iter().for_each(|code| free_codes.forget(code));
        // A code may have been entered in another spelling.
        let applied = outcome.iter().flat_map(|order| &order.quote.applied);
        for code in applied.filter_map(|applied| applied.code.as_deref()) {
            free_codes.forget(&Code::from_stored(code));
        }
    }
}
