DROP FUNCTION write_orders;
