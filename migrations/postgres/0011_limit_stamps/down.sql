DROP TRIGGER stamp_code ON codes;
DROP TRIGGER stamp_use ON customer_usage;
DROP FUNCTION stamp_row;
DROP INDEX customer_usage_by_stamp;
DROP INDEX codes_by_stamp;
ALTER TABLE customer_usage DROP COLUMN stamp;
ALTER TABLE codes DROP COLUMN stamp;
