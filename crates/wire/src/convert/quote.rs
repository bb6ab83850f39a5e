//! Quotes and their requests.

use haggle_app::QuoteRequest;
use haggle_domain::cart::Line;
use haggle_domain::pricing::{
    Applied, Hint, OnConflict, PricedLine, Quote, Rejected, Set, SetLine, Share, TermsOf,
};
use haggle_domain::{Faults, Named};
use haggle_proto as pb;
use pb::quote_request::OnConflict as WireOnConflict;

use super::{cart, read_enum, read_time, write_enum};
use crate::writing::{Build, Each, Json, Message, Protobuf, View, views};

/// Checks a request as `QuoteCart` does, and adds to the faults that its JSON had.
pub fn read_request(request: &pb::QuoteRequest, faults: Faults) -> Result<QuoteRequest, Faults> {
    match read(request, Vec::new(), faults)? {
        (request, TermsOf::Today) => Ok(request),
        _ => Err(Faults::one("terms", "can only be THEN on a server, which has the past versions")),
    }
}

/// `lines` were [taken out](super::lines) of its cart.
pub fn read(
    request: &pb::QuoteRequest,
    lines: Vec<Line>,
    mut faults: Faults,
) -> Result<(QuoteRequest, TermsOf), Faults> {
    let terms = read_terms(&mut faults, request.terms);
    let cart = cart::read_with(&mut faults, request.cart.as_ref(), lines);
    let at = read_time(&mut faults, "at", request.at);
    let on_conflict = read_on_conflict(&mut faults, request.on_conflict);
    let order_id = faults.optional("order_id", &request.order_id);
    let cart = faults.or_some(cart)?;
    Ok((QuoteRequest { cart, at, explain: request.explain, on_conflict, order_id }, terms))
}

pub(super) fn read_terms(faults: &mut Faults, number: i32) -> TermsOf {
    read_enum::<pb::quote_request::Terms, _>(faults, "terms", number).unwrap_or_default()
}

pub(super) fn read_on_conflict(faults: &mut Faults, number: i32) -> OnConflict {
    match WireOnConflict::try_from(number) {
        Ok(WireOnConflict::Reject) => return OnConflict::Reject,
        Ok(WireOnConflict::Unspecified | WireOnConflict::BestDeal) => {}
        Err(_) => faults.add("on_conflict", format_args!("{number} is not a known value")),
    }
    OnConflict::BestDeal
}

/// For a reply that holds a quote. This allocates ten times for each discount, which costs more
/// than working the discount out, so a quote by itself goes by [`encode`] or [`to_json`].
pub fn write(quote: &Quote) -> pb::Quote {
    view(quote).build()
}

/// The quote on the wire, after `prefix`.
pub fn encode(quote: &Quote, prefix: &[u8]) -> Vec<u8> {
    let mut out = Protobuf(Vec::with_capacity(likely_bytes(quote)));
    out.0.extend_from_slice(prefix);
    view(quote).write_fields(&mut out);
    out.0
}

pub fn to_json(quote: &Quote) -> Vec<u8> {
    Json::line(&view(quote), 2 * likely_bytes(quote))
}

/// About what it weighs on the wire.
pub fn likely_bytes(quote: &Quote) -> usize {
    let in_sets = |applied: &Applied| applied.sets.iter().map(|set| set.lines.len()).sum::<usize>();
    let shares: usize = quote.applied.iter().map(|it| it.shares.len() + in_sets(it)).sum();
    128 + 40 * quote.lines.len() + 28 * shares + 100 * (quote.applied.len() + quote.rejected.len())
}

/// What is left of a quote where there is no room for any list.
pub fn totals(quote: &pb::Quote) -> pb::Quote {
    pb::Quote {
        currency: quote.currency.clone(),
        subtotal: quote.subtotal.clone(),
        shipping_subtotal: quote.shipping_subtotal.clone(),
        discount: quote.discount.clone(),
        total: quote.total.clone(),
        best_deal_unproven: quote.best_deal_unproven,
        ..Default::default()
    }
}

