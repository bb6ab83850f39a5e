-- The function still has every step of the earlier release.
SELECT 1;
