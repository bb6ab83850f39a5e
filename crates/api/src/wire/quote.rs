//! Quotes and their requests.

use haggle_app::QuoteRequest;
use haggle_domain::money::Digits;
use haggle_domain::pricing::{Applied, OnConflict, Quote, Rejected};
use haggle_domain::{Faults, Named, PromotionId};
use haggle_proto as pb;
use pb::quote_request::OnConflict as WireOnConflict;
use prost::Message;
use prost::encoding::{self, WireType};
use uuid::Uuid;

use super::{cart, read_time, write_enum};

/// Checks a request as `QuoteCart` does, and adds to the faults that its JSON had.
pub fn read_request(
    request: &pb::QuoteRequest,
    mut faults: Faults,
) -> Result<QuoteRequest, Faults> {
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

/// The message that [`encode`] writes, so that there is only one mapping to keep right.
pub(crate) fn write(quote: &Quote) -> pb::Quote {
    pb::Quote::decode(encode(quote).as_slice()).expect("encode writes a well-formed Quote")
}

/// A `haggle.v1.Quote` on the wire. Building the generated message first would allocate ten times
/// for each discount, and cost more than working the discount out. The numbers are those of
/// `quote.proto`.
pub(crate) fn encode(quote: &Quote) -> Vec<u8> {
    let money = |amount| quote.currency.digits(amount);
    let mut out = Wire(Vec::with_capacity(
        64 + 40 * quote.lines.len() + 128 * (quote.applied.len() + quote.rejected.len()),
    ));
    out.text(1, quote.currency.code());
    for (field, amount) in [
        (2, quote.subtotal()),
        (3, quote.shipping_subtotal()),
        (4, quote.discount()),
        (5, quote.total()),
    ] {
        out.digits(field, money(amount));
    }
    for line in &quote.lines {
        out.message(if line.is_shipping { 7 } else { 6 }, |out| {
            out.text(1, &line.id);
            out.digits(2, money(line.subtotal));
            out.digits(3, money(line.discount));
            out.digits(4, money(line.total()));
        });
    }
    quote
        .applied
        .iter()
        .for_each(|applied| out.message(8, |out| encode_applied(out, quote, applied)));
    quote
        .rejected
        .iter()
        .for_each(|rejected| out.message(9, |out| encode_rejected(out, quote, rejected)));
    out.0
}

fn encode_applied(out: &mut Wire, quote: &Quote, applied: &Applied) {
    out.id(1, applied.promotion_id);
    out.text(2, applied.code.as_deref().unwrap_or_default());
    for (language, name) in applied.name.iter() {
        out.message(3, |entry| {
            entry.text(1, language);
            entry.text(2, name);
        });
    }
    out.digits(4, quote.currency.digits(applied.amount));
    for share in &applied.shares {
        out.message(5, |out| {
            out.text(1, &quote.lines[share.line].id);
            out.digits(2, share.quantity.digits());
            out.digits(3, quote.currency.digits(share.amount));
        });
    }
}

fn encode_rejected(out: &mut Wire, quote: &Quote, rejected: &Rejected) {
    rejected.promotion_id.into_iter().for_each(|id| out.id(1, id));
    out.text(2, rejected.code.as_deref().unwrap_or_default());
    encoding::int32::encode(
        3,
        &write_enum::<pb::quote::rejected::Reason>(rejected.reason.name()),
        &mut out.0,
    );
    out.text(4, &rejected.message);
    rejected
        .missing_amount
        .into_iter()
        .for_each(|amount| out.digits(5, quote.currency.digits(amount)));
    rejected.missing_quantity.into_iter().for_each(|quantity| out.digits(6, quantity.digits()));
}

/// Fields with a length, numbered up to 15.
struct Wire(Vec<u8>);

impl Wire {
    fn text(&mut self, field: u8, text: &str) {
        if !text.is_empty() {
            self.bytes(field, text.as_bytes());
        }
    }

    fn digits(&mut self, field: u8, digits: Digits) {
        self.bytes(field, digits.as_bytes());
    }

    fn id(&mut self, field: u8, id: PromotionId) {
        self.text(field, id.0.hyphenated().encode_lower(&mut Uuid::encode_buffer()));
    }

    fn bytes(&mut self, field: u8, bytes: &[u8]) {
        self.message(field, |out| out.0.extend_from_slice(bytes));
    }

    /// Leaves one byte for the length, which nearly always does, and makes room if not.
    fn message(&mut self, field: u8, content: impl FnOnce(&mut Self)) {
        self.0.extend_from_slice(&[field << 3 | WireType::LengthDelimited as u8, 0]);
        let start = self.0.len();
        content(self);
        match u8::try_from(self.0.len() - start) {
            Ok(length @ ..0x80) => self.0[start - 1] = length,
            _ => self.widen_length(start),
        }
    }

    #[cold]
    fn widen_length(&mut self, start: usize) {
        let mut length = Vec::new();
        encoding::encode_varint((self.0.len() - start) as u64, &mut length);
        self.0.splice(start - 1..start, length);
    }
}
