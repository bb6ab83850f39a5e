//! What changes hands when an order is priced again for what the shopper keeps.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{History, Redemption, Use};
use crate::money::{Amount, Currency};

/// Where an order stands after its returns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Returns {
    pub count: u32,
    /// What the shopper would owe for what they keep, if a return could cost money.
    pub waived: Amount,
    /// What the order counts for while something is waived. Otherwise its quote says.
    pub counted: Vec<Use>,
}

/// The answer to one return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settlement {
    pub currency: Currency,
    /// At most one of these two is over zero.
    pub paid_back: Amount,
    pub charged: Amount,
    pub waived: Amount,
}

/// What a return asked for and was told, so that a repeat gets the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReturnReceipt {
    /// Its order's `redeemed_at`.
    pub priced_at: Timestamp,
    pub request_hash: Vec<u8>,
    pub settlement: Settlement,
}

impl ReturnReceipt {
    pub fn new(priced_at: Timestamp, request_hash: Vec<u8>, settlement: Settlement) -> Self {
        Self { priced_at, request_hash, settlement }
    }
}

impl Settlement {
    pub fn new(currency: Currency, paid_back: Amount, charged: Amount, waived: Amount) -> Self {
        Self { currency, paid_back, charged, waived }
    }

    /// In major units, and negative when the shopper pays.
    pub fn amount(&self) -> Decimal {
        self.currency.to_decimal(self.paid_back) - self.currency.to_decimal(self.charged)
    }

    /// For an order that now comes to `total`. Only what was `added` can cost the shopper money, and
    /// not for the sake of what was `waived` before.
    pub(crate) fn of(
        currency: Currency,
        total: Amount,
        paid: Amount,
        waived: Amount,
        added: Amount,
    ) -> Self {
        let owed = total.saturating_sub(paid);
        let charged = owed.saturating_sub(waived).min(added);
        Self::new(currency, paid.saturating_sub(total), charged, owed - charged)
    }
}

impl History {
    /// What the shopper has paid, less all that was paid back.
    pub fn paid(&self, order: &Redemption) -> Amount {
        order.net_total().saturating_sub(self.waived())
    }

    pub fn waived(&self) -> Amount {
        self.returns.as_ref().map_or(Amount::ZERO, |returns| returns.waived)
    }

    /// [`Redemption::granted`], with what a return has not given back.
    pub fn granted(&self, order: &Redemption) -> Vec<Use> {
        match &self.returns {
            Some(returns) if !returns.waived.is_zero() => returns.counted.clone(),
            _ => order.granted(),
        }
    }

    /// The same for [`Redemption::uses`].
    pub fn uses(&self, order: &Redemption) -> Vec<Use> {
        if order.counts() { self.granted(order) } else { Vec::new() }
    }

    /// The shopper still has the good of what is waived, so then nothing is given back. Otherwise
    /// one code would work for ever.
    pub(super) fn returns_after(
        &self,
        before: &Redemption,
        after: &Redemption,
        waived: Amount,
    ) -> Returns {
        let count = self.returns.as_ref().map_or(0, |returns| returns.count).saturating_add(1);
        if waived.is_zero() {
            return Returns { count, ..Returns::default() };
        }
        let by_id = |used: Use| (used.promotion_id, used);
        let mut counted: BTreeMap<_, _> = self.uses(before).into_iter().map(by_id).collect();
        for used in after.granted() {
            let old = counted.entry(used.promotion_id).or_insert_with(|| used.clone());
            (old.amount, old.code) = (old.amount.max(used.amount), used.code.or(old.code.take()));
        }
        Returns { count, waived, counted: counted.into_values().collect() }
    }
}
