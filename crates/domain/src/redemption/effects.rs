//! What an order's change does to everything that is counted.
//!
//! Redeem, commit, release, expiry and refund are all the same: the order goes from one state to
//! the next, and each counter moves by the difference. Replacing a hold of 10.00 off with one of
//! 12.00 off leaves the uses as they are, and spends 2.00 more.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;

use super::Redemption;
use crate::money::{Amount, Currency};
use crate::{CustomerId, OrderId, PromotionId};

/// One thing for the store to do. Each that takes something can fail, if it is no longer there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A single-use code is taken, or given back.
    Code { promotion_id: PromotionId, code: CompactString, order_id: OrderId, taken: bool },
    /// A customer's uses of a promotion move, and may rise no higher than `allowed`.
    CustomerUses {
        customer_id: CustomerId,
        promotion_id: PromotionId,
        by: i64,
        allowed: Option<u32>,
    },
    /// A promotion's totals move. `spent` is in minor units, and counts if the currency is its own.
    Usage { promotion_id: PromotionId, currency: Currency, uses: i64, spent: i64 },
}

/// The limits of a promotion that the store has no copy of.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Allowance {
    pub per_customer: Option<u32>,
}

impl Allowance {
    pub fn per_customer(limit: Option<u32>) -> Self {
        Self { per_customer: limit }
    }
}

/// The effects of any number of orders, which happen together or not at all.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    codes: BTreeSet<(PromotionId, CompactString, bool, OrderId)>,
    customer_uses: BTreeMap<(CustomerId, PromotionId), (i64, Option<u32>)>,
    usage: BTreeMap<(PromotionId, &'static str), (Currency, i64, i64)>,
}

impl Effects {
    /// Adds one order's change. `allowance` is asked only about what the order has afterwards.
    pub fn add(
        &mut self,
        before: Option<&Redemption>,
        after: &Redemption,
        allowance: impl Fn(PromotionId) -> Allowance,
    ) {
        let mut codes = BTreeMap::<_, i64>::new();
        for (order, sign) in before.map(|before| (before, -1)).into_iter().chain([(after, 1)]) {
            let currency = order.quote.currency;
            for used in order.uses() {
                let id = used.promotion_id;
                let usage = self.usage.entry((id, currency.code())).or_insert((currency, 0, 0));
                (usage.1, usage.2) =
                    (usage.1 + sign, usage.2.saturating_add(sign * minor(used.amount)));
                if let Some(code) = used.code {
                    *codes.entry((id, code)).or_default() += sign;
                }
                if let Some(customer) = &order.customer_id {
                    let uses = self.customer_uses.entry((customer.clone(), id)).or_default();
                    *uses =
                        (uses.0 + sign, if sign > 0 { allowance(id).per_customer } else { uses.1 });
                }
            }
        }
        let moved = codes.into_iter().filter(|(_, by)| *by != 0);
        self.codes.extend(moved.map(|((id, code), by)| (id, code, by > 0, after.order_id.clone())));
    }

    /// In the order in which every write takes its locks, so that no two deadlock. The promotions'
    /// totals, which every checkout wants, come last.
    pub fn into_list(self) -> Vec<Effect> {
        let codes = self.codes.into_iter().map(|(promotion_id, code, taken, order_id)| {
            Effect::Code { promotion_id, code, order_id, taken }
        });
        let customers = self.customer_uses.into_iter().filter(|(_, (by, _))| *by != 0).map(
            |((customer_id, promotion_id), (by, allowed))| Effect::CustomerUses {
                customer_id,
                promotion_id,
                by,
                allowed,
            },
        );
        let mut usage: Vec<_> =
            self.usage.into_iter().map(|((id, _), moves)| (id, moves)).collect();
        usage.retain(|(_, (_, uses, spent))| (*uses, *spent) != (0, 0));
        // An order that changes its currency gives its use back before it takes it again.
        usage.sort_by_key(|(id, (_, uses, _))| (*id, *uses));
        let usage = usage.into_iter().map(|(promotion_id, (currency, uses, spent))| {
            Effect::Usage { promotion_id, currency, uses, spent }
        });
        codes.chain(customers).chain(usage).collect()
    }
}

fn minor(amount: Amount) -> i64 {
    amount.minor().try_into().unwrap_or(i64::MAX)
}
