//! An order's numbers, or the difference between two sets of them.
//!
//! They are signed: money in minor units, and quantities in ten-thousandths.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::{CompactString, ToCompactString};
use rust_decimal::Decimal;

use crate::PromotionId;
use crate::cart::{self, Cart, Goods};
use crate::money::{Amount, Currency, Quantity};
use crate::redemption::{History, Redemption, RedemptionStatus};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    pub currency: Currency,
    pub location_id: CompactString,
    pub channel: CompactString,
    pub prices_include_tax: bool,
    pub paid: i64,
    pub waived: i64,
    pub lines: BTreeMap<Item, Line>,
}

/// What a line is of. Only its id and whether it is shipping are known without the order's cart.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Item {
    pub line_id: CompactString,
    pub product_id: CompactString,
    pub variant_id: CompactString,
    /// Empty for none.
    pub tax_rate: CompactString,
    pub is_shipping: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    pub quantity: i64,
    pub subtotal: i64,
    pub shares: BTreeMap<Source, Share>,
}

/// Where a share of a discount comes from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Source {
    pub promotion_id: PromotionId,
    pub version: u64,
    pub campaign_id: Option<PromotionId>,
    pub code: CompactString,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    pub quantity: i64,
    pub amount: i64,
}

fn signed(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}

impl Source {
    pub fn new(promotion_id: PromotionId) -> Self {
        Self { promotion_id, version: 0, campaign_id: None, code: CompactString::default() }
    }

    /// Itself, or through its campaign.
    pub fn is_among(&self, promotions: &BTreeSet<PromotionId>) -> bool {
        [self.promotion_id].iter().chain(&self.campaign_id).any(|id| promotions.contains(id))
    }
}

impl Item {
    fn describe(&mut self, line: &cart::Line) {
        if let Goods::Item { product_id, variant_id, .. } = &line.goods {
            (self.product_id, self.variant_id) = (product_id.clone(), variant_id.clone());
        }
        let rate = Some(line.tax_rate.to_decimal().normalize()).filter(|rate| !rate.is_zero());
        self.tax_rate = rate.map(|rate| rate.to_compact_string()).unwrap_or_default();
    }
}

impl Line {
    pub fn discount(&self) -> i64 {
        self.shares.values().map(|share| share.amount).fold(0, i64::saturating_add)
    }
}

impl Figures {
    pub fn zero(currency: Currency) -> Self {
        let (location_id, channel, prices_include_tax, paid, waived, lines) = Default::default();
        Self { currency, location_id, channel, prices_include_tax, paid, waived, lines }
    }

    /// In major units.
    pub fn money(&self, minor: i64) -> Decimal {
        Decimal::new(minor, self.currency.decimals())
    }

    /// In whole units.
    pub fn units(ten_thousandths: i64) -> Decimal {
        Decimal::new(ten_thousandths, 4).normalize()
    }

    /// What the order has now, with no versions yet. One that is not committed has nothing.
    pub fn of(order: &Redemption, history: &History, cart: Option<&Cart>) -> Self {
        let mut figures =
            Self { location_id: history.location_id.clone(), ..Self::zero(order.quote.currency) };
        if let Some(cart) = cart {
            (figures.location_id, figures.channel) =
                (cart.location_id().into(), cart.channel().into());
            figures.prices_include_tax = cart.prices_include_tax();
        }
        if order.status != RedemptionStatus::Committed {
            return figures;
        }
        (figures.paid, figures.waived) =
            (signed(history.paid(order).minor()), signed(history.waived().minor()));
        let kept = |line: usize, amount: Amount| {
            signed((amount - order.returned_part(line, amount)).minor())
        };
        // Part of a quantity is rounded as part of an amount is.
        let kept_units =
            |line, units: Quantity| kept(line, Amount::from_minor(units.ten_thousandths()));
        let mut lines = vec![Line::default(); order.quote.lines.len()];
        for applied in &order.quote.applied {
            let (campaign_id, code) =
                (applied.campaign_id, applied.code.clone().unwrap_or_default());
            let source = Source { campaign_id, code, ..Source::new(applied.promotion_id) };
            for share in &applied.shares {
                let (quantity, amount) =
                    (kept_units(share.line, share.quantity), kept(share.line, share.amount));
                lines[share.line].shares.insert(source.clone(), Share { quantity, amount });
            }
        }
        for (at, (priced, mut line)) in order.quote.lines.iter().zip(lines).enumerate() {
            let mut item = Item {
                line_id: priced.id.clone(),
                is_shipping: priced.is_shipping,
                ..Item::default()
            };
            let sold = cart.and_then(|cart| cart.lines().get(at)).filter(|it| it.id == priced.id);
            sold.into_iter().for_each(|sold| item.describe(sold));
            // So that what was paid for it is exact, where a refund has rounded.
            (line.quantity, line.subtotal) =
                (kept_units(at, priced.quantity), kept(at, priced.total()) + line.discount());
            figures.lines.insert(item, line);
        }
        figures.drop_zeros();
        figures
    }

