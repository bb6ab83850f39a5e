-- Every field since release 0.1.0 is in `additions`, a JSON object by path, so a new one needs no
-- migration. The checks only allow more than before, so no row has to be read to validate them.
ALTER TABLE promotions
    ADD additions text,
    DROP CONSTRAINT promotions_kind_check,
    ADD CONSTRAINT promotions_kind_check
        CHECK (kind IN ('STANDARD', 'BUY_GET', 'BUNDLE', 'CAMPAIGN')) NOT VALID;
CREATE INDEX promotions_by_campaign ON promotions (merchant_id, (additions::json ->> 'campaign_id'))
    WHERE additions IS NOT NULL;

ALTER TABLE promotion_methods
    DROP CONSTRAINT promotion_methods_value_type_check,
    ADD CONSTRAINT promotion_methods_value_type_check
        CHECK (value_type IN ('PERCENTAGE', 'FIXED', 'PRICE')) NOT VALID,
    ADD CONSTRAINT price_has_a_currency
        CHECK (currency IS NOT NULL OR value IS NULL OR value_type <> 'PRICE') NOT VALID;

-- A rule that only holds other rules has no attribute, operator or type.
ALTER TABLE promotion_rules
    ADD additions text,
    ALTER attribute DROP NOT NULL,
    ALTER operator DROP NOT NULL,
    ALTER data_type DROP NOT NULL,
    ADD CONSTRAINT rule_is_a_test_or_a_group
        CHECK (additions IS NOT NULL OR (attribute || operator || data_type) IS NOT NULL) NOT VALID,
    DROP CONSTRAINT promotion_rules_operator_check,
    ADD CONSTRAINT promotion_rules_operator_check CHECK (operator IN
        ('EQ', 'NE', 'GT', 'GTE', 'LT', 'LTE', 'BETWEEN', 'IN', 'NOT_IN', 'EXISTS', 'NOT_EXISTS',
         'STARTS_WITH', 'ENDS_WITH', 'CONTAINS')) NOT VALID;
