//! A quote from start to end: find the candidates, admit them, choose among them, and report.

use super::candidates::calculation::Calculation;
use super::candidates::eligible::admit_all;
use super::candidates::entered::Entered;
use super::candidates::find::Candidates;
use super::choosing::choice::choose;
use super::discount::attempt::Note;
use super::explaining::report::{self, OnRejected};
use super::rejection::Miss;
use super::{
    Applied, Catalog, Effort, Explain, Hint, Ledger, Listing, PricedLine, PricingError, Quote,
    Reason, Request,
};
use crate::PromotionId;
use crate::cart::Cart;
use crate::money::{Amount, Quantity};
use crate::rule::Facts;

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
        let reject = |listing: Option<&Listing>, code: Option<&str>, miss: Miss<'_>| {
            if effort.spend(Effort::ENTRY) {
                rejected.push(report::rejected(miss, listing, code, &facts, cart.currency));
            }
        };
        let wants_hints = request.explain != Explain::Nothing;
        let (applied, hints) = self.decide(request, ledger, facts, wants_hints, reject)?;
        Ok(Quote { rejected, hints, ..assemble(cart, applied, effort) })
    }

    /// The same decisions as [`Self::quote`], without building its lines and messages.
    pub fn judge(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        on_rejected: impl FnMut(Verdict),
    ) -> Result<Vec<Applied>, PricingError> {
        self.judge_within(request, ledger, &Effort::full(), on_rejected)
    }

    pub(crate) fn judge_within(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        effort: &Effort,
        mut on_rejected: impl FnMut(Verdict),
    ) -> Result<Vec<Applied>, PricingError> {
        let reject = |listing: Option<&Listing>, _: Option<&str>, miss: Miss<'_>| {
            if let Some(promotion_id) = listing.map(Listing::id) {
                let (missing_amount, missing_quantity) = miss.missing();
                on_rejected(Verdict {
                    promotion_id,
                    reason: miss.reason(),
                    missing_amount,
                    missing_quantity,
                });
            }
        };
        Ok(self.decide(request, ledger, Facts::of_cart(request.cart, effort), false, reject)?.0)
    }

    fn decide(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        facts: Facts<'_>,
        wants_hints: bool,
        mut on_rejected: impl OnRejected,
    ) -> Result<(Vec<Applied>, Vec<Hint>), PricingError> {
        let entered = Entered::look_up(request.cart.codes(), self, ledger);
        let candidates = Candidates::find(self, request, &facts, &entered).known_to(ledger);
        let calculation = Calculation::new(request, &candidates, ledger, facts, wants_hints);

        let mut refused = Vec::new();
        let refuse =
            |candidate, miss| refused.push(Note { candidate, outcome: Err(miss), shortfall: None });
        let choice = choose(&calculation, &admit_all(&calculation, refuse));
        let check_effort =
            || if facts.effort.ran_out() { Err(PricingError::TooMuchWork) } else { Ok(()) };
        check_effort()?;
        let decision = report::report(&calculation, self, choice?, refused, &mut on_rejected);
        for code in &entered.unknown {
            on_rejected(None, Some(code.as_str()), Miss::UnknownCode);
        }
        check_effort().map(|()| decision)
    }
}

impl Candidates<'_> {
    /// The same choice as a quote's, with no word of those that gave nothing.
    pub(super) fn bare_quote(
        &self,
        request: &Request<'_>,
        ledger: &dyn Ledger,
        effort: &Effort,
    ) -> Result<Quote, PricingError> {
        let calculation =
            Calculation::new(request, self, ledger, Facts::of_cart(request.cart, effort), false);
        let choice = choose(&calculation, &admit_all(&calculation, |_, _| {}));
        if !effort.spend(Effort::SHARE) {
            return Err(PricingError::TooMuchWork);
        }
        Ok(assemble(request.cart, choice?.winner.applied, effort))
    }
}

fn assemble(cart: &Cart, applied: Vec<Applied>, effort: &Effort) -> Quote {
    Quote { best_deal_unproven: effort.is_unproven(), ..Quote::of(cart, applied) }
}

impl Quote {
    pub(crate) fn of(cart: &Cart, applied: Vec<Applied>) -> Self {
        Self {
            currency: cart.currency,
            lines: priced_lines(cart, &applied),
            applied,
            rejected: Vec::new(),
            hints: Vec::new(),
            best_deal_unproven: false,
        }
    }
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
