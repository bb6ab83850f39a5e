//! A seeded run of every step of an order, against a model that shares no code with the product.

mod model;
mod returns;

use std::collections::BTreeMap;

use haggle_api::{files, reason};
use haggle_app::{
    AmendRequest, App, Caller, Clock, CodeOrder, ImportOptions, PageRequest, RedeemRequest,
};
use haggle_domain::redemption::{Redemption, Return};
use haggle_domain::{Named, PromotionId};
use jiff::{SignedDuration, Timestamp};
use model::*;
use rand::prelude::*;

use crate::harness::*;

on_both_databases!(random_orders_agree_with_the_model);

const START: Timestamp = Timestamp::constant(20_600 * DAY, 0);

fn promotion(index: usize) -> Value {
    let id = |index: usize| format!("00000000-0000-4000-8000-00000000000{index}");
    let limits = match index {
        0 => json!({"total": TOTAL_LIMIT}),
        1 => json!({"per_customer": 1}),
        2 => json!({"budget": BUDGET / 100}),
        4 => json!({"per_customer": 1, "per_customer_period": "DAY"}),
        CAMPAIGN => {
            json!({"total": CAMPAIGN_LIMIT, "budget": CAMPAIGN_BUDGET / 100, "currency": "EUR"})
        }
        _ => json!({}),
    };
    let changes = json!({"id": id(index), "limits": limits});
    let method = json!({"value": format!("{}e-2", OFF[index])});
    match index {
        CAMPAIGN => with(
            changes,
            json!({"type": "CAMPAIGN", "name": {"en": "C"}, "status": "ACTIVE", "code": index}),
        ),
        ..CAMPAIGN => ten_off(with(changes, json!({"code": index, "method": method}))),
        _ => ten_off(with(
            changes,
            json!({"campaign_id": id(CAMPAIGN), "minimum": {"quantity": index - CAMPAIGN}, "method": method}),
        )),
    }
}

fn random_basket(rng: &mut StdRng) -> Basket {
    let (customer, mut enters) = (rng.random_range(0..5), rng.random::<[bool; 6]>());
    enters[3] = false;
    Basket {
        customer,
        alias: Some(rng.random_range(0..10)).filter(|alias| *alias < 5 && *alias != customer),
        units: rng.random_range(1..4),
        enters,
        pool_code: [None, Some(0), Some(1), Some(2)][rng.random_range(0..4)],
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
        let file = (0..OFF.len()).map(promotion).collect::<Value>().to_string();
        let file = files::read_promotions(file.as_bytes()).unwrap();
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
        let entered = (0..6).filter(|&p| basket.enters[p]).map(|p| p.to_string());
        let codes: Vec<_> = entered.chain(basket.pool_code.map(|n| self.pool[n].clone())).collect();
        let lines = json!([{"id": "a", "quantity": basket.units, "unit_price": PRICE / 100}]);
        let request = json!({"cart": {"currency": "EUR", "customer_id": basket.customer, "customer_aliases": basket.alias.as_slice(), "codes": codes, "lines": lines}});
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
    let clock = Clock::stopped_at(START);
    let (product, mut model) = (Product::new(&database, &clock).await, Model::default());
    let (mut rng, mut seen, mut sent) =
        (StdRng::seed_from_u64(4), BTreeMap::<_, u32>::new(), BTreeMap::new());
    for step in 0..1_000 {
        let (app, caller, id) =
            (product.apps.choose(&mut rng).unwrap(), &product.caller, rng.random_range(0..10));
        let order = || Ok(id.to_string().parse().unwrap());
        let status = |result: haggle_app::Result<Redemption>| {
            result.map_or_else(|e| reason(&e), |o| o.status.name())
        };
        let (got, want) = match rng.random_range(0..15) {
            action @ 0..5 => {
                let basket = random_basket(&mut rng);
                let fresh = (
                    basket,
                    discount(if action == 0 {
                        basket.hopes()
                    } else {
                        model.price(id, basket, false)
                    }),
                );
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
            action @ 11..14 => {
                let basket = random_basket(&mut rng);
                let expected = discount(if action == 11 {
                    basket.hopes()
                } else {
                    model.price(id, basket, true)
                });
                let RedeemRequest { order_id, cart, expected_discount, .. } =
                    product.request(id, basket, expected, 0);
                let request = AmendRequest::new(
                    order_id,
                    step.to_string().parse().unwrap(),
                    cart,
                    expected_discount,
                );
                let got = app.amend(caller, Ok(request)).await;
                (got.map_or_else(|e| reason(&e), |_| "amended"), model.amend(id, basket, expected))
            }
            _ => {
                model.wait(if rng.random_ratio(1, 3) { DAY - 5 } else { 10 });
                clock.set(START + SignedDuration::from_secs(model.now));
                app.expire_holds().await.unwrap();
                ("waited", "waited")
            }
        };
        assert_eq!(got, want, "step {step}");
        *seen.entry(got).or_default() += 1;
        let promotions = app.get_promotions(caller, product.ids.clone()).await.unwrap();
        let usage = promotions
            .iter()
            .map(|promotion| (promotion.usage.count, promotion.usage.spent.minor()));
        assert!(usage.eq((0..OFF.len()).map(|index| model.usage(index))), "step {step}");
        if step % 5 == 0 {
            // This also enters what is queued, which the audit then compares with the orders.
            let books = app.summarize_journal(caller, Ok(Default::default())).await.unwrap();
            let discount = books.first().map_or(0, |row| row.discount.mantissa());
            assert_eq!(discount, i128::from(model.sales().1), "step {step}");
            assert_eq!(app.audit().await.unwrap(), [], "step {step}");
            let totals = app.report(caller, Ok(Default::default())).await.unwrap().sales.totals;
            let sales =
                totals.first().map_or((0, 0), |total| (total.orders, total.discount.minor()));
            assert_eq!(sales, model.sales(), "step {step}");
        }
    }
    assert_eq!(seen.len(), 14, "the run must reach every outcome: {seen:?}");
}
