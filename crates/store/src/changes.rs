//! How a server learns what other processes have written.

use std::collections::BTreeSet;
use std::time::Instant;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_domain::MerchantId;
use jiff::Timestamp;

use crate::columns::from_bigint;
use crate::connection::{Connection, TRUSTED_FOR, on_backend};
use crate::schema::{api_keys, change_snapshot, merchants, promotion_usage};
use crate::statement::{Statement, values};
use crate::{DatabaseUrl, Error, Session, Store};

/// The running transaction's stamp, as an expression.
macro_rules! stamp {
    () => {
        $crate::schema::change_clock::table
            .select($crate::schema::change_clock::stamp)
            .single_value()
    };
}
pub(crate) use stamp;

/// How many open transactions a horizon keeps apart. Changes made after any more are repeated
/// until those end.
const MAX_OPEN: usize = 32;

/// SQL for where a sequence of revisions or events goes on in a new life: at the clock's `first`
/// number or, if the clock is behind, more writes past its `last` than a failover can lose.
pub(crate) fn leap(last: &str, first: &str) -> String {
    format!("CASE WHEN {first} > {last} + 1000000 THEN {first} ELSE {last} + 1000000 END")
}

/// A point in the database's history. Asking for what changed since may repeat a change, and
/// never misses one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Horizon {
    life: Life,
    /// Every transaction before this one has ended, but for those in `open`.
    settled: i64,
    open: [i64; MAX_OPEN],
    /// Stamps from here up came in with a dump of another cluster, and are not changes.
    unborn: i64,
}

/// One unbroken run of the database. A failover, a restart, a crash or a restore starts another, which
/// may lack writes that were seen in the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Life(pub(crate) i64);

/// Names one state of a merchant's promotions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Revision {
    pub life: Life,
    pub number: u64,
}

impl Horizon {
    /// Nothing that was read in another life can be trusted.
    pub fn life(&self) -> Life {
        self.life
    }

    /// From PostgreSQL's `oldest:next:open,open`.
    fn read(life: i64, snapshot: &str) -> Option<Self> {
        let mut parts = snapshot.split(':').skip(1);
        let unborn = parts.next()?.parse().ok()?;
        let mut ids = parts.next()?.split(',').filter_map(|id| id.parse().ok());
        let open = std::array::from_fn(|_| ids.next().unwrap_or(i64::MAX));
        Some(Self { life: Life(life), settled: ids.next().unwrap_or(unborn), open, unborn })
    }

    fn has_seen(&self, stamp: i64) -> bool {
        stamp < self.settled && !self.open.contains(&stamp)
    }

    /// SQL that holds for the stamps that this horizon has not seen and `now` has. None if none can.
    pub(crate) fn condition_until(&self, now: &Self) -> Option<String> {
        let ended = self.open.iter().filter(|id| **id != i64::MAX && !now.open.contains(id));
        let newer = (self.settled < now.unborn)
            .then(|| format!("stamp BETWEEN {} AND {}", self.settled, now.unborn - 1));
        let any: Vec<_> = ended.map(|id| format!("stamp = {id}")).chain(newer).collect();
        (!any.is_empty()).then(|| any.join(" OR "))
    }

