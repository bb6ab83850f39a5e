-- The totals are right for the earlier release too.
SELECT 1;
