//! Refusing, by name, each field that the calculator would ignore where it stands.

use rust_decimal::Decimal;

use super::check::Check;
use crate::promotion::{Allocation, Definition, Kind, Method, MethodType, Target};
use crate::{Cause, PerUnit};

/// What a definition is, as far as it says. A draft may yet become what it leaves open.
struct Shape<'a>(&'a Definition);

impl Shape<'_> {
    fn is(&self, kind: Kind) -> bool {
        self.0.kind == kind
    }

    fn on(&self, target: Target) -> bool {
        self.0.method.target.is_none_or(|chosen| chosen == target)
    }

    fn of(&self, method_type: MethodType) -> bool {
        self.0.method.method_type().is_none_or(|chosen| chosen == method_type)
    }

    fn is_price(&self) -> bool {
        self.0.method.method_type() == Some(MethodType::Price)
    }

    /// The field that caps its units, if one does.
    fn unit_cap(&self) -> Option<&'static str> {
        let method = &self.0.method;
        let caps = [
            ("method.max_quantity", method.max_quantity.is_some()),
            ("method.max_quantity_per_item", method.max_quantity_per_item.is_some()),
            ("method.allocation", method.allocation == Some(Allocation::Once)),
        ];
        caps.into_iter().find(|(_, is_set)| *is_set).map(|(field, _)| field)
    }

    /// Whether one amount or price is for all of its units together.
    fn is_pooled(&self) -> bool {
        let method = &self.0.method;
        !self.of(MethodType::Percentage)
            && method.target.is_some()
            && !method.is_per_unit(self.0.kind)
    }
}

