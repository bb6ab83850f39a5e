//! What a supplier owes for the promotions that they fund: units and discount by product and store.

use haggle_app::csv_row;
use haggle_domain::Faults;
use haggle_domain::journal::{Grouping, SummaryRow};
use maud::html;

use super::close::{signed, totals};
use super::month::Month;
use crate::layout::{CSV, download, empty, heading};
use crate::problem::Outcome;
use crate::visitor::Visitor;
use crate::words::count;

const SHOWN: usize = 500;

/// `supplier=Acme`, or `supplier` for any value.
fn label(month: &Month) -> String {
    let key = month.form.text("key").unwrap_or("supplier".into());
    month.form.text("value").map_or(key.clone(), |value| format!("{key}={value}"))
}

async fn rows(visitor: &Visitor, month: &Month) -> haggle_app::Result<Vec<SummaryRow>> {
    let mut query = month.query();
    query.metadata = vec![label(month).parse().map_err(|cause| Faults::one("value", cause))?];
    visitor
        .app
        .summarize_journal(
            &visitor.caller,
            Ok((query, [Grouping::Product, Grouping::Location].into())),
        )
        .await
}

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let month = Month::asked(&visitor);
    let form = &month.form;
    let fields = html! {
        (form.field("key", "Promotions labelled").placeholder("supplier"))
        (form.field("value", "With the value").placeholder("Any"))
    };
    if let Some(body) = month.refusal(&visitor, &fields) {
        return Ok(visitor.page("Supplier's claim", body));
    }
    let (rows, is_of_one) = (rows(&visitor, &month).await?, form.text("value").is_some());
    let or_none =
        |text: &str| html! { @if text.is_empty() { span.hint { "Not given" } } @else { (text) } };
    let export = html! { @if !rows.is_empty() { a.button href=(month.link("/books/claim/export")) download { "Export the claim" } } };
    let advice = "Give each promotion that a supplier funds a label, such as “supplier”, in its form. Letter case matters.";
    let body = html! {
        (heading(None, "Books", export))
        section.card.flush {
            (month.controls(&visitor, fields))
            p.toolbar.hint {
                (month.in_words()) @if !month.is_closed(&visitor) { ", is still open" }
                ". These are the promotions that are labelled “" (label(&month)) "” today"
                @if !is_of_one { ", with any value: enter one for a single supplier's claim" }
                ". Units that came back in this month are taken off."
            }
            @if rows.is_empty() { (empty("No such promotion gave a discount in this month", advice, html! {})) } @else {
                table.listing {
                    thead { tr { th { "Product" } th { "Store" } th.number { "Units" } th.number { "Discount" } } }
                    tbody {
                        @for row in rows.iter().take(SHOWN) {
                            tr {
                                td.main { (or_none(&row.key.product_id)) } td { (or_none(&row.key.location_id)) }
                                td.number data-label="Units" { (signed(row.quantity)) }
                                td.number data-label="Discount" { (signed(row.discount)) " " (row.key.currency) }
                            }
                        }
                        @for total in totals(&rows) {
                            tr {
                                td.main { strong { @if is_of_one { "To claim" } @else { "To claim from all of them" } } } td {}
                                td.number data-label="Units" { strong { (signed(total.quantity)) } }
                                td.number data-label="Discount" { strong { (signed(total.discount)) " " (total.key.currency) } }
                            }
                        }
                    }
                }
                @if rows.len() > SHOWN { p.toolbar.hint { "The total and the export also have the other " (count(rows.len() - SHOWN)) " rows." } }
            }
        }
    };
    Ok(visitor.page("Supplier's claim", body))
}

pub(super) async fn export(visitor: Visitor) -> Outcome {
    let month = Month::asked(&visitor);
    month.form.faults.clone().or(()).map_err(haggle_app::Error::from)?;
    // Excel reads names as UTF-8 only after this mark.
    let mut text = String::from(
        "\u{feff}label,month,time_zone,product_id,location_id,currency,units,discount\r\n",
    );
    let (label, period) = (label(&month), month.key());
    for SummaryRow { key, quantity, discount, .. } in rows(&visitor, &month).await? {
        // A negative number is no formula, and must stay a number.
        let names = csv_row([
            &*label,
            &period,
            month.zone_name(),
            &key.product_id,
            &key.location_id,
            key.currency,
        ]);
        text += &format!("{},{quantity},{discount}\r\n", names.trim_end_matches("\r\n"));
    }
    Ok(download(CSV, &format!("claim-{period}.csv"), text))
}
