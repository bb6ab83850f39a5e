-- A server remembers that a code is free, or that a customer is under a limit, until a poll finds
-- that row stamped. Triggers do the stamping, so that it covers the orders of release 0.1.0 too.
ALTER TABLE codes ADD stamp bigint;
ALTER TABLE customer_usage ADD stamp bigint;
CREATE INDEX codes_by_stamp ON codes (stamp) WHERE stamp IS NOT NULL;
CREATE INDEX customer_usage_by_stamp ON customer_usage (stamp) WHERE stamp IS NOT NULL;

CREATE FUNCTION stamp_row() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.stamp := txid_current();
    RETURN NEW;
END
$$;

CREATE TRIGGER stamp_code BEFORE UPDATE OF order_id, customer_id ON codes
FOR EACH ROW EXECUTE FUNCTION stamp_row();

CREATE TRIGGER stamp_use BEFORE INSERT OR UPDATE OF uses ON customer_usage
FOR EACH ROW WHEN (NEW.allowed IS NOT NULL) EXECUTE FUNCTION stamp_row();
