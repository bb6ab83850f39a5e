//! Members under their campaign's code, conditions and limits.

use haggle_domain::Code;
use haggle_domain::cart::Shopper;
use haggle_domain::pricing::{Effort, Explain, Listing, OnConflict, Request, Visit};
use haggle_domain::promotion::Promotion;
use haggle_domain::simulation::{Assumptions, Replay};
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::invariants::quote;
use crate::shop::NOW;
use crate::written::*;

/// The campaign, then 10.00 off, and 10.00 more off from 200.00.
fn campaign(changes: Value) -> Vec<Promotion> {
    let member = ten_off(json!({"campaign_id": id(1).to_string()}));
    let larger = with(member.clone(), json!({"minimum": {"amount": "200"}}));
    promotions(&json!([with(json!({"type": "CAMPAIGN"}), changes), member, larger]))
}

fn unexplained(promotions: &[Promotion], cart: Value) -> Vec<String> {
    let catalog = catalog(promotions);
    outcomes(&catalog, &quote(&catalog, &hundred(cart), Explain::Nothing))
}

#[test]
fn members_answer_for_the_code_only_if_none_applies() {
    let (all, entered) =
        (campaign(json!({"code": "HI", "channels": ["web"]})), json!({"codes": ["hi"]}));
    assert_eq!(unexplained(&all, entered.clone()), ["P2 HI WRONG_CHANNEL", "P3 HI WRONG_CHANNEL"]);
    let on_the_web = with(entered, json!({"channel": "web"}));
    assert_eq!(unexplained(&all, on_the_web.clone()), ["P2 HI 10.00"]);
    assert_eq!(unexplained(&all[..1], on_the_web), ["P1 HI NOTHING_TO_DISCOUNT"]);
}

#[test]
fn a_member_never_runs_without_its_campaign() {
    let (all, cart) = (campaign(json!({})), hundred(json!({})));
    let discount = |catalog| quote(catalog, &cart, Explain::Nothing).discount().minor();
    let listing = |promotion: &Promotion| [Listing::new(promotion).unwrap()];
    let orphans = catalog(&all[1..]);
    let joined = orphans.with(listing(&all[0]), []);
    let coded = joined.with(listing(&campaign(json!({"code": "HI"}))[0]), []);
    let (reopened, removed) = (coded.with(listing(&all[0]), []), joined.with([], [id(1)]));
    let replaced =
        joined.with(listing(&promotions(&json!([ten_off(json!({"code": "X"}))]))[0]), []);
    assert_eq!(
        [&orphans, &joined, &coded, &reopened, &removed, &replaced].map(discount),
        [0, 1000, 0, 1000, 0, 0]
    );
}

#[test]
fn campaigns_whose_codes_are_not_entered_cost_a_quote_nothing() {
    let pair = |n: usize| {
        [
            json!({"type": "CAMPAIGN", "code": n.to_string()}),
            ten_off(json!({"campaign_id": id(2 * n + 1).to_string()})),
        ]
    };
    let catalog = catalog(&promotions(&(0..1_000).flat_map(pair).collect()));
    let cart = hundred(json!({"codes": ["7"]}));
    let request = Request {
        cart: &cart,
        at: NOW,
        explain: Explain::Nothing,
        on_conflict: OnConflict::BestDeal,
    };
    // Looking at each member would take 10,000 steps a quote, and a brief effort has 400,000.
    let (effort, ledger) = (Effort::brief(), usage(&[]));
    for _ in 0..100 {
        assert_eq!(
            catalog.quote(&request, &ledger, &effort).unwrap().applied[0].promotion_id,
            id(16)
        );
    }
}

#[test]
fn members_are_on_offer_while_their_campaign_is() {
    let visit = Visit::new(Shopper::default().into(), None, NOW).unwrap();
    let on_offer = |changes, with_codes| {
        let all = campaign(changes);
        catalog(&all).available(&visit, with_codes, &usage(&all)).unwrap()
    };
    let spent = json!({"limits": {"budget": "5", "currency": "EUR"}, "usage": {"spent": "5"}});
    assert_eq!(on_offer(json!({}), false), [id(2), id(3)]);
    assert_eq!(on_offer(json!({"code": "HI"}), true), [id(2), id(3)]);
    for closed in [json!({"code": "HI"}), json!({"status": "PAUSED"}), spent] {
        assert_eq!(on_offer(closed, false), []);
    }
}

#[test]
fn a_replay_counts_an_order_as_one_use_of_the_campaign_and_of_its_code() {
    let limits = json!({"total": 2, "budget": "1000", "currency": "EUR"});
    let all = campaign(json!({"trigger": "CODE", "limits": limits}));
    let mut replay =
        Replay::new(&all, Assumptions::default(), "EUR".parse().unwrap(), TimeZone::UTC).unwrap();
    replay.add_pool(["A", "B", "C"].map(|code| (Code::from_stored(code), id(1))));
    let got = ["a", "a", "b", "c"].map(|code| {
        let cart = hundred(json!({"codes": [code], "lines": [{"id": "1", "unit_price": "300"}]}));
        let applied = replay.order(&cart, NOW).unwrap();
        assert!(applied.iter().all(|given| given.campaign_single_use && !given.single_use));
        applied.len()
    });
    assert_eq!(got, [2, 0, 2, 0]);
    let outcome = &replay.finish().promotions[0];
    assert_eq!((outcome.orders, outcome.cost.minor()), (2, 4000));
    assert_eq!(outcome.reasons, [("USAGE_LIMIT_REACHED", 2)]);
    assert!(outcome.ran_out_on.is_some());
}

#[test]
fn a_member_is_checked_against_its_campaign() {
    let (open, coded) = (campaign(json!({})), campaign(json!({"code": "HI"})));
    let member =
        try_promotion(2, &ten_off(json!({"campaign_id": id(1).to_string(), "code": "MINE"})))
            .unwrap();
    let check = |campaign: Option<&Promotion>| {
        let faults =
            member.definition.check_campaign(campaign.map(|parent| &parent.definition)).err();
        faults.and_then(|faults| Some(faults.iter().next()?.field.clone())).unwrap_or_default()
    };
    assert_eq!(
        [Some(&open[0]), Some(&coded[0]), Some(&open[1]), None].map(check),
        ["", "code", "campaign_id", "campaign_id"]
    );
}
