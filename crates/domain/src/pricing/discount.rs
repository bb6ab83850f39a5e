//! What a promotion's value comes to on the picked units.

use super::basket::{Basket, Pick};
use crate::money::{Amount, TaxRate, UNIT, round_div};
use crate::promotion::Discount;

/// Gives each pick its weight, and returns the total before any cap.
pub(super) fn weigh(
    discount: Discount,
    sets: u64,
    picks: &mut [Pick],
    basket: &Basket<'_>,
) -> Amount {
    picks.iter_mut().for_each(|pick| pick.discount = pick.amount);
    let left_to_pay = picks.iter().map(|pick| pick.amount).sum();
    let (value, per_unit, tax_inclusive) = match discount {
        Discount::Percentage(percent) => return percent.of(left_to_pay),
        Discount::Fixed { value, per_unit, tax_inclusive } => {
            (u128::from(value), per_unit, tax_inclusive)
        }
    };
    let make_net = tax_inclusive && !basket.cart.prices_include_tax;
    let gross_factor = |pick: &Pick| {
        if make_net { basket.line(pick.line).tax_rate.gross_factor() } else { TaxRate::ONE }
    };

    if per_unit {
        // 1.21 off each of 2 units, with 21% tax in it, is 2.00 off.
        for pick in picks.iter_mut() {
            let gross = value * pick.quantity.wide() * TaxRate::ONE;
            let net = round_div(gross, UNIT * UNIT * gross_factor(pick));
            pick.discount = pick.amount.min(Amount::saturating(net));
        }
        return picks.iter().map(|pick| pick.discount).sum();
    }

    // 10.00 off 50.00 at 0% tax and 50.00 at 20%, with tax in it, is 10 × 100 / 110 = 9.09 off.
    let gross: u128 = picks.iter().map(|pick| pick.amount.wide() * gross_factor(pick)).sum();
    let wanted = value.saturating_mul(sets.into()).saturating_mul(TaxRate::ONE / UNIT);
    if wanted >= gross {
        return left_to_pay;
    }
    Amount::saturating(round_div(wanted * left_to_pay.wide(), gross))
}
