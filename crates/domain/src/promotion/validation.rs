//! One pass both finds every fault of a definition and compiles its terms, so that whatever is
//! accepted can be priced.

use std::collections::HashSet;

use rust_decimal::Decimal;

use super::definition::MAX_NAME_CHARS;
use super::{
    Allocation, Definition, Discount, Kind, Mechanic, Requirement, Sets, Source, Stage, Target,
    Terms, Trigger, UnitCaps, ValueType,
};
use crate::money::{Amount, Currency, Percent, Price, Quantity, UNIT};
use crate::rule::{Condition, Fact, MAX_RULES, Rule, RuleSet};
use crate::text::{check_label, fold};
use crate::{Code, Faults, Invalid, Named};

const MAX_DESCRIPTION_CHARS: usize = 5_000;
const MAX_PLACE_CHARS: usize = 128;
const MAX_CHANNELS: usize = 100;

impl Definition {
    /// Notes every fault. Only a draft may be incomplete.
    pub(super) fn check(&self, stage: Stage, faults: &mut Faults) -> Option<Terms> {
        let mut check = Check { definition: self, must_be_complete: stage != Stage::Draft, faults };
        check.labels();
        check.misplaced_fields();
        check.rule_ids();
        self.schedule.check(check.faults);
        check.terms()
    }

    pub(crate) fn terms(&self) -> Result<Terms, Faults> {
        let mut faults = Faults::default();
        let terms = self.check(Stage::Published, &mut faults);
        faults.or_some(terms)
    }

    /// Compiles one rule of a set. The paths of the faults start at the rule.
    pub(super) fn condition(&self, set: RuleSet, rule: &Rule) -> Result<Condition, Faults> {
        let (of_item, of_shipping) = match Fact::named(rule.attribute.trim()) {
            Fact::BuiltIn(fact) => (fact.is_of_item(), fact.is_of_shipping()),
            Fact::Attribute(name) => {
                (set == RuleSet::Eligibility && name.starts_with("item."), false)
            }
        };
        let unseen = match (set, self.method.target) {
            (RuleSet::Eligibility, _) if of_item || of_shipping => {
                "is a fact of a line, and an eligibility rule sees only the cart; use a target rule"
            }
            (RuleSet::Target, Some(Target::Shipping)) if of_item => "is not a fact of shipping",
            (RuleSet::Source, _) | (RuleSet::Target, Some(Target::Items | Target::Order))
                if of_shipping =>
            {
                "is not a fact of an item"
            }
            _ => return Condition::compile(rule),
        };
        let mut faults = Faults::one("attribute", Invalid::value(&rule.attribute, unseen));
        faults.extend(Condition::compile(rule).err().unwrap_or_default());
        Err(faults)
    }
}

struct Check<'a> {
    definition: &'a Definition,
    must_be_complete: bool,
    faults: &'a mut Faults,
}