impl Check<'_> {
    pub(super) fn misplaced_fields(&mut self) {
        if self.definition.kind != Kind::Campaign {
            let it = Shape(self.definition);
            self.fields_of_other_kinds(&it);
            self.fields_that_need_others(&it);
            self.savings_per_unit(&it);
        }
    }

    /// Names every field of a method, so that a new one cannot be passed over.
    #[rustfmt::skip]
    fn fields_of_other_kinds(&mut self, it: &Shape<'_>) {
        let Method {
            value_type: _, is_price: _, value: _, currency: _, exchange_rate: _, max_amount: _,
            skip_discounted: _, target, allocation, max_quantity, max_quantity_per_item,
            target_rules, source_rules, source_quantity, source_amount, target_quantity, max_sets,
            pick, adds_up, repeats, spread_over_set, tiers, same_product, parts,
        } = &self.definition.method;
        let [standard, buy_get, bundle] = [Kind::Standard, Kind::BuyGet, Kind::Bundle].map(|k| it.is(k));
        let items = it.on(Target::Items);
        let in_sets = bundle || (buy_get && items);
        // The field, whether it is set, whether it may be, and what to say if not.
        let fields = [
            ("target", target.is_some(), items || !bundle, "must be ITEMS for a BUNDLE"),
            ("parts", !parts.is_empty(), bundle, "are for BUNDLE only"),
            ("target_rules", !target_rules.is_empty(), !bundle, "are not for a BUNDLE; give each of its parts rules"),
            ("allocation", allocation.is_some(), !bundle, "is not for a BUNDLE, whose value is for one set"),
            ("allocation", *allocation == Some(Allocation::Each), *target != Some(Target::Order),
                "cannot be EACH on the ORDER; use ACROSS, or the target ITEMS"),
            ("source_rules", !source_rules.is_empty(), buy_get, "is for BUY_GET only"),
            ("source_quantity", source_quantity.is_some(), buy_get, "is for BUY_GET only"),
            ("source_amount", source_amount.is_some(), buy_get, "is for BUY_GET only"),
            ("target_quantity", target_quantity.is_some(), buy_get && items, "is for BUY_GET on ITEMS only"),
            ("max_sets", max_sets.is_some(), in_sets || *repeats, "is for BUY_GET on ITEMS, for BUNDLE, or with repeats"),
            ("max_quantity", max_quantity.is_some(), items, "is for ITEMS only"),
            ("max_quantity", max_quantity.is_some(), !bundle, "is not for a BUNDLE; use max_sets"),
            ("max_quantity_per_item", max_quantity_per_item.is_some(), standard && items, "is for STANDARD on ITEMS only"),
            ("pick", pick.is_some(), standard && items, "is for STANDARD on ITEMS only"),
            ("adds_up", *adds_up, standard && it.of(MethodType::Percentage), "is for a STANDARD PERCENTAGE only"),
            ("repeats", *repeats, buy_get && it.on(Target::Order) && it.of(MethodType::Fixed),
                "is for a FIXED BUY_GET on the ORDER only; on ITEMS, sets repeat by themselves"),
            ("spread_over_set", *spread_over_set, in_sets, "is for BUY_GET on ITEMS and for BUNDLE only"),
            ("tiers", !tiers.is_empty(), standard, "are for STANDARD only"),
        ];
        for (field, _, _, cause) in fields.into_iter().filter(|(_, is_set, may, _)| *is_set && !may) {
            self.faults.add(format_args!("method.{field}"), cause);
        }
        let counts_by_product = bundle || (items && !tiers.is_empty());
        self.refuse("method.same_product", *same_product && !counts_by_product, Cause::NeedsTiers);
    }

    fn fields_that_need_others(&mut self, it: &Shape<'_>) {
        let (definition, method, complete) =
            (self.definition, &self.definition.method, self.must_be_complete);
        let measures_money = definition.minimum.amount.is_some()
            || method.tiers.iter().any(|tier| tier.from_amount.is_some());
        let sells_any_cart = it.is_price()
            && it.is_pooled()
            && (it.on(Target::Order) || (it.is(Kind::Standard) && it.on(Target::Items)))
            && method.max_quantity.or(method.max_amount).is_none();
        let has_one_set =
            it.is(Kind::BuyGet) && !method.repeats && method.target_quantity.is_none();
        let faults = [
            (
                "method.source_amount",
                method.source_amount.is_some() && method.source_quantity.is_some(),
                "cannot be given together with source_quantity".into(),
            ),
            (
                "method.max_sets",
                complete && has_one_set && method.max_sets > Some(1),
                Cause::NeedsTargetQuantity,
            ),
            (
                "method.exchange_rate",
                method.exchange_rate.is_some_and(|rate| rate <= Decimal::ZERO),
                "must be over 0".into(),
            ),
            (
                "method.value",
                method.value.is_some() && !method.tiers.is_empty(),
                "cannot be given together with tiers, which have their own".into(),
            ),
            (
                "method.pick",
                complete && method.pick.is_some() && it.unit_cap().is_none(),
                Cause::NeedsUnitCap,
            ),
            ("method.max_amount", complete && sells_any_cart, Cause::PriceNeedsCap),
            (
                "minimum.with_tax",
                complete && definition.minimum_with_tax && !measures_money,
                Cause::NeedsMinimumAmount,
            ),
            (
                "combines_with",
                definition.stackable && !definition.combines_with.is_empty(),
                "cannot be given together with stackable, which allows every target".into(),
            ),
            (
                "tax_inclusive",
                definition.tax_inclusive
                    && (it.is_price() || it.is(Kind::Bundle) || definition.one_per_unit.is_some()),
                Cause::CannotIncludeTax,
            ),
        ];
        faults.into_iter().for_each(|(field, is_so, cause)| self.refuse(field, is_so, cause));
    }

    /// Tiers by product, and deals that compete for units, need to know what each unit saves.
    fn savings_per_unit(&mut self, it: &Shape<'_>) {
        let (definition, method) = (self.definition, &self.definition.method);
        if definition.one_per_unit.is_some() {
            let cause = "is not for a BUY_GET; write it as a BUNDLE with a paid part for what is \
                bought and another for what is got. A bundle may give more, as it groups like prices";
            self.refuse("one_per_unit", it.is(Kind::BuyGet), cause);
            self.refuse("one_per_unit", !it.on(Target::Items), "is for ITEMS only");
            let combines =
                definition.stackable || definition.combines_with.contains(&Target::Items);
            self.refuse("one_per_unit", !combines, Cause::MustCombineWithItems);
            let cause = Cause::NotWith(PerUnit::Competing);
            self.refuse("method.max_amount", method.max_amount.is_some(), cause);
        }
        let needs = [
            (PerUnit::Competing, definition.one_per_unit.is_some()),
            (PerUnit::SameProduct, method.same_product),
        ];
        for (other, _) in needs.into_iter().filter(|(_, is_set)| *is_set && it.is(Kind::Standard)) {
            if let Some(cap) = it.unit_cap() {
                self.faults.note(cap, Cause::NoUnitCapWith(other));
            }
            if method.adds_up {
                self.faults.note("method.adds_up", Cause::NotWith(other));
            }
            if it.is_pooled() && it.on(Target::Items) {
                self.faults.note("method.allocation", Cause::MustBeEachWith(other));
            }
        }
    }
}
