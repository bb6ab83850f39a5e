use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use rust_decimal::Decimal;
use smallvec::SmallVec;

use super::{CODE_NOT_ENTERED, Outcome, PromotionOutcome, Tally};
use crate::cart::Cart;
use crate::money::{Amount, Currency};
use crate::pricing::{
    Applied, Catalog, CodeBar, Effort, Explain, Ledger, Listing, OnConflict, PricingError, Reason,
    Request, SingleUseCode, Verdict,
};
use crate::promotion::{Definition, Promotion, Stage, Trigger, Usage};
use crate::{Code, CodeTerms, CustomerId, Faults, Named, PromotionId};

#[derive(Clone, Copy, Debug, Default)]
pub struct Assumptions {
    /// To try next month's sale on last year. Days and hours still count.
    pub ignore_dates: bool,
    /// Every shopper entered every code.
    pub assume_codes: bool,
}

/// Orders go in one by one, in time order, and use up limits and budgets as redemptions would.
pub struct Replay {
    catalog: Catalog,
    currency: Currency,
    zone: TimeZone,
    runs: Vec<Run>,
    positions: HashMap<PromotionId, usize>,
    pool: HashMap<Code, SingleUseCode>,
    /// The pool's codes by their loose form.
    loose_pool: HashMap<Code, SmallVec<[Code; 1]>>,
    /// Of those that have any.
    code_terms: HashMap<Code, CodeTerms>,
    ignore_dates: bool,
    total: Tally,
    near_misses: u64,
    days: BTreeMap<Date, Tally>,
    verdicts: Vec<Verdict>,
    best_deal_unproven: bool,
}

/// One promotion, as far as the replay has come.
struct Run {
    promotion: Promotion,
    /// With the start of the period that they were counted in, if the limit has periods.
    customer_uses: HashMap<CustomerId, (Option<Timestamp>, u64)>,
    /// By [`Reason`].
    rejections: Vec<u64>,
    outcome: PromotionOutcome,
}

impl Replay {
    /// A draft is tried as if it were published, since that is what the question is.
    pub fn new(
        promotions: &[Promotion],
        assumptions: Assumptions,
        currency: Currency,
        zone: TimeZone,
    ) -> Result<Self, (PromotionId, Faults)> {
        let runs: Vec<_> =
            promotions.iter().map(|promotion| Run::new(promotion, assumptions)).collect();
        let listing =
            |run: &Run| Listing::new(&run.promotion).map_err(|faults| (run.promotion.id, faults));
        Ok(Self {
            catalog: Catalog::new(runs.iter().map(listing).collect::<Result<Vec<_>, _>>()?),
            currency,
            zone,
            positions: runs
                .iter()
                .enumerate()
                .map(|(position, run)| (run.promotion.id, position))
                .collect(),
            runs,
            pool: HashMap::default(),
            loose_pool: HashMap::default(),
            code_terms: HashMap::default(),
            ignore_dates: assumptions.ignore_dates,
            total: Tally::default(),
            near_misses: 0,
            days: BTreeMap::new(),
            verdicts: Vec::new(),
            best_deal_unproven: false,
        })
    }

    /// Makes these single-use codes known, each as yet unused.
    pub fn add_pool(&mut self, codes: impl IntoIterator<Item = (Code, PromotionId)>) {
        for (code, promotion_id) in codes {
            let unused = SingleUseCode { promotion_id, used: false };
            if let (None, Some(loose)) = (self.pool.insert(code.clone(), unused), code.loose()) {
                self.loose_pool.entry(loose).or_default().push(code);
            }
        }
    }

    /// Says who may use a code of the pool, and until when.
    pub fn restrict_code(&mut self, code: Code, mut terms: CodeTerms) {
        terms.expires_at = terms.expires_at.filter(|_| !self.ignore_dates);
        if !terms.is_unrestricted() {
            self.code_terms.insert(code, terms);
        }
    }

