//! A quote as a till would print it, with the reasons below.

use haggle_domain::cart::{Cart, Goods};
use haggle_domain::pricing::{Catalog, Quote, Rejected};
use haggle_domain::text::one_line;

use crate::output::table;

pub(crate) fn write(cart: &Cart, quote: &Quote, catalog: &Catalog) -> String {
    let money = |amount| quote.currency.format(amount);
    let (mut rows, mut shipping) = (Vec::new(), Vec::new());
    for (line, priced) in cart.lines().iter().zip(&quote.lines) {
        let or_id = |name: &str| one_line(if name.is_empty() { &line.id } else { name });
        match &line.goods {
            Goods::Item { product_id, .. } => {
                let label = format!(
                    "{} x {} at {}",
                    line.quantity,
                    or_id(product_id),
                    line.unit_price.to_decimal()
                );
                rows.push(vec![label, money(priced.subtotal)]);
            }
            Goods::Shipping { method } => {
                shipping
                    .push(vec![format!("Shipping ({})", or_id(method)), money(priced.subtotal)]);
            }
        }
    }
    rows.extend((!rows.is_empty()).then(Vec::new));
    rows.push(vec!["Subtotal".to_owned(), money(quote.subtotal())]);
    rows.extend(shipping);
    for applied in &quote.applied {
        let label = one_line(applied.code.as_deref().unwrap_or(applied.name.preferred()));
        rows.push(vec![format!("Discount ({label})"), format!("-{}", money(applied.amount))]);
    }
    rows.push(vec!["Total".to_owned(), money(quote.total()), quote.currency.to_string()]);

    let mut receipt = table("<><", &rows);
    if !quote.rejected.is_empty() {
        receipt.push_str("\nNot applied\n");
        receipt.extend(quote.rejected.iter().map(|rejected| reason(rejected, catalog)));
    }
    receipt
}

fn reason(rejected: &Rejected, catalog: &Catalog) -> String {
    let name = rejected
        .promotion_id
        .and_then(|id| catalog.get(id))
        .map(|listing| listing.name().preferred());
    let label = one_line(rejected.code.as_deref().or(name).unwrap_or_default());
    format!("  {label}: {} ({})\n", rejected.message, rejected.reason)
}
