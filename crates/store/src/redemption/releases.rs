//! Remembering calls of `Release`, so that a `Redeem` that was still on its way cannot land.

use diesel::prelude::*;
use haggle_domain::{MerchantId, OrderId};
use jiff::Timestamp;

use crate::columns::Instant;
use crate::connection::{Connection, on_backend};
use crate::schema::releases;
use crate::statement::{Statement, values};
use crate::{Error, Session, Store};

impl Store {
    /// When it returns, every `Redeem` of the order from before `now` has landed or never will.
    pub fn fence_off_order(
        &self,
        merchant: &MerchantId,
        order: &OrderId,
        now: Timestamp,
    ) -> Result<(), Error> {
        // Committed by itself, so that it stands even if the release goes on to time out.
        self.write(|session| session.note_release(merchant, order, now))?;
        self.query(|session| {
            if let Connection::Postgres(conn) = session.conn {
                let wait = "SELECT pg_advisory_xact_lock(hashtext($1), hashtext($2))";
                Statement::<()>::new(wait, values![merchant, order]).execute(conn)?;
            }
            Ok(())
        })
    }
}

impl Session<'_> {
    pub fn note_release(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
        now: Timestamp,
    ) -> Result<(), Error> {
        let upsert = Statement::<()>::new(
            "INSERT INTO releases VALUES ($1, $2, $3) ON CONFLICT (merchant_id, order_id) \
             DO UPDATE SET released_at = excluded.released_at WHERE releases.released_at < excluded.released_at",
            values![merchant, order, now],
        );
        on_backend!(self.conn, conn => upsert.execute(conn))?;
        Ok(())
    }

    pub fn last_release(
        &mut self,
        merchant: &MerchantId,
        order: &OrderId,
    ) -> Result<Option<Timestamp>, Error> {
        let row =
            releases::table.find((merchant.as_str(), order.as_str())).select(releases::released_at);
        Ok(row.get_result::<Instant>(self.conn).optional()?.map(|at| at.0))
    }

    /// Of every merchant.
    pub fn forget_releases(&mut self, before: Timestamp) -> Result<(), Error> {
        diesel::delete(releases::table.filter(releases::released_at.lt(Instant(before))))
            .execute(self.conn)?;
        Ok(())
    }
}
