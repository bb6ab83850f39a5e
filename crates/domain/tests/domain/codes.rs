//! Mistyped codes, and single-use ones that are barred.

use haggle_domain::pricing::{CodeBar, Ledger, SingleUseCode};
use haggle_domain::promotion::Usage;
use haggle_domain::{Code, PromotionId};
use serde_json::json;

use crate::written::*;

/// The unused single-use codes of promotion 1.
struct Pool(&'static [(&'static str, Option<CodeBar>)]);

impl Ledger for Pool {
    fn usage(&self, _: PromotionId) -> Usage {
        Usage::default()
    }

    fn customer_uses(&self, _: PromotionId) -> u64 {
        0
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        let known = self.0.iter().any(|(known_code, _)| *known_code == code.as_str());
        known.then_some(SingleUseCode { promotion_id: id(1), used: false })
    }

    fn bar(&self, code: &Code) -> Option<CodeBar> {
        self.0.iter().find(|(known_code, _)| *known_code == code.as_str())?.1
    }

    fn loose_matches(&self, loose: &Code) -> Vec<Code> {
        let codes = self.0.iter().map(|(code, _)| Code::from_stored(code));
        codes.filter(|code| code.loose().as_ref() == Some(loose)).collect()
    }
}

const POOL: Pool = Pool(&[
    ("VIP-1", None),
    ("A_B", None),
    ("LEAKED", Some(CodeBar::Disabled)),
    ("OLD", Some(CodeBar::Expired)),
    ("ANNS", Some(CodeBar::WrongCustomer)),
]);

fn entering(codes: &[&str]) -> Vec<String> {
    let own_codes = ["Spring-25", "A-B", "X-Y", "XY"].map(|code| ten_off(json!({"code": code})));
    let all = [&[ten_off(json!({"trigger": "CODE"}))], &own_codes[..]].concat();
    let catalog = catalog(&promotions(&all.into()));
    outcomes(&catalog, &explained(&catalog, &hundred(json!({"codes": codes})), &POOL))
}

#[test]
fn a_mistyped_code_counts_as_its_only_match() {
    let spellings = ["spring25", "spring 25", "SPRING–25", "spring_25", "SPRING-25\u{200b}"];
    for typed in spellings {
        assert_eq!(entering(&[typed]), ["P2 Spring-25 10.00"], "{typed}");
    }
    assert_eq!(entering(&spellings), ["P2 Spring-25 10.00"]);
    assert_eq!(entering(&["vip 1", "vip1"]), ["P1 VIP-1 10.00"]);
}

#[test]
fn a_code_that_two_could_be_meant_by_is_unknown_unless_it_is_exact() {
    assert_eq!(entering(&["a b"]), ["A B UNKNOWN_CODE"]);
    assert_eq!(entering(&["x y", "-"]), ["- UNKNOWN_CODE", "X Y UNKNOWN_CODE"]);
    assert_eq!(entering(&["xy", "a-b"]), ["P3 A-B 10.00", "P5 XY 10.00"]);
}

#[test]
fn a_removed_code_no_longer_matches_loosely() {
    let both = catalog(&promotions(&["A-B", "A_B"].map(|c| ten_off(json!({"code": c}))).into()));
    let (one, cart) = (both.with([], [id(2)]), hundred(json!({"codes": ["ab"]})));
    assert_eq!(outcomes(&one, &explained(&one, &cart, &Pool(&[]))), ["P1 A-B 10.00"]);
}

#[test]
fn a_barred_code_says_why_and_gives_way_to_a_good_one() {
    assert_eq!(entering(&["leak-ed"]), ["P1 LEAKED CODE_DISABLED"]);
    assert_eq!(entering(&["old"]), ["P1 OLD EXPIRED"]);
    assert_eq!(entering(&["anns"]), ["P1 ANNS WRONG_CUSTOMER"]);
    assert_eq!(entering(&["anns", "vip-1"]), ["P1 VIP-1 10.00", "P1 ANNS ALREADY_APPLIED"]);
}
