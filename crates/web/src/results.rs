//! A report's totals, above its charts by day.

use haggle_domain::money::Amount;
use haggle_domain::redemption::{Report, ReportRow};
use maud::{Markup, html};

use crate::chart;
use crate::range::Days;
use crate::words::{count, money};

type Measure = fn(&ReportRow) -> u64;

const ORDERS: Measure = |row| row.orders;
const DISCOUNT: Measure = |row| row.discount.minor();
const REVENUE: Measure = |row| row.revenue.minor();

pub(crate) const NOT_READY: &str = "Older orders are still being added up. Look again in a minute.";

/// In one currency. `earlier` has the totals of as many days before.
pub(crate) fn results(
    report: &Report,
    total: &ReportRow,
    earlier: &[ReportRow],
    days: &Days,
) -> Markup {
    let before = earlier.iter().find(|row| row.currency == total.currency);
    let in_money = |minor| money(total.currency, Amount::from_minor(minor));
    let series = |measure: Measure| -> Vec<_> {
        let in_currency = report.days.iter().filter(|row| row.currency == total.currency);
        in_currency.filter_map(|row| Some((row.date?, measure(row)))).collect()
    };
    let figure = |name: &str, measure: Measure, shown: String| {
        let change = before.and_then(|before| change(measure(before), measure(total)));
        html! { div { dt { (name) } dd { (shown) @if let Some(change) = change { small { (change) } } } } }
    };
    let full_price = u128::from(DISCOUNT(total)) + u128::from(REVENUE(total));
    let period = (days.first, days.last);
    html! {
        dl.figures {
            (figure("Orders", ORDERS, count(total.orders)))
            (figure("Revenue", REVENUE, money(total.currency, total.revenue)))
            (figure("Discount given", DISCOUNT, money(total.currency, total.discount)))
            @if let Some(share) = percent(DISCOUNT(total), full_price) { div { dt { "Of the full price" } dd { (share) } } }
        }
        div.charts {
            (chart::by_day("Revenue", period, &series(REVENUE), in_money))
            (chart::by_day("Discount", period, &series(DISCOUNT), in_money))
        }
    }
}

/// `12.5%`, rounded to the nearest tenth.
fn percent(part: u64, whole: u128) -> Option<String> {
    let tenths = (u128::from(part) * 1000 + whole / 2).checked_div(whole)?;
    Some(format!("{}.{}%", count(tenths / 10), tenths % 10))
}

fn change(before: u64, now: u64) -> Option<String> {
    let size = percent(now.abs_diff(before), before.into())?;
    Some(match now.cmp(&before) {
        std::cmp::Ordering::Greater => format!("Up {size} on the period before"),
        std::cmp::Ordering::Less => format!("Down {size} on the period before"),
        std::cmp::Ordering::Equal => "As in the period before".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_told_against_what_was_before() {
        assert_eq!(change(300, 500).unwrap(), "Up 66.7% on the period before");
        assert_eq!(change(500, 300).unwrap(), "Down 40.0% on the period before");
        assert_eq!(change(0, 300), None);
    }
}
