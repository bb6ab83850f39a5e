//! What a checkout asks for, and what it makes of the answers.

use haggle_domain::cart::{Cart, Shopper};
use haggle_domain::checkout::{
    Checkout, Decision, KnownCode, KnownFacts, NeededFacts, Order, ProvisionalQuote, Refusal,
    Unanswered,
};
use haggle_domain::money::Amount;
use haggle_domain::pricing::{
    Catalog, Effort, Explain, OnConflict, Quote, Request, TermsOf, Visit,
};
use haggle_domain::promotion::{Promotion, Usage};
use haggle_domain::redemption::{Amendment, Redemption, RedemptionStatus};
use haggle_domain::{Code, CodeTerms, OrderId};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use crate::shop::NOW;
use crate::written::{catalog, hundred, id, promotions, ten_off, with};

/// A server's memory and its database, which notes what each read asked for.
#[derive(Default)]
struct Server {
    catalog: Catalog,
    recent: Usage,
    forgotten_until: Option<Timestamp>,
    stored: KnownFacts,
    reads: Vec<String>,
}

fn server(promotions_as_json: Value) -> Server {
    let promotions = promotions(&promotions_as_json);
    let mut server = Server { catalog: catalog(&promotions), ..Server::default() };
    server.stored.promotions = promotions;
    server
}

fn kinds(needed: &NeededFacts) -> String {
    let kinds = [
        ("order", needed.order.is_some()),
        ("codes", !needed.codes.is_empty()),
        ("customers", !needed.customers.is_empty()),
        ("periods", !needed.periods.is_empty()),
        ("counters", !needed.counters.is_empty()),
        ("promotions", !needed.promotions.is_empty() || needed.ended_promotions.is_some()),
    ];
    Vec::from_iter(kinds.iter().filter(|kind| kind.1).map(|kind| kind.0)).join(" ")
}

impl Server {
    fn read(&mut self, asked: NeededFacts) -> KnownFacts {
        self.reads.push(kinds(&asked));
        let mut facts = self.stored.clone();
        facts.order.take_if(|_| asked.order.is_none());
        facts.released_at.take_if(|_| asked.release.is_none());
        facts.codes.retain(|known| asked.codes.iter().any(|c| c.loose() == known.code.loose()));
        facts.customer_uses.retain(|customer, _| asked.customers.contains(customer));
        facts.period_uses = asked.periods.iter().map(|period| (period.clone(), 0)).collect();
        let is_asked =
            |p: &Promotion| asked.promotions.contains(&p.id) || asked.ended_promotions.is_some();
        facts.promotions.retain(is_asked);
        let usage = |id| (id, self.stored.counters.get(&id).copied().unwrap_or_default());
        facts.counters =
            asked.counters.iter().chain(&asked.promotions).copied().map(usage).collect();
        facts.asked = asked;
        facts
    }

    fn answer_from<T>(
        &mut self,
        mut facts: KnownFacts,
        mut ask: impl FnMut(&Checkout<'_>) -> Result<T, Unanswered>,
    ) -> Result<T, Refusal> {
        for _ in 0..5 {
            let (recent, effort) = (self.recent, Effort::full());
            let recent = move |_| recent;
            let checkout = Checkout::new(&self.catalog, &recent, &facts, &effort);
            match ask(&checkout.forgotten_until(self.forgotten_until)) {
                Ok(answer) => return Ok(answer),
                Err(Unanswered::Needs(needed)) => facts = self.read(*needed),
                Err(Unanswered::Refused(refusal)) => return Err(refusal),
                Err(other) => unreachable!("{other:?}"),
            }
        }
        unreachable!("it keeps asking: {:?}", self.reads)
    }

    fn quote_at(&mut self, cart: &Cart, at: Timestamp, order: Option<&OrderId>) -> Quote {
        let request =
            Request { cart, at, explain: Explain::Nothing, on_conflict: OnConflict::BestDeal };
        let mut provisional = ProvisionalQuote::default();
        let ask = |checkout: &Checkout<'_>| {
            checkout.quote(&request, order, TermsOf::Today, &mut provisional)
        };
        self.answer_from(KnownFacts::default(), ask).unwrap()
    }

