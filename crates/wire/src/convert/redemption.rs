//! Orders, refunds and returns.

use haggle_app::{
    AmendRequest, OrderQuery, OrderReturn, RedeemRequest, RedemptionFilter, RefundRequest,
};
use haggle_domain::cart::{Cart, MAX_LINES};
use haggle_domain::money::{Currency, Exact};
use haggle_domain::redemption::{
    Change, Finding, History, OrderRecord, Redemption, Refund, Return, Settlement,
};
use haggle_domain::text::check_prose;
use haggle_domain::time::{parse_end, parse_start};
use haggle_domain::{Faults, Named};
use haggle_proto as pb;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use prost::Message;

use super::{
    cart, kept_cart, non_empty, quote, read_decimal, read_enum, write_enum, write_text, write_time,
};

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
    let terms = quote::read_terms(&mut faults, request.terms);
    let ((order_id, amendment_id), (cart, Exact(expected))) =
        faults.or_some(order_id.zip(amendment_id).zip(cart.zip(expected)))?;
    let mut amendment = AmendRequest::new(order_id, amendment_id, cart, expected);
    amendment.terms = terms;
    Ok(amendment)
}

fn read_units(
    faults: &mut Faults,
    lines: &[pb::refund_request::Line],
) -> Result<Vec<Return>, Faults> {
    if lines.len() > 2 * MAX_LINES {
        return Err(Faults::one("lines", "is over the limit of what an order can have"));
    }
    let units = lines.iter().enumerate().map(|(index, line)| Return {
        line_id: line.line_id.as_str().into(),
        quantity: faults
            .required(format_args!("lines[{index}].quantity"), &line.quantity)
            .unwrap_or_default(),
    });
    Ok(units.collect())
}

pub fn read_refund(request: &pb::FullRefundRequest) -> Result<RefundRequest, Faults> {
    let mut faults = Faults::default();
    let ids = faults
        .required("order_id", &request.order_id)
        .zip(faults.required("refund_id", &request.refund_id));
    let lines = read_units(&mut faults, &request.lines)?;
    let (order_id, refund_id) = faults.or_some(ids)?;
    let mut refund = RefundRequest::new(order_id, refund_id, lines);
    refund.validate_only = request.validate_only;
    Ok(refund)
}

pub fn read_return(request: &pb::ReturnRequest) -> Result<OrderReturn, Faults> {
    let mut faults = Faults::default();
    let ids = faults
        .required("order_id", &request.order_id)
        .zip(faults.required("return_id", &request.return_id));
    let lines = read_units(&mut faults, &request.lines)?;
    let add = request.add.iter().enumerate();
    let add = add
        .map(|(at, line)| cart::read_line(&mut faults, format_args!("add[{at}]"), line))
        .collect();
    let expected = read_decimal(&mut faults, "expected_amount", &request.expected_amount);
    let (order_id, return_id) = faults.or_some(ids)?;
    let mut asked = OrderReturn::new(order_id, return_id, lines);
    (asked.add, asked.expected, asked.validate_only) = (add, expected, request.validate_only);
    Ok(asked)
}

pub fn read_query(request: &pb::ListRedemptionsRequest) -> Result<OrderQuery, Faults> {
    let mut faults = Faults::default();
    let mut query = OrderQuery::from(RedemptionFilter {
        promotion_id: faults.optional("promotion_id", &request.promotion_id),
        customer_id: faults.optional("customer_id", &request.customer_id),
        status: read_enum::<pb::redemption::Status, _>(&mut faults, "status", request.status),
    });
    let from = non_empty(request.from.clone())
        .and_then(|it| faults.check("from", parse_start(&it, &TimeZone::UTC)));
    let until = non_empty(request.until.clone())
        .and_then(|it| faults.check("until", parse_end(&it, &TimeZone::UTC)));
    if from.zip(until).is_some_and(|(from, until)| until <= from) {
        faults.add("until", "must be after from");
    }
    query.period = Some(from.unwrap_or(Timestamp::MIN)..until.unwrap_or(Timestamp::MAX));
    faults.check("location_id", check_prose(&request.location_id, 256));
    query.location_id = non_empty(request.location_id.clone());
    (query.code, query.has_findings) =
        (faults.optional("code", &request.code), request.has_findings);
    faults.or(query)
}

pub fn write(OrderRecord { redemption, history, .. }: &OrderRecord) -> pb::Redemption {
    let currency = redemption.quote.currency;
    pb::Redemption {
        paid: currency.format(history.paid(redemption)),
        waived: currency.format(history.waived()),
        changes: history.changes.iter().map(write_change).collect(),
        recorded: history.findings.is_some(),
        findings: history.findings.iter().flatten().map(|it| write_finding(it, currency)).collect(),
        ..write_state(redemption)
    }
}

/// Without what its history says.
pub(super) fn write_state(redemption: &Redemption) -> pb::Redemption {
    pb::Redemption {
        order_id: redemption.order_id.to_string(),
        status: write_enum::<pb::redemption::Status>(redemption.status.name()),
        quote: Some(quote::write(&redemption.quote)),
        expires_at: redemption.expires_at.map(write_time),
        customer_id: write_text(redemption.customer_id.as_ref()),
        redeemed_at: Some(write_time(redemption.redeemed_at)),
        refunded: redemption.quote.currency.format(redemption.refunded()),
        ..Default::default()
    }
}

/// At least what it adds to its order.
pub(super) fn history_bytes(history: &History) -> usize {
    let changes = history.changes.iter().map(|change| 4 + write_change(change).encoded_len());
    changes.sum::<usize>() + 64 * (1 + history.findings.iter().flatten().count())
}

fn write_change(change: &Change) -> pb::redemption::Change {
    let told = |number| change.as_told(number).to_string();
    let lines = change.lines.iter().map(|line| pb::redemption::change::Line {
        line_id: line.line_id.to_string(),
        quantity: told(line.quantity),
        amount: told(line.paid),
    });
    pb::redemption::Change {
        kind: write_enum::<pb::redemption::change::Kind>(change.kind.name()),
        id: change.id.clone(),
        at: Some(write_time(change.at)),
        actor: change.actor.clone(),
        lines: lines.collect(),
        amount: change.paid.map(told).unwrap_or_default(),
        currency: change.currency.to_string(),
    }
}

fn write_finding(finding: &Finding, currency: Currency) -> pb::redemption::Finding {
    pb::redemption::Finding {
        kind: write_enum::<pb::redemption::finding::Kind>(finding.kind.name()),
        promotion_id: finding.promotion_id.to_string(),
        discount: write_text(finding.discount.map(|amount| currency.format(amount))),
    }
}

pub fn write_with_cart(order: &OrderRecord, cart: Option<&Cart>) -> pb::Redemption {
    pb::Redemption { cart: cart.map(kept_cart::write), ..write(order) }
}

pub fn write_return(
    request: pb::ReturnRequest,
    order: &OrderRecord,
    settlement: Settlement,
) -> pb::ReturnResponse {
    pb::ReturnResponse {
        order_id: request.order_id,
        return_id: request.return_id,
        currency: settlement.currency.to_string(),
        amount: settlement.amount().to_string(),
        waived: settlement.currency.format(settlement.waived),
        redemption: Some(write(order)),
    }
}

pub fn write_refund(request: pb::FullRefundRequest, refund: &Refund) -> pb::RefundResponse {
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
