CREATE TABLE redemptions (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    version INTEGER NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('HELD', 'COMMITTED', 'RELEASED', 'EXPIRED')),
    customer_id TEXT,
    currency TEXT NOT NULL,
    quote TEXT NOT NULL,
    cart_hash BLOB NOT NULL,
    returned TEXT NOT NULL,
    net_total INTEGER NOT NULL CHECK (net_total >= 0),
    redeemed_at INTEGER NOT NULL,
    expires_at INTEGER,
    CHECK (status <> 'HELD' OR expires_at IS NOT NULL),
    PRIMARY KEY (merchant_id, order_id)
) STRICT;
CREATE INDEX redemptions_by_age ON redemptions (merchant_id, redeemed_at, order_id);
CREATE INDEX redemptions_by_customer ON redemptions (merchant_id, customer_id, redeemed_at, order_id)
    WHERE customer_id IS NOT NULL;
CREATE INDEX redemptions_held ON redemptions (expires_at) WHERE status = 'HELD';

CREATE TABLE redemption_uses (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    code TEXT,
    amount INTEGER NOT NULL CHECK (amount >= 0),
    counted INTEGER NOT NULL,
    redeemed_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id, promotion_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
) STRICT, WITHOUT ROWID;
CREATE INDEX redemption_uses_by_promotion
    ON redemption_uses (merchant_id, promotion_id, redeemed_at, order_id);

CREATE TABLE customer_usage (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    allowed INTEGER,
    CONSTRAINT limit_per_customer CHECK (uses <= allowed),
    PRIMARY KEY (merchant_id, customer_id, promotion_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE refunds (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    refund_id TEXT NOT NULL,
    currency TEXT NOT NULL,
    lines TEXT NOT NULL,
    refunded_at INTEGER NOT NULL,
    superseded INTEGER NOT NULL DEFAULT false,
    PRIMARY KEY (merchant_id, order_id, refund_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
) STRICT;
