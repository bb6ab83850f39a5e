ALTER TABLE event_streams ADD pruned_position INTEGER NOT NULL DEFAULT 0;

CREATE TABLE promotion_milestones (
    merchant_id TEXT NOT NULL,
    promotion_id BLOB NOT NULL,
    progress TEXT,
    due_at INTEGER,
    PRIMARY KEY (merchant_id, promotion_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX promotion_milestones_due ON promotion_milestones (due_at, merchant_id)
    WHERE due_at IS NOT NULL;
CREATE INDEX promotion_milestones_due_by_merchant ON promotion_milestones (merchant_id, due_at)
    WHERE due_at IS NOT NULL;

ALTER TABLE merchants ADD followed_revision INTEGER NOT NULL DEFAULT 0;
CREATE INDEX merchants_unfollowed ON merchants (id) WHERE followed_revision < revision;

CREATE TABLE webhooks (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    url TEXT NOT NULL,
    types TEXT NOT NULL,
    secret BLOB NOT NULL,
    created_at INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    failing_since INTEGER,
    last_error TEXT NOT NULL,
    disabled INTEGER NOT NULL,
    paused_until INTEGER,
    leased_until INTEGER NOT NULL,
    due_at INTEGER,
    PRIMARY KEY (merchant_id, id)
) STRICT, WITHOUT ROWID;
CREATE INDEX webhooks_due ON webhooks (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE webhook_deliveries (
    merchant_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    webhook_id BLOB NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('PENDING', 'DELIVERED', 'FAILED')),
    attempts INTEGER NOT NULL,
    queued_at INTEGER NOT NULL,
    next_attempt_at INTEGER CHECK ((next_attempt_at IS NOT NULL) = (status = 'PENDING')),
    last_attempt_at INTEGER,
    response_status INTEGER,
    error TEXT NOT NULL,
    PRIMARY KEY (merchant_id, position, webhook_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX webhook_deliveries_by_status
    ON webhook_deliveries (merchant_id, webhook_id, status, position);
CREATE INDEX webhook_deliveries_due
    ON webhook_deliveries (merchant_id, webhook_id, next_attempt_at, position)
    WHERE next_attempt_at IS NOT NULL;
