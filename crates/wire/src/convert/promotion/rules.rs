use std::fmt::Display;

use haggle_domain::rule::Rule;
use haggle_domain::{Faults, Named};
use haggle_proto as pb;

use crate::convert::{read_enum, write_enum, write_text};

pub(super) fn read(f: &mut Faults, field: &dyn Display, rules: Vec<pb::Rule>) -> Vec<Rule> {
    let read_one = |(index, rule): (usize, pb::Rule)| {
        let path = format_args!("{field}[{index}]");
        Rule {
            id: f.optional(format_args!("{path}.id"), &rule.id),
            attribute: rule.attribute,
            operator: read_enum::<pb::rule::Operator, _>(
                f,
                format_args!("{path}.operator"),
                rule.operator,
            ),
            data_type: read_enum::<pb::rule::DataType, _>(
                f,
                format_args!("{path}.data_type"),
                rule.data_type,
            ),
            values: rule.values,
            priority: rule.priority,
            ignore_case: rule.ignore_case,
            on_lines: read(f, &format_args!("{path}.on_lines"), rule.on_lines),
            any_of: read(f, &format_args!("{path}.any_of"), rule.any_of),
            all_of: read(f, &format_args!("{path}.all_of"), rule.all_of),
            none_of: read(f, &format_args!("{path}.none_of"), rule.none_of),
        }
    };
    rules.into_iter().enumerate().map(read_one).collect()
}

pub(super) fn write(rules: &[Rule]) -> Vec<pb::Rule> {
    let write_one = |rule: &Rule| pb::Rule {
        id: write_text(rule.id),
        attribute: rule.attribute.clone(),
        operator: write_enum::<pb::rule::Operator>(rule.operator.map(Named::name)),
        data_type: write_enum::<pb::rule::DataType>(rule.data_type.map(Named::name)),
        values: rule.values.clone(),
        priority: rule.priority,
        ignore_case: rule.ignore_case,
        on_lines: write(&rule.on_lines),
        any_of: write(&rule.any_of),
        all_of: write(&rule.all_of),
        none_of: write(&rule.none_of),
    };
    rules.iter().map(write_one).collect()
}
