//! Sign-ins to the back office, by the hash of their cookie.

use diesel::prelude::*;
use haggle_domain::MerchantId;
use jiff::Timestamp;

use crate::columns::Instant;
use crate::schema::{api_keys, sign_ins};
use crate::{Error, Session};

impl Session<'_> {
    /// Also forgets those that have run out.
    pub fn insert_sign_in(
        &mut self,
        token_hash: &[u8],
        (key_id, merchant): (&str, &MerchantId),
        now: Timestamp,
        expires_at: Timestamp,
    ) -> Result<(), Error> {
        diesel::delete(sign_ins::table.filter(sign_ins::expires_at.le(Instant(now))))
            .execute(self.conn)?;
        let row = (
            sign_ins::token_hash.eq(token_hash),
            sign_ins::key_id.eq(key_id),
            sign_ins::merchant_id.eq(merchant.as_str()),
            sign_ins::expires_at.eq(Instant(expires_at)),
        );
        diesel::insert_into(sign_ins::table).values(row).execute(self.conn)?;
        Ok(())
    }

    /// Its key's id and its merchant, unless it has run out or the key is revoked.
    pub fn sign_in(
        &mut self,
        token_hash: &[u8],
        now: Timestamp,
    ) -> Result<Option<(String, String)>, Error> {
        let live = sign_ins::table
            .inner_join(api_keys::table.on(api_keys::id.eq(sign_ins::key_id)))
            .filter(sign_ins::token_hash.eq(token_hash))
            .filter(sign_ins::expires_at.gt(Instant(now)))
            .filter(api_keys::revoked_at.is_null());
        Ok(live
            .select((sign_ins::key_id, sign_ins::merchant_id))
            .get_result(self.conn)
            .optional()?)
    }

    pub fn delete_sign_in(&mut self, token_hash: &[u8]) -> Result<(), Error> {
        diesel::delete(sign_ins::table.find(token_hash)).execute(self.conn)?;
        Ok(())
    }
}
