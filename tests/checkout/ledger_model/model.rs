//! What the ledger should do. It keeps only a list of orders, and adds them up afresh at every step.

use std::collections::BTreeMap;

/// A unit costs 20.00, and the promotions take these cents off an order.
pub(super) const PRICE: u64 = 2000;
pub(super) const OFF: [u64; 8] = [100, 200, 301, 400, 50, 0, 500, 151];
pub(super) const TOTAL_LIMIT: usize = 4;
pub(super) const BUDGET: u64 = 1000;
pub(super) const CAMPAIGN_LIMIT: usize = 3;
pub(super) const CAMPAIGN_BUDGET: u64 = 1400;
pub(super) const DAY: i64 = 24 * 60 * 60;

/// Promotion 0 has a total limit, 1 is once per customer, 2 has a budget, 3 single-use codes, and 4
/// is once a day. 5 is a campaign of 6 and of 7, which needs two units.
pub(super) const CAMPAIGN: usize = 5;
type Got = [bool; 8];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Basket {
    pub customer: u8,
    pub alias: Option<u8>,
    pub units: u64,
    /// Whether each promotion's own code is entered.
    pub enters: [bool; 6],
    pub pool_code: Option<usize>,
}

impl Basket {
    fn shares_an_id_with(self, other: Self) -> bool {
        let ids = |basket: Self| [basket.customer, basket.alias.unwrap_or(basket.customer)];
        ids(self).iter().any(|id| ids(other).contains(id))
    }

    /// What it would get if nothing had been used.
    pub(super) fn hopes(self) -> Got {
        let [total, once, budget, _, daily, campaign] = self.enters;
        [
            total,
            once,
            budget,
            self.pool_code.is_some(),
            daily,
            campaign,
            campaign,
            campaign && self.units > 1,
        ]
    }
}

#[derive(Clone, Debug)]
struct Order {
    basket: Basket,
    got: Got,
    status: &'static str,
    priced_at: i64,
    expires: i64,
    returned: u64,
}

impl Order {
    /// The part of `amount` that has come back, rounded half up.
    fn returned_part(&self, amount: u64) -> u64 {
        (2 * amount * self.returned + self.basket.units) / (2 * self.basket.units)
    }

    fn counts(&self) -> bool {
        matches!(self.status, "HELD" | "COMMITTED") && self.returned < self.basket.units
    }

    fn net(&self, promotion: usize) -> u64 {
        match promotion {
            CAMPAIGN => self.net(6) + self.net(7),
            _ => {
                u64::from(self.got[promotion])
                    * (OFF[promotion] - self.returned_part(OFF[promotion]))
            }
        }
    }
}

pub(super) fn discount(got: Got) -> u64 {
    got.iter().zip(OFF).map(|(got, off)| u64::from(*got) * off).sum()
}

#[derive(Default)]
pub(super) struct Model {
    orders: BTreeMap<u8, Order>,
    /// None once its order has been redeemed anew.
    refunds: BTreeMap<(u8, u8), Option<u64>>,
    /// Seconds since a midnight.
    pub now: i64,
}

impl Model {
    fn users(&self, promotion: usize, except: Option<u8>) -> impl Iterator<Item = &Order> {
        let others =
            self.orders.iter().filter(move |(id, _)| Some(**id) != except).map(|(_, order)| order);
        others.filter(move |order| order.got[promotion] && order.counts())
    }

    fn spent(&self, promotion: usize, except: Option<u8>) -> u64 {
        self.users(promotion, except).map(|order| order.net(promotion)).sum()
    }

    pub(super) fn usage(&self, promotion: usize) -> (u64, u64) {
        (self.users(promotion, None).count() as u64, self.spent(promotion, None))
    }

    /// The orders and the discount of the merchant's report.
    pub(super) fn sales(&self) -> (u64, u64) {
        let sold =
            || self.orders.values().filter(|order| order.status == "COMMITTED" && order.counts());
        let net = |order: &Order| (0..=CAMPAIGN).map(|promotion| order.net(promotion)).sum::<u64>();
        (sold().count() as u64, sold().map(net).sum())
    }

