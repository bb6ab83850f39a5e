//! Columns that were not taken for anything, but are worth offering.

use crate::orders::role::Role;
use crate::sheet::squeeze;

/// Each free column, with its squeezed header.
pub(super) type Free<'a> = [(usize, &'a str)];

pub(super) fn for_role(role: Role, free: &Free<'_>) -> Option<usize> {
    let is_address = |name: &str| {
        const PARTS: &str =
            "address street city state province zip postcode country phone name date";
        matches!(role, Role::Shipping | Role::ShippingMethod)
            && PARTS.split(' ').any(|part| name.contains(part))
    };
    let with = |hint| free.iter().find(|(_, name)| name.contains(hint) && !is_address(name));
    role.hints().split_whitespace().find_map(with).map(|(column, _)| *column)
}

/// `product.colour` may be "Color" or "Item colour".
pub(super) fn for_attribute(attribute: &str, free: &Free<'_>) -> Option<usize> {
    let wanted = squeeze(attribute.rsplit('.').next().unwrap_or_default());
    let holds = |long: &str, short: &str| short.len() >= 3 && long.contains(short);
    let is_like = |name: &str| holds(name, &wanted) || is_one_edit(name, &wanted);
    let alike = free.iter().find(|(_, name)| is_like(name));
    alike.or_else(|| free.iter().find(|(_, name)| holds(&wanted, name))).map(|(column, _)| *column)
}

fn is_one_edit(one: &str, other: &str) -> bool {
    let ahead = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let behind = one.bytes().rev().zip(other.bytes().rev()).take_while(|(a, b)| a == b).count();
    let (short, long) = (one.len().min(other.len()), one.len().max(other.len()));
    short >= 4 && long - short <= 1 && ahead + behind + 1 >= long
}
