CREATE TABLE redemptions (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    version bigint NOT NULL, -- a write names the version that it read
    status text NOT NULL CHECK (status IN ('HELD', 'COMMITTED', 'RELEASED', 'EXPIRED')),
    customer_id text COLLATE "C",
    currency text NOT NULL,
    quote text NOT NULL, -- JSON
    cart_hash bytea NOT NULL,
    returned text NOT NULL, -- JSON list of ten-thousandths, one for each line of the quote
    net_total bigint NOT NULL CHECK (net_total >= 0), -- minor units paid, less refunds
    redeemed_at timestamptz NOT NULL,
    expires_at timestamptz,
    CHECK (status <> 'HELD' OR expires_at IS NOT NULL),
    PRIMARY KEY (merchant_id, order_id)
);
CREATE INDEX redemptions_by_age ON redemptions (merchant_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_customer ON redemptions (merchant_id, customer_id, redeemed_at, order_id)
    WHERE customer_id IS NOT NULL;
CREATE INDEX redemptions_held ON redemptions (expires_at) WHERE status = 'HELD';

-- The ledger, which the counters must add up to. Neither orders nor promotions are ever removed,
-- so it does without foreign keys, each of which would cost a checkout a query and a lock.
CREATE TABLE redemption_uses (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    code text COLLATE "C", -- the single-use code that it took
    amount bigint NOT NULL CHECK (amount >= 0), -- minor units, less refunds
    counted boolean NOT NULL,
    redeemed_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, order_id, promotion_id)
);
CREATE INDEX redemption_uses_by_promotion
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id);

-- Kept for every promotion, so that a per-customer limit added later counts earlier orders.
CREATE TABLE customer_usage (
    merchant_id text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    uses bigint NOT NULL CHECK (uses >= 0),
    allowed integer, -- the limit when it was last raised
    CONSTRAINT limit_per_customer CHECK (uses <= allowed),
    PRIMARY KEY (merchant_id, customer_id, promotion_id)
);

CREATE TABLE refunds (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    refund_id text COLLATE "C" NOT NULL,
    currency text NOT NULL,
    lines text NOT NULL, -- JSON list of [line id, ten-thousandths, minor units]
    refunded_at timestamptz NOT NULL,
    superseded boolean NOT NULL DEFAULT false, -- its order was released and redeemed anew
    PRIMARY KEY (merchant_id, order_id, refund_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
);

-- A new order in one round trip, so that a promotion's counter is locked for microseconds and not
-- across the network. It does what the store does in several statements for every other change,
-- and locks in the same order. The arrays run in step, by ascending promotion id. It gives each
-- promotion's uses, spent and version, or NULL if the order exists or the promotions have changed.
CREATE FUNCTION record_new_order(
    merchant text, priced_at_revision bigint, new_order text, new_status text, customer text,
    new_currency text, new_quote text, new_cart_hash bytea, total bigint, priced_at timestamptz,
    held_until timestamptz, promotion_ids uuid[], amounts bigint[], single_use_codes text[],
    per_customer_limits integer[]
) RETURNS bigint[] LANGUAGE plpgsql AS $$
DECLARE
    counters bigint[] := '{}';
BEGIN
    INSERT INTO redemptions
    SELECT merchant, new_order, 1, new_status, customer, new_currency, new_quote, new_cart_hash, '[]',
        total, priced_at, held_until
    WHERE priced_at_revision = coalesce((SELECT revision FROM merchants WHERE id = merchant), 0)
    ON CONFLICT DO NOTHING;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;

    FOR i IN 1 .. cardinality(promotion_ids) LOOP
        INSERT INTO redemption_uses
        VALUES (merchant, new_order, promotion_ids[i], single_use_codes[i], amounts[i], true, priced_at);
        IF single_use_codes[i] IS NOT NULL THEN
            UPDATE codes SET order_id = new_order
            WHERE merchant_id = merchant AND code = single_use_codes[i]
                AND promotion_id = promotion_ids[i] AND order_id IS NULL;
            IF NOT FOUND THEN
                RAISE unique_violation;
            END IF;
        END IF;
    END LOOP;

    IF customer IS NOT NULL THEN
        FOR i IN 1 .. cardinality(promotion_ids) LOOP
            INSERT INTO customer_usage AS known
            VALUES (merchant, customer, promotion_ids[i], 1, per_customer_limits[i])
            ON CONFLICT (merchant_id, customer_id, promotion_id)
            DO UPDATE SET uses = known.uses + 1, allowed = excluded.allowed;
        END LOOP;
    END IF;

    FOR i IN 1 .. cardinality(promotion_ids) LOOP
        UPDATE promotion_usage
        SET uses = uses + 1,
            spent = spent + CASE WHEN currency = new_currency THEN amounts[i] ELSE 0 END,
            version = version + 1,
            stamp = CASE WHEN budget IS NOT NULL OR uses + 1 >= total_limit THEN txid_current() ELSE stamp END
        WHERE merchant_id = merchant AND promotion_id = promotion_ids[i]
        RETURNING counters || ARRAY[uses, spent, version] INTO STRICT counters;
    END LOOP;
    RETURN counters;
END
$$;
