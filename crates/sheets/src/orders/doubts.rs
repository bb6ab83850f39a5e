//! What was read, but perhaps not as it was meant.

use haggle_domain::named_enum;

named_enum! {
    /// Each follows "Line 7".
    pub(super) enum Doubt {
        RoundedId = "has an order id that a spreadsheet has rounded, so different orders may have merged",
        LongOrder = "is a day or more from its order's other rows; if order ids are reused, different orders have merged",
        TwoLocations = "is at another location than its order's other rows; if each location numbers its own orders, different orders have merged",
        Overlap = "adds to an order from above a repeated header; if files that overlap were joined, such orders count twice",
        Refunded = "is marked as refunded or returned; such rows count as the sales that they were",
        NoOrder = "has no order id and no date; such rows are taken to continue the order above",
        MaybeSummary = "has no product, and the amount of its order's other row; if it only sums the order up, the order counts twice",
        ForeignMark = "has a price that is marked with another currency; every price is taken at its face value",
        FinePrice = "has a price with over 4 decimals; such prices are rounded to 4",
        UnevenTotal = "has a total that no price of 4 decimals gives; the last unit of such a line is a line of its own, and takes the difference",
        Shipping = "has a shipping charge that is not an amount; such charges are left out",
    }
}
