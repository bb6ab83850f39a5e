//! What a promotion gives: its minimum, and how it picks its units.

use rust_decimal::Decimal;

use super::check::Check;
use crate::Cause;
use crate::money::Quantity;
use crate::promotion::{
    Allocation, Bundle, BundlePart, Combining, Deal, Kind, Mechanic, Minimum, Part, PickOrder,
    Requirement, Sets, Source, Target, Threshold, UnitCaps,
};
use crate::rule::{Condition, Rule, RuleSet, check_size};

const MAX_PARTS: usize = 8;
const MAX_PART_QUANTITY: u16 = 100;

impl Check<'_> {
    pub(super) fn deal(&mut self) -> Option<Deal> {
        let method = &self.definition.method;
        let minimum = self.minimum();
        let max_amount = self.amount("method.max_amount", method.max_amount);
        let mut targets = self.conditions(RuleSet::Target);
        let discounts = self.discounts();
        let target = self.needed("method.target", method.target);
        let mut mechanic = self.mechanic()?;
        // As in "3 for 2". Then each line is tested once, and the index can name the lines.
        if let Mechanic::Bundle(bundle) = &mut mechanic
            && method.parts.windows(2).all(|pair| are_alike(&pair[0].rules, &pair[1].rules))
        {
            bundle.parts.iter_mut().for_each(|part| targets = std::mem::take(&mut part.conditions));
        }
        let (discount, tiers) = discounts?;
        Some(Deal {
            target: target?,
            targets,
            minimum,
            mechanic,
            discount,
            tiers,
            max_amount,
            skip_discounted: method.skip_discounted,
            spread_over_set: method.spread_over_set,
            combining: Combining::of(self.definition),
        })
    }

    fn minimum(&mut self) -> Threshold {
        let Minimum { amount, quantity, after_discounts } = self.definition.minimum;
        // A minimum of zero asks for nothing, and is how many forms say "none".
        let asked = |minimum: Option<Decimal>| minimum.filter(|minimum| !minimum.is_zero());
        Threshold {
            amount: self.amount("minimum.amount", asked(amount)).unwrap_or_default(),
            quantity: self.quantity("minimum.quantity", asked(quantity)).unwrap_or_default(),
            after_discounts,
            with_tax: self.definition.minimum_with_tax,
        }
    }

    fn mechanic(&mut self) -> Option<Mechanic> {
        let method = &self.definition.method;
        let max_units = self.quantity("method.max_quantity", method.max_quantity);
        let per_item = self.quantity("method.max_quantity_per_item", method.max_quantity_per_item);
        let once =
            method.allocation == Some(Allocation::Once) && method.target != Some(Target::Order);
        let in_cart = max_units.or(once.then_some(Quantity::ONE));
        let caps =
            UnitCaps { in_cart, per_item, dearest_first: method.pick == Some(PickOrder::Dearest) };
        match self.definition.kind {
            Kind::Standard | Kind::Campaign => Some(Mechanic::Standard(caps)),
            Kind::BuyGet => self.buy_get(caps, max_units),
            Kind::Bundle => Some(Mechanic::Bundle(Box::new(self.bundle()))),
        }
    }

    fn buy_get(&mut self, caps: UnitCaps, max_units: Option<Quantity>) -> Option<Mechanic> {
        let method = &self.definition.method;
        let source = self.source();
        let units_per_set = self.quantity("method.target_quantity", method.target_quantity);
        let max_sets = self.count("method.max_sets", method.max_sets).map_or(u64::MAX, u64::from);
        if method.target? != Target::Items {
            return Some(Mechanic::Unlocked(
                source?,
                caps,
                if method.repeats { max_sets } else { 1 },
            ));
        }
        if self.must_be_complete
            && method.target_quantity.is_none()
            && method.target_rules.is_empty()
        {
            self.faults.note("method.target_rules", Cause::NeedsTargetRules);
        }
        let sets = Sets {
            units_per_set: units_per_set.unwrap_or(Quantity::UNLIMITED),
            max_sets: units_per_set.map_or(1, |_| max_sets),
            max_units: max_units.unwrap_or(Quantity::UNLIMITED),
        };
        Some(Mechanic::BuyGet(source?, sets))
    }

    fn source(&mut self) -> Option<Source> {
        let method = &self.definition.method;
        let conditions = self.conditions(RuleSet::Source);
        let quantity = self.quantity("method.source_quantity", method.source_quantity);
        let amount = self.amount("method.source_amount", method.source_amount);
        if self.must_be_complete && method.source_quantity.or(method.source_amount).is_none() {
            self.faults.note(
                "method.source_quantity",
                Cause::Required(" for BUY_GET, or else source_amount"),
            );
        }
        let requirement = quantity.map(Requirement::Quantity).or(amount.map(Requirement::Amount))?;
        let (sources, targets) = (&method.source_rules, &method.target_rules);
        let same_as_targets =
            method.target != Some(Target::Shipping) && are_alike(sources, targets);
        Some(Source { conditions, same_as_targets, requirement })
    }

    fn bundle(&mut self) -> Bundle {
        let method = &self.definition.method;
        let parts = &method.parts;

        self.refuse("method.parts", self.must_be_complete && parts.is_empty(), Cause::NeedsParts);
        let all_paid = self.must_be_complete && parts.iter().all(|part| part.paid);
        self.refuse("method.parts", all_paid, Cause::EveryPartIsPaid);
        if parts.len() > MAX_PARTS {
            self.faults.add("method.parts", format_args!("is over the limit of {MAX_PARTS}"));
        }
        Bundle {
            parts: parts
                .iter()
                .take(MAX_PARTS)
                .enumerate()
                .filter_map(|(index, part)| self.part(index, part))
                .collect(),
            max_sets: self.count("method.max_sets", method.max_sets),
            same_product: method.same_product,
        }
    }

    fn part(&mut self, index: usize, part: &Part) -> Option<BundlePart> {
        let quantity = u16::try_from(part.quantity)
            .ok()
            .filter(|units| (1..=MAX_PART_QUANTITY).contains(units));
        if quantity.is_none() {
            self.faults.add(
                format_args!("method.parts[{index}].quantity"),
                format_args!("must be from 1 to {MAX_PART_QUANTITY}"),
            );
        }
        let field = format!("method.parts[{index}].rules");
        self.faults.check(&field, check_size(&part.rules))?;
        let conditions = Condition::compile_inner(&field, &part.rules, self.faults);
        Some(BundlePart { conditions, quantity: quantity?, paid: part.paid })
    }
}

fn are_alike(one: &[Rule], other: &[Rule]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.same_test(b))
}
