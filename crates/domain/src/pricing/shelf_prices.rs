//! Prices before there is a cart: what each product costs alone, and the deals that it could join.

use std::cell::OnceCell;

use foldhash::HashMap;
use jiff::Timestamp;

use super::candidates::admission::Admission;
use super::candidates::entered::Entered;
use super::candidates::find::{Candidate, Candidates};
use super::catalog::index::LineKeys;
use super::rejection::Miss;
use super::{Catalog, Effort, Explain, Ledger, Listing, OnConflict, PricingError, Quote, Request};
use crate::PromotionId;
use crate::cart::Cart;
use crate::promotion::{Definition, Terms};
use crate::rule::{Condition, Facts};

/// These bound the memory that is kept for later products: the candidates and the keys of one, and
/// how many different ones.
const FEW: usize = 32;
const MAX_KEPT: usize = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShelfPrices {
    /// In the order of the products.
    pub prices: Vec<ShelfPrice>,
    /// Each deal that a price names, once. Show them [for shoppers](Definition::for_shoppers).
    pub deals: Vec<(PromotionId, Definition)>,
    /// When the clock next changes any of this. Edits and limits may do so sooner.
    pub valid_until: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShelfPrice {
    /// Of this line alone, under the promotions on items. It has no rejections.
    pub quote: Quote,
    /// The other promotions on items that it can take part in, as indexes into [`ShelfPrices::deals`].
    pub deals: Vec<usize>,
}

impl Catalog {
    /// Prices each line of `products` as if it were the only one.
    pub fn price_products(
        &self,
        products: &Cart,
        at: Timestamp,
        ledger: &dyn Ledger,
        effort: &Effort,
    ) -> Result<ShelfPrices, PricingError> {
        let entered = Entered::look_up(products.codes(), self, ledger);
        let facts = Facts { may_grow: true, ..Facts::of_cart(products, effort) };
        let admission = Admission { facts, at, currency: Some(products.currency), ledger };
        let mut shelf = ShelfPricer {
            catalog: self,
            admission,
            seen: HashMap::default(),
            prices: ShelfPrices::default(),
        };
        shelf.prices.prices.reserve(products.lines.len());

        let (mut cart, cart_keys) = (products.clone(), self.index.cart_keys(&facts, true));
        // The products of one group mostly have the same keys, and so the same candidates.
        let (mut line_keys, mut by_keys) = (LineKeys::new(), HashMap::default());
        for (line, &subtotal) in
            std::mem::take(&mut cart.lines).into_iter().zip(&products.subtotals)
        {
            (cart.subtotal, cart.quantity) = (subtotal, line.quantity);
            only(&mut cart.lines, line);
            only(&mut cart.subtotals, subtotal);
            only(&mut cart.line_order, 0);
            let request = Request {
                cart: &cart,
                at,
                explain: Explain::Nothing,
                on_conflict: OnConflict::BestDeal,
            };
            let (facts, found) = (Facts::of_cart(&cart, effort), OnceCell::new());
            self.index.find_line_keys(&cart, &facts, &mut line_keys);
            let find = || {
                let hits = self.index.lookup(&cart_keys, line_keys.clone(), &facts, at);
                Candidates::for_product(self, hits, &facts, &entered).known_to(ledger)
            };
            let candidates = by_keys.get(&line_keys).unwrap_or_else(|| found.get_or_init(find));
            let quote = candidates.bare_quote(&request, ledger, effort)?;
            let deals = shelf.other_deals(candidates, &cart, &quote);
            let is_small =
                |kept: &Candidates<'_>| kept.promotions.capacity().max(line_keys.len()) <= FEW;
            if let Some(few) = found.into_inner().filter(is_small)
                && by_keys.len() < MAX_KEPT
            {
                by_keys.insert(line_keys.clone(), few);
            }
            shelf.prices.prices.push(ShelfPrice { quote, deals });
        }
        if effort.ran_out() { Err(PricingError::TooMuchWork) } else { Ok(shelf.prices) }
    }
}

fn only<T>(list: &mut Vec<T>, item: T) {
    list.clear();
    list.push(item);
}

struct ShelfPricer<'a> {
    catalog: &'a Catalog,
    /// For any cart that this shopper may go on to fill.
    admission: Admission<'a>,
    seen: HashMap<PromotionId, Seen>,
    prices: ShelfPrices,
}

