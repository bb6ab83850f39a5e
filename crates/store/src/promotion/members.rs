//! The promotions that have joined a campaign.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};
use haggle_domain::{MerchantId, PromotionId};

use crate::columns::Id;
use crate::connection::Connection;
use crate::schema::promotions;
use crate::{Error, Session};

impl Session<'_> {
    /// Those that are not deleted, by ascending id.
    pub fn campaign_members(
        &mut self,
        merchant: &MerchantId,
        campaign: PromotionId,
    ) -> Result<Vec<PromotionId>, Error> {
        // Spelt as in each database's index.
        let campaign_is = match self.conn {
            Connection::Postgres(_) => "(additions::json ->> 'campaign_id') = ",
            Connection::Sqlite(_) => "(additions ->> 'campaign_id') = ",
        };
        let members = promotions::table
            .filter(promotions::merchant_id.eq(merchant.as_str()))
            .filter(promotions::additions.is_not_null().and(promotions::deleted_at.is_null()))
            .filter(sql::<Bool>(campaign_is).bind::<Text, _>(campaign.to_string()));
        let ids = members.select(promotions::id).load::<Id>(self.conn)?;
        let mut ids: Vec<_> = ids.into_iter().map(|id| PromotionId(id.0)).collect();
        ids.sort_unstable();
        Ok(ids)
    }
}
