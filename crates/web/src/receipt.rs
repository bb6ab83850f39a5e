//! What a cart or an order bought, saved and paid.

use haggle_domain::cart::{Cart, Goods};
use haggle_domain::money::{Amount, Quantity};
use haggle_domain::pricing::{Applied, Quote, Set};
use haggle_domain::redemption::Redemption;
use haggle_domain::text::list;
use maud::{Markup, html};

use crate::links;
use crate::words::{count, counted, money};

pub(crate) struct Receipt<'a> {
    pub quote: &'a Quote,
    /// A trial has none, and its promotions may have no page to link to.
    pub order: Option<&'a Redemption>,
    /// Without it, lines go by their ids.
    pub cart: Option<&'a Cart>,
}

pub(crate) fn goods_name(product: &str, variant: &str) -> String {
    if variant.is_empty() { product.into() } else { format!("{product} ({variant})") }
}

impl Receipt<'_> {
    pub(crate) fn line_name(&self, index: usize) -> String {
        let goods = self.cart.and_then(|cart| cart.lines().get(index)).map(|line| &line.goods);
        match (goods, self.quote.lines.get(index)) {
            (Some(Goods::Item { product_id, variant_id, .. }), _) if !product_id.is_empty() => {
                goods_name(product_id, variant_id)
            }
            (_, Some(line)) if line.is_shipping => "Shipping".into(),
            (_, line) => format!("Line {}", line.map_or("", |line| &line.id)),
        }
    }

    pub(crate) fn table(&self) -> Markup {
        let (order, quote) = (self.order, self.quote);
        let mut shares = vec![Vec::new(); quote.lines.len()];
        for applied in &quote.applied {
            for share in applied.shares.iter().filter(|share| share.amount > Amount::ZERO) {
                shares
                    .get_mut(share.line)
                    .into_iter()
                    .for_each(|of_line| of_line.push((applied, share)));
            }
        }
        let returned =
            |index| order?.returned.get(index).filter(|units: &&Quantity| **units > Quantity::ZERO);
        html! {
            table.receipt {
                tbody {
                    @for (index, (line, shares)) in quote.lines.iter().zip(shares).enumerate() {
                        tr {
                            td {
                                @if !line.is_shipping { (line.quantity) " × " } (self.line_name(index))
                                @if let Some(units) = returned(index) { " " span.badge.refunded { (units) " returned" } }
                            }
                            td.number { (self.amount(line.subtotal)) }
                        }
                        @for (applied, share) in shares { tr.share { td { (applied.name.preferred()) } td.number { "−" (self.amount(share.amount)) } } }
                    }
                }
                tfoot {
                    tr { th scope="row" { "Before discounts" } td.number { (self.amount(quote.subtotal() + quote.shipping_subtotal())) } }
                    @for applied in &quote.applied { (self.saving(applied)) }
                    tr.total { th scope="row" { "Total" } td.number { (money(quote.currency, quote.total())) } }
                    @if let Some(order) = order.filter(|order| !order.returned.is_empty()) {
                        tr { th scope="row" { "Refunded" } td.number { "−" (self.amount(order.refunded())) } }
                        tr.total { th scope="row" { "After refunds" } td.number { (money(quote.currency, order.net_total())) } }
                    }
                }
            }
        }
    }

    fn saving(&self, applied: &Applied) -> Markup {
        html! {
            tr.saving {
                th scope="row" {
                    a.plain href=[self.order.map(|_| format!("/promotions/{}", applied.promotion_id))] { (applied.name.preferred()) }
                    @if let Some(code) = &applied.code { " " a.plain href=[self.order.map(|_| links::code(code))] { code { (code) } } }
                    @for set in &applied.sets { small { (self.set_in_words(set)) } }
                }
                td.number { "−" (self.amount(applied.amount)) }
            }
        }
    }

    /// `2 sets of 1 × burger and 1 × cola`.
    fn set_in_words(&self, set: &Set) -> String {
        let lines = set.lines.iter().map(|set_line| {
            let paid = if set_line.paid { " at full price" } else { "" };
            format!("{} × {}{paid}", set_line.quantity, self.line_name(set_line.line))
        });
        format!("{} of {}", counted(set.count, "set"), list(lines, "and"))
    }

    fn amount(&self, amount: Amount) -> String {
        count(self.quote.currency.format(amount))
    }
}
