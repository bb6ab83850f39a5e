//! Several promotions: the stack against each one that stands alone, and the best deal.

use super::admission::Admission;
use super::basket::Basket;
use super::candidates::{Candidate, Candidates};
use super::entered::{Entered, Entry};
use super::plan::Plan;
use super::rejection::Miss;
use super::{
    Applied, Catalog, Effort, Explain, Ledger, OnConflict, PricedLine, PricingError, Quote, Reason,
    Request,
};
use crate::PromotionId;
use crate::cart::Cart;
use crate::money::{Amount, Quantity};
use crate::promotion::Terms;
use crate::rule::Facts;
use crate::text::{Excerpt, list};

/// A rejection without its wording, for callers that only count them.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub promotion_id: PromotionId,
    pub reason: Reason,
    pub missing_amount: Amount,
    pub missing_quantity: Quantity,
}

impl Catalog {
    /// Prices a cart.
    pub fn quote(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        effort: &Effort,
    ) -> Result<Quote, PricingError> {
        let (cart, mut rejected) = (request.cart, Vec::new());
        let facts = Facts::of_cart(cart, effort);
        let applied = self.decide(request, ledger, facts, |id, code, miss| {
            if effort.spend(Effort::ENTRY) {
                rejected.push(miss.report(id, code, &facts, cart.currency));
            }
        })?;
        Ok(Quote {
            currency: cart.currency,
            lines: priced_lines(cart, &applied),
            applied,
            rejected,
        })
    }

    /// The same decisions as [`Self::quote`], without building its lines and messages.
    pub fn judge(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        mut on_rejected: impl FnMut(Verdict),
    ) -> Result<Vec<Applied>, PricingError> {
        let effort = Effort::full();
        self.decide(request, ledger, Facts::of_cart(request.cart, &effort), |id, _, miss| {
            if let Some(promotion_id) = id {
                let (missing_amount, missing_quantity) = miss.missing();
                on_rejected(Verdict {
                    promotion_id,
                    reason: miss.reason(),
                    missing_amount,
                    missing_quantity,
                });
            }
        })
    }

    fn decide(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        facts: Facts<'_>,
        mut report: impl FnMut(Option<PromotionId>, Option<&str>, Miss<'_>),
    ) -> Result<Vec<Applied>, PricingError> {
        let entered = Entered::look_up(request.cart.codes(), self, ledger);
        let candidates = Candidates::find(self, request, &facts, &entered);
        let admission =
            Admission { facts, at: request.at, currency: Some(request.cart.currency), ledger };
        let contest = Contest { request, candidates: &candidates, admission };
        let Results { stack, alone, mut outcomes } = contest.run()?;

        let stack_total: Amount = stack.iter().map(|applied| applied.amount).sum();
        if request.on_conflict == OnConflict::Reject {
            refuse_conflict(&outcomes)?;
        }
        let (applied, lone_winner) = match alone {
            Some((candidate, applied)) if applied.amount > stack_total => {
                (vec![applied], Some(candidate))
            }
            _ => (stack, None),
        };
        outcomes.retain(|(candidate, outcome)| match (outcome, lone_winner) {
            (Err(_), _) => true,
            (Ok(_), _) if !contest.reports(candidate, Reason::NotCombinable) => false,
            (Ok(_), Some(winner)) => !std::ptr::eq(*candidate, winner),
            (Ok(terms), None) => !terms.stackable,
        });

        let winner = if outcomes.iter().any(|(_, outcome)| outcome.is_ok()) {
            names(&applied)
        } else {
            String::new()
        };
        for (candidate, outcome) in outcomes {
            let miss = outcome.err().unwrap_or(Miss::NotCombinable { winner: &winner });
            report(Some(candidate.listing.id()), candidate.code(), miss);
        }
        for code in &entered.unknown {
            report(None, Some(code.as_str()), Miss::UnknownCode);
        }
        if facts.effort.ran_out() { Err(PricingError::TooMuchWork) } else { Ok(applied) }
    }
}

/// A candidate that gave a discount in its option, or that has a reason to report.
type Outcome<'a> = (&'a Candidate<'a>, Result<&'a Terms, Miss<'a>>);

struct Results<'a> {
    stack: Vec<Applied>,
    /// The best of those that do not stack.
    alone: Option<(&'a Candidate<'a>, Applied)>,
    /// In order of application.
    outcomes: Vec<Outcome<'a>>,
}

struct Contest<'a> {
    request: &'a Request<'a>,
    candidates: &'a Candidates<'a>,
    admission: Admission<'a>,
}

impl<'a> Contest<'a> {
    fn run(&self) -> Result<Results<'a>, PricingError> {
        let (cart, effort) = (self.request.cart, self.admission.facts.effort);
        let (mut stacked, mut untouched) = (None, None);
        let (mut plan, mut best_plan, mut best) = (Plan::default(), Plan::default(), None);
        let mut stack = Vec::with_capacity(self.candidates.promotions.len().min(1024));
        let mut outcomes = Vec::with_capacity(stack.capacity());

