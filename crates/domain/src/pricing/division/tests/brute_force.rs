//! The rules of a division, followed to the letter and with no thought for speed.

use super::super::saving::NEGLIGIBLE;
use super::super::{Bundle, Division, Lot, Worth};

/// What the best division saves in all.
pub(super) fn most_saved(lots: &[Lot], bundles: &[Bundle]) -> Worth {
    let units = lots.iter().enumerate().flat_map(|(index, lot)| (0..lot.units).map(move |_| index));
    let mut sets_left: Vec<_> = bundles.iter().map(|bundle| bundle.max_sets).collect();
    best(&units.collect::<Vec<_>>(), lots, bundles, &mut sets_left)
}

/// The first unit joins no set, or a set with any of the others.
fn best(units: &[usize], lots: &[Lot], bundles: &[Bundle], sets_left: &mut [i64]) -> Worth {
    let Some((&first, others)) = units.split_first() else { return 0 };
    let mut most = lots[first].otherwise + best(others, lots, bundles, sets_left);
    for (index, bundle) in bundles.iter().enumerate() {
        let size: u32 = bundle.parts.iter().map(|part| u32::from(part.quantity)).sum();
        for chosen in (0..1_u32 << others.len()).filter(|bits| bits.count_ones() + 1 == size) {
            let (mut set, mut rest) = (vec![first], Vec::new());
            for (bit, &unit) in others.iter().enumerate() {
                if chosen >> bit & 1 == 1 { set.push(unit) } else { rest.push(unit) }
            }
            if let Some(saved) = saving(&set, lots, bundle).filter(|_| sets_left[index] > 0) {
                sets_left[index] -= 1;
                most = most.max(saved + best(&rest, lots, bundles, sets_left));
                sets_left[index] += 1;
            }
        }
    }
    most
}

fn saving(set: &[usize], lots: &[Lot], bundle: &Bundle) -> Option<Worth> {
    if bundle.same_product && set.iter().any(|&lot| lots[lot].product != lots[set[0]].product) {
        return None;
    }
    let mut vacant: Vec<_> = bundle.parts.iter().map(|part| part.quantity).collect();
    let saved = bundle.saving.on(lowest_price(set, lots, bundle, &mut vacant)?);
    (saved >= NEGLIGIBLE).then_some(saved)
}

/// Of the discounted units, over every way to fill the parts.
fn lowest_price(set: &[usize], lots: &[Lot], bundle: &Bundle, vacant: &mut [u16]) -> Option<i128> {
    let Some((&lot, rest)) = set.split_first() else {
        return vacant.iter().all(|units| *units == 0).then_some(0);
    };
    let fit = bundle.fits.iter().find(|fit| fit.lot == lot)?;
    let prices = (0..bundle.parts.len()).filter(|&part| fit.takes(part)).filter_map(|part| {
        vacant[part] = vacant[part].checked_sub(1)?;
        let rest = lowest_price(rest, lots, bundle, vacant);
        vacant[part] += 1;
        Some(rest? + if bundle.parts[part].paid { 0 } else { lots[lot].price })
    });
    prices.min()
}

/// Checks that a division keeps every rule, and gives what it saves in all.
pub(super) fn audit(division: &Division, lots: &[Lot], bundles: &[Bundle]) -> Worth {
    let mut units_left: Vec<_> = lots.iter().map(|lot| lot.units).collect();
    let mut sets_left: Vec<_> = bundles.iter().map(|bundle| bundle.max_sets).collect();
    let mut saved = 0;
    for sets in &division.sets {
        let bundle = &bundles[sets.bundle];
        let units = sets.members.iter().flat_map(|member| (0..member.units).map(|_| member.lot));
        let units: Vec<_> = units.collect();
        if units.len() <= 8 {
            assert_eq!(Some(sets.saving), saving(&units, lots, bundle), "{sets:?}");
        }
        let discounted = sets.members.iter().filter(|member| !member.paid);
        let price = discounted.map(|member| lots[member.lot].price * i128::from(member.units));
        assert_eq!(sets.saving, bundle.saving.on(price.sum()));
        let size: usize = bundle.parts.iter().map(|part| usize::from(part.quantity)).sum();
        assert_eq!(units.len(), size);
        assert!(sets.times > 0);

        units.iter().for_each(|&lot| units_left[lot] -= sets.times);
        sets_left[sets.bundle] -= sets.times;
        saved += sets.saving * i128::from(sets.times);
    }
    assert!(units_left.iter().chain(&sets_left).all(|left| *left >= 0), "{division:?}");
    let otherwise = lots.iter().zip(units_left).map(|(lot, left)| lot.otherwise * i128::from(left));
    saved + otherwise.sum::<Worth>()
}
