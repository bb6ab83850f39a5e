//! Bundles and competing deals: against HiGHS on whole orders, and against the floor.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use haggle_domain::pricing::{Explain, Quote};
use haggle_proto as pb;
use serde_json::{Value, json};

use crate::calculator::Calculator;
use crate::highs::{Highs, Verdict};
use crate::report::{Report, Target, quantile, time};
use crate::workload::{self, CARTS, is};
use crate::{deals, quotes};

const ROUNDS: usize = 5;

/// `deals` compete for the units of each of `orders`.
pub(crate) async fn measure(
    report: &mut Report,
    orders: &str,
    deals: Option<Vec<Value>>,
) -> Result<()> {
    let deals = deals.unwrap_or_else(deals::for_any_shop);
    let priced = price(&deals, orders)?;
    proofs(report, &priced);
    match Highs::find() {
        Some(highs) => {
            let unproven = priced.iter().filter(|(_, order)| order.quote.best_deal_unproven);
            let unproven: Vec<_> = unproven.map(|(id, _)| id.as_str()).collect();
            let verdicts = highs.divide(&serde_json::to_string(&deals)?, orders, &unproven)?;
            ensure!(verdicts.len() == priced.len(), "HiGHS read other orders");
            let both = verdicts.iter().map(|verdict| Some((priced.get(&verdict.order)?, verdict)));
            let both: Vec<_> = both.collect::<Option<_>>().context("HiGHS read other orders")?;
            savings(report, &both)?;
            times(report, &both);
        }
        None => eprintln!("skipped the rows on HiGHS, which needs Python and highspy from PyPI"),
    }
    let name = "`QuoteCart` over the floor, N = 1000, all competing and a third bundles".into();
    let (promotions, carts) = (deals::a_third_bundles(1_000), workload::carts(CARTS, 20));
    quotes::compare(report, name, Target::AtLeast(0.5), &promotions, &carts).await?;
    quantity(report)
}

struct Priced {
    quote: Quote,
    seconds: f64,
}

/// Each round prices every order once, so that no order finds the caches warmed by itself.
fn price(deals: &[Value], orders: &str) -> Result<BTreeMap<String, Priced>> {
    let currency = deals.iter().find_map(|deal| deal["method"]["currency"].as_str());
    let (ids, requests): (Vec<_>, Vec<_>) =
        carts(orders, currency.unwrap_or("EUR"))?.into_iter().unzip();
    let calculator = Calculator::new(deals, &requests)?;
    let (mut quotes, mut seconds) = (Vec::new(), vec![Vec::new(); ids.len()]);
    for _ in 0..ROUNDS {
        quotes.clear();
        for (cart, seconds) in calculator.carts.iter().zip(&mut seconds) {
            let started = Instant::now();
            quotes.push(calculator.quote(cart, Explain::Nothing)?);
            seconds.push(started.elapsed().as_secs_f64());
        }
    }
    let priced = |(quote, seconds): (_, Vec<_>)| Priced { quote, seconds: quantile(&seconds, 0.5) };
    Ok(ids.into_iter().zip(quotes.into_iter().zip(seconds).map(priced)).collect())
}

/// Without returns and free lines.
fn carts(orders: &str, currency: &str) -> Result<BTreeMap<String, pb::QuoteRequest>> {
    let mut carts = BTreeMap::<String, pb::QuoteRequest>::new();
    for row in csv::Reader::from_reader(orders.as_bytes()).records() {
        let row = row?;
        if row[3].parse::<f64>()? > 0.0 && row[5].parse::<f64>()? > 0.0 {
            let cart = carts.entry(row[0].to_owned()).or_default().cart.get_or_insert_default();
            cart.currency = currency.into();
            cart.lines.push(pb::cart::Line {
                id: format!("l{}", cart.lines.len()),
                product_id: row[1].into(),
                quantity: row[3].into(),
                unit_price: row[5].into(),
                attributes: workload::attributes(&[("product.description", row[2].into())]),
                ..Default::default()
            });
        }
    }
    Ok(carts)
}

fn proofs(report: &mut Report, priced: &BTreeMap<String, Priced>) {
    for (name, most_lines, target) in [("", usize::MAX, 99.0), (", up to 50 lines", 50, 100.0)] {
        let quotes =
            priced.values().map(|order| &order.quote).filter(|it| it.lines.len() <= most_lines);
        let (all, proven) =
            (quotes.clone().count(), quotes.filter(|it| !it.best_deal_unproven).count());
        report.add(
            format!("Orders whose best deal is proven{name}"),
            (100.0 * proven as f64 / all as f64, "%"),
            Target::AtLeast(target),
            format!("{proven} of {all}"),
        );
    }
}

/// A proven order that differs from HiGHS by more than rounding fails the run.
fn savings(report: &mut Report, orders: &[(&Priced, &Verdict)]) -> Result<()> {
    let (mut worst, mut unproven) = (0.0_f64, 0);
    for (Priced { quote, .. }, Verdict { order, optimum, in_turn, .. }) in orders {
        let (saved, rounding) =
            (quote.discount().minor() as f64, 0.51 * quote.applied.len().max(1) as f64);
        let at_least = in_turn.unwrap_or(*optimum) - rounding;
        ensure!(
            (at_least..=optimum + rounding).contains(&saved),
            "order {order} saves {saved}; the optimum is {optimum}, and in turn {in_turn:?}"
        );
        if quote.best_deal_unproven {
            (worst, unproven) = (worst.max(1.0 - (saved + rounding) / optimum), unproven + 1);
        }
    }
    report.add(
        "Worst shortfall from HiGHS's optimum",
        (100.0 * worst, "%"),
        Target::AtMost(0.5),
        format!("{unproven} unproven, none below each deal in turn; the others equal it"),
    );
    Ok(())
}

/// Over the orders that give HiGHS something to solve.
fn times(report: &mut Report, orders: &[(&Priced, &Verdict)]) {
    let solved = orders.iter().filter(|(_, verdict)| verdict.seconds > 0.0);
    let (ours, theirs): (Vec<_>, Vec<_>) =
        solved.map(|(order, it)| (order.seconds, it.seconds)).unzip();
    let (medians, sums) = (
        [&ours, &theirs].map(|all| quantile(all, 0.5)),
        [&ours, &theirs].map(|all| all.iter().sum()),
    );
    for (name, [our_time, highs], target) in
        [("the median order", medians, 30.0), ("all orders", sums, 10.0)]
    {
        report.add(
            format!("HiGHS's time over the calculator's, {name}"),
            (highs / our_time, "×"),
            Target::AtLeast(target),
            format!("{} against {}; {} orders", time(highs), time(our_time), ours.len()),
        );
    }
}

fn quantity(report: &mut Report) -> Result<()> {
    let bundle = [deals::three_for_two(0, &json!([is("item.product_id", "tea")]))];
    let with = |quantity| Calculator::new(&bundle, &[workload::cart_of("tea", 20, quantity)]);
    let [three, million] = Calculator::compare([&with(3)?, &with(1_000_000)?])?;
    report.add(
        "Time for quantity 1000000 over 3 in a bundle",
        (million / three, "×"),
        Target::AtMost(3.0),
        format!("the calculator alone, 20 lines: {} against {}", time(million), time(three)),
    );
    Ok(())
}
