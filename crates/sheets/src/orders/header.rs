//! Finding the header, the separator, and what each column is.

use csv::{ReaderBuilder, StringRecord};
use haggle_domain::rule::DataType;
use haggle_domain::text::{Excerpt, list};
use haggle_domain::{Faults, Invalid, Named, named_enum};

use super::options::WantedAttribute;

/// How far down the header may be, below titles and empty rows.
const MAX_TITLE_LINES: usize = 50;
const MAX_HEADER_BYTES: usize = 64 * 1024;

named_enum! {
    #[non_exhaustive]
    pub enum Role {
        Order = "order",
        Quantity = "quantity",
        Price = "price",
        Time = "time",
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
        /// Not empty for a cancelled order.
        Cancelled = "cancelled",
        /// Beside a column that has only the date.
        TimeOfDay = "time_of_day",
    }
}

const REQUIRED: [Role; 4] = [Role::Order, Role::Quantity, Role::Price, Role::Time];

impl Role {
    /// The headers that mean it, as [`squeeze`] leaves them, best first.
    fn headers(self) -> &'static str {
        match self {
            Self::Order => {
                "orderid ordernumber orderno ordernr ordername order invoiceno invoicenumber invoiceid invoice \
                 transactionid transaction receiptnumber receiptno receiptid receipt basketid"
            }
            Self::Quantity => {
                "lineitemquantity quantity qty quantityrefund itemquantity itemqty quantityordered productquantity units"
            }
            Self::Price => {
                "lineitemprice unitprice itemcost itemprice priceeach priceperunit productprice price"
            }
            Self::Time => {
                "createdat invoicedate orderdate datecreated orderedat datetime timestamp date transactiondate \
                 saledate paidat paiddate ordertime transactiontime time"
            }
            Self::Product => {
                "productid stockcode lineitemsku sku itemsku productsku productcode itemcode itemid product \
                 lineitemname itemname productname item"
            }
            Self::Variant => "variantid variationid variant",
            Self::Group => {
                "groupids groupid groups group productgroup category categories productcategory categoryid producttype collection"
            }
            Self::Customer => {
                "customerid customer customeruser customeruserid email customeremail emailbilling billingemail"
            }
            Self::Channel => "channel saleschannel source createdvia",
            Self::Location => "locationid location storeid store",
            Self::Code => {
                "discountcode discountcodes couponcode couponcodes promocode promotioncode coupon coupons codes code"
            }
            Self::Currency => "currency ordercurrency currencycode",
            Self::Shipping => "shipping ordershippingamount shippingtotal shippingamount",
            Self::ShippingMethod => "shippingmethod shippingmethodtitle",
            Self::TimeOfDay => "timeofday time ordertime invoicetime transactiontime saletime",
            Self::Status => "orderstatus financialstatus status",
            Self::Cancelled => "cancelledat canceledat cancellationdate",
        }
    }

    /// Whether a later column stands in for a blank cell: a name for a SKU, an address for a guest.
    fn falls_back(self) -> bool {
        matches!(self, Self::Product | Self::Customer)
    }
}

/// `Unit Price`, `unit_price` and `UNITPRICE` are one header.
fn squeeze(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) struct Header {
    pub separator: u8,
    /// Where in the text the header starts.
    pub start: usize,
    pub cells: StringRecord,
    /// By [`Role`].
    columns: Vec<Vec<usize>>,
    /// Each wanted attribute's column, and the type that rules read it in.
    pub attributes: Vec<(usize, Option<DataType>)>,
}

