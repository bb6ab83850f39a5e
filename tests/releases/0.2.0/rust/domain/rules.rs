//! Rules and schedules, through the quotes that they allow.

use std::collections::HashMap;

use haggle_domain::cart::{AttributeValue, Cart, CartParts};
use haggle_domain::pricing::{
    Catalog, Effort, Explain, Listing, OnConflict, Reason, Rejected, Request,
};
use haggle_domain::promotion::{Day, Definition, Hours, Schedule};
use haggle_domain::rule::DataType::{Boolean, Number, Text, Timestamp};
use haggle_domain::rule::Operator::*;
use haggle_domain::rule::Rule;

use crate::shop::{NOW, published, rule, ten_percent_off};

/// An empty cart gets as far as `NO_MATCHING_ITEMS` if nothing stops it sooner.
fn refusal(
    definition: Definition,
    fact: Option<&[AttributeValue]>,
    at: jiff::Timestamp,
) -> Option<Rejected> {
    let mut parts = CartParts { currency: "EUR".parse().ok(), ..CartParts::default() };
    if let Some(values) = fact {
        parts.shopper.attributes.insert("x", values.iter().cloned()).unwrap();
    }
    let catalog = Catalog::new([Listing::new(&published(1, definition)).unwrap()]);
    let request = Request {
        cart: &Cart::new(parts).unwrap(),
        at,
        explain: Explain::Everything,
        on_conflict: OnConflict::BestDeal,
    };
    let mut quote = catalog.quote(&request, &HashMap::new(), &Effort::full()).unwrap();
    quote.rejected.pop().filter(|rejected| rejected.reason != Reason::NoMatchingItems)
}

fn eligibility(rule: Rule, fact: Option<&[AttributeValue]>) -> Option<Rejected> {
    refusal(Definition { eligibility_rules: vec![rule], ..ten_percent_off() }, fact, NOW)
}

fn text(text: &str) -> AttributeValue {
    AttributeValue::Text(text.into())
}

#[test]
fn a_fact_is_read_in_the_rules_type() {
    let number = |digits: &str| AttributeValue::Number(digits.parse().unwrap());
    let cases = [
        (Eq, Number, &["12"][..], Some(vec![text("12.0")]), true),
        (Eq, Text, &["12"], Some(vec![number("12.0")]), true),
        (Eq, Text, &["12"], Some(vec![text("12.0")]), false),
        (Eq, Boolean, &["true"], Some(vec![text("TRUE")]), true),
        (Eq, Boolean, &["true"], Some(vec![number("1")]), false),
        (Eq, Text, &["vip"], Some(vec![text("VIP")]), false),
        (Gt, Text, &["Z"], Some(vec![text("a")]), true),
        (Gt, Number, &["9"], Some(vec![text("10")]), true),
        (Gt, Number, &["9"], Some(vec![text("many")]), false),
        (Ne, Number, &["9"], Some(vec![text("many")]), true),
        (
            Lt,
            Timestamp,
            &["2026-01-01T00:30:00Z"],
            Some(vec![text("2026-01-01T01:00:00+01:00")]),
            true,
        ),
        (Between, Number, &["1", "2"], Some(vec![number("2")]), true),
        (Between, Number, &["1", "2"], Some(vec![number("0"), number("3")]), false),
        (In, Text, &["a", "b"], Some(vec![text("c"), text("b")]), true),
        (NotIn, Text, &["a", "b"], Some(vec![text("c"), text("b")]), false),
        (Lte, Number, &["9"], None, false),
        (Ne, Text, &["a"], None, true),
        (Exists, Number, &[], Some(vec![text("not a number")]), true),
        (Exists, Text, &[], Some(vec![]), false),
        (NotExists, Text, &[], None, true),
    ];
    for (operator, data_type, values, fact, holds) in cases {
        let refused = eligibility(rule("x", operator, data_type, values), fact.as_deref());
        assert_eq!(refused.is_none(), holds, "{fact:?} {operator} {values:?} as {data_type}");
    }
}

#[test]
fn the_message_names_the_rule_and_the_fact_but_not_other_people() {
    let message =
        |values| eligibility(rule("x", In, Text, values), Some(&[text("new")])).unwrap().message;
    assert_eq!(
        message(&["vip", "staff"]),
        r#"This offer needs x to be one of "staff" or "vip"; this cart has "new"."#
    );
    assert_eq!(
        message(&["ann@example.com"]),
        r#"This offer needs x to be one of the listed values; this cart has "new"."#
    );
}

#[test]
fn hours_follow_the_wall_clock_through_a_change_to_winter_time() {
    let hours = Hours { from: "22:00".parse().unwrap(), until: "03:00".parse().unwrap() };
    let time_zone = Some("Europe/Amsterdam".into());
    let schedule = Schedule {
        time_zone,
        days: vec![Day::Saturday],
        hours: vec![hours],
        ..Schedule::default()
    };
    // The night of 24 October 2026 has 02:30 twice.
    let instants = [
        ("24T19:59", false),
        ("24T20:00", true),
        ("25T00:30", true),
        ("25T01:30", true),
        ("25T02:00", false),
        ("24T00:30", false),
    ];
    for (at, open) in instants {
        let definition = Definition { schedule: schedule.clone(), ..ten_percent_off() };
        assert_eq!(
            refusal(definition, None, format!("2026-10-{at}Z").parse().unwrap()).is_none(),
            open,
            "{at}"
        );
    }
}

#[test]
fn what_shoppers_see_never_holds_the_code() {
    let name = [("en", "Use ｓａｖｅ 10 or Save 10, and save")].into_iter().collect();
    let shown =
        Definition { name, code: Some("SAVE 10".into()), ..ten_percent_off() }.for_shoppers();
    assert_eq!((shown.name.preferred(), shown.code.as_deref()), ("Use ••• or •••, and save", None));
}
