ALTER TABLE events DROP outbox_id;
ALTER TABLE events DROP filed_at;

DROP VIEW change_snapshot;
CREATE VIEW change_snapshot AS
SELECT 0 AS life, (stamp + 1) || ':' || (stamp + 1) || ':' AS snapshot FROM change_clock;
