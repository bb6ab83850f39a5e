//! Getting deleted data out of SQLite's files. `secure_delete` zeroes it in each page that is
//! written, but the page's earlier copies stay in the file and the log until a checkpoint. A page
//! that was rearranged may also keep a copy in its unused middle, which only `VACUUM` removes.

use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::BigInt;

use crate::connection::{Connection, LOCK_WAIT};
use crate::{Error, Store};

/// Every write waits while a checkpoint waits for a reader, so each try is brief.
const PATIENCE: Duration = Duration::from_millis(50);
const TRIES: usize = 20;
/// Every write waits for a `VACUUM` too, so a larger file is left to its operator.
const MAX_VACUUMED_BYTES: i64 = 32 << 20;

impl Store {
    /// False if a long read stood in the way. PostgreSQL's own vacuum does this in its own time.
    pub fn overwrite_deleted_data(&self) -> Result<bool, Error> {
        if self.url.sqlite_file().is_none() {
            return Ok(true);
        }
        self.vacuum_if_small()?;
        for _ in 0..TRIES {
            if self.empty_the_log()? {
                return Ok(true);
            }
            std::thread::sleep(2 * PATIENCE);
        }
        Ok(false)
    }

    fn vacuum_if_small(&self) -> Result<(), Error> {
        let _turn = self.turn_to_write()?;
        self.query(|session| {
            let Connection::Sqlite(conn) = session.conn else { return Ok(()) };
            let size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
            if sql::<BigInt>(size).get_result::<i64>(conn)? <= MAX_VACUUMED_BYTES {
                // In memory, since a container may have no folder for temporary files.
                let vacuumed = conn.batch_execute("PRAGMA temp_store = MEMORY; VACUUM");
                conn.batch_execute("PRAGMA temp_store = DEFAULT")?;
                vacuumed?;
            }
            Ok(())
        })
    }

    fn empty_the_log(&self) -> Result<bool, Error> {
        let _turn = self.turn_to_write()?;
        self.query(|session| {
            let Connection::Sqlite(conn) = session.conn else { return Ok(true) };
            let wait_for = |wait: Duration| format!("PRAGMA busy_timeout = {}", wait.as_millis());
            conn.batch_execute(&wait_for(PATIENCE))?;
            let checkpoint = sql::<(BigInt, BigInt, BigInt)>("PRAGMA wal_checkpoint(TRUNCATE)");
            let outcome = checkpoint.get_result::<(i64, i64, i64)>(conn);
            conn.batch_execute(&wait_for(LOCK_WAIT))?;
            let (is_busy, ..) = outcome?;
            Ok(is_busy == 0)
        })
    }
}
