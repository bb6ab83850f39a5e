DROP FUNCTION record_new_order;
DROP TABLE refunds;
DROP TABLE customer_usage;
DROP TABLE redemption_uses;
DROP TABLE redemptions;
