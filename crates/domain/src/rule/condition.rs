//! A checked rule, ready to be tested.

use super::{BuiltIn, Comparison, Fact, Facts, Junction, Raw};
use crate::money::{Amount, Quantity};

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Test(Comparison),
    /// Of `order.subtotal` or `order.quantity`, over only the lines that pass the others.
    OnLines(Box<Comparison>, Box<[Condition]>),
    Group(Junction, Box<[Condition]>),
}

impl Condition {
    #[inline]
    pub(crate) fn holds(&self, facts: &Facts<'_>) -> bool {
        match self {
            Self::Test(test) => test.holds(facts),
            _ => self.verdict(facts) == Some(true),
        }
    }

    /// None if that depends on what the shopper may yet put in the cart.
    pub(crate) fn verdict(&self, facts: &Facts<'_>) -> Option<bool> {
        match self {
            Self::Test(test) => {
                let is_unknown = matches!(test.fact, Fact::BuiltIn(fact)
                    if (facts.may_grow && fact.grows()) || (facts.cart.is_none() && fact.is_of_contents()));
                (!is_unknown).then(|| test.holds(facts))
            }
            Self::OnLines(..) if facts.may_grow => None,
            Self::OnLines(test, lines) => {
                Some(test.holds_for(narrowed(test, lines, facts)?, facts.effort))
            }
            Self::Group(Junction::Any, rules) => any_is(true, rules, facts),
            Self::Group(Junction::All, rules) => any_is(false, rules, facts).map(|any| !any),
            Self::Group(Junction::None, rules) => any_is(true, rules, facts).map(|any| !any),
        }
    }

    pub(crate) fn is_only_about(&self, fact: BuiltIn) -> bool {
        match self {
            Self::Test(test) => matches!(test.fact, Fact::BuiltIn(its) if its == fact),
            Self::OnLines(..) => false,
            Self::Group(_, rules) => rules.iter().all(|rule| rule.is_only_about(fact)),
        }
    }

    /// See [`crate::pricing::Listing::fetch`].
    #[inline]
    pub(crate) fn fetch(conditions: &[Self]) {
        if let Some(Self::Test(test)) = conditions.first() {
            test.fetch();
        }
    }

    /// About how many steps these take on one line.
    pub(crate) fn weight(conditions: &[Self]) -> usize {
        let weight = |condition: &Self| match condition {
            Self::Test(test) => test.weight(),
            Self::OnLines(_, rules) | Self::Group(_, rules) => Self::weight(rules),
        };
        conditions.iter().map(weight).sum()
    }

    /// Visits each test that helps it to hold, and so none inside a `none_of`.
    pub(crate) fn each_wanted<'a>(&'a self, visit: &mut impl FnMut(&'a Comparison)) {
        match self {
            Self::Test(test) => visit(test),
            Self::Group(Junction::Any | Junction::All, rules) => {
                rules.iter().for_each(|rule| rule.each_wanted(visit));
            }
            Self::OnLines(..) | Self::Group(Junction::None, _) => {}
        }
    }
}

fn any_is(sought: bool, rules: &[Condition], facts: &Facts<'_>) -> Option<bool> {
    let mut so_far = Some(false);
    for rule in rules {
        match rule.verdict(facts) {
            Some(verdict) if verdict == sought => return Some(true),
            Some(_) => {}
            None => so_far = None,
        }
    }
    so_far
}

/// The test's fact over the items that pass the rules, discountable or not.
pub(super) fn narrowed(
    test: &Comparison,
    rules: &[Condition],
    facts: &Facts<'_>,
) -> Option<Raw<'static>> {
    let cart = facts.cart?;
    let (mut subtotal, mut quantity) = (Amount::ZERO, Quantity::ZERO);
    for (line, amount) in
        cart.lines.iter().zip(&cart.subtotals).take_while(|_| facts.effort.spend(1))
    {
        if !line.is_shipping() && rules.iter().all(|rule| rule.holds(&facts.on(line))) {
            (subtotal, quantity) = (subtotal + *amount, quantity + line.quantity);
        }
    }
    Some(Raw::Number(match test.fact {
        Fact::BuiltIn(BuiltIn::OrderSubtotal) => cart.currency.to_decimal(subtotal),
        _ => quantity.to_decimal().normalize(),
    }))
}
