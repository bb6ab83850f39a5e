-- Servers keep their copies fresh by polling. A changed row is stamped with its transaction's id,
-- and every transaction before `settled` has ended, so a poll from there can miss nothing.
CREATE VIEW change_clock AS SELECT txid_current() AS stamp;

CREATE VIEW change_horizon AS
SELECT txid_snapshot_xmin(now) AS settled, txid_snapshot_xmax(now) AS unborn
FROM txid_current_snapshot() AS now;

-- Every write to a merchant's promotions first raises its revision, which puts them in one order.
CREATE TABLE merchants (
    id text COLLATE "C" PRIMARY KEY CHECK (length(id) BETWEEN 1 AND 64),
    revision bigint NOT NULL,
    promotions_created bigint NOT NULL DEFAULT 0, -- spares small shops the count of live ones
    stamp bigint NOT NULL
);
CREATE INDEX merchants_by_stamp ON merchants (stamp);

CREATE TABLE api_keys (
    id text COLLATE "C" PRIMARY KEY,
    secret_hash bytea NOT NULL,
    name text NOT NULL,
    merchant_ids text NOT NULL, -- JSON list
    permissions text, -- JSON list; NULL is every permission, also those added later
    created_at timestamptz NOT NULL,
    revoked_at timestamptz,
    stamp bigint
);
CREATE INDEX api_keys_by_stamp ON api_keys (stamp) WHERE stamp IS NOT NULL;

CREATE TABLE promotions (
    merchant_id text COLLATE "C" NOT NULL REFERENCES merchants,
    id uuid NOT NULL,
    revision bigint NOT NULL,
    stage text NOT NULL CHECK (stage IN ('DRAFT', 'PUBLISHED', 'PAUSED')),
    archived boolean NOT NULL,
    kind text NOT NULL CHECK (kind IN ('STANDARD', 'BUY_GET')),
    triggered_by text NOT NULL CHECK (triggered_by IN ('AUTOMATIC', 'CODE')),
    code text CHECK (code IS NULL OR triggered_by = 'CODE'),
    name text NOT NULL CHECK (name <> '{}'), -- JSON object by language
    description text NOT NULL, -- JSON object by language
    search_text text NOT NULL, -- every name, folded
    stackable boolean NOT NULL,
    priority integer NOT NULL,
    tax_inclusive boolean NOT NULL,
    location_id text,
    channels text NOT NULL, -- JSON list
    starts_at timestamptz,
    ends_at timestamptz CHECK (ends_at > starts_at),
    time_zone text,
    days text NOT NULL, -- JSON list
    hours text NOT NULL, -- JSON list of [from, until]
    total_limit integer CHECK (total_limit > 0),
    per_customer_limit integer CHECK (per_customer_limit > 0),
    budget numeric CHECK (budget > 0),
    minimum_amount numeric CHECK (minimum_amount >= 0),
    minimum_quantity numeric CHECK (minimum_quantity >= 0),
    minimum_after_discounts boolean NOT NULL,
    eligibility_rules_count integer NOT NULL CHECK (eligibility_rules_count BETWEEN 0 AND 100),
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    deleted_at timestamptz,
    PRIMARY KEY (merchant_id, id)
);
CREATE INDEX promotions_by_revision ON promotions (merchant_id, revision, id);
CREATE INDEX promotions_by_age ON promotions (merchant_id, created_at, id) WHERE deleted_at IS NULL;

CREATE TABLE promotion_methods (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    value_type text CHECK (value_type IN ('PERCENTAGE', 'FIXED')),
    value numeric CHECK (value > 0 AND (value_type <> 'PERCENTAGE' OR value <= 100)),
    currency text CHECK (length(currency) = 3),
    exchange_rate numeric CHECK (exchange_rate > 0),
    target text CHECK (target IN ('ITEMS', 'ORDER', 'SHIPPING')),
    allocation text CHECK (allocation IN ('EACH', 'ACROSS', 'ONCE')),
    max_quantity numeric CHECK (max_quantity > 0),
    max_quantity_per_item numeric CHECK (max_quantity_per_item > 0),
    max_amount numeric CHECK (max_amount > 0),
    source_quantity numeric CHECK (source_quantity > 0),
    source_amount numeric CHECK (source_amount > 0),
    target_quantity numeric CHECK (target_quantity > 0),
    max_sets integer CHECK (max_sets > 0),
    source_rules_count integer NOT NULL CHECK (source_rules_count BETWEEN 0 AND 100),
    target_rules_count integer NOT NULL CHECK (target_rules_count BETWEEN 0 AND 100),
    deleted_at timestamptz,
    CHECK (target <> 'ORDER' OR allocation <> 'EACH'),
    CHECK (source_quantity IS NULL OR source_amount IS NULL),
    CHECK (currency IS NOT NULL OR (max_amount IS NULL AND source_amount IS NULL)),
    CHECK (currency IS NOT NULL OR value IS NULL OR value_type <> 'FIXED'),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);

