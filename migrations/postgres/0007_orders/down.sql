DROP TABLE sales_totals;
DROP TABLE events;
DROP TABLE event_streams;
DROP TABLE outbox;
DROP TABLE amendments;
DROP TABLE order_carts;
UPDATE customer_usage SET uses = uses - (
    SELECT count(*) FROM customer_orders a
    JOIN redemptions r USING (merchant_id, order_id) JOIN redemption_uses u USING (merchant_id, order_id)
    WHERE a.merchant_id = customer_usage.merchant_id AND a.customer_id = customer_usage.customer_id
        AND u.promotion_id = customer_usage.promotion_id AND u.counted
        AND a.customer_id <> coalesce(r.customer_id, ''));
DROP TABLE customer_orders;
ALTER TABLE promotion_usage DROP COLUMN low_since;
DROP INDEX redemptions_untallied;
ALTER TABLE redemptions DROP COLUMN tally_version;
ALTER TABLE redemptions DROP COLUMN tally;
ALTER TABLE redemptions DROP COLUMN aliases;
