//! Every statement with which an order changes, written once for both databases.
//!
//! SQLite runs them one by one. On PostgreSQL a whole list goes in one round trip to the function
//! `write_orders`, which is generated from this file: see `function`. Servers of earlier releases
//! call it too, so a step that has been released is never changed; add one with another name.

use crate::usage::low_mark;

/// `$1` is always the merchant. A value that is not text says its type, as in `$2::uuid`.
pub(super) struct Step {
    pub name: &'static str,
    pub kind: Kind,
    pub sql: &'static str,
}

/// On PostgreSQL, consecutive calls of an `INSERT … VALUES`, a check or a lock are one statement,
/// since starting a statement costs more than its row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Write,
    /// If it writes no row, the order was decided on stale facts.
    MustWrite,
    /// The same, and it returns a promotion's uses, spent and version, and whether it is at a limit.
    Counter,
    /// A write that is skipped unless the counter before it is at a limit.
    AtLimit,
    /// A condition. If it is false, the order was decided on stale facts.
    Check,
    /// A call that only PostgreSQL needs, since SQLite has one writer.
    Lock,
}

impl Step {
    pub(super) fn adds_a_row(&self) -> bool {
        self.sql.trim_start().starts_with("INSERT") && self.sql.contains("VALUES")
    }
}

