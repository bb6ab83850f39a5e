//! The stored form of an order's history. Changes are lists without names, since every order has one.

use haggle_domain::money::Amount;
use haggle_domain::redemption::{Change, ChangedLine, Finding, History, Returns, Use};
use haggle_domain::{Named, PromotionId};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::Error;
use crate::columns::{from_json, from_name, from_text, to_json};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredHistory {
    changes: Vec<StoredChange>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    location_id: String,
    /// The order's microsecond, to which the rest belongs. An earlier release can redeem it anew.
    #[serde(skip_serializing_if = "Option::is_none")]
    priced_at: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    amended_in: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sold_cart_hash: Vec<u8>,
    /// Kind, promotion and discount.
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Vec<(String, Uuid, Option<u64>)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    returns: Option<StoredReturns>,
}

/// Their count, what is waived, and the promotion, code and amount of each use that still counts.
type StoredReturns = (u32, u64, Vec<(Uuid, Option<String>, u64)>);

/// Kind, id, microsecond, actor, currency, paid, the discount before and after in minor units, and
/// each line's id, quantity and paid, with any product and variant.
type StoredChange =
    (String, String, i64, String, String, Option<String>, Option<(u64, u64)>, Vec<Vec<String>>);

pub(super) fn write(history: &History, priced_at: Timestamp) -> Result<String, Error> {
    let History { amended_in, sold_cart_hash, findings, returns, .. } = history;
    let is_plain = amended_in.is_none()
        && sold_cart_hash.is_empty()
        && findings.is_none()
        && returns.is_none();
    let finding =
        |it: &Finding| (it.kind.name().into(), it.promotion_id.0, it.discount.map(Amount::minor));
    let used =
        |it: &Use| (it.promotion_id.0, it.code.as_deref().map(Into::into), it.amount.minor());
    to_json(&StoredHistory {
        changes: history.changes.iter().map(write_change).collect(),
        location_id: history.location_id.to_string(),
        priced_at: (!is_plain).then(|| priced_at.as_microsecond()),
        amended_in: *amended_in,
        sold_cart_hash: sold_cart_hash.clone(),
        findings: findings.as_ref().map(|all| all.iter().map(finding).collect()),
        returns: returns
            .as_ref()
            .map(|it| (it.count, it.waived.minor(), it.counted.iter().map(used).collect())),
    })
}

/// With the order's time when it was written, if that matters.
pub(super) fn read(json: &str) -> Result<(History, Option<Timestamp>), Error> {
    let (stored, mut history) = (from_json::<StoredHistory>(json)?, History::default());
    history.changes = stored.changes.into_iter().map(read_change).collect::<Result<_, _>>()?;
    history.location_id = stored.location_id.into();
    (history.amended_in, history.sold_cart_hash) = (stored.amended_in, stored.sold_cart_hash);
    history.findings =
        stored.findings.map(|all| all.into_iter().map(read_finding).collect()).transpose()?;
    history.returns = stored.returns.map(read_returns);
    let priced_at = stored.priced_at.map(Timestamp::from_microsecond).transpose();
    Ok((history, priced_at.map_err(Error::unexpected)?))
}

fn read_finding((kind, id, discount): (String, Uuid, Option<u64>)) -> Result<Finding, Error> {
    let mut finding = Finding::new(from_name(&kind)?, PromotionId(id));
    finding.discount = discount.map(Amount::from_minor);
    Ok(finding)
}

fn read_returns((count, waived, counted): StoredReturns) -> Returns {
    let used = |(id, code, amount): (_, Option<String>, _)| Use {
        promotion_id: PromotionId(id),
        code: code.map(Into::into),
        amount: Amount::from_minor(amount),
    };
    let mut returns = Returns::default();
    (returns.count, returns.waived) = (count, Amount::from_minor(waived));
    returns.counted = counted.into_iter().map(used).collect();
    returns
}

fn write_change(change: &Change) -> StoredChange {
    let line = |line: &ChangedLine| {
        let goods = line.goods.iter().filter(|_| line.goods != ["", ""]).map(ToString::to_string);
        [line.line_id.to_string(), line.quantity.to_string(), line.paid.to_string()]
            .into_iter()
            .chain(goods)
            .collect()
    };
    (
        change.kind.name().into(),
        change.id.clone(),
        change.at.as_microsecond(),
        change.actor.clone(),
        change.currency.to_string(),
        change.paid.map(|paid| paid.to_string()),
        change.discounts.map(|(before, after)| (before.minor(), after.minor())),
        change.lines.iter().map(line).collect(),
    )
}

fn read_change(
    (kind, id, at, actor, currency, paid, discounts, lines): StoredChange,
) -> Result<Change, Error> {
    let number = |text: &str| text.parse().map_err(Error::unexpected);
    let line = |parts: Vec<String>| {
        let part = |at: usize| parts.get(at).map_or("", String::as_str);
        let mut line = ChangedLine::new(part(0).into(), number(part(1))?, number(part(2))?);
        line.goods = [part(3).into(), part(4).into()];
        Ok(line)
    };
    let at = Timestamp::from_microsecond(at).map_err(Error::unexpected)?;
    let mut change = Change::new(from_name(&kind)?, &id, at, &actor, from_text(&currency)?);
    change.paid = paid.as_deref().map(number).transpose()?;
    change.discounts =
        discounts.map(|(before, after)| (Amount::from_minor(before), Amount::from_minor(after)));
    change.lines = lines.into_iter().map(line).collect::<Result<_, Error>>()?;
    Ok(change)
}
