//! The basket's portions, as the lots that the search divides.
//!
//! 3.75 kg with 15.00 left to pay is a lot of 3 units at 4.00. The 0.75 kg joins no set.

use std::ops::Range;

use foldhash::HashMap;

use crate::cart::Goods;
use crate::effort::Effort;
use crate::money::{Amount, Quantity, UNIT};
use crate::pricing::candidates::known_matches::Matches;
use crate::pricing::discount::basket::{Among, Basket, Pick};
use crate::pricing::division::{self, Fit, Lot, Part, Sample, Saving, Sets, Steps, UnitPrice};
use crate::promotion::{Bundle, Deal, Discount};

/// Billionths of a minor unit in one.
const FINE: u128 = 1_000_000_000;

/// About what a search spends on each lot of each bundle before it counts any steps itself.
const STEPS_PER_FIT: usize = 20;

pub(crate) struct Supply {
    /// In order of place.
    pub portions: Vec<Pick>,
    /// One for each portion.
    pub lots: Vec<Lot>,
}

impl Supply {
    pub(crate) fn new(lines: &[usize], tell_products: bool, basket: &Basket<'_>) -> Self {
        let mut portions = Vec::with_capacity(lines.len());
        basket.gather(lines, Among { used: true, discounted: true }, &mut portions);
        Self::of(portions, tell_products, basket)
    }

    pub(crate) fn of(portions: Vec<Pick>, tell_products: bool, basket: &Basket<'_>) -> Self {
        let mut first_lines = HashMap::default();
        let lot = |portion: &Pick| {
            let product = match &basket.line(portion.line).goods {
                Goods::Item { product_id, .. } if tell_products && !product_id.is_empty() => {
                    *first_lines.entry(product_id).or_insert(portion.line)
                }
                _ => portion.line,
            };
            let units = portion.quantity.ten_thousandths() / Quantity::ONE.ten_thousandths();
            Lot { units: units.cast_signed(), price: unit_price(portion), otherwise: 0, product }
        };
        Self { lots: portions.iter().map(lot).collect(), portions }
    }

    pub(crate) fn amount(&self) -> Amount {
        self.portions.iter().map(|portion| portion.amount).sum()
    }

    /// The lots of a line. They are looked for from `start` on, where they mostly are.
    pub(crate) fn lots_of(&self, line: usize, start: usize) -> Range<usize> {
        let rest = &self.portions[start..];
        let is_here = rest.first().is_none_or(|next| next.line >= line);
        let first = start + if is_here { 0 } else { rest.partition_point(|it| it.line < line) };
        first..first + self.portions[first..].iter().take_while(|it| it.line == line).count()
    }

    /// A bundle in the search's terms.
    pub(crate) fn offer(
        &self,
        deal: &Deal,
        bundle: &Bundle,
        matches: &Matches,
        basket: &Basket<'_>,
    ) -> division::Bundle {
        let among = Among { used: false, discounted: !deal.skip_discounted };
        let (mut fits, mut lots) = (Vec::with_capacity(matches.lines.len()), 0..0);
        for (&line, &parts) in matches.lines.iter().zip(&matches.parts) {
            lots = self.lots_of(line, lots.end);
            let is_open = |&lot: &usize| {
                self.lots[lot].units > 0 && basket.is_among(&self.portions[lot], among)
            };
            fits.extend(lots.clone().filter(is_open).map(|lot| Fit { lot, parts }));
        }
        division::Bundle {
            parts: bundle
                .parts
                .iter()
                .map(|it| Part { quantity: it.quantity, paid: it.paid })
                .collect(),
            fits,
            saving: saving_of(deal.discount),
            max_sets: bundle.max_sets.map_or(i64::MAX, i64::from),
            same_product: bundle.same_product,
        }
    }

    pub(crate) fn sample(&self, bundle: &division::Bundle, effort: &Effort) -> Sample {
        effort.spend_if_brief(STEPS_PER_FIT * bundle.fits.len());
        Sample::of(bundle, &self.lots)
    }

    /// Whether the quote can still afford to begin a search.
    pub(crate) fn can_divide(bundles: &[division::Bundle], effort: &Effort) -> bool {
        effort.can_search(STEPS_PER_FIT * fits(bundles))
    }

    /// The best sets, in the order of the bundles. If they are not proven best, the quote says so.
    pub(crate) fn divide(&self, bundles: &[division::Bundle], effort: &Effort) -> Vec<Sets> {
        effort.note_search(STEPS_PER_FIT * fits(bundles));
        if !effort.spend(Effort::PORTION * fits(bundles)) || bundles.is_empty() {
            return Vec::new();
        }
        let allowance = effort.search_allowance();
        let steps = Steps::new(allowance);
        let division = division::divide(&self.lots, bundles, &steps);
        effort.note_search(allowance - steps.left());
        if !division.proven {
            effort.settle_for_best_so_far();
        }
        division.sets
    }

    /// The lots, less the units of these sets.
    pub(crate) fn spare(&self, sets: &[Sets]) -> Vec<Lot> {
        let mut lots = self.lots.clone();
        for sets in sets {
            sets.members
                .iter()
                .for_each(|member| lots[member.lot].units -= member.units * sets.times);
        }
        lots
    }
}

fn fits(bundles: &[division::Bundle]) -> usize {
    bundles.iter().map(|bundle| bundle.fits.len()).sum()
}

/// Rounded up, so that three units at a third of 10.00 are not a hair short of it.
fn unit_price(portion: &Pick) -> UnitPrice {
    let (amount, quantity) = (portion.amount.minor(), portion.quantity.ten_thousandths());
    // Nearly every price is whole, and dividing in 128 bits is slow.
    match amount.checked_mul(Quantity::ONE.ten_thousandths()).filter(|it| it % quantity == 0) {
        Some(scaled) => u128::from(scaled / quantity) * FINE,
        None => (portion.amount.wide() * UNIT * FINE).div_ceil(quantity.into()),
    }
    .cast_signed()
}

/// On one set or, for a promotion that is no bundle, on one unit.
pub(crate) fn saving_of(discount: Discount) -> Saving {
    let fine = |ten_thousandths: u64| (u128::from(ten_thousandths) * (FINE / UNIT)).cast_signed();
    match discount {
        Discount::Percentage(percent, _) => {
            Saving::Percent(percent.of(Amount::from_minor(1_000_000)).minor())
        }
        Discount::Fixed { value, .. } => Saving::Fixed(fine(value)),
        Discount::Price { value, .. } => Saving::Price(fine(value)),
    }
}
