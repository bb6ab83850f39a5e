ALTER TABLE promotions ADD version INTEGER;
ALTER TABLE promotions ADD versioned_in INTEGER;
CREATE INDEX promotions_changed_without_version ON promotions (merchant_id, revision)
    WHERE coalesce(versioned_in, 0) <> revision AND (updated_at > created_at OR deleted_at IS NOT NULL);
ALTER TABLE promotion_history ADD version INTEGER;
CREATE INDEX promotion_history_by_time ON promotion_history (merchant_id, happened_at, revision);

CREATE TABLE promotion_versions (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    replaced_in INTEGER NOT NULL,
    since INTEGER NOT NULL,
    version INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    stage TEXT NOT NULL,
    archived INTEGER NOT NULL,
    definition TEXT NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, replaced_in)
) STRICT;
CREATE INDEX promotion_versions_by_end ON promotion_versions (merchant_id, replaced_in);

CREATE TABLE promotion_version_keys (
    merchant_id TEXT NOT NULL,
    lookup_key INTEGER NOT NULL,
    replaced_in INTEGER NOT NULL,
    promotion_id BLOB NOT NULL,
    since INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, lookup_key, replaced_in, promotion_id)
) STRICT, WITHOUT ROWID;

ALTER TABLE promotion_usage ADD excess_uses INTEGER NOT NULL DEFAULT 0;
ALTER TABLE promotion_usage ADD excess_spent INTEGER NOT NULL DEFAULT 0;

CREATE TABLE order_returns (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    return_id TEXT NOT NULL,
    priced_at INTEGER NOT NULL,
    request_hash BLOB NOT NULL,
    currency TEXT NOT NULL,
    amount INTEGER NOT NULL,
    waived INTEGER NOT NULL,
    first_paid INTEGER,
    PRIMARY KEY (merchant_id, order_id, return_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE order_tags (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    tag TEXT NOT NULL,
    redeemed_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, order_id, tag)
) STRICT, WITHOUT ROWID;
CREATE INDEX order_tags_by_tag ON order_tags (merchant_id, tag, redeemed_at, order_id);
CREATE INDEX redemptions_without_history ON redemptions (merchant_id, order_id)
    WHERE coalesce(history_version, 0) <> version;
