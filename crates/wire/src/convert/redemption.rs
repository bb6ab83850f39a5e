//! Orders and refunds.

use haggle_app::{AmendRequest, RedeemRequest, RedemptionFilter};
use haggle_domain::cart::{Cart, MAX_LINES};
use haggle_domain::money::Exact;
use haggle_domain::redemption::{Redemption, Refund, Return};
use haggle_domain::{Faults, Named, OrderId, RefundId};
use haggle_proto as pb;

use super::{cart, kept_cart, quote, read_enum, write_enum, write_text, write_time};

pub fn read_redeem(
    request: &pb::RedeemRequest,
    mut faults: Faults,
) -> Result<RedeemRequest, Faults> {
    faults.check("hold_seconds", RedeemRequest::hold(request.hold_seconds));
    let order_id = faults.required("order_id", &request.order_id);
    let cart = cart::read(&mut faults, request.cart.as_ref());
    let expected = faults.required("expected_discount", &request.expected_discount);
    let on_conflict = quote::read_on_conflict(&mut faults, request.on_conflict);
    let ((order_id, cart), Exact(expected_discount)) =
        faults.or_some(order_id.zip(cart).zip(expected))?;
    Ok(RedeemRequest {
        order_id,
        cart,
        expected_discount,
        hold_seconds: request.hold_seconds,
        on_conflict,
    })
}

pub fn read_amend(request: &pb::AmendRequest, mut faults: Faults) -> Result<AmendRequest, Faults> {
    let order_id = faults.required("order_id", &request.order_id);
    let amendment_id = faults.required("amendment_id", &request.amendment_id);
    let cart = cart::read(&mut faults, request.cart.as_ref());
    let expected = faults.required("expected_discount", &request.expected_discount);
    let ((order_id, amendment_id), (cart, Exact(expected))) =
        faults.or_some(order_id.zip(amendment_id).zip(cart.zip(expected)))?;
    Ok(AmendRequest::new(order_id, amendment_id, cart, expected))
}

pub fn read_refund(
    request: &pb::RefundRequest,
) -> Result<(OrderId, RefundId, Vec<Return>), Faults> {
    if request.lines.len() > 2 * MAX_LINES {
        return Err(Faults::one("lines", "is over the limit of what an order can have"));
    }
    let mut faults = Faults::default();
    let order_id = faults.required("order_id", &request.order_id);
    let refund_id = faults.required("refund_id", &request.refund_id);
    let returns = request.lines.iter().enumerate().map(|(index, line)| Return {
        line_id: line.line_id.as_str().into(),
        quantity: faults
            .required(format_args!("lines[{index}].quantity"), &line.quantity)
            .unwrap_or_default(),
    });
    let returns = returns.collect();
    let (order_id, refund_id) = faults.or_some(order_id.zip(refund_id))?;
    Ok((order_id, refund_id, returns))
}

pub fn read_filter(request: &pb::ListRedemptionsRequest) -> Result<RedemptionFilter, Faults> {
    let mut faults = Faults::default();
    let filter = RedemptionFilter {
        promotion_id: faults.optional("promotion_id", &request.promotion_id),
        customer_id: faults.optional("customer_id", &request.customer_id),
        status: read_enum::<pb::redemption::Status, _>(&mut faults, "status", request.status),
    };
    faults.or(filter)
}

pub fn write(redemption: &Redemption) -> pb::Redemption {
    pb::Redemption {
        order_id: redemption.order_id.to_string(),
        status: write_enum::<pb::redemption::Status>(redemption.status.name()),
        quote: Some(quote::write(&redemption.quote)),
        expires_at: redemption.expires_at.map(write_time),
        customer_id: write_text(redemption.customer_id.as_ref()),
        redeemed_at: Some(write_time(redemption.redeemed_at)),
        refunded: redemption.quote.currency.format(redemption.refunded()),
        cart: None,
    }
}

pub fn write_with_cart(redemption: &Redemption, cart: Option<&Cart>) -> pb::Redemption {
    pb::Redemption { cart: cart.map(kept_cart::write), ..write(redemption) }
}

pub fn write_refund(request: pb::RefundRequest, refund: &Refund) -> pb::RefundResponse {
    let lines = refund.lines.iter().map(|line| pb::refund_response::Line {
        line_id: line.returned.line_id.to_string(),
        quantity: line.returned.quantity.format(),
        amount: refund.currency.format(line.amount),
    });
    pb::RefundResponse {
        order_id: request.order_id,
        refund_id: request.refund_id,
        currency: refund.currency.to_string(),
        amount: refund.currency.format(refund.amount()),
        lines: lines.collect(),
    }
}

pub fn write_erasure(erasure: &haggle_app::Erasure) -> pb::EraseCustomerResponse {
    let rules = erasure.rules.iter().map(|rule| pb::erase_customer_response::RuleMention {
        promotion_id: rule.promotion_id.to_string(),
        field: rule.field.into(),
        attribute: rule.attribute.clone(),
        customer_id: rule.customer_id.to_string(),
    });
    pb::EraseCustomerResponse {
        orders: super::write_count(erasure.orders),
        linked_ids: erasure.linked_ids.iter().map(ToString::to_string).collect(),
        rules: rules.collect(),
    }
}
