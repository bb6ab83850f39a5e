//! Rules from the values of their pickers and builders.

use haggle_domain::Invalid;
use haggle_domain::money::parse_decimal;
use haggle_domain::rule::{DataType, Operator, Rule};

use super::reading::{Reading, Rigour};
use super::rule_values::{CONTENTS, GROUP, PICKED};
use crate::form::{looks_like_thousands, split_list};

/// More than a promotion may have, so that its own limit is the one that is met.
pub(crate) const MAX_DEPTH: usize = 6;

impl Reading<'_> {
    /// No rule means everything, so that must be chosen, unless it `may_wait`.
    pub(crate) fn picked(&mut self, name: &str, path: &str, may_wait: bool) -> Vec<Rule> {
        let form = self.reader.form;
        let [scope, values, id, list] =
            ["scope", "values", "id", "rule"].map(|field| format!("{name}.{field}"));
        self.homes.add(path, &scope);
        let attribute = PICKED.iter().find(|(choice, _)| *choice == form.get(&scope));
        let mut listed = Rule {
            id: form.get(&id).parse().ok(),
            attribute: attribute.unwrap_or(&PICKED[0]).1.into(),
            operator: Some(Operator::In),
            data_type: Some(DataType::Text),
            ..Rule::default()
        };
        let (control, cause) = match form.get(&scope) {
            "all" => return Vec::new(),
            "rules" => match self.rules(&list, path, 0) {
                rules if rules.is_empty() => (&list, "add a rule, or choose all items"),
                rules => return rules,
            },
            _ if attribute.is_none() => (&scope, "choose which items"),
            _ => {
                listed.values = split_list(form.get(&values));
                if !listed.values.is_empty() {
                    self.homes.add(format_args!("{path}[0]"), &values);
                    return vec![listed];
                }
                (&values, "enter at least one, or choose all items")
            }
        };
        match self.rigour {
            // Until items are chosen, the summary must not promise all of them.
            Rigour::Preview => return vec![listed],
            Rigour::Draft if may_wait => {}
            _ => self.reader.faults.add(control, cause),
        }
        Vec::new()
    }

    /// The rows of a builder that are not blank, as the rules at this path of a promotion.
    pub(crate) fn rules(&mut self, list: &str, path: &str, depth: usize) -> Vec<Rule> {
        let (rows, mut rules) = (self.reader.form.rows(list), Vec::new());
        if depth > MAX_DEPTH && !rows.is_empty() {
            self.reader.faults.add(list, "is nested too deep");
            return rules;
        }
        for row in rows {
            let rule = self.rule(&row, &format!("{path}[{}]", rules.len()), depth);
            rules.extend(rule);
        }
        rules
    }

    fn rule(&mut self, row: &str, path: &str, depth: usize) -> Option<Rule> {
        let form = self.reader.form;
        let field = |name: &str| format!("{row}.{name}");
        let mut rule = Rule { id: form.get(&field("id")).parse().ok(), ..Rule::default() };
        if form.get(&field("kind")) == GROUP {
            let (junction, inner) = match form.get(&field("junction")) {
                "all_of" => ("all_of", &mut rule.all_of),
                "none_of" => ("none_of", &mut rule.none_of),
                _ => ("any_of", &mut rule.any_of),
            };
            *inner = self.rules(&field("rule"), &format!("{path}.{junction}"), depth + 1);
            if inner.is_empty() {
                return None;
            }
            self.homes.add(path, field("junction"));
            return Some(rule);
        }
        if !form.flag(&field("attribute")) && !form.flag(&field("values")) {
            return None;
        }
        self.homes.add(path, field("attribute"));
        for name in ["operator", "data_type", "values", "ignore_case"] {
            self.homes.add(format_args!("{path}.{name}"), field(name));
        }
        rule.attribute = form.get(&field("attribute")).into();
        rule.operator = form.choice(&field("operator"));
        if !matches!(rule.operator, Some(Operator::Exists | Operator::NotExists)) {
            rule.values = split_list(form.get(&field("values")));
            rule.ignore_case = form.flag(&field("ignore_case"));
        }
        rule.data_type = form.choice(&field("data_type"));
        self.numbers(&field("values"), &mut rule);
        rule.data_type = rule.data_type.or(Some(rule.likely_type()));
        if form.get(&field("kind")) == CONTENTS {
            rule.on_lines = self.rules(&field("rule"), &format!("{path}.on_lines"), depth + 1);
            if rule.on_lines.is_empty() {
                self.reader.faults.add(field("rule"), "add a rule that says which items count");
            }
        }
        Some(rule)
    }

    /// In "at least €1,000" the comma does not part two values. In a list it may, so that is refused.
    fn numbers(&mut self, name: &str, rule: &mut Rule) {
        use Operator::{Gt, Gte, Lt, Lte};
        let text = self.reader.form.get(name);
        let is_bound = matches!(rule.operator, Some(Gt | Gte | Lt | Lte));
        if rule.values.is_empty()
            || rule.data_type.unwrap_or_else(|| rule.likely_type()) != DataType::Number
        {
            return;
        }
        if !is_bound {
            let mut words = text.split_whitespace().map(|word| word.trim_matches(','));
            if let Some(word) = words.find(|word| looks_like_thousands(word)) {
                let advice = "can be read in two ways; write a thousand as 1000, put a space after \
                    each comma of the list, and give a fraction a fourth decimal";
                self.reader.faults.add(name, Invalid::value(word, advice));
            }
        } else if (looks_like_thousands(text) || parse_decimal(text).is_err())
            && let Some(number) = self.reader.amount(name)
        {
            rule.values = vec![number.to_string()];
        }
    }
}