        for codes in self.candidates.promotions.chunk_by(|a, b| std::ptr::eq(a.listing, b.listing))
        {
            let candidate = &codes[0];
            let stackable = candidate.listing.terms.as_ref().is_none_or(|terms| terms.stackable);
            let basket = if stackable { &mut stacked } else { &mut untouched };
            let basket = basket.get_or_insert_with(|| Basket::new(cart, effort));
            let outcome = self.attempt(candidate, basket, &mut plan);
            if effort.ran_out() {
                return Err(PricingError::TooMuchWork);
            }
            match outcome {
                Ok(terms) if stackable => {
                    stack.push(apply(candidate, terms, &mut plan, basket, effort))
                }
                Ok(terms) if plan.total > best_plan.total => {
                    std::mem::swap(&mut plan, &mut best_plan);
                    best = Some((candidate, terms));
                }
                Err(miss) if !self.reports(candidate, miss.reason()) => continue,
                _ => {}
            }
            outcomes.push((candidate, outcome));
            outcomes.extend(codes[1..].iter().map(|extra| (extra, Err(Miss::AlreadyApplied))));
        }
        let alone = best.zip(untouched).map(|((candidate, terms), mut basket)| {
            (candidate, apply(candidate, terms, &mut best_plan, &mut basket, effort))
        });
        Ok(Results { stack, alone, outcomes })
    }

    fn attempt(
        &self,
        candidate: &Candidate<'a>,
        basket: &Basket<'_>,
        plan: &mut Plan,
    ) -> Result<&'a Terms, Miss<'a>> {
        let Admission { facts, ledger, .. } = &self.admission;
        let listing = candidate.listing;
        let terms = self.admission.running(listing, candidate.entry)?;
        if terms.per_customer_limit.is_some() && facts.shopper.customer_id.is_none() {
            return Err(Miss::CustomerRequired);
        }
        let outcome = self.admission.fits(terms).and_then(|()| {
            plan.make(terms, self.candidates.likely_lines(candidate), basket, facts)?;
            let left =
                terms.budget.map(|budget| budget.saturating_sub(ledger.usage(listing.id()).spent));
            if left.is_some_and(|left| plan.total > left) {
                Err(Miss::BudgetExhausted)
            } else {
                Ok(terms)
            }
        });
        // This reason comes before those above, but asking may cost a read of the database. So it
        // is asked last, and only if the answer would show.
        let would_show = outcome.err().is_none_or(|miss| self.reports(candidate, miss.reason()));
        if would_show && self.admission.customer_has_used_it_up(listing) {
            return Err(Miss::CustomerLimitReached);
        }
        outcome
    }

    fn reports(&self, candidate: &Candidate<'_>, reason: Reason) -> bool {
        candidate.entry != Entry::Automatic
            || match self.request.explain {
                Explain::Nothing => false,
                Explain::NearMisses => reason.is_near_miss(),
                Explain::Everything => true,
            }
    }
}

fn apply(
    candidate: &Candidate<'_>,
    terms: &Terms,
    plan: &mut Plan,
    basket: &mut Basket<'_>,
    effort: &Effort,
) -> Applied {
    Applied {
        promotion_id: candidate.listing.id(),
        code: candidate.code().map(Into::into),
        single_use: matches!(candidate.entry, Entry::SingleUse(_)),
        name: candidate.listing.name.clone(),
        amount: plan.total,
        shares: plan.apply(terms, basket, effort),
    }
}

/// Fails if two options give a discount: one that stands alone, and any other.
fn refuse_conflict(outcomes: &[Outcome<'_>]) -> Result<(), PricingError> {
    let givers = || outcomes.iter().filter_map(|(c, outcome)| Some((c.listing, outcome.ok()?)));
    let Some((alone, _)) = givers().find(|(_, terms)| !terms.stackable) else { return Ok(()) };
    match givers().find(|(other, _)| !std::ptr::eq(*other, alone)) {
        Some((other, _)) => Err(PricingError::NotCombinable {
            first: Excerpt(alone.name.preferred()).to_string(),
            second: Excerpt(other.name.preferred()).to_string(),
        }),
        None => Ok(()),
    }
}

/// `"Lunch", "Happy hour" and 4 more`.
fn names(applied: &[Applied]) -> String {
    const SHOWN: usize = 3;
    let names =
        applied.iter().take(SHOWN).map(|applied| Excerpt(applied.name.preferred()).to_string());
    let more = applied.len().saturating_sub(SHOWN);
    list(names.chain((more > 0).then(|| format!("{more} more"))), "and")
}

fn priced_lines(cart: &Cart, applied: &[Applied]) -> Vec<PricedLine> {
    let lines = cart.lines.iter().zip(&cart.subtotals).map(|(line, &subtotal)| PricedLine {
        id: line.id.clone(),
        is_shipping: line.is_shipping(),
        quantity: line.quantity,
        subtotal,
        discount: Amount::ZERO,
    });
    let mut lines: Vec<_> = lines.collect();
    for share in applied.iter().flat_map(|applied| &applied.shares) {
        lines[share.line].discount += share.amount;
    }
    lines
}
