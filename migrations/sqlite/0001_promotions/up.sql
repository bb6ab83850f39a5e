-- UUIDs are 16 bytes, instants are microseconds since 1970, and decimals are text. The reasons
-- behind the tables are given in the PostgreSQL migration of the same name.

-- Every write transaction raises the stamp, and marks the rows that servers poll for with it.
CREATE TABLE change_clock (stamp INTEGER NOT NULL) STRICT;
INSERT INTO change_clock VALUES (0);

CREATE VIEW change_horizon AS SELECT stamp + 1 AS settled, stamp + 1 AS unborn FROM change_clock;

CREATE TABLE merchants (
    id TEXT PRIMARY KEY CHECK (length(id) BETWEEN 1 AND 64),
    revision INTEGER NOT NULL,
    promotions_created INTEGER NOT NULL DEFAULT 0,
    stamp INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX merchants_by_stamp ON merchants (stamp);

CREATE TABLE api_keys (
    id TEXT PRIMARY KEY,
    secret_hash BLOB NOT NULL,
    name TEXT NOT NULL,
    merchant_ids TEXT NOT NULL,
    permissions TEXT,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER,
    stamp INTEGER
) STRICT;
CREATE INDEX api_keys_by_stamp ON api_keys (stamp) WHERE stamp IS NOT NULL;

CREATE TABLE promotions (
    merchant_id TEXT NOT NULL REFERENCES merchants,
    id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    stage TEXT NOT NULL CHECK (stage IN ('DRAFT', 'PUBLISHED', 'PAUSED')),
    archived INTEGER NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('STANDARD', 'BUY_GET')),
    triggered_by TEXT NOT NULL CHECK (triggered_by IN ('AUTOMATIC', 'CODE')),
    code TEXT CHECK (code IS NULL OR triggered_by = 'CODE'),
    name TEXT NOT NULL CHECK (name <> '{}'),
    description TEXT NOT NULL,
    search_text TEXT NOT NULL,
    stackable INTEGER NOT NULL,
    priority INTEGER NOT NULL,
    tax_inclusive INTEGER NOT NULL,
    location_id TEXT,
    channels TEXT NOT NULL,
    starts_at INTEGER,
    ends_at INTEGER CHECK (ends_at > starts_at),
    time_zone TEXT,
    days TEXT NOT NULL,
    hours TEXT NOT NULL,
    total_limit INTEGER CHECK (total_limit > 0),
    per_customer_limit INTEGER CHECK (per_customer_limit > 0),
    budget TEXT CHECK (CAST(budget AS NUMERIC) > 0),
    minimum_amount TEXT CHECK (CAST(minimum_amount AS NUMERIC) >= 0),
    minimum_quantity TEXT CHECK (CAST(minimum_quantity AS NUMERIC) >= 0),
    minimum_after_discounts INTEGER NOT NULL,
    eligibility_rules_count INTEGER NOT NULL CHECK (eligibility_rules_count BETWEEN 0 AND 100),
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    deleted_at INTEGER,
    PRIMARY KEY (merchant_id, id)
) STRICT;
CREATE INDEX promotions_by_revision ON promotions (merchant_id, revision, id);
CREATE INDEX promotions_by_age ON promotions (merchant_id, created_at, id) WHERE deleted_at IS NULL;

