DROP TRIGGER stamp_next_use;
DROP TRIGGER stamp_first_use;
DROP TRIGGER stamp_code;
DROP INDEX customer_usage_by_stamp;
DROP INDEX codes_by_stamp;
ALTER TABLE customer_usage DROP COLUMN stamp;
ALTER TABLE codes DROP COLUMN stamp;
