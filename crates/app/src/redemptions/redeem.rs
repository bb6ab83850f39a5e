//! Pricing an order and recording it, as one step.

use std::sync::Arc;

use haggle_domain::cart::Cart;
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Explain, OnConflict, Quote, Request};
use haggle_domain::redemption::{Redemption, RedemptionStatus};
use haggle_domain::{Faults, Invalid, MerchantId, OrderId};
use haggle_store::Recorded;
use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use crate::books::{Answers, Books, Guesses, Questions, unknown_codes};
use crate::copy::{MerchantCopy, Snapshot};
use crate::database::MAX_ATTEMPTS;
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
}

impl Order {
    fn new(merchant: MerchantId, request: RedeemRequest) -> Result<Self, Faults> {
        let RedeemRequest { order_id: id, cart, expected_discount, hold_seconds, on_conflict } =
            request;
        let mut faults = Faults::default();
        let expected = faults.check("expected_discount", cart.currency().sum(expected_discount));
        let hold = faults.check("hold_seconds", RedeemRequest::hold(hold_seconds)).flatten();
        let expected = faults.or_some(expected)?;
        let cart_hash = Sha256::digest(cart.fingerprint()).to_vec();
        Ok(Self { merchant, id, cart, cart_hash, expected, hold, on_conflict })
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

impl App {
    pub async fn redeem(
        &self,
        caller: &Caller,
        request: Result<RedeemRequest, Faults>,
    ) -> Result<Redemption> {
        let order = Order::new(caller.require(Permission::RedemptionWrite)?, request?)?;
        let mut questions = Questions { order: Some(order.id.clone()), ..Questions::default() };
        if let Some(redemption) = self.redeem_from_memory(&order, &mut questions).await? {
            return Ok(redemption);
        }
        questions.codes =
            order.cart.codes().iter().filter(|code| code.is_well_formed()).cloned().collect();
        for _ in 0..MAX_ATTEMPTS {
            match self.redeem_from_database(&order, &mut questions).await {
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
        questions: &mut Questions,
    ) -> Result<Option<Redemption>> {
        let (copy, snapshot) = self.copy(&order.merchant, 0).await?;
        let (now, answers) = (self.now(), Answers::default());
        let books = Books::new(&copy, &snapshot.catalog, &answers);
        let quote =
            self.price(&order.merchant, &snapshot.catalog, &order.request(now), &books).await?;
        let mut guesses = books.into_guesses();
        ask_about(&guesses, order, questions);

        let Some(quote) = quote.ok().filter(|quote| quote.discount() == order.expected) else {
            return Ok(None);
        };
        for applied in &quote.applied {
            guesses.counters.remove(&applied.promotion_id);
            guesses.customer_uses.remove(&applied.promotion_id);
        }
        if !guesses.is_empty() || !unknown_codes(order.cart.codes(), &snapshot.catalog).is_empty() {
            return Ok(None);
        }
        match self.record(order, &copy, snapshot, None, order.granted(quote, now)).await {
            Err(Error::Contended) => Ok(None),
            result => result.map(Some),
        }
    }

    /// One attempt on facts that were all read at one moment. `Contended` asks for another.
    async fn redeem_from_database(
        &self,
        order: &Order,
        questions: &mut Questions,
    ) -> Result<Redemption> {
        let (merchant, asked) = (order.merchant.clone(), questions.clone());
        let read = self.checkout(&order.merchant).snapshot(move |session| {
            Ok((session.revision(&merchant)?, asked.ask(session, &merchant)?))
        });
        let (revision, answers) = read.await?;
        let (copy, snapshot) = match self.copy(&order.merchant, revision).await? {
            // Usually an edit came in just now; but after a failover the copy may be the one to go back.
            (_, ahead) if ahead.revision > revision => self.current_copy(&order.merchant).await?,
            level => level,
        };
        let now = self.now();

        if let Some(Recorded { redemption: recorded, .. }) = &answers.order {
            match (recorded.status_at(now), order.repeats(recorded)) {
                (RedemptionStatus::Held, true) if order.hold.is_none() => {
                    let committed = recorded.committed(now)?;
                    return self.record(order, &copy, snapshot, answers.order, committed).await;
                }
                (RedemptionStatus::Held | RedemptionStatus::Committed, true) => {
                    return Ok(recorded.clone());
                }
                (RedemptionStatus::Committed, false) => return Err(Duplicate::Order.into()),
                _ => {}
            }
        }

        let books = Books::new(&copy, &snapshot.catalog, &answers);
        let quote =
            self.price(&order.merchant, &snapshot.catalog, &order.request(now), &books).await?;
        let guesses = books.into_guesses();
        if !guesses.is_empty() {
            ask_about(&guesses, order, questions);
            return Err(Error::Contended);
        }
        let quote = quote?;
        if quote.discount() == order.expected {
            return self
                .record(order, &copy, snapshot, answers.order, order.granted(quote, now))
                .await;
        }
        // A hold that ran out a moment ago must not stand in this order's way.
        if self.expire_some_holds(Some(&order.merchant), &self.checkout(&order.merchant)).await? > 0
        {
            return Err(Error::Contended);
        }
        // So that the shopper's next quote on this server agrees with the refusal.
        copy.note_counters(&answers.readings);
        Err(Error::PriceChanged(Box::new(quote)))
    }

    /// Writes the order, unless the promotions that priced it have been edited since.
    async fn record(
        &self,
        order: &Order,
        copy: &MerchantCopy,
        snapshot: Arc<Snapshot>,
        before: Option<Recorded>,
        after: Redemption,
    ) -> Result<Redemption> {
        let merchant = order.merchant.clone();
        let write = self.checkout(&order.merchant).run(move |store| {
            let limit = |id| snapshot.catalog.get(id)?.per_customer_limit();
            Ok((
                store.record_priced_order(
                    &merchant,
                    snapshot.revision,
                    before.as_ref(),
                    &after,
                    limit,
                )?,
                after,
            ))
        });
        let (counters, redemption) = write.await?;
        copy.note_counters(&counters);
        Ok(redemption)
    }
}

/// Adds what was guessed to what the next attempt reads.
fn ask_about(guesses: &Guesses, order: &Order, questions: &mut Questions) {
    questions.counters.extend(&guesses.counters);
    if !guesses.customer_uses.is_empty() {
        questions.customer = order.cart.customer_id().cloned();
    }
}
