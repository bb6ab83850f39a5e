//! What a shopper is about to buy.

mod attributes;
mod fingerprint;

pub use attributes::{AttributeValue, Attributes};
use compact_str::CompactString;
use smallvec::SmallVec;

use crate::money::{Amount, Currency, Price, Quantity, TaxRate};
use crate::text::{check_prose, fold};
use crate::{Code, CustomerId, Faults, Invalid, Unchecked};

pub const MAX_LINES: usize = 5_000;
pub const MAX_CODES: usize = 50;
const MAX_ALIASES: usize = 5;
const MAX_ID_CHARS: usize = 256;

/// Some units of one product, or one shipping charge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub id: CompactString,
    pub goods: Goods,
    pub quantity: Quantity,
    pub unit_price: Price,
    pub tax_rate: TaxRate,
    pub discountable: bool,
    pub attributes: Attributes,
}

/// What a line charges for. Empty text is an absent fact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goods {
    Item {
        product_id: CompactString,
        variant_id: CompactString,
        group_ids: SmallVec<[CompactString; 1]>,
    },
    Shipping {
        method: CompactString,
    },
}

impl Line {
    /// Discountable, with no tax rate and no attributes.
    pub fn new(id: CompactString, goods: Goods, quantity: Quantity, unit_price: Price) -> Self {
        let (tax_rate, attributes) = Default::default();
        Self { id, goods, quantity, unit_price, tax_rate, discountable: true, attributes }
    }

    pub fn is_shipping(&self) -> bool {
        matches!(self.goods, Goods::Shipping { .. })
    }

    /// Whether a promotion on shipping, or else one on items, may discount it.
    pub(crate) fn is_open_to(&self, on_shipping: bool) -> bool {
        self.discountable && self.is_shipping() == on_shipping
    }
}

/// Who is buying, and where.
#[derive(Clone, Debug, Default)]
pub struct Shopper {
    pub channel: CompactString,
    pub location_id: CompactString,
    pub customer_id: Option<CustomerId>,
    pub attributes: Attributes,
}

/// The parts of a cart, before they are checked against each other.
#[derive(Clone, Debug, Default)]
pub struct CartParts {
    pub currency: Option<Currency>,
    pub shopper: Shopper,
    pub codes: Vec<Code>,
    pub prices_include_tax: bool,
    /// The items in the request's order, and then the shipping charges.
    pub lines: Vec<Line>,
}

/// A cart within every limit, so that pricing it cannot overflow.
#[derive(Clone, Debug)]
pub struct Cart {
    pub(crate) currency: Currency,
    /// With its channel folded.
    pub(crate) shopper: Shopper,
    typed_channel: CompactString,
    /// Ascending, distinct, and without the customer's own id.
    aliases: Vec<CustomerId>,
    /// Ascending and distinct.
    pub(crate) codes: Vec<Code>,
    pub(crate) prices_include_tax: bool,
    pub(crate) lines: Vec<Line>,
    /// Each line's, in the same order.
    pub(crate) subtotals: Vec<Amount>,
    /// Indexes into `lines`, by ascending id: the order that settles every tie.
    pub(crate) line_order: Vec<usize>,
    /// Of the items.
    pub(crate) subtotal: Amount,
    /// Of the items.
    pub(crate) quantity: Quantity,
}

impl Cart {
    pub fn new(parts: impl Into<Unchecked<CartParts>>) -> Result<Self, Faults> {
        let Unchecked { value: parts, mut faults } = parts.into();
        let CartParts { currency, shopper, mut codes, prices_include_tax, lines } = parts;
        let items = lines.iter().filter(|line| !line.is_shipping()).count();
        Self::check_size(items, lines.len() - items, codes.len())?;
        let typed_channel = shopper.channel.clone();
        let shopper = shopper.checked(&mut faults);
        let line_order = order_by_id(&lines, items, &mut faults);
        let Some(currency) = currency else {
            faults.add("currency", "is required");
            return Err(faults);
        };
        codes.sort_unstable();
        codes.dedup();

        let subtotals: Vec<_> =
            lines.iter().map(|line| line.unit_price.times(line.quantity, currency)).collect();
        let (mut subtotal, mut shipping, mut quantity) = <(Amount, Amount, Quantity)>::default();
        for (line, amount) in lines.iter().zip(&subtotals) {
            if line.is_shipping() {
                shipping = shipping.saturating_add(*amount);
            } else {
                subtotal = subtotal.saturating_add(*amount);
                quantity = quantity.saturating_add(line.quantity);
            }
        }
        for (field, sum) in [("lines", subtotal), ("shipping", shipping)] {
            if sum > Amount::MAX {
                faults.add(field, format_args!("the subtotal {}", currency.past_limit()));
            }
        }
        faults.or(Self {
            currency,
            shopper,
            typed_channel,
            aliases: Vec::new(),
            codes,
            prices_include_tax,
            lines,
            subtotals,
            line_order,
            subtotal,
            quantity,
        })
    }

