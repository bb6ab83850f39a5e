-- Fails, and changes nothing, while a promotion uses what the old tables cannot hold.
PRAGMA defer_foreign_keys = ON;

CREATE TEMP TABLE newer (count INTEGER CONSTRAINT no_promotion_uses_newer_fields CHECK (count = 0));
INSERT INTO newer SELECT count(*) FROM promotions WHERE additions IS NOT NULL AND deleted_at IS NULL;
INSERT INTO newer SELECT count(*) FROM promotion_rules WHERE additions IS NOT NULL AND deleted_at IS NULL;
DROP TABLE newer;

-- What was deleted is never read again.
UPDATE promotions SET kind = 'STANDARD' WHERE deleted_at IS NOT NULL AND kind IN ('BUNDLE', 'CAMPAIGN');
DELETE FROM promotion_methods WHERE deleted_at IS NOT NULL AND value_type = 'PRICE';
DELETE FROM promotion_rules WHERE deleted_at IS NOT NULL
    AND (additions IS NOT NULL OR operator IN ('STARTS_WITH', 'ENDS_WITH', 'CONTAINS'));

CREATE TABLE kept AS SELECT * FROM promotions;
ALTER TABLE kept DROP COLUMN additions;
DROP TABLE promotions;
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
INSERT INTO promotions SELECT * FROM kept;
DROP TABLE kept;

CREATE TABLE kept AS SELECT * FROM promotion_methods;
DROP TABLE promotion_methods;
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
INSERT INTO promotion_methods SELECT * FROM kept;
DROP TABLE kept;

CREATE TABLE kept AS SELECT * FROM promotion_rules;
ALTER TABLE kept DROP COLUMN additions;
DROP TABLE promotion_rules;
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
INSERT INTO promotion_rules SELECT * FROM kept;
DROP TABLE kept;
