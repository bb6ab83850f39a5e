//! What a rule can see.

use std::slice;

use compact_str::CompactString;

use super::{BuiltIn, Raw};
use crate::Named;
use crate::cart::{Cart, Goods, Line, Shopper};
use crate::effort::Effort;

#[derive(Clone, Debug)]
pub(crate) enum Fact {
    BuiltIn(BuiltIn),
    Attribute(CompactString),
}

impl Fact {
    pub(crate) fn named(name: &str) -> Self {
        BuiltIn::from_name(name).map_or_else(|| Self::Attribute(name.into()), Self::BuiltIn)
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::BuiltIn(fact) => fact.name(),
            Self::Attribute(name) => name,
        }
    }
}

/// The facts of a shopper, of their cart if they have one, and of one line if a rule is on it.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a> {
    pub shopper: &'a Shopper,
    pub cart: Option<&'a Cart>,
    pub line: Option<&'a Line>,
    /// Whether the shopper may yet add to the cart, so that its size decides nothing.
    pub may_grow: bool,
    pub effort: &'a Effort,
}

impl<'a> Facts<'a> {
    pub(crate) fn of_cart(cart: &'a Cart, effort: &'a Effort) -> Self {
        Self { shopper: &cart.shopper, cart: Some(cart), line: None, may_grow: false, effort }
    }

    pub(crate) fn on(self, line: &'a Line) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Whether any value of the fact passes. An absent fact has none.
    #[inline(always)]
    pub(crate) fn any(&self, fact: &Fact, mut passes: impl FnMut(Raw<'a>) -> bool) -> bool {
        match fact {
            Fact::BuiltIn(fact) => self.any_built_in(*fact, passes),
            Fact::Attribute(name) => {
                let of_line = self.line.and_then(|line| line.attributes.get(name));
                let values =
                    of_line.or_else(|| self.shopper.attributes.get(name)).unwrap_or_default();
                self.effort.spend(values.len()) && values.iter().any(|value| passes(value.into()))
            }
        }
    }

    #[inline(always)]
    pub(crate) fn any_built_in(
        &self,
        fact: BuiltIn,
        mut passes: impl FnMut(Raw<'a>) -> bool,
    ) -> bool {
        match self.item_ids(fact) {
            Some(ids) => ids.iter().any(|id| passes(Raw::Text(id))),
            None => self.single(fact).is_some_and(passes),
        }
    }

    /// The line's product, variant or groups, if the fact is one of those.
    #[inline(always)]
    fn item_ids(&self, fact: BuiltIn) -> Option<&'a [CompactString]> {
        let Goods::Item { product_id, variant_id, group_ids } = self.goods()? else { return None };
        let one = |id: &'a CompactString| if id.is_empty() { &[] } else { slice::from_ref(id) };
        match fact {
            BuiltIn::ItemProduct => Some(one(product_id)),
            BuiltIn::ItemVariant => Some(one(variant_id)),
            BuiltIn::ItemGroups if self.effort.spend(group_ids.len()) => Some(group_ids),
            _ => None,
        }
    }

    fn goods(&self) -> Option<&'a Goods> {
        self.line.map(|line| &line.goods)
    }

    #[inline(never)]
    fn single(&self, fact: BuiltIn) -> Option<Raw<'a>> {
        let text = |text: &'a str| (!text.is_empty()).then_some(Raw::Text(text));
        let number = |number| Some(Raw::Number(number));
        match (fact, self.goods()) {
            (BuiltIn::OrderSubtotal, _) => {
                number(self.cart?.currency.to_decimal(self.cart?.subtotal))
            }
            (BuiltIn::OrderQuantity, _) => number(self.cart?.quantity.to_decimal().normalize()),
            (BuiltIn::OrderCurrency, _) => text(self.cart?.currency.code()),
            (BuiltIn::OrderChannel, _) => text(&self.shopper.channel),
            (BuiltIn::OrderLocation, _) => text(&self.shopper.location_id),
            (BuiltIn::CustomerId, _) => text(self.shopper.customer_id.as_ref()?.as_str()),
            (BuiltIn::ItemQuantity, Some(Goods::Item { .. })) => {
                number(self.line?.quantity.to_decimal())
            }
            (BuiltIn::ShippingMethod, Some(Goods::Shipping { method })) => text(method),
            (BuiltIn::ItemUnitPrice, Some(Goods::Item { .. }))
            | (BuiltIn::ShippingPrice, Some(Goods::Shipping { .. })) => {
                number(self.line?.unit_price.to_decimal())
            }
            _ => None,
        }
    }
}