CREATE TABLE promotion_methods (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    value_type TEXT CHECK (value_type IN ('PERCENTAGE', 'FIXED')),
    value TEXT CHECK (CAST(value AS NUMERIC) > 0 AND (value_type <> 'PERCENTAGE' OR CAST(value AS NUMERIC) <= 100)),
    currency TEXT CHECK (length(currency) = 3),
    exchange_rate TEXT CHECK (CAST(exchange_rate AS NUMERIC) > 0),
    target TEXT CHECK (target IN ('ITEMS', 'ORDER', 'SHIPPING')),
    allocation TEXT CHECK (allocation IN ('EACH', 'ACROSS', 'ONCE')),
    max_quantity TEXT CHECK (CAST(max_quantity AS NUMERIC) > 0),
    max_quantity_per_item TEXT CHECK (CAST(max_quantity_per_item AS NUMERIC) > 0),
    max_amount TEXT CHECK (CAST(max_amount AS NUMERIC) > 0),
    source_quantity TEXT CHECK (CAST(source_quantity AS NUMERIC) > 0),
    source_amount TEXT CHECK (CAST(source_amount AS NUMERIC) > 0),
    target_quantity TEXT CHECK (CAST(target_quantity AS NUMERIC) > 0),
    max_sets INTEGER CHECK (max_sets > 0),
    source_rules_count INTEGER NOT NULL CHECK (source_rules_count BETWEEN 0 AND 100),
    target_rules_count INTEGER NOT NULL CHECK (target_rules_count BETWEEN 0 AND 100),
    deleted_at INTEGER,
    CHECK (target <> 'ORDER' OR allocation <> 'EACH'),
    CHECK (source_quantity IS NULL OR source_amount IS NULL),
    CHECK (currency IS NOT NULL OR (max_amount IS NULL AND source_amount IS NULL)),
    CHECK (currency IS NOT NULL OR value IS NULL OR value_type <> 'FIXED'),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;

CREATE TABLE promotion_rules (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    id BLOB NOT NULL,
    context TEXT NOT NULL CHECK (context IN ('ELIGIBILITY', 'SOURCE', 'TARGET')),
    position INTEGER NOT NULL,
    attribute TEXT NOT NULL CHECK (attribute <> ''),
    operator TEXT NOT NULL CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS')),
    data_type TEXT NOT NULL CHECK (data_type IN ('TEXT', 'NUMBER', 'BOOLEAN', 'TIMESTAMP')),
    operands TEXT NOT NULL,
    priority INTEGER NOT NULL,
    deleted_at INTEGER,
    CHECK ((operands = '[]') = (operator IN ('EXISTS', 'NOT_EXISTS'))),
    PRIMARY KEY (merchant_id, promotion_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;

CREATE TABLE promotion_names (
    merchant_id TEXT NOT NULL,
    name TEXT NOT NULL,
    location_id TEXT NOT NULL,
    language TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    PRIMARY KEY (merchant_id, name, location_id, language),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
CREATE INDEX promotion_names_by_promotion ON promotion_names (merchant_id, promotion_id);

CREATE TABLE code_batches (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    promotion_id BLOB NOT NULL,
    size INTEGER NOT NULL CHECK (size > 0),
    state TEXT NOT NULL CHECK (state IN ('OPEN', 'FINISHED')),
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
CREATE INDEX code_batches_by_promotion ON code_batches (merchant_id, promotion_id);
CREATE INDEX code_batches_unfinished ON code_batches (updated_at) WHERE state = 'OPEN';

CREATE TABLE codes (
    merchant_id TEXT NOT NULL,
    code TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    batch_id BLOB,
    order_id TEXT CHECK (order_id IS NULL OR batch_id IS NOT NULL),
    PRIMARY KEY (merchant_id, code)
) STRICT, WITHOUT ROWID;
CREATE INDEX codes_by_promotion ON codes (merchant_id, promotion_id, code);

CREATE TABLE promotion_usage (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    uses INTEGER NOT NULL CHECK (uses >= 0),
    spent INTEGER NOT NULL CHECK (spent >= 0),
    currency TEXT,
    total_limit INTEGER,
    budget INTEGER,
    version INTEGER NOT NULL,
    stamp INTEGER,
    CONSTRAINT limit_on_total CHECK (uses <= total_limit),
    CONSTRAINT limit_on_budget CHECK (spent <= budget),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT, WITHOUT ROWID;
CREATE INDEX promotion_usage_by_stamp ON promotion_usage (stamp) WHERE stamp IS NOT NULL;

CREATE TABLE promotion_history (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    revision INTEGER NOT NULL,
    happened_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    event TEXT NOT NULL,
    changes TEXT NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, revision),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
