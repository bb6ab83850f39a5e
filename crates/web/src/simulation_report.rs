//! A simulation's result, for the back office and as a page of its own.

use haggle_app::Simulation;
use haggle_domain::money::Amount;
use haggle_domain::simulation::{ASSUMPTION, Outcome, Tally};
use haggle_domain::text::list;
use maud::{Markup, PreEscaped, html};

use crate::chart;
use crate::layout::{card, document, empty, figures};
use crate::words::{capitalize, count, counted, day, label, money};

/// One HTML file that fetches nothing and runs no script.
pub fn simulation_page(simulation: &Simulation) -> String {
    let head = html! {
        meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
        style { (PreEscaped(crate::STYLE)) }
    };
    document("Simulation", head, html! { main.stack { h1 { "Simulation" } (report(simulation)) } })
}

pub(crate) fn report(simulation: &Simulation) -> Markup {
    let outcome = &simulation.outcome;
    let overview = html! {
        (figures(&[
            ("Would have cost", money(outcome.currency, outcome.total.discount)),
            ("On sales of", money(outcome.currency, outcome.total.subtotal)),
            ("Orders discounted", format!("{} of {}", count(outcome.total.orders_discounted), count(outcome.total.orders))),
            ("Near misses", count(outcome.near_misses)),
        ]))
        (charts(outcome))
        p.hint { (ASSUMPTION) " A near miss came within 10% of a minimum." }
    };
    let skipped = html! {
        ul.reasons {
            @for skipped in &simulation.skipped {
                li { (capitalize(skipped.cause)) small { (counted(skipped.rows, "row")) ", as on " (skipped.examples()) } }
            }
        }
    };
    html! {
        @if !simulation.warnings.is_empty() {
            details.notice.caution open[simulation.warnings.len() <= 2] {
                summary { (counted(simulation.warnings.len(), "warning")) " about this result" }
                @for warning in &simulation.warnings { p { (warning) } }
            }
        }
        (card("Result", overview))
        (card("By promotion", by_promotion(outcome)))
        @if !simulation.columns.is_empty() { (card("How the file was read", understood(simulation))) }
        @if !simulation.skipped.is_empty() { (card(&format!("{} skipped", counted(simulation.skipped_rows(), "row")), skipped)) }
    }
}

fn understood(simulation: &Simulation) -> Markup {
    html! {
        @if !simulation.read_as.is_empty() { p { "As " (simulation.read_as) "." } }
        table {
            thead { tr { th { "Role" } th { "Column" } } }
            tbody {
                @for column in &simulation.columns {
                    tr {
                        td { code { (column.role) } }
                        td { (column.header) @if !column.note.is_empty() { small { (capitalize(&column.note)) } } }
                    }
                }
            }
        }
    }
}

fn charts(outcome: &Outcome) -> Markup {
    let Some((first, last)) = outcome.days.first().zip(outcome.days.last()) else {
        return empty(
            "There are no usable orders",
            "A file needs a row for each order line below its header. Kept orders must be in this currency and period.",
            html! {},
        );
    };
    let series = |value: fn(&Tally) -> u64| -> Vec<_> {
        outcome.days.iter().map(|(date, day)| (*date, value(day))).collect()
    };
    html! {
        div.charts {
            (chart::by_day("Discount", (first.0, last.0), &series(|day| day.discount.minor()), |minor| money(outcome.currency, Amount::from_minor(minor))))
            (chart::by_day("Orders discounted", (first.0, last.0), &series(|day| day.orders_discounted), count))
        }
    }
}

fn why_not(reason: &str) -> String {
    match reason {
        "SOURCE_NOT_MET" => "too little of what must be bought".into(),
        "BENEFIT_NOT_IN_CART" => "the discounted item was not bought".into(),
        "NOT_COMBINABLE" => "a better deal won".into(),
        "CUSTOMER_REQUIRED" => "no customer was named".into(),
        plain => label(plain).to_lowercase(),
    }
}

fn by_promotion(outcome: &Outcome) -> Markup {
    html! {
        table {
            thead { tr { th { "Promotion" } th.number { "Orders" } th.number { "Cost" } } }
            tbody {
                @for promotion in &outcome.promotions {
                    @let reasons = promotion.reasons.iter().take(3).map(|(reason, orders)| format!("{} ({})", why_not(reason), count(orders)));
                    tr {
                        td {
                            strong { (promotion.name.preferred()) }
                            @if let Some(date) = promotion.ran_out_on { small.warning { "Would have run out on " (day(date)) } }
                            @if promotion.near_misses > 0 { small { (counted(promotion.near_misses, "order")) " just missed its minimum" } }
                            @if !promotion.reasons.is_empty() { small { "Why not: " (list(reasons, "and")) } }
                        }
                        td.number { (count(promotion.orders)) }
                        td.number { (money(outcome.currency, promotion.cost)) }
                    }
                }
            }
        }
    }
}