    /// With other ids of the same shopper, such as an e-mail address or a card's fingerprint.
    pub fn with_aliases(mut self, mut aliases: Vec<CustomerId>) -> Result<Self, Faults> {
        let refuse = |cause: &dyn std::fmt::Display| Err(Faults::one("customer_aliases", cause));
        if aliases.len() > MAX_ALIASES {
            return refuse(&format_args!(
                "has {} entries; the limit is {MAX_ALIASES}",
                aliases.len()
            ));
        }
        if !aliases.is_empty() && self.customer_id().is_none() {
            return refuse(&"need a customer_id; give one of them as that");
        }
        aliases.retain(|alias| Some(alias) != self.customer_id());
        aliases.sort_unstable();
        aliases.dedup();
        self.aliases = aliases;
        Ok(self)
    }

    /// The same shopper's, with other lines.
    pub(crate) fn with_lines(&self, lines: Vec<Line>) -> Result<Self, Faults> {
        let cart = Self::new(CartParts {
            currency: Some(self.currency),
            shopper: Shopper { channel: self.typed_channel.clone(), ..self.shopper.clone() },
            codes: self.codes.clone(),
            prices_include_tax: self.prices_include_tax,
            lines,
        })?;
        Ok(Self { aliases: self.aliases.clone(), ..cart })
    }

    /// Lets a reader refuse an outsized cart before it converts any of it.
    pub fn check_size(items: usize, charges: usize, codes: usize) -> Result<(), Faults> {
        let mut faults = Faults::default();
        let sizes = [
            ("lines", items, MAX_LINES),
            ("shipping", charges, MAX_LINES),
            ("codes", codes, MAX_CODES),
        ];
        for (field, size, limit) in sizes {
            if size > limit {
                faults.add(field, format_args!("has {size} entries; the limit is {limit}"));
            }
        }
        faults.or(())
    }

    pub fn currency(&self) -> Currency {
        self.currency
    }

    pub fn customer_id(&self) -> Option<&CustomerId> {
        self.shopper.customer_id.as_ref()
    }

    pub fn customer_aliases(&self) -> &[CustomerId] {
        &self.aliases
    }

    /// The customer's id, and then its aliases.
    pub fn customer_ids(&self) -> impl Iterator<Item = &CustomerId> {
        self.customer_id().into_iter().chain(&self.aliases)
    }

    /// As it was sent.
    pub fn channel(&self) -> &str {
        &self.typed_channel
    }

    pub fn location_id(&self) -> &str {
        &self.shopper.location_id
    }

    pub fn attributes(&self) -> &Attributes {
        &self.shopper.attributes
    }

    pub fn prices_include_tax(&self) -> bool {
        self.prices_include_tax
    }

    pub fn codes(&self) -> &[Code] {
        &self.codes
    }

    /// Of the items, before discounts.
    pub fn subtotal(&self) -> Amount {
        self.subtotal
    }

    pub fn shipping_subtotal(&self) -> Amount {
        self.subtotals.iter().copied().sum::<Amount>() - self.subtotal
    }

    pub fn lines(&self) -> &[Line] {
        &self.lines
    }
}

impl Shopper {
    pub(crate) fn checked(mut self, faults: &mut Faults) -> Self {
        faults.check("location_id", check_prose(&self.location_id, MAX_ID_CHARS));
        if faults.check("channel", check_prose(&self.channel, MAX_ID_CHARS)).is_some() {
            self.channel = fold(&self.channel);
        }
        self
    }
}

fn order_by_id(lines: &[Line], items: usize, faults: &mut Faults) -> Vec<usize> {
    let mut refuse = |index: usize, cause: Invalid| match index.checked_sub(items) {
        None => faults.add(format_args!("lines[{index}].id"), cause),
        Some(index) => faults.add(format_args!("shipping[{index}].id"), cause),
    };
    for (index, line) in lines.iter().enumerate() {
        if line.id.is_empty() {
            refuse(index, Invalid::new("is required"));
        } else if let Err(cause) = check_prose(&line.id, MAX_ID_CHARS) {
            refuse(index, cause);
        }
    }
    // An id's first bytes, as a number, settle nearly every comparison.
    let head = |id: &str| {
        let first = &id.as_bytes()[..id.len().min(8)];
        first.iter().rfold(0, |head, byte| head >> 8 | u64::from(*byte) << 56)
    };
    let heads: SmallVec<[u64; 32]> = lines.iter().map(|line| head(&line.id)).collect();
    let mut order: Vec<_> = (0..lines.len()).collect();
    order.sort_by(|&a, &b| heads[a].cmp(&heads[b]).then_with(|| lines[a].id.cmp(&lines[b].id)));
    for pair in order.windows(2) {
        let id = &lines[pair[1]].id;
        if heads[pair[0]] == heads[pair[1]] && lines[pair[0]].id == *id {
            refuse(
                pair[1],
                Invalid::value(id, "is repeated; ids are unique over lines and shipping"),
            );
        }
    }
    order
}
