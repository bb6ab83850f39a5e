use std::cmp::Reverse;

use super::basket::Pick;
use crate::money::{Amount, div_rem};

/// Turns each pick's weight into its share of the total, by largest remainder.
///
/// 10.00 over three equal weights is 3.34, 3.33 and 3.33: ties go to the earlier pick. The total
/// is at most the sum of the weights, so no share is more than its weight.
pub(crate) fn spread(total: Amount, picks: &mut [Pick]) {
    let weights: Amount = picks.iter().map(|pick| pick.discount).sum();
    if let [only] = picks {
        only.discount = total;
    } else if total < weights {
        let mut remainders = Vec::with_capacity(picks.len());
        let mut left = total;
        for (index, pick) in picks.iter_mut().enumerate() {
            let (share, remainder) = div_rem(total.wide() * pick.discount.wide(), weights.wide());
            pick.discount = Amount::saturating(share);
            remainders.push((Reverse(Amount::saturating(remainder)), index));
            left -= pick.discount;
        }
        // Each floor lost less than one unit, so fewer units are left than there are picks.
        let left = usize::try_from(left.minor()).unwrap_or_default();
        let (largest, ..) = remainders.select_nth_unstable(left);
        largest.iter().for_each(|&(_, index)| picks[index].discount += Amount::from_minor(1));
    }
}
