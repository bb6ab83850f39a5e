//! Adding entries up by day, promotion, product, location or channel.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use rust_decimal::Decimal;

use super::Entry;
use crate::money::Currency;
use crate::{Faults, PromotionId, named_enum};

named_enum! {
    #[non_exhaustive]
    pub enum Grouping {
        Day = "DAY",
        Promotion = "PROMOTION",
        Product = "PRODUCT",
        Location = "LOCATION",
        Channel = "CHANNEL",
    }
}

/// What is not grouped by is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct SummaryKey {
    pub day: Option<Date>,
    pub promotion_id: Option<PromotionId>,
    pub product_id: CompactString,
    pub location_id: CompactString,
    pub channel: CompactString,
    pub currency: &'static str,
}

/// A number that its grouping would count twice, or could not divide, is None.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SummaryRow {
    pub key: SummaryKey,
    /// The units sold or, of promotions, the units that they discounted.
    pub quantity: Decimal,
    pub subtotal: Option<Decimal>,
    pub discount: Decimal,
    pub paid: Option<Decimal>,
    pub waived: Option<Decimal>,
}

/// Quantity, subtotal, discount, paid and waived.
type Sums = [i128; 5];

pub struct Summary {
    groups: BTreeSet<Grouping>,
    zone: TimeZone,
    promotions: Option<BTreeSet<PromotionId>>,
    /// Letter case does not tell channels apart, so each goes by the first spelling that is met.
    channels: BTreeMap<CompactString, CompactString>,
    rows: BTreeMap<SummaryKey, (Currency, Sums)>,
}

impl Summary {
    /// So many fit a gRPC client's reply.
    pub const MAX_ROWS: usize = 20_000;

    /// With `promotions`, only their shares count.
    pub fn new(
        groups: BTreeSet<Grouping>,
        zone: TimeZone,
        promotions: Option<BTreeSet<PromotionId>>,
    ) -> Self {
        Self { groups, zone, promotions, channels: BTreeMap::new(), rows: BTreeMap::new() }
    }

    fn is_by(&self, grouping: Grouping) -> bool {
        self.groups.contains(&grouping)
    }

    fn is_of_shares(&self) -> bool {
        self.promotions.is_some() || self.is_by(Grouping::Promotion)
    }

    fn has_payments(&self) -> bool {
        !self.is_of_shares() && !self.is_by(Grouping::Product)
    }

    pub fn add(&mut self, Entry { booked_at, figures, .. }: &Entry) -> Result<(), Faults> {
        let channel = self.is_by(Grouping::Channel).then(|| {
            let first = self.channels.entry(crate::text::fold(&figures.channel));
            first.or_insert_with(|| figures.channel.clone()).clone()
        });
        let text = |grouping, text: &CompactString| {
            if self.is_by(grouping) { text.clone() } else { CompactString::default() }
        };
        let key = SummaryKey {
            day: self.is_by(Grouping::Day).then(|| self.zone.to_datetime(*booked_at).date()),
            location_id: text(Grouping::Location, &figures.location_id),
            channel: channel.unwrap_or_default(),
            currency: figures.currency.code(),
            ..SummaryKey::default()
        };
        let mut parts = Vec::from_iter(
            self.has_payments().then(|| (key.clone(), [0, 0, 0, figures.paid, figures.waived])),
        );
        for (item, line) in &figures.lines {
            let key =
                SummaryKey { product_id: text(Grouping::Product, &item.product_id), ..key.clone() };
            if !self.is_of_shares() {
                parts.push((key, [line.quantity, line.subtotal, line.discount(), 0, 0]));
                continue;
            }
            let wanted = line
                .shares
                .iter()
                .filter(|(it, _)| self.promotions.as_ref().is_none_or(|ids| it.is_among(ids)));
            parts.extend(wanted.map(|(source, share)| {
                let promotion_id = self.is_by(Grouping::Promotion).then_some(source.promotion_id);
                (
                    SummaryKey { promotion_id, ..key.clone() },
                    [share.quantity, 0, share.amount, 0, 0],
                )
            }));
        }
        for (key, part) in parts {
            let (_, sums) = self.rows.entry(key).or_insert((figures.currency, Sums::default()));
            sums.iter_mut()
                .zip(part)
                .for_each(|(sum, part)| *sum = sum.saturating_add(part.into()));
        }
        if self.rows.len() > Self::MAX_ROWS {
            let cause = "gives more than 20,000 rows; group by less, ask for fewer days, or export the journal";
            return Err(Faults::one("group_by", cause));
        }
        Ok(())
    }

    /// In the order of their keys.
    pub fn rows(self) -> Vec<SummaryRow> {
        let (is_of_shares, has_payments) = (self.is_of_shares(), self.has_payments());
        let decimal =
            |sum, scale| Decimal::try_from_i128_with_scale(sum, scale).unwrap_or(Decimal::MAX);
        let row = |(key, (currency, [quantity, subtotal, discount, paid, waived])): (
            _,
            (Currency, Sums),
        )| {
            let money = |sum| decimal(sum, currency.decimals());
            SummaryRow {
                key,
                quantity: decimal(quantity, 4).normalize(),
                subtotal: (!is_of_shares).then(|| money(subtotal)),
                discount: money(discount),
                paid: has_payments.then(|| money(paid)),
                waived: has_payments.then(|| money(waived)),
            }
        };
        self.rows.into_iter().map(row).collect()
    }
}
