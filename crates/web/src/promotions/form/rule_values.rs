//! Rules as the values of a form's pickers and builders.

use haggle_domain::rule::{DataType, Operator, Rule};

use crate::form::{Form, join_list, unmistakable};

/// The kinds of a builder's row, besides a plain test.
pub(crate) const GROUP: &str = "group";
pub(crate) const CONTENTS: &str = "contents";

/// The choices of a picker that stand for a rule, with that rule's attribute.
pub(crate) const PICKED: [(&str, &str); 3] =
    [("groups", "item.group_ids"), ("products", "item.product_id"), ("methods", "shipping.method")];

/// One plain list goes to the picker itself, and anything else to its builder.
pub(crate) fn write_picker(form: &mut Form, name: &str, rules: &[Rule]) {
    let scope_of = |rule: &Rule| {
        let is_list = matches!(rule.operator, Some(Operator::In | Operator::Eq))
            && rule.data_type == Some(DataType::Text)
            && rule.is_plain();
        PICKED.iter().find(|(_, attribute)| is_list && rule.attribute == *attribute)
    };
    if let [rule] = rules
        && let Some((scope, _)) = scope_of(rule)
    {
        form.set(format_args!("{name}.scope"), scope);
        form.set_some(&format!("{name}.id"), rule.id);
        return form.set(format_args!("{name}.values"), join_list(&rule.values));
    }
    form.set(format_args!("{name}.scope"), if rules.is_empty() { "all" } else { "rules" });
    write_rules(form, &format!("{name}.rule"), rules);
}

pub(crate) fn write_rules(form: &mut Form, list: &str, rules: &[Rule]) {
    for (row, rule) in rules.iter().enumerate() {
        let field = |name: &str| format!("{list}.{row}.{name}");
        form.set_some(&field("id"), rule.id);
        let groups =
            [("any_of", &rule.any_of), ("all_of", &rule.all_of), ("none_of", &rule.none_of)];
        if let Some((junction, inner)) = groups.into_iter().find(|(_, inner)| !inner.is_empty()) {
            form.set(field("kind"), GROUP);
            form.set(field("junction"), junction);
            write_rules(form, &field("rule"), inner);
            continue;
        }
        form.set(field("kind"), if rule.on_lines.is_empty() { "test" } else { CONTENTS });
        form.set(field("attribute"), &rule.attribute);
        form.set_some(&field("operator"), rule.operator);
        form.set_some(&field("data_type"), rule.data_type);
        let is_number = rule.data_type == Some(DataType::Number);
        let shown = |value| if is_number { unmistakable(value) } else { value };
        form.set(
            field("values"),
            join_list(&Vec::from_iter(rule.values.iter().cloned().map(shown))),
        );
        form.set_flag(&field("ignore_case"), rule.ignore_case);
        write_rules(form, &field("rule"), &rule.on_lines);
    }
}