macro_rules! steps {
    ($($(#[$doc:meta])* $name:ident: $kind:ident = $sql:expr;)+) => {
        $($(#[$doc])* pub(super) const $name: Step =
            Step { name: stringify!($name), kind: Kind::$kind, sql: $sql };)+
        #[cfg(test)]
        pub(super) const ALL: &[Step] = &[$($name),+];
    };
}

/// SQL for a promotion's uses after [`MOVE_TOTALS`].
macro_rules! all_uses {
    () => {
        "uses + excess_uses + $4::bigint"
    };
}

/// The same for its spend, which stays where it is once it has passed `MAX_TOTAL`.
macro_rules! all_spent {
    () => {
        "spent + excess_spent + CASE
                    WHEN currency = $3 AND spent + excess_spent < 4000000000000000000 THEN $5::bigint ELSE 0 END"
    };
}

// Those of a new order come first, since PostgreSQL tries the names in turn.
steps! {
    INSERT_ORDER: MustWrite = "
        INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
            cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version,
            history, history_version)
        VALUES ($1, $2, $3::bigint + 1, $4, $5, $6, $7, $8::bytea, $9, $10::bigint, $11::timestamptz,
            $12::timestamptz, $13::bigint, $14, $15, $3::bigint + 1, $16, $3::bigint + 1)
        ON CONFLICT DO NOTHING";

    /// The `limit_on_*` constraints refuse too much, unless `$6` or `$7` lets a recorded sale put it in
    /// the excess, which is also the first to be given back. Below its total limit one more use
    /// changes no quote, so other servers are not told.
    MOVE_TOTALS: Counter = concat!("
        UPDATE promotion_usage SET version = version + 1,
            uses = CASE WHEN ", all_uses!(), " > total_limit AND ($4::bigint <= 0 OR $6::boolean)
                THEN total_limit ELSE ", all_uses!(), " END,
            excess_uses = CASE WHEN ", all_uses!(), " > total_limit
                THEN ", all_uses!(), " - total_limit ELSE 0 END,
            spent = CASE WHEN ", all_spent!(), " > budget
                    AND ($5::bigint <= 0 OR $7::boolean OR currency <> $3)
                THEN budget ELSE ", all_spent!(), " END,
            excess_spent = CASE WHEN ", all_spent!(), " > budget
                THEN ", all_spent!(), " - budget ELSE 0 END,
            low_since = coalesce(low_since, CASE WHEN currency = $3 AND $5::bigint > 0
                AND spent >= ", low_mark!("budget"), " - $5::bigint THEN version + 1 END),
            stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + $4::bigint) OR excess_uses > 0
                THEN (SELECT stamp FROM change_clock) ELSE stamp END
        WHERE merchant_id = $1 AND promotion_id = $2::uuid
        RETURNING uses + excess_uses, spent + excess_spent, version,
            coalesce(uses + excess_uses = total_limit OR low_since = version, false)");

/// Its data are the promotion's id, name and revision, and the minor units left of its
    /// budget. Numbering puts them into words.
    ALERT: AtLimit = "
        INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, data)
        SELECT $1, $3::uuid, $4, $5::timestamptz, (
            SELECT '[' || $6 || ',' || name || ',' || revision FROM promotions
            WHERE merchant_id = $1 AND id = $2::uuid
        ) || ',' || coalesce(budget - spent, 0) || ']'
        FROM promotion_usage WHERE merchant_id = $1 AND promotion_id = $2::uuid
            AND CASE $4 WHEN 'promotion.used_up' THEN uses = total_limit ELSE low_since = version END";

    ADD_CART: Write = "
        INSERT INTO order_carts VALUES ($1, $2::timestamptz, $3, $4)";

    ADD_USE: Write = "
        INSERT INTO redemption_uses
            (merchant_id, order_id, promotion_id, code, amount, counted, redeemed_at)
        VALUES ($1, $2, $3::uuid, $4, $5::bigint, $6::boolean, $7::timestamptz)";

    ADD_TAG: Write = "
        INSERT INTO order_tags VALUES ($1, $2, $3, $4::timestamptz)";

    QUEUE_FOR_JOURNAL: Write = "
        INSERT INTO journal_queue VALUES ($1, $2, $3::bigint, $4::timestamptz, $5)";

    POST: Write = "
        INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, customer_id, data, sales)
        VALUES ($1, $2::uuid, $3, $4::timestamptz, $5, $6, $7)";

    /// The constraint `limit_per_customer` refuses one too many.
    RAISE_CUSTOMER_USES: Write = "
        INSERT INTO customer_usage (merchant_id, customer_id, promotion_id, uses, allowed)
        VALUES ($1, $2, $3::uuid, $4::bigint, $5::integer)
        ON CONFLICT (merchant_id, customer_id, promotion_id)
        DO UPDATE SET uses = customer_usage.uses + excluded.uses, allowed = excluded.allowed";

    /// A release waits for this lock, and so either is seen by the next step or sees the order.
    HOLD_OFF_RELEASE: Lock = "
        pg_advisory_xact_lock_shared(hashtext($1), hashtext($2))";

    IS_NOT_RELEASED_SINCE: Check = "
        NOT EXISTS (SELECT 1 FROM releases
            WHERE merchant_id = $1 AND order_id = $2 AND released_at >= $3::timestamptz)";

    IS_AT_REVISION: Check = "
        coalesce((SELECT revision FROM merchants WHERE id = $1), 0) = $2::bigint
            AND (SELECT life = coalesce($3::bigint, life) FROM change_snapshot)";

    UPDATE_ORDER: MustWrite = "
        UPDATE redemptions SET version = version + 1, status = $4, customer_id = $5, currency = $6,
            quote = $7, cart_hash = $8::bytea, returned = $9, net_total = $10::bigint,
            repriced_at = nullif($11::timestamptz, redeemed_at), expires_at = $12::timestamptz,
            revision = coalesce($13::bigint, revision), aliases = $14, tally = $15,
            tally_version = version + 1, history = $16, history_version = version + 1
        WHERE merchant_id = $1 AND order_id = $2 AND version = $3::bigint";

    TALLY_ORDER: MustWrite = "
        UPDATE redemptions SET version = version + 1, tally = $4, tally_version = version + 1
        WHERE merchant_id = $1 AND order_id = $2 AND version = $3::bigint";

    DROP_CART: Write = "
        DELETE FROM order_carts
        WHERE merchant_id = $1 AND priced_at = $2::timestamptz AND order_id = $3";

    LINK_CUSTOMER: Write = "
        INSERT INTO customer_orders VALUES ($1, $2, $3::timestamptz, $4) ON CONFLICT DO NOTHING";

    UNLINK_CUSTOMER: Write = "
        DELETE FROM customer_orders
        WHERE merchant_id = $1 AND customer_id = $2 AND priced_at = $3::timestamptz AND order_id = $4";

    ADD_AMENDMENT: Write = "
        INSERT INTO amendments
        VALUES ($1, $2, $3, $4::timestamptz, $5::bytea, $6::bigint, $7::timestamptz, $8::bigint)";

    ADD_RETURN: Write = "
        INSERT INTO order_returns
        VALUES ($1, $2, $3, $4::timestamptz, $5::bytea, $6, $7::bigint, $8::bigint, $9::bigint)";

    CLEAR_TAGS: Write = "
        DELETE FROM order_tags WHERE merchant_id = $1 AND order_id = $2";

    SUPERSEDE_REFUNDS: Write = "
        UPDATE refunds SET superseded = true WHERE merchant_id = $1 AND order_id = $2";

    CLEAR_USES: Write = "
        DELETE FROM redemption_uses WHERE merchant_id = $1 AND order_id = $2";

    TAKE_CODE: MustWrite = "
        UPDATE codes SET order_id = $4
        WHERE merchant_id = $1 AND code = $2 AND promotion_id = $3::uuid AND order_id IS NULL
            AND NOT disabled AND NOT (SELECT b.disabled FROM code_batches b
                WHERE b.merchant_id = $1 AND b.id = codes.batch_id)";

    /// The row is gone if its promotion was deleted.
    FREE_CODE: Write = "
        UPDATE codes SET order_id = NULL
        WHERE merchant_id = $1 AND code = $2 AND promotion_id = $3::uuid AND order_id = $4";

    LOWER_CUSTOMER_USES: Write = "
        UPDATE customer_usage SET uses = uses + $4::bigint
        WHERE merchant_id = $1 AND customer_id = $2 AND promotion_id = $3::uuid";

    /// It follows the step that locks the customer's counter, so no other order is unseen.
    IS_WITHIN_PERIOD_LIMIT: Check = "
        (SELECT count(*) FROM (
            SELECT order_id FROM redemptions WHERE merchant_id = $1 AND customer_id = $2
                AND redeemed_at >= $4::timestamptz AND redeemed_at < $5::timestamptz AND repriced_at IS NULL
            UNION ALL
            SELECT order_id FROM customer_orders WHERE merchant_id = $1 AND customer_id = $2
                AND priced_at >= $4::timestamptz AND priced_at < $5::timestamptz
        ) AS own WHERE (SELECT counted FROM redemption_uses u
            WHERE u.merchant_id = $1 AND u.order_id = own.order_id AND u.promotion_id = $3::uuid)
        ) <= $6::bigint";

    // The rest are for servers of release 0.2.0.
    #[cfg_attr(not(test), expect(dead_code))]
    ADD_ORDER: MustWrite = "
        INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
            cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version)
        VALUES ($1, $2, $3::bigint + 1, $4, $5, $6, $7, $8::bytea, $9, $10::bigint, $11::timestamptz,
            $12::timestamptz, $13::bigint, $14, $15, $3::bigint + 1)
        ON CONFLICT DO NOTHING";

    #[cfg_attr(not(test), expect(dead_code))]
    CHANGE_ORDER: MustWrite = "
        UPDATE redemptions SET version = version + 1, status = $4, customer_id = $5, currency = $6,
            quote = $7, cart_hash = $8::bytea, returned = $9, net_total = $10::bigint,
            repriced_at = nullif($11::timestamptz, redeemed_at), expires_at = $12::timestamptz,
            revision = coalesce($13::bigint, revision), aliases = $14, tally = $15,
            tally_version = version + 1
        WHERE merchant_id = $1 AND order_id = $2 AND version = $3::bigint";

    /// Its spend can overflow.
    #[cfg_attr(not(test), expect(dead_code))]
    MOVE_USAGE: Counter = concat!("
        UPDATE promotion_usage SET uses = uses + $4::bigint, version = version + 1,
            spent = spent + CASE WHEN currency = $3 THEN $5::bigint ELSE 0 END,
            low_since = coalesce(low_since, CASE WHEN currency = $3 AND $5::bigint > 0
                AND spent + $5::bigint >= ", low_mark!("budget"), " THEN version + 1 END),
            stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + $4::bigint)
                THEN (SELECT stamp FROM change_clock) ELSE stamp END
        WHERE merchant_id = $1 AND promotion_id = $2::uuid
        RETURNING uses, spent, version, coalesce(uses = total_limit OR low_since = version, false)");
}
