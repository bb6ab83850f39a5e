//! The exports that are known by their headers, and where they differ from an everyday file.

use super::amounts::Amounts;
use super::amounts::Discounts::{After, Before};
use super::amounts::Per::{LikelyUnit, Line, Order, Unit};
use crate::orders::role::Role;
use crate::sheet::Heading;

pub(crate) struct System {
    pub name: &'static str,
    /// It has all the headers of one of these. A header with a dash must be spelt so.
    signs: &'static [&'static str],
    /// In place of a role's everyday headers. A required role falls back on those.
    pub(super) headers: &'static [(Role, &'static str)],
    pub(super) amounts: Amounts,
    pub(super) quirks: &'static [Quirk],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quirk {
    /// What is about the whole order is on its first row only.
    OrderOnFirstRow,
    /// Each row has its share of the shipping.
    ShippingByLine,
    /// An order of several items has a row of sums, with no product.
    UnnamedRowIsSummary,
    MonthFirst,
    MonthFirstInDollars,
    /// No other type of row is a sale.
    SaleRowsAre(&'static str),
}

pub(super) fn recognize(heading: &Heading) -> Option<&'static System> {
    let has = |name: &str| match name.contains('-') {
        true => heading.cells.iter().any(|cell| cell.eq_ignore_ascii_case(name)),
        false => heading.position(name).is_some(),
    };
    SYSTEMS.iter().find(|system| system.signs.iter().any(|sign| sign.split(' ').all(has)))
}

