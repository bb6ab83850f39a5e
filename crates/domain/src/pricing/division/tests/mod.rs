mod brute_force;

use std::ops::RangeInclusive;

use brute_force::{audit, most_saved};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::saving::{IN_FULL, NEGLIGIBLE};
use super::{Bundle, Fit, Lot, Part, Saving, Steps, divide};

const PENNY: i128 = 1_000_000_000;

/// Lots and bundles drawn from a seed.
struct Shop {
    lots: Vec<Lot>,
    bundles: Vec<Bundle>,
}

impl Shop {
    fn new(seed: u64, lots: RangeInclusive<usize>, most_units: i64) -> Self {
        let random = &mut StdRng::seed_from_u64(seed);
        // Few prices make ties, and thirds and sevenths make near ties.
        let (prices, divisors) = (random.random_range(2..=12), [1, 1, 1, 3, 7]);
        let (divisors, on_sale) =
            (&divisors[..random.random_range(1..=5)], random.random_bool(0.5));
        let count = random.random_range(lots);
        let lot = |_| {
            let price = random.random_range(1..=prices) * 100 * PENNY;
            let divisor = divisors.choose(random).unwrap();
            let price = (price + divisor - 1) / divisor;
            let sale = if on_sale { *[0, 0, 10, 25].choose(random).unwrap() } else { 0 };
            let (units, product) = (random.random_range(1..=most_units), random.random_range(0..3));
            Lot { units, price, otherwise: price * sale * IN_FULL / 100, product }
        };
        let lots: Vec<_> = (0..count).map(lot).collect();
        let bundles = (0..random.random_range(1..=4)).map(|_| bundle(random, count)).collect();
        Self { lots, bundles }
    }

    fn small(seed: u64) -> Self {
        let mut shop = Self::new(seed, 1..=7, 3);
        while shop.lots.iter().map(|lot| lot.units).sum::<i64>() > 8 {
            shop.lots.iter_mut().max_by_key(|lot| lot.units).unwrap().units -= 1;
        }
        shop
    }

    fn shuffled(&self, seed: u64) -> Self {
        let random = &mut StdRng::seed_from_u64(seed);
        let mut order: Vec<_> = (0..self.lots.len()).collect();
        order.shuffle(random);
        let mut bundles = self.bundles.clone();
        bundles.shuffle(random);
        for fits in bundles.iter_mut().map(|bundle| &mut bundle.fits) {
            fits.iter_mut()
                .for_each(|fit| fit.lot = order.iter().position(|it| *it == fit.lot).unwrap());
            fits.sort_by_key(|fit| fit.lot);
        }
        Self { lots: order.iter().map(|&lot| self.lots[lot]).collect(), bundles }
    }

    /// What the search saves, and whether it has proven that.
    fn search(&self, steps: usize) -> (i128, bool) {
        let division = divide(&self.lots, &self.bundles, &Steps::new(steps));
        (audit(&division, &self.lots, &self.bundles), division.proven)
    }
}

fn bundle(random: &mut StdRng, lots: usize) -> Bundle {
    let count = random.random_range(1..=3);
    let part = |index| Part {
        quantity: random.random_range(1..=2),
        paid: index > 0 && random.random_bool(0.6),
    };
    let mut parts: super::Parts = (0..count).map(part).collect();
    parts.shuffle(random);
    let (all, style) = ((1_u8 << count) - 1, random.random_range(0..3));
    let fit = |lot| {
        let parts = match style {
            0 => all * u8::from(random.random_bool(0.8)),
            1 => 1 << random.random_range(0..count),
            _ => random.random_range(0..=all),
        };
        (parts != 0).then_some(Fit { lot, parts })
    };
    let fits = (0..lots).filter_map(fit).collect();
    let value = random.random_range(1..=24) * 50 * PENNY;
    let savings = [
        Saving::Percent(1_000_000),
        Saving::Percent(333_333),
        Saving::Fixed(value),
        Saving::Price(value),
    ];
    Bundle {
        parts,
        fits,
        saving: *savings.choose(random).unwrap(),
        max_sets: *[1, 2, i64::MAX, i64::MAX, i64::MAX].choose(random).unwrap(),
        same_product: random.random_bool(0.15),
    }
}

const PLENTY: usize = 20_000_000;

#[test]
fn small_baskets_get_what_brute_force_finds() {
    for seed in 0..1_500 {
        let shop = Shop::small(seed);
        let ((saved, proven), most) = (shop.search(PLENTY), most_saved(&shop.lots, &shop.bundles));
        assert!(
            proven && (0..NEGLIGIBLE).contains(&(most - saved)),
            "seed {seed}: {saved} of {most}, {proven}"
        );
    }
}

#[test]
fn the_best_does_not_depend_on_the_order() {
    for seed in 0..200 {
        let shop = Shop::new(seed, 4..=9, if seed % 2 == 0 { 4 } else { 20 });
        let ((one, proven), (other, also)) =
            (shop.search(PLENTY), shop.shuffled(seed).search(PLENTY));
        assert!(proven && also && (one - other).abs() < NEGLIGIBLE, "seed {seed}: {one}, {other}");
    }
}