    /// The discount in whole euros, with the reads that it took.
    fn discount(&mut self, cart: &Cart, order: Option<&OrderId>) -> (u64, Vec<String>) {
        let discount = self.quote_at(cart, NOW, order).discount();
        (discount.minor() / 100, std::mem::take(&mut self.reads))
    }

    fn decide(&mut self, order: &Order) -> Result<Decision, Refusal> {
        self.answer_from(KnownFacts::default(), |checkout| checkout.decide(order, NOW))
    }

    /// Stores what a new order would record, and counts it against the first promotion.
    fn record(&mut self, order: &Order) -> Redemption {
        let Ok(Decision::Write(write)) = self.decide(order) else { unreachable!() };
        self.recent = Usage { count: 1, spent: order.expected };
        self.stored.counters.insert(id(1), self.recent);
        for customer in order.cart.customer_ids() {
            self.stored.customer_uses.entry(customer.clone()).or_default().insert(id(1), 1);
        }
        self.reads.clear();
        self.stored.order.insert(write.order).clone()
    }

    fn add_code(&mut self, code: &str, terms: CodeTerms) -> &mut KnownCode {
        let mut known = KnownCode::new(Code::entered(code).unwrap(), id(1));
        known.terms = Some(terms);
        self.stored.codes.push(known);
        self.stored.codes.last_mut().unwrap()
    }
}

fn euros(whole: u8) -> Amount {
    hundred(json!({})).currency().sum(whole.into()).unwrap()
}

fn order(cart: Value, expected: u8) -> Order {
    Order::new("order-1".parse().unwrap(), hundred(cart), euros(expected), NOW)
}

fn hold(cart: Value, expected: u8) -> Order {
    let mut hold = order(cart, expected);
    hold.hold_for = Some(SignedDuration::from_mins(15));
    hold
}

fn amendment(cart: Value, expected: u8) -> Order {
    let mut amendment = order(cart, expected);
    amendment.amendment_id = "change-1".parse().ok();
    amendment
}

fn reads(discount: u64, reads: &[&str]) -> (u64, Vec<String>) {
    (discount, reads.iter().map(|read| read.to_string()).collect())
}

#[test]
fn a_plain_quote_reads_nothing() {
    let mut server = server(json!([ten_off(json!({"code": "TEN", "limits": {"total": 5}}))]));
    let cart = hundred(json!({"customer_id": "ann", "codes": ["ten"]}));
    assert_eq!(server.discount(&cart, Some(&"new".parse().unwrap())), reads(10, &[]));
}

#[test]
fn a_code_and_its_customers_limit_take_one_read() {
    let once = json!({"trigger": "CODE", "limits": {"per_customer": 1}});
    let mut server = server(json!([ten_off(once)]));
    server.add_code("ANN-1", CodeTerms::new("ann".parse().ok(), None));
    let cart = |customer| hundred(json!({"customer_id": customer, "codes": ["ann 1"]}));
    assert_eq!(server.discount(&cart("ann"), None), reads(10, &["codes customers"]));
    assert_eq!(server.discount(&cart("bob"), None), reads(0, &["codes customers"]));
}

#[test]
fn a_provisional_quote_stands_only_while_the_customer_has_room() {
    let mut server = server(json!([ten_off(json!({"limits": {"per_customer": 1}}))]));
    server.record(&order(json!({"customer_id": "ann"}), 10));
    let cart = |customer| hundred(json!({"customer_id": customer}));
    assert_eq!(server.discount(&cart("bob"), None), reads(10, &["customers"]));
    assert_eq!(server.discount(&cart("ann"), None), reads(0, &["customers"]));
    let alias = cart("bob").with_aliases(vec!["ann".parse().unwrap()]).unwrap();
    assert_eq!(server.discount(&alias, None), reads(0, &["customers"]));
}

#[test]
fn a_period_is_counted_only_for_a_customer_who_has_reached_the_limit_in_all() {
    let daily = json!({"limits": {"per_customer": 1, "per_customer_period": "DAY"}});
    let mut server = server(json!([ten_off(daily)]));
    server.record(&order(json!({"customer_id": "ann"}), 10));
    let cart = |customer| hundred(json!({"customer_id": customer}));
    assert_eq!(server.discount(&cart("bob"), None), reads(10, &["customers"]));
    assert_eq!(server.discount(&cart("ann"), None), reads(10, &["customers", "customers periods"]));
}

