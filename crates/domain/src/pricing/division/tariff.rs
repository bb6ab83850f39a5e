//! A deal's saving as so much for each set and so much for each discounted unit.
//!
//! "Any 3 for 10.00" saves each unit's price, less 10.00 a set. "5.00 off any 3" saves 5.00 a set
//! if even the three cheapest cost that much, and their price if even the three dearest do not.
//! In between no tariff is right, and it gets one that promises too much.

use super::piece_bundle::PieceBundle;
use super::saving::IN_FULL;
use super::{Lot, Saving, UnitPrice, Worth};

#[derive(Clone, Copy, Debug)]
pub(super) struct Tariff {
    pub per_set: Worth,
    per_unit: Saving,
    /// Otherwise some sets save less than it says.
    pub exact: bool,
}

impl Tariff {
    pub(super) fn of(deal: &PieceBundle, lots: &[Lot]) -> Self {
        let by_unit = Self { per_set: 0, per_unit: deal.saving, exact: true };
        match deal.saving {
            Saving::Percent(_) => by_unit,
            _ if deal.discounted_units() == 1 => by_unit,
            Saving::Price(value) => {
                Self { per_set: -value * IN_FULL, per_unit: Saving::Price(0), exact: true }
            }
            Saving::Fixed(value) => {
                let (cheapest, dearest) = price_range(deal, lots);
                let by_set =
                    Self { per_set: value * IN_FULL, per_unit: Saving::Percent(0), exact: true };
                if cheapest >= value {
                    by_set
                } else if dearest <= value {
                    by_unit
                } else {
                    let is_usual =
                        value <= cheapest.midpoint(dearest) && can_pay_for_half(deal, lots, value);
                    Self { exact: false, ..if is_usual { by_set } else { by_unit } }
                }
            }
        }
    }

    pub(super) fn per_unit(&self, lot: &Lot) -> Worth {
        self.per_unit.on(lot.price)
    }

    /// Whether it matters which of a set's units are the discounted ones.
    pub(super) fn heeds_prices(&self) -> bool {
        self.per_unit != Saving::Percent(0)
    }
}

/// Whether its units cost enough for half of its sets to save `value`. This also keeps what the
/// tariff promises within twice the cart's subtotal.
fn can_pay_for_half(deal: &PieceBundle, lots: &[Lot], value: UnitPrice) -> bool {
    let price = price_of_first(i64::MAX, deal.fits.iter().map(|fit| &lots[fit.lot]));
    value * i128::from(deal.most_sets(lots)) <= 2 * price
}

/// The discounted units of any set cost at least the first and at most the second.
fn price_range(deal: &PieceBundle, lots: &[Lot]) -> (UnitPrice, UnitPrice) {
    let discounted = deal.parts.iter().enumerate().filter(|(_, part)| !part.paid);
    discounted.fold((0, 0), |(cheapest, dearest), (index, part)| {
        let lots = || deal.lots_of(index).map(|lot| &lots[lot]);
        (
            cheapest + price_of_first(part.units(), lots().rev()),
            dearest + price_of_first(part.units(), lots()),
        )
    })
}

fn price_of_first<'a>(mut units: i64, lots: impl Iterator<Item = &'a Lot>) -> UnitPrice {
    let prices = lots.map_while(|lot| {
        let taken = units.min(lot.units);
        units -= taken;
        (taken > 0).then(|| lot.price * i128::from(taken))
    });
    prices.sum()
}
