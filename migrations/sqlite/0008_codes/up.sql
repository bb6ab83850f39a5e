ALTER TABLE codes ADD loose TEXT;
ALTER TABLE codes ADD customer_id TEXT;
ALTER TABLE codes ADD expires_at INTEGER;
ALTER TABLE codes ADD disabled INTEGER NOT NULL DEFAULT 0;

CREATE INDEX codes_by_loose_form ON codes (merchant_id,
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')))
WHERE nullif(
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')),
    '') <> code;

CREATE INDEX codes_used ON codes (merchant_id, promotion_id, code) WHERE order_id IS NOT NULL;
CREATE INDEX codes_disabled ON codes (merchant_id, promotion_id, code) WHERE disabled;
CREATE INDEX codes_expiring ON codes (merchant_id, promotion_id, code, expires_at)
    WHERE expires_at IS NOT NULL;
CREATE INDEX codes_by_customer ON codes (merchant_id, customer_id) WHERE customer_id IS NOT NULL;

ALTER TABLE code_batches ADD disabled INTEGER NOT NULL DEFAULT 0;
ALTER TABLE code_batches ADD has_terms INTEGER NOT NULL DEFAULT 0;
CREATE INDEX code_batches_disabled ON code_batches (merchant_id, promotion_id, disabled) WHERE disabled;

ALTER TABLE promotion_history ADD later_event TEXT;
