//! What a header says about the money under it.

use Discounts::{After, Before, Unsaid};
use Per::{Either, LikelyUnit, Line, LineOrOrder, Order, Unit};

/// What an amount is the price of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Per {
    Unit,
    /// Unless the rows show otherwise.
    LikelyUnit,
    /// A unit or a line. The rows must show which.
    Either,
    Line,
    /// A line, unless every row of an order repeats it.
    LineOrOrder,
    Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discounts {
    Before,
    Unsaid,
    After,
}

pub(super) type Amounts = &'static [(Per, Discounts, &'static str)];

/// Best first: before discounts rather than after, and then a unit's price rather than a total.
pub(super) const EVERYDAY: Amounts = &[
    (Unit, Before, "itemcostbeforediscount unitpricebeforediscount originalunitprice"),
    (LikelyUnit, Before, "pricebeforediscount"),
    (Unit, Before, "lineitemprice unitprice priceeach priceperunit priceperitem productunitprice"),
    (Unit, Before, "itemunitprice unitsellingprice grossunitprice unitamount unitrate each"),
    (LikelyUnit, Before, "itemprice productprice price"),
    (LikelyUnit, Before, "originalprice regularprice listprice retailprice"),
    (LikelyUnit, Unsaid, "saleprice salesprice sellingprice"),
    (Line, Before, "grosssales linesubtotal itemsubtotal orderlinesubtotal productsales"),
    (Line, Before, "grossrevenue totalbeforediscount"),
    (Either, Before, "grossprice pricegross grossamount gross"),
    (Line, Unsaid, "linetotal lineitemtotal itemtotal rowtotal lineamount linevalue"),
    (Line, Unsaid, "extendedprice extprice extendedamount producttotal producttotalprice"),
    (LineOrOrder, Unsaid, "subtotal totalprice sales salesamount saleamount salesvalue revenue"),
    // Beside these, a plain total is more likely to have the tax in it.
    (Either, Unsaid, "rate amount"),
    (LineOrOrder, Unsaid, "total totalamount totalsales totalvalue totalrevenue totalspent"),
    (LineOrOrder, Unsaid, "transactionamount"),
    (Unit, After, "netunitprice discountedunitprice unitpriceafterdiscount"),
    (LikelyUnit, After, "itemcost discountedprice priceafterdiscount"),
    (Either, Unsaid, "lineprice value"),
    (Line, After, "netsales netrevenue nettotal orderlinetotal totalafterdiscount"),
    (Either, After, "netprice pricenet netamount finalprice pricepaid net"),
    (Order, Before, "ordersubtotal ordersubtotalamount"),
    (Order, After, "ordertotal ordertotalamount grandtotal ordervalue orderamount"),
];

/// A column of money.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amount {
    pub column: usize,
    pub per: Per,
    pub discounts: Discounts,
}

impl Amount {
    /// Whether a price times its quantity can be held against it.
    pub(super) fn may_be_line_total(&self) -> bool {
        matches!(self.per, Either | Line | LineOrOrder)
    }

    pub(crate) fn is_total(&self) -> bool {
        matches!(self.per, Line | LineOrOrder | Order)
    }
}

/// Those that the file has, best first.
pub(super) fn found(amounts: Amounts, position: impl Fn(&str) -> Option<usize>) -> Vec<Amount> {
    let mut found = Vec::new();
    for &(per, discounts, headers) in amounts {
        let columns = headers.split(' ').filter_map(&position);
        found.extend(columns.map(|column| Amount { column, per, discounts }));
    }
    found
}
