//! How a server learns what other processes have written.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use haggle_domain::MerchantId;

use crate::columns::from_bigint;
use crate::connection::{Connection, on_backend};
use crate::schema::{api_keys, change_clock, change_horizon, merchants, promotion_usage};
use crate::url::Location;
use crate::{Error, Session, Store};

/// The running transaction's stamp, as an expression.
macro_rules! stamp {
    () => {
        $crate::schema::change_clock::table
            .select($crate::schema::change_clock::stamp)
            .single_value()
    };
}
pub(crate) use stamp;

/// A point in the database's history. Asking for what changed since may repeat a change, and
/// never misses one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Horizon {
    pub(crate) settled: i64,
    /// Stamps from here up came in with a dump of another cluster, and are not changes.
    pub(crate) unborn: i64,
}

#[derive(Clone, Debug)]
pub struct Changes {
    pub horizon: Horizon,
    /// Those whose promotions or limited counters changed.
    pub merchants: Vec<MerchantId>,
    pub revoked_keys: Vec<String>,
}

impl Session<'_> {
    /// Read this before the rows that it is to cover.
    pub fn horizon(&mut self) -> Result<Horizon, Error> {
        let (settled, unborn) = change_horizon::table.get_result(self.conn)?;
        Ok(Horizon { settled, unborn })
    }

    pub fn changes_since(&mut self, since: Horizon) -> Result<Changes, Error> {
        let horizon = self.horizon()?;
        let (from, to) = (since.settled, horizon.unborn - 1);
        if from > to {
            return Ok(Changes { horizon, merchants: Vec::new(), revoked_keys: Vec::new() });
        }
        let edited =
            merchants::table.filter(merchants::stamp.between(from, to)).select(merchants::id);
        let mut ids: Vec<String> = edited.load(self.conn)?;
        let redeemed = promotion_usage::table.filter(promotion_usage::stamp.between(from, to));
        ids.extend(
            redeemed.select(promotion_usage::merchant_id).distinct().load::<String>(self.conn)?,
        );
        let revoked =
            api_keys::table.filter(api_keys::stamp.between(from, to)).select(api_keys::id);
        Ok(Changes {
            horizon,
            merchants: ids.iter().map(|id| MerchantId::from_stored(id)).collect(),
            revoked_keys: revoked.load(self.conn)?,
        })
    }

    /// Zero for a merchant that has written nothing.
    pub fn revision(&mut self, merchant: &MerchantId) -> Result<u64, Error> {
        let revision = merchants::table.find(merchant.as_str()).select(merchants::revision);
        Ok(revision.get_result(self.conn).optional()?.map_or(0, from_bigint))
    }

    /// Starts a write to a merchant's promotions, and gives its revision. Other such writes wait
    /// until this transaction ends, so whatever it reads from here on stays true.
    pub fn next_revision(&mut self, merchant: &MerchantId) -> Result<u64, Error> {
        use merchants::{id, revision, stamp};
        let now: i64 = change_clock::table.select(change_clock::stamp).get_result(self.conn)?;
        let upsert = diesel::insert_into(merchants::table)
            .values((id.eq(merchant.as_str()), revision.eq(1), stamp.eq(now)))
            .on_conflict(id)
            .do_update()
            .set((revision.eq(revision + 1), stamp.eq(now)))
            .returning(revision);
        let next = on_backend!(self.conn, conn => upsert.get_result(conn))?;
        self.notify()?;
        Ok(from_bigint(next))
    }

    /// Wakes the other servers once this transaction commits.
    pub(crate) fn notify(&mut self) -> Result<(), Error> {
        if let Connection::Postgres(conn) = self.conn {
            conn.batch_execute("NOTIFY haggle")?;
        }
        Ok(())
    }
}

/// A connection of its own that hears of other servers' writes sooner than polling would.
pub struct Listener(PgConnection);

impl Store {
    /// None on SQLite, which has no notifications.
    pub fn listen(&self) -> Result<Option<Listener>, Error> {
        if let Location::Postgres(_) = self.url.0
            && let Connection::Postgres(mut conn) = Connection::open(&self.url)?
        {
            conn.batch_execute("LISTEN haggle")?;
            return Ok(Some(Listener(conn)));
        }
        Ok(None)
    }
}

impl Listener {
    /// Whether any notice came since the last call. It does not wait for one.
    pub fn heard(&mut self) -> Result<bool, Error> {
        Ok(self.0.notifications_iter().try_fold(false, |_, notice| notice.map(|_| true))?)
    }
}