    pub(super) fn price(&self, id: u8, basket: Basket, amending: bool) -> Got {
        let at =
            self.orders.get(&id).filter(|_| amending).map_or(self.now, |order| order.priced_at);
        let others = |promotion| self.users(promotion, Some(id));
        let is_theirs = |order: &&Order| order.basket.shares_an_id_with(basket);
        let mut got = basket.hopes();
        got[0] &= others(0).count() < TOTAL_LIMIT;
        got[1] &= others(1).find(is_theirs).is_none();
        got[2] &= self.spent(2, Some(id)) + OFF[2] <= BUDGET;
        got[3] &= others(3).all(|order| order.basket.pool_code != basket.pool_code);
        got[4] &= others(4).filter(is_theirs).all(|order| order.priced_at / DAY != at / DAY);
        let mut spent = self.spent(CAMPAIGN, Some(id));
        for member in [6, 7] {
            got[member] &=
                others(CAMPAIGN).count() < CAMPAIGN_LIMIT && spent + OFF[member] <= CAMPAIGN_BUDGET;
            spent += u64::from(got[member]) * OFF[member];
        }
        got[CAMPAIGN] = got[6] || got[7];
        got
    }

    pub(super) fn redeem(
        &mut self,
        id: u8,
        basket: Basket,
        expected: u64,
        hold: i64,
    ) -> &'static str {
        if let Some(order) = self.orders.get_mut(&id) {
            match (order.status, order.basket == basket && discount(order.got) == expected) {
                ("HELD", true) if hold == 0 => return self.commit(id),
                ("HELD" | "COMMITTED", true) => return order.status,
                ("COMMITTED", false) => return "ORDER_COMMITTED",
                _ => {}
            }
        }
        let got = self.price(id, basket, false);
        if discount(got) != expected {
            return "PRICE_CHANGED";
        }
        self.refunds.range_mut((id, 0)..=(id, u8::MAX)).for_each(|(_, amount)| *amount = None);
        let status = if hold > 0 { "HELD" } else { "COMMITTED" };
        let (priced_at, expires) = (self.now, self.now + hold);
        self.orders.insert(id, Order { basket, got, status, priced_at, expires, returned: 0 });
        status
    }

    pub(super) fn amend(&mut self, id: u8, basket: Basket, expected: u64) -> &'static str {
        let got = self.price(id, basket, true);
        match self.orders.get_mut(&id) {
            None => "NOT_FOUND",
            Some(order) if order.status != "COMMITTED" || order.returned > 0 => "WRONG_STATUS",
            Some(_) if discount(got) != expected => "PRICE_CHANGED",
            Some(order) => {
                (order.basket, order.got) = (basket, got);
                "amended"
            }
        }
    }

    pub(super) fn commit(&mut self, id: u8) -> &'static str {
        let Some(order) = self.orders.get_mut(&id) else { return "NOT_FOUND" };
        match order.status {
            "EXPIRED" => return "HOLD_EXPIRED",
            "RELEASED" => return "WRONG_STATUS",
            _ => order.status = "COMMITTED",
        }
        order.status
    }

    pub(super) fn release(&mut self, id: u8) -> &'static str {
        let Some(order) = self.orders.get_mut(&id) else { return "NOT_FOUND" };
        if order.status != "EXPIRED" {
            order.status = "RELEASED";
        }
        order.status
    }

    /// One unit.
    pub(super) fn refund(&mut self, id: u8, refund: u8) -> Result<u64, &'static str> {
        let order = self.orders.get_mut(&id).ok_or("NOT_FOUND")?;
        if let Some(amount) = self.refunds.get(&(id, refund)) {
            return amount.ok_or("REFUND_ID_TAKEN");
        } else if order.status != "COMMITTED" {
            return Err("WRONG_STATUS");
        } else if order.returned == order.basket.units {
            return Err("INVALID_ARGUMENT");
        }
        let paid = PRICE * order.basket.units - discount(order.got);
        let before = order.returned_part(paid);
        order.returned += 1;
        let amount = order.returned_part(paid) - before;
        self.refunds.insert((id, refund), Some(amount));
        Ok(amount)
    }

    pub(super) fn wait(&mut self, seconds: i64) {
        self.now += seconds;
        let lapsed = self
            .orders
            .values_mut()
            .filter(|order| order.status == "HELD" && order.expires <= self.now);
        lapsed.for_each(|order| order.status = "EXPIRED");
    }
}
