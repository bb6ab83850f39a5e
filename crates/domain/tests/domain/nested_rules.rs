//! Groups of rules: what they tell a shopper, and what they allow before there is a cart.

use std::collections::HashMap;

use haggle_domain::cart::Shopper;
use haggle_domain::pricing::Visit;
use serde_json::{Value, json};

use crate::shop::NOW;
use crate::written::*;

fn test(attribute: &str, operator: &str, value: &str) -> Value {
    json!({"attribute": attribute, "operator": operator, "data_type": "TEXT", "values": [value]})
}

fn no_wine() -> Value {
    json!({"attribute": "order.quantity", "operator": "EQ", "data_type": "NUMBER", "values": ["0"], "on_lines": [test("item.group_ids", "EQ", "wine")]})
}

/// Empty if the rule holds.
fn refusal(rule: Value) -> String {
    let wine = json!({"id": "1", "group_ids": ["wine"], "quantity": "2", "unit_price": "50", "not_discountable": true});
    let cart = cart(
        &json!({"attributes": {"tier": "new", "street": "Straße １"}, "lines": [wine, {"id": "2", "unit_price": "20"}]}),
    );
    let catalog = catalog(&promotions(&json!([ten_off(json!({"eligibility_rules": [rule]}))])));
    explained(&catalog, &cart, &HashMap::new())
        .rejected
        .pop()
        .map(|rejected| rejected.message)
        .unwrap_or_default()
}

#[test]
fn the_message_names_what_is_in_the_way() {
    let (gold, new) = (test("tier", "EQ", "gold"), test("tier", "EQ", "new"));
    let cases = [
        (json!({"all_of": [new, gold]}), r#"tier to be equal to "gold"; this cart has "new""#),
        (json!({"none_of": [gold, new]}), r#"tier not to be equal to "new"; this cart has "new""#),
        (
            json!({"any_of": [gold, test("mail", "ENDS_WITH", "@example.com")]}),
            r#"tier to be equal to "gold", or mail to be text that ends with the listed values"#,
        ),
        (
            no_wine(),
            r#"order.quantity of the lines where item.group_ids is equal to "wine" to be equal to 0; this cart has 2"#,
        ),
    ];
    for (rule, needs) in cases {
        assert_eq!(refusal(rule), format!("This offer needs {needs}."));
    }
}

#[test]
fn ignoring_case_folds_both_sides_and_keeps_spaces() {
    let holds = |operator, value| {
        refusal(with(test("street", operator, value), json!({"ignore_case": true}))).is_empty()
    };
    assert!(holds("EQ", "strasse 1") && holds("ENDS_WITH", " 1") && holds("CONTAINS", "ß"));
    assert!(!holds("STARTS_WITH", " str") && !holds("NE", "STRASSE 1"));
    assert!(!refusal(test("street", "STARTS_WITH", "str")).is_empty());
}

#[test]
fn without_a_cart_a_rule_on_its_contents_may_go_either_way() {
    let gold = test("tier", "EQ", "gold");
    let rules = [
        json!({"any_of": [gold, no_wine()]}),
        json!({"none_of": [no_wine()]}),
        json!({"all_of": [no_wine(), gold]}),
        json!({"none_of": [{"none_of": [gold]}, no_wine()]}),
    ];
    let all = promotions(&rules.map(|rule| ten_off(json!({"eligibility_rules": [rule]}))).into());
    let visit = Visit::new(Shopper::default().into(), None, NOW).unwrap();
    assert_eq!(catalog(&all).available(&visit, false, &HashMap::new()).unwrap(), [id(1), id(2)]);
}

#[test]
fn shoppers_see_no_rule_about_people_however_deep() {
    let (tea, staff) = (test("item.group_ids", "EQ", "tea"), test("customer.id", "EQ", "ann"));
    let rules = json!([{"any_of": [tea]}, {"any_of": [tea, {"all_of": [staff]}]}]);
    let method = json!({"type": "PERCENTAGE", "value": "5", "target": "ITEMS", "parts": [{"quantity": 2, "rules": rules}]});
    let shown = try_promotion(1, &json!({"type": "BUNDLE", "method": method}))
        .unwrap()
        .definition
        .for_shoppers();
    let shown: Vec<_> = shown.method.parts[0].rules.iter().map(ToString::to_string).collect();
    assert_eq!(shown, [r#"any of (item.group_ids is equal to "tea")"#]);
}
