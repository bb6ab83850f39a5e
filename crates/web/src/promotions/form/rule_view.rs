//! The controls for rules: a picker for a plain list of items, and a builder for all else.

use haggle_app::Vocabulary;
use haggle_domain::Named;
use haggle_domain::rule::{BuiltIn, DataType, Operator};
use maud::{Markup, html};

use super::rule_reading::MAX_DEPTH;
use super::rule_values::{CONTENTS, GROUP};
use crate::controls::{NEW_ROW, named_options};
use crate::form::Form;

pub(crate) const ITEM_SCOPES: [(&str, &str); 4] = [
    ("groups", "Specific groups"),
    ("products", "Specific items"),
    ("all", "All items"),
    ("rules", "By rules"),
];

/// What a list of rules is tested on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum On {
    Cart,
    Line,
}

impl On {
    fn key(self) -> &'static str {
        if self == Self::Cart { "cart" } else { "line" }
    }
}

pub(crate) fn picker(form: &Form, name: &str, legend: &str, scopes: &[(&str, &str)]) -> Markup {
    html! {
        (form.choices("radio", &format!("{name}.scope"), legend, scopes))
        (picked(form, name))
    }
}

/// What follows a picker's choice of scope.
pub(crate) fn picked(form: &Form, name: &str) -> Markup {
    html! {
        (form.hidden(&format!("{name}.id")))
        div data-when={ (name) ".scope groups products methods" } {
            (form.field(format_args!("{name}.values"), "Their ids").area().values_of(format_args!("{name}.scope"))
                .placeholder("As your checkout sends them, separated by commas"))
        }
        div data-when={ (name) ".scope rules" } { (builder(form, &format!("{name}.rule"), On::Line)) }
    }
}

pub(crate) fn builder(form: &Form, list: &str, on: On) -> Markup {
    rows(form, list, on, 0)
}

fn rows(form: &Form, list: &str, on: On, depth: usize) -> Markup {
    let add = |kind: &str, text: &str| {
        html! { button.link type="button" data-add-row={ "new-" (kind) "-" (on.key()) } { "+ " (text) } }
    };
    html! {
        div.rows.rules data-rows=(list) {
            @if depth <= MAX_DEPTH { @for name in form.rows(list) { (row(form, &name, on, depth)) } }
            div.adders {
                (add("test", "Add a rule"))
                @if on == On::Cart { (add(CONTENTS, "What the cart holds")) }
                (add(GROUP, "Any or none of several"))
            }
            (form.error(list))
        }
    }
}

fn row(form: &Form, name: &str, on: On, depth: usize) -> Markup {
    let field = |part: &str| format!("{name}.{part}");
    let junctions =
        [("any_of", "Any of these"), ("none_of", "None of these"), ("all_of", "All of these")];
    let measures = [("order.quantity", "Number of items"), ("order.subtotal", "Amount spent")];
    html! {
        div.repeated.clause data-row {
            (form.hidden(&field("id"))) (form.hidden(&field("kind")))
            div.stack {
                @match form.get(&field("kind")) {
                    GROUP => {
                        div.grid { (form.field(field("junction"), "Must hold").options(junctions)) }
                        (rows(form, &field("rule"), on, depth + 1))
                    }
                    CONTENTS => {
                        div.grid.thirds {
                            (form.field(field("attribute"), "In the cart").options(measures))
                            (operator(form, name))
                            (form.field(field("values"), "Number"))
                        }
                        (form.hidden(&field("data_type"))) (form.hidden(&field("ignore_case")))
                        p.hint { "Counting only the items that pass these rules:" }
                        (rows(form, &field("rule"), On::Line, depth + 1))
                    }
                    _ => (test(form, name, on)),
                }
            }
            button.icon type="button" data-remove-row aria-label="Remove this rule" title="Remove" { "×" }
        }
    }
}

fn operator(form: &Form, name: &str) -> Markup {
    let operators = Operator::ALL.iter().map(|operator| (operator.name(), operator.phrase()));
    html! { (form.field(format_args!("{name}.operator"), "Must be").options(operators)) }
}

fn test(form: &Form, name: &str, on: On) -> Markup {
    let field = |part: &str| format!("{name}.{part}");
    let attributes = format!("{}-attributes", on.key());
    let example = if on == On::Cart { "e.g. customer.tier" } else { "e.g. item.group_ids" };
    let with_values = Operator::ALL
        .iter()
        .map(|operator| operator.name())
        .filter(|operator| !operator.ends_with("EXISTS"));
    html! {
        div.grid.thirds {
            (form.field(field("attribute"), "Attribute").suggest(&attributes).placeholder(example))
            (operator(form, name))
            (form.field(field("data_type"), "Compared as").options(named_options::<DataType>(Some("Automatic"))))
        }
        div.stack data-when={ (field("operator")) @for operator in with_values { " " (operator) } } {
            (form.field(field("values"), "Values, separated by commas").area().values_of(field("attribute")))
            (form.check(&field("ignore_case"), "Ignore letter case", ""))
        }
    }
}

/// What every builder of a page shares: the attributes to suggest, and the rows that it can add.
pub(crate) fn stock(known: &Vocabulary) -> Markup {
    let new_rows = [
        ("test", "ROW.operator=IN"),
        (GROUP, "ROW.rule.0.operator=IN&ROW.rule.1.operator=IN"),
        (
            CONTENTS,
            "ROW.operator=GTE&ROW.values=1&ROW.rule.0.attribute=item.group_ids&ROW.rule.0.operator=IN",
        ),
    ];
    let new_row = |kind: &str, values: &str, on: On| {
        let values = format!("ROW.kind={kind}&{values}").replace("ROW", NEW_ROW);
        row(&Form::from_urlencoded(values.as_bytes()), NEW_ROW, on, 0)
    };
    let is_of_line = |name: &str| name.starts_with("item.") || name.starts_with("shipping.");
    let custom = || known.attributes.keys().filter(|name| BuiltIn::from_name(name).is_none());
    html! {
        @for on in [On::Cart, On::Line] {
            @for (kind, values) in new_rows.iter().filter(|(kind, _)| on == On::Cart || *kind != CONTENTS) {
                template id={ "new-" (kind) "-" (on.key()) } { (new_row(kind, values, on)) }
            }
            datalist id={ (on.key()) "-attributes" } {
                @for fact in BuiltIn::ALL.iter().filter(|fact| is_of_line(fact.name()) == (on == On::Line)) {
                    option value=(fact.name()) label=(fact.noun()) {}
                }
                @for name in custom().filter(|name| on == On::Line || !is_of_line(name)) { option value=(name) {} }
            }
        }
    }
}
