//! What a promotion asks of the orders that no column was found for. Without a word, that would
//! read as a promotion that costs nothing, or that everyone gets.

use std::collections::BTreeMap;

use haggle_domain::Named;
use haggle_domain::promotion::{Promotion, Stage, Target, Trigger};
use haggle_domain::rule::BuiltIn;
use haggle_domain::text::{Excerpt, list, one_line};
use haggle_sheets::orders::{OrderFile, Role};

use super::SimulationOptions;

const MAX_WARNINGS: usize = 20;

pub(super) fn about(
    promotions: &[Promotion],
    file: &OrderFile<'_>,
    options: &SimulationOptions,
) -> Vec<String> {
    let of_promotion = |promotion: &Promotion| {
        let name = Excerpt(promotion.definition.name.preferred());
        if promotion.archived || promotion.stage == Stage::Paused {
            return Some(format!(
                "{name} is paused or archived in its file, and so applies to nothing."
            ));
        }
        let lacking = lacking(promotion, file, options);
        let offers: String = lacking.values().flatten().map(String::as_str).collect();
        (!lacking.is_empty()).then(|| {
            let lacking = list(lacking.keys(), "and");
            format!("{name} depends on {lacking}, for which no column was found.{offers}")
        })
    };
    let empty =
        (file.order_count() == 0).then(|| "The file has no rows below its header.".to_owned());
    let of_promotions = promotions.iter().filter_map(of_promotion).take(MAX_WARNINGS);
    empty.into_iter().chain(file.doubts()).chain(of_promotions).collect()
}

/// Each with an offer of the column that may be it.
fn lacking(
    promotion: &Promotion,
    file: &OrderFile<'_>,
    options: &SimulationOptions,
) -> BTreeMap<String, Option<String>> {
    let definition = &promotion.definition;
    let mut tests = Vec::new();
    definition.each_test(|_, test, _| tests.push(test));
    let rules = || tests.iter();
    let settings = [
        (Role::Code, definition.trigger() == Trigger::Code && !options.assumptions.assume_codes),
        (Role::Customer, definition.limits.per_customer.is_some()),
        (Role::Channel, !definition.channels.is_empty()),
        (Role::Location, definition.location_id.is_some()),
        (Role::Shipping, definition.method.target == Some(Target::Shipping)),
    ];
    let roles = settings.into_iter().filter_map(|(role, is_needed)| is_needed.then_some(role));
    let roles =
        roles.chain(rules().filter_map(|rule| role_of(BuiltIn::from_name(&rule.attribute)?)));
    let attributes = rules()
        .map(|rule| &rule.attribute)
        .filter(|name| BuiltIn::from_name(name).is_none() && !file.has_attribute(name));
    let needs_hours = !definition.schedule.hours.is_empty() && !file.has_times_of_day();
    let roles = roles.chain(needs_hours.then_some(Role::TimeOfDay));
    let roles = roles.filter(|role| *role == Role::TimeOfDay || !file.has(*role));
    let roles = roles.map(|role| {
        let what = format!("the {}", role.name().replace('_', " "));
        (what, offer(role.name(), file.likely_for_role(role)))
    });
    let attributes = attributes
        .map(|name| (Excerpt(name).to_string(), offer(name, file.likely_for_attribute(name))));
    roles.chain(attributes).collect()
}

fn offer(role: &str, likely: Option<String>) -> Option<String> {
    let (role, header) = (one_line(role), likely?);
    Some(format!(" If it is in {}, name the column {role}={header}.", Excerpt(&header)))
}

fn role_of(fact: BuiltIn) -> Option<Role> {
    Some(match fact {
        BuiltIn::OrderChannel => Role::Channel,
        BuiltIn::OrderLocation => Role::Location,
        BuiltIn::CustomerId => Role::Customer,
        BuiltIn::ItemProduct => Role::Product,
        BuiltIn::ItemVariant => Role::Variant,
        BuiltIn::ItemGroups => Role::Group,
        BuiltIn::ShippingMethod => Role::ShippingMethod,
        _ => return None,
    })
}
