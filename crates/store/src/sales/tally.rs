//! What one order adds to the totals, and adding it.

use std::collections::BTreeMap;

use haggle_domain::redemption::{History, Redemption, RedemptionStatus};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{DAY, QUARTER};
use crate::columns::{Id, MAX_TOTAL, from_json, to_json, to_minor};
use crate::statement::{insert_rows, values};
use crate::{Error, Session};

/// Its second, currency, discount and revenue, and each promotion's discount. Money is in minor units.
#[derive(Serialize, Deserialize)]
pub(crate) struct Tally(i64, String, i64, i64, Vec<(Uuid, i64)>);

impl Tally {
    /// None for an order that adds nothing.
    pub(crate) fn json_of(order: &Redemption, history: &History) -> Result<Option<String>, Error> {
        if order.status != RedemptionStatus::Committed
            || !order.counts()
            || order.quote.lines.is_empty()
        {
            return Ok(None);
        }
        let (discount, revenue) = (
            to_minor(order.net_discounts().chain([history.waived()]).sum()),
            to_minor(history.paid(order)),
        );
        let uses = history
            .granted(order)
            .into_iter()
            .map(|used| (used.promotion_id.0, to_minor(used.amount)));
        let currency = order.quote.currency.to_string();
        to_json(&Self(order.redeemed_at.as_second(), currency, discount, revenue, uses.collect()))
            .map(Some)
    }
}

/// Tallies to take away and to add, for one row of the outbox.
#[derive(Default)]
pub(crate) struct SalesChanges(Vec<String>);

impl SalesChanges {
    pub(crate) fn replace(&mut self, old: Option<&str>, new: Option<&str>) {
        if old != new {
            self.0.extend(old.map(|tally| format!("[-1,{tally}]")));
            self.0.extend(new.map(|tally| format!("[1,{tally}]")));
        }
    }

    pub(crate) fn take(&mut self) -> Option<String> {
        (!self.0.is_empty()).then(|| format!("[{}]", std::mem::take(&mut self.0).join(",")))
    }
}

impl Session<'_> {
    /// Takes what [`SalesChanges`] gave, each after its merchant.
    pub(crate) fn add_to_totals<'a>(
        &mut self,
        changes: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<(), Error> {
        let mut tallies = Vec::new();
        for (merchant, json) in changes {
            tallies.extend(
                from_json::<Vec<(i64, Tally)>>(json)?.into_iter().map(|change| (merchant, change)),
            );
        }
        let mut totals = BTreeMap::<_, [i64; 3]>::new();
        for (merchant, (sign, Tally(second, currency, discount, revenue, promotions))) in &tallies {
            for (id, discount) in promotions.iter().chain([&(Uuid::nil(), *discount)]) {
                for length in [QUARTER, DAY] {
                    let start = Timestamp::from_second(second - second.rem_euclid(length))
                        .map_err(Error::unexpected)?;
                    let total = totals
                        .entry((*merchant, *id, length, start, currency.as_str()))
                        .or_default();
                    for (sum, part) in total.iter_mut().zip([1, *discount, *revenue]) {
                        *sum = sum.saturating_add(sign * part).clamp(-MAX_TOTAL, MAX_TOTAL);
                    }
                }
            }
        }
        let rows = totals.into_iter().map(
            |((merchant, id, length, start, currency), [orders, discount, revenue])| {
                values![merchant, Id(id), length, start, currency, orders, discount, revenue]
            },
        );
        let sums = ["orders", "discount", "revenue"].map(|column| {
            let sum = format!("sales_totals.{column} + excluded.{column}");
            format!("{column} = CASE WHEN {sum} > {MAX_TOTAL} THEN {MAX_TOTAL} WHEN {sum} < 0 THEN 0 ELSE {sum} END")
        });
        let upsert = format!(
            "ON CONFLICT (merchant_id, promotion_id, seconds, starts_at, currency) DO UPDATE SET {}",
            sums.join(", ")
        );
        Ok(insert_rows(self.conn, "INSERT INTO sales_totals", &rows.collect::<Vec<_>>(), &upsert)?)
    }
}
