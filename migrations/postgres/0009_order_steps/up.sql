-- Generated from crates/store/src/redemption/steps.rs, which explains it.
CREATE OR REPLACE FUNCTION write_orders(a text[]) RETURNS bigint[] LANGUAGE plpgsql AS $$
DECLARE
    i integer := 1;
    u bigint;
    s bigint;
    v bigint;
    readings bigint[] := '{}';
BEGIN
    WHILE i <= cardinality(a) LOOP
        CASE a[i]
        WHEN 'ADD_ORDER' THEN
            INSERT INTO redemptions (merchant_id, order_id, version, status, customer_id, currency, quote,
                cart_hash, returned, net_total, redeemed_at, expires_at, revision, aliases, tally, tally_version)
            VALUES (a[i + 1], a[i + 2], a[i + 3]::bigint + 1, a[i + 4], a[i + 5], a[i + 6], a[i + 7], a[i + 8]::bytea, a[i + 9], a[i + 10]::bigint, a[i + 11]::timestamptz,
                a[i + 12]::timestamptz, a[i + 13]::bigint, a[i + 14], a[i + 15], a[i + 3]::bigint + 1)
            ON CONFLICT DO NOTHING;
            EXIT WHEN NOT FOUND;
            i := i + 16;
        WHEN 'CHANGE_ORDER' THEN
            UPDATE redemptions SET version = version + 1, status = a[i + 4], customer_id = a[i + 5], currency = a[i + 6],
                quote = a[i + 7], cart_hash = a[i + 8]::bytea, returned = a[i + 9], net_total = a[i + 10]::bigint,
                repriced_at = nullif(a[i + 11]::timestamptz, redeemed_at), expires_at = a[i + 12]::timestamptz,
                revision = coalesce(a[i + 13]::bigint, revision), aliases = a[i + 14], tally = a[i + 15],
                tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := i + 16;
        WHEN 'TALLY_ORDER' THEN
            UPDATE redemptions SET version = version + 1, tally = a[i + 4], tally_version = version + 1
            WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND version = a[i + 3]::bigint;
            EXIT WHEN NOT FOUND;
            i := i + 5;
        WHEN 'ADD_CART' THEN
            INSERT INTO order_carts VALUES (a[i + 1], a[i + 2]::timestamptz, a[i + 3], a[i + 4]);
            i := i + 5;
        WHEN 'DROP_CART' THEN
            DELETE FROM order_carts
            WHERE merchant_id = a[i + 1] AND priced_at = a[i + 2]::timestamptz AND order_id = a[i + 3];
            i := i + 4;
        WHEN 'LINK_CUSTOMER' THEN
            INSERT INTO customer_orders VALUES (a[i + 1], a[i + 2], a[i + 3]::timestamptz, a[i + 4]) ON CONFLICT DO NOTHING;
            i := i + 5;
        WHEN 'UNLINK_CUSTOMER' THEN
            DELETE FROM customer_orders
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND priced_at = a[i + 3]::timestamptz AND order_id = a[i + 4];
            i := i + 5;
        WHEN 'ADD_AMENDMENT' THEN
            INSERT INTO amendments
            VALUES (a[i + 1], a[i + 2], a[i + 3], a[i + 4]::timestamptz, a[i + 5]::bytea, a[i + 6]::bigint, a[i + 7]::timestamptz);
            i := i + 8;
        WHEN 'SUPERSEDE_REFUNDS' THEN
            UPDATE refunds SET superseded = true WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := i + 3;
        WHEN 'CLEAR_USES' THEN
            DELETE FROM redemption_uses WHERE merchant_id = a[i + 1] AND order_id = a[i + 2];
            i := i + 3;
        WHEN 'ADD_USE' THEN
            INSERT INTO redemption_uses
                (merchant_id, order_id, promotion_id, code, amount, counted, redeemed_at)
            VALUES (a[i + 1], a[i + 2], a[i + 3]::uuid, a[i + 4], a[i + 5]::bigint, a[i + 6]::boolean, a[i + 7]::timestamptz);
            i := i + 8;
        WHEN 'POST' THEN
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, customer_id, data, sales)
            VALUES (a[i + 1], a[i + 2]::uuid, a[i + 3], a[i + 4]::timestamptz, a[i + 5], a[i + 6], a[i + 7]);
            i := i + 8;
        WHEN 'TAKE_CODE' THEN
            UPDATE codes SET order_id = a[i + 4]
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id IS NULL
                AND NOT disabled AND NOT (SELECT b.disabled FROM code_batches b
                    WHERE b.merchant_id = a[i + 1] AND b.id = codes.batch_id);
            EXIT WHEN NOT FOUND;
            i := i + 5;
        WHEN 'FREE_CODE' THEN
            UPDATE codes SET order_id = NULL
            WHERE merchant_id = a[i + 1] AND code = a[i + 2] AND promotion_id = a[i + 3]::uuid AND order_id = a[i + 4];
            i := i + 5;
        WHEN 'RAISE_CUSTOMER_USES' THEN
            INSERT INTO customer_usage (merchant_id, customer_id, promotion_id, uses, allowed)
            VALUES (a[i + 1], a[i + 2], a[i + 3]::uuid, a[i + 4]::bigint, a[i + 5]::integer)
            ON CONFLICT (merchant_id, customer_id, promotion_id)
            DO UPDATE SET uses = customer_usage.uses + excluded.uses, allowed = excluded.allowed;
            i := i + 6;
        WHEN 'LOWER_CUSTOMER_USES' THEN
            UPDATE customer_usage SET uses = uses + a[i + 4]::bigint
            WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2] AND promotion_id = a[i + 3]::uuid;
            i := i + 5;
        WHEN 'IS_WITHIN_PERIOD_LIMIT' THEN
            EXIT WHEN NOT ((SELECT count(*) FROM (
                SELECT order_id FROM redemptions WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2]
                    AND redeemed_at >= a[i + 4]::timestamptz AND redeemed_at < a[i + 5]::timestamptz AND repriced_at IS NULL
                UNION ALL
                SELECT order_id FROM customer_orders WHERE merchant_id = a[i + 1] AND customer_id = a[i + 2]
                    AND priced_at >= a[i + 4]::timestamptz AND priced_at < a[i + 5]::timestamptz
            ) AS own WHERE (SELECT counted FROM redemption_uses u
                WHERE u.merchant_id = a[i + 1] AND u.order_id = own.order_id AND u.promotion_id = a[i + 3]::uuid)
            ) <= a[i + 6]::bigint);
            i := i + 7;
        WHEN 'MOVE_USAGE' THEN
            UPDATE promotion_usage SET uses = uses + a[i + 4]::bigint, version = version + 1,
                spent = spent + CASE WHEN currency = a[i + 3] THEN a[i + 5]::bigint ELSE 0 END,
                low_since = coalesce(low_since, CASE WHEN currency = a[i + 3] AND a[i + 5]::bigint > 0
                    AND spent + a[i + 5]::bigint >= budget - budget / 5 THEN version + 1 END),
                stamp = CASE WHEN budget IS NOT NULL OR total_limit IN (uses, uses + a[i + 4]::bigint)
                    THEN (SELECT stamp FROM change_clock) ELSE stamp END
            WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
            RETURNING uses, spent, version INTO u, s, v;
            EXIT WHEN NOT FOUND;
            readings := readings || ARRAY[u, s, v];
            i := i + 6;
        WHEN 'ALERT' THEN
            INSERT INTO outbox (merchant_id, event_id, event_type, happened_at, data)
            SELECT a[i + 1], a[i + 3]::uuid, a[i + 4], a[i + 5]::timestamptz, (
                SELECT '[' || a[i + 6] || ',' || name || ',' || revision FROM promotions
                WHERE merchant_id = a[i + 1] AND id = a[i + 2]::uuid
            ) || ',' || coalesce(budget - spent, 0) || ']'
            FROM promotion_usage WHERE merchant_id = a[i + 1] AND promotion_id = a[i + 2]::uuid
                AND CASE a[i + 4] WHEN 'promotion.used_up' THEN uses = total_limit ELSE low_since = version END;
            i := i + 7;
        WHEN 'HOLD_OFF_RELEASE' THEN
            PERFORM pg_advisory_xact_lock_shared(hashtext(a[i + 1]), hashtext(a[i + 2]));
            i := i + 3;
        WHEN 'IS_NOT_RELEASED_SINCE' THEN
            EXIT WHEN NOT (NOT EXISTS (SELECT 1 FROM releases
                WHERE merchant_id = a[i + 1] AND order_id = a[i + 2] AND released_at >= a[i + 3]::timestamptz));
            i := i + 4;
        WHEN 'IS_AT_REVISION' THEN
            EXIT WHEN NOT (coalesce((SELECT revision FROM merchants WHERE id = a[i + 1]), 0) = a[i + 2]::bigint
                AND (SELECT life = coalesce(a[i + 3]::bigint, life) FROM change_snapshot));
            i := i + 4;
        END CASE;
    END LOOP;
    IF i > cardinality(a) THEN
        RETURN readings;
    ELSIF i > 1 THEN
        RAISE serialization_failure;
    END IF;
    RETURN NULL;
END
$$;
