//! Giving each role its columns: the one named, or a known export's, or an everyday header.

use haggle_domain::Named;
use haggle_domain::money::Currency;

use super::amounts::{self, Amount, Discounts, Per};
use super::named_columns::NamedColumns;
use super::systems::{self, System};
use crate::orders::role::Role;
use crate::sheet::{Heading, squeeze};

pub(super) struct Roles {
    pub system: Option<&'static System>,
    pub price: Option<Amount>,
    pub check: Option<Amount>,
    pub columns: Vec<Vec<usize>>,
    /// The user has said that each row is one unit.
    pub has_no_quantity: bool,
}

impl Roles {
    pub(super) fn assign(heading: &Heading, named: &NamedColumns<'_>, currency: Currency) -> Self {
        let (system, taken) = (systems::recognize(heading), named.taken(heading));
        let plain: Vec<_> = heading.cells.iter().map(|cell| plain_name(cell, currency)).collect();
        let position = |name: &str| {
            let column =
                heading.position(name).or_else(|| plain.iter().position(|header| header == name));
            column.filter(|column| !taken.contains(column))
        };
        let of_role = |role: &Role| match named.of_role(*role, heading) {
            Some(column) => column.into_iter().collect(),
            None => by_header(*role, system, position),
        };
        let mut columns: Vec<_> = Role::ALL.iter().map(of_role).collect();

        let mut found =
            system.map_or(Vec::new(), |system| amounts::found(system.amounts, position));
        if found.is_empty() {
            found = amounts::found(amounts::EVERYDAY, position);
        }
        let (price, check) = choose_amounts(&found, named, heading);
        columns[Role::Price as usize] = price.iter().map(|price| price.column).collect();
        columns[Role::LineTotal as usize] = check.iter().map(|check| check.column).collect();
        for (role, other) in [(Role::TimeOfDay, Role::Time), (Role::OrderTotal, Role::Price)] {
            if columns[role as usize] == columns[other as usize] {
                columns[role as usize].clear();
            }
        }
        // With one row for each order there is nothing to add up.
        if price.is_some_and(|price| price.per == Per::Order) {
            columns[Role::OrderTotal as usize].clear();
        }
        if check.is_none() && columns[Role::OrderTotal as usize].is_empty() {
            columns[Role::Tax as usize].clear();
        }
        let has_no_quantity = named.of_role(Role::Quantity, heading) == Some(None);
        Self { system, price, check, columns, has_no_quantity }
    }

    pub(super) fn known(&self) -> usize {
        self.columns.iter().filter(|columns| !columns.is_empty()).count()
    }

    /// A total needs no quantity to add up right.
    pub(super) fn missing(&self) -> Vec<Role> {
        let needs_none = self.has_no_quantity || self.price.is_some_and(|price| price.is_total());
        let required =
            Role::REQUIRED.into_iter().filter(|role| *role != Role::Quantity || !needs_none);
        required.filter(|role| self.columns[*role as usize].is_empty()).collect()
    }
}

fn by_header(
    role: Role,
    system: Option<&System>,
    position: impl Fn(&str) -> Option<usize>,
) -> Vec<usize> {
    let among = |headers: &str, most| {
        let mut columns: Vec<_> = headers.split_whitespace().filter_map(&position).collect();
        columns.dedup();
        columns.truncate(most);
        columns
    };
    // A known export may have groups, or taxes, in several columns.
    let most = if matches!(role, Role::Group | Role::Tax) { 3 } else { role.most_columns() };
    let of_system =
        system.and_then(|system| system.headers.iter().find(|(listed, _)| *listed == role));
    let of_system = of_system.map(|(_, headers)| among(headers, most));
    of_system
        .filter(|columns| !columns.is_empty() || !Role::REQUIRED.contains(&role))
        .unwrap_or_else(|| among(role.headers(), role.most_columns()))
}

/// What to price the lines from, and what to check that against.
fn choose_amounts(
    found: &[Amount],
    named: &NamedColumns<'_>,
    heading: &Heading,
) -> (Option<Amount>, Option<Amount>) {
    let as_named = |role, per| {
        let amount = |column| {
            // Naming "Net Sales" does not make it gross.
            let position = |name: &str| (heading.names[column] == name).then_some(column);
            let known = amounts::found(amounts::EVERYDAY, position).pop();
            Amount { column, per, discounts: known.map_or(Discounts::Before, |it| it.discounts) }
        };
        named.of_role(role, heading).map(|column| column.map(amount))
    };
    let other_total = |price: Amount| {
        found.iter().copied().find(|it| it.column != price.column && it.may_be_line_total())
    };
    match (as_named(Role::Price, Per::Unit), as_named(Role::LineTotal, Per::Line)) {
        (Some(Some(price)), check) => (Some(price), check.unwrap_or_else(|| other_total(price))),
        (_, Some(Some(total))) => (Some(total), None),
        (no_price, no_total) => {
            let is_allowed =
                |it: &&Amount| if it.is_total() { no_total } else { no_price }.is_none();
            let price = found.iter().find(is_allowed).copied();
            (price, no_total.unwrap_or_else(|| other_total(price?)))
        }
    }
}

/// `Sale #` is `saleno`, `Price (EUR)` and `Price incl. VAT` are `price`, and `Tax 5%` is `tax`.
fn plain_name(header: &str, currency: Currency) -> String {
    const TAXED: &str = "inctax incltax incvat inclvat incgst extax excltax exvat exclvat exgst";
    let (name, code) = (squeeze(&header.replace('#', "no")), currency.code().to_lowercase());
    let plain = name.strip_suffix(&code).map_or(&*name, |it| it.strip_suffix("in").unwrap_or(it));
    let plain = TAXED.split(' ').find_map(|end| plain.strip_suffix(end)).unwrap_or(plain);
    let is_rate = header.ends_with('%');
    plain.trim_end_matches(|c: char| is_rate && c.is_ascii_digit()).to_owned()
}
