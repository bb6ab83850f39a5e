-- An order with an empty cart no longer counts in reports. A job takes these out of the totals.
UPDATE redemptions SET tally_version = 0
WHERE net_total = 0 AND tally IS NOT NULL AND quote LIKE '{"lines":[]%';
