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

-- The ledger, which the counters must add up to. Promotions are only ever deleted softly, and a
-- foreign key to them would have every checkout lock the same row.
CREATE TABLE redemption_uses (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    code text COLLATE "C", -- the single-use code that it took
    amount bigint NOT NULL CHECK (amount >= 0), -- minor units, less refunds
    counted boolean NOT NULL,
    redeemed_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, order_id, promotion_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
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
    PRIMARY KEY (merchant_id, order_id, refund_id),
    FOREIGN KEY (merchant_id, order_id) REFERENCES redemptions
);