static SYSTEMS: &[System] = &[
    System {
        name: "orders in Shopify's layout",
        signs: &["lineitemquantity orderid"],
        headers: &[(Role::Order, "name"), (Role::OrderTotal, "subtotal total")],
        amounts: &[(Unit, Before, "lineitemprice")],
        quirks: &[Quirk::OrderOnFirstRow],
    },
    System {
        name: "Shopify's orders",
        signs: &["lineitemquantity"],
        headers: &[(Role::Order, "name"), (Role::OrderTotal, "subtotal total")],
        amounts: &[(Unit, Before, "lineitemprice")],
        quirks: &[Quirk::OrderOnFirstRow],
    },
    System {
        name: "WooCommerce's orders",
        signs: &["quantityrefund", "itemcostbeforediscount", "itemcost ordersubtotalamount"],
        headers: &[(Role::Discount, "cartdiscountamount discountamount")],
        amounts: &[
            (Unit, Before, "itemcostbeforediscount"),
            (Line, Before, "orderlinesubtotal"),
            (Unit, After, "itemcost"),
            (Line, After, "orderlinetotal"),
        ],
        quirks: &[],
    },
    System {
        name: "WooCommerce's orders, one on each row",
        signs: &["productitemquantity"],
        headers: &[
            (Role::Quantity, "productitemquantity"),
            (Role::Product, "productitemid productitemsku productitemname"),
            (Role::Variant, "productitemsku"),
            (Role::Code, "couponitems couponcode"),
        ],
        amounts: &[(Line, Before, "productitemsubtotal"), (Line, After, "productitemtotal")],
        quirks: &[],
    },
    System {
        name: "Amazon's orders",
        signs: &[
            "amazonorderid",
            "order-id item-price",
            "orderitemid quantitypurchased",
            "paymentsdate quantitypurchased",
        ],
        headers: &[
            (Role::Order, "amazonorderid"),
            (Role::Quantity, "quantity quantitypurchased quantityshipped shippedquantity"),
            (Role::Product, "sku merchantsku asin productname"),
            (Role::Shipping, "shippingprice"),
            (Role::ShippingMethod, "shipservicelevel"),
        ],
        amounts: &[(Line, Before, "itemprice")],
        quirks: &[Quirk::ShippingByLine],
    },
    System {
        name: "Amazon's payments",
        signs: &["settlementid productsales"],
        headers: &[
            (Role::Shipping, "shippingcredits postagecredits"),
            (Role::Channel, "marketplace"),
            (Role::Status, ""),
        ],
        amounts: &[(Line, Before, "productsales")],
        quirks: &[Quirk::ShippingByLine, Quirk::SaleRowsAre("order")],
    },
    System {
        name: "eBay's orders",
        signs: &["salesrecordnumber", "soldfor"],
        headers: &[
            (Role::Order, "ordernumber salesrecordnumber"),
            (Role::Product, "customlabel itemnumber itemid itemtitle"),
            (Role::Variant, "variationdetails"),
            (Role::Customer, "buyerusername userid buyeremail"),
            (Role::Shipping, "shippingandhandling postageandpackaging postageandhandling"),
            (Role::ShippingMethod, "shippingservice deliveryservice postageservice"),
            (Role::OrderTotal, "totalprice"),
            (Role::Tax, "ebaycollectedtax sellercollectedtax salestax ustax"),
        ],
        amounts: &[(Unit, Before, "soldfor saleprice")],
        quirks: &[Quirk::UnnamedRowIsSummary],
    },
    System {
        name: "Etsy's order items",
        signs: &[
            "saledate listingid",
            "saledate itemtotal ordershipping",
            "saledate buyer itemtotal",
        ],
        headers: &[
            (Role::Product, "sku listingid itemname"),
            (Role::Variant, "variations"),
            (Role::Customer, "buyer"),
            (Role::Shipping, "ordershipping orderdelivery"),
        ],
        amounts: &[(Unit, Before, "price"), (Line, Before, "itemtotal")],
        quirks: &[Quirk::MonthFirst],
    },
    System {
        name: "Etsy's orders",
        signs: &["saledate ordervalue numberofitems"],
        headers: &[(Role::Product, ""), (Role::Customer, "buyeruserid"), (Role::OrderTotal, "")],
        amounts: &[(Order, Before, "ordervalue")],
        quirks: &[Quirk::MonthFirst],
    },
    System {
        name: "Square's sales",
        signs: &["grosssales pricepointname", "grosssales eventtype", "grosssales paymentid"],
        headers: &[
            (Role::Order, "transactionid"),
            (Role::Product, "sku item"),
            (Role::Variant, "pricepointname"),
        ],
        amounts: &[(Line, Before, "grosssales"), (Line, After, "netsales")],
        quirks: &[Quirk::MonthFirstInDollars],
    },
    System {
        name: "Toast's item details",
        signs: &["menuitem itemselectionid", "menuitem grossprice", "menuitem netprice void"],
        headers: &[
            (Role::Time, "orderdate sentdate"),
            (Role::Product, "sku menuitem"),
            (Role::Group, "menugroup menusubgroups salescategory"),
            (Role::Channel, "diningoption"),
        ],
        amounts: &[(Line, Before, "grossprice"), (Line, After, "netprice")],
        quirks: &[Quirk::MonthFirst],
    },
    System {
        name: "Toast's order details",
        signs: &["opened ofguests"],
        headers: &[],
        amounts: &[(Order, After, "amount")],
        quirks: &[Quirk::MonthFirst],
    },
    System {
        name: "Magento's order items",
        signs: &["incrementid qtyordered", "rowtotal qtyordered"],
        headers: &[
            (Role::Order, "incrementid"),
            (Role::Product, "sku productid name"),
            (Role::Group, "category categories categoryname categoryname1"),
            (Role::OrderTotal, "subtotal grandtotal"),
        ],
        amounts: &[(Unit, Before, "price baseprice"), (Line, Before, "rowtotal baserowtotal")],
        quirks: &[],
    },
    System {
        name: "Magento's orders",
        signs: &["purchasepoint", "grandtotalbase", "grandtotalpurchased"],
        headers: &[(Role::Order, "id"), (Role::ShippingMethod, "shippinginformation")],
        amounts: &[
            (Order, Before, "subtotal"),
            (Order, After, "grandtotalpurchased grandtotalbase"),
        ],
        quirks: &[],
    },
    System {
        name: "BigCommerce's orders",
        signs: &["productqty productunitprice", "orderid subtotalextax subtotalinctax"],
        headers: &[
            (Role::Variant, "productsku"),
            (Role::OrderTotal, "subtotalextax subtotalinctax"),
            (Role::Shipping, "shippingcostinctax shippingcostextax shippingcost"),
            (Role::Channel, "channelname ordersource"),
        ],
        amounts: &[
            (Unit, Before, "productunitprice"),
            (Line, Before, "producttotalprice"),
            (Order, Before, "subtotalinctax"),
        ],
        quirks: &[],
    },
    System {
        name: "Lightspeed X-Series' sales",
        signs: &["receiptnumber linetype subtotal"],
        headers: &[(Role::Product, "sku details"), (Role::Location, "outlet register")],
        amounts: &[(Line, After, "subtotal")],
        quirks: &[Quirk::SaleRowsAre("sale line")],
    },
    System {
        name: "Lightspeed R-Series' sale lines",
        signs: &["retail qty subtotal"],
        headers: &[(Role::Order, "saleid id")],
        amounts: &[(LikelyUnit, Before, "retail"), (Line, Before, "subtotal")],
        quirks: &[],
    },
];
