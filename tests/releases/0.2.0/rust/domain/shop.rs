//! Seeded random promotions and carts, from a small vocabulary so that they often meet.

use haggle_domain::cart::{AttributeValue, Attributes, Cart, CartParts, Goods, Line, Shopper};
use haggle_domain::money::{Currency, Price, Quantity};
use haggle_domain::promotion::*;
use haggle_domain::rule::{DataType, Operator, Rule};
use haggle_domain::{Code, Named, PromotionId, RuleId};
use jiff::{SignedDuration, Timestamp};
use rand::prelude::*;
use rust_decimal::Decimal;
use uuid::Uuid;

pub(crate) const NOW: Timestamp = Timestamp::constant(1_780_000_000, 0);

pub(crate) fn published(number: u128, definition: Definition) -> Promotion {
    let mut ids = (0..).map(|id| RuleId(Uuid::from_u128(id)));
    let id = PromotionId(Uuid::from_u128(number));
    Promotion::new(id, definition.into(), Stage::Published, NOW, || ids.next().unwrap()).unwrap()
}

pub(crate) fn ten_percent_off() -> Definition {
    let method = Method {
        value_type: Some(ValueType::Percentage),
        value: Some(10.into()),
        target: Some(Target::Order),
        ..Method::default()
    };
    Definition { name: [("en", "Ten off")].into_iter().collect(), method, ..Definition::default() }
}

pub(crate) fn rule(
    attribute: &str,
    operator: Operator,
    data_type: DataType,
    values: &[&str],
) -> Rule {
    Rule {
        attribute: attribute.into(),
        operator: Some(operator),
        data_type: Some(data_type),
        values: values.iter().map(|&value| value.into()).collect(),
        ..Rule::default()
    }
}

pub(crate) struct Shop {
    pub rng: StdRng,
    pub currency: Currency,
    /// Whether amounts and quantities go up to their limits.
    huge: bool,
}

