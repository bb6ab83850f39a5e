ALTER TABLE redemptions ADD aliases TEXT;
ALTER TABLE redemptions ADD tally TEXT;
ALTER TABLE redemptions ADD tally_version INTEGER;
CREATE INDEX redemptions_untallied ON redemptions (merchant_id, order_id)
    WHERE coalesce(tally_version, 0) <> version;

CREATE TABLE customer_orders (
    merchant_id TEXT NOT NULL,
    customer_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    PRIMARY KEY (merchant_id, customer_id, priced_at, order_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE order_carts (
    merchant_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    cart TEXT NOT NULL,
    PRIMARY KEY (merchant_id, priced_at, order_id)
) STRICT;

CREATE TABLE amendments (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    amendment_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    cart_hash BLOB NOT NULL,
    discount INTEGER NOT NULL,
    amended_at INTEGER NOT NULL,
    discount_before INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id, amendment_id)
) STRICT, WITHOUT ROWID;

ALTER TABLE promotion_usage ADD low_since INTEGER;

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY,
    merchant_id TEXT NOT NULL,
    event_id BLOB NOT NULL,
    event_type TEXT,
    happened_at INTEGER NOT NULL,
    customer_id TEXT,
    data TEXT,
    sales TEXT
) STRICT;
CREATE INDEX outbox_by_merchant ON outbox (merchant_id, id);

CREATE TABLE event_streams (
    merchant_id TEXT PRIMARY KEY,
    last_position INTEGER NOT NULL,
    life INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE events (
    merchant_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    id BLOB NOT NULL,
    event_type TEXT NOT NULL,
    happened_at INTEGER NOT NULL,
    customer_id TEXT,
    data TEXT NOT NULL,
    PRIMARY KEY (merchant_id, position)
) STRICT;
CREATE INDEX events_by_customer ON events (merchant_id, customer_id) WHERE customer_id IS NOT NULL;

CREATE TABLE sales_totals (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    seconds INTEGER NOT NULL,
    starts_at INTEGER NOT NULL,
    currency TEXT NOT NULL,
    orders INTEGER NOT NULL,
    discount INTEGER NOT NULL,
    revenue INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, seconds, starts_at, currency)
) STRICT, WITHOUT ROWID;
CREATE INDEX sales_totals_by_time ON sales_totals (merchant_id, seconds, starts_at);
