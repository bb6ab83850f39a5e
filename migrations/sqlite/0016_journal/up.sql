CREATE TABLE journal_queue (
    merchant_id TEXT NOT NULL,
    order_id TEXT NOT NULL,
    version INTEGER NOT NULL,
    noted_at INTEGER NOT NULL,
    states TEXT NOT NULL,
    PRIMARY KEY (merchant_id, order_id, version)
) STRICT;

CREATE TABLE journals (
    merchant_id TEXT PRIMARY KEY,
    last_number INTEGER NOT NULL,
    closed_until INTEGER
) STRICT;

CREATE TABLE journal_entries (
    merchant_id TEXT NOT NULL,
    booked_at INTEGER NOT NULL,
    number INTEGER NOT NULL,
    order_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    change_id TEXT NOT NULL,
    occurred_at INTEGER NOT NULL,
    location_id TEXT NOT NULL,
    figures TEXT NOT NULL,
    PRIMARY KEY (merchant_id, booked_at, number)
) STRICT;
CREATE INDEX journal_entries_by_order ON journal_entries (merchant_id, order_id);

CREATE TABLE promotion_metadata (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, name)
) STRICT;
CREATE INDEX promotion_metadata_by_name ON promotion_metadata (merchant_id, name, value);

UPDATE redemptions SET history_version = NULL WHERE history_version IS NOT NULL;
