-- Generated from crates/store/src/redemption/steps.rs, which explains it.
CREATE OR REPLACE FUNCTION write_orders(a text[]) RETURNS bigint[] LANGUAGE plpgsql
-- Its plans are kept, and one that scans a table while that is small would be ruinous later.
SET enable_seqscan = off SET jit = off AS $$
DECLARE
    i integer := 1; -- where a call's name is
    j integer; -- the same, of the last call in a run
    written bigint := 0;
    u bigint;
    s bigint;
    v bigint;
    is_at_limit boolean;
    readings bigint[] := '{}';
BEGIN
    WHILE i <= cardinality(a) LOOP
        j := i;
        CASE a[i]
        WHEN 'INSERT_ORDER' THEN
            WHILE a[j + 17] = a[i] LOOP j := j + 17; END LOOP;
            INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
                cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version,
                history, history_version)
            SELECT a[n + 1], a[n + 2], a[n + 3]::bigint + 1, a[n + 4], a[n + 5], a[n + 6], a[n + 7], a[n + 8]::bytea, a[n + 9], a[n + 10]::bigint, a[n + 11]::timestamptz,
                a[n + 12]::timestamptz, a[n + 13]::bigint, a[n + 14], a[n + 15], a[n + 3]::bigint + 1, a[n + 16], a[n + 3]::bigint + 1
            FROM (SELECT generate_series((SELECT i), j, 17) AS n) AS run
            ON CONFLICT DO NOTHING;
            GET DIAGNOSTICS written = ROW_COUNT;
            EXIT WHEN written * 17 <= j - i;
            i := j + 17;
        WHEN 'MOVE_TOTALS' THEN
            UPDATE promotion_usage SET version = version + 1,
                uses = CASE WHEN uses + excess_uses + a[i + 4]::bigint > total_limit AND (a[i + 4]::bigint <= 0 OR a[i + 6]::boolean)
                    THEN total_limit ELSE uses + excess_uses + a[i + 4]::bigint END,
                excess_uses = CASE WHEN uses + excess_uses + a[i + 4]::bigint > total_limit
                    THEN uses + excess_uses + a[i + 4]::bigint - total_limit ELSE 0 END,
                spent = CASE WHEN spent + excess_spent + CASE
                        WHEN currency = a[i + 3] AND spent + excess_spent < 4000000000000000000 THEN a[i + 5]::bigint ELSE 0 END > budget
                        AND (a[i + 5]::bigint <= 0 OR a[i + 7]::boolean OR currency <> a[i + 3])
                    THEN budget ELSE spent + excess_spent + CASE
                        WHEN currency = a[i + 3] AND spent + excess_spent < 4000000000000000000 THEN a[i + 5]::bigint ELSE 0 END END,
                excess_spent = CASE WHEN spent + excess_spent + CASE
                        WHEN currency = a[i + 3] AND spent + excess_spent < 4000000000000000000 THEN a[i + 5]::bigint ELSE 0 END > budget
                    THEN spent + excess_spent + CASE
                        WHEN currency = a[i + 3] AND spent + excess_spent < 4000000000000000000 THEN a[i + 5]::bigint ELSE 0 END - budget ELSE 0 END,
                low_since = coalesce(low_since, CASE WHEN currency = a[i + 3] AND a[i + 5]::bigint > 0
                    AND spent >= budget - budget / 5 - a[i + 5]::bigint THEN version + 1 END),
                stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + a[i + 4]::bigint) OR excess_uses > 0
                    THEN (SELECT stamp FROM change_clock) ELSE stamp END
            WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
            RETURNING uses + excess_uses, spent + excess_spent, version,
                coalesce(uses + excess_uses = total_limit OR low_since = version, false)
            INTO u, s, v, is_at_limit;
            EXIT WHEN NOT FOUND;
            readings := readings || ARRAY[u, s, v];
            i := j + 8;
        WHEN 'ALERT' THEN
            IF is_at_limit THEN
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, data)
            SELECT a[i + 1], a[i + 3]::uuid, a[i + 4], a[i + 5]::timestamptz, (
                SELECT '[' || a[i + 6] || ',' || name || ',' || revision FROM promotions
                WHERE merchant_id = a[i + 1] AND id = a[i + 2]::uuid
            ) || ',' || coalesce(budget - spent, 0) || ']'
            FROM promotion_usage WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
                AND CASE a[i + 4] WHEN 'promotion.used_up' THEN uses = total_limit ELSE low_since = version END;
            END IF;
            i := j + 7;
        WHEN 'ADD_CART' THEN
            WHILE a[j + 5] = a[i] LOOP j := j + 5; END LOOP;
            INSERT INTO order_carts
            SELECT a[n + 1], a[n + 2]::timestamptz, a[n + 3], a[n + 4]
            FROM (SELECT generate_series((SELECT i), j, 5) AS n) AS run;
            i := j + 5;
        WHEN 'ADD_USE' THEN
            WHILE a[j + 8] = a[i] LOOP j := j + 8; END LOOP;
            INSERT INTO redemption_uses
                (merchant_id, order_id, promotion_id, code, amount, counted, redeemed_at)
            SELECT a[n + 1], a[n + 2], a[n + 3]::uuid, a[n + 4], a[n + 5]::bigint, a[n + 6]::boolean, a[n + 7]::timestamptz
            FROM (SELECT generate_series((SELECT i), j, 8) AS n) AS run;
            i := j + 8;
        WHEN 'ADD_TAG' THEN
            WHILE a[j + 5] = a[i] LOOP j := j + 5; END LOOP;
            INSERT INTO order_tags
            SELECT a[n + 1], a[n + 2], a[n + 3], a[n + 4]::timestamptz
            FROM (SELECT generate_series((SELECT i), j, 5) AS n) AS run;
            i := j + 5;
        WHEN 'QUEUE_FOR_JOURNAL' THEN
            WHILE a[j + 6] = a[i] LOOP j := j + 6; END LOOP;
            INSERT INTO journal_queue
            SELECT a[n + 1], a[n + 2], a[n + 3]::bigint, a[n + 4]::timestamptz, a[n + 5]
            FROM (SELECT generate_series((SELECT i), j, 6) AS n) AS run;
            i := j + 6;
        WHEN 'POST' THEN
            WHILE a[j + 8] = a[i] LOOP j := j + 8; END LOOP;
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, customer_id, data, sales)
            SELECT a[n + 1], a[n + 2]::uuid, a[n + 3], a[n + 4]::timestamptz, a[n + 5], a[n + 6], a[n + 7]
            FROM (SELECT generate_series((SELECT i), j, 8) AS n) AS run;
            i := j + 8;
        WHEN 'RAISE_CUSTOMER_USES' THEN
            WHILE a[j + 6] = a[i] LOOP j := j + 6; END LOOP;
            INSERT INTO customer_usage (merchant_id, customer_id, promotion_id, uses, allowed)
            SELECT a[n + 1], a[n + 2], a[n + 3]::uuid, a[n + 4]::bigint, a[n + 5]::integer
            FROM (SELECT generate_series((SELECT i), j, 6) AS n) AS run
            ON CONFLICT (merchant_id, customer_id, promotion_id)
            DO UPDATE SET uses = customer_usage.uses + excluded.uses, allowed = excluded.allowed;
            i := j + 6;
        WHEN 'HOLD_OFF_RELEASE' THEN
            WHILE a[j + 3] = a[i] LOOP j := j + 3; END LOOP;
            PERFORM pg_advisory_xact_lock_shared(hashtext(a[n + 1]), hashtext(a[n + 2]))
            FROM (SELECT generate_series((SELECT i), j, 3) AS n) AS run;
            i := j + 3;
        WHEN 'IS_NOT_RELEASED_SINCE' THEN
            WHILE a[j + 4] = a[i] LOOP j := j + 4; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 4) AS n) AS run
            WHERE (NOT EXISTS (SELECT 1 FROM releases
                WHERE merchant_id = a[n + 1] AND order_id = a[n + 2] AND released_at >= a[n + 3]::timestamptz)) IS FALSE);
            i := j + 4;
        WHEN 'IS_AT_REVISION' THEN
            WHILE a[j + 4] = a[i] LOOP j := j + 4; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 4) AS n) AS run
            WHERE (coalesce((SELECT revision FROM merchants WHERE id = a[n + 1]), 0) = a[n + 2]::bigint
                AND (SELECT life = coalesce(a[n + 3]::bigint, life) FROM change_snapshot)) IS FALSE);
            i := j + 4;
        WHEN 'UPDATE_ORDER' THEN
            UPDATE redemptions SET version = version + 1, status = a[i + 4], customer_id = a[i + 5], currency = a[i + 6],
                quote = a[i + 7], cart_hash = a[i + 8]::bytea, returned = a[i + 9], net_total = a[i + 10]::bigint,
                repriced_at = nullif(a[i + 11]::timestamptz, redeemed_at), expires_at = a[i + 12]::timestamptz,
                revision = coalesce(a[i + 13]::bigint, revision), aliases = a[i + 14], tally = a[i + 15],
                tally_version = version + 1, history = a[i + 16], history_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := j + 17;
        WHEN 'TALLY_ORDER' THEN
            UPDATE redemptions SET version = version + 1, tally = a[i + 4], tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := j + 5;
        WHEN 'DROP_CART' THEN
            DELETE FROM order_carts
            WHERE merchant_id = a[i + 1] AND priced_at = a[i + 2]::timestamptz AND order_id = a[i + 3];
            i := j + 4;
        WHEN 'LINK_CUSTOMER' THEN
            WHILE a[j + 5] = a[i] LOOP j := j + 5; END LOOP;
            INSERT INTO customer_orders
            SELECT a[n + 1], a[n + 2], a[n + 3]::timestamptz, a[n + 4]
            FROM (SELECT generate_series((SELECT i), j, 5) AS n) AS run
            ON CONFLICT DO NOTHING;
            i := j + 5;
        WHEN 'UNLINK_CUSTOMER' THEN
            DELETE FROM customer_orders
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND priced_at = a[i + 3]::timestamptz AND order_id = a[i + 4];
            i := j + 5;
        WHEN 'ADD_AMENDMENT' THEN
            WHILE a[j + 9] = a[i] LOOP j := j + 9; END LOOP;
            INSERT INTO amendments
            SELECT a[n + 1], a[n + 2], a[n + 3], a[n + 4]::timestamptz, a[n + 5]::bytea, a[n + 6]::bigint, a[n + 7]::timestamptz, a[n + 8]::bigint
            FROM (SELECT generate_series((SELECT i), j, 9) AS n) AS run;
            i := j + 9;
        WHEN 'ADD_RETURN' THEN
            WHILE a[j + 10] = a[i] LOOP j := j + 10; END LOOP;
            INSERT INTO order_returns
            SELECT a[n + 1], a[n + 2], a[n + 3], a[n + 4]::timestamptz, a[n + 5]::bytea, a[n + 6], a[n + 7]::bigint, a[n + 8]::bigint, a[n + 9]::bigint
            FROM (SELECT generate_series((SELECT i), j, 10) AS n) AS run;
            i := j + 10;
        WHEN 'CLEAR_TAGS' THEN
            DELETE FROM order_tags WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := j + 3;
        WHEN 'SUPERSEDE_REFUNDS' THEN
            UPDATE refunds SET superseded = true WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := j + 3;
        WHEN 'CLEAR_USES' THEN
            DELETE FROM redemption_uses WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := j + 3;
        WHEN 'TAKE_CODE' THEN
            UPDATE codes SET order_id = a[i + 4]
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id IS NULL
                AND NOT disabled AND NOT (SELECT b.disabled FROM code_batches b
                    WHERE b.merchant_id = a[i + 1] AND b.id = codes.batch_id);
            EXIT WHEN NOT FOUND;
            i := j + 5;
        WHEN 'FREE_CODE' THEN
            UPDATE codes SET order_id = NULL
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id = a[i + 4];
            i := j + 5;
        WHEN 'LOWER_CUSTOMER_USES' THEN
            UPDATE customer_usage SET uses = uses + a[i + 4]::bigint
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND promotion_id = a[i + 3]::uuid;
            i := j + 5;
        WHEN 'IS_WITHIN_PERIOD_LIMIT' THEN
            WHILE a[j + 7] = a[i] LOOP j := j + 7; END LOOP;
            EXIT WHEN EXISTS (SELECT FROM (SELECT generate_series((SELECT i), j, 7) AS n) AS run
            WHERE ((SELECT count(*) FROM (
                SELECT order_id FROM redemptions WHERE merchant_id = a[n + 1] AND customer_id = a[n + 2]
                    AND redeemed_at >= a[n + 4]::timestamptz AND redeemed_at < a[n + 5]::timestamptz AND repriced_at IS NULL
                UNION ALL
                SELECT order_id FROM customer_orders WHERE merchant_id = a[n + 1] AND customer_id = a[n + 2]
                    AND priced_at >= a[n + 4]::timestamptz AND priced_at < a[n + 5]::timestamptz
            ) AS own WHERE (SELECT counted FROM redemption_uses u
                WHERE u.merchant_id = a[n + 1] AND u.order_id = own.order_id AND u.promotion_id = a[n + 3]::uuid)
            ) <= a[n + 6]::bigint) IS FALSE);
            i := j + 7;
        WHEN 'ADD_ORDER' THEN
            WHILE a[j + 16] = a[i] LOOP j := j + 16; END LOOP;
            INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
                cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version)
            SELECT a[n + 1], a[n + 2], a[n + 3]::bigint + 1, a[n + 4], a[n + 5], a[n + 6], a[n + 7], a[n + 8]::bytea, a[n + 9], a[n + 10]::bigint, a[n + 11]::timestamptz,
                a[n + 12]::timestamptz, a[n + 13]::bigint, a[n + 14], a[n + 15], a[n + 3]::bigint + 1
            FROM (SELECT generate_series((SELECT i), j, 16) AS n) AS run
            ON CONFLICT DO NOTHING;
            GET DIAGNOSTICS written = ROW_COUNT;
            EXIT WHEN written * 16 <= j - i;
            i := j + 16;
        WHEN 'CHANGE_ORDER' THEN
            UPDATE redemptions SET version = version + 1, status = a[i + 4], customer_id = a[i + 5], currency = a[i + 6],
                quote = a[i + 7], cart_hash = a[i + 8]::bytea, returned = a[i + 9], net_total = a[i + 10]::bigint,
                repriced_at = nullif(a[i + 11]::timestamptz, redeemed_at), expires_at = a[i + 12]::timestamptz,
                revision = coalesce(a[i + 13]::bigint, revision), aliases = a[i + 14], tally = a[i + 15],
                tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := j + 16;
        WHEN 'MOVE_USAGE' THEN
            UPDATE promotion_usage SET uses = uses + a[i + 4]::bigint, version = version + 1,
                spent = spent + CASE WHEN currency = a[i + 3] THEN a[i + 5]::bigint ELSE 0 END,
                low_since = coalesce(low_since, CASE WHEN currency = a[i + 3] AND a[i + 5]::bigint > 0
                    AND spent + a[i + 5]::bigint >= budget - budget / 5 THEN version + 1 END),
                stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + a[i + 4]::bigint)
                    THEN (SELECT stamp FROM change_clock) ELSE stamp END
            WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
            RETURNING uses, spent, version, coalesce(uses = total_limit OR low_since = version, false)
            INTO u, s, v, is_at_limit;
            EXIT WHEN NOT FOUND;
            readings := readings || ARRAY[u, s, v];
            i := j + 6;
        END CASE;
    END LOOP;
    IF i > cardinality(a) THEN
        RETURN readings;
    ELSIF i > 1 OR written > 0 THEN
        RAISE serialization_failure;
    END IF;
    RETURN NULL;
END
$$;
