//! What an order's change does to everything that is counted, and who is told.
//!
//! Redeem, commit, amend, release, expiry, refund and return are all the same: the order goes from one
//! state to the next, and each counter moves by the difference. Replacing a hold of 10.00 off with
//! one of 12.00 off leaves the uses as they are, and spends 2.00 more.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use compact_str::CompactString;
use jiff::Timestamp;

use super::{History, Redemption, RedemptionStatus, Use};
use crate::event::EventType;
use crate::money::{Amount, Currency};
use crate::pricing::Listing;
use crate::{CustomerId, OrderId, PromotionId};

/// One thing for the store to do. Each that takes something can fail, if it is no longer there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect<'a> {
    /// Other services are told of an order.
    Event(EventType, &'a Redemption),
    /// A single-use code is taken, or given back.
    Code { promotion_id: PromotionId, code: CompactString, order_id: &'a OrderId, taken: bool },
    /// A customer's uses of a promotion move, and may rise no higher than `allowed`.
    CustomerUses {
        customer_id: &'a CustomerId,
        promotion_id: PromotionId,
        by: i64,
        allowed: Option<u32>,
    },
    /// No more than `allowed` of those uses, as they now stand, may be within `period`.
    PeriodLimit {
        customer_id: &'a CustomerId,
        promotion_id: PromotionId,
        period: Range<Timestamp>,
        allowed: u32,
    },
    /// A promotion's totals move. `spent` is in minor units, and counts if the currency is its own.
    Usage { promotion_id: PromotionId, currency: Currency, uses: i64, spent: i64 },
    /// Other services are told, if that move has used the promotion up or left its budget low.
    Alert(EventType, PromotionId),
}

/// An order, with the other ids of its customer.
#[derive(Clone, Copy, Debug)]
pub struct OrderState<'a> {
    order: &'a Redemption,
    aliases: &'a [CustomerId],
    history: Option<&'a History>,
}

impl<'a> OrderState<'a> {
    pub fn new(order: &'a Redemption, aliases: &'a [CustomerId]) -> Self {
        Self { order, aliases, history: None }
    }

    /// An order that has a return may count for more than its quote says.
    #[must_use]
    pub fn with_history(self, history: &'a History) -> Self {
        Self { history: Some(history), ..self }
    }

    fn uses(self) -> Vec<Use> {
        self.history.map_or_else(|| self.order.uses(), |history| history.uses(self.order))
    }

    fn returns(self) -> u32 {
        self.history.and_then(|history| history.returns.as_ref()).map_or(0, |it| it.count)
    }

    fn customer_ids(self) -> impl Iterator<Item = &'a CustomerId> {
        self.order.customer_id.iter().chain(self.aliases)
    }
}

/// What a promotion's limits ask of an order that gets it. The default asks nothing.
#[derive(Clone, Debug, Default)]
pub struct Allowance {
    per_customer: Option<u32>,
    period: Option<Range<Timestamp>>,
    has_total_limit: bool,
    has_budget: bool,
}

impl Allowance {
    pub fn of(listing: &Listing, redeemed_at: Timestamp) -> Self {
        Self {
            per_customer: listing.per_customer_limit(),
            period: listing.period_around(redeemed_at),
            has_total_limit: listing.has_total_limit(),
            has_budget: listing.has_budget(),
        }
    }

    /// For a recorded sale that has passed its customer's limit.
    pub(crate) fn for_any_customer(self) -> Self {
        Self { per_customer: None, ..self }
    }

