//! What a promotion added, by comparing its customers with a random share who were kept from it.
//!
//! With a tenth held out, the others would have spent nine times what those did. The margin is that
//! of the random split itself: it needs no count of the customers who bought nothing, and it holds
//! where a few customers spend most, as a variance for each group does not.

use std::collections::BTreeMap;

use foldhash::HashMap;
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};

use crate::money::{Amount, Currency, round_div};
use crate::{CustomerId, PromotionId, named_enum};

/// With fewer held out, the margin cannot be trusted.
const MIN_HELD_OUT: u64 = 30;

named_enum! {
    #[non_exhaustive]
    pub enum Verdict {
        TooEarly = "TOO_EARLY",
        More = "MORE",
        Less = "LESS",
        Unclear = "UNCLEAR",
    }
}

/// In one currency.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lift {
    pub currency: Currency,
    /// Those who ordered.
    pub offered_customers: u64,
    pub held_out_customers: u64,
    pub revenue: Estimate,
    pub orders: Estimate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    pub offered: Decimal,
    pub held_out: Decimal,
    pub added: Decimal,
    /// `added` is within this of the truth 19 times in 20.
    pub margin: Decimal,
    pub verdict: Verdict,
}

pub fn is_held_out(promotion: PromotionId, percent: u32, customer: &CustomerId) -> bool {
    let hash = Sha256::digest(format!("{promotion}:{customer}"));
    u64::from_be_bytes(hash.first_chunk().copied().unwrap_or_default()) % 100 < percent.into()
}

/// What each customer has paid, in minor units, and how many orders they have.
type Customers = HashMap<CustomerId, [u64; 2]>;

#[derive(Default)]
pub struct Spending(BTreeMap<&'static str, (Currency, Customers)>);

impl Spending {
    pub fn add_order(&mut self, customer: CustomerId, currency: Currency, paid: Amount) {
        let (_, customers) =
            self.0.entry(currency.code()).or_insert_with(|| (currency, Customers::default()));
        let [revenue, orders] = customers.entry(customer).or_default();
        (*revenue, *orders) = (revenue.saturating_add(paid.minor()), orders.saturating_add(1));
    }

    /// By currency.
    pub fn lift(&self, promotion: PromotionId, percent: u32) -> Vec<Lift> {
        let lift = |(currency, customers): &(Currency, Customers)| {
            let (mut revenue, mut orders, mut counts) =
                (Sums::default(), Sums::default(), [0_u64; 2]);
            for (customer, [paid, count]) in customers {
                let group = usize::from(is_held_out(promotion, percent, customer));
                revenue.add(group, (*paid).into());
                orders.add(group, 100 * u128::from(*count));
                counts[group] += 1;
            }
            let mut orders = orders.estimate(percent, counts[1], 2);
            (orders.offered, orders.held_out) =
                (orders.offered.normalize(), orders.held_out.normalize());
            let revenue = revenue.estimate(percent, counts[1], currency.decimals());
            Lift {
                currency: *currency,
                offered_customers: counts[0],
                held_out_customers: counts[1],
                revenue,
                orders,
            }
        };
        self.0.values().map(lift).collect()
    }
}

#[derive(Default)]
struct Sums {
    /// Of those who were offered it, and of those held out.
    groups: [u128; 2],
    squares: u128,
}

impl Sums {
    fn add(&mut self, group: usize, value: u128) {
        self.groups[group] = self.groups[group].saturating_add(value);
        self.squares = self.squares.saturating_add(value.saturating_mul(value));
    }

    fn estimate(&self, percent: u32, held_out_customers: u64, scale: u32) -> Estimate {
        let percent = u128::from(percent.clamp(1, 99));
        let scaled_up = |sum: u128| round_div(sum.saturating_mul(100 - percent), percent);
        let margin = match self.squares.checked_mul(100 * 196 * 196) {
            Some(_) => round_div(scaled_up(self.squares * 196 * 196).isqrt(), 100),
            None => self.squares.isqrt() * scaled_up(196 * 196).isqrt() / 100,
        };
        let decimal = |units: u128| {
            let signed = i128::try_from(units).unwrap_or(i128::MAX);
            Decimal::try_from_i128_with_scale(signed, scale).unwrap_or(Decimal::MAX)
        };
        let [offered, held_out] = self.groups;
        let (added, margin) = (decimal(offered) - decimal(scaled_up(held_out)), decimal(margin));
        let verdict = match added {
            _ if held_out_customers < MIN_HELD_OUT => Verdict::TooEarly,
            _ if added > margin => Verdict::More,
            _ if added < -margin => Verdict::Less,
            _ => Verdict::Unclear,
        };
        Estimate { offered: decimal(offered), held_out: decimal(held_out), added, margin, verdict }
    }
}
