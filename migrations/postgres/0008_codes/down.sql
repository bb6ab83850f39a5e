-- Without these columns a stopped, tied or dated code would work for anyone, for ever.
DELETE FROM codes WHERE disabled OR customer_id IS NOT NULL OR expires_at IS NOT NULL
    OR (merchant_id, batch_id) IN (SELECT merchant_id, id FROM code_batches WHERE disabled);

ALTER TABLE promotion_history DROP COLUMN later_event;
DROP INDEX code_batches_disabled;
ALTER TABLE code_batches DROP COLUMN has_terms;
ALTER TABLE code_batches DROP COLUMN disabled;
DROP INDEX codes_by_customer;
DROP INDEX codes_expiring;
DROP INDEX codes_disabled;
DROP INDEX codes_used;
DROP INDEX codes_by_loose_form;
ALTER TABLE codes DROP COLUMN disabled;
ALTER TABLE codes DROP COLUMN expires_at;
ALTER TABLE codes DROP COLUMN customer_id;
ALTER TABLE codes DROP COLUMN loose;