/// Whole copies of a division fit whole copies of its lots, so a larger basket saves at least that.
#[test]
fn a_million_units_save_at_least_as_much_each() {
    const TIMES: i64 = 333_333;
    let mut unproven = 0;
    for seed in 0..200 {
        let mut shop = Shop::small(seed);
        let (small, _) = shop.search(PLENTY);
        shop.lots.iter_mut().for_each(|lot| lot.units *= TIMES);
        shop.bundles.iter_mut().for_each(|it| it.max_sets = it.max_sets.saturating_mul(TIMES));
        let (large, proven) = shop.search(100_000);
        let allowance = if proven { NEGLIGIBLE } else { large / 10_000 };
        assert!(large + allowance > small * i128::from(TIMES), "seed {seed}");
        unproven += usize::from(!proven);
    }
    assert!(unproven <= 6, "{unproven} took more steps than a few units would");
}

/// The limits of a cart, at both ends at once.
#[test]
fn extreme_prices_and_quantities_overflow_nothing() {
    const MOST: i128 = 1_000_000_000_000_000 * PENNY;
    for seed in 0..300 {
        let (mut shop, random) = (Shop::new(seed, 2..=8, 3), &mut StdRng::seed_from_u64(seed));
        for lot in &mut shop.lots {
            // Five thousand lines that are alike make one lot.
            lot.units = *[1, 7, 999_999, 600_000_001].choose(random).unwrap();
            let dearest = MOST / 8 / i128::from(lot.units);
            lot.price = *[1, 1_001, dearest / 3, dearest].choose(random).unwrap();
            lot.otherwise = lot.price * [0, 1, IN_FULL / 10].choose(random).unwrap();
        }
        for bundle in &mut shop.bundles {
            let value = *[100_000, MOST / 50, MOST / 16, MOST].choose(random).unwrap();
            let savings = [Saving::Percent(1), Saving::Fixed(value), Saving::Price(value)];
            bundle.saving = *savings.choose(random).unwrap();
            bundle.parts[0].quantity *= [1, 50].choose(random).unwrap();
        }
        let on_sale: i128 = shop.lots.iter().map(|lot| lot.otherwise * i128::from(lot.units)).sum();
        assert!(shop.search(30_000).0 >= on_sale, "seed {seed}");
    }
}

#[test]
fn an_amount_off_is_not_promised_to_billions_of_sets_that_cannot_reach_it() {
    let (dear, value) = (900_000_000_000_000 * PENNY, 400_000_000_000_000 * PENNY);
    let lot = |(units, price)| Lot { units, price, otherwise: 0, product: 0 };
    let any_two = Bundle {
        parts: [Part { quantity: 2, paid: false }][..].into(),
        fits: [0, 1].map(|lot| Fit { lot, parts: 1 }).into(),
        saving: Saving::Fixed(value),
        max_sets: i64::MAX,
        same_product: false,
    };
    let shop =
        Shop { lots: [(1, dear), (4_000_000_001, PENNY)].map(lot).into(), bundles: vec![any_two] };
    assert_eq!(shop.search(PLENTY), ((value + 4_000_000_000 * PENNY) * IN_FULL, true));
}

#[test]
fn a_proven_division_is_the_same_with_more_steps() {
    for seed in 0..200 {
        let Shop { lots, bundles } = Shop::new(seed, 4..=9, 5);
        let with = |steps| divide(&lots, &bundles, &Steps::new(steps));
        let first = (0..20).map(|doublings| with(50 << doublings)).find(|division| division.proven);
        assert_eq!(first, Some(with(PLENTY)), "seed {seed}");
    }
}

#[test]
fn a_basket_too_large_to_prove_is_still_divided_well() {
    let (mut polished, mut greedy) = (0, 0);
    for seed in 0..4 {
        let mut shop = Shop::new(seed, 1_500..=1_500, 3);
        (0..).zip(&mut shop.lots).for_each(|(index, lot)| lot.price += index * PENNY / 10);
        let (rough, fine) = (shop.search(0).0, shop.search(1_000_000).0);
        assert!(fine >= rough, "seed {seed}");
        (polished, greedy) = (polished + fine, greedy + rough);
    }
    assert!(polished > greedy);
}

#[test]
fn a_search_that_is_cut_short_claims_no_more_than_it_knows() {
    let mut unproven = 0;
    for seed in 0..300 {
        let shop = Shop::new(seed, 4..=9, 5);
        let (most, _) = shop.search(PLENTY);
        for steps in [0, 300, 1_000, 3_000] {
            let (saved, proven) = shop.search(steps);
            assert!(!proven || (most - saved).abs() < NEGLIGIBLE, "seed {seed}, {steps} steps");
            unproven += usize::from(saved < most);
        }
    }
    assert!(unproven > 20, "only {unproven} were cut short");
}
