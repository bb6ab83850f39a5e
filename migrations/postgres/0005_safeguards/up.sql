-- First, as every order takes it first, so that those of running servers wait and do not deadlock.
LOCK TABLE redemptions;

-- What a poll starts from. `snapshot` names the transactions that are still open, so that a long
-- one makes no other be reported twice. `life` differs after a failover, a restart or a restore.
CREATE VIEW change_snapshot AS
SELECT (extract(epoch FROM pg_postmaster_start_time()) * 1000000)::bigint
        + 'merchants'::regclass::oid::bigint AS life,
    txid_current_snapshot()::text AS snapshot;

ALTER TABLE merchants ADD life bigint; -- in which its revision last rose

ALTER TABLE code_batches ADD shape text; -- of generated codes: their prefix, and a ? for each random character

-- An order keeps its first `redeemed_at`, and with it its place in every list. If it was priced
-- again, as when another cart replaces its hold, `repriced_at` says when.
ALTER TABLE redemptions ADD repriced_at timestamptz, ADD revision bigint; -- of the promotions that priced it
CREATE INDEX redemptions_repriced ON redemptions (merchant_id, repriced_at, order_id)
    WHERE repriced_at IS NOT NULL;

-- Nearly all orders are committed, and cost these indexes nothing.
CREATE INDEX redemptions_by_status ON redemptions (merchant_id, status, redeemed_at, order_id)
    WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_by_customer_and_status
    ON redemptions (merchant_id, customer_id, status, redeemed_at, order_id) WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_held_by_merchant ON redemptions (merchant_id, expires_at, order_id)
    WHERE status = 'HELD';
CREATE INDEX redemption_uses_given_back
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id) WHERE NOT counted;

-- Recent calls of Release, also of orders that did not exist. A Redeem from before one cannot land.
CREATE TABLE releases (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    released_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, order_id)
);
CREATE INDEX releases_by_age ON releases (released_at);
