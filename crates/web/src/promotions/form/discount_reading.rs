//! The discount of a posted form: its value or tiers, and its items or parts.

use haggle_domain::promotion::{Kind, Method, MethodType, Part, Target, Tier};
use haggle_domain::rule::RuleSet;
use rust_decimal::Decimal;

use super::reading::Reading;

impl Reading<'_> {
    pub(crate) fn method(&mut self, kind: Kind) -> Method {
        if kind == Kind::Campaign {
            return Method::default();
        }
        let (form, reader) = (self.reader.form, &mut self.reader);
        let target = form.choice("method.target");
        let allocates =
            kind != Kind::Bundle && target.is_some_and(|chosen| chosen != Target::Order);
        let mut method = Method {
            currency: reader.parse("method.currency"),
            exchange_rate: reader.decimal("method.exchange_rate"),
            target,
            allocation: form.choice("method.allocation").filter(|_| allocates),
            max_quantity: reader.decimal("method.max_quantity"),
            max_quantity_per_item: reader.decimal("method.max_quantity_per_item"),
            max_amount: reader.amount("method.max_amount"),
            target_quantity: reader.decimal("method.target_quantity"),
            max_sets: reader.whole("method.max_sets"),
            pick: form.choice("method.pick"),
            skip_discounted: form.flag("method.skip_discounted"),
            spread_over_set: form.flag("method.spread_over_set"),
            ..Method::default()
        };
        self.value(&mut method);
        // The form hides these where they cannot be, and what is hidden must not count.
        let is = |wanted| method.method_type().is_none_or(|chosen| chosen == wanted);
        let (is_percentage, is_fixed) = (is(MethodType::Percentage), is(MethodType::Fixed));
        method.adds_up = is_percentage && form.flag("method.adds_up");
        method.repeats = is_fixed && form.flag("method.repeats");
        method.max_sets =
            method.max_sets.filter(|_| method.repeats || target != Some(Target::Order));
        method.same_product =
            form.flag("method.same_product") && (kind == Kind::Bundle || !method.tiers.is_empty());
        if kind == Kind::BuyGet {
            self.source(&mut method);
        }
        match kind {
            Kind::Bundle => method.parts = self.parts(),
            // Only a draft's items are asked for again before it goes live.
            _ => {
                let may_wait = target.is_none_or(|chosen| chosen == Target::Items);
                method.target_rules = self.picked("target", RuleSet::Target.field(), may_wait);
            }
        }
        method
    }

    fn value(&mut self, method: &mut Method) {
        let form = self.reader.form;
        if form.get("method.type") == "FREE" {
            method.set_method_type(Some(MethodType::Percentage));
            method.value = Some(Decimal::ONE_HUNDRED);
            return;
        }
        method.set_method_type(form.choice("method.type"));
        let rows = form.rows("tier");
        match rows.first() {
            None => method.value = self.one_value("method.value"),
            Some(first) => self.homes.add("method.value", format_args!("{first}.value")),
        }
        for row in rows {
            let [from, value] = ["from", "value"].map(|field| format!("{row}.{field}"));
            if !form.flag(&from) && !form.flag(&value) {
                continue;
            }
            let path = format!("method.tiers[{}]", method.tiers.len());
            self.homes.add(&path, &from);
            self.homes.add(format_args!("{path}.value"), &value);
            let mut tier = Tier { value: self.one_value(&value), ..Tier::default() };
            match form.get("tiers.measure") {
                "quantity" => tier.from_quantity = self.reader.decimal(&from),
                _ => tier.from_amount = self.reader.amount(&from),
            }
            method.tiers.push(tier);
        }
    }

    fn one_value(&mut self, name: &str) -> Option<Decimal> {
        match self.reader.form.choice("method.type") {
            Some(MethodType::Percentage) => self.reader.percent(name),
            _ => self.reader.price(name),
        }
    }

    fn source(&mut self, method: &mut Method) {
        if self.reader.form.get("source.measure") == "amount" {
            self.homes.add("method.source_quantity", "method.source_amount");
            method.source_amount = self.reader.amount("method.source_amount");
        } else {
            method.source_quantity = self.reader.decimal("method.source_quantity");
        }
        method.source_rules = self.picked("source", RuleSet::Source.field(), true);
    }

    fn parts(&mut self) -> Vec<Part> {
        let (form, mut parts) = (self.reader.form, Vec::<Part>::new());
        for row in form.rows("part") {
            let field = |name: &str| format!("{row}.{name}");
            let path = format!("method.parts[{}]", parts.len());
            self.homes.add(&path, field("quantity"));
            let rules = match parts.last() {
                Some(above) if form.get(&field("scope")) == "same" => above.rules.clone(),
                _ => self.picked(&row, &format!("{path}.rules"), false),
            };
            let quantity = self.reader.whole(&field("quantity")).unwrap_or(1);
            parts.push(Part { rules, quantity, paid: form.flag(&field("paid")) });
        }
        parts
    }
}
