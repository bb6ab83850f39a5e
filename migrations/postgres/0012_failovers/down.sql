ALTER TABLE events DROP outbox_id, DROP filed_at;

-- Replacing the view keeps what was granted on it, but cannot drop a column.
CREATE OR REPLACE VIEW change_snapshot AS
SELECT (extract(epoch FROM pg_postmaster_start_time()) * 1000000)::bigint
        + 'merchants'::regclass::oid::bigint AS life,
    txid_current_snapshot()::text AS snapshot,
    0::bigint AS first_number;
