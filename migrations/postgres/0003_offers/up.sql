CREATE TABLE offers (
    merchant_id text COLLATE "C" NOT NULL,
    id uuid NOT NULL,
    version bigint NOT NULL,
    name text NOT NULL CHECK (name <> ''),
    description text NOT NULL CHECK (description <> ''),
    offer_type text NOT NULL
        CHECK (offer_type IN ('DISCOUNT', 'FREE_TRIAL', 'BONUS', 'BUNDLE', 'OTHER')),
    value text NOT NULL CHECK (value <> ''),
    promo_code text NOT NULL,
    valid_from text COLLATE "C", -- YYYY-MM-DD, which sorts as dates do
    valid_until text COLLATE "C" CHECK (valid_until >= valid_from),
    eligibility_notes text NOT NULL,
    status text NOT NULL CHECK (status IN ('DRAFT', 'ACTIVE', 'PAUSED', 'EXPIRED')),
    target_tags text NOT NULL, -- JSON list, as they were typed
    terms_conditions text NOT NULL,
    promotion_id uuid,
    created_by text NOT NULL,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
);
CREATE INDEX offers_by_update ON offers (merchant_id, updated_at, id);
CREATE INDEX offers_by_last_day ON offers (merchant_id, valid_until) WHERE status = 'ACTIVE';

-- The target tags again, folded, to filter by.
CREATE TABLE offer_tags (
    merchant_id text COLLATE "C" NOT NULL,
    offer_id uuid NOT NULL,
    tag text COLLATE "C" NOT NULL,
    PRIMARY KEY (merchant_id, offer_id, tag),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
);

CREATE TABLE offer_images (
    merchant_id text COLLATE "C" NOT NULL,
    offer_id uuid NOT NULL,
    id uuid NOT NULL,
    file_name text NOT NULL,
    content_type text NOT NULL,
    file_size integer NOT NULL CHECK (file_size BETWEEN 1 AND 10485760),
    is_primary boolean NOT NULL,
    sort_order integer NOT NULL CHECK (sort_order BETWEEN 0 AND 11),
    PRIMARY KEY (merchant_id, offer_id, id),
    UNIQUE (merchant_id, offer_id, sort_order),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
);
CREATE UNIQUE INDEX offer_images_one_primary ON offer_images (merchant_id, offer_id) WHERE is_primary;

-- Files that may exist without an image: on their way in, or on their way out. Only these are ever
-- swept, so a server that is pointed at the wrong database cannot empty a bucket.
CREATE TABLE loose_files (
    merchant_id text COLLATE "C" NOT NULL,
    image_id uuid NOT NULL,
    sweep_after timestamptz NOT NULL,
    PRIMARY KEY (merchant_id, image_id)
);