    /// Gives the promotions that the order would have got.
    pub fn order(&mut self, cart: &Cart, at: Timestamp) -> Result<Vec<Applied>, PricingError> {
        let request =
            Request { cart, at, explain: Explain::Everything, on_conflict: OnConflict::BestDeal };
        let ledger = SoFar {
            catalog: &self.catalog,
            at,
            runs: &self.runs,
            positions: &self.positions,
            pool: &self.pool,
            loose_pool: &self.loose_pool,
            code_terms: &self.code_terms,
            cart,
        };
        self.verdicts.clear();
        let effort = Effort::full();
        let applied = self
            .catalog
            .judge_within(&request, &ledger, &effort, |verdict| self.verdicts.push(verdict))?;
        self.best_deal_unproven = effort.is_unproven();

        let day = self.zone.to_datetime(at).date();
        let came_near = self.count_verdicts(&applied, day);
        self.count_uses(&applied, cart, at, day);
        let discount = applied.iter().map(|applied| applied.amount).sum();
        self.near_misses += u64::from(came_near);
        self.total.add(cart.subtotal, discount);
        self.days.entry(day).or_default().add(cart.subtotal, discount);
        Ok(applied)
    }

    /// Whether a search for the last order's best deal stopped at its bound.
    pub fn best_deal_unproven(&self) -> bool {
        self.best_deal_unproven
    }

    /// Says whether the order was a near miss for any promotion. A campaign of which no member
    /// applied has the reason of its first.
    fn count_verdicts(&mut self, applied: &[Applied], day: Date) -> bool {
        let mut campaigns: HashSet<_> =
            applied.iter().filter_map(|given| given.campaign_id).collect();
        let mut came_near = false;
        // A second code of one promotion is no second reason.
        for verdict in
            self.verdicts.iter().filter(|verdict| verdict.reason != Reason::AlreadyApplied)
        {
            let run = &mut self.runs[self.positions[&verdict.promotion_id]];
            came_near |= run.rejected(verdict, self.currency, day);
            let Definition { campaign_id, limits, .. } = &run.promotion.definition;
            let is_campaigns_budget =
                verdict.reason == Reason::BudgetExhausted && limits.budget.is_none();
            if let Some(&at) = campaign_id.and_then(|id| self.positions.get(&id)) {
                let campaign = &mut self.runs[at];
                campaign.rejections[verdict.reason as usize] +=
                    u64::from(campaigns.insert(campaign.promotion.id));
                campaign.outcome.ran_out_on =
                    campaign.outcome.ran_out_on.or(is_campaigns_budget.then_some(day));
            }
        }
        came_near
    }

    /// An order is one use of a campaign, however many of its members applied.
    fn count_uses(&mut self, applied: &[Applied], cart: &Cart, at: Timestamp, day: Date) {
        let mut campaigns = BTreeMap::<_, Amount>::new();
        for applied in applied {
            let code = applied
                .code
                .as_deref()
                .filter(|_| applied.single_use || applied.campaign_single_use);
            if let Some(single) = code.and_then(|code| self.pool.get_mut(&Code::from_stored(code)))
            {
                single.used = true;
            }
            if let Some(campaign) = applied.campaign_id {
                *campaigns.entry(campaign).or_default() += applied.amount;
            }
        }
        for (id, amount) in
            applied.iter().map(|given| (given.promotion_id, given.amount)).chain(campaigns)
        {
            let period = period_start(&self.catalog, id, at);
            self.runs[self.positions[&id]].applied(amount, cart, period, day);
        }
    }

    pub fn finish(self) -> Outcome {
        Outcome {
            currency: self.currency,
            total: self.total,
            near_misses: self.near_misses,
            promotions: self.runs.into_iter().map(|run| run.finish(self.total.orders)).collect(),
            days: self.days.into_iter().collect(),
        }
    }
}

impl Run {
    fn new(original: &Promotion, assumptions: Assumptions) -> Self {
        let mut promotion = original.clone();
        let definition = &mut promotion.definition;
        if promotion.stage == Stage::Draft {
            promotion.stage = Stage::Published;
        }
        if assumptions.ignore_dates {
            (definition.schedule.starts_at, definition.schedule.ends_at) = (None, None);
        }
        if assumptions.assume_codes {
            (definition.trigger, definition.code) = (Some(Trigger::Automatic), None);
        }
        let outcome = PromotionOutcome {
            id: original.id,
            name: original.definition.name.clone(),
            code: original.definition.code.clone(),
            orders: 0,
            cost: Amount::ZERO,
            ran_out_on: None,
            near_misses: 0,
            reasons: Vec::new(),
        };
        Self {
            promotion,
            customer_uses: HashMap::default(),
            rejections: vec![0; Reason::ALL.len()],
            outcome,
        }
    }

