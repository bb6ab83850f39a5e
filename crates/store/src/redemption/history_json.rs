//! The stored form of an order's history. Changes are lists without names, since every order has one.

use haggle_domain::Named;
use haggle_domain::money::Amount;
use haggle_domain::redemption::{Change, ChangedLine, History};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::columns::{from_json, from_name, from_text, to_json};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredHistory {
    changes: Vec<StoredChange>,
}

/// Kind, id, microsecond, actor, currency, paid, the discount before and after in minor units, and
/// each line's id, quantity and paid.
type StoredChange =
    (String, String, i64, String, String, Option<String>, Option<(u64, u64)>, Vec<[String; 3]>);

pub(super) fn write(history: &History) -> Result<String, Error> {
    to_json(&StoredHistory { changes: history.changes.iter().map(write_change).collect() })
}

pub(super) fn read(json: &str) -> Result<History, Error> {
    let (stored, mut history) = (from_json::<StoredHistory>(json)?, History::default());
    history.changes = stored.changes.into_iter().map(read_change).collect::<Result<_, _>>()?;
    Ok(history)
}

fn write_change(change: &Change) -> StoredChange {
    let line = |line: &ChangedLine| {
        [line.line_id.to_string(), line.quantity.to_string(), line.paid.to_string()]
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
    let line = |[id, quantity, paid]: [String; 3]| {
        Ok(ChangedLine::new(id.into(), number(&quantity)?, number(&paid)?))
    };
    let at = Timestamp::from_microsecond(at).map_err(Error::unexpected)?;
    let mut change = Change::new(from_name(&kind)?, &id, at, &actor, from_text(&currency)?);
    change.paid = paid.as_deref().map(number).transpose()?;
    change.discounts =
        discounts.map(|(before, after)| (Amount::from_minor(before), Amount::from_minor(after)));
    change.lines = lines.into_iter().map(line).collect::<Result<_, Error>>()?;
    Ok(change)
}
