//! What holds of versions and returns, tried on seeded random shops.

use haggle_domain::checkout::{
    Checkout, Decision, KnownFacts, Order, OrderReturn, OrderToWrite, Unanswered,
};
use haggle_domain::money::{Amount, Quantity};
use haggle_domain::pricing::{Catalog, Effort, Explain};
use haggle_domain::promotion::{Definition, Usage, version_keys_of};
use haggle_domain::redemption::Return;
use rand::prelude::*;

use crate::invariants::{for_many_shops, quote};
use crate::shop::NOW;
use crate::written::catalog;

#[test]
fn a_version_is_stored_whole_and_found_by_every_cart_that_it_discounts() {
    for_many_shops(|seed, shop, promotions| {
        let cart = shop.cart();
        let (quote, keys) =
            (quote(&catalog(&promotions), &cart, Explain::Nothing), version_keys_of(&cart));
        for promotion in &promotions {
            let definition = &promotion.definition;
            assert_eq!(
                Definition::from_json(&definition.to_json()).as_ref(),
                Ok(definition),
                "seed {seed}"
            );
            let applies = quote.applied.iter().any(|applied| applied.promotion_id == promotion.id);
            assert!(!applies || !definition.version_keys().is_disjoint(&keys), "seed {seed}");
        }
        quote
    });
}

/// With a database that has nothing but the order.
fn decide(
    catalog: &Catalog,
    facts: &mut KnownFacts,
    ask: impl Fn(&Checkout<'_>) -> Result<Decision, Unanswered>,
) -> OrderToWrite {
    loop {
        match ask(&Checkout::new(catalog, &|_| Usage::default(), facts, &Effort::full())) {
            Err(Unanswered::Needs(needed)) => facts.asked = *needed,
            Ok(Decision::Write(write)) => {
                (facts.order, facts.order_history) =
                    (Some(write.order.clone()), write.history.clone());
                facts.order_cart = Some((*write.cart).clone());
                return write;
            }
            other => unreachable!("{other:?}"),
        }
    }
}

#[test]
fn whatever_comes_back_no_return_costs_money_and_all_is_paid_back_in_the_end() {
    for_many_shops(|seed, shop, promotions| {
        let (catalog, cart, mut facts) = (catalog(&promotions), shop.cart(), KnownFacts::default());
        let sold = quote(&catalog, &cart, Explain::Nothing);
        let order = Order::new("1".parse().unwrap(), cart, sold.discount(), NOW);
        let mut kept =
            decide(&catalog, &mut facts, |checkout| checkout.decide(&order, NOW)).order.quote;
        let mut paid_back = Amount::ZERO;
        while let Some(line) = kept.lines.choose(&mut shop.rng) {
            let quantity =
                if shop.one_in(3) { line.quantity.min(Quantity::ONE) } else { line.quantity };
            let lines = vec![Return { line_id: line.id.clone(), quantity }];
            let request = OrderReturn::new(order.id.clone(), "r".parse().unwrap(), lines);
            let write =
                decide(&catalog, &mut facts, |checkout| checkout.decide_return(&request, NOW));
            assert_eq!(
                write.order.quote.total(),
                quote(&catalog, &write.cart, Explain::Nothing).total(),
                "seed {seed}"
            );
            let placed = write.into_placed();
            let settlement = placed.settlement.unwrap();
            (paid_back, kept) = (paid_back + settlement.paid_back, placed.order.redemption.quote);
            assert_eq!(settlement.charged, Amount::ZERO, "seed {seed}");
            assert_eq!(sold.total() - paid_back, kept.total() - settlement.waived, "seed {seed}");
        }
        assert_eq!(paid_back, sold.total(), "seed {seed}");
        sold
    });
}