#[test]
fn a_hold_is_not_counted_against_its_own_order() {
    let limited = [
        (json!({"total": 1}), &["order counters"][..]),
        (json!({"budget": "10"}), &["order counters"]),
        (json!({"per_customer": 1}), &["customers", "order customers"]),
    ];
    for (limits, expected) in limited {
        let mut server = server(json!([ten_off(json!({"limits": limits}))]));
        let hold = hold(json!({"customer_id": "ann"}), 10);
        server.record(&hold);
        assert_eq!(server.discount(&hold.cart, Some(&hold.id)), reads(10, expected));
        assert_eq!(server.discount(&hold.cart, None).0, 0);
    }
}

#[test]
fn a_hold_keeps_its_single_use_code() {
    let mut server = server(json!([ten_off(json!({"trigger": "CODE"}))]));
    server.add_code("ONCE", CodeTerms::default());
    let hold = hold(json!({"codes": ["ONCE"]}), 10);
    server.record(&hold);
    server.stored.codes[0].order_id = Some(hold.id.clone());
    server.stored.codes[0].terms = Some(CodeTerms::default().disabled_if(true));
    assert_eq!(server.discount(&hold.cart, Some(&hold.id)), reads(10, &["codes", "order codes"]));
    assert_eq!(server.discount(&hold.cart, None), reads(0, &["codes"]));
}

#[test]
fn a_quote_in_the_past_gets_what_memory_has_forgotten() {
    let ended = NOW - SignedDuration::from_hours(1);
    let mut server = server(json!([ten_off(json!({}))]));
    (server.catalog, server.forgotten_until) = (Catalog::default(), Some(ended));
    let cart = hundred(json!({}));
    assert_eq!(server.discount(&cart, None), reads(0, &[]));
    let before = ended - SignedDuration::from_secs(1);
    assert_eq!(server.quote_at(&cart, before, None).discount(), euros(10));
}

#[test]
fn an_order_reads_first_only_what_its_write_would_not_check() {
    let limited = || ten_off(json!({"limits": {"total": 1, "per_customer": 1}}));
    let (mut server, ann) = (server(json!([limited()])), json!({"customer_id": "ann"}));
    assert!(matches!(server.decide(&order(ann.clone(), 10)), Ok(Decision::Write(_))));
    assert!(server.reads.is_empty());

    // Memory says that it is used up, but another server has released that order since.
    server.recent.count = 1;
    let Ok(Decision::PriceChanged { quote, holds_may_be_why }) = server.decide(&order(ann, 0))
    else {
        unreachable!()
    };
    assert_eq!((quote.discount(), holds_may_be_why), (euros(10), false));
    assert_eq!(server.reads, ["order counters", "order customers counters"]);
}

#[test]
fn a_refused_write_is_decided_again_on_the_recorded_order() {
    let mut server = server(json!([ten_off(json!({}))]));
    let held = server.record(&hold(json!({}), 10));
    let again = |server: &mut Server, order: &Order| {
        let Ok(Decision::Write(guess)) = server.decide(order) else { unreachable!() };
        let facts = server.read(guess.if_refused);
        server.answer_from(facts, |checkout| checkout.decide(order, NOW))
    };
    let repeat = again(&mut server, &hold(json!({}), 10));
    assert!(matches!(repeat, Ok(Decision::Unchanged(it)) if it.order.redemption == held));
    let Ok(Decision::Write(commit)) = again(&mut server, &order(json!({}), 10)) else {
        unreachable!()
    };
    assert_eq!(commit.order.status, RedemptionStatus::Committed);

    server.stored.order = Some(commit.order);
    let other = order(json!({"channel": "till"}), 10);
    assert_eq!(again(&mut server, &other).unwrap_err(), Refusal::OrderDiffers);
    server.stored.released_at = Some(NOW);
    assert!(matches!(again(&mut server, &other), Err(Refusal::Redemption(_))));
}

