//! What a promotion's value comes to on the picked units.

use super::basket::{Basket, Pick};
use crate::money::{Amount, TaxRate, UNIT, round_div};
use crate::promotion::{Base, Discount};

/// Gives each pick its weight, and returns the total before any cap.
pub(crate) fn weigh(
    discount: Discount,
    sets: u64,
    picks: &mut [Pick],
    basket: &Basket<'_>,
) -> Amount {
    match discount {
        Discount::Percentage(percent, Base::Sum) => {
            percent.of(weigh_each(picks, |pick| pick.amount))
        }
        Discount::Percentage(percent, Base::EachPortion) => {
            weigh_each(picks, |pick| percent.of(pick.amount))
        }
        // 10% and 20% of 100.00 are 10.00 and 20.00, though the second finds only 90.00 left.
        Discount::Percentage(percent, Base::StartOfTurn) => weigh_each(picks, |pick| {
            let (start, line) = (basket.at_start_of_turn(pick.line), basket.line(pick.line));
            pick.amount.min(percent.of_part(start, pick.quantity, line.quantity))
        }),
        // At 10.00 each, a unit of 12.00 saves 2.00, and one of 8.00 stays as it is.
        Discount::Price { value, per_unit: true } => weigh_each(picks, |pick| {
            let price = round_div(u128::from(value) * pick.quantity.wide(), UNIT * UNIT);
            pick.amount.saturating_sub(Amount::saturating(price))
        }),
        Discount::Price { value, per_unit: false } => {
            let price = round_div(u128::from(value) * u128::from(sets), UNIT);
            weigh_each(picks, |pick| pick.amount).saturating_sub(Amount::saturating(price))
        }
        Discount::Fixed { value, per_unit, tax_inclusive } => {
            amount_off(value.into(), (!per_unit).then_some(sets), tax_inclusive, picks, basket)
        }
    }
}

/// Gives the sum of the weights.
pub(crate) fn weigh_each(picks: &mut [Pick], weight: impl Fn(&Pick) -> Amount) -> Amount {
    let weigh = |pick: &mut Pick| {
        pick.discount = weight(pick);
        pick.discount
    };
    picks.iter_mut().map(weigh).sum()
}

/// Once for each of `sets` or, if there are none, for each unit.
fn amount_off(
    value: u128,
    sets: Option<u64>,
    tax_inclusive: bool,
    picks: &mut [Pick],
    basket: &Basket<'_>,
) -> Amount {
    let make_net = tax_inclusive && !basket.cart.prices_include_tax;
    let gross_factor = |pick: &Pick| {
        if make_net { basket.line(pick.line).tax_rate.gross_factor() } else { TaxRate::ONE }
    };

    let Some(sets) = sets else {
        // 1.21 off each of 2 units, with 21% tax in it, is 2.00 off.
        return weigh_each(picks, |pick| {
            let gross = value * pick.quantity.wide() * TaxRate::ONE;
            let net = round_div(gross, UNIT * UNIT * gross_factor(pick));
            pick.amount.min(Amount::saturating(net))
        });
    };

    // 10.00 off 50.00 at 0% tax and 50.00 at 20%, with tax in it, is 10 × 100 / 110 = 9.09 off.
    let left_to_pay = weigh_each(picks, |pick| pick.amount);
    let gross: u128 = picks.iter().map(|pick| pick.amount.wide() * gross_factor(pick)).sum();
    let wanted = value.saturating_mul(sets.into()).saturating_mul(TaxRate::ONE / UNIT);
    if wanted >= gross {
        return left_to_pay;
    }
    Amount::saturating(round_div(wanted * left_to_pay.wide(), gross))
}
