//! The same for returns, exchanges, refunds, recorded sales and edits, in any order.

use std::collections::{BTreeMap, BTreeSet};

use rand::prelude::*;

use crate::books::journal::summary;
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases!(whatever_comes_back_the_shopper_pays_for_what_they_keep);

/// Of the promotion on the whole order.
const LIMIT: usize = 2;

/// A percentage off shirts, and cents off an order of 100.00 or more.
#[derive(Clone, Copy)]
struct Terms {
    percent: i64,
    is_paused: bool,
    off: i64,
}

/// Each line by its id: whether it is a shirt, its price in cents, and its units.
type Lines = BTreeMap<String, (bool, i64, i64)>;

struct Order {
    kept: Lines,
    terms: Terms,
    paid: i64,
    /// None before its first return.
    waived: Option<i64>,
    has_use: bool,
}

impl Terms {
    /// The total, and whether it takes a use.
    fn price(self, lines: &Lines, has_room: bool) -> (i64, bool) {
        let sum = |of_shirts: bool| {
            lines.values().filter(|it| it.0 || !of_shirts).map(|it| it.1 * it.2).sum::<i64>()
        };
        let takes_use = has_room && sum(false) >= 10_000;
        let off_shirts = if self.is_paused { 0 } else { sum(true) * self.percent / 100 };
        (sum(false) - off_shirts - i64::from(takes_use) * self.off, takes_use)
    }
}

fn cents(amount: &Value) -> i64 {
    text(amount).replace('.', "").parse().unwrap()
}

fn written(lines: &Lines) -> Value {
    let line = |(id, (is_shirt, price, units)): (_, &(bool, i64, i64))| json!({"id": id, "product_id": if *is_shirt { "shirt" } else { "hat" }, "unit_price": price / 100, "quantity": units});
    lines.iter().map(line).collect()
}

struct Run {
    pair: Pair,
    rng: StdRng,
    step: usize,
    paths: [String; 2],
    terms: Terms,
    orders: BTreeMap<usize, Order>,
    seen: BTreeSet<&'static str>,
}

impl Run {
    fn shop(&self) -> &Client {
        self.pair.on(self.step)
    }

    fn uses(&self) -> usize {
        self.orders.values().filter(|order| order.has_use).count()
    }

    fn random_lines(&mut self, count: usize) -> Lines {
        let (step, rng) = (self.step, &mut self.rng);
        let line = |n| {
            (
                format!("{step}-{n}"),
                (
                    rng.random(),
                    [500, 1000, 1500, 2500, 4000][rng.random_range(0..5)],
                    rng.random_range(1..3),
                ),
            )
        };
        (0..count).map(line).collect()
    }

    async fn edit(&mut self) {
        let shop = self.pair.on(self.step);
        let (path, value) = match self.rng.random_range(0..3) {
            0 => {
                self.terms.is_paused ^= true;
                shop.act(&self.paths[0], if self.terms.is_paused { "pause" } else { "activate" })
                    .await
                    .ok();
                return;
            }
            1 => {
                self.terms.percent = self.rng.random_range(1..5) * 10;
                (&self.paths[0], self.terms.percent)
            }
            _ => {
                self.terms.off = self.rng.random_range(2..5) * 1000;
                (&self.paths[1], self.terms.off / 100)
            }
        };
        shop.patch(path, json!({"method": {"value": value}})).await.ok();
    }

    async fn sell(&mut self, is_offline: bool) {
        let (kept, has_room) = (self.random_lines(4), self.uses() < LIMIT);
        let (paid, has_use) = self.terms.price(&kept, has_room || is_offline);
        let (cart, shop) =
            (json!({"currency": "EUR", "lines": written(&kept)}), self.pair.on(self.step));
        let order = if is_offline {
            let export = shop.get("/api/promotions/export").await.ok();
            let database = &self.pair.shop.database;
            database.file("export.json", export.to_string());
            database.file("cart.json", json!({"cart": cart}).to_string());
            let quote =
                database.run(&["quote", "--json", "--promotions", "export.json", "cart.json"]).ok();
            let applied = serde_json::from_str::<Value>(&quote).unwrap()["applied"].take();
            let sale = json!({"order_id": self.step, "cart": cart, "applied": applied, "sold_at": jiff::Timestamp::now().to_string()});
            shop.post("/api/sales", sale).await.ok()
        } else {
            let subtotal: i64 = kept.values().map(|it| it.1 * it.2).sum();
            shop.redeem(self.step, &cart, &format!("{}e-2", subtotal - paid)).await.ok()
        };
        let findings = Vec::from_iter((has_use && !has_room).then_some("OVER_LIMIT"));
        assert_eq!(
            (cents(&order["paid"]), each(&order["findings"], "kind")),
            (paid, findings.clone()),
            "step {}",
            self.step
        );
        self.seen.extend(findings);
        self.orders
            .insert(self.step, Order { kept, terms: self.terms, paid, waived: None, has_use });
    }

