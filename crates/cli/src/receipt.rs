//! A quote as a till would print it, with the reasons below.

use haggle_domain::cart::{Cart, Goods};
use haggle_domain::pricing::{Hint, HintKind, Quote, Rejected, Set, SetLine};
use haggle_domain::text::{Localized, one_line};

use crate::output::table;

pub(crate) fn write(cart: &Cart, quote: &Quote) -> String {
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
        let label = label(applied.code.as_deref(), &applied.name, applied.campaign_id.is_some());
        rows.push(vec![format!("Discount ({label})"), format!("-{}", money(applied.amount))]);
        rows.extend(applied.sets.iter().map(|set| vec![describe(set, cart)]));
    }
    rows.push(vec!["Total".to_owned(), money(quote.total()), quote.currency.to_string()]);

    let mut receipt = table("<><", &rows);
    if quote.best_deal_unproven {
        receipt.push_str(
            "\nThe search for the best deal stopped at its bound, so a better one may exist.\n",
        );
    }
    if !quote.rejected.is_empty() {
        receipt.push_str("\nNot applied\n");
        receipt.extend(quote.rejected.iter().map(reason));
    }
    // What is short of its minimum has said so among the reasons.
    let hints = quote.hints.iter().filter(|hint| hint.kind != HintKind::ReachMinimum);
    let hints: String = hints.map(advice).collect();
    if !hints.is_empty() {
        receipt.push_str("\nTo save more\n");
        receipt.push_str(&hints);
    }
    receipt
}

/// `2 sets: 2 x tea (paid), 1 x tea`.
fn describe(set: &Set, cart: &Cart) -> String {
    const SHOWN: usize = 4;
    let units = |set_line: &SetLine| {
        let line = &cart.lines()[set_line.line];
        let name = match &line.goods {
            Goods::Item { product_id, .. } if !product_id.is_empty() => product_id,
            _ => &line.id,
        };
        format!(
            "{} x {}{}",
            set_line.quantity,
            one_line(name),
            if set_line.paid { " (paid)" } else { "" }
        )
    };
    let mut lines = set.lines.clone();
    lines.sort_by_key(|set_line| !set_line.paid);
    let more = (lines.len() > SHOWN).then(|| format!("and {} more", lines.len() - SHOWN));
    let lines: Vec<_> = lines.iter().take(SHOWN).map(units).chain(more).collect();
    format!("  {} {}: {}", set.count, if set.count == 1 { "set" } else { "sets" }, lines.join(", "))
}

fn reason(rejected: &Rejected) -> String {
    let label = label(rejected.code.as_deref(), &rejected.name, rejected.campaign_id.is_some());
    format!("  {label}: {} ({})\n", rejected.message, rejected.reason)
}

fn advice(hint: &Hint) -> String {
    let ids = [&hint.product_ids, &hint.variant_ids, &hint.group_ids].into_iter().flatten();
    let ids: Vec<_> = ids.map(|id| one_line(id)).collect();
    let which = if ids.is_empty() { String::new() } else { format!(" ({})", ids.join(", ")) };
    format!("  {}: {}{which}\n", one_line(hint.name.preferred()), hint.message)
}

/// Its code, or else its name. A campaign's members share a code, so they have both.
fn label(code: Option<&str>, name: &Localized, is_member: bool) -> String {
    one_line(&match code {
        Some(code) if is_member => format!("{code}, {}", name.preferred()),
        _ => code.unwrap_or(name.preferred()).to_owned(),
    })
}