    pub fn per_customer(limit: Option<u32>) -> Self {
        Self { per_customer: limit, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
struct CustomerMove {
    by: i64,
    allowed: Option<u32>,
    /// Each with what it allows.
    periods: Vec<(Range<Timestamp>, u32)>,
}

#[derive(Clone, Debug)]
struct UsageMove {
    currency: Currency,
    uses: i64,
    spent: i64,
    allowance: Allowance,
}

/// The effects of any number of orders, which happen together or not at all.
#[derive(Clone, Debug, Default)]
pub struct Effects<'a> {
    events: Vec<Effect<'a>>,
    codes: BTreeSet<(PromotionId, CompactString, bool, &'a OrderId)>,
    customers: BTreeMap<(&'a CustomerId, PromotionId), CustomerMove>,
    usage: BTreeMap<(PromotionId, &'static str), UsageMove>,
}

impl<'a> Effects<'a> {
    /// Adds one order's change. `allowance` is asked only about what the order has afterwards.
    pub fn add(
        &mut self,
        before: Option<OrderState<'a>>,
        after: OrderState<'a>,
        allowance: impl Fn(PromotionId) -> Allowance,
    ) {
        let event = match before {
            Some(before) if before.returns() < after.returns() => {
                Some(EventType::RedemptionReturned)
            }
            _ => event_between(before.map(|before| before.order), after.order),
        };
        self.events.extend(event.map(|kind| Effect::Event(kind, after.order)));
        let (mut codes, mut had) = (BTreeSet::new(), BTreeSet::new());
        for (state, used) in
            before.iter().flat_map(|state| state.uses().into_iter().map(move |used| (state, used)))
        {
            let id = used.promotion_id;
            self.move_usage(id, state.order, -1, used.amount);
            codes.extend(used.code.map(|code| (id, code)));
            for customer in state.customer_ids() {
                self.customers.entry((customer, id)).or_default().by -= 1;
                had.insert((customer, id, state.order.redeemed_at));
            }
        }
        for used in after.uses() {
            let (id, allowance) = (used.promotion_id, allowance(used.promotion_id));
            if let Some(code) = used.code.filter(|code| !codes.remove(&(id, code.clone()))) {
                self.codes.insert((id, code, true, &after.order.order_id));
            }
            for customer in after.customer_ids() {
                let is_new = !had.contains(&(customer, id, after.order.redeemed_at));
                self.customers.entry((customer, id)).or_default().gain(&allowance, is_new);
            }
            self.move_usage(id, after.order, 1, used.amount).allowance = allowance;
        }
        self.codes
            .extend(codes.into_iter().map(|(id, code)| (id, code, false, &after.order.order_id)));
    }

    fn move_usage(
        &mut self,
        id: PromotionId,
        order: &Redemption,
        sign: i64,
        amount: Amount,
    ) -> &mut UsageMove {
        let currency = order.quote.currency;
        let new = || UsageMove { currency, uses: 0, spent: 0, allowance: Allowance::default() };
        let usage = self.usage.entry((id, currency.code())).or_insert_with(new);
        usage.uses += sign;
        usage.spent =
            usage.spent.saturating_add(sign * i64::try_from(amount.minor()).unwrap_or(i64::MAX));
        usage
    }

    /// In the order in which every write takes its locks, so that no two deadlock. The promotions'
    /// totals, which every checkout wants, come last.
    pub fn into_list(self) -> Vec<Effect<'a>> {
        let mut list = self.events;
        list.extend(self.codes.into_iter().map(|(promotion_id, code, taken, order_id)| {
            Effect::Code { promotion_id, code, order_id, taken }
        }));
        for ((customer_id, promotion_id), CustomerMove { by, allowed, periods }) in self.customers {
            // A move of nothing still takes the lock under which the period is counted.
            if by != 0 || !periods.is_empty() {
                list.push(Effect::CustomerUses { customer_id, promotion_id, by, allowed });
            }
            list.extend(periods.into_iter().map(|(period, allowed)| Effect::PeriodLimit {
                customer_id,
                promotion_id,
                period,
                allowed,
            }));
        }
        let mut usage: Vec<_> =
            self.usage.into_iter().map(|((id, _), moves)| (id, moves)).collect();
        usage.retain(|(_, moves)| (moves.uses, moves.spent) != (0, 0));
        // An order that changes its currency gives its use back before it takes it again.
        usage.sort_by_key(|(id, moves)| (*id, moves.uses));
        for (promotion_id, UsageMove { currency, uses, spent, allowance }) in usage {
            list.push(Effect::Usage { promotion_id, currency, uses, spent });
            let alerts = [
                (allowance.has_budget && spent > 0).then_some(EventType::PromotionBudgetLow),
                (allowance.has_total_limit && uses > 0).then_some(EventType::PromotionUsedUp),
            ];
            list.extend(alerts.into_iter().flatten().map(|kind| Effect::Alert(kind, promotion_id)));
        }
        list
    }
}

impl CustomerMove {
    /// `is_new` unless the order had this use already, at the same instant.
    fn gain(&mut self, allowance: &Allowance, is_new: bool) {
        self.by += 1;
        match allowance.period.clone().zip(allowance.per_customer) {
            Some(limit) if is_new && !self.periods.contains(&limit) => self.periods.push(limit),
            Some(_) => {}
            None => self.allowed = allowance.per_customer,
        }
    }
}

fn event_between(before: Option<&Redemption>, after: &Redemption) -> Option<EventType> {
    let of_status = match after.status {
        RedemptionStatus::Held => EventType::RedemptionHeld,
        RedemptionStatus::Committed => EventType::RedemptionCommitted,
        RedemptionStatus::Released => EventType::RedemptionReleased,
        RedemptionStatus::Expired => EventType::RedemptionExpired,
    };
    match before.filter(|before| before.status == after.status) {
        None => Some(of_status),
        Some(before) if before.returned != after.returned => Some(EventType::RedemptionRefunded),
        Some(before) if before == after || after.is_erased() => None,
        Some(_) if after.status == RedemptionStatus::Committed => {
            Some(EventType::RedemptionAmended)
        }
        Some(_) => Some(of_status),
    }
}
