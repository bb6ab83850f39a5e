//! What is allowed, and probably not meant.

use haggle_domain::promotion::{Promotion, Surroundings, Warning};

use crate::{App, Caller, Permission};

impl App {
    /// [`Self::find_warnings`], in English.
    pub async fn promotion_warnings(
        &self,
        caller: &Caller,
        promotions: &[Promotion],
    ) -> Vec<Vec<String>> {
        let warnings = self.find_warnings(caller, promotions).await;
        warnings.iter().map(|of_one| of_one.iter().map(Warning::to_string).collect()).collect()
    }

    /// For each of these, which the caller has just read or written. That has succeeded, so a
    /// warning that cannot be checked right now is left out.
    pub async fn find_warnings(
        &self,
        caller: &Caller,
        promotions: &[Promotion],
    ) -> Vec<Vec<Warning>> {
        let now = self.now();
        let Ok(merchant) = caller.require_any(&Permission::READING_PROMOTIONS) else {
            return vec![Vec::new(); promotions.len()];
        };
        let snapshot = self.snapshot(&merchant).await.ok();
        let coded =
            promotions.iter().filter(|promotion| promotion.depends_on_single_use_codes(now));
        let (coded, mut without_codes) =
            (coded.map(|promotion| promotion.id).collect::<Vec<_>>(), Vec::new());
        if !coded.is_empty() {
            let read = self.office(&merchant).query(move |session| {
                let mut without = Vec::new();
                for &id in &coded {
                    without.extend((session.pool_size(&merchant, id, true)? == 0).then_some(id));
                }
                Ok(without)
            });
            without_codes = read.await.unwrap_or_default();
        }
        let warn = |promotion: &Promotion| {
            let mut around = Surroundings::default();
            around.lacks_single_use_codes = without_codes.contains(&promotion.id);
            around.live_namesake =
                snapshot.as_ref().and_then(|cached| cached.catalog.live_namesake(promotion, now));
            let campaign = snapshot.as_ref().zip(promotion.definition.campaign_id);
            around.campaign_currency =
                campaign.and_then(|(cached, id)| cached.catalog.get(id)?.currency());
            promotion.find_warnings(now, around)
        };
        promotions.iter().map(warn).collect()
    }
}
