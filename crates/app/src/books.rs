//! The calculator's ledger: what was read from the database, over what the copy remembers.
//!
//! It notes each question that it answered without having read. Its user then decides whether the
//! guess will do, or reads those answers and prices again.

use foldhash::{HashMap, HashSet};
use haggle_domain::money::Amount;
use haggle_domain::pricing::{Catalog, Ledger, SingleUseCode};
use haggle_domain::promotion::Usage;
use haggle_domain::redemption::{RedemptionStatus, Use};
use haggle_domain::{Code, CustomerId, MerchantId, OrderId, PromotionId};
use haggle_store::{Counter, PoolCode, Recorded, Session};
use parking_lot::Mutex;

use crate::Result;
use crate::copy::MerchantCopy;

/// What to read.
#[derive(Clone, Default)]
pub(crate) struct Questions {
    pub order: Option<OrderId>,
    pub codes: Vec<Code>,
    pub customer: Option<CustomerId>,
    pub counters: Vec<PromotionId>,
}

/// What the database held at one moment.
#[derive(Default)]
pub(crate) struct Answers {
    pub order: Option<Recorded>,
    codes: Vec<PoolCode>,
    customer: Option<(CustomerId, HashMap<PromotionId, u64>)>,
    pub readings: Vec<Counter>,
    counters: HashMap<PromotionId, Usage>,
    /// What the order's own hold counts for.
    held: HashMap<PromotionId, Use>,
}

impl Questions {
    pub(crate) fn is_empty(&self) -> bool {
        self.order.is_none()
            && self.codes.is_empty()
            && self.customer.is_none()
            && self.counters.is_empty()
    }

    /// Call it in a snapshot, so that the hold and the counters that include it agree.
    pub(crate) fn ask(
        mut self,
        session: &mut Session<'_>,
        merchant: &MerchantId,
    ) -> Result<Answers> {
        let mut answers = Answers::default();
        if let Some(order) = &self.order {
            answers.order = session.redemption(merchant, order)?;
        }
        if let Some(hold) =
            answers.order.as_ref().filter(|o| o.redemption.status == RedemptionStatus::Held)
        {
            answers.held =
                hold.redemption.uses().into_iter().map(|used| (used.promotion_id, used)).collect();
            self.counters.extend(answers.held.keys());
        }
        if !self.codes.is_empty() {
            answers.codes = session.find_pool_codes(merchant, &self.codes)?;
        }
        if let Some(customer) = self.customer {
            let uses = session.customer_uses(merchant, &customer)?;
            answers.customer = Some((customer, uses.into_iter().collect()));
        }
        answers.counters = self.counters.iter().map(|id| (*id, Usage::default())).collect();
        answers.readings = session.counters(merchant, &self.counters)?;
        answers
            .counters
            .extend(answers.readings.iter().map(|counter| (counter.promotion_id, counter.usage)));
        Ok(answers)
    }
}

/// The entered codes that only the database can know.
pub(crate) fn unknown_codes(entered: &[Code], catalog: &Catalog) -> Vec<Code> {
    entered
        .iter()
        .filter(|code| code.is_well_formed() && !catalog.holds_code(code))
        .cloned()
        .collect()
}

/// The promotions whose usage was taken from the copy, or taken to be zero.
#[derive(Default)]
pub(crate) struct Guesses {
    pub counters: HashSet<PromotionId>,
    pub customer_uses: HashSet<PromotionId>,
}

impl Guesses {
    pub(crate) fn is_empty(&self) -> bool {
        self.counters.is_empty() && self.customer_uses.is_empty()
    }
}

pub(crate) struct Books<'a> {
    copy: &'a MerchantCopy,
    catalog: &'a Catalog,
    answers: &'a Answers,
    guesses: Mutex<Guesses>,
}

impl<'a> Books<'a> {
    pub(crate) fn new(copy: &'a MerchantCopy, catalog: &'a Catalog, answers: &'a Answers) -> Self {
        Self { copy, catalog, answers, guesses: Mutex::default() }
    }

    pub(crate) fn into_guesses(self) -> Guesses {
        self.guesses.into_inner()
    }
}

impl Ledger for Books<'_> {
    fn usage(&self, promotion: PromotionId) -> Usage {
        let Some(mut usage) = self.answers.counters.get(&promotion).copied() else {
            self.guesses.lock().counters.insert(promotion);
            return self.copy.usage(promotion);
        };
        if let (Some(held), Some(order)) = (self.answers.held.get(&promotion), &self.answers.order)
        {
            let currency = self.catalog.get(promotion).and_then(|listing| listing.currency());
            let counted = currency == Some(order.redemption.quote.currency);
            usage.count = usage.count.saturating_sub(1);
            usage.spent =
                usage.spent.saturating_sub(if counted { held.amount } else { Amount::ZERO });
        }
        usage
    }

    fn customer_uses(&self, promotion: PromotionId) -> u64 {
        let Some((customer, uses)) = &self.answers.customer else {
            self.guesses.lock().customer_uses.insert(promotion);
            return 0;
        };
        let holder =
            self.answers.order.as_ref().and_then(|order| order.redemption.customer_id.as_ref());
        let is_held = holder == Some(customer) && self.answers.held.contains_key(&promotion);
        uses.get(&promotion).map_or(0, |uses| uses.saturating_sub(is_held.into()))
    }

    fn single_use_code(&self, code: &Code) -> Option<SingleUseCode> {
        let found = self.answers.codes.iter().find(|found| found.code == *code)?;
        let held = self.answers.held.get(&found.promotion_id).and_then(|held| held.code.as_deref());
        let used = found.order_id.is_some() && held != Some(code.as_str());
        Some(SingleUseCode { promotion_id: found.promotion_id, used })
    }
}
