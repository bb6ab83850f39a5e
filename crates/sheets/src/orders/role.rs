//! What a column can be for, and the everyday headers that mean it.

use haggle_domain::named_enum;

named_enum! {
    #[non_exhaustive]
    pub enum Role {
        Order = "order",
        Quantity = "quantity",
        /// Of one unit.
        Price = "price",
        Time = "time",
        /// Beside a column that has only the date.
        TimeOfDay = "time_of_day",
        /// Stands in for the price, or checks it.
        LineTotal = "line_total",
        /// This and the next two only check the prices.
        OrderTotal = "order_total",
        Discount = "discount",
        Tax = "tax",
        Product = "product",
        Variant = "variant",
        Group = "group",
        Customer = "customer",
        Channel = "channel",
        Location = "location",
        Code = "code",
        Currency = "currency",
        Shipping = "shipping",
        ShippingMethod = "shipping_method",
        Status = "status",
        /// A flag, or the date on which the order was cancelled.
        Cancelled = "cancelled",
        /// A flag for one row.
        Voided = "voided",
        /// Such as sale, refund or payment.
        RowType = "row_type",
        /// Filled in on a row whose price is in another row's.
        Parent = "parent",
    }
}

impl Role {
    pub(super) const REQUIRED: [Self; 4] = [Self::Order, Self::Quantity, Self::Price, Self::Time];

    /// As `squeeze` leaves them, best first. Those of prices and line totals are in `amounts`.
    pub(super) fn headers(self) -> &'static str {
        match self {
            Self::Order => {
                "orderid ordernumber orderno ordernr ordername order invoiceno invoicenumber \
                 invoiceid invoice transactionid transaction receiptnumber receiptno receiptid \
                 receipt basketid ordernum orderref orderreference ordercode salesorderid \
                 salesordernumber salesorderno salesorder ticketid ticketnumber ticketno ticketnum \
                 ticket saleid salenumber saleno salenum salesid checkid checknumber checkno check \
                 billid billnumber billno bill transactionnumber transactionno txnid transid \
                 invoicenum receiptnum purchaseid basket cartid sale"
            }
            Self::Quantity => {
                "lineitemquantity quantity qty quantityrefund itemquantity itemqty quantityordered \
                 productquantity units qtyordered orderedquantity orderquantity orderqty productqty \
                 quantitysold qtysold unitssold quantitypurchased transactionqty linequantity \
                 orderitemquantity netquantity netitemssold"
            }
            Self::Time => {
                "createdat invoicedate orderdate datecreated orderedat datetime timestamp date \
                 transactiondate saledate purchasedate salesdate datesold soldat receiptdate \
                 ticketdate billdate orderdatetime dateordered dateplaced placedat createdon \
                 createddate created transactioncreationdate businessdate opened paidat paiddate \
                 ordertime transactiontime time day"
            }
            Self::TimeOfDay => {
                "timeofday time ordertime invoicetime transactiontime saletime purchasetime \
                 receipttime tickettime"
            }
            Self::Price | Self::LineTotal => "",
            Self::OrderTotal => {
                "ordersubtotal ordersubtotalamount ordertotal ordertotalamount grandtotal \
                 invoicetotal receipttotal tickettotal ordervalue orderamount"
            }
            Self::Discount => {
                "linediscount itemdiscount discount discounts discountamount discnt totaldiscount \
                 discounttotal cartdiscountamount orderdiscount discountpercent discountpercentage \
                 discountpct discountrate discountapplied"
            }
            Self::Tax => {
                "linetax itemtax tax taxes taxamount salestax vat vatamount gst taxtotal totaltax \
                 ordertotaltaxamount taxrate vatrate"
            }
            Self::Product => {
                "productid stockcode lineitemsku sku itemsku productsku productcode itemcode itemid \
                 product lineitemname itemname productname item menuitem article articlenumber \
                 productnumber itemtitle producttitle lineitem itemdescription productdescription \
                 description"
            }
            Self::Variant => "variantid variationid variant",
            Self::Group => {
                "groupids groupid groups group productgroup category categories productcategory \
                 categoryid producttype collection categoryname itemcategory productline department"
            }
            Self::Customer => {
                "customerid customer customeruser customeruserid email customeremail emailbilling \
                 billingemail customernumber customerno customercode clientid buyeremail"
            }
            Self::Channel => "channel saleschannel source createdvia ordersource",
            Self::Location => {
                "locationid location storeid store storename storelocation locationname outlet branch"
            }
            Self::Code => {
                "discountcode discountcodes couponcode couponcodes promocode promotioncode coupon \
                 coupons codes code vouchercode"
            }
            Self::Currency => "currency ordercurrency currencycode ordercurrencycode",
            Self::Shipping => {
                "shipping ordershippingamount shippingtotal shippingamount shippingfee \
                 shippingcharge ordershipping shippingandhandling deliveryfee deliverycharge"
            }
            Self::ShippingMethod => "shippingmethod shippingmethodtitle shipmethod",
            Self::Status => "orderstatus financialstatus status transactionstatus paymentstatus",
            Self::Cancelled => {
                "cancelledat canceledat cancellationdate cancelled canceled iscancelled iscanceled \
                 cancelledon canceledon"
            }
            Self::Voided => "void voided isvoid isvoided voidflag voidedat isrefund isreturn",
            Self::RowType => {
                "eventtype linetype rowtype recordtype transactiontype operationtype receipttype \
                 salekind saletype itemstatus linestatus lineitemstatus type"
            }
            Self::Parent => "parentitemid",
        }
    }

    /// A later column stands in for a blank cell: a name for a SKU, an address for a guest.
    pub(super) fn most_columns(self) -> usize {
        match self {
            Self::Product | Self::Customer | Self::RowType => 3,
            _ => 1,
        }
    }

    /// Parts of a header that make it worth offering for the role, best first.
    pub(super) fn hints(self) -> &'static str {
        match self {
            Self::Order => "ticket receipt invoice transaction order bill ref id",
            Self::Quantity => "qty quant units count pieces pcs amount",
            Self::Price | Self::LineTotal => "price amount total cost value",
            Self::Time => "date time day when",
            Self::TimeOfDay => "time hour clock",
            Self::Product => "sku product item article barcode upc ean plu title name",
            Self::Variant => "varia option size",
            Self::Group => "categor group depart collection famil class type tag",
            Self::Customer => "cust client buyer shopper member email loyalty user guest account",
            Self::Channel => "channel source platform dining ordertype marketplace origin",
            Self::Location => "location store branch outlet shop site venue register",
            Self::Code => "coupon promo voucher discountname discountcode",
            Self::Shipping => "shippingcost shippingprice freight postage shipping delivery",
            Self::ShippingMethod => {
                "shipmode carrier courier shippingservice shippingtype delivery"
            }
            _ => "",
        }
    }
}