    /// Takes what only a cart tells from figures that had one.
    pub fn describe_as(&mut self, earlier: &Self) {
        (self.location_id, self.channel) = (earlier.location_id.clone(), earlier.channel.clone());
        self.prices_include_tax = earlier.prices_include_tax;
        let known: BTreeMap<_, _> =
            earlier.lines.keys().map(|item| (&item.line_id, item)).collect();
        let lines = std::mem::take(&mut self.lines).into_iter();
        self.lines = lines
            .map(|(item, line)| (known.get(&item.line_id).map_or(item, |&it| it.clone()), line))
            .collect();
    }

    pub fn number_versions(&mut self, version: impl Fn(PromotionId) -> u64) {
        for line in self.lines.values_mut() {
            let shares = std::mem::take(&mut line.shares).into_iter();
            line.shares = shares
                .map(|(it, share)| (Source { version: version(it.promotion_id), ..it }, share))
                .collect();
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.lines.values().flat_map(|line| line.shares.keys())
    }

    pub fn is_zero(&self) -> bool {
        (self.paid, self.waived) == (0, 0) && self.lines.is_empty()
    }

    /// A sum has the currency, location, channel and terms of tax of its latest part.
    #[must_use]
    pub fn plus(self, later: &Self) -> Self {
        later.clone().with(&self, 1)
    }

    /// What leads from these to `next`. Numbers of two places or currencies must not be netted, so
    /// then it is a reversal and a new one.
    pub fn differences_to(&self, next: &Self) -> Vec<Self> {
        let setting = |it: &Self| {
            (it.currency, it.location_id.clone(), it.channel.clone(), it.prices_include_tax)
        };
        if self.is_zero() || setting(self) == setting(next) {
            return vec![next.clone().with(self, -1)];
        }
        let nothing = Self { paid: 0, waived: 0, lines: BTreeMap::new(), ..self.clone() };
        [nothing.with(self, -1)]
            .into_iter()
            .chain((!next.is_zero()).then(|| next.clone()))
            .collect()
    }

    fn with(mut self, other: &Self, sign: i64) -> Self {
        let add = |sum: &mut i64, part: i64| *sum = sum.saturating_add(part.saturating_mul(sign));
        add(&mut self.paid, other.paid);
        add(&mut self.waived, other.waived);
        for (item, part) in &other.lines {
            let line = self.lines.entry(item.clone()).or_default();
            add(&mut line.quantity, part.quantity);
            add(&mut line.subtotal, part.subtotal);
            for (source, part) in &part.shares {
                let share = line.shares.entry(source.clone()).or_default();
                add(&mut share.quantity, part.quantity);
                add(&mut share.amount, part.amount);
            }
        }
        self.drop_zeros();
        self
    }

    fn drop_zeros(&mut self) {
        self.lines.retain(|_, line| {
            line.shares.retain(|_, share| *share != Share::default());
            *line != Line::default()
        });
    }
}
