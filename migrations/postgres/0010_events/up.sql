ALTER TABLE event_streams ADD pruned_position bigint NOT NULL DEFAULT 0; -- a cursor before it is stale

-- What has been announced of each promotion, and when its start or its end is next to be.
CREATE TABLE promotion_milestones (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    progress text, -- NULL until one that release 0.1.0 stored has been looked at
    due_at timestamptz,
    PRIMARY KEY (merchant_id, promotion_id)
);
CREATE INDEX promotion_milestones_due ON promotion_milestones (due_at, merchant_id)
    WHERE due_at IS NOT NULL;
CREATE INDEX promotion_milestones_due_by_merchant ON promotion_milestones (merchant_id, due_at)
    WHERE due_at IS NOT NULL;

-- The milestones follow every write up to this revision. Release 0.1.0 leaves it behind, and a job
-- catches up.
ALTER TABLE merchants ADD followed_revision bigint NOT NULL DEFAULT 0;
CREATE INDEX merchants_unfollowed ON merchants (id) WHERE followed_revision < revision;

CREATE TABLE webhooks (
    merchant_id text COLLATE "C" NOT NULL,
    id uuid NOT NULL,
    url text NOT NULL,
    types text NOT NULL, -- each between spaces; empty for all
    secret bytea NOT NULL, -- as it is, since signing needs it
    created_at timestamptz NOT NULL,
    failures bigint NOT NULL, -- in a row
    failing_since timestamptz,
    last_error text NOT NULL,
    disabled boolean NOT NULL,
    paused_until timestamptz, -- after a failure
    leased_until timestamptz NOT NULL, -- by the one server that is sending to it
    due_at timestamptz, -- no later than its first pending delivery; NULL with none
    PRIMARY KEY (merchant_id, id)
);
CREATE INDEX webhooks_due ON webhooks (due_at) WHERE due_at IS NOT NULL;

-- A delivery holds nothing of its event but the position, and is pruned with it. So are those of a
-- deleted webhook, which nothing reads.
CREATE TABLE webhook_deliveries (
    merchant_id text COLLATE "C" NOT NULL,
    position bigint NOT NULL,
    webhook_id uuid NOT NULL,
    status text NOT NULL CHECK (status IN ('PENDING', 'DELIVERED', 'FAILED')),
    attempts bigint NOT NULL,
    queued_at timestamptz NOT NULL,
    next_attempt_at timestamptz CHECK ((next_attempt_at IS NOT NULL) = (status = 'PENDING')),
    last_attempt_at timestamptz,
    response_status bigint,
    error text NOT NULL,
    PRIMARY KEY (merchant_id, position, webhook_id)
);
CREATE INDEX webhook_deliveries_by_status
    ON webhook_deliveries (merchant_id, webhook_id, status, position);
CREATE INDEX webhook_deliveries_due
    ON webhook_deliveries (merchant_id, webhook_id, next_attempt_at, position)
    WHERE next_attempt_at IS NOT NULL;