impl Shop {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let currency = ["EUR", "JPY", "KWD", "CLF"].choose(&mut rng).unwrap().parse().unwrap();
        Self { rng, currency, huge: seed.is_multiple_of(3) }
    }

    pub(crate) fn one_in(&mut self, odds: u32) -> bool {
        self.rng.random_ratio(1, odds)
    }

    pub(crate) fn maybe<T>(&mut self, odds: u32, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.one_in(odds).then(|| make(self))
    }

    pub(crate) fn any<T: Copy>(&mut self, items: &[T]) -> T {
        *items.choose(&mut self.rng).unwrap()
    }

    /// Evenly over the orders of magnitude, and now and then the very most.
    fn up_to(&mut self, most: i64) -> i64 {
        let ceiling = 10_i64.pow(self.rng.random_range(0..=most.ilog10() + 1)).min(most);
        if self.one_in(10) { most } else { self.rng.random_range(1..=ceiling) }
    }

    pub(crate) fn money(&mut self) -> Decimal {
        Decimal::new(
            self.up_to(if self.huge { 10_i64.pow(15) } else { 20_000 }),
            self.currency.decimals(),
        )
    }

    pub(crate) fn units(&mut self) -> Decimal {
        match (self.huge, self.one_in(4)) {
            (true, _) => Decimal::new(self.up_to(10_i64.pow(10)), 4),
            (false, true) => Decimal::new(self.rng.random_range(1..50_000), 4),
            (false, false) => self.rng.random_range(1..6).into(),
        }
    }

    pub(crate) fn line_rule(&mut self) -> Rule {
        let (a, b) = (self.any(&["a", "b", "c", "d"]), self.any(&["a", "b", "c", "d"]));
        match self.rng.random_range(0..7) {
            0 | 1 => rule("item.group_ids", Operator::In, DataType::Text, &[a, b]),
            2 => rule("item.product_id", Operator::Eq, DataType::Text, &[a]),
            3 => rule("item.group_ids", Operator::NotIn, DataType::Text, &[a]),
            4 => rule(
                "item.quantity",
                self.any(&[Operator::Eq, Operator::Gte]),
                DataType::Number,
                &["2.0"],
            ),
            5 => rule(
                "size",
                Operator::In,
                self.any(&[DataType::Number, DataType::Text]),
                &["1", "2"],
            ),
            _ => rule("tier", Operator::Eq, DataType::Text, &[a]),
        }
    }

    pub(crate) fn cart_rule(&mut self) -> Rule {
        let a = self.any(&["a", "b", "c", "d"]);
        match self.rng.random_range(0..5) {
            0 => rule("tier", self.any(&[Operator::Eq, Operator::Ne]), DataType::Text, &[a]),
            1 => rule("member", Operator::Eq, DataType::Boolean, &["TRUE"]),
            2 => rule("customer.id", Operator::In, DataType::Text, &[" Ann@Example.com", "bob"]),
            3 => rule("order.channel", Operator::Eq, DataType::Text, &["kiosk"]),
            _ => rule("size", Operator::Eq, DataType::Number, &["2.00"]),
        }
    }

    fn rules(&mut self, make: fn(&mut Self) -> Rule) -> Vec<Rule> {
        (0..self.any(&[0, 0, 1, 1, 2])).map(|_| make(self)).collect()
    }

    fn method(&mut self, kind: Kind) -> Method {
        let target = self.any(&[Target::Items, Target::Items, Target::Order, Target::Shipping]);
        let value_type = self.any(ValueType::ALL);
        let mut method = Method {
            value_type: Some(value_type),
            value: Some(match value_type {
                ValueType::Percentage => {
                    Decimal::new(self.up_to(1_000_000).max(self.any(&[1, 100_000])), 4)
                }
                ValueType::Fixed => self.money(),
            }),
            currency: Some(self.currency),
            target: Some(target),
            allocation: (target != Target::Order).then(|| self.any(Allocation::ALL)),
            max_amount: self.maybe(5, Self::money),
            ..Method::default()
        };
        if target != Target::Shipping {
            method.target_rules = self.rules(Self::line_rule);
        }
        if target == Target::Items {
            method.max_quantity = self.maybe(4, Self::units);
        }
        match (kind, target) {
            (Kind::Standard, Target::Items) => {
                method.max_quantity_per_item = self.maybe(4, Self::units)
            }
            (Kind::BuyGet, Target::Items) if method.target_rules.is_empty() || self.one_in(2) => {
                method.target_quantity = Some(self.units());
                method.max_sets = self.maybe(3, |shop| shop.rng.random_range(1..4));
            }
            _ => {}
        }
        if kind == Kind::BuyGet {
            method.source_rules = if self.one_in(3) {
                method.target_rules.clone()
            } else {
                self.rules(Self::line_rule)
            };
            method.source_amount = self.maybe(3, Self::money);
            method.source_quantity = method.source_amount.is_none().then(|| self.units());
        }
        method
    }

    pub(crate) fn promotion(&mut self, number: u128) -> Promotion {
        let kind = self.any(&[Kind::Standard, Kind::Standard, Kind::BuyGet]);
        let ends_at =
            self.maybe(4, |shop| NOW + SignedDuration::from_secs(shop.any(&[-1, 0, 1, 1000])));
        let definition = Definition {
            kind,
            code: self.maybe(5, |_| format!("code{number}")),
            stackable: !self.one_in(4),
            priority: self.any(&[0, 0, 1, -1]),
            tax_inclusive: self.one_in(2),
            location_id: self.maybe(8, |shop| shop.any(&["north", "south"]).into()),
            channels: self.maybe(8, |_| vec!["Kiosk".into(), "web".into()]).unwrap_or_default(),
            schedule: Schedule { ends_at, ..Schedule::default() },
            limits: Limits { budget: self.maybe(8, Self::money), ..Limits::default() },
            minimum: Minimum {
                amount: self.maybe(6, Self::money),
                quantity: self.maybe(8, Self::units),
                after_discounts: self.one_in(2),
            },
            eligibility_rules: self
                .maybe(3, |shop| shop.rules(Self::cart_rule))
                .unwrap_or_default(),
            method: self.method(kind),
            ..ten_percent_off()
        };
        Promotion { archived: self.one_in(20), ..published(number, definition) }
    }

    fn attributes(&mut self) -> Attributes {
        let mut attributes = Attributes::default();
        let size = [AttributeValue::Number(Decimal::new(20, 1)), AttributeValue::Text("1".into())];
        let values = [
            ("tier", AttributeValue::Text(self.any(&["a", "b", "c", "d"]).into())),
            ("member", AttributeValue::Text("true".into())),
            ("size", size.choose(&mut self.rng).unwrap().clone()),
        ];
        for (name, value) in values {
            if self.one_in(3) {
                attributes.insert(name, [value]).unwrap();
            }
        }
        attributes
    }

    /// One of `count` lines, which together stay within the limit on a subtotal.
    fn line(&mut self, number: usize, count: usize, shipping: bool) -> Line {
        let units = if shipping { Decimal::ONE } else { self.units() };
        let price = (self.money()
            / Decimal::from(count + 1)
            / if self.huge { units } else { Decimal::ONE })
        .trunc_with_scale(4);
        let goods = match shipping {
            true => Goods::Shipping { method: "bike".into() },
            false => Goods::Item {
                product_id: self.any(&["a", "b", "c", "d"]).into(),
                variant_id: "".into(),
                group_ids: (0..self.any(&[0, 1, 2]))
                    .map(|_| self.any(&["a", "b", "c", "d"]).into())
                    .collect(),
            },
        };
        Line {
            id: format!("{}{number}", if shipping { "s" } else { "l" }).into(),
            goods,
            quantity: Quantity::of_line(units).unwrap(),
            unit_price: Price::new(price).unwrap(),
            tax_rate: self.any(&["0", "7.7", "21", "1000"]).parse().unwrap(),
            discountable: shipping || !self.one_in(10),
            attributes: self.attributes(),
        }
    }

    pub(crate) fn cart_parts(&mut self) -> CartParts {
        let (items, charges) = (self.rng.random_range(0..12), self.rng.random_range(0..3));
        let mut lines: Vec<_> = (0..items).map(|number| self.line(number, items, false)).collect();
        lines.extend(
            (0..charges).map(|number| self.line(number, charges, true)).collect::<Vec<_>>(),
        );
        let shopper = Shopper {
            channel: self.any(&["", " KIOSK", "pos"]).into(),
            location_id: self.any(&["", "north"]).into(),
            customer_id: self.any(&["", "ann@example.com", "cat"]).parse().ok(),
            attributes: self.attributes(),
        };
        let codes =
            (0..6).filter_map(|_| Code::entered(&format!("CODE{}", self.rng.random_range(0..12))));
        CartParts {
            currency: Some(self.currency),
            shopper,
            codes: codes.collect(),
            prices_include_tax: self.one_in(2),
            lines,
        }
    }

    pub(crate) fn cart(&mut self) -> Cart {
        Cart::new(self.cart_parts()).unwrap()
    }
}
