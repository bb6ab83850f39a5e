-- A promotion's row is its latest version. `versioned_in` is the revision that made that version,
-- and is behind if an earlier release wrote the row last. Both are null until its first change.
ALTER TABLE promotions ADD version bigint;
ALTER TABLE promotions ADD versioned_in bigint;
CREATE INDEX promotions_changed_without_version ON promotions (merchant_id, revision)
    WHERE coalesce(versioned_in, 0) <> revision AND (updated_at > created_at OR deleted_at IS NOT NULL);
ALTER TABLE promotion_history ADD version bigint;
CREATE INDEX promotion_history_by_time ON promotion_history (merchant_id, happened_at, revision);

-- The versions that have been replaced. Each stands for the revisions from `since` to before
-- `replaced_in`.
CREATE TABLE promotion_versions (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    replaced_in bigint NOT NULL,
    since bigint NOT NULL,
    version bigint NOT NULL,
    revision bigint NOT NULL, -- later than `since` if an earlier release wrote it
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    stage text NOT NULL,
    archived boolean NOT NULL,
    definition text NOT NULL, -- JSON, by path
    PRIMARY KEY (merchant_id, promotion_id, replaced_in)
);
CREATE INDEX promotion_versions_by_end ON promotion_versions (merchant_id, replaced_in);

-- A version can only touch a cart that has one of its keys.
CREATE TABLE promotion_version_keys (
    merchant_id text COLLATE "C" NOT NULL,
    lookup_key bigint NOT NULL,
    replaced_in bigint NOT NULL,
    promotion_id uuid NOT NULL,
    since bigint NOT NULL,
    PRIMARY KEY (merchant_id, lookup_key, replaced_in, promotion_id)
);

-- What recorded sales have used beyond a limit. `uses` and `spent` stop at it.
ALTER TABLE promotion_usage ADD excess_uses bigint NOT NULL DEFAULT 0;
ALTER TABLE promotion_usage ADD excess_spent bigint NOT NULL DEFAULT 0;

CREATE TABLE order_returns (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    return_id text COLLATE "C" NOT NULL,
    priced_at timestamptz NOT NULL, -- of its order, which may be redeemed anew
    request_hash bytea NOT NULL,
    currency text NOT NULL,
    amount bigint NOT NULL, -- minor units paid back, or charged if negative
    waived bigint NOT NULL,
    first_paid bigint, -- in an order's first return, what had been paid until then
    PRIMARY KEY (merchant_id, order_id, return_id)
);

-- What orders can be listed by: a location, a code, being a recorded sale, and having findings.
CREATE TABLE order_tags (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    tag text COLLATE "C" NOT NULL,
    redeemed_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, order_id, tag)
);
CREATE INDEX order_tags_by_tag ON order_tags (merchant_id, tag, redeemed_at, order_id);
-- A job gives these their history and tags.
CREATE INDEX redemptions_without_history ON redemptions (merchant_id, order_id)
    WHERE coalesce(history_version, 0) <> version;
