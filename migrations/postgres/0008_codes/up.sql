-- `loose` is the code as the looser match compares it. It is empty if that is the code itself,
-- which the primary key then finds.
ALTER TABLE codes ADD loose text COLLATE "C", ADD customer_id text COLLATE "C",
    ADD expires_at timestamptz, ADD disabled boolean NOT NULL DEFAULT false;

-- Release 0.1.0 leaves `loose` null. The index strips what its pools can hold, so that none of its
-- rows needs filling in.
CREATE INDEX codes_by_loose_form ON codes (merchant_id,
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')))
WHERE nullif(
    coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', '')),
    '') <> code;

-- A plain, unused code costs these nothing.
CREATE INDEX codes_used ON codes (merchant_id, promotion_id, code) WHERE order_id IS NOT NULL;
CREATE INDEX codes_disabled ON codes (merchant_id, promotion_id, code) WHERE disabled;
CREATE INDEX codes_expiring ON codes (merchant_id, promotion_id, code, expires_at)
    WHERE expires_at IS NOT NULL;
CREATE INDEX codes_by_customer ON codes (merchant_id, customer_id) WHERE customer_id IS NOT NULL;

-- `disabled` stops all of its codes with one write. `has_terms` says that some came with a customer
-- or an expiry, or disabled.
ALTER TABLE code_batches ADD disabled boolean NOT NULL DEFAULT false,
    ADD has_terms boolean NOT NULL DEFAULT false;
CREATE INDEX code_batches_disabled ON code_batches (merchant_id, promotion_id) WHERE disabled;

-- An event that release 0.1.0 cannot read. `event` is then the nearest that it can.
ALTER TABLE promotion_history ADD later_event text;