/// A promotion that touches some product.
#[derive(Clone, Copy)]
enum Seen {
    Closed,
    Open,
    /// Open, and at this place among the deals.
    Shown(usize),
}

impl ShelfPricer<'_> {
    fn other_deals(
        &mut self,
        candidates: &Candidates<'_>,
        cart: &Cart,
        quote: &Quote,
    ) -> Vec<usize> {
        let (line, effort) = (&cart.lines[0], self.admission.facts.effort);
        let facts = Facts { may_grow: true, ..Facts::of_cart(cart, effort).on(line) };
        let may_hold =
            |rules: &[Condition]| rules.iter().all(|rule| rule.verdict(&facts) != Some(false));
        let mut deals = Vec::new();
        for codes in candidates.promotions.chunk_by(|a, b| std::ptr::eq(a.listing, b.listing)) {
            let (candidate, listing) = (&codes[0], codes[0].listing);
            effort.spend(1 + quote.applied.len() / 8);
            if quote.applied.iter().any(|applied| applied.promotion_id == listing.id()) {
                if listing.campaign_id().is_some()
                    || listing.terms.as_ref().is_some_and(depends_on_time)
                {
                    self.see(candidate, candidates);
                }
            } else if line.discountable
                && listing.deal().is_some_and(|deal| deal.roles().any(may_hold))
            {
                let seen = self.see(candidate, candidates);
                deals.extend(self.show(listing, seen));
            }
        }
        deals
    }

    /// Judges a promotion and its campaign once for all the products, and notes when they change.
    fn see(&mut self, candidate: &Candidate<'_>, candidates: &Candidates<'_>) -> Seen {
        let (admission, listing) = (&self.admission, candidate.listing);
        *self.seen.entry(listing.id()).or_insert_with(|| {
            let campaign = candidates.campaign_of(listing);
            let both = || campaign.iter().chain([candidate]);
            let is_for_this_shopper = |judged: &Candidate<'_>| {
                let fit = judged
                    .listing
                    .terms
                    .as_ref()
                    .map(|terms| admission.fits(judged.listing, terms));
                matches!(fit, Some(Ok(()) | Err(Miss::OutsideSchedule(_))))
            };
            if campaign.is_some() != listing.campaign_id().is_some()
                || !both().all(is_for_this_shopper)
            {
                return Seen::Closed;
            }
            let changes = both().filter_map(|judged| next_change(judged.listing, admission));
            self.prices.valid_until = changes.chain(self.prices.valid_until).min();
            if both().all(|judged| admission.is_open(judged.listing, judged.entry)) {
                Seen::Open
            } else {
                Seen::Closed
            }
        })
    }

    fn show(&mut self, listing: &Listing, seen: Seen) -> Option<usize> {
        let packed = listing.definition.as_ref().filter(|_| !matches!(seen, Seen::Closed))?;
        // Every price that names it carries it whole in the reply.
        self.admission.facts.effort.spend(2 * packed.bytes()).then_some(())?;
        if let Seen::Shown(at) = seen {
            return Some(at);
        }
        let (mut definition, at) = (packed.unpack()?, self.prices.deals.len());
        self.catalog.lend_campaign_terms(&mut definition);
        self.prices.deals.push((listing.id(), definition));
        self.seen.insert(listing.id(), Seen::Shown(at));
        Some(at)
    }
}

fn depends_on_time(terms: &Terms) -> bool {
    terms.ends_at.is_some() || terms.calendar.is_some() || terms.period.is_some()
}

/// By its schedule, or because this customer's limit starts afresh.
fn next_change(listing: &Listing, admission: &Admission<'_>) -> Option<Timestamp> {
    let terms = listing.terms.as_ref()?;
    admission.facts.effort.spend(if terms.calendar.is_some() { 2_000 } else { 1 }).then_some(())?;
    let period = admission
        .facts
        .shopper
        .customer_id
        .as_ref()
        .and_then(|_| listing.period_around(admission.at));
    terms.next_change(admission.at).into_iter().chain(period.map(|period| period.end)).min()
}