impl Header {
    /// Takes the line and separator that make the most columns known. It drops the attributes that
    /// have no column.
    pub(super) fn find(
        text: &str,
        mapping: &[String],
        attributes: &mut Vec<WantedAttribute>,
    ) -> Result<Self, Faults> {
        let mapping =
            mapping.iter().map(|entry| read_mapping(entry)).collect::<Result<Vec<_>, _>>();
        let mapping = mapping.map_err(|cause| Faults::one("columns", cause))?;
        let head = &text[..text.floor_char_boundary(4 * MAX_HEADER_BYTES)];
        let starts = head.split_inclusive(['\n', '\r']).scan(0, |end, line| {
            *end += line.len();
            Some((*end - line.len(), line))
        });
        let lines = starts.filter(|(_, line)| !line.trim().is_empty()).take(MAX_TITLE_LINES);
        let mut best: Option<Self> = None;
        for (start, line) in lines {
            let separators = [b',', b';', b'\t', b'|']
                .into_iter()
                .filter(|separator| line.as_bytes().contains(separator));
            for header in
                separators.filter_map(|separator| Self::at(text, start, separator, &mapping))
            {
                best = best.filter(|best| best.score() >= header.score()).or(Some(header));
            }
            if best.as_ref().is_some_and(|best| best.missing().next().is_none()) {
                break;
            }
        }
        let nothing = "has no header; it needs columns for the order, quantity, price and time";
        let mut header = best.ok_or_else(|| Faults::one("file", nothing))?;
        header.check(&mapping)?;
        let names: Vec<_> = header.cells.iter().map(squeeze).collect();
        let is_shopify = names.iter().any(|name| name == "lineitemquantity");
        attributes.retain_mut(|wanted| {
            // `product.colour` is the column of that name, or else the column "Colour".
            let spellings =
                [&wanted.name, wanted.name.rsplit('.').next().unwrap_or_default()].map(squeeze);
            let column = spellings.iter().find_map(|spelling| {
                names.iter().position(|name| !name.is_empty() && name == spelling)
            });
            // Shopify writes what is about the whole order on its first row only.
            if is_shopify
                && column
                    .is_some_and(|at| !names[at].starts_with("lineitem") && names[at] != "vendor")
            {
                (wanted.on_cart, wanted.on_lines) = (true, false);
            }
            header.attributes.extend(column.map(|column| (column, wanted.data_type)));
            column.is_some()
        });
        Ok(header)
    }

    fn at(text: &str, start: usize, separator: u8, mapping: &[(Role, &str)]) -> Option<Self> {
        let line = &text.as_bytes()[start..text.len().min(start + MAX_HEADER_BYTES)];
        let cells = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .from_reader(line)
            .into_records()
            .next()?
            .ok()?;
        let names: Vec<_> = cells.iter().map(squeeze).collect();
        let position = |name: &str| names.iter().position(|own| own == name);
        let taken: Vec<_> =
            mapping.iter().filter_map(|(_, header)| position(&squeeze(header))).collect();
        let find = |role: &Role| -> Vec<usize> {
            if let Some((_, header)) = mapping.iter().rfind(|(mapped, _)| mapped == role) {
                return position(&squeeze(header)).into_iter().collect();
            }
            // Shopify calls the order's number "Name".
            let shopify =
                (*role == Role::Order && position("lineitemquantity").is_some()).then_some("name");
            let known = shopify.into_iter().chain(role.headers().split(' ')).filter_map(position);
            known
                .filter(|column| !taken.contains(column))
                .take(if role.falls_back() { 3 } else { 1 })
                .collect()
        };
        let mut columns: Vec<_> = Role::ALL.iter().map(find).collect();
        if columns[Role::TimeOfDay as usize] == columns[Role::Time as usize] {
            columns[Role::TimeOfDay as usize].clear();
        }
        Some(Self { separator, start, cells, columns, attributes: Vec::new() })
    }

    fn score(&self) -> (usize, usize) {
        (self.columns.iter().filter(|columns| !columns.is_empty()).count(), self.cells.len())
    }

    fn missing(&self) -> impl Iterator<Item = Role> {
        REQUIRED.into_iter().filter(|role| self.columns(*role).is_empty())
    }

    fn check(&self, mapping: &[(Role, &str)]) -> Result<(), Faults> {
        let has =
            list(self.cells.iter().filter(|cell| !cell.is_empty()).take(30).map(Excerpt), "and");
        if let Some((_, header)) = mapping.iter().find(|(role, _)| self.columns(*role).is_empty()) {
            return Err(Faults::one(
                "columns",
                Invalid::value(header, format_args!("is not a header; the file has {has}")),
            ));
        }
        let Some(first) = self.missing().next() else { return Ok(()) };
        let missing = list(self.missing(), "and");
        Err(Faults::one(
            "columns",
            format_args!(
                "must name the header for the {missing}, as in {first}=HEADER; the file has {has}"
            ),
        ))
    }

    /// Best first.
    pub(super) fn columns(&self, role: Role) -> &[usize] {
        &self.columns[role as usize]
    }
}

fn read_mapping(entry: &str) -> Result<(Role, &str), Invalid> {
    let role = |name: &str| match squeeze(name).as_str() {
        "unitprice" => Some(Role::Price),
        "date" => Some(Role::Time),
        name => Role::ALL.iter().copied().find(|role| squeeze(role.name()) == name),
    };
    let read = entry.split_once('=').and_then(|(name, header)| Some((role(name)?, header.trim())));
    read.ok_or_else(|| {
        Invalid::value(
            entry,
            format_args!("is not ROLE=HEADER, where ROLE is {}", list(Role::ALL, "or")),
        )
    })
}