#[test]
fn an_amendment_keeps_what_its_order_got_and_gains_nothing_newer() {
    let mut server = server(json!([ten_off(json!({"code": "LEAKED", "limits": {"total": 1}}))]));
    let cart = json!({"codes": ["LEAKED"]});
    assert_eq!(server.decide(&amendment(cart.clone(), 10)).unwrap_err(), Refusal::NoSuchOrder);
    server.record(&order(cart.clone(), 10));

    let stopped = json!({"code": "SAFE", "status": "PAUSED", "limits": {"total": 1}});
    server.stored.promotions = promotions(&json!([ten_off(stopped), ten_off(json!({}))]));
    server.stored.promotions.iter_mut().for_each(|promotion| promotion.revision = 1);
    server.catalog = catalog(&server.stored.promotions);
    let Ok(Decision::Write(write)) = server.decide(&amendment(cart.clone(), 10)) else {
        unreachable!()
    };
    assert_eq!(Vec::from_iter(write.order.uses().iter().map(|used| used.promotion_id)), [id(1)]);

    server.stored.amendment = Some(Amendment::new(NOW, write.order.cart_hash, euros(10)));
    assert!(matches!(server.decide(&amendment(cart.clone(), 10)), Ok(Decision::Unchanged(_))));
    assert_eq!(server.decide(&amendment(cart, 20)).unwrap_err(), Refusal::AmendmentDiffers);
}

#[test]
fn there_is_an_obstacle_just_when_a_quote_gives_nothing() {
    let hour = SignedDuration::from_hours(1);
    let tomorrow = format!("{:?}", TimeZone::UTC.to_datetime(NOW + 24 * hour).weekday());
    let only_for = |id| json!({"eligibility_rules": [{"attribute": "customer.id", "operator": "IN", "data_type": "TEXT", "values": [id]}]});
    let states = [
        json!({}),
        json!({"status": "DRAFT"}),
        json!({"status": "PAUSED"}),
        json!({"status": "ARCHIVED"}),
        json!({"schedule": {"starts_at": (NOW + hour).to_string()}}),
        json!({"schedule": {"ends_at": (NOW + hour).to_string()}}),
        json!({"schedule": {"ends_at": NOW.to_string()}}),
        json!({"schedule": {"days": [tomorrow.to_uppercase()]}}),
        json!({"limits": {"total": 1}}),
        json!({"limits": {"total": 2}}),
        json!({"limits": {"per_customer": 1}}),
        json!({"limits": {"budget": "10"}}),
        json!({"limits": {"budget": "19.99"}}),
        json!({"limits": {"budget": "20"}}),
        only_for("ann"),
        only_for("bob"),
    ];
    let in_dollars = json!({"limits": {"budget": "99", "currency": "USD"}});
    let cart = hundred(json!({"customer_id": "ann"}));
    let shopper = Shopper { customer_id: cart.customer_id().cloned(), ..Shopper::default() };
    let visit = Visit::new(shopper.into(), None, NOW).unwrap();
    for (of_member, of_campaign) in
        states.iter().flat_map(|a| states.iter().chain([&in_dollars]).map(move |b| (a, b)))
    {
        let campaign = json!({"type": "CAMPAIGN", "limits": {"budget": "99", "currency": "EUR"}});
        let member = ten_off(json!({"campaign_id": id(1).to_string()}));
        let mut server =
            server(json!([with(campaign, of_campaign.clone()), with(member, of_member.clone())]));
        server.recent = Usage { count: 1, spent: euros(10) };
        server.stored.counters.extend([id(1), id(2)].map(|id| (id, server.recent)));
        server.stored.customer_uses.insert("ann".parse().unwrap(), [(id(1), 1), (id(2), 1)].into());

        let gives_nothing = server.quote_at(&cart, NOW, None).applied.is_empty();
        for asked in server.stored.promotions.clone().chunks(1) {
            let ask = |checkout: &Checkout<'_>| checkout.obstacles(asked, None, &visit);
            let obstacles = server.answer_from(KnownFacts::default(), ask).unwrap();
            assert_eq!(obstacles[0].is_some(), gives_nothing, "{of_member} in {of_campaign}");
        }
    }
}
