//! How often a holdout finds an effect that is not there, and one that is.

use anyhow::{Context, Result};
use haggle_domain::lift::{Spending, Verdict, is_held_out};
use haggle_domain::money::{Amount, Currency, Price, Quantity, parse_decimal};
use haggle_domain::{CustomerId, PromotionId};

use crate::report::{Report, Target};

const SPLITS: u32 = 1_000;

pub(crate) fn measure(report: &mut Report, orders: &str) -> Result<()> {
    let pounds = "GBP".parse::<Currency>()?;
    let customers = spending(orders, pounds)?;
    for (percent, times, target) in
        [(10, 1, Target::AtMost(6.5)), (50, 1, Target::AtMost(6.5)), (50, 3, Target::AtLeast(90.0))]
    {
        let mut found = 0;
        for split in 0..SPLITS {
            let promotion: PromotionId = format!("00000000-0000-4000-8000-{split:012}").parse()?;
            let mut spending = Spending::default();
            for (customer, pence) in &customers {
                let times = if is_held_out(promotion, percent, customer) { 1 } else { times };
                spending.add_order(customer.clone(), pounds, Amount::from_minor(pence * times));
            }
            let verdict =
                spending.lift(promotion, percent).first().context("no customers")?.revenue.verdict;
            found +=
                u32::from(verdict == Verdict::More || (times == 1 && verdict == Verdict::Less));
        }
        let effect =
            if times == 1 { "no effect is reported as one" } else { "a tripling is found" };
        let name = format!("Splits with {percent}% held out in which {effect}");
        report.add(
            name,
            (100.0 * f64::from(found) / f64::from(SPLITS), "%"),
            target,
            format!("{} customers", customers.len()),
        );
    }
    Ok(())
}

/// In pence, without cancellations and guests. The description may hold commas, so this reads from the end.
fn spending(orders: &str, pounds: Currency) -> Result<Vec<(CustomerId, u64)>> {
    let mut customers = std::collections::BTreeMap::<CustomerId, u64>::new();
    for row in orders.lines().skip(1) {
        let [_, customer, price, _, quantity] = row.rsplit(',').take(5).collect::<Vec<_>>()[..]
        else {
            continue;
        };
        if customer.is_empty() || quantity.starts_with('-') {
            continue;
        }
        let quantity = Quantity::of_line(parse_decimal(quantity)?)?;
        let pence = Price::new(parse_decimal(price)?)?.times(quantity, pounds).minor();
        if pence > 0 {
            *customers.entry(customer.parse()?).or_default() += pence;
        }
    }
    Ok(customers.into_iter().collect())
}
