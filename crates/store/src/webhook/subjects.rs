//! What a delivery's event is about.

use std::collections::{BTreeMap, HashMap};

use diesel::prelude::*;
use haggle_domain::text::Localized;
use haggle_domain::{MerchantId, OrderId, PromotionId};
use serde::Deserialize;
use uuid::Uuid;

use crate::schema::events;
use crate::{Error, Session};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventSubject {
    Order(OrderId),
    /// With its name.
    Promotion(PromotionId, String),
    Offer(Uuid),
}

#[derive(Deserialize)]
struct Data {
    order_id: Option<String>,
    id: Option<Uuid>,
    name: Option<serde_json::Value>,
}

fn subject(event_type: &str, data: &str) -> Option<EventSubject> {
    let Data { order_id, id, name } = serde_json::from_str(data).ok()?;
    Some(match event_type.split_once('.')?.0 {
        "promotion" => {
            let name: Localized =
                BTreeMap::<String, String>::deserialize(name?).ok()?.into_iter().collect();
            EventSubject::Promotion(PromotionId(id?), name.preferred().into())
        }
        "offer" => EventSubject::Offer(id?),
        _ => EventSubject::Order(OrderId::from_stored(&order_id?)),
    })
}

impl Session<'_> {
    /// By the events' positions, which are their deliveries' ids.
    pub fn event_subjects(
        &mut self,
        merchant: &MerchantId,
        positions: &[i64],
    ) -> Result<HashMap<i64, EventSubject>, Error> {
        let rows: Vec<(i64, String, String)> = events::table
            .filter(events::merchant_id.eq(merchant.as_str()))
            .filter(events::position.eq_any(positions))
            .select((events::position, events::event_type, events::data))
            .load(self.conn)?;
        Ok(rows.iter().filter_map(|(at, kind, data)| Some((*at, subject(kind, data)?))).collect())
    }
}