CREATE TABLE promotion_rules (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    id uuid NOT NULL,
    context text NOT NULL CHECK (context IN ('ELIGIBILITY', 'SOURCE', 'TARGET')),
    position integer NOT NULL,
    attribute text NOT NULL CHECK (attribute <> ''),
    operator text NOT NULL CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS')),
    data_type text NOT NULL CHECK (data_type IN ('TEXT', 'NUMBER', 'BOOLEAN', 'TIMESTAMP')),
    operands text NOT NULL, -- JSON list
    priority integer NOT NULL,
    deleted_at timestamptz,
    CHECK ((operands = '[]') = (operator IN ('EXISTS', 'NOT_EXISTS'))),
    PRIMARY KEY (merchant_id, promotion_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);

-- The folded names of the promotions that have a location, which must differ within it.
CREATE TABLE promotion_names (
    merchant_id text COLLATE "C" NOT NULL,
    name text COLLATE "C" NOT NULL,
    location_id text COLLATE "C" NOT NULL,
    language text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    PRIMARY KEY (merchant_id, name, location_id, language),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);
CREATE INDEX promotion_names_by_promotion ON promotion_names (merchant_id, promotion_id);

-- One GenerateCodes call. Its codes work once it is finished; an abandoned one is swept.
CREATE TABLE code_batches (
    merchant_id text COLLATE "C" NOT NULL,
    id uuid NOT NULL,
    promotion_id uuid NOT NULL,
    size integer NOT NULL CHECK (size > 0),
    state text NOT NULL CHECK (state IN ('OPEN', 'FINISHED')),
    updated_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);
CREATE INDEX code_batches_by_promotion ON code_batches (merchant_id, promotion_id);
CREATE INDEX code_batches_unfinished ON code_batches (updated_at) WHERE state = 'OPEN';

-- Every code in use, folded: a promotion's own (no batch) and the single-use ones. It has no
-- foreign keys, which would double the time to store a million.
CREATE TABLE codes (
    merchant_id text COLLATE "C" NOT NULL,
    code text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    batch_id uuid,
    order_id text CHECK (order_id IS NULL OR batch_id IS NOT NULL),
    PRIMARY KEY (merchant_id, code)
);
CREATE INDEX codes_by_promotion ON codes (merchant_id, promotion_id, code);

-- The counters, with copies of the limits so that the database itself refuses to pass one.
CREATE TABLE promotion_usage (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    uses bigint NOT NULL CHECK (uses >= 0),
    spent bigint NOT NULL CHECK (spent >= 0), -- minor units, of orders in `currency` only
    currency text,
    total_limit bigint,
    budget bigint,
    version bigint NOT NULL,
    stamp bigint, -- NULL without a limit; moves only with a change that could show in a quote
    CONSTRAINT limit_on_total CHECK (uses <= total_limit),
    CONSTRAINT limit_on_budget CHECK (spent <= budget),
    PRIMARY KEY (merchant_id, promotion_id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) WITH (fillfactor = 70);
CREATE INDEX promotion_usage_by_stamp ON promotion_usage (stamp) WHERE stamp IS NOT NULL;

CREATE TABLE promotion_history (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    revision bigint NOT NULL,
    happened_at timestamptz NOT NULL,
    actor text NOT NULL,
    event text NOT NULL,
    changes text NOT NULL, -- JSON list of [field, before, after]
    PRIMARY KEY (merchant_id, promotion_id, revision),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);
