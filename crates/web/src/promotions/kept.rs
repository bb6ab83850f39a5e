//! What a promotion has that its form has no control for.
//!
//! An edit sends only what changed, so these stay as they are. The form carries them all the same,
//! to list them and to keep its summary true.

use haggle_domain::Named;
use haggle_domain::promotion::Definition;
use haggle_domain::rule::{Rule, RuleSet};
use maud::{Markup, html};
use serde_json::{Map, Value};

use crate::form::Form;
use crate::words::label;

const WITHOUT_CONTROLS: [&str; 13] = [
    "combines_with",
    "one_per_order",
    "one_per_unit",
    "campaign_id",
    "minimum.with_tax",
    "method.pick",
    "method.skip_discounted",
    "method.adds_up",
    "method.repeats",
    "method.spread_over_set",
    "method.tiers",
    "method.same_product",
    "method.parts",
];

pub(super) fn write(form: &mut Form, definition: &Definition) {
    let mut kept = definition.fields_to_json(|path| WITHOUT_CONTROLS.contains(&path));
    for set in RuleSet::ALL {
        let rules = definition.rules(*set).iter().filter(|rule| !rule.is_plain());
        let rules: Vec<_> = rules.map(Rule::to_json).collect();
        kept.extend((!rules.is_empty()).then(|| (set.field().to_owned(), rules.into())));
    }
    form.set_some("kept", (!kept.is_empty()).then(|| Value::from(kept)));
}

fn read(form: &Form) -> Map<String, Value> {
    serde_json::from_str(form.get("kept")).unwrap_or_default()
}

pub(super) fn has_rules(form: &Form, set: RuleSet) -> bool {
    read(form).contains_key(set.field())
}

/// For the summary only, so whatever cannot be read is passed over.
pub(super) fn add_to(definition: &mut Definition, form: &Form) {
    for (path, json) in read(form) {
        match (RuleSet::ALL.iter().find(|set| set.field() == path), json.as_array()) {
            (Some(set), Some(rules)) => {
                definition.rules_mut(*set).extend(rules.iter().flat_map(Rule::from_json));
            }
            _ => drop(definition.set_from_json(&path, &json)),
        }
    }
}

pub(super) fn notice(form: &Form) -> Markup {
    let names: Vec<_> = read(form).keys().map(|path| label(path).to_lowercase()).collect();
    html! {
        @if !names.is_empty() {
            (form.hidden("kept"))
            p.notice { "Some settings were made through the API, and stay as they are: " (names.join(", ")) "." }
        }
    }
}