/// The one mapping of a quote. Each part is taken apart with no `..`, so that a new field of the
/// domain's does not compile until it is named here, just as a new field of the proto does not.
fn view(quote: &Quote) -> impl View<pb::Quote> {
    let Quote { currency, lines: _, applied, rejected, hints, best_deal_unproven } = quote;
    views::Quote {
        currency: currency.code(),
        subtotal: currency.digits(quote.subtotal()),
        shipping_subtotal: currency.digits(quote.shipping_subtotal()),
        discount: currency.digits(quote.discount()),
        total: currency.digits(quote.total()),
        lines: lines_view(quote, false),
        shipping: lines_view(quote, true),
        applied: Each(applied.iter().map(|applied| applied_view(quote, applied))),
        rejected: Each(rejected.iter().map(|rejected| rejected_view(quote, rejected))),
        hints: Each(hints.iter().map(|hint| hint_view(quote, hint))),
        best_deal_unproven: *best_deal_unproven,
    }
}

fn lines_view(
    quote: &Quote,
    shipping: bool,
) -> Each<impl Iterator<Item: View<pb::quote::Line>> + Clone> {
    Each(quote.lines.iter().filter(move |line| line.is_shipping == shipping).map(|line| {
        let PricedLine { id, is_shipping: _, quantity: _, subtotal, discount } = line;
        views::QuoteLine {
            id: id.as_str(),
            subtotal: quote.currency.digits(*subtotal),
            discount: quote.currency.digits(*discount),
            total: quote.currency.digits(line.total()),
        }
    }))
}

pub(super) fn applied_view(quote: &Quote, applied: &Applied) -> impl View<pb::quote::Applied> {
    let Applied {
        promotion_id,
        campaign_id,
        code,
        single_use: _,
        campaign_single_use: _,
        name,
        amount,
        shares,
        sets,
    } = applied;
    let share = |&Share { line, quantity, amount }| views::QuoteShare {
        line_id: quote.lines[line].id.as_str(),
        quantity: quantity.digits(),
        amount: quote.currency.digits(amount),
    };
    views::QuoteApplied {
        promotion_id: *promotion_id,
        code: code.as_deref(),
        name,
        amount: quote.currency.digits(*amount),
        shares: Each(shares.iter().map(share)),
        campaign_id: *campaign_id,
        sets: Each(sets.iter().map(|set| set_view(quote, set))),
    }
}

fn set_view(quote: &Quote, Set { count, lines }: &Set) -> impl View<pb::quote::Set> {
    let line = |&SetLine { line, paid, quantity }| views::QuoteSetLine {
        line_id: quote.lines[line].id.as_str(),
        quantity: quantity.digits(),
        paid,
    };
    views::QuoteSet { count: count.cast_signed(), lines: Each(lines.iter().map(line)) }
}

fn rejected_view(quote: &Quote, rejected: &Rejected) -> impl View<pb::quote::Rejected> {
    let Rejected {
        promotion_id,
        campaign_id,
        code,
        name,
        reason,
        message,
        missing_amount,
        missing_quantity,
    } = rejected;
    views::QuoteRejected {
        promotion_id: *promotion_id,
        code: code.as_deref(),
        reason: write_enum::<pb::quote::rejected::Reason>(reason.name()),
        message: message.as_str(),
        missing_amount: missing_amount.map(|amount| quote.currency.digits(amount)),
        missing_quantity: missing_quantity.map(|quantity| quantity.digits()),
        name,
        campaign_id: *campaign_id,
    }
}

fn hint_view(quote: &Quote, hint: &Hint) -> impl View<pb::quote::Hint> {
    let Hint {
        promotion_id,
        name,
        kind,
        message,
        missing_amount,
        missing_quantity,
        value,
        product_ids,
        variant_ids,
        group_ids,
    } = hint;
    let [product_ids, variant_ids, group_ids] =
        [product_ids, variant_ids, group_ids].map(|ids| Each(ids.iter().map(|id| id.as_str())));
    views::QuoteHint {
        promotion_id: *promotion_id,
        name,
        kind: write_enum::<pb::quote::hint::Kind>(kind.name()),
        message: message.as_str(),
        missing_amount: missing_amount.map(|amount| quote.currency.digits(amount)),
        missing_quantity: missing_quantity.map(|quantity| quantity.digits()),
        value: value.map(|value| value.to_string()),
        product_ids,
        variant_ids,
        group_ids,
    }
}
