CREATE VIEW change_snapshot AS
SELECT 0 AS life, (stamp + 1) || ':' || (stamp + 1) || ':' AS snapshot FROM change_clock;

ALTER TABLE merchants ADD life INTEGER;

ALTER TABLE code_batches ADD shape TEXT;

ALTER TABLE redemptions ADD repriced_at INTEGER;
ALTER TABLE redemptions ADD revision INTEGER;
CREATE INDEX redemptions_repriced ON redemptions (merchant_id, repriced_at, order_id)
    WHERE repriced_at IS NOT NULL;

CREATE INDEX redemptions_by_status ON redemptions (merchant_id, status, redeemed_at, order_id)
    WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_by_customer_and_status
    ON redemptions (merchant_id, customer_id, status, redeemed_at, order_id) WHERE status <> 'COMMITTED';
CREATE INDEX redemptions_held_by_merchant ON redemptions (merchant_id, expires_at, order_id)
    WHERE status = 'HELD';
CREATE INDEX redemption_uses_given_back
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id) WHERE NOT counted;

CREATE TABLE releases (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    released_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX releases_by_age ON releases (released_at);
