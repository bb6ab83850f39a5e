//! Quotes and their requests.

use haggle_app::QuoteRequest;
use haggle_domain::pricing::{Applied, OnConflict, PricedLine, Quote, Rejected};
use haggle_domain::{Faults, Named, PromotionId};
use haggle_proto as pb;
use pb::quote_request::OnConflict as WireOnConflict;
use uuid::Uuid;

use super::{cart, read_time, write_enum, write_text, write_texts};

/// Checks a request as `QuoteCart` does.
pub fn read_request(request: &pb::QuoteRequest) -> Result<QuoteRequest, Faults> {
    let mut faults = Faults::default();
    let cart = cart::read(&mut faults, request.cart.as_ref());
    let at = read_time(&mut faults, "at", request.at);
    let on_conflict = read_on_conflict(&mut faults, request.on_conflict);
    let order_id = faults.optional("order_id", &request.order_id);
    Ok(QuoteRequest {
        cart: faults.or_some(cart)?,
        at,
        explain: request.explain,
        on_conflict,
        order_id,
    })
}

pub(super) fn read_on_conflict(faults: &mut Faults, number: i32) -> OnConflict {
    match WireOnConflict::try_from(number) {
        Ok(WireOnConflict::Reject) => return OnConflict::Reject,
        Ok(WireOnConflict::Unspecified | WireOnConflict::BestDeal) => {}
        Err(_) => faults.add("on_conflict", format_args!("{number} is not a known value")),
    }
    OnConflict::BestDeal
}

pub(crate) fn write(quote: &Quote) -> pb::Quote {
    let money = |amount| quote.currency.format(amount);
    let line = |line: &PricedLine| pb::quote::Line {
        id: line.id.as_str().to_owned(),
        subtotal: money(line.subtotal),
        discount: money(line.discount),
        total: money(line.total()),
    };
    let (items, shipping) = quote.lines.split_at(quote.items().count());
    pb::Quote {
        currency: quote.currency.code().to_owned(),
        subtotal: money(quote.subtotal()),
        shipping_subtotal: money(quote.shipping_subtotal()),
        discount: money(quote.discount()),
        total: money(quote.total()),
        lines: items.iter().map(line).collect(),
        shipping: shipping.iter().map(line).collect(),
        applied: quote.applied.iter().map(|applied| write_applied(quote, applied)).collect(),
        rejected: quote.rejected.iter().map(|rejected| write_rejected(quote, rejected)).collect(),
    }
}

fn write_applied(quote: &Quote, applied: &Applied) -> pb::quote::Applied {
    let shares = applied.shares.iter().map(|share| pb::quote::Share {
        line_id: quote.lines[share.line].id.as_str().to_owned(),
        quantity: share.quantity.format(),
        amount: quote.currency.format(share.amount),
    });
    pb::quote::Applied {
        promotion_id: write_id(applied.promotion_id),
        code: applied.code.as_deref().unwrap_or_default().to_owned(),
        name: write_texts(&applied.name),
        amount: quote.currency.format(applied.amount),
        shares: shares.collect(),
    }
}

fn write_rejected(quote: &Quote, rejected: &Rejected) -> pb::quote::Rejected {
    pb::quote::Rejected {
        promotion_id: rejected.promotion_id.map(write_id).unwrap_or_default(),
        code: rejected.code.as_deref().unwrap_or_default().to_owned(),
        reason: write_enum::<pb::quote::rejected::Reason>(rejected.reason.name()),
        message: rejected.message.clone(),
        missing_amount: rejected
            .missing_amount
            .map(|amount| quote.currency.format(amount))
            .unwrap_or_default(),
        missing_quantity: write_text(rejected.missing_quantity),
    }
}

fn write_id(id: PromotionId) -> String {
    id.0.hyphenated().encode_lower(&mut Uuid::encode_buffer()).to_owned()
}
