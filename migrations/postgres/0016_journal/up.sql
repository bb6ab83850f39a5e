-- What each write left of its order, until that is entered. It is not in the outbox, which servers of
-- release 0.2.0 empty.
CREATE TABLE journal_queue (
    merchant_id text COLLATE "C" NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    version bigint NOT NULL,
    noted_at timestamptz NOT NULL,
    states text NOT NULL, -- JSON
    PRIMARY KEY (merchant_id, order_id, version)
);

-- Whoever enters or closes a merchant's journal locks its row here.
CREATE TABLE journals (
    merchant_id text COLLATE "C" PRIMARY KEY,
    last_number bigint NOT NULL,
    closed_until timestamptz -- nothing more is booked before this
);

CREATE TABLE journal_entries (
    merchant_id text COLLATE "C" NOT NULL,
    booked_at timestamptz NOT NULL,
    number bigint NOT NULL,
    order_id text COLLATE "C" NOT NULL,
    kind text NOT NULL,
    change_id text NOT NULL,
    occurred_at timestamptz NOT NULL,
    location_id text NOT NULL,
    figures text NOT NULL, -- JSON
    PRIMARY KEY (merchant_id, booked_at, number)
);
CREATE INDEX journal_entries_by_order ON journal_entries (merchant_id, order_id);

-- A copy of each promotion's latest metadata, to find it by. A deleted one keeps its rows.
CREATE TABLE promotion_metadata (
    merchant_id text COLLATE "C" NOT NULL,
    promotion_id uuid NOT NULL,
    name text COLLATE "C" NOT NULL,
    value text COLLATE "C" NOT NULL,
    PRIMARY KEY (merchant_id, promotion_id, name)
);
CREATE INDEX promotion_metadata_by_name ON promotion_metadata (merchant_id, name, value);

-- So that these too are entered in the background.
UPDATE redemptions SET history_version = NULL WHERE history_version IS NOT NULL;
