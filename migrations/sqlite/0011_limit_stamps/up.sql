ALTER TABLE codes ADD stamp INTEGER;
ALTER TABLE customer_usage ADD stamp INTEGER;
CREATE INDEX codes_by_stamp ON codes (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX customer_usage_by_stamp ON customer_usage (stamp) WHERE stamp IS NOT NULL;

CREATE TRIGGER stamp_code AFTER UPDATE OF order_id, customer_id ON codes
BEGIN
    UPDATE codes SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, code) = (NEW.merchant_id, NEW.code);
END;

CREATE TRIGGER stamp_first_use AFTER INSERT ON customer_usage WHEN NEW.allowed IS NOT NULL
BEGIN
    UPDATE customer_usage SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, customer_id, promotion_id) = (NEW.merchant_id, NEW.customer_id, NEW.promotion_id);
END;

CREATE TRIGGER stamp_next_use AFTER UPDATE OF uses ON customer_usage WHEN NEW.allowed IS NOT NULL
BEGIN
    UPDATE customer_usage SET stamp = (SELECT stamp FROM change_clock)
    WHERE (merchant_id, customer_id, promotion_id) = (NEW.merchant_id, NEW.customer_id, NEW.promotion_id);
END;
