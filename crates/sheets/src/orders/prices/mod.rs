//! Settling what the file's amounts are, and making each the price of one unit before discounts.

mod disagreements;
mod evidence;
pub(super) mod fine;
mod per_unit;
mod sum;
mod unit_or_total;

use disagreements::Audit;

use haggle_domain::Faults;
use haggle_domain::money::Currency;
use haggle_domain::text::Excerpt;
use sum::{Sum, Taken};
use unit_or_total::Decision;

use super::header::Header;
use super::header::amounts::{Discounts, Per};
use super::role::Role;
use super::table::Table;

pub(super) struct Prices {
    /// What the lines are priced from.
    pub column: usize,
    pub are_totals: bool,
    /// "as lines 2 and 3 show".
    pub proof: Option<String>,
    pub warnings: Vec<String>,
}

pub(super) fn settle(
    table: &mut Table,
    header: &Header,
    text: &str,
    currency: Currency,
) -> Result<Prices, Faults> {
    let minor_unit = fine::minor_unit(currency);
    let Decision { are_totals, proof, warning } =
        unit_or_total::decide(table, header, text, minor_unit)?;
    let (column, warnings) = (header.price.column, Vec::from_iter(warning));
    let mut prices = Prices { column, are_totals, proof, warnings };
    let taken = Taken { as_totals: prices.are_totals, minor_unit };
    if let Some(column) = take_totals_before_discounts(table, header, taken) {
        let proof =
            Some(format!("as {} is after discounts", Excerpt(&header.title(prices.column))));
        prices = Prices { column, are_totals: true, proof, warnings: Vec::new() };
    } else {
        prices.warnings.extend(about_the_column(table, header, &prices));
        let audit = Audit { text, table, header, currency, taken };
        prices.warnings.extend(audit.of_lines().into_iter().chain(audit.of_orders()));
    }
    if prices.are_totals {
        per_unit::divide_totals(table, currency);
    }
    Ok(prices)
}

/// Where the prices turn out to be after discounts and the totals before, the totals are used.
fn take_totals_before_discounts(table: &mut Table, header: &Header, taken: Taken) -> Option<usize> {
    let check = header.check.filter(|_| table.has_discounts && !header.is_price_named)?;
    let (mut totals, mut any_net) = (Vec::new(), false);
    for index in table.orders.iter().flat_map(|order| table.indexes_of(order)) {
        let stated = table.stated(index);
        let (sum, total) = (Sum::of_line(&table.rows[index], stated, taken), stated.total?);
        any_net |= sum.is_net_of(total);
        let total = Some(total).filter(|total| sum.is(*total) || sum.is_net_of(*total))?;
        totals.push((index, fine::price(total.into())?));
    }
    any_net.then(|| {
        totals.into_iter().for_each(|(index, total)| table.rows[index].price = total);
        check.column
    })
}

/// What its header and its neighbours say against it.
fn about_the_column(table: &Table, header: &Header, prices: &Prices) -> Vec<String> {
    let (price, title) = (header.price, header.title(prices.column));
    let (name, has) = (Excerpt(&title), |role| !header.columns(role).is_empty());
    let is_net = match price.discounts {
        Discounts::Before => None,
        Discounts::Unsaid => {
            let has_codes = || table.orders.iter().any(|order| !order.codes.is_empty());
            (table.has_discounts || (!has(Role::Discount) && has_codes())).then_some("may be")
        }
        Discounts::After => (table.has_discounts || !has(Role::Discount)).then_some("is usually"),
    };
    let net = is_net.map(|is| {
        format!("{name} {is} after discounts, and no column from before them was found. The promotions come on top of those discounts, so the subtotal and the costs may be too low.")
    });
    let whole = (price.per == Per::Order || !has(Role::Quantity)).then(|| match has(Role::Quantity) {
        true => format!("{name} is a whole order's, so each order counts as one line. Promotions on products or lines may mislead."),
        false => {
            let likely = header.likely_for_role(Role::Quantity);
            let offer = likely.map(|it| format!(" If a line's quantity is in {}, name the column quantity={it}.", Excerpt(&it)));
            format!("No column was found for the quantity, so each row counts as one unit at its {name}. Promotions on products or quantities may mislead.{}", offer.unwrap_or_default())
        }
    });
    let squeezed = &header.heading.names[prices.column];
    let in_cents = ["cents", "pence", "minor"].iter().any(|word| squeezed.contains(word));
    let cents = in_cents
        .then(|| format!("{name} seems to be in minor units, and is taken at its face value."));
    [net, whole, cents].into_iter().flatten().collect()
}
