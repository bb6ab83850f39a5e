//! A seeded run of every step of an order, against a model that shares no code with the product.
//!
//! The model keeps only a list of orders, and adds its usage up afresh at every step.

use std::collections::BTreeMap;

use haggle_api::{files, reason};
use haggle_app::{App, Caller, Clock, CodeOrder, ImportOptions, PageRequest, RedeemRequest};
use haggle_domain::PromotionId;
use haggle_domain::redemption::Return;
use jiff::{SignedDuration, Timestamp};
use rand::prelude::*;

use crate::harness::*;

on_both_databases!(random_orders_agree_with_the_model);

const START: Timestamp = Timestamp::constant(1_780_000_000, 0);
/// A unit costs 20.00, and the four promotions take these cents off an order.
const PRICE: u64 = 2000;
const OFF: [u64; 4] = [100, 200, 301, 400];
const TOTAL_LIMIT: usize = 4;
const BUDGET: u64 = 1000;

/// Promotion 0 has a total limit, 1 is once per customer, 2 has a budget, and 3 single-use codes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Basket {
    customer: u8,
    units: u64,
    enters: [bool; 3],
    pool_code: Option<usize>,
}

#[derive(Clone, Debug)]
struct Order {
    basket: Basket,
    got: [bool; 4],
    status: &'static str,
    expires: i64,
    returned: u64,
}

/// The part of `amount` that has come back, rounded half up.
fn returned_part(amount: u64, order: &Order) -> u64 {
    (2 * amount * order.returned + order.basket.units) / (2 * order.basket.units)
}

fn discount(got: [bool; 4]) -> u64 {
    (0..4).filter(|&p| got[p]).map(|p| OFF[p]).sum()
}

#[derive(Default)]
struct Model {
    orders: BTreeMap<u8, Order>,
    /// None once its order has been redeemed anew.
    refunds: BTreeMap<(u8, u8), Option<u64>>,
    now: i64,
}

impl Model {
    fn users(&self, promotion: usize, except: Option<u8>) -> impl Iterator<Item = &Order> {
        let others =
            self.orders.iter().filter(move |(id, _)| Some(**id) != except).map(|(_, order)| order);
        others.filter(move |o| {
            o.got[promotion]
                && matches!(o.status, "HELD" | "COMMITTED")
                && o.returned < o.basket.units
        })
    }

    fn spent(&self, promotion: usize, except: Option<u8>) -> u64 {
        self.users(promotion, except)
            .map(|order| OFF[promotion] - returned_part(OFF[promotion], order))
            .sum()
    }

    fn price(&self, id: u8, basket: Basket) -> [bool; 4] {
        [
            basket.enters[0] && self.users(0, Some(id)).count() < TOTAL_LIMIT,
            basket.enters[1]
                && self.users(1, Some(id)).all(|order| order.basket.customer != basket.customer),
            basket.enters[2] && self.spent(2, Some(id)) + OFF[2] <= BUDGET,
            basket.pool_code.is_some()
                && self.users(3, Some(id)).all(|order| order.basket.pool_code != basket.pool_code),
        ]
    }

    fn redeem(&mut self, id: u8, basket: Basket, expected: u64, hold: i64) -> &'static str {
        if let Some(order) = self.orders.get_mut(&id) {
            match (order.status, order.basket == basket && discount(order.got) == expected) {
                ("HELD", true) if hold == 0 => return self.commit(id),
                ("HELD" | "COMMITTED", true) => return order.status,
                ("COMMITTED", false) => return "ORDER_COMMITTED",
                _ => {}
            }
        }
        let got = self.price(id, basket);
        if discount(got) != expected {
            return "PRICE_CHANGED";
        }
        self.refunds.range_mut((id, 0)..=(id, u8::MAX)).for_each(|(_, amount)| *amount = None);
        let status = if hold > 0 { "HELD" } else { "COMMITTED" };
        self.orders
            .insert(id, Order { basket, got, status, expires: self.now + hold, returned: 0 });
        status
    }

    fn commit(&mut self, id: u8) -> &'static str {
        let Some(order) = self.orders.get_mut(&id) else { return "NOT_FOUND" };
        match order.status {
            "EXPIRED" => return "HOLD_EXPIRED",
            "RELEASED" => return "WRONG_STATUS",
            _ => order.status = "COMMITTED",
        }
        order.status
    }

    fn release(&mut self, id: u8) -> &'static str {
        let Some(order) = self.orders.get_mut(&id) else { return "NOT_FOUND" };
        if order.status != "EXPIRED" {
            order.status = "RELEASED";
        }
        order.status
    }

    /// One unit.
    fn refund(&mut self, id: u8, refund: u8) -> Result<u64, &'static str> {
        let order = self.orders.get_mut(&id).ok_or("NOT_FOUND")?;
        if let Some(amount) = self.refunds.get(&(id, refund)) {
            return amount.ok_or("REFUND_ID_TAKEN");
        } else if order.status != "COMMITTED" {
            return Err("WRONG_STATUS");
        } else if order.returned == order.basket.units {
            return Err("INVALID_ARGUMENT");
        }
        let paid = PRICE * order.basket.units - discount(order.got);
        let before = returned_part(paid, order);
        order.returned += 1;
        let amount = returned_part(paid, order) - before;
        self.refunds.insert((id, refund), Some(amount));
        Ok(amount)
    }

    fn wait(&mut self, seconds: i64) {
        self.now += seconds;
        let lapsed = self
            .orders
            .values_mut()
            .filter(|order| order.status == "HELD" && order.expires <= self.now);
        lapsed.for_each(|order| order.status = "EXPIRED");
    }
}

/// Two servers' worth of the product, neither of which hears of the other's writes.
struct Product {
    apps: [App; 2],
    caller: Caller,
    ids: Vec<PromotionId>,
    pool: Vec<String>,
}

