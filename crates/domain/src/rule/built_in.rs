//! The facts that every cart has.

use crate::{Named, named_enum};

named_enum! {
    /// A fact that comes from a field of the cart, not from its attributes.
    pub enum BuiltIn {
        OrderSubtotal = "order.subtotal",
        OrderQuantity = "order.quantity",
        OrderCurrency = "order.currency",
        OrderChannel = "order.channel",
        OrderLocation = "order.location_id",
        CustomerId = "customer.id",
        ItemProduct = "item.product_id",
        ItemVariant = "item.variant_id",
        ItemGroups = "item.group_ids",
        ItemQuantity = "item.quantity",
        ItemUnitPrice = "item.unit_price",
        ShippingMethod = "shipping.method",
        ShippingPrice = "shipping.price",
    }
}

impl BuiltIn {
    /// What to tell someone who sent it as an attribute.
    pub(crate) fn source(self) -> &'static str {
        match self {
            Self::OrderSubtotal | Self::OrderQuantity => "it is added up from the cart's lines",
            Self::OrderCurrency => "use the cart's currency",
            Self::OrderChannel => "use the cart's channel",
            Self::OrderLocation => "use the cart's location_id",
            Self::CustomerId => "use the cart's customer_id",
            Self::ItemProduct => "use the line's product_id",
            Self::ItemVariant => "use the line's variant_id",
            Self::ItemGroups => "use the line's group_ids",
            Self::ItemQuantity => "use the line's quantity",
            Self::ItemUnitPrice => "use the line's unit_price",
            Self::ShippingMethod => "use the shipping charge's method",
            Self::ShippingPrice => "use the shipping charge's price",
        }
    }

    /// `item.productId` would be read as an attribute that no cart has, so `NE` would always hold.
    pub(crate) fn misspelt_as(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|fact| fact.name() != name && letters(fact.name()).eq(letters(name)))
    }

    /// `item.group_id` for `item.group_ids`. Release 0.1.0 stored such rules, so they stay valid.
    pub(crate) fn in_other_number(name: &str) -> Option<Self> {
        let singular = |name| letters(str::trim_end_matches(name, ['s', 'S']));
        let is_meant =
            |fact: &Self| fact.name() != name && singular(fact.name()).eq(singular(name));
        Self::ALL.iter().copied().find(is_meant)
    }

    pub(crate) fn is_of_item(self) -> bool {
        (Self::ItemProduct..=Self::ItemUnitPrice).contains(&self)
    }

    pub(crate) fn is_of_shipping(self) -> bool {
        self >= Self::ShippingMethod
    }

    /// Whether it is unknown until there is a cart.
    pub(crate) fn is_of_contents(self) -> bool {
        self <= Self::OrderCurrency
    }

    /// Whether it changes when a shopper adds to the cart.
    pub(crate) fn grows(self) -> bool {
        matches!(self, Self::OrderSubtotal | Self::OrderQuantity | Self::ItemQuantity)
    }

    pub(crate) fn is_number(self) -> bool {
        use BuiltIn::*;
        matches!(self, OrderSubtotal | OrderQuantity | ItemQuantity | ItemUnitPrice | ShippingPrice)
    }
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|byte| *byte != b'_').map(|byte| byte.to_ascii_lowercase())
}
