//! The stored form of a quote. It is a format of its own, so that the domain's types can change
//! and old orders still open. Money is in minor units, and quantities are in ten-thousandths.

use std::borrow::Cow;
use std::collections::BTreeMap;

use haggle_domain::money::{Amount, Currency, Quantity};
use haggle_domain::pricing::{Applied, PricedLine, Quote, Rejected, Set, SetLine, Share};
use haggle_domain::text::Localized;
use haggle_domain::{Named, PromotionId};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::Error;
use crate::columns::{from_json, from_name, to_json};

type Text<'a> = Cow<'a, str>;

#[derive(Serialize, Deserialize)]
struct StoredQuote<'a> {
    /// Id, whether it is shipping, quantity and subtotal.
    lines: Vec<(Text<'a>, bool, u64, u64)>,
    applied: Vec<StoredApplied<'a>>,
    rejected: Vec<StoredRejected<'a>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    best_deal_unproven: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredApplied<'a> {
    promotion_id: Uuid,
    code: Option<Text<'a>>,
    single_use: bool,
    name: BTreeMap<Text<'a>, Text<'a>>,
    /// Index of the line, quantity and amount.
    shares: Vec<(usize, u64, u64)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    campaign_id: Option<Uuid>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    campaign_single_use: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sets: Vec<StoredSet>,
}

/// How many there are, and for each line its index, its quantity and whether it is paid for.
#[derive(Serialize, Deserialize)]
struct StoredSet(u64, Vec<(usize, u64, bool)>);

#[derive(Serialize, Deserialize)]
struct StoredRejected<'a> {
    promotion_id: Option<Uuid>,
    code: Option<Text<'a>>,
    reason: Text<'a>,
    message: Text<'a>,
    missing_amount: Option<u64>,
    missing_quantity: Option<u64>,
    #[serde(default)]
    name: BTreeMap<Text<'a>, Text<'a>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    campaign_id: Option<Uuid>,
}

fn write_name(name: &Localized) -> BTreeMap<Text<'_>, Text<'_>> {
    name.iter().map(|(language, name)| (language.into(), name.into())).collect()
}

fn write_set(set: &Set) -> StoredSet {
    let line =
        |set_line: &SetLine| (set_line.line, set_line.quantity.ten_thousandths(), set_line.paid);
    StoredSet(set.count, set.lines.iter().map(line).collect())
}

pub(super) fn write(quote: &Quote) -> Result<String, Error> {
    let lines = quote.lines.iter().map(|line| {
        (
            line.id.as_str().into(),
            line.is_shipping,
            line.quantity.ten_thousandths(),
            line.subtotal.minor(),
        )
    });
    let applied = quote.applied.iter().map(|applied| StoredApplied {
        promotion_id: applied.promotion_id.0,
        code: applied.code.as_deref().map(Into::into),
        single_use: applied.single_use,
        campaign_id: applied.campaign_id.map(|id| id.0),
        campaign_single_use: applied.campaign_single_use,
        name: write_name(&applied.name),
        sets: applied.sets.iter().map(write_set).collect(),
        shares: applied
            .shares
            .iter()
            .map(|s| (s.line, s.quantity.ten_thousandths(), s.amount.minor()))
            .collect(),
    });
    let rejected = quote.rejected.iter().map(|rejected| StoredRejected {
        promotion_id: rejected.promotion_id.map(|id| id.0),
        code: rejected.code.as_deref().map(Into::into),
        campaign_id: rejected.campaign_id.map(|id| id.0),
        name: write_name(&rejected.name),
        reason: rejected.reason.name().into(),
        message: rejected.message.as_str().into(),
        missing_amount: rejected.missing_amount.map(Amount::minor),
        missing_quantity: rejected.missing_quantity.map(Quantity::ten_thousandths),
    });
    to_json(&StoredQuote {
        lines: lines.collect(),
        applied: applied.collect(),
        rejected: rejected.collect(),
        best_deal_unproven: quote.best_deal_unproven,
    })
}

pub(super) fn read(json: &str, currency: Currency) -> Result<Quote, Error> {
    let stored: StoredQuote<'_> = from_json(json)?;
    let lines = stored.lines.into_iter().map(|(id, is_shipping, quantity, subtotal)| PricedLine {
        id: id.into(),
        is_shipping,
        quantity: Quantity::from_ten_thousandths(quantity),
        subtotal: Amount::from_minor(subtotal),
        discount: Amount::ZERO,
    });
    let mut lines: Vec<_> = lines.collect();
    let applied: Vec<_> = stored.applied.into_iter().map(read_applied).collect();
    for share in applied.iter().flat_map(|applied| &applied.shares) {
        let line =
            lines.get_mut(share.line).ok_or_else(|| Error::unexpected("a share has no line"))?;
        line.discount += share.amount;
    }
    let sets = applied.iter().flat_map(|applied| &applied.sets);
    if sets.flat_map(|set| &set.lines).any(|set_line| set_line.line >= lines.len()) {
        return Err(Error::unexpected("a set has no line"));
    }
    let rejected = stored.rejected.into_iter().map(read_rejected).collect::<Result<_, _>>()?;
    Ok(Quote {
        currency,
        lines,
        applied,
        rejected,
        hints: Vec::new(),
        best_deal_unproven: stored.best_deal_unproven,
    })
}

fn read_applied(stored: StoredApplied<'_>) -> Applied {
    let shares = stored.shares.iter().map(|&(line, quantity, amount)| Share {
        line,
        quantity: Quantity::from_ten_thousandths(quantity),
        amount: Amount::from_minor(amount),
    });
    Applied {
        promotion_id: PromotionId(stored.promotion_id),
        code: stored.code.map(Into::into),
        single_use: stored.single_use,
        campaign_id: stored.campaign_id.map(PromotionId),
        campaign_single_use: stored.campaign_single_use,
        name: stored.name.into_iter().collect(),
        amount: shares.clone().map(|share| share.amount).sum(),
        shares: shares.collect(),
        sets: stored.sets.into_iter().map(read_set).collect(),
    }
}

fn read_set(StoredSet(count, lines): StoredSet) -> Set {
    let line = |(line, quantity, paid)| SetLine {
        line,
        quantity: Quantity::from_ten_thousandths(quantity),
        paid,
    };
    Set { count, lines: lines.into_iter().map(line).collect() }
}

fn read_rejected(stored: StoredRejected<'_>) -> Result<Rejected, Error> {
    Ok(Rejected {
        promotion_id: stored.promotion_id.map(PromotionId),
        code: stored.code.map(Into::into),
        campaign_id: stored.campaign_id.map(PromotionId),
        name: stored.name.into_iter().collect(),
        reason: from_name(&stored.reason)?,
        message: stored.message.into_owned(),
        missing_amount: stored.missing_amount.map(Amount::from_minor),
        missing_quantity: stored.missing_quantity.map(Quantity::from_ten_thousandths),
    })
}