impl Product {
    async fn new(database: &Database, clock: &Clock) -> Self {
        let (apps, caller) =
            ([database.app(clock), database.app(clock)], Caller::operator("shop".parse().unwrap()));
        let limits = [
            json!({"total": TOTAL_LIMIT}),
            json!({"per_customer": 1}),
            json!({"budget": BUDGET / 100}),
            json!({}),
        ];
        let promotion = |p: usize| {
            ten_off(
                json!({"code": p, "limits": limits[p], "method": {"value": format!("{}e-2", OFF[p])}}),
            )
        };
        let file =
            files::read_promotions((0..4).map(promotion).collect::<Value>().to_string().as_bytes())
                .unwrap();
        apps[0].import_promotions(&caller, file, ImportOptions::default()).await.unwrap();
        let ids: Vec<_> = apps[0]
            .export_promotions(&caller)
            .await
            .unwrap()
            .iter()
            .map(|promotion| promotion.id)
            .collect();
        let mut progress = apps[0]
            .generate_codes(&caller, ids[3], &CodeOrder { count: 3, ..Default::default() })
            .await
            .unwrap();
        while progress.recv().await.is_some() {}
        let pool =
            apps[0].list_codes(&caller, ids[3], None, &PageRequest::default()).await.unwrap().items;
        Self { apps, caller, ids, pool: pool.iter().map(|code| code.code.to_string()).collect() }
    }

    fn request(&self, id: u8, basket: Basket, expected: u64, hold: i64) -> RedeemRequest {
        let own = (0..3).filter(|&p| basket.enters[p]).map(|p| p.to_string());
        let codes: Vec<_> = own.chain(basket.pool_code.map(|n| self.pool[n].clone())).collect();
        let lines = json!([{"id": "a", "quantity": basket.units, "unit_price": PRICE / 100}]);
        let request = json!({"cart": {"currency": "EUR", "customer_id": basket.customer, "codes": codes, "lines": lines}});
        RedeemRequest {
            order_id: id.to_string().parse().unwrap(),
            cart: files::read_quote_request(request.to_string().as_bytes()).unwrap().cart,
            expected_discount: rust_decimal::Decimal::new(expected.try_into().unwrap(), 2),
            hold_seconds: hold.try_into().unwrap(),
            on_conflict: Default::default(),
        }
    }
}

async fn random_orders_agree_with_the_model(database: Database) {
    use haggle_domain::Named;
    let clock = Clock::stopped_at(START);
    let (product, mut model) = (Product::new(&database, &clock).await, Model::default());
    let (mut rng, mut seen, mut sent) =
        (StdRng::seed_from_u64(4), BTreeMap::<_, u32>::new(), BTreeMap::new());
    for step in 0..1_200 {
        let (app, caller, id) =
            (product.apps.choose(&mut rng).unwrap(), &product.caller, rng.random_range(0..10));
        let order = || Ok(id.to_string().parse().unwrap());
        let status = |result: haggle_app::Result<haggle_domain::redemption::Redemption>| {
            result.map_or_else(|e| reason(&e), |o| o.status.name())
        };
        let (got, want) = match rng.random_range(0..12) {
            action @ 0..5 => {
                let basket = Basket {
                    customer: rng.random_range(0..3),
                    units: rng.random_range(1..4),
                    enters: rng.random(),
                    pool_code: [None, Some(0), Some(1), Some(2)][rng.random_range(0..4)],
                };
                let hoped = [
                    basket.enters[0],
                    basket.enters[1],
                    basket.enters[2],
                    basket.pool_code.is_some(),
                ];
                let fresh =
                    (basket, discount(if action == 0 { hoped } else { model.price(id, basket) }));
                // One in five is a retry of what this order sent last.
                let (basket, expected) =
                    sent.get(&id).copied().filter(|_| action == 1).unwrap_or(fresh);
                sent.insert(id, (basket, expected));
                let hold = [0, 10, 30][rng.random_range(0..3)];
                (
                    status(
                        app.redeem(caller, Ok(product.request(id, basket, expected, hold))).await,
                    ),
                    model.redeem(id, basket, expected, hold),
                )
            }
            5 => (status(app.commit(caller, order()).await), model.commit(id)),
            6 | 7 => (status(app.release(caller, order()).await), model.release(id)),
            8..11 => {
                let refund: u8 = rng.random_range(0..30);
                let one = vec![Return { line_id: "a".into(), quantity: "1".parse().unwrap() }];
                let got = app
                    .refund(
                        caller,
                        Ok((order().unwrap(), refund.to_string().parse().unwrap(), one)),
                    )
                    .await;
                let want = model.refund(id, refund);
                assert_eq!(
                    got.map(|refund| refund.amount().minor()).map_err(|e| reason(&e)),
                    want,
                    "step {step}"
                );
                (want.err().unwrap_or("refunded"), want.err().unwrap_or("refunded"))
            }
            _ => {
                model.wait(10);
                clock.set(START + SignedDuration::from_secs(model.now));
                app.expire_holds().await.unwrap();
                ("waited", "waited")
            }
        };
        assert_eq!(got, want, "step {step}");
        *seen.entry(got).or_default() += 1;
        for (p, id) in product.ids.iter().enumerate() {
            let usage = app.get_promotion(caller, *id).await.unwrap().usage;
            assert_eq!(
                (usage.count, usage.spent.minor()),
                (model.users(p, None).count() as u64, model.spent(p, None)),
                "step {step}"
            );
        }
        assert_eq!(app.audit().await.unwrap(), [], "step {step}");
    }
    assert_eq!(seen.len(), 13, "the run must reach every outcome: {seen:?}");
}
