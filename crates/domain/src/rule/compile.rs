//! Checking a rule against what it can see, and making a condition of it.

use super::{BuiltIn, Comparison, Condition, Fact, Junction, MAX_RULES, Rule};
use crate::text::Excerpt;
use crate::{Cause, Faults, Invalid};

/// How many groups may be inside each other.
const MAX_DEPTH: usize = 4;

/// What a rule is tested on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Cart,
    Item,
    Shipping,
    /// In a draft that has no target yet.
    AnyLine,
}

impl Subject {
    fn check_sees(self, attribute: &str) -> Result<(), Invalid> {
        let (of_item, of_shipping) = match Fact::named(attribute.trim()) {
            Fact::BuiltIn(fact) => (fact.is_of_item(), fact.is_of_shipping()),
            Fact::Attribute(name) => (self == Self::Cart && name.starts_with("item."), false),
        };
        let unseen = match self {
            Self::Cart if of_item || of_shipping => {
                return Err(Invalid::of(Cause::FactOfALine(Excerpt(attribute).to_string())));
            }
            Self::Shipping if of_item => "is not a fact of shipping",
            Self::Item if of_shipping => "is not a fact of an item",
            _ => return Ok(()),
        };
        Err(Invalid::value(attribute, unseen))
    }
}

/// The limit on a list of rules counts every test inside them.
pub(crate) fn check_size(rules: &[Rule]) -> Result<(), Invalid> {
    let mut tests = 0;
    rules.iter().for_each(|rule| rule.each_test(&mut |_| tests += 1));
    if tests > MAX_RULES {
        return Err(Invalid::new(format!("has {tests} rules; the limit is {MAX_RULES}")));
    }
    Ok(())
}

impl Condition {
    /// The paths of the faults start at the rule.
    pub(crate) fn compile(rule: &Rule, subject: Subject) -> Result<Self, Faults> {
        compile(rule, subject, 0)
    }

    /// For rules that are replaced with whatever holds them, and so have no id or priority.
    pub(crate) fn compile_inner(field: &str, rules: &[Rule], faults: &mut Faults) -> Box<[Self]> {
        compile_list(field, rules, Subject::Item, 0, faults)
    }
}

fn compile(rule: &Rule, subject: Subject, depth: usize) -> Result<Condition, Faults> {
    let mut faults = Faults::default();
    if let Some((junction, rules)) = rule.groups().next() {
        check_group(rule, junction, &mut faults);
        if depth == MAX_DEPTH {
            faults.add(junction, format_args!("is nested deeper than the limit of {MAX_DEPTH}"));
            return Err(faults);
        }
        let rules = compile_list(&junction.to_string(), rules, subject, depth + 1, &mut faults);
        return faults.or(Condition::Group(junction, rules));
    }
    if rule.attribute.is_empty() && rule.operator.is_none() {
        faults.note(
            "attribute",
            Cause::Required(", or else one or more rules in any_of, all_of or none_of"),
        );
    }
    faults.check("attribute", subject.check_sees(&rule.attribute));
    let test = Comparison::compile(rule).map_err(|wrong| faults.extend(wrong)).ok();
    if rule.on_lines.is_empty() {
        return faults.or_some(test.map(Condition::Test));
    }
    let fact = Fact::named(rule.attribute.trim());
    if subject != Subject::Cart {
        return Err(Faults::one(
            "on_lines",
            "is for eligibility_rules only, and not inside another on_lines",
        ));
    } else if !matches!(fact, Fact::BuiltIn(BuiltIn::OrderSubtotal | BuiltIn::OrderQuantity)) {
        faults.add("on_lines", "is for the attributes order.subtotal and order.quantity only");
    }
    let lines = compile_list("on_lines", &rule.on_lines, Subject::Item, depth, &mut faults);
    faults.or_some(test.map(|test| Condition::OnLines(Box::new(test), lines)))
}

fn check_group(rule: &Rule, junction: Junction, faults: &mut Faults) {
    let of_a_test = [
        ("attribute", !rule.attribute.is_empty()),
        ("operator", rule.operator.is_some()),
        ("data_type", rule.data_type.is_some()),
        ("values", !rule.values.is_empty()),
        ("ignore_case", rule.ignore_case),
        ("on_lines", !rule.on_lines.is_empty()),
    ];
    for (field, _) in of_a_test.into_iter().filter(|(_, is_set)| *is_set) {
        faults.add(
            field,
            format_args!("cannot be given together with {junction}; put it in a rule inside"),
        );
    }
    for (other, _) in rule.groups().skip(1) {
        faults.add(
            other,
            format_args!("cannot be given together with {junction}; give each a rule of its own"),
        );
    }
}

fn compile_list(
    field: &str,
    rules: &[Rule],
    subject: Subject,
    depth: usize,
    faults: &mut Faults,
) -> Box<[Condition]> {
    let compile = |(index, rule): (usize, &Rule)| {
        let path = format_args!("{field}[{index}]");
        for (name, is_set) in [("id", rule.id.is_some()), ("priority", rule.priority != 0)] {
            if is_set {
                faults.add(
                    format_args!("{path}.{name}"),
                    "is for top-level rules only; leave it out",
                );
            }
        }
        compile(rule, subject, depth).map_err(|wrong| faults.nest(path, wrong)).ok()
    };
    rules.iter().enumerate().filter_map(compile).collect()
}
