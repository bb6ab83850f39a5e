//! What has happened to an order.

use compact_str::CompactString;
use foldhash::HashMap;
use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Redemption, RedemptionStatus};
use crate::money::{Amount, Currency, Quantity};
use crate::named_enum;

/// An order's row holds its history, so that is bounded. The oldest changes lose their lines first.
const MAX_CHANGES: usize = 1_000;
const MAX_LINES: usize = 10_000;

named_enum! {
    #[non_exhaustive]
    pub enum ChangeKind {
        Commit = "COMMIT",
        Amendment = "AMENDMENT",
        Refund = "REFUND",
        Release = "RELEASE",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct History {
    /// Oldest first.
    pub changes: Vec<Change>,
}

/// Its numbers are differences, in major units: after less before.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    pub kind: ChangeKind,
    /// The caller's id for it. A commit and a release have none.
    pub id: String,
    pub at: Timestamp,
    /// Empty if an earlier release made it.
    pub actor: String,
    pub currency: Currency,
    /// In what the shopper has paid. None if the currency changed, or an earlier release did not say.
    pub paid: Option<Decimal>,
    /// The order's discount before and after.
    pub discounts: Option<(Amount, Amount)>,
    /// Those whose units or price changed. A commit and a release are of all, and list none.
    pub lines: Vec<ChangedLine>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChangedLine {
    pub line_id: CompactString,
    pub quantity: Decimal,
    pub paid: Decimal,
}

impl ChangedLine {
    pub fn new(line_id: CompactString, quantity: Decimal, paid: Decimal) -> Self {
        Self { line_id, quantity, paid }
    }
}

impl Change {
    /// With none of its numbers yet.
    pub fn new(kind: ChangeKind, id: &str, at: Timestamp, actor: &str, currency: Currency) -> Self {
        let (id, actor) = (id.into(), actor.into());
        Self { kind, id, at, actor, currency, paid: None, discounts: None, lines: Vec::new() }
    }
}

/// Who asked for a change, when, and under which id.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Occasion<'a> {
    pub id: &'a str,
    pub actor: &'a str,
    pub at: Timestamp,
}

impl<'a> Occasion<'a> {
    pub fn new(id: &'a str, actor: &'a str, at: Timestamp) -> Self {
        Self { id, actor, at }
    }
}

impl History {
    /// With the step from one state of its order to the next, unless that only concerns a hold.
    #[must_use]
    pub fn after(
        &self,
        before: Option<&Redemption>,
        after: &Redemption,
        occasion: Occasion<'_>,
    ) -> Self {
        use RedemptionStatus::{Committed, Released};
        let sold = before.filter(|before| before.status == Committed);
        let kind = match (sold, after.status) {
            (_, Released) if before.is_some_and(|it| it.status != Released) => ChangeKind::Release,
            (None, Committed) => ChangeKind::Commit,
            (Some(sold), Committed) if sold.returned != after.returned => ChangeKind::Refund,
            (Some(_), Committed) => ChangeKind::Amendment,
            _ => return self.clone(),
        };
        let (Occasion { id, actor, at }, currency) = (occasion, after.quote.currency);
        let mut change = Change::new(kind, id, crate::time::to_microsecond(at), actor, currency);
        if sold.is_none_or(|sold| sold.quote.currency == currency) {
            let paid = |order: Option<&Redemption>| {
                currency.to_decimal(order.map(Redemption::net_total).unwrap_or_default())
            };
            change.paid = Some(paid(Some(after).filter(|it| it.status == Committed)) - paid(sold));
            if let (Some(sold), Committed) = (sold, after.status) {
                change.discounts = Some((sold.net_discounts().sum(), after.net_discounts().sum()));
                change.lines = changed_lines(sold, after);
            }
        }
        let mut next = self.clone();
        next.add(change);
        next
    }

    /// In its place by time.
    pub fn add(&mut self, change: Change) {
        // Another server's clock may be ahead, and must not put a later change first.
        let is_earlier = |other: &Change| !change.actor.is_empty() || other.at <= change.at;
        self.changes.insert(self.changes.iter().take_while(|it| is_earlier(it)).count(), change);
        self.changes.drain(..self.changes.len().saturating_sub(MAX_CHANGES));
        let mut lines = 0;
        for change in self.changes.iter_mut().rev() {
            lines += change.lines.len();
            if lines > MAX_LINES {
                change.lines = Vec::new();
            }
        }
    }
}

/// What an order still has of one line.
#[derive(Clone, Copy, Default)]
struct Kept {
    quantity: Quantity,
    subtotal: Amount,
    paid: Amount,
}

fn kept_lines(order: &Redemption) -> impl Iterator<Item = (&CompactString, Kept)> {
    order.quote.lines.iter().enumerate().map(|(at, line)| {
        let quantity = line.quantity - order.returned.get(at).copied().unwrap_or_default();
        let subtotal = line.subtotal - order.returned_part(at, line.subtotal);
        (&line.id, Kept { quantity, subtotal, paid: line.total() - order.refunded_on(at) })
    })
}

fn changed_lines(before: &Redemption, after: &Redemption) -> Vec<ChangedLine> {
    let money = |amount| after.quote.currency.to_decimal(amount);
    let (old, new): (HashMap<_, _>, HashMap<_, _>) =
        (kept_lines(before).collect(), kept_lines(after).collect());
    let added = after.quote.lines.iter().filter(|line| !old.contains_key(&line.id));
    let ids = before.quote.lines.iter().chain(added).map(|line| &line.id);
    let changed = |id: &CompactString| {
        let [old, new] = [&old, &new].map(|lines| lines.get(id).copied().unwrap_or_default());
        // A cent of rounding is no new price.
        let is_repriced = old.subtotal.minor().abs_diff(new.subtotal.minor())
            > u64::from(!before.returned.is_empty());
        let quantity = (new.quantity.to_decimal() - old.quantity.to_decimal()).normalize();
        (old.quantity != new.quantity || is_repriced)
            .then(|| ChangedLine::new(id.clone(), quantity, money(new.paid) - money(old.paid)))
    };
    ids.filter_map(changed).collect()
}
