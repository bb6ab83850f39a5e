//! Noticing a pooler, such as PgBouncer in transaction mode, that lends one session to many clients.
//!
//! Prepared statements, settings, `LISTEN` and cancelling all need a session of their own.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Integer;

use crate::connection::connect_to_postgres;
use crate::url::Location;
use crate::{DatabaseUrl, Error};

/// Whose turn it is. No order in which a pooler lends its sessions keeps the two apart through all.
const TURNS: [usize; 10] = [0, 0, 1, 1, 0, 1, 0, 0, 0, 1];

/// Two connections must each keep one session, and not the same one.
pub(crate) fn refuse_shared_sessions(url: &DatabaseUrl) -> Result<(), Error> {
    let Location::Postgres(address) = &url.0 else { return Ok(()) };
    let unavailable = |cause: &str| Error::Unavailable(format!("{url}: {}", cause.trim()));
    let mut pair = vec![connect_to_postgres(address).map_err(|cause| unavailable(&cause))?];
    // A role may be allowed only one, which is enough to migrate.
    pair.extend(connect_to_postgres(address));

    let mut sessions = [None; 2];
    for turn in TURNS {
        let Some(conn) = pair.get_mut(turn) else { continue };
        // In a transaction, since even one query is two round trips.
        let pid = diesel::select(sql::<Integer>("pg_backend_pid()"));
        let session = conn.transaction(|conn| pid.get_result::<i32>(conn))?;
        if *sessions[turn].get_or_insert(session) != session || sessions[0] == sessions[1] {
            return Err(unavailable(
                "this is a pooler in transaction mode, such as PgBouncer, and haggle needs a session \
                 for each connection; use the database's direct URL, or a pool in session mode",
            ));
        }
    }
    Ok(())
}
