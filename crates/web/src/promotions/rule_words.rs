//! Rules in plain English. They may be half written.

use haggle_domain::Named;
use haggle_domain::rule::{BuiltIn, Operator, Rule};
use haggle_domain::text::list;

const SHOWN: usize = 4;

/// "a, b, c, d or 3 more".
pub(crate) fn some_of(values: &[String], conjunction: &str) -> String {
    let more = values.len().saturating_sub(SHOWN);
    let shown =
        values.iter().take(SHOWN).cloned().chain((more > 0).then(|| format!("{more} more")));
    if values.is_empty() { "…".into() } else { list(shown, conjunction) }
}

/// " in burgers or pizzas", " of cola", " where size is over 2"; empty for everything.
pub(super) fn which(rules: &[Rule]) -> String {
    use Operator::{Eq, In, Ne, NotIn};
    let phrase = |rule: &Rule| {
        let word = match (BuiltIn::from_name(&rule.attribute), rule.operator) {
            _ if !rule.is_plain() => None,
            (Some(BuiltIn::ItemGroups), Some(In | Eq)) => Some("in"),
            (Some(BuiltIn::ItemGroups), Some(NotIn | Ne)) => Some("outside"),
            (Some(BuiltIn::ItemProduct), Some(In | Eq)) => Some("of"),
            (Some(BuiltIn::ShippingMethod), Some(In | Eq)) => Some("by"),
            _ => None,
        };
        match word {
            Some(word) => format!(" {word} {}", some_of(&rule.values, "or")),
            None => format!(" where {}", clause(rule, rules.len() > 1)),
        }
    };
    rules.iter().map(phrase).collect::<Vec<_>>().join(" and")
}

/// "customer.tier is gold or silver". Among others, a group is in brackets.
pub(super) fn clause(rule: &Rule, among_others: bool) -> String {
    let joined = |rules: &[Rule], word: &str, brackets: bool| {
        let clauses: Vec<_> = rules.iter().map(|rule| clause(rule, true)).collect();
        if brackets { format!("({})", clauses.join(word)) } else { clauses.join(word) }
    };
    match (&rule.any_of[..], &rule.all_of[..], &rule.none_of[..]) {
        ([], [], []) if rule.on_lines.is_empty() => test(rule),
        ([], [], []) => contents(rule),
        ([], [], none) => format!("it is not so that {}", joined(none, " or ", true)),
        ([], all, _) => joined(all, " and ", among_others && all.len() > 1),
        (any, ..) => joined(any, ", or ", among_others && any.len() > 1),
    }
}

fn test(rule: &Rule) -> String {
    let subject = BuiltIn::from_name(&rule.attribute).map(noun).unwrap_or(&rule.attribute);
    let subject = if subject.is_empty() { "…" } else { subject };
    let case = if rule.ignore_case { " in any letter case" } else { "" };
    format!("{subject} {}{case}", predicate(rule))
}

/// "the cart holds no items in alcohol".
fn contents(rule: &Rule) -> String {
    let items = which(&rule.on_lines);
    let is_none =
        matches!(rule.operator, Some(Operator::Eq | Operator::In)) && rule.values == ["0"];
    match BuiltIn::from_name(&rule.attribute) {
        Some(BuiltIn::OrderQuantity) if is_none => format!("the cart holds no items{items}"),
        Some(BuiltIn::OrderQuantity) => format!("the number of items{items} {}", predicate(rule)),
        _ => format!("the amount spent on items{items} {}", predicate(rule)),
    }
}

fn predicate(rule: &Rule) -> String {
    let any = some_of(&rule.values, "or");
    match rule.operator {
        None => "is …".into(),
        Some(Operator::Eq | Operator::In) => format!("is {any}"),
        Some(Operator::Ne | Operator::NotIn) => format!("is not {any}"),
        Some(Operator::Exists) => "is given".into(),
        Some(Operator::NotExists) => "is not given".into(),
        Some(Operator::StartsWith) => format!("starts with {any}"),
        Some(Operator::EndsWith) => format!("ends with {any}"),
        Some(Operator::Contains) => format!("contains {any}"),
        Some(other) => format!("is {} {}", other.phrase(), some_of(&rule.values, "and")),
    }
}

pub(super) fn noun(fact: BuiltIn) -> &'static str {
    match fact {
        BuiltIn::OrderSubtotal => "the subtotal",
        BuiltIn::OrderQuantity => "the number of items",
        BuiltIn::OrderCurrency => "the currency",
        BuiltIn::OrderChannel => "the channel",
        BuiltIn::OrderLocation => "the location",
        BuiltIn::CustomerId => "the customer",
        BuiltIn::ItemProduct => "the product",
        BuiltIn::ItemVariant => "the variant",
        BuiltIn::ItemGroups => "the group",
        BuiltIn::ItemQuantity => "the line's quantity",
        BuiltIn::ItemUnitPrice => "the price each",
        BuiltIn::ShippingMethod => "the shipping method",
        BuiltIn::ShippingPrice => "the shipping charge",
    }
}
