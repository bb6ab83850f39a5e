//! What holds of every quote, tried on seeded random shops with amounts up to the limits.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use haggle_domain::cart::{Cart, Goods};
use haggle_domain::money::{Amount, Quantity};
use haggle_domain::pricing::{
    Catalog, Effort, Explain, Listing, OnConflict, PricingError, Quote, Rejected, Request,
};
use haggle_domain::promotion::{Definition, Kind, Promotion};
use haggle_domain::redemption::{Redemption, RedemptionStatus, Return};
use rand::prelude::*;

use crate::shop::{NOW, Shop, published, ten_percent_off};
use crate::written::catalog;

pub(crate) fn quote(catalog: &Catalog, cart: &Cart, explain: Explain) -> Quote {
    let request = Request { cart, at: NOW, explain, on_conflict: OnConflict::BestDeal };
    catalog.quote(&request, &HashMap::new(), &Effort::full()).unwrap()
}

/// Made once, since that takes longer than pricing them. `HAGGLE_SHOPS` asks for more.
static SHOPS: LazyLock<Vec<Vec<Promotion>>> = LazyLock::new(|| {
    let count = std::env::var("HAGGLE_SHOPS").map_or(250, |count| count.parse().unwrap());
    let promotions = |seed: u64| {
        let make = if seed.is_multiple_of(4) { Shop::promotion } else { Shop::deal };
        let mut shop = Shop::new(seed);
        (0..12).map(|number| make(&mut shop, number)).collect()
    };
    (0..count).map(promotions).collect()
});

/// Runs a check on many shops, and makes sure that enough of them gave it something to check.
pub(crate) fn for_many_shops(check: impl Fn(u64, &mut Shop, Vec<Promotion>) -> Quote) {
    let discounted = (0..).zip(SHOPS.iter()).filter(|&(seed, promotions)| {
        let mut shop = Shop::new(seed);
        shop.rng = StdRng::seed_from_u64(!seed);
        check(seed, &mut shop, promotions.clone()).applied.len() > 1
    });
    assert!(
        discounted.count() > SHOPS.len() / 5,
        "too few shops stack two discounts to prove anything"
    );
}

#[test]
fn shares_add_up_and_no_line_goes_below_zero() {
    for_many_shops(|seed, shop, promotions| {
        let cart = shop.cart();
        let quote = quote(&catalog(&promotions), &cart, Explain::Nothing);
        let mut by_line = vec![Amount::ZERO; quote.lines.len()];
        for applied in &quote.applied {
            assert_eq!(
                applied.shares.iter().map(|share| share.amount).sum::<Amount>(),
                applied.amount,
                "seed {seed}"
            );
            let method = &promotions
                .iter()
                .find(|p| p.id == applied.promotion_id)
                .unwrap()
                .definition
                .method;
            assert!(
                method
                    .max_amount
                    .is_none_or(|cap| quote.currency.to_decimal(applied.amount) <= cap),
                "seed {seed}"
            );
            for share in &applied.shares {
                let line = &cart.lines()[share.line];
                assert!(
                    !share.amount.is_zero() && share.quantity <= line.quantity && line.discountable,
                    "seed {seed}"
                );
                by_line[share.line] += share.amount;
            }
        }
        for (line, shares) in quote.lines.iter().zip(by_line) {
            assert!(line.discount == shares && line.discount <= line.subtotal, "seed {seed}");
        }
        assert_eq!(
            quote.total() + quote.discount(),
            quote.subtotal() + quote.shipping_subtotal(),
            "seed {seed}"
        );
        quote
    });
}

#[test]
fn the_order_of_lines_codes_and_promotions_changes_nothing() {
    let by_id = |quote: &Quote| {
        let shares = quote
            .applied
            .iter()
            .flat_map(|a| a.shares.iter().map(move |share| (a.promotion_id, share)));
        let shares: Vec<_> = shares
            .map(|(id, s)| (id, quote.lines[s.line].id.clone(), s.quantity, s.amount))
            .collect();
        let lines: BTreeMap<_, _> =
            quote.lines.iter().map(|line| (line.id.clone(), line.total())).collect();
        (shares, lines, quote.rejected.clone(), quote.hints.clone())
    };
    for_many_shops(|seed, shop, mut promotions| {
        let mut parts = shop.cart_parts();
        let cart = Cart::new(parts.clone()).unwrap();
        let first = quote(&catalog(&promotions), &cart, Explain::Everything);

        let items = parts.lines.iter().filter(|line| !line.is_shipping()).count();
        parts.lines[..items].shuffle(&mut shop.rng);
        parts.lines[items..].reverse();
        for line in &mut parts.lines {
            if let Goods::Item { group_ids, .. } = &mut line.goods {
                group_ids.reverse();
            }
        }
        parts.codes.shuffle(&mut shop.rng);
        promotions.shuffle(&mut shop.rng);
        let shuffled = Cart::new(parts).unwrap();
        assert_eq!(
            by_id(&quote(&catalog(&promotions), &shuffled, Explain::Everything)),
            by_id(&first),
            "seed {seed}"
        );
        assert_eq!(shuffled.fingerprint(), cart.fingerprint(), "seed {seed}");
        first
    });
}

