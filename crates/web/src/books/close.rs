//! A month's sales, discounts and payments, day by day.

use axum::body::Body;
use futures_util::TryStreamExt;
use haggle_domain::journal::{Grouping, SummaryRow};

use maud::{Markup, html};

use super::month::Month;
use crate::layout::{CSV, download, empty, heading};
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::{count, day};

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let (app, caller, month) = (&visitor.app, &visitor.caller, Month::asked(&visitor));
    if let Some(body) = month.refusal(&visitor, &html! {}) {
        return Ok(visitor.page("Books", body));
    }
    let days = app.summarize_journal(caller, Ok((month.query(), [Grouping::Day].into()))).await?;
    let export = html! { @if !days.is_empty() { a.button href=(month.link("/books/export")) download { "Export the journal" } } };
    let body = html! {
        (heading(None, "Books", export))
        section.card.flush {
            (month.controls(&visitor, html! {}))
            p.toolbar.hint {
                (month.in_words())
                @if month.is_closed(&visitor) { ", is closed: these figures will never change. A later refund or return counts in its own month." }
                @else { ", is still open. Once it is over, its figures never change." }
            }
            @if days.is_empty() { (empty("Nothing was booked in this month", "Each sale, refund and return shows here.", html! {})) } @else {
                table.listing {
                    thead { tr { th { "Day" } @for name in COLUMNS { th.number { (name) } } } }
                    tbody {
                        @for row in &days { (line(&row.key.day.map(day).unwrap_or_default(), row, false)) }
                        @for row in totals(&days) { (line("The month", &row, true)) }
                    }
                }
                p.toolbar.hint { "Waived is what a return could have charged for a discount that was lost, and did not." }
            }
        }
    };
    Ok(visitor.page("Books", body))
}

const COLUMNS: [&str; 4] = ["Before discounts", "Discounts", "Waived", "Paid"];

fn line(name: &str, row: &SummaryRow, is_total: bool) -> Markup {
    let amounts =
        [row.subtotal, Some(row.discount), row.waived, row.paid].map(Option::unwrap_or_default);
    html! {
        tr {
            td.main { @if is_total { strong { (name) } } @else { (name) } " " span.hint { (row.key.currency) } }
            @for (label, amount) in COLUMNS.iter().zip(amounts) {
                td.number data-label=(label) { @if is_total { strong { (signed(amount)) } } @else { (signed(amount)) } }
            }
        }
    }
}

pub(super) fn signed(number: rust_decimal::Decimal) -> String {
    format!("{}{}", if number.is_sign_negative() { "−" } else { "" }, count(number.abs()))
}

/// One for each currency.
pub(super) fn totals(rows: &[SummaryRow]) -> Vec<SummaryRow> {
    let mut totals = Vec::<SummaryRow>::new();
    for row in rows {
        let Some(total) = totals.iter_mut().find(|it| it.key.currency == row.key.currency) else {
            totals.push(row.clone());
            continue;
        };
        total.quantity = total.quantity.saturating_add(row.quantity);
        total.discount = total.discount.saturating_add(row.discount);
        for (sum, part) in [
            (&mut total.subtotal, row.subtotal),
            (&mut total.waived, row.waived),
            (&mut total.paid, row.paid),
        ] {
            *sum = sum.zip(part).map(|(sum, part)| sum.saturating_add(part));
        }
    }
    totals
}

pub(super) async fn export(visitor: Visitor) -> Outcome {
    let month = Month::asked(&visitor);
    let query = month.form.faults.clone().or(month.query());
    let chunks = visitor.app.export_journal(&visitor.caller, query).await?;
    Ok(download(
        CSV,
        &format!("journal-{}.csv", month.key()),
        Body::from_stream(chunks.map_ok(|(rows, _)| rows)),
    ))
}