    async fn take_back(&mut self, id: usize, is_refund: bool, add: Lines) {
        let has_room = self.uses() < LIMIT;
        let (order, shop) = (self.orders.get_mut(&id).unwrap(), self.pair.on(self.step));
        let line = order.kept.keys().choose(&mut self.rng).unwrap().clone();
        let (path, lines) =
            (format!("/api/redemptions/{id}"), json!([{"line_id": line, "quantity": 1}]));
        let mut kept = order.kept.clone();
        kept.get_mut(&line).unwrap().2 -= 1;
        kept.retain(|_, line| line.2 > 0);
        if is_refund {
            let reply = shop
                .post(&format!("{path}/refund"), json!({"refund_id": self.step, "lines": lines}))
                .await;
            if order.waived.is_some() {
                reply.refused(409, "WRONG_STATUS");
                self.seen.insert("a refund after a return");
            } else {
                order.paid -= cents(&reply.ok()["amount"]);
                (order.has_use, order.kept) = (order.has_use && !kept.is_empty(), kept);
            }
            return;
        }
        let price = |lines: &Lines| order.terms.price(lines, has_room || order.has_use);
        let waived_before = order.waived.unwrap_or((price(&order.kept).0 - order.paid).max(0));
        kept.extend(add.clone());
        let ((total, takes_use), added) = (price(&kept), add.values().map(|it| it.1 * it.2).sum());
        let amount = match total - order.paid {
            owed @ 1.. => -(owed - waived_before).clamp(0, added),
            overpaid => -overpaid,
        };
        let request = json!({"return_id": self.step, "lines": lines, "add": written(&add)});
        let reply = shop.post(&format!("{path}/return"), request).await.ok();
        let waived = total - (order.paid - amount);
        let got =
            [&reply["amount"], &reply["waived"], &reply["redemption"]["quote"]["total"]].map(cents);
        assert_eq!(got, [amount, waived, total], "step {}", self.step);
        assert!(waived >= 0 && (amount >= 0 || !add.is_empty()));
        order.has_use = takes_use || (order.has_use && waived > 0);
        self.seen.extend(
            [
                (amount < 0, "a charge"),
                (order.has_use && !takes_use, "a use that stays"),
                (order.waived.is_none() && waived_before > 0 && added > 0, "a swap after a refund"),
            ]
            .iter()
            .filter(|it| it.0)
            .map(|it| it.1),
        );
        (order.kept, order.paid, order.waived) = (kept, order.paid - amount, Some(waived));
    }

    async fn check(&mut self, id: usize) {
        let (order, stored) =
            (&self.orders[&id], self.shop().get(&format!("/api/redemptions/{id}")).await.ok());
        let [paid, waived, refunded, total] =
            [&stored["paid"], &stored["waived"], &stored["refunded"], &stored["quote"]["total"]]
                .map(cents);
        assert_eq!(
            (paid, waived, total - refunded - waived),
            (order.paid, order.waived.unwrap_or(0), paid),
            "step {}",
            self.step
        );
        assert!(paid >= 0);
        if order.kept.is_empty() {
            assert_eq!((paid, waived, order.has_use), (0, 0, false), "step {}", self.step);
            self.orders.remove(&id);
            self.seen.insert("everything back");
        }
    }
}

async fn whatever_comes_back_the_shopper_pays_for_what_they_keep(database: Database) {
    let pair = Pair::open(database);
    let on_shirts = json!({"type": "PERCENTAGE", "target": "ITEMS", "target_rules": [rule("item.product_id", &["shirt"])]});
    let paths = [
        pair.shop
            .create(ten_off(json!({"name": {"en": "Shirts"}, "priority": 1, "method": on_shirts})))
            .await,
        pair.shop
            .create(ten_off(json!({"minimum": {"amount": "100"}, "limits": {"total": LIMIT}})))
            .await,
    ];
    let (terms, (orders, seen)) =
        (Terms { percent: 10, is_paused: false, off: 1000 }, Default::default());
    let mut run = Run { pair, rng: StdRng::seed_from_u64(29), step: 0, paths, terms, orders, seen };
    for step in 0..600 {
        run.step = step;
        match (run.rng.random_range(0..20), run.orders.keys().copied().choose(&mut run.rng)) {
            (0..3, _) => run.edit().await,
            (action @ 3..6, _) | (action, None) => run.sell(action == 3).await,
            (action, Some(id)) => {
                let add = run.random_lines(usize::from(action > 15));
                run.take_back(id, action < 11, add).await;
                run.check(id).await;
            }
        }
        assert_eq!(run.shop().usage(&run.paths[1]).await["count"], run.uses(), "step {step}");
        if step % 50 == 49 {
            run.pair.shop.database.run(&["check"]).ok();
            let books = summary(run.shop(), "group_by=DAY").await;
            let [paid, waived] = ["paid", "waived"].map(|name| {
                books.as_array().unwrap().iter().map(|row| cents(&row[name])).sum::<i64>()
            });
            assert_eq!(
                waived,
                run.orders.values().filter_map(|order| order.waived).sum::<i64>(),
                "step {step}"
            );
            assert_eq!(
                paid,
                run.orders.values().map(|order| order.paid).sum::<i64>(),
                "step {step}"
            );
            let revenue = cents(&run.shop().get("/api/report").await.ok()["totals"][0]["revenue"]);
            assert_eq!(
                revenue,
                run.orders.values().map(|order| order.paid).sum::<i64>(),
                "step {step}"
            );
        }
    }
    assert_eq!(run.seen.len(), 6, "the run must reach every case: {:?}", run.seen);
}
