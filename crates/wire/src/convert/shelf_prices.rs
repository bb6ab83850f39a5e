//! Products, and their prices by themselves.

use haggle_domain::Faults;
use haggle_domain::cart::Cart;
use haggle_domain::pricing::{ShelfPrice, ShelfPrices, TermsOf};
use haggle_proto as pb;
use jiff::Timestamp;

use super::lines::{HasLines, WithLines};
use super::{cart, promotion, quote, read_time, write_time};
use crate::writing::{Build, Each, Format, Json, Message, Protobuf, View, views};

/// The products are checked as the lines of one cart.
pub fn read(
    WithLines { request, lines: taken }: WithLines<pb::PriceProductsRequest>,
    mut faults: Faults,
) -> Result<((Cart, Option<Timestamp>), TermsOf), Faults> {
    let pb::PriceProductsRequest {
        currency,
        channel,
        location_id,
        customer_id,
        codes,
        prices_include_tax,
        attributes,
        at,
        products: mut lines,
        customer_aliases,
        terms,
    } = request;
    let terms = quote::read_terms(&mut faults, terms);
    let unsaid = lines.iter_mut().filter(|line| line.quantity.trim().is_empty());
    unsaid.for_each(|line| line.quantity = pb::PriceProductsRequest::QUANTITY.into());
    let shipping = Vec::new();
    let products = pb::Cart {
        currency,
        channel,
        location_id,
        customer_id,
        codes,
        prices_include_tax,
        attributes,
        lines,
        shipping,
        customer_aliases,
    };
    let at = read_time(&mut faults, "at", at);
    let products = cart::read_cart(&products, taken).map_err(|wrong| {
        for fault in wrong.iter() {
            let renamed = fault.field.strip_prefix("lines").map(|rest| format!("products{rest}"));
            faults.add(renamed.as_ref().unwrap_or(&fault.field), &fault.cause);
        }
    });
    Ok(((faults.or_some(products.ok())?, at), terms))
}

pub fn write(prices: &ShelfPrices) -> pb::PriceProductsResponse {
    view(prices, &deals(prices)).build()
}

/// On the wire, after `prefix`.
pub fn encode(prices: &ShelfPrices, prefix: &[u8]) -> Vec<u8> {
    let mut out = Protobuf(Vec::with_capacity(likely_bytes(prices)));
    out.0.extend_from_slice(prefix);
    view(prices, &deals(prices)).write_fields(&mut out);
    out.0
}

pub fn to_json(prices: &ShelfPrices) -> Vec<u8> {
    Json::line(&view(prices, &deals(prices)), 2 * likely_bytes(prices))
}

/// About what they weigh on the wire.
pub fn likely_bytes(prices: &ShelfPrices) -> usize {
    let weight =
        |price: &ShelfPrice| 40 + 100 * price.quote.applied.len() + 200 * price.deals.len();
    prices.prices.iter().map(weight).sum()
}

fn deals(prices: &ShelfPrices) -> Vec<pb::AvailablePromotion> {
    prices.deals.iter().map(|(id, deal)| promotion::write_available(*id, deal)).collect()
}

fn view(
    prices: &ShelfPrices,
    deals: &[pb::AvailablePromotion],
) -> impl View<pb::PriceProductsResponse> {
    views::PriceProductsResponse {
        prices: Each(prices.prices.iter().map(|price| price_view(price, deals))),
        valid_until: prices.valid_until.map(write_time),
    }
}

fn price_view(price: &ShelfPrice, deals: &[pb::AvailablePromotion]) -> impl View<pb::ProductPrice> {
    let (quote, line) = (&price.quote, &price.quote.lines[0]);
    views::ProductPrice {
        id: line.id.as_str(),
        subtotal: quote.currency.digits(line.subtotal),
        discount: quote.currency.digits(line.discount),
        total: quote.currency.digits(line.total()),
        applied: Each(quote.applied.iter().map(|applied| quote::applied_view(quote, applied))),
        deals: Each(price.deals.iter().map(|at| SharedDeal(&deals[*at]))),
    }
}

/// Built once, however many prices name it.
struct SharedDeal<'a>(&'a pb::AvailablePromotion);

impl Message for SharedDeal<'_> {
    fn write_fields(&self, out: &mut impl Format) {
        self.0.write_fields(out);
    }
}

impl Build<pb::AvailablePromotion> for SharedDeal<'_> {
    fn build(self) -> pb::AvailablePromotion {
        self.0.clone()
    }
}
