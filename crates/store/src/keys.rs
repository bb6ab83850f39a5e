//! API keys. A key may name several merchants, so this is the one table that none leads.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use jiff::Timestamp;

use crate::changes::stamp;
use crate::columns::{Instant, from_json, to_json};
use crate::schema::api_keys;
use crate::{Error, Session};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApiKey {
    pub id: String,
    pub secret_hash: Vec<u8>,
    /// What it is for.
    pub name: String,
    pub merchants: Vec<MerchantId>,
    /// None: every permission, also those that later releases add.
    pub permissions: Option<Vec<String>>,
    pub created_at: Timestamp,
    pub revoked_at: Option<Timestamp>,
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = api_keys, treat_none_as_default_value = false)]
struct KeyRow {
    id: String,
    secret_hash: Vec<u8>,
    name: String,
    merchant_ids: String,
    permissions: Option<String>,
    created_at: Instant,
    revoked_at: Option<Instant>,
}

impl KeyRow {
    fn into_key(self) -> Result<ApiKey, Error> {
        let merchants: Vec<String> = from_json(&self.merchant_ids)?;
        Ok(ApiKey {
            id: self.id,
            secret_hash: self.secret_hash,
            name: self.name,
            merchants: merchants.iter().map(|id| MerchantId::from_stored(id)).collect(),
            permissions: self.permissions.as_deref().map(from_json).transpose()?,
            created_at: self.created_at.0,
            revoked_at: self.revoked_at.map(|at| at.0),
        })
    }
}

impl Session<'_> {
    pub fn insert_key(&mut self, key: &ApiKey) -> Result<(), Error> {
        let row = KeyRow {
            id: key.id.clone(),
            secret_hash: key.secret_hash.clone(),
            name: key.name.clone(),
            merchant_ids: to_json(
                &key.merchants.iter().map(MerchantId::as_str).collect::<Vec<_>>(),
            )?,
            permissions: key.permissions.as_ref().map(to_json).transpose()?,
            created_at: Instant(key.created_at),
            revoked_at: key.revoked_at.map(Instant),
        };
        diesel::insert_into(api_keys::table).values(row).execute(self.conn)?;
        Ok(())
    }

    pub fn key(&mut self, id: &str) -> Result<Option<ApiKey>, Error> {
        let row = api_keys::table.find(id).select(KeyRow::as_select()).get_result(self.conn);
        row.optional()?.map(KeyRow::into_key).transpose()
    }

    /// Oldest first.
    pub fn keys(&mut self) -> Result<Vec<ApiKey>, Error> {
        let rows = api_keys::table.order((api_keys::created_at, api_keys::id));
        rows.select(KeyRow::as_select())
            .load(self.conn)?
            .into_iter()
            .map(KeyRow::into_key)
            .collect()
    }

    /// A key that is revoked already keeps its date.
    pub fn revoke_key(&mut self, id: &str, now: Timestamp) -> Result<(), Error> {
        diesel::update(api_keys::table.find(id).filter(api_keys::revoked_at.is_null()))
            .set((api_keys::revoked_at.eq(Instant(now)), api_keys::stamp.eq(stamp!())))
            .execute(self.conn)?;
        self.notify()
    }
}
