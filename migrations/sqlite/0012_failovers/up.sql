DROP VIEW change_snapshot;
CREATE VIEW change_snapshot AS
SELECT 0 AS life, (stamp + 1) || ':' || (stamp + 1) || ':' AS snapshot, 0 AS first_number
FROM change_clock;

ALTER TABLE events ADD outbox_id INTEGER;
ALTER TABLE events ADD filed_at INTEGER;
