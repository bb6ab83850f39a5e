//! Whether promotions and codes work now, before there is a cart.

use super::basis::{Basis, Customer};
use super::context::{Checkout, Unanswered};
use super::facts::NeededFacts;
use crate::Code;
use crate::pricing::{Listing, Visit};
use crate::promotion::{Kind, Obstacle, Promotion};

impl Checkout<'_> {
    /// What keeps each of these from every cart of the visitor's, as a quote would find it. They
    /// count as they are given, so that one can be asked about before it is saved.
    pub fn obstacles(
        &self,
        promotions: &[Promotion],
        code: Option<&Code>,
        visit: &Visit,
    ) -> Result<Vec<Option<Obstacle>>, Unanswered> {
        let customer = Customer(visit.shopper().customer_id.as_ref(), &[]);
        self.require(NeededFacts {
            promotions: promotions.iter().filter_map(|it| it.definition.campaign_id).collect(),
            // Memory has no count for a limit that is not saved yet.
            counters: promotions.iter().map(|promotion| promotion.id).collect(),
            ..customer.uses()
        })?;
        // A campaign's members are all looked at, and it may have any number.
        self.require_full_effort_if(
            promotions.iter().any(|it| it.definition.kind == Kind::Campaign),
        )?;
        let codes = code.map_or(&[][..], std::slice::from_ref);
        let mut basis = Basis::new(self, customer, codes, visit.at())?;
        basis.change(
            promotions.iter().filter_map(|it| Listing::new(it).ok()).collect(),
            Vec::new(),
        )?;
        basis.fit_to_show(basis.price(|catalog, ledger| {
            Ok(catalog.obstacles(promotions, &self.facts.promotions, code, visit, ledger))
        })?)
    }
}
