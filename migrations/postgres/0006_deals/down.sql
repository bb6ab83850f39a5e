-- Fails, and changes nothing, while a promotion uses what the old tables cannot hold.
ALTER TABLE promotions
    ADD CONSTRAINT no_promotion_uses_newer_fields CHECK (additions IS NULL OR deleted_at IS NOT NULL);
ALTER TABLE promotion_rules
    ADD CONSTRAINT no_promotion_uses_newer_fields CHECK (additions IS NULL OR deleted_at IS NOT NULL);

-- What was deleted is never read again.
UPDATE promotions SET kind = 'STANDARD' WHERE deleted_at IS NOT NULL AND kind IN ('BUNDLE', 'CAMPAIGN');
DELETE FROM promotion_methods WHERE deleted_at IS NOT NULL AND value_type = 'PRICE';
DELETE FROM promotion_rules WHERE deleted_at IS NOT NULL
    AND (additions IS NOT NULL OR operator IN ('STARTS_WITH', 'ENDS_WITH', 'CONTAINS'));

ALTER TABLE promotions
    DROP additions,
    DROP CONSTRAINT promotions_kind_check,
    ADD CONSTRAINT promotions_kind_check CHECK (kind IN ('STANDARD', 'BUY_GET'));

ALTER TABLE promotion_methods
    DROP CONSTRAINT price_has_a_currency,
    DROP CONSTRAINT promotion_methods_value_type_check,
    ADD CONSTRAINT promotion_methods_value_type_check CHECK (value_type IN ('PERCENTAGE', 'FIXED'));

ALTER TABLE promotion_rules
    DROP additions,
    ALTER attribute SET NOT NULL,
    ALTER operator SET NOT NULL,
    ALTER data_type SET NOT NULL,
    DROP CONSTRAINT promotion_rules_operator_check,
    ADD CONSTRAINT promotion_rules_operator_check CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS'));
