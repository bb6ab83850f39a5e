//! A rule in words, even one that is half written.

use std::fmt::{self, Display};

use super::written::SHOWN;
use super::{BuiltIn, DataType, Junction, Operator, Rule};
use crate::Named;
use crate::text::{Excerpt, some_of};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// With the API's names, as history keeps it: `item.group_ids is one of "pizza", "pasta"`.
    Exact,
    /// For a merchant: `the group is pizza or pasta`.
    Plain,
}

impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.phrase(Style::Exact, false))
    }
}

/// `(size is over 2; colour is present)`.
pub(crate) fn bracketed(rules: &[Rule]) -> String {
    format!("({})", rules.iter().map(Rule::to_string).collect::<Vec<_>>().join("; "))
}

/// " in burgers or pizzas", " of cola", " where size is over 2"; empty for everything.
pub fn which_items(rules: &[Rule]) -> String {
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
            None => format!(" where {}", rule.in_words(rules.len() > 1)),
        }
    };
    rules.iter().map(phrase).collect::<Vec<_>>().join(" and")
}

impl Rule {
    /// "customer.tier is gold or silver". Among others, a group is in brackets.
    pub fn in_words(&self, among_others: bool) -> String {
        self.phrase(Style::Plain, among_others)
    }

    fn phrase(&self, style: Style, among_others: bool) -> String {
        if let Some((junction, rules)) = self.groups().next() {
            return group(junction, rules, style, among_others);
        }
        let fact = BuiltIn::from_name(&self.attribute);
        let is_none =
            matches!(self.operator, Some(Operator::Eq | Operator::In)) && self.values == ["0"];
        let items = || which_items(&self.on_lines);
        let subject = match (style, self.on_lines.is_empty(), fact) {
            (Style::Exact, true, _) => self.attribute.clone(),
            (Style::Exact, false, _) => {
                format!("{} of the lines where {}", self.attribute, bracketed(&self.on_lines))
            }
            (_, true, None) if self.attribute.is_empty() => "…".into(),
            (_, true, _) => fact.map(BuiltIn::noun).unwrap_or(&self.attribute).into(),
            (_, false, Some(BuiltIn::OrderQuantity)) if is_none => {
                return format!("the cart holds no items{}", items());
            }
            (_, false, Some(BuiltIn::OrderQuantity)) => format!("the number of items{}", items()),
            (_, false, _) => format!("the amount spent on items{}", items()),
        };
        let case = if self.ignore_case { " in any letter case" } else { "" };
        format!("{subject} {}{case}", self.predicate(style))
    }

    fn predicate(&self, style: Style) -> String {
        let any = some_of(&self.values, "or");
        match self.operator {
            operator if style == Style::Exact => {
                format!("is {}{}", operator.map_or("", Operator::phrase), self.exact_values())
            }
            None => "is …".into(),
            Some(Operator::Eq | Operator::In) => format!("is {any}"),
            Some(Operator::Ne | Operator::NotIn) => format!("is not {any}"),
            Some(Operator::Exists) => "is given".into(),
            Some(Operator::NotExists) => "is not given".into(),
            Some(Operator::StartsWith) => format!("starts with {any}"),
            Some(Operator::EndsWith) => format!("ends with {any}"),
            Some(Operator::Contains) => format!("contains {any}"),
            Some(other) => format!("is {} {}", other.phrase(), some_of(&self.values, "and")),
        }
    }

    fn exact_values(&self) -> String {
        let separator = if self.operator == Some(Operator::Between) { " and " } else { ", " };
        let quoted = |value: &String| match self.data_type {
            Some(DataType::Text) | None => Excerpt(value).to_string(),
            Some(_) => value.clone(),
        };
        let shown = Vec::from_iter(self.values.iter().take(SHOWN).map(quoted)).join(separator);
        match self.values.len() {
            0 => String::new(),
            1..=SHOWN => format!(" {shown}"),
            all => format!(" {shown} and {} more", all - SHOWN),
        }
    }
}

fn group(junction: Junction, rules: &[Rule], style: Style, among_others: bool) -> String {
    let joined = |word| Vec::from_iter(rules.iter().map(|rule| rule.in_words(true))).join(word);
    let clauses = match (style, junction) {
        (Style::Exact, _) => {
            return format!("{} {}", junction.name().replace('_', " "), bracketed(rules));
        }
        (_, Junction::None) => return format!("it is not so that ({})", joined(" or ")),
        (_, Junction::All) => joined(" and "),
        (_, Junction::Any) => joined(", or "),
    };
    if among_others && rules.len() > 1 { format!("({clauses})") } else { clauses }
}

impl BuiltIn {
    /// As a merchant would say it.
    pub fn noun(self) -> &'static str {
        match self {
            Self::OrderSubtotal => "the subtotal",
            Self::OrderQuantity => "the number of items",
            Self::OrderCurrency => "the currency",
            Self::OrderChannel => "the channel",
            Self::OrderLocation => "the location",
            Self::CustomerId => "the customer",
            Self::ItemProduct => "the product",
            Self::ItemVariant => "the variant",
            Self::ItemGroups => "the group",
            Self::ItemQuantity => "the line's quantity",
            Self::ItemUnitPrice => "the price each",
            Self::ShippingMethod => "the shipping method",
            Self::ShippingPrice => "the shipping charge",
        }
    }
}
