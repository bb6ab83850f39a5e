//! Validation names the one field that is wrong, or that would be ignored where it stands.

use serde_json::{Value, json};

use crate::written::*;

fn refused(promotion: &Value) -> String {
    let faults = try_promotion(1, promotion).err().unwrap_or_default();
    faults.iter().map(|fault| fault.field.as_str()).collect::<Vec<_>>().join(", ")
}

#[test]
fn each_mistake_is_refused_by_name_and_its_neighbours_are_not() {
    for case in include_str!("../../../../tests/data/refusals.jsonl").lines() {
        let case: Value = case.parse().unwrap();
        assert_eq!(refused(&case["promotion"]), case["refused"], "{case}");
    }
}

#[test]
fn the_limit_on_rules_counts_every_test() {
    let test = json!({"attribute": "a", "operator": "EXISTS", "data_type": "TEXT"});
    let with_tests = |count: usize| {
        ten_off(json!({"eligibility_rules": [test, {"any_of": vec![&test; count - 1]}]}))
    };
    assert_eq!([100, 101].map(|count| refused(&with_tests(count))), ["", "eligibility_rules"]);
}

#[test]
fn a_fact_that_a_rule_cannot_see_is_named() {
    let test = json!({"attribute": "item.product_id", "operator": "EXISTS", "data_type": "TEXT"});
    let faults = try_promotion(1, &ten_off(json!({"eligibility_rules": [test]}))).unwrap_err();
    assert!(faults.to_string().contains(r#": "item.product_id" is a fact of a line"#), "{faults}");
}