impl Check<'_> {
    fn labels(&mut self) {
        let Definition { name, description, code, location_id, channels, .. } = self.definition;
        if name.is_empty() {
            self.faults.add("name", r#"is required, such as {"en": "Happy hour"}"#);
        }
        name.check("name", MAX_NAME_CHARS, self.faults);
        description.check("description", MAX_DESCRIPTION_CHARS, self.faults);
        if let Some(code) = code {
            let folds = check_label(code, Code::MAX_CHARS).and_then(|()| code.parse::<Code>());
            self.faults.check("code", folds);
            if self.definition.trigger() == Trigger::Automatic {
                self.faults.add("code", "would be ignored, because the trigger is AUTOMATIC");
            }
        }
        if let Some(location_id) = location_id {
            self.faults.check("location_id", check_label(location_id, MAX_PLACE_CHARS));
        }
        if channels.len() > MAX_CHANNELS {
            self.faults.add("channels", format_args!("is over the limit of {MAX_CHANNELS}"));
        }
        for (index, channel) in channels.iter().enumerate() {
            self.faults
                .check(format_args!("channels[{index}]"), check_label(channel, MAX_PLACE_CHARS));
        }
    }

    /// Refuses what the calculator would ignore.
    fn misplaced_fields(&mut self) {
        let method = &self.definition.method;
        let standard = self.definition.kind == Kind::Standard;
        let off_items = method.target.is_some_and(|target| target != Target::Items);
        let (buy_get, buy_get_on_items) = ("is for BUY_GET only", "is for BUY_GET on ITEMS only");
        let misplaced = [
            ("source_rules", !method.source_rules.is_empty() && standard, buy_get),
            ("source_quantity", method.source_quantity.is_some() && standard, buy_get),
            ("source_amount", method.source_amount.is_some() && standard, buy_get),
            (
                "source_amount",
                method.source_amount.is_some() && method.source_quantity.is_some(),
                "cannot be given together with source_quantity",
            ),
            (
                "target_quantity",
                method.target_quantity.is_some() && (standard || off_items),
                buy_get_on_items,
            ),
            ("max_sets", method.max_sets.is_some() && (standard || off_items), buy_get_on_items),
            (
                "max_sets",
                self.must_be_complete
                    && method.max_sets > Some(1)
                    && method.target_quantity.is_none(),
                "needs a target_quantity; without one there is a single set",
            ),
            ("max_quantity", method.max_quantity.is_some() && off_items, "is for ITEMS only"),
            (
                "max_quantity_per_item",
                method.max_quantity_per_item.is_some() && (!standard || off_items),
                "is for STANDARD on ITEMS only",
            ),
            (
                "allocation",
                method.allocation == Some(Allocation::Each) && method.target == Some(Target::Order),
                "cannot be EACH on the ORDER; use ACROSS, or the target ITEMS",
            ),
            (
                "exchange_rate",
                method.exchange_rate.is_some_and(|rate| rate <= Decimal::ZERO),
                "must be over 0",
            ),
        ];
        for (field, _, cause) in misplaced.into_iter().filter(|(_, is_so, _)| *is_so) {
            self.faults.add(format_args!("method.{field}"), cause);
        }
    }

    fn rule_ids(&mut self) {
        let mut seen = HashSet::new();
        for set in RuleSet::ALL {
            for (index, rule) in self.definition.rules(*set).iter().enumerate() {
                if rule.id.is_some_and(|id| !seen.insert(id)) {
                    self.faults.add(format_args!("{}[{index}].id", set.field()), "is repeated");
                }
            }
        }
    }

    fn terms(&mut self) -> Option<Terms> {
        let Definition { limits, minimum, method, schedule, .. } = self.definition;
        let total_limit = self.count("limits.total", limits.total);
        let per_customer_limit = self.count("limits.per_customer", limits.per_customer);
        if limits.per_customer_period.is_some() && limits.per_customer.is_none() {
            self.faults.add("limits.per_customer_period", "needs limits.per_customer, such as 1");
        }
        let budget = self.amount("limits.budget", limits.budget);
        // A minimum of zero asks for nothing, and is how many forms say "none".
        let asked = |minimum: Option<Decimal>| minimum.filter(|minimum| !minimum.is_zero());
        let minimum_amount = self.amount("minimum.amount", asked(minimum.amount));
        let minimum_quantity = self.quantity("minimum.quantity", asked(minimum.quantity));
        let max_amount = self.amount("method.max_amount", method.max_amount);
        let eligibility = self.conditions(RuleSet::Eligibility);
        let targets = self.conditions(RuleSet::Target);
        let discount = self.discount();
        let target = self.needed("method.target", method.target);
        let mechanic = self.mechanic();
        Some(Terms {
            starts_at: schedule.starts_at,
            ends_at: schedule.ends_at,
            calendar: schedule.calendar().map(Box::new),
            total_limit,
            per_customer_limit,
            period: limits.per_customer_period.map(|period| Box::new((period, schedule.zone()))),
            budget,
            location_id: self.definition.location_id.as_deref().map(Into::into),
            channels: self.definition.channels.iter().map(|channel| fold(channel)).collect(),
            currency: method.currency,
            eligibility,
            stackable: self.definition.stackable,
            target: target?,
            targets,
            minimum_amount: minimum_amount.unwrap_or_default(),
            minimum_quantity: minimum_quantity.unwrap_or_default(),
            minimum_after_discounts: minimum.after_discounts,
            mechanic: mechanic?,
            discount: discount?,
            max_amount,
        })
    }

    fn discount(&mut self) -> Option<Discount> {
        let method = &self.definition.method;
        if self.must_be_complete && method.is_empty() {
            self.faults.add("method", "is required, except in a draft");
        }
        let value_type = self.needed("method.type", method.value_type);
        let value = self.needed("method.value", method.value)?;
        let price = self.faults.check("method.value", positive(value).and_then(Price::new))?;
        if value_type? == ValueType::Percentage {
            return self
                .faults
                .check("method.value", Percent::new(value))
                .map(Discount::Percentage);
        }
        let currency = self.currency()?;
        let fine =
            Some(price.fine_minor(currency)).filter(|fine| *fine <= Amount::MAX.wide() * UNIT);
        let fine = fine.and_then(|fine| fine.try_into().ok()).ok_or_else(|| currency.past_limit());
        Some(Discount::Fixed {
            value: self.faults.check("method.value", fine)?,
            per_unit: method.target != Some(Target::Order)
                && method.allocation(self.definition.kind) != Some(Allocation::Across),
            tax_inclusive: self.definition.tax_inclusive,
        })
    }

    fn mechanic(&mut self) -> Option<Mechanic> {
        let method = &self.definition.method;
        let max_units = self.quantity("method.max_quantity", method.max_quantity);
        let per_item = self.quantity("method.max_quantity_per_item", method.max_quantity_per_item);
        let once =
            method.allocation == Some(Allocation::Once) && method.target != Some(Target::Order);
        let caps = UnitCaps { in_cart: max_units.or(once.then_some(Quantity::ONE)), per_item };
        if self.definition.kind == Kind::Standard {
            return Some(Mechanic::Standard(caps));
        }
        let source = self.source();
        let units_per_set = self.quantity("method.target_quantity", method.target_quantity);
        let max_sets = self.count("method.max_sets", method.max_sets);
        if method.target? != Target::Items {
            return Some(Mechanic::Unlocked(source?, caps));
        }
        if self.must_be_complete
            && method.target_quantity.is_none()
            && method.target_rules.is_empty()
        {
            let cause =
                "are required when there is no target_quantity, or everything would be discounted";
            self.faults.add("method.target_rules", cause);
        }
        let sets = Sets {
            units_per_set: units_per_set.unwrap_or(Quantity::UNLIMITED),
            max_sets: units_per_set.map_or(1, |_| max_sets.map_or(u64::MAX, u64::from)),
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
            self.faults
                .add("method.source_quantity", "is required for BUY_GET, or else source_amount");
        }
        let requirement = quantity.map(Requirement::Quantity).or(amount.map(Requirement::Amount))?;
        let (sources, targets) = (&method.source_rules, &method.target_rules);
        let same_as_targets = method.target != Some(Target::Shipping)
            && sources.len() == targets.len()
            && sources.iter().zip(targets).all(|(source, target)| source.same_test(target));
        Some(Source { conditions, same_as_targets, requirement })
    }

    fn conditions(&mut self, set: RuleSet) -> Box<[Condition]> {
        let (field, rules) = (set.field(), self.definition.rules(set));
        if rules.len() > MAX_RULES {
            self.faults
                .add(field, format_args!("has {} rules; the limit is {MAX_RULES}", rules.len()));
            return Box::default();
        }
        let compile = |(index, rule)| {
            let condition = self.definition.condition(set, rule);
            condition
                .map_err(|faults| self.faults.nest(format_args!("{field}[{index}]"), faults))
                .ok()
        };
        rules.iter().enumerate().filter_map(compile).collect()
    }

    fn needed<T>(&mut self, field: &str, value: Option<T>) -> Option<T> {
        if self.must_be_complete && value.is_none() && !self.definition.method.is_empty() {
            self.faults.add(field, "is required, except in a draft");
        }
        value
    }

    fn currency(&mut self) -> Option<Currency> {
        let missing = || Invalid::new("is required once the promotion holds an amount of money");
        self.faults.check("method.currency", self.definition.method.currency.ok_or_else(missing))
    }

    fn amount(&mut self, field: &str, major: Option<Decimal>) -> Option<Amount> {
        let major = self.faults.check(field, positive(major?))?;
        let currency = self.currency()?;
        self.faults.check(field, currency.amount(major))
    }

    fn quantity(&mut self, field: &str, units: Option<Decimal>) -> Option<Quantity> {
        self.faults.check(field, Quantity::of_promotion(units?))
    }

    fn count(&mut self, field: &str, count: Option<i32>) -> Option<u32> {
        let count = count?;
        self.faults.check(field, positive(count.into())).map(|_| count.unsigned_abs())
    }
}

fn positive(value: Decimal) -> Result<Decimal, Invalid> {
    if value > Decimal::ZERO { Ok(value) } else { Err(Invalid::new("must be over 0")) }
}
