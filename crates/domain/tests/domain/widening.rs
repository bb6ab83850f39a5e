//! Which edits give more.

use haggle_domain::promotion::Widening::{self, *};
use serde_json::{Value, json};

use crate::written::*;

fn rule(attribute: &str, operator: &str, values: &[&str]) -> Value {
    let data_type = if operator == "GTE" { "NUMBER" } else { "TEXT" };
    json!([{"attribute": attribute, "operator": operator, "data_type": data_type, "values": values}])
}

#[test]
fn an_edit_is_wider_one_way_and_not_the_other() {
    let items = |operator, groups| json!({"method": {"target_rules": rule("item.group_ids", operator, groups)}});
    let from = |amount| json!({"eligibility_rules": rule("order.subtotal", "GTE", &[amount])});
    let cases = [
        (json!({"code": "STAFF"}), json!({}), NeedsNoCode),
        (json!({"trigger": "CODE"}), json!({"code": "EVERYONE"}), GainsSharedCode),
        (
            json!({"minimum": {"amount": "50", "after_discounts": true}}),
            json!({"minimum": {"amount": "50"}}),
            LessToBuy,
        ),
        (json!({"campaign_id": id(9).to_string()}), json!({}), LeavesCampaign),
        (items("IN", &["shoes"]), json!({}), AllItems),
        (items("EQ", &["shoes"]), items("IN", &["shoes", "bags"]), MoreItems),
        (items("NOT_IN", &["beer", "wine"]), items("NE", &["beer"]), MoreItems),
        (from("100"), from("99.5"), MoreShoppers),
        (json!({"channels": ["web"]}), json!({"channels": ["web", "till"]}), MorePlaces),
        (json!({"schedule": {"days": ["MONDAY"]}}), json!({}), MoreTime),
        (json!({"minimum": {"amount": "50"}}), json!({}), LessToBuy),
        (json!({}), json!({"method": {"value": "11"}}), LargerDiscount),
        (json!({"limits": {"budget": "100"}}), json!({"limits": {"budget": "101"}}), HigherLimits),
        (json!({"stackable": false}), json!({}), CombinesMore),
    ];
    for (narrow, wide, widening) in cases {
        let [narrow, wide] =
            [narrow, wide].map(|changes| try_promotion(1, &ten_off(changes)).unwrap().definition);
        assert_eq!(Widening::between((&narrow, None), (&wide, None)), [widening]);
        assert_eq!(Widening::between((&wide, None), (&narrow, None)), [], "{widening:?}");
        assert_eq!(Widening::between((&narrow, None), (&narrow, None)), [], "{widening:?}");
    }
}

#[test]
fn an_edit_that_cannot_be_compared_is_taken_to_be_wider() {
    let percent = |more| json!({"method": with(json!({"type": "PERCENTAGE"}), more)});
    let tiers = json!({"value": null, "tiers": [{"from_amount": "10", "value": "5"}, {"from_amount": "200", "value": "20"}]});
    let hours = |zone| json!({"schedule": {"time_zone": zone, "hours": [{"from": "02:00", "until": "05:00"}]}});
    let set_of = |units| {
        let method = json!({"type": "PRICE", "target": "ITEMS", "parts": [{"quantity": units}]});
        json!({"type": "BUNDLE", "method": method})
    };
    let cases = [
        (json!({"method": {"currency": "JPY"}}), json!({}), LargerDiscount),
        (percent(json!({})), percent(json!({"adds_up": true})), LargerDiscount),
        (percent(tiers), percent(json!({})), LargerDiscount),
        (set_of(2), set_of(4), LargerDiscount),
        (hours("Asia/Tokyo"), hours("UTC"), MoreTime),
    ];
    for (old, new, widening) in cases {
        let [old, new] =
            [old, new].map(|changes| try_promotion(1, &ten_off(changes)).unwrap().definition);
        assert_eq!(Widening::between((&old, None), (&new, None)), [widening], "{new:?}");
    }
}
