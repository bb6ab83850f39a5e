//! What has happened to an order.

use compact_str::CompactString;
use foldhash::HashMap;
use jiff::Timestamp;
use rust_decimal::Decimal;

use super::{Finding, Redemption, RedemptionRefusal, RedemptionStatus, Returns};
use crate::cart::{Cart, Goods};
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
        Return = "RETURN",
    }
}

/// An order as it is, and how it came to be so.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderRecord {
    pub redemption: Redemption,
    pub history: History,
}

impl OrderRecord {
    pub fn new(redemption: Redemption, history: History) -> Self {
        Self { redemption, history }
    }

    /// With the status that it reads as.
    #[must_use]
    pub fn swept(mut self, now: Timestamp) -> Self {
        self.redemption.status = self.redemption.status_at(now);
        self
    }
}

/// All but `changes` starts afresh when the order is redeemed anew.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct History {
    /// Oldest first.
    pub changes: Vec<Change>,
    /// The revision of the promotions when it was placed. Release 0.1.0 noted none.
    pub placed_in: Option<u64>,
    /// The same when it was last amended on the terms of the day.
    pub amended_in: Option<u64>,
    /// Of its cart, which is not kept for as long.
    pub location_id: CompactString,
    /// Of the cart that it was sold with, once that has been replaced.
    pub sold_cart_hash: Vec<u8>,
    /// Some for a recorded sale.
    pub findings: Option<Vec<Finding>>,
    /// Some from its first return on.
    pub returns: Option<Returns>,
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
    /// Its product and variant, in a return, which may take them out of the order's cart.
    pub goods: [CompactString; 2],
    pub quantity: Decimal,
    pub paid: Decimal,
}

impl ChangedLine {
    pub fn new(line_id: CompactString, quantity: Decimal, paid: Decimal) -> Self {
        Self { line_id, goods: Default::default(), quantity, paid }
    }
}

impl Change {
    /// With none of its numbers yet.
    pub fn new(kind: ChangeKind, id: &str, at: Timestamp, actor: &str, currency: Currency) -> Self {
        let (id, actor) = (id.into(), actor.into());
        Self { kind, id, at, actor, currency, paid: None, discounts: None, lines: Vec::new() }
    }

    /// One of its numbers as callers are told it: what is sold for a commit or an amendment, and what
    /// goes back for the others.
    pub fn as_told(&self, difference: Decimal) -> Decimal {
        let is_sold = matches!(self.kind, ChangeKind::Commit | ChangeKind::Amendment);
        if is_sold || difference.is_zero() { difference } else { -difference }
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
        let mut next = self.clone();
        next.returns.iter_mut().for_each(|it| it.waived = it.waived.min(after.net_total()));
        self.noting(next, kind, sold, after, occasion)
    }

    /// The same for a return that leaves so much waived.
    pub(crate) fn after_return(
        &self,
        before: &Redemption,
        after: &Redemption,
        waived: Amount,
        occasion: Occasion<'_>,
    ) -> Self {
        let returns = Some(self.returns_after(before, after, waived));
        self.noting(
            Self { returns, ..self.clone() },
            ChangeKind::Return,
            Some(before),
            after,
            occasion,
        )
    }

    fn noting(
        &self,
        mut next: Self,
        kind: ChangeKind,
        sold: Option<&Redemption>,
        after: &Redemption,
        Occasion { id, actor, at }: Occasion<'_>,
    ) -> Self {
        let (currency, is_sold) =
            (after.quote.currency, after.status == RedemptionStatus::Committed);
        let mut change = Change::new(kind, id, crate::time::to_microsecond(at), actor, currency);
        if sold.is_none_or(|sold| sold.quote.currency == currency) {
            let paid = [sold.map(|sold| self.paid(sold)), is_sold.then(|| next.paid(after))];
            let [before, now] = paid.map(|paid| currency.to_decimal(paid.unwrap_or_default()));
            change.paid = Some(now - before);
            if let Some(sold) = sold.filter(|_| is_sold) {
                change.discounts = Some((sold.net_discounts().sum(), after.net_discounts().sum()));
                change.lines = changed_lines(sold, after);
            }
        }
        if let Some(sold) = sold.filter(|it| it.cart_hash != after.cart_hash)
            && next.sold_cart_hash.is_empty()
        {
            next.sold_cart_hash.clone_from(&sold.cart_hash);
        }
        next.add(change);
        next
    }

    /// Of the latest change's lines.
    pub(crate) fn note_goods(&mut self, cart: &Cart) {
        let goods: HashMap<_, _> =
            cart.lines().iter().map(|line| (&line.id, &line.goods)).collect();
        for line in self.changes.last_mut().into_iter().flat_map(|change| &mut change.lines) {
            if let Some(Goods::Item { product_id, variant_id, .. }) = goods.get(&line.line_id) {
                line.goods = [product_id.clone(), variant_id.clone()];
            }
        }
    }

    /// For an order that is redeemed anew.
    #[must_use]
    pub fn anew(&self) -> Self {
        Self { changes: self.changes.clone(), ..Self::default() }
    }

    /// A hash would confirm a guess at the cart, customer and all.
    #[must_use]
    pub fn erased(&self) -> Self {
        Self { sold_cart_hash: Vec::new(), ..self.clone() }
    }

    /// A refund or an amendment after a return would pay more than either does.
    pub fn check_has_no_return(&self, order: &Redemption) -> Result<(), RedemptionRefusal> {
        match order.status {
            status @ RedemptionStatus::Committed if self.returns.is_some() => {
                let wanted = "refunded or amended once it has a return; use Return";
                Err(RedemptionRefusal::WrongStatus { status, wanted })
            }
            _ => Ok(()),
        }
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
