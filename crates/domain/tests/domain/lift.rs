//! What a holdout shows.

use haggle_domain::lift::{Spending, Verdict, is_held_out};
use haggle_domain::money::Amount;
use haggle_domain::{CustomerId, PromotionId};
use rand::prelude::*;

fn customer(number: usize) -> CustomerId {
    format!("c{number}").parse().unwrap()
}

#[test]
fn who_is_held_out_follows_from_the_hash_that_the_manual_gives() {
    let promotion = "00000000-0000-4000-8000-000000000001".parse().unwrap();
    // Worked out with Python's hashlib.
    for (number, place) in [75, 2, 79, 41].into_iter().enumerate() {
        let is_out = |percent| is_held_out(promotion, percent, &customer(number));
        assert_eq!((is_out(place), is_out(place + 1)), (false, true));
    }
}

#[test]
fn no_effect_seldom_reads_as_one_and_a_large_one_is_found() {
    let (mut rng, euro) = (StdRng::seed_from_u64(30), "EUR".parse().unwrap());
    // A few customers spend most.
    let spent: Vec<_> = (0..400).map(|_| 100 * rng.random_range(1..30_u64).pow(3)).collect();
    let found = |times: u64| {
        let finds = |split: &u128| {
            let (promotion, mut spending) =
                (PromotionId(uuid::Uuid::from_u128(*split)), Spending::default());
            for (number, paid) in spent.iter().enumerate() {
                let times = if is_held_out(promotion, 30, &customer(number)) { 1 } else { times };
                spending.add_order(customer(number), euro, Amount::from_minor(paid * times));
            }
            spending.lift(promotion, 30)[0].revenue.verdict != Verdict::Unclear
        };
        (0..200).filter(finds).count()
    };
    assert!((3..=18).contains(&found(1)), "{} of 200", found(1));
    assert!(found(4) >= 195);
}