    /// The lowest and the highest stamp of what has ended by `now` and had not by this horizon.
    pub(crate) fn stamps_until(&self, now: &Self) -> (i64, i64) {
        let ended = self.open.iter().copied().find(|id| *id != i64::MAX && !now.open.contains(id));
        (ended.unwrap_or(self.settled), now.unborn - 1)
    }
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
        let (life, snapshot): (i64, String) = change_snapshot::table.get_result(self.conn)?;
        Horizon::read(life, &snapshot).ok_or_else(|| Error::unexpected("a snapshot is malformed"))
    }

    /// In a new [`Life`] there are none, since everything has to be read again.
    pub fn changes_since(&mut self, since: Horizon) -> Result<Changes, Error> {
        let horizon = self.horizon()?;
        let (from, to) = since.stamps_until(&horizon);
        if from > to || since.life != horizon.life {
            return Ok(Changes { horizon, merchants: Vec::new(), revoked_keys: Vec::new() });
        }
        let edited = merchants::table
            .filter(merchants::stamp.between(from, to))
            .select((merchants::id, merchants::stamp.nullable()));
        let redeemed = promotion_usage::table
            .filter(promotion_usage::stamp.between(from, to))
            .select((promotion_usage::merchant_id, promotion_usage::stamp));
        let revoked = api_keys::table
            .filter(api_keys::stamp.between(from, to))
            .select((api_keys::id, api_keys::stamp));
        let news = |rows: Vec<(String, Option<i64>)>| -> BTreeSet<_> {
            let is_new = |stamp: Option<i64>| stamp.is_some_and(|stamp| !since.has_seen(stamp));
            rows.into_iter().filter(|(_, stamp)| is_new(*stamp)).map(|(id, _)| id).collect()
        };
        let ids = news([edited.load(self.conn)?, redeemed.load(self.conn)?].concat());
        Ok(Changes {
            horizon,
            merchants: ids.iter().map(|id| MerchantId::from_stored(id)).collect(),
            revoked_keys: news(revoked.load(self.conn)?).into_iter().collect(),
        })
    }

    /// Zero for a merchant that has written nothing.
    pub fn revision(&mut self, merchant: &MerchantId) -> Result<u64, Error> {
        Ok(self.exact_revision(merchant)?.number)
    }

    /// With the life that it was read in.
    pub fn exact_revision(&mut self, merchant: &MerchantId) -> Result<Revision, Error> {
        let number = merchants::table.find(merchant.as_str()).select(merchants::revision);
        let both = change_snapshot::table.select((change_snapshot::life, number.single_value()));
        let (life, number): (i64, Option<i64>) = both.get_result(self.conn)?;
        Ok(Revision { life: Life(life), number: number.map_or(0, from_bigint) })
    }

    /// Starts a write to a merchant's promotions, and gives its revision. Other such writes wait
    /// until this transaction ends, so whatever it reads from here on stays true.
    pub fn next_revision(&mut self, merchant: &MerchantId) -> Result<u64, Error> {
        // Never below the clock, since nothing shows that an SQLite file was restored.
        let next = format!(
            "CASE WHEN coalesce(merchants.life, 0) <> excluded.life THEN {} \
             WHEN excluded.revision > merchants.revision THEN excluded.revision \
             ELSE merchants.revision + 1 END",
            leap("merchants.revision", "excluded.revision")
        );
        let sql = format!(
            "INSERT INTO merchants (id, revision, followed_revision, stamp, life) \
             SELECT $1, $2 + 1, $2, stamp, life \
             FROM change_clock, change_snapshot WHERE true \
             ON CONFLICT (id) DO UPDATE SET stamp = excluded.stamp, life = excluded.life, \
                 revision = {next}, followed_revision = CASE merchants.followed_revision \
                     WHEN merchants.revision THEN {next} - 1 ELSE merchants.followed_revision END \
             RETURNING revision"
        );
        let upsert =
            Statement::<BigInt>::new(&sql, values![merchant, Timestamp::now().as_microsecond()]);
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
pub struct Listener {
    conn: Connection,
    url: DatabaseUrl,
    checked_at: Instant,
}

impl Store {
    /// None on SQLite, which has no notifications.
    pub fn listen(&self) -> Result<Option<Listener>, Error> {
        if self.url.sqlite_file().is_some() {
            return Ok(None);
        }
        let mut conn = Connection::open(&self.url)?;
        conn.batch_execute("LISTEN haggle")?;
        Ok(Some(Listener { conn, url: self.url.clone(), checked_at: Instant::now() }))
    }
}

impl Listener {
    /// Whether any notice came since the last call. It does not wait for one.
    pub fn heard(&mut self) -> Result<bool, Error> {
        if self.checked_at.elapsed() > TRUSTED_FOR {
            self.conn.check(&self.url)?;
            // Again, so that `pg_stat_activity` goes on showing what this connection is for.
            self.conn.batch_execute("LISTEN haggle")?;
            self.checked_at = Instant::now();
        }
        let Connection::Postgres(conn) = &mut self.conn else { return Ok(false) };
        Ok(conn.notifications_iter().try_fold(false, |_, notice| notice.map(|_| true))?)
    }
}
