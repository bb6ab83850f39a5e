use haggle_domain::promotion::{Method, Part, Tier};
use haggle_domain::rule::RuleSet;
use haggle_domain::{Faults, Named};
use haggle_proto as pb;

use super::rules;
use crate::convert::{read_decimal, read_enum, write_enum, write_text};

pub(super) fn read(f: &mut Faults, method: pb::Method) -> Method {
    let method_type = read_enum::<pb::method::Type, _>(f, "method.type", method.r#type);
    let mut read = Method {
        value_type: None,
        is_price: false,
        value: read_decimal(f, "method.value", &method.value),
        currency: f.optional("method.currency", &method.currency),
        exchange_rate: read_decimal(f, "method.exchange_rate", &method.exchange_rate),
        target: read_enum::<pb::method::Target, _>(f, "method.target", method.target),
        allocation: read_enum::<pb::method::Allocation, _>(
            f,
            "method.allocation",
            method.allocation,
        ),
        max_quantity: read_decimal(f, "method.max_quantity", &method.max_quantity),
        max_quantity_per_item: read_decimal(
            f,
            "method.max_quantity_per_item",
            &method.max_quantity_per_item,
        ),
        max_amount: read_decimal(f, "method.max_amount", &method.max_amount),
        target_rules: rules::read(f, &RuleSet::Target.field(), method.target_rules),
        source_rules: rules::read(f, &RuleSet::Source.field(), method.source_rules),
        source_quantity: read_decimal(f, "method.source_quantity", &method.source_quantity),
        source_amount: read_decimal(f, "method.source_amount", &method.source_amount),
        target_quantity: read_decimal(f, "method.target_quantity", &method.target_quantity),
        max_sets: method.max_sets,
        pick: read_enum::<pb::method::Pick, _>(f, "method.pick", method.pick),
        skip_discounted: method.skip_discounted,
        adds_up: method.adds_up,
        repeats: method.repeats,
        spread_over_set: method.spread_over_set,
        same_product: method.same_product,
        tiers: method.tiers.iter().enumerate().map(|(at, tier)| read_tier(f, at, tier)).collect(),
        parts: method
            .parts
            .into_iter()
            .enumerate()
            .map(|(at, part)| read_part(f, at, part))
            .collect(),
    };
    read.set_method_type(method_type);
    read
}

fn read_tier(f: &mut Faults, index: usize, tier: &pb::method::Tier) -> Tier {
    let mut read = |name, text| read_decimal(f, format_args!("method.tiers[{index}].{name}"), text);
    Tier {
        from_amount: read("from_amount", &tier.from_amount),
        from_quantity: read("from_quantity", &tier.from_quantity),
        value: read("value", &tier.value),
    }
}

fn read_part(f: &mut Faults, index: usize, part: pb::method::Part) -> Part {
    let rules = rules::read(f, &format_args!("method.parts[{index}].rules"), part.rules);
    Part { rules, quantity: part.quantity, paid: part.paid }
}

pub(super) fn write(method: &Method) -> pb::Method {
    let tier = |tier: &Tier| pb::method::Tier {
        from_amount: write_text(tier.from_amount),
        from_quantity: write_text(tier.from_quantity),
        value: write_text(tier.value),
    };
    let part = |part: &Part| pb::method::Part {
        rules: rules::write(&part.rules),
        quantity: part.quantity,
        paid: part.paid,
    };
    pb::Method {
        r#type: write_enum::<pb::method::Type>(method.method_type().map(Named::name)),
        value: write_text(method.value),
        currency: write_text(method.currency),
        exchange_rate: write_text(method.exchange_rate),
        target: write_enum::<pb::method::Target>(method.target.map(Named::name)),
        allocation: write_enum::<pb::method::Allocation>(method.allocation.map(Named::name)),
        max_quantity: write_text(method.max_quantity),
        max_quantity_per_item: write_text(method.max_quantity_per_item),
        max_amount: write_text(method.max_amount),
        target_rules: rules::write(&method.target_rules),
        source_rules: rules::write(&method.source_rules),
        source_quantity: write_text(method.source_quantity),
        source_amount: write_text(method.source_amount),
        target_quantity: write_text(method.target_quantity),
        max_sets: method.max_sets,
        pick: write_enum::<pb::method::Pick>(method.pick.map(Named::name)),
        skip_discounted: method.skip_discounted,
        adds_up: method.adds_up,
        repeats: method.repeats,
        spread_over_set: method.spread_over_set,
        same_product: method.same_product,
        tiers: method.tiers.iter().map(tier).collect(),
        parts: method.parts.iter().map(part).collect(),
        ..pb::Method::default()
    }
}
