//! What a change leaves of an order, on its way to the journal.

use jiff::Timestamp;

use super::{EntryKind, Figures};
use crate::cart::Cart;
use crate::redemption::{Change, ChangeKind, History, Redemption, RedemptionStatus, Return};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    pub kind: EntryKind,
    pub change_id: String,
    pub occurred_at: Timestamp,
    pub figures: Figures,
    /// Without it, the order's earlier entries say what its lines are of.
    pub had_cart: bool,
    /// Of the promotions that priced it.
    pub revision: u64,
    /// An earlier release made the change, and it has only now been found.
    pub is_late: bool,
}

impl State {
    pub fn new(kind: EntryKind, occurred_at: Timestamp, figures: Figures) -> Self {
        let (change_id, had_cart, revision, is_late) = Default::default();
        Self { kind, change_id, occurred_at, figures, had_cart, revision, is_late }
    }

    fn of(
        kind: EntryKind,
        at: Timestamp,
        order: &Redemption,
        history: &History,
        cart: Option<&Cart>,
    ) -> Self {
        let revision = history.amended_in.or(history.placed_in).unwrap_or(0);
        Self {
            had_cart: cart.is_some(),
            revision,
            ..Self::new(kind, at, Figures::of(order, history, cart))
        }
    }

    fn told_by(self, change: Option<&Change>) -> Self {
        let Some(change) = change else { return self };
        Self { change_id: change.id.clone(), occurred_at: change.at, ..self }
    }

    /// None for what the books do not show: a hold, its end, or an erasure.
    pub fn after(
        before: Option<(&Redemption, &History)>,
        (order, history): (&Redemption, &History),
        cart: Option<&Cart>,
        now: Timestamp,
    ) -> Option<Self> {
        let sold = before.filter(|(before, _)| before.status == RedemptionStatus::Committed);
        let change = history
            .changes
            .last()
            .filter(|_| before.is_none_or(|(_, old)| old.changes != history.changes));
        let returns = |history: &History| history.returns.as_ref().map(|returns| returns.count);
        let kind = match (sold, order.status == RedemptionStatus::Committed) {
            (None, false) => return None,
            (None, true) => EntryKind::Sale,
            (Some(_), false) => EntryKind::Release,
            (Some((_, old)), _) if returns(old) != returns(history) => EntryKind::Return,
            (Some((sold, _)), _) if sold.returned != order.returned => EntryKind::Refund,
            (Some((sold, _)), _) if change.is_some() || sold.quote.lines != order.quote.lines => {
                EntryKind::Amendment
            }
            _ => return None,
        };
        Some(Self::of(kind, now, order, history, cart).told_by(change))
    }

    /// What can still be known of an order that an earlier release wrote: its sale as it was last
    /// amended, each refund, and how it stands.
    pub fn so_far(order: &Redemption, history: &History, cart: Option<&Cart>) -> Vec<Self> {
        let state = |kind, at, order: &Redemption| Self {
            is_late: true,
            ..Self::of(kind, at, order, history, cart)
        };
        let (mut past, mut states) =
            (Redemption { returned: Vec::new(), ..order.clone() }, Vec::new());
        let mut changes = history.changes.iter().filter(|change| change.at >= order.redeemed_at);
        if order.status == RedemptionStatus::Committed {
            states.push(state(EntryKind::Sale, order.redeemed_at, &past));
        }
        for refund in changes.clone().filter(|it| it.kind == ChangeKind::Refund) {
            let units = refund.lines.iter().filter_map(|line| {
                Some(Return {
                    line_id: line.line_id.clone(),
                    quantity: line.quantity.abs().to_string().parse().ok()?,
                })
            });
            if let Ok((next, _)) = past.refund(&Vec::from_iter(units), refund.at) {
                states.push(state(EntryKind::Refund, refund.at, &next).told_by(Some(refund)));
                past = next;
            }
        }
        let last = changes.next_back();
        let kind = match last.map(|change| change.kind) {
            _ if order.status != RedemptionStatus::Committed => EntryKind::Release,
            Some(ChangeKind::Refund) => EntryKind::Refund,
            Some(ChangeKind::Amendment) => EntryKind::Amendment,
            _ => EntryKind::Sale,
        };
        states.push(state(kind, order.redeemed_at, order).told_by(last));
        states
    }
}
