//! The rest of the language, added at random to the shop's plain promotions. Each addition is kept
//! only if the promotion is still valid, so these are whatever validation lets through.

use haggle_domain::promotion::*;
use haggle_domain::rule::{DataType, Operator, Rule};
use haggle_domain::{Named, RuleId};
use rand::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::shop::{NOW, Shop, rule};
use crate::written::id;

type Addition = fn(&mut Shop, &mut Definition);

/// With the odds against each.
const ADDITIONS: [(u32, Addition); 16] = [
    (3, |shop, it| it.method.target_rules.push(shop.nested(Shop::text_rule, 2))),
    (3, |shop, it| it.method.source_rules.push(shop.nested(Shop::text_rule, 2))),
    (5, |shop, it| it.eligibility_rules.push(shop.nested(Shop::contents_rule, 2))),
    (5, |_, it| {
        it.method.set_method_type(Some(MethodType::Price));
        it.tax_inclusive = false;
    }),
    (5, Shop::make_bundle),
    (3, Shop::add_tiers),
    (2, |_, it| it.method.same_product = true),
    (2, |_, it| it.method.pick = Some(PickOrder::Dearest)),
    (4, |_, it| it.method.skip_discounted = true),
    (2, |_, it| it.method.adds_up = true),
    (2, |_, it| it.method.repeats = true),
    (2, |_, it| it.method.spread_over_set = true),
    (2, |_, it| it.minimum_with_tax = true),
    (2, |shop, it| {
        it.combines_with = Target::ALL.iter().copied().filter(|_| shop.one_in(2)).collect()
    }),
    (3, |shop, it| it.one_per_order = (0..2).map(|_| shop.any(&["x", "y", "z"]).into()).collect()),
    (2, |shop, it| {
        (it.one_per_unit, it.tax_inclusive) = (Some(shop.any(&["u", "v"]).into()), false)
    }),
];

fn redefined(promotion: &Promotion, mut definition: Definition) -> Option<Promotion> {
    let mut ids = (1_000..).map(|id| RuleId(Uuid::from_u128(id)));
    for set in haggle_domain::rule::RuleSet::ALL {
        definition.rules_mut(*set).iter_mut().for_each(|rule| rule.id = None);
    }
    let next = Promotion::new(promotion.id, definition.into(), promotion.stage, NOW, || {
        ids.next().unwrap()
    });
    Some(Promotion { archived: promotion.archived, ..next.ok()? })
}

impl Shop {
    /// The first two may be campaigns, which the others may join.
    pub(crate) fn deal(&mut self, number: u128) -> Promotion {
        let mut promotion = self.promotion(number);
        if number < 2 && self.one_in(2) {
            return self.campaign(&promotion);
        }
        for (odds, add) in ADDITIONS {
            if self.one_in(odds) {
                let mut definition = promotion.definition.clone();
                add(self, &mut definition);
                promotion = redefined(&promotion, definition).unwrap_or(promotion);
            }
        }
        promotion.definition.campaign_id = self.maybe(5, |shop| id(shop.any(&[0, 1])));
        promotion
    }

    fn campaign(&mut self, plain: &Promotion) -> Promotion {
        let Definition { name, eligibility_rules, .. } = plain.definition.clone();
        let budget = self.maybe(2, Self::money);
        let definition = Definition {
            kind: Kind::Campaign,
            name,
            eligibility_rules,
            code: self.maybe(2, |_| format!("code{}", plain.id.0.as_u128())),
            limits: Limits { budget, currency: Some(self.currency), ..Limits::default() },
            ..Definition::default()
        };
        redefined(plain, definition).unwrap()
    }

    fn nested(&mut self, make: fn(&mut Self) -> Rule, depth: u32) -> Rule {
        if depth == 0 || self.one_in(3) {
            return make(self);
        }
        let rules = (0..self.any(&[1, 2, 3])).map(|_| self.nested(make, depth - 1)).collect();
        match self.rng.random_range(0..4) {
            0 => Rule { all_of: rules, ..Rule::default() },
            1 => Rule { none_of: rules, ..Rule::default() },
            _ => Rule { any_of: rules, ..Rule::default() },
        }
    }

    fn text_rule(&mut self) -> Rule {
        use Operator::*;
        if self.one_in(2) {
            return self.line_rule();
        }
        let attribute = self.any(&["item.group_ids", "item.product_id", "tier", "order.channel"]);
        let (operator, value) =
            (self.any(&[Eq, Eq, StartsWith, Contains]), self.any(&["a", "B", "Ｃ", "kiosk"]));
        Rule { ignore_case: !self.one_in(4), ..rule(attribute, operator, DataType::Text, &[value]) }
    }

    fn contents_rule(&mut self) -> Rule {
        if self.one_in(2) {
            return self.cart_rule();
        }
        let (attribute, operator) = (
            self.any(&["order.quantity", "order.subtotal"]),
            self.any(&[Operator::Eq, Operator::Gt]),
        );
        Rule {
            on_lines: vec![self.text_rule()],
            ..rule(attribute, operator, DataType::Number, &["0"])
        }
    }

    fn add_tiers(&mut self, it: &mut Definition) {
        let (value, by_amount) = (it.method.value.take(), self.one_in(2));
        let mut steps: Vec<_> =
            (0..3).map(|_| if by_amount { self.money() } else { self.units() }).collect();
        steps.sort();
        let tier = |from| Tier {
            from_amount: by_amount.then_some(from),
            from_quantity: (!by_amount).then_some(from),
            value: value.map(|value| (value / Decimal::from(self.any(&[1, 2, 4]))).round_dp(4)),
        };
        it.method.tiers = steps.into_iter().map(tier).collect();
    }

    fn make_bundle(&mut self, it: &mut Definition) {
        let parts = (0..self.any(&[1, 2, 3])).map(|number| Part {
            rules: self.maybe(2, Self::text_rule).into_iter().collect(),
            quantity: self.any(&[1, 1, 2]),
            paid: number > 0 && self.one_in(2),
        });
        let parts = parts.collect();
        let Method { value_type, is_price, value, currency, .. } = it.method;
        let (target, max_sets) = (Some(Target::Items), self.maybe(3, |shop| shop.any(&[1, 2])));
        it.method = Method {
            value_type,
            is_price,
            value,
            currency,
            target,
            max_sets,
            parts,
            ..Method::default()
        };
        (it.kind, it.tax_inclusive) = (Kind::Bundle, false);
    }
}
