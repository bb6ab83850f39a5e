//! Worked cases: `{name, promotions, request, expect}`, one a line.
//!
//! `HAGGLE_CASES` may name more files of them, separated as in `PATH`.

use haggle_domain::money::{Amount, Quantity};
use haggle_domain::pricing::{Effort, Explain, OnConflict, PricingError, Quote, Request};
use serde_json::{Map, Value, json};

use crate::written::*;

const FILES: [&str; 2] = [
    include_str!("../../../../tests/data/worked.jsonl"),
    include_str!("../../../../tests/data/deals.jsonl"),
];

/// In the shape of a case's `expect`.
fn essence(quote: &Quote) -> Value {
    let money = |amount: Amount| quote.currency.format(amount);
    let lines = quote.items().map(|line| {
        json!({"id": line.id, "subtotal": money(line.subtotal), "total": money(line.total())})
    });
    let applied = quote.applied.iter().map(|applied| {
        let shares = applied.shares.iter().map(
            |share| json!({"line_id": quote.lines[share.line].id, "amount": money(share.amount)}),
        );
        let (id, shares) = (applied.promotion_id.to_string(), Value::from_iter(shares));
        json!({"promotion_id": id, "amount": money(applied.amount), "shares": shares})
    });
    let amounts = quote.applied.iter().map(|a| (a.promotion_id.to_string(), money(a.amount)));
    let rejected = quote.rejected.iter().map(|rejected| {
        json!({
            "promotion_id": rejected.promotion_id.map(|id| id.to_string()),
            "code": rejected.code,
            "reason": rejected.reason.to_string(),
            "missing_amount": rejected.missing_amount.map(money),
            "missing_quantity": rejected.missing_quantity.map(Quantity::format),
        })
    });
    let hints = quote.hints.iter().map(|hint| {
        json!({
            "promotion_id": hint.promotion_id.to_string(),
            "kind": hint.kind.to_string(),
            "missing_amount": hint.missing_amount.map(money),
            "missing_quantity": hint.missing_quantity.map(Quantity::format),
            "value": hint.value.map(|value| value.to_string()),
            "product_ids": hint.product_ids,
            "variant_ids": hint.variant_ids,
            "group_ids": hint.group_ids,
        })
    });
    assert!(!quote.best_deal_unproven);
    json!({
        "hints": Value::from_iter(hints),
        "discount": money(quote.discount()),
        "total": money(quote.total()),
        "lines": Value::from_iter(lines),
        "applied": Value::from_iter(applied),
        "amounts": Value::from_iter(amounts),
        "rejected": Value::from_iter(rejected),
    })
}

/// Without what is empty or left open, and with every list sorted but `applied`.
fn comparable(name: &str, json: &Value) -> Value {
    match json {
        Value::Array(items) => {
            let mut items: Vec<_> = items.iter().map(|item| comparable("", item)).collect();
            if name != "applied" {
                items.sort_by_key(Value::to_string);
            }
            items.into()
        }
        Value::Object(fields) => {
            let is_kept = |(name, json): &(&String, &Value)| {
                let is_open =
                    *name == "code" && fields.get("promotion_id").is_some_and(Value::is_string);
                !is_open && !json.is_null() && **json != json!([])
            };
            let kept = fields.iter().filter(is_kept);
            Map::from_iter(kept.map(|(name, json)| (name.clone(), comparable(name, json)))).into()
        }
        _ => json.clone(),
    }
}

fn difference(case: &Value) -> Option<String> {
    let (promotions, asked) = (promotions(&case["promotions"]), &case["request"]);
    let rejects = asked["on_conflict"] == "REJECT";
    let request = Request {
        cart: &cart(&asked["cart"]),
        at: text(&asked["at"]).parse().unwrap(),
        explain: if asked["explain"] == true { Explain::Everything } else { Explain::Nothing },
        on_conflict: if rejects { OnConflict::Reject } else { OnConflict::BestDeal },
    };
    let got = match catalog(&promotions).quote(&request, &usage(&promotions), &Effort::full()) {
        Ok(quote) => essence(&quote),
        Err(PricingError::NotCombinable { .. }) => json!({"error": "NOT_COMBINABLE"}),
        Err(error) => json!({"error": error.to_string()}),
    };
    case["expect"].as_object().unwrap().iter().find_map(|(name, want)| {
        let (got, want) = (comparable(name, &got[name]), comparable(name, want));
        (got != want).then(|| format!("{}: {name}\n   got {got}\n  want {want}", case["name"]))
    })
}

#[test]
fn every_case_is_priced_to_the_minor_unit() {
    let more = std::env::var_os("HAGGLE_CASES");
    let more = more.iter().flat_map(std::env::split_paths);
    let files = more.map(|path| std::fs::read_to_string(path).unwrap());
    let files: Vec<_> = files.chain(FILES.map(String::from)).collect();
    let cases: Vec<Value> =
        files.iter().flat_map(|file| file.lines()).map(|case| case.parse().unwrap()).collect();
    let wrong: Vec<_> = cases.iter().filter_map(difference).collect();
    assert!(cases.len() > 40);
    assert!(wrong.is_empty(), "{} of {} differ:\n{}", wrong.len(), cases.len(), wrong.join("\n"));
}