fn is_always_tried(definition: &Definition) -> bool {
    definition.code.is_none()
        && definition.campaign_id.is_none()
        && definition.kind != Kind::Campaign
}

/// Explaining tests every promotion on every line, and so is the path without the index.
#[test]
fn the_index_gives_the_same_quote_as_testing_every_promotion() {
    for_many_shops(|seed, shop, promotions| {
        let (catalog, cart) = (catalog(&promotions), shop.cart());
        let (indexed, mut walked) =
            (quote(&catalog, &cart, Explain::Nothing), quote(&catalog, &cart, Explain::Everything));
        for promotion in
            promotions.iter().filter(|promotion| is_always_tried(&promotion.definition))
        {
            let applied = walked.applied.iter().filter(|given| given.promotion_id == promotion.id);
            let rejected =
                walked.rejected.iter().filter(|refusal| refusal.promotion_id == Some(promotion.id));
            assert_eq!(applied.count() + rejected.count(), 1, "seed {seed}");
        }
        // Once a campaign's code has given something, its other members are only explained.
        let answers_for_a_code = |rejected: &Rejected| {
            let has_own = |promotion: &Promotion| {
                Some(promotion.id) == rejected.promotion_id && promotion.definition.code.is_some()
            };
            let gave =
                |campaign| indexed.applied.iter().any(|given| given.campaign_id == Some(campaign));
            rejected.code.is_some()
                && (promotions.iter().any(has_own) || !rejected.campaign_id.is_some_and(gave))
        };
        walked.rejected.retain(answers_for_a_code);
        walked.hints.clear();
        assert_eq!(indexed, walked, "seed {seed}");
        indexed
    });
}

#[test]
fn an_edited_catalog_prices_like_a_fresh_one_and_leaves_the_old_one_alone() {
    for_many_shops(|seed, shop, mut promotions| {
        let (cart, original) = (shop.cart(), catalog(&promotions));
        let (before, mut edited) = (quote(&original, &cart, Explain::Nothing), original.clone());
        for number in [3, 0, 7, 1, 0] {
            promotions[number] = shop.deal(number as u128);
            let removed = (promotions.len() > 9).then(|| promotions.pop().unwrap().id);
            edited = edited.with([Listing::new(&promotions[number]).unwrap()], removed);
        }
        assert_eq!(
            quote(&edited, &cart, Explain::Nothing),
            quote(&catalog(&promotions), &cart, Explain::Nothing),
            "seed {seed}"
        );
        assert_eq!(quote(&original, &cart, Explain::Nothing), before, "seed {seed}");
        before
    });
}

#[test]
fn refunds_in_any_parts_add_up_to_what_was_paid() {
    for_many_shops(|seed, shop, promotions| {
        let quote = quote(&catalog(&promotions), &shop.cart(), Explain::Nothing);
        let mut order = Redemption {
            order_id: "1".parse().unwrap(),
            customer_id: None,
            status: RedemptionStatus::Committed,
            quote: quote.clone(),
            cart_hash: Vec::new(),
            redeemed_at: NOW,
            expires_at: None,
            returned: Vec::new(),
        };
        for line in &quote.lines {
            let (mut left, mut paid_back) = (line.quantity.ten_thousandths(), Amount::ZERO);
            for last in [false, false, true] {
                let part = if last { left } else { shop.rng.random_range(0..=left) };
                let returned = Return {
                    line_id: line.id.clone(),
                    quantity: Quantity::from_ten_thousandths(part),
                };
                let (next, refund) = order.refund(&[returned], NOW).unwrap();
                (order, left, paid_back) = (next, left - part, paid_back + refund.amount());
            }
            assert_eq!(paid_back, line.total(), "seed {seed}");
        }
        assert!(
            order.uses().is_empty() && order.net_discounts().all(Amount::is_zero),
            "seed {seed}"
        );
        quote
    });
}

#[test]
fn a_quote_past_its_effort_is_refused_and_never_cut_short() {
    let stackable = |number| published(number, Definition { stackable: true, ..ten_percent_off() });
    let catalog = catalog(&(0..20_000).map(stackable).collect::<Vec<_>>());
    let cart = Shop::new(1).cart();
    let request = Request {
        cart: &cart,
        at: NOW,
        explain: Explain::Nothing,
        on_conflict: OnConflict::BestDeal,
    };
    assert_eq!(
        catalog.quote(&request, &HashMap::new(), &Effort::brief()),
        Err(PricingError::TooMuchWork)
    );
    assert!(!catalog.quote(&request, &HashMap::new(), &Effort::full()).unwrap().applied.is_empty());
}
