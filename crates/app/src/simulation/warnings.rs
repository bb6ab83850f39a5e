//! What a promotion asks of the orders that the file does not have. Without a word, that would
//! read as a promotion that costs nothing, or that everyone gets.

use std::collections::BTreeSet;

use haggle_domain::Named;
use haggle_domain::promotion::{Promotion, Stage, Target, Trigger};
use haggle_domain::rule::{BuiltIn, RuleSet};
use haggle_domain::text::{Excerpt, list};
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
        (!lacking.is_empty()).then(|| {
            format!("{name} depends on {}, which the file does not give.", list(lacking, "and"))
        })
    };
    file.doubts().chain(promotions.iter().filter_map(of_promotion)).take(MAX_WARNINGS).collect()
}

fn lacking(
    promotion: &Promotion,
    file: &OrderFile<'_>,
    options: &SimulationOptions,
) -> BTreeSet<String> {
    let definition = &promotion.definition;
    let rules = || RuleSet::ALL.iter().flat_map(|set| definition.rules(*set));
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
    let hours = (!definition.schedule.hours.is_empty() && !file.has_times_of_day())
        .then(|| "the time of day".to_owned());
    let roles = roles
        .filter(|role| !file.has(*role))
        .map(|role| format!("the {}", role.name().replace('_', " ")));
    roles.chain(attributes.map(|name| Excerpt(name).to_string())).chain(hours).collect()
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