    fn applied(&mut self, amount: Amount, cart: &Cart, period: Option<Timestamp>, day: Date) {
        let usage = &mut self.promotion.usage;
        (usage.count, usage.spent) =
            (usage.count.saturating_add(1), usage.spent.saturating_add(amount));
        self.outcome.orders += 1;
        self.outcome.cost = self.outcome.cost.saturating_add(amount);
        let is_limited = self.promotion.definition.limits.per_customer.is_some();
        for customer in cart.customer_ids().filter(|_| is_limited) {
            let uses = self.customer_uses.entry(customer.clone()).or_default();
            *uses = (period, if uses.0 == period { uses.1 + 1 } else { 1 });
        }
        if self.promotion.is_used_up() || !self.promotion.has_budget_left() {
            self.outcome.ran_out_on.get_or_insert(day);
        }
    }

    /// Says whether it was a near miss.
    fn rejected(&mut self, verdict: &Verdict, currency: Currency, day: Date) -> bool {
        self.rejections[verdict.reason as usize] += 1;
        if verdict.reason == Reason::BudgetExhausted {
            self.outcome.ran_out_on.get_or_insert(day);
        }
        let Definition { minimum, method, .. } = &self.promotion.definition;
        let first_tier = method.tiers.first().cloned().unwrap_or_default();
        let within_a_tenth = |missing: Decimal, of: Option<Decimal>| {
            missing * Decimal::TEN <= of.unwrap_or_default()
        };
        let came_near = verdict.reason == Reason::MinimumNotMet
            && within_a_tenth(
                currency.to_decimal(verdict.missing_amount),
                minimum.amount.max(first_tier.from_amount),
            )
            && within_a_tenth(
                verdict.missing_quantity.to_decimal(),
                minimum.quantity.max(first_tier.from_quantity),
            );
        self.outcome.near_misses += u64::from(came_near);
        came_near
    }

    fn finish(self, orders: u64) -> PromotionOutcome {
        let untried =
            orders.saturating_sub(self.outcome.orders + self.rejections.iter().sum::<u64>());
        let reasons = Reason::ALL.iter().map(|reason| reason.name()).zip(self.rejections);
        let mut reasons: Vec<_> =
            reasons.chain([(CODE_NOT_ENTERED, untried)]).filter(|(_, count)| *count > 0).collect();
        reasons.sort_by_key(|(_, count)| Reverse(*count));
        PromotionOutcome { reasons, ..self.outcome }
    }
}

fn period_start(catalog: &Catalog, promotion: PromotionId, at: Timestamp) -> Option<Timestamp> {
    Some(catalog.get(promotion)?.period_around(at)?.start)
}

struct SoFar<'a> {
    catalog: &'a Catalog,
    at: Timestamp,
    runs: &'a [Run],
    positions: &'a HashMap<PromotionId, usize>,
    pool: &'a HashMap<Code, SingleUseCode>,
    loose_pool: &'a HashMap<Code, SmallVec<[Code; 1]>>,
    code_terms: &'a HashMap<Code, CodeTerms>,
    cart: &'a Cart,
}

impl Ledger for SoFar<'_> {
    fn usage(&self, promotion: PromotionId) -> Usage {
        self.runs[self.positions[&promotion]].promotion.usage
    }

    fn customer_uses(&self, promotion: PromotionId) -> u64 {
        let uses = &self.runs[self.positions[&promotion]].customer_uses;
        let period = period_start(self.catalog, promotion, self.at);
        let of_each_id = self.cart.customer_ids().filter_map(|customer| uses.get(customer));
        of_each_id.filter(|uses| uses.0 == period).map(|uses| uses.1).max().unwrap_or_default()
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        self.pool.get(code).copied()
    }

    fn bar(&self, code: &Code) -> Option<CodeBar> {
        self.code_terms.get(code)?.bar(self.cart.customer_ids(), self.at)
    }

    fn loose_matches(&self, loose: &Code) -> Vec<Code> {
        self.loose_pool.get(loose).into_iter().flatten().take(2).cloned().collect()
    }
}
