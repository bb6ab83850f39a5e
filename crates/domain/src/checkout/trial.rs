//! Trying things out: what a cart would get if a draft were live, or if it were a past order.

use std::borrow::Cow;

use jiff::Timestamp;

use super::amendment::{self, Amending};
use super::basis::{Basis, Customer, plausible};
use super::context::{Checkout, Unanswered};
use super::facts::NeededFacts;
use crate::OrderId;
use crate::pricing::{Catalog, Listing, Quote, Request, TermsOf};
use crate::promotion::{Promotion, Stage, Trigger};
use crate::redemption::RedemptionStatus;

/// How a trial differs from a quote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trial {
    /// Priced as if they were live. One with only single-use codes needs none.
    pub promotions: Vec<Promotion>,
    /// Leaves every other promotion out.
    pub alone: bool,
    /// An order whose place the cart takes, so that what it used of any limit is not counted. A
    /// committed one's place can only be taken at its own time.
    pub order: Option<OrderId>,
    /// Default: that order's time, or now.
    pub at: Option<Timestamp>,
    pub terms: TermsOf,
}

impl Promotion {
    /// Whether it says enough to be priced in a trial.
    pub fn can_be_tried(&self) -> bool {
        Listing::new(&self.as_if_live(false)).is_ok()
    }

    /// It is too new for no cart. A single-use code of its own is taken as entered, unless one is.
    fn as_if_live(&self, is_code_entered: bool) -> Self {
        let mut live =
            Self { stage: Stage::Published, archived: false, revision: 0, ..self.clone() };
        if live.definition.code.is_none() && !is_code_entered {
            live.definition.trigger = Some(Trigger::Automatic);
        }
        live
    }
}

impl Checkout<'_> {
    /// `request.at` is now.
    pub fn trial(&self, request: &Request<'_>, trial: &Trial) -> Result<Quote, Unanswered> {
        let Request { cart, at: now, explain, on_conflict } = *request;
        self.require(NeededFacts {
            order: trial.order.clone(),
            codes: plausible(cart.codes()),
            // Memory has no count for a limit that is not saved yet.
            counters: trial.promotions.iter().map(|promotion| promotion.id).collect(),
            ..Customer::of(cart).uses()
        })?;
        let order = trial.order.as_ref().map(|_| amendment::existing_order(self)).transpose()?;
        let mut basis = match (order, trial.at) {
            (Some(order), None) if order.status == RedemptionStatus::Committed => {
                Amending { order, cart, terms: trial.terms, explain, now }.basis(self)?
            }
            (_, at) => {
                let at = at.or(order.map(|o| o.redeemed_at)).unwrap_or(now);
                Basis::of_cart(self, cart, at)?.on_terms(trial.terms, cart, explain)?
            }
        };
        let listing = |promotion: &Promotion| {
            let is_entered = self.facts.codes.iter().any(|code| code.promotion_id == promotion.id);
            Listing::new(&promotion.as_if_live(is_entered))
        };
        let tried = trial.promotions.iter().map(listing).collect::<Result<_, _>>()?;
        if trial.alone {
            basis.catalog = Cow::Owned(Catalog::default());
        }
        basis.change(tried, Vec::new())?;
        basis.fit_to_show(basis.quote(cart, explain, on_conflict)?)
    }
}
