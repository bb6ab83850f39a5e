//! The words that a merchant's carts and promotions use, for a form to suggest. There is no
//! catalogue to ask, so they come from a sample of the latest of each.

use std::collections::{BTreeMap, BTreeSet};

use haggle_domain::cart::{AttributeValue, Cart, Goods, Line};
use haggle_domain::money::{Currency, Price};
use haggle_domain::promotion::Definition;
use haggle_domain::rule::{BuiltIn, Operator, Rule};
use haggle_domain::{CustomerId, Named};
use haggle_store::PromotionFilter;

use crate::{App, Caller, Permission, Result};

const CARTS: u16 = 500;
const PROMOTIONS: u16 = 100;
const MAX_ATTRIBUTES: usize = 100;
const MAX_VALUES: usize = 2_000;
const MAX_VALUES_OF_OWN_ATTRIBUTE: usize = 50;
const MAX_GROUPS: usize = 20;
const MAX_VALUE_BYTES: usize = 256;
/// A value that so many customers share, such as `gold`, says nothing of any one of them.
const CROWD: usize = 5;

/// The built-in facts whose values are names of the shop's own things.
const OF_THE_SHOP: [BuiltIn; 6] = [
    BuiltIn::ItemProduct,
    BuiltIn::ItemVariant,
    BuiltIn::ItemGroups,
    BuiltIn::OrderChannel,
    BuiltIn::OrderLocation,
    BuiltIn::ShippingMethod,
];

/// It holds no customer's id, no code, and no attribute's value that only a few customers have.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Vocabulary {
    /// How many carts were read.
    pub carts: usize,
    /// By the name that a rule gives each.
    pub attributes: BTreeMap<String, KnownValues>,
    /// Whether there were too many attributes to hold.
    pub has_more_attributes: bool,
    pub products: BTreeMap<String, KnownProduct>,
    pub one_per_unit: BTreeSet<String>,
    /// That of most carts or, with none, of the latest promotion that has one.
    pub currency: Option<Currency>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KnownValues {
    /// Whether any cart had the attribute.
    pub is_sent: bool,
    /// Whether the carts had values that `in_carts` does not hold.
    pub has_more: bool,
    pub in_carts: BTreeSet<String>,
    pub in_promotions: BTreeSet<String>,
}

/// As it was last sold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KnownProduct {
    pub groups: Vec<String>,
    pub price: Price,
    pub currency: Currency,
}

impl App {
    /// From the carts only for a caller who may view orders, and from the promotions only for one
    /// who may list them.
    pub async fn vocabulary(&self, caller: &Caller) -> Result<Vocabulary> {
        let [orders, promotions] = [Permission::RedemptionView, Permission::PromotionList]
            .map(|needed| caller.require(needed).ok());
        let Some(merchant) = orders.as_ref().or(promotions.as_ref()) else {
            return Ok(Vocabulary::default());
        };
        let (office, since, now) = (self.office(merchant), self.oldest_kept_cart(), self.now());
        let read = office.snapshot(move |session| {
            let mut known = Vocabulary::default();
            if let Some(merchant) = &promotions {
                let all = PromotionFilter::default();
                // A few at a time, since each may be megabytes of values.
                for keys in
                    session.promotion_keys(merchant, &all, now, None, PROMOTIONS)?.chunks(10)
                {
                    let ids: Vec<_> = keys.iter().map(|(_, id)| *id).collect();
                    let (found, _) = session.readable_promotions(merchant, &ids)?;
                    found.iter().for_each(|promotion| known.add_promotion(&promotion.definition));
                }
            }
            if let Some(merchant) = &orders {
                known.add_carts(&session.latest_carts(merchant, since, CARTS)?);
            }
            Ok(known)
        });
        read.await
    }
}

/// Whether the value is now in the set.
fn keep(values: &mut BTreeSet<String>, value: &str, most: usize) -> bool {
    values.contains(value)
        || (values.len() < most && value.len() <= MAX_VALUE_BYTES && values.insert(value.into()))
}

impl Vocabulary {
    fn attribute(&mut self, name: &str) -> Option<&mut KnownValues> {
        if !self.attributes.contains_key(name) {
            if self.attributes.len() >= MAX_ATTRIBUTES && BuiltIn::from_name(name).is_none() {
                self.has_more_attributes = true;
                return None;
            }
            self.attributes.insert(name.into(), KnownValues::default());
        }
        self.attributes.get_mut(name)
    }

