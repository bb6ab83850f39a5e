CREATE TABLE offers (
    merchant_id TEXT NOT NULL,
    id BLOB NOT NULL,
    version INTEGER NOT NULL,
    name TEXT NOT NULL CHECK (name <> ''),
    description TEXT NOT NULL CHECK (description <> ''),
    offer_type TEXT NOT NULL
        CHECK (offer_type IN ('DISCOUNT', 'FREE_TRIAL', 'BONUS', 'BUNDLE', 'OTHER')),
    value TEXT NOT NULL CHECK (value <> ''),
    promo_code TEXT NOT NULL,
    valid_from TEXT,
    valid_until TEXT CHECK (valid_until >= valid_from),
    eligibility_notes TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('DRAFT', 'ACTIVE', 'PAUSED', 'EXPIRED')),
    target_tags TEXT NOT NULL,
    terms_conditions TEXT NOT NULL,
    promotion_id BLOB,
    created_by TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, id),
    FOREIGN KEY (merchant_id, promotion_id) REFERENCES promotions
) STRICT;
CREATE INDEX offers_by_update ON offers (merchant_id, updated_at, id);
CREATE INDEX offers_by_last_day ON offers (merchant_id, valid_until) WHERE status = 'ACTIVE';

CREATE TABLE offer_tags (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    tag TEXT NOT NULL,
    PRIMARY KEY (merchant_id, offer_id, tag),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;

CREATE TABLE offer_images (
    merchant_id TEXT NOT NULL,
    offer_id BLOB NOT NULL,
    id BLOB NOT NULL,
    file_name TEXT NOT NULL,
    content_type TEXT NOT NULL,
    file_size INTEGER NOT NULL CHECK (file_size BETWEEN 1 AND 10485760),
    is_primary INTEGER NOT NULL,
    sort_order INTEGER NOT NULL CHECK (sort_order BETWEEN 0 AND 11),
    PRIMARY KEY (merchant_id, offer_id, id),
    UNIQUE (merchant_id, offer_id, sort_order),
    FOREIGN KEY (merchant_id, offer_id) REFERENCES offers ON DELETE CASCADE
) STRICT;
CREATE UNIQUE INDEX offer_images_one_primary ON offer_images (merchant_id, offer_id) WHERE is_primary;

CREATE TABLE loose_files (
    merchant_id TEXT NOT NULL,
    image_id BLOB NOT NULL,
    sweep_after INTEGER NOT NULL,
    PRIMARY KEY (merchant_id, image_id)
) STRICT;
