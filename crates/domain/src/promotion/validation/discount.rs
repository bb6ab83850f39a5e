//! A method's value, or its tiers.

use rust_decimal::Decimal;

use super::check::{Check, positive};
use crate::money::{Amount, Percent, Price, Quantity, UNIT};
use crate::promotion::{Base, Discount, Kind, MethodType, Requirement, Tier, TierStep, Tiers};
use crate::{Cause, Invalid};

const MAX_TIERS: usize = 50;

impl Check<'_> {
    /// With tiers, the discount is the highest one's.
    pub(super) fn discounts(&mut self) -> Option<(Discount, Option<Box<Tiers>>)> {
        let method = &self.definition.method;
        if self.must_be_complete && method.is_empty() {
            self.faults.note("method", Cause::Required(", except in a draft"));
        }
        self.needed("method.type", method.method_type());
        if method.tiers.is_empty() {
            let value = self.needed("method.value", method.value)?;
            return Some((self.discount("method.value", value)?, None));
        }
        if method.tiers.len() > MAX_TIERS {
            self.faults.add("method.tiers", format_args!("is over the limit of {MAX_TIERS}"));
            return None;
        }
        let steps: Vec<_> =
            (0..method.tiers.len()).filter_map(|index| self.tier(&method.tiers, index)).collect();
        let highest = steps.last()?.discount;
        Some((highest, Some(Box::new(Tiers { steps, same_product: method.same_product }))))
    }

    fn discount(&mut self, field: &str, value: Decimal) -> Option<Discount> {
        let (kind, method) = (self.definition.kind, &self.definition.method);
        let is_price = method.method_type() == Some(MethodType::Price);
        self.refuse(field, is_price && value.is_zero(), Cause::PriceOfZero);
        let price = self.faults.check(field, positive(value).and_then(Price::new))?;
        if method.method_type()? == MethodType::Percentage {
            let base = match kind {
                Kind::Standard if method.adds_up => Base::StartOfTurn,
                Kind::Standard if method.same_product => Base::EachPortion,
                _ => Base::Sum,
            };
            return Some(Discount::Percentage(
                self.faults.check(field, Percent::new(value))?,
                base,
            ));
        }
        let currency = self.currency()?;
        let fine =
            Some(price.fine_minor(currency)).filter(|fine| *fine <= Amount::MAX.wide() * UNIT);
        let fine = fine.and_then(|fine| fine.try_into().ok()).ok_or_else(|| currency.past_limit());
        let (value, per_unit) = (self.faults.check(field, fine)?, method.is_per_unit(kind));
        Some(match is_price {
            true => Discount::Price { value, per_unit },
            false => {
                Discount::Fixed { value, per_unit, tax_inclusive: self.definition.tax_inclusive }
            }
        })
    }

    fn tier(&mut self, tiers: &[Tier], index: usize) -> Option<TierStep> {
        let field = |name: &str| format!("method.tiers[{index}].{name}");
        let Tier { from_amount, from_quantity, value } = tiers[index];
        let value =
            self.faults.check(field("value"), value.ok_or_else(|| Invalid::new("is required")));
        let discount = value.and_then(|value| self.discount(&field("value"), value));

        let by_quantity = from_quantity.is_some();
        let field = field(if by_quantity { "from_quantity" } else { "from_amount" });
        let threshold = from_quantity.or(from_amount);
        self.refuse(&field, threshold.is_none(), Cause::Required(", or else from_quantity"));
        self.refuse(
            &field,
            by_quantity && from_amount.is_some(),
            "cannot be given together with from_amount",
        );
        if let Some(before) = index.checked_sub(1).map(|before| &tiers[before]) {
            let cause = "differs from the tier before; tiers are all by amount or all by quantity";
            self.refuse(&field, by_quantity != before.from_quantity.is_some(), cause);
            let is_higher = threshold > before.from_quantity.or(before.from_amount);
            self.refuse(&field, !is_higher, "must be higher than that of the tier before");
        }
        // The first tier may be for every cart.
        let from = match (by_quantity, threshold?.is_zero()) {
            (true, true) => Requirement::Quantity(Quantity::ZERO),
            (true, false) => Requirement::Quantity(self.quantity(&field, threshold)?),
            (false, true) => Requirement::Amount(Amount::ZERO),
            (false, false) => Requirement::Amount(self.amount(&field, threshold)?),
        };
        Some(TierStep { from, discount: discount?, value: value? })
    }
}