    fn add_carts(&mut self, carts: &[Cart]) {
        self.carts = carts.len();
        let mut currencies: Vec<_> = carts.iter().map(Cart::currency).collect();
        currencies.sort_by_key(|currency| currency.code());
        let commonest = currencies.chunk_by(|a, b| a == b).max_by_key(|same| same.len());
        self.currency = commonest.map(|same| same[0]).or(self.currency);
        // Guests cannot be told apart, so together they count as one customer.
        let mut crowds = BTreeMap::<(&str, &str), BTreeSet<Option<&CustomerId>>>::new();
        for cart in carts {
            self.add_sent(BuiltIn::OrderChannel, cart.channel());
            self.add_sent(BuiltIn::OrderLocation, cart.location_id());
            cart.lines().iter().for_each(|line| self.add_line(line, cart.currency()));
            let of_lines = cart.lines().iter().flat_map(|line| line.attributes.iter());
            for (name, values) in cart.attributes().iter().chain(of_lines) {
                let Some(known) = self.attribute(name) else { continue };
                (known.is_sent, known.has_more) = (true, true);
                for value in values {
                    if let AttributeValue::Text(text) = value {
                        crowds.entry((name, text)).or_default().insert(cart.customer_id());
                    }
                }
            }
        }
        for ((name, value), _) in crowds.iter().filter(|(_, crowd)| crowd.len() >= CROWD) {
            if let Some(known) = self.attribute(name) {
                keep(&mut known.in_carts, value, MAX_VALUES_OF_OWN_ATTRIBUTE);
            }
        }
    }

    fn add_line(&mut self, line: &Line, currency: Currency) {
        let (product_id, variant_id, group_ids) = match &line.goods {
            Goods::Shipping { method } => return self.add_sent(BuiltIn::ShippingMethod, method),
            Goods::Item { product_id, variant_id, group_ids } => {
                (product_id, variant_id, group_ids)
            }
        };
        self.add_sent(BuiltIn::ItemProduct, product_id);
        self.add_sent(BuiltIn::ItemVariant, variant_id);
        group_ids.iter().for_each(|group| self.add_sent(BuiltIn::ItemGroups, group));
        if (1..=MAX_VALUE_BYTES).contains(&product_id.len()) && self.products.len() < MAX_VALUES {
            self.products.entry(product_id.to_string()).or_insert_with(|| KnownProduct {
                groups: group_ids.iter().take(MAX_GROUPS).map(ToString::to_string).collect(),
                price: line.unit_price,
                currency,
            });
        }
    }

    fn add_sent(&mut self, fact: BuiltIn, value: &str) {
        if let Some(known) = self.attribute(fact.name()).filter(|_| !value.is_empty()) {
            known.is_sent = true;
            known.has_more |= !keep(&mut known.in_carts, value, MAX_VALUES);
        }
    }

    fn add_promotion(&mut self, definition: &Definition) {
        self.currency = self.currency.or(definition.currency());
        self.one_per_unit.extend(definition.one_per_unit.clone());
        self.add_written(BuiltIn::OrderChannel, &definition.channels);
        self.add_written(BuiltIn::OrderLocation, definition.location_id.as_slice());
        definition.each_test(|_, test, _| self.add_rule(test));
    }

    /// A rule on the merchant's own attribute may list people, so only its name is taken.
    fn add_rule(&mut self, rule: &Rule) {
        use Operator::{Eq, In, Ne, NotIn};
        match (BuiltIn::from_name(&rule.attribute), rule.operator) {
            (Some(fact), Some(Eq | In | Ne | NotIn)) if OF_THE_SHOP.contains(&fact) => {
                self.add_written(fact, &rule.values);
            }
            (None, Some(_)) => _ = self.attribute(&rule.attribute),
            _ => {}
        }
    }

    fn add_written(&mut self, fact: BuiltIn, values: &[String]) {
        if let Some(known) = self.attribute(fact.name()) {
            values.iter().for_each(|value| _ = keep(&mut known.in_promotions, value, MAX_VALUES));
        }
    }
}
