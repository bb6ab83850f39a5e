//! Whether promotions and codes work now, by the checks that a quote makes.

use haggle_domain::cart::Shopper;
use haggle_domain::pricing::Visit;
use haggle_domain::promotion::{Obstacle, Promotion, Warning};
use haggle_domain::{Code, CustomerId, MerchantId};

use super::lookup::Lookup;
use crate::cache::Moment;
use crate::{App, Caller, Permission, Result};

impl App {
    /// What keeps each of these from every cart now. They count as they are given, saved or not.
    pub async fn obstacles(
        &self,
        caller: &Caller,
        promotions: &[Promotion],
    ) -> Result<Vec<Option<Obstacle>>> {
        let merchant = caller.require_any(&Permission::READING_PROMOTIONS)?;
        self.find_obstacles(&merchant, promotions, None, None).await
    }

    /// The same for one of the promotion's codes, as this customer or anyone would enter it.
    pub async fn obstacle_to_code(
        &self,
        caller: &Caller,
        promotion: &Promotion,
        code: &Code,
        customer: Option<CustomerId>,
    ) -> Result<Option<Obstacle>> {
        let (merchant, only) =
            (caller.require(Permission::PromotionView)?, std::slice::from_ref(promotion));
        Ok(self.find_obstacles(&merchant, only, Some(code), customer).await?.pop().flatten())
    }

    /// Where it would not work together with other promotions as it was probably meant to.
    pub async fn clashes(&self, caller: &Caller, promotion: &Promotion) -> Result<Vec<Warning>> {
        let merchant = caller.require_any(&Permission::READING_PROMOTIONS)?;
        let (snapshot, now) = (self.snapshot_since(&merchant, Moment::now()).await?, self.now());
        self.0.heavy_quotes.compute(&merchant, || snapshot.catalog.clashes(promotion, now)).await
    }

    async fn find_obstacles(
        &self,
        merchant: &MerchantId,
        promotions: &[Promotion],
        code: Option<&Code>,
        customer_id: Option<CustomerId>,
    ) -> Result<Vec<Option<Obstacle>>> {
        if promotions.is_empty() {
            return Ok(Vec::new());
        }
        let snapshot = self.snapshot_since(merchant, Moment::now()).await?;
        let shopper = Shopper { customer_id, ..Shopper::default() };
        let visit = Visit::new(shopper.into(), None, self.now())?;
        let mut lookup = Lookup::new(self, merchant, snapshot);
        lookup.answer(|checkout| checkout.obstacles(promotions, code, &visit)).await
    }
}
