//! What is allowed, and probably not meant.

use haggle_domain::promotion::Surroundings;
use jiff::SignedDuration;
use serde_json::{Value, json};

use crate::shop::NOW;
use crate::written::*;

fn warned_of(promotion: Value) -> Vec<String> {
    let warnings = try_promotion(1, &promotion).unwrap().warnings(NOW, Surroundings::default());
    warnings.iter().map(|warning| warning.split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn a_built_in_fact_in_the_wrong_number_is_pointed_out() {
    let on = |attribute| {
        let test = json!({"attribute": attribute, "operator": "EXISTS", "data_type": "TEXT"});
        warned_of(ten_off(json!({"method": {"target_rules": [{"any_of": [test]}]}}))).concat()
    };
    assert_eq!(
        ["item.group_id", "item.groupId", "item.product_ids"].map(on),
        ["method.target_rules"; 3]
    );
    assert_eq!(["item.group_ids", "item.colour", "group_id"].map(on), [""; 3]);
}

#[test]
fn giving_everything_away_is_pointed_out_and_everyday_gifts_are_not() {
    let free = |changes| {
        warned_of(with(ten_off(json!({"method": {"type": "PERCENTAGE", "value": "100"}})), changes))
    };
    assert_eq!(free(json!({})), ["limits"]);
    for bounded in [
        json!({"code": "STAFF"}),
        json!({"limits": {"total": 5}}),
        json!({"method": {"max_amount": "5"}}),
        json!({"method": {"target": "SHIPPING"}}),
        json!({"type": "BUY_GET", "method": {"target": "ITEMS", "source_quantity": "1", "target_quantity": "1"}}),
        json!({"status": "ARCHIVED"}),
    ] {
        assert_eq!(free(bounded.clone()), [""; 0], "{bounded}");
    }
}

#[test]
fn an_amount_that_rounds_to_nothing_is_pointed_out_unless_units_add_it_up() {
    let in_yen = |value, changes| {
        warned_of(ten_off(
            json!({"method": with(json!({"currency": "JPY", "value": value}), changes)}),
        ))
    };
    let on_items = |allocation| json!({"target": "ITEMS", "allocation": allocation});
    assert_eq!(in_yen("0.49", json!({})), ["method.value"]);
    assert_eq!(in_yen("0.01", on_items("ACROSS")), ["method.value"]);
    assert_eq!(in_yen("0.5", json!({})), [""; 0]);
    assert_eq!(in_yen("0.01", on_items("EACH")), [""; 0]);
    assert_eq!(in_yen("0.01", json!({"type": "PERCENTAGE"})), [""; 0]);
}

#[test]
fn a_namesake_counts_only_while_it_is_live_in_the_same_place() {
    let tomorrow = (NOW + SignedDuration::from_hours(24)).to_string();
    let has_namesake = |changes: Value, other: Value| {
        let changes = with(json!({"name": {"en": "Lunch", "nl": "Middag"}}), changes);
        let all = promotions(&json!([
            ten_off(changes),
            ten_off(with(json!({"name": {"en": "LUNCH"}}), other))
        ]));
        let catalog = catalog(&all);
        assert_eq!(catalog.with([], [id(2)]).live_namesake(&all[0], NOW), None);
        catalog.live_namesake(&all[0], NOW) == Some(id(2))
    };
    assert!(has_namesake(json!({}), json!({})));
    assert!(has_namesake(json!({"status": "DRAFT", "location_id": "north"}), json!({})));
    for (changes, other) in [
        (json!({}), json!({"status": "PAUSED"})),
        (json!({}), json!({"schedule": {"ends_at": NOW.to_string()}})),
        (json!({}), json!({"schedule": {"starts_at": tomorrow}})),
        (json!({"schedule": {"starts_at": tomorrow}}), json!({"schedule": {"ends_at": tomorrow}})),
        (json!({"location_id": "north"}), json!({"location_id": "south"})),
    ] {
        assert!(!has_namesake(changes.clone(), other.clone()), "{changes} {other}");
    }
}

#[test]
fn promotions_that_were_meant_to_work_together_and_do_not_are_pointed_out() {
    let member = |changes| ten_off(with(json!({"campaign_id": id(1).to_string()}), changes));
    let fields = |first: Value, second: Value, asked: usize| {
        let all = promotions(&json!([{"type": "CAMPAIGN"}, member(first), member(second)]));
        let clashes = catalog(&all).clashes(&all[asked], NOW);
        clashes.iter().map(|warning| warning.field()).collect::<Vec<_>>().join(" ")
    };
    let (alone, draft) = (json!({"stackable": false}), json!({"status": "DRAFT"}));
    let named = |name| json!({"stackable": true, "one_per_order": [name]});
    assert_eq!([0, 1, 2].map(|it| fields(alone.clone(), alone.clone(), it)), ["stackable"; 3]);
    let beside_a_draft = [0, 1, 2].map(|it| fields(alone.clone(), draft.clone(), it));
    assert_eq!(beside_a_draft, ["", "", "stackable"]);
    assert_eq!(fields(named("vouchers"), named("vouchers"), 1), "");
    assert_eq!(fields(named("vouchers"), named("Vouchers"), 1), "one_per_order");
}
